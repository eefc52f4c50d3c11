//! L2's small steps, copied directly from the notes. Each step recurses from the root, and really substitutes.

use std::fmt;

use dashu_int::IBig;

#[derive(Clone)]
pub enum E {
    Int(IBig),
    Bool(bool),
    Skip,
    Var(&'static str),
    Loc(usize),
    Op(&'static str, Box<E>, Box<E>),
    Not(Box<E>),
    If(Box<E>, Box<E>, Box<E>),
    Seq(Box<E>, Box<E>),
    While(Box<E>, Box<E>),
    Assign(Box<E>, Box<E>),
    Deref(Box<E>),
    New(Box<E>),
    Fn(&'static str, String, Box<E>),
    App(Box<E>, Box<E>),
    Let(&'static str, String, Box<E>, Box<E>),
    /// The first part is an `Fn`.
    LetRec(&'static str, String, Box<E>, Box<E>),
}

use E::*;

/// The names of the rules that derive a step, outermost first, and the new term.
type Stepped = Option<(Vec<String>, E)>;

impl E {
    pub fn is_value(&self) -> bool {
        matches!(self, Int(_) | Bool(_) | Skip | Loc(_) | Fn(..))
    }

    /// Computes {v/x}e. Values are closed, so no variable can be captured.
    fn substitute(&self, v: &E, x: &str) -> E {
        let part = |e: &E| Box::new(e.substitute(v, x));
        let under = |y: &str, e: &E| if y == x { Box::new(e.clone()) } else { part(e) };
        match self {
            Var(y) if *y == x => v.clone(),
            Int(_) | Bool(_) | Skip | Var(_) | Loc(_) => self.clone(),
            Op(op, e1, e2) => Op(op, part(e1), part(e2)),
            Not(e) => Not(part(e)),
            If(e1, e2, e3) => If(part(e1), part(e2), part(e3)),
            Seq(e1, e2) => Seq(part(e1), part(e2)),
            While(e1, e2) => While(part(e1), part(e2)),
            Assign(e1, e2) => Assign(part(e1), part(e2)),
            Deref(e) => Deref(part(e)),
            New(e) => New(part(e)),
            Fn(y, t, e) => Fn(y, t.clone(), under(y, e)),
            App(e1, e2) => App(part(e1), part(e2)),
            Let(y, t, e1, e2) => Let(y, t.clone(), part(e1), under(y, e2)),
            LetRec(f, t, e1, e2) => LetRec(f, t.clone(), under(f, e1), under(f, e2)),
        }
    }

    pub fn step(&self, store: &mut Vec<E>) -> Stepped {
        let by = |rule: &str, e: E| Some((vec![rule.to_owned()], e));
        let holds_integer: Vec<_> = store.iter().map(|v| matches!(v, Int(_))).collect();
        let mut inside = |rule: &str, e: &E, rebuild: &dyn core::ops::Fn(Box<E>) -> E| {
            e.step(store).map(|(rules, e)| ([vec![rule.to_owned()], rules].concat(), rebuild(Box::new(e))))
        };
        match self {
            Op(op, e1, e2) if !e1.is_value() => inside("OP1", e1, &|e1| Op(op, e1, e2.clone())),
            Op(op, v, e2) if !e2.is_value() => inside("OP2", e2, &|e2| Op(op, v.clone(), e2)),
            Op(op, v1, v2) => by(&format!("OP{op}"), operate(op, v1, v2)?),
            Not(e) if let Bool(b) = **e => by("NOT1", Bool(!b)),
            Not(e) => inside("NOT2", e, &Not),
            If(e1, e2, _) if let Bool(true) = **e1 => by("IF1", *e2.clone()),
            If(e1, _, e3) if let Bool(false) = **e1 => by("IF2", *e3.clone()),
            If(e1, e2, e3) => inside("IF3", e1, &|e1| If(e1, e2.clone(), e3.clone())),
            Seq(e1, e2) if let Skip = **e1 => by("SEQ1", *e2.clone()),
            Seq(e1, e2) => inside("SEQ2", e1, &|e1| Seq(e1, e2.clone())),
            While(e1, e2) => {
                by("WHILE", If(e1.clone(), Box::new(Seq(e2.clone(), Box::new(self.clone()))), Box::new(Skip)))
            }
            Assign(e1, e2) if !e1.is_value() => inside("ATR3", e1, &|e1| Assign(e1, e2.clone())),
            Assign(l, e) if !e.is_value() => inside("ATR2", e, &|e| Assign(l.clone(), e)),
            Assign(l, v)
                if let Loc(l) = **l
                    && (matches!(**v, Int(_)) || !holds_integer[l]) =>
            {
                store[l] = *v.clone();
                by("ATR1", Skip)
            }
            Deref(e) if !e.is_value() => inside("DEREF2", e, &Deref),
            Deref(l) if let Loc(l) = **l => by("DEREF", store[l].clone()),
            New(e) if !e.is_value() => inside("NEW2", e, &New),
            New(v) => {
                store.push(*v.clone());
                by("NEW1", Loc(store.len() - 1))
            }
            App(e1, e2) if !e1.is_value() => inside("APP2", e1, &|e1| App(e1, e2.clone())),
            App(v, e2) if !e2.is_value() => inside("APP1", e2, &|e2| App(v.clone(), e2)),
            App(function, v) if let Fn(x, _, e) = &**function => by("β", e.substitute(v, x)),
            Let(x, _, v, e2) if v.is_value() => by("LET1", e2.substitute(v, x)),
            Let(x, t, e1, e2) => inside("LET2", e1, &|e1| Let(x, t.clone(), e1, e2.clone())),
            LetRec(f, t, function, e2) if let Fn(y, t1, e1) = &**function => by(
                "LETREC",
                e2.substitute(&Fn(y, t1.clone(), Box::new(LetRec(f, t.clone(), function.clone(), e1.clone()))), f),
            ),
            _ => None,
        }
    }
}

fn operate(op: &str, v1: &E, v2: &E) -> Option<E> {
    Some(match (op, v1, v2) {
        ("+", Int(m), Int(n)) => Int(m + n),
        ("-", Int(m), Int(n)) => Int(m - n),
        ("*", Int(m), Int(n)) => Int(m * n),
        ("/", Int(m), Int(n)) if !n.is_zero() => Int(m / n),
        ("%", Int(m), Int(n)) if !n.is_zero() => Int(m % n),
        ("=", Int(m), Int(n)) => Bool(m == n),
        ("≠", Int(m), Int(n)) => Bool(m != n),
        ("<", Int(m), Int(n)) => Bool(m < n),
        ("≤", Int(m), Int(n)) => Bool(m <= n),
        (">", Int(m), Int(n)) => Bool(m > n),
        ("≥", Int(m), Int(n)) => Bool(m >= n),
        ("∧", Bool(a), Bool(b)) => Bool(*a && *b),
        ("∨", Bool(a), Bool(b)) => Bool(*a || *b),
        _ => return None,
    })
}

/// Puts parentheses around every construct.
impl fmt::Display for E {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Int(n) => write!(out, "({n})"),
            Bool(b) => write!(out, "{b}"),
            Skip => write!(out, "skip"),
            Var(x) => write!(out, "{x}"),
            Loc(l) => write!(out, "l{}", l + 1),
            Op(op, e1, e2) => write!(out, "({e1} {op} {e2})"),
            Not(e) => write!(out, "(not {e})"),
            If(e1, e2, e3) => write!(out, "(if {e1} then {e2} else {e3})"),
            Seq(e1, e2) => write!(out, "({e1}; {e2})"),
            While(e1, e2) => write!(out, "(while {e1} do {e2})"),
            Assign(e1, e2) => write!(out, "({e1} := {e2})"),
            Deref(e) => write!(out, "(!{e})"),
            New(e) => write!(out, "(new {e})"),
            Fn(x, t, e) => write!(out, "(fn {x}:{t} => {e})"),
            App(e1, e2) => write!(out, "({e1} {e2})"),
            Let(x, t, e1, e2) => write!(out, "(let {x}:{t} = {e1} in {e2} end)"),
            LetRec(f, t, e1, e2) => write!(out, "(let rec {f}:{t} = {e1} in {e2} end)"),
        }
    }
}

pub fn configuration(e: &E, store: &[E]) -> String {
    let cells: Vec<_> = store.iter().enumerate().map(|(l, v)| format!("{} |-> {v}", Loc(l))).collect();
    format!("⟨{e}, {{{}}}⟩", cells.join(", "))
}
