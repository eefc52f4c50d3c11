//! ⟨e, σ⟩ → ⟨e′, σ′⟩
//!
//! The term is held as its redex and the frames round it. Each frame is the congruence rule of that name.

mod coursework;
pub mod rules;
mod view;

use std::rc::Rc;

use self::rules::*;
use super::print::Printer;
use super::syntax::{Expr, L2, Substitution, Value};
use crate::data::{ArithmeticError, Birth, Channels, Digest, Env, Name, Op, Stack, Store, mix};
use crate::lang::am::{Due, FreeVariables, Leader};
use crate::lang::compound::{Compound, Shape};
use crate::semantics::{Configuration, Machine, Probe, Rule, Scope, Step, View};
use crate::syntax::{Id, Tree};
use crate::text::{Doc, Notation};

#[derive(Clone)]
pub struct SmallStep {
    pub program: Rc<L2>,
    pub frames: Stack<Frame>,
    /// The construct that the redex is an instance of.
    pub at: Id,
    pub redex: Redex,
    pub store: Store<Value>,
    pub channels: Channels,
    /// The machine in step counts its bindings alike, so that the two call a function by one name.
    pub latest: Birth,
}

/// A construct whose operand is being evaluated, with what it still needs.
#[derive(Clone)]
#[repr(u32)] // A tag of its own is quicker to read than one packed into a field.
pub enum Frame {
    Op1(Id, Substitution),
    Op2(Id, Op, Value),
    Not2(Id),
    If3(Id, Substitution),
    Seq2(Id, Substitution),
    Atr3(Id, Substitution),
    Atr2(Id, Value),
    Deref2(Id),
    New2(Id),
    App2(Id, Substitution),
    App1(Id, Value),
    Let2(Id, Substitution),
    /// The first operand of one of the coursework's constructs.
    First(Id, Substitution),
    /// The second half of a pair, or the tail of a list.
    Second(Id, Value),
    Try3(Id, Substitution),
}

/// A construct whose operands are values.
#[derive(Clone)]
#[repr(u32)]
pub enum Redex {
    Op(Op, Value, Value),
    Not(Value),
    If(Value, Substitution),
    Seq(Value, Substitution),
    Assign(Value, Value),
    Deref(Value),
    New(Value),
    While(Substitution),
    App(Value, Value),
    Let(Value, Substitution),
    LetRec(Substitution),
    Unbound,
    /// One of the coursework's constructs, with the value of its operand if it evaluates one.
    Coursework(Option<Value>, Substitution),
    /// An exception in the frame, with the phrase that raised it.
    Raise(Box<Frame>, Id),
    /// The whole term is the exception that this phrase raised.
    Uncaught(Id),
    /// The whole term is this value.
    None(Value),
}

pub enum Term {
    Value(Value),
    Expr(Id, Substitution),
    /// With the phrase that raised it.
    Raise(Id),
}

/// Why no rule applies.
pub enum Stuck {
    Operands,
    Arithmetic(ArithmeticError),
    NoInput,
}

/// The computation rules of the notes.
#[inline(always)]
fn contract(
    tree: &Tree<Expr>,
    at: Id,
    redex: &Redex,
    store: &mut Store<Value>,
    latest: &mut Birth,
) -> Result<(&'static Rule, Term), Stuck> {
    let operator = |op: &Op| rules::for_operator(*op, &OPERATORS, &MORE_OPERATORS);
    Ok(match (redex, &tree[at]) {
        // ⟨n₁ op n₂, σ⟩ → ⟨n, σ⟩
        (Redex::Op(op, Value::Int(n1), Value::Int(n2)), _) if !op.is_logical() => {
            (operator(op), Term::Value(op.on_integers(n1, n2).map_err(Stuck::Arithmetic)?.into()))
        }
        (Redex::Op(op, Value::Bool(b1), Value::Bool(b2)), _) if op.is_logical() => {
            (operator(op), Term::Value(Value::Bool(op.on_booleans(*b1, *b2))))
        }
        (Redex::Not(Value::Bool(b)), _) => (NOT1, Term::Value(Value::Bool(!b))),
        // ⟨if true then e₂ else e₃, σ⟩ → ⟨e₂, σ⟩
        (Redex::If(Value::Bool(true), s), Expr::If(_, e2, _)) => (IF1, Term::Expr(*e2, s.clone())),
        // ⟨if false then e₂ else e₃, σ⟩ → ⟨e₃, σ⟩
        (Redex::If(Value::Bool(false), s), Expr::If(_, _, e3)) => (IF2, Term::Expr(*e3, s.clone())),
        // ⟨skip; e₂, σ⟩ → ⟨e₂, σ⟩
        (Redex::Seq(Value::Skip, s), Expr::Seq(_, e2)) => (SEQ1, Term::Expr(*e2, s.clone())),
        // ⟨l := n, σ⟩ → ⟨skip, σ[l ↦ n]⟩
        (Redex::Assign(Value::Loc(l), v), _) if store.get(*l).is_some_and(|old| old.may_become(v)) => {
            store.set(*l, v.clone());
            (ATR1, Term::Value(Value::Skip))
        }
        // ⟨!l, σ⟩ → ⟨σ(l), σ⟩
        (Redex::Deref(Value::Loc(l)), _) if let Some(v) = store.get(*l) => (DEREF, Term::Value(v.clone())),
        // ⟨new v, σ⟩ → ⟨l, σ[l ↦ v]⟩
        (Redex::New(v), _) => (NEW1, Term::Value(Value::Loc(store.allocate(v.clone())))),
        // ⟨while e₁ do e₂, σ⟩ → ⟨if e₁ then (e₂; while e₁ do e₂) else skip, σ⟩
        (Redex::While(s), _) => (WHILE, Term::Expr(tree.unfolding(at), s.clone())),
        // ⟨(fn x:T ⇒ e) v, σ⟩ → ⟨{v/x}e, σ⟩
        (Redex::App(Value::Fn(function, s), v), _) if let Expr::Fn(x, _, e) = tree[*function] => {
            (BETA, Term::Expr(e, s.bind_at(latest.advance(), x, v.clone())))
        }
        // ⟨let x:T = v in e₂ end, σ⟩ → ⟨{v/x}e₂, σ⟩
        (Redex::Let(v, s), Expr::Let(x, _, _, e2)) => {
            (LET1, Term::Expr(*e2, s.bind_at(latest.advance(), *x, v.clone())))
        }
        // ⟨let rec f = (fn y ⇒ e₁) in e₂ end, σ⟩ → ⟨{(fn y ⇒ let rec f = (fn y ⇒ e₁) in e₁ end)/f}e₂, σ⟩
        (Redex::LetRec(s), Expr::LetRec { name: f, body: e2, is_unfolded, .. }) => {
            // The function binds y again, so it need not keep the caller's, which would pile up.
            let (kept, birth) = if *is_unfolded { (s.older(), latest.twin()) } else { (s, latest.advance()) };
            (LETREC, Term::Expr(*e2, s.bind_at(birth, *f, Value::Fn(tree.unfolding(at), kept.clone()))))
        }
        _ => return Err(Stuck::Operands),
    })
}

/// The congruence rules: finds the next redex, going on from where the last one stood.
#[inline(always)]
fn refocus(tree: &Tree<Expr>, frames: &mut Stack<Frame>, mut term: Term) -> (Id, Redex) {
    loop {
        let v = match term {
            Term::Value(v) => v,
            Term::Raise(raised) => return unwinding(frames, raised),
            Term::Expr(mut at, s) => loop {
                let (frame, operand) = match &tree[at] {
                    Expr::Int(n) => break Value::Int(n.clone()),
                    Expr::Bool(b) => break Value::Bool(*b),
                    Expr::Skip => break Value::Skip,
                    Expr::Loc(l) => break Value::Loc(*l),
                    Expr::Fn(..) => break Value::Fn(at, s),
                    Expr::Var(x) if let Some(v) = s.get(*x) => break v.clone(),
                    Expr::Var(_) => return (at, Redex::Unbound),
                    Expr::While(..) => return (at, Redex::While(s)),
                    Expr::LetRec { .. } => return (at, Redex::LetRec(s)),
                    // The commonest redexes need no frame.
                    Expr::Deref(e) if let Expr::Loc(l) = tree[*e] => return (at, Redex::Deref(Value::Loc(l))),
                    Expr::Op(op, e1, e2)
                        if let (Expr::Var(x), Expr::Int(n2)) = (&tree[*e1], &tree[*e2])
                            && let Some(Value::Int(n1)) = s.get(*x) =>
                    {
                        return (at, Redex::Op(*op, Value::Int(n1.clone()), Value::Int(n2.clone())));
                    }
                    Expr::Op(_, e1, _) => (Frame::Op1(at, s.clone()), e1),
                    Expr::Not(e) => (Frame::Not2(at), e),
                    Expr::If(e1, ..) => (Frame::If3(at, s.clone()), e1),
                    Expr::Seq(e1, _) => (Frame::Seq2(at, s.clone()), e1),
                    Expr::Assign(e1, _) => (Frame::Atr3(at, s.clone()), e1),
                    Expr::Deref(e) => (Frame::Deref2(at), e),
                    Expr::New(e) => (Frame::New2(at), e),
                    Expr::App(e1, _) => (Frame::App2(at, s.clone()), e1),
                    Expr::Let(_, _, e1, _) => (Frame::Let2(at, s.clone()), e1),
                    Expr::Raise => return unwinding(frames, at),
                    Expr::For(_) | Expr::Read => return (at, Redex::Coursework(None, s)),
                    Expr::Try(e1, _) => (Frame::Try3(at, s.clone()), e1),
                    Expr::Build(shape, parts) => match parts.first() {
                        Some(e1) => (Frame::First(at, s.clone()), e1),
                        None => break built(*shape, []),
                    },
                    Expr::Select(_, e1) | Expr::Match { subject: e1, .. } | Expr::Pipe(e1, _) | Expr::Print(e1) => {
                        (Frame::First(at, s.clone()), e1)
                    }
                };
                frames.push(frame);
                at = *operand;
            },
        };
        let Some(frame) = frames.pop() else { return (Id::FIRST, Redex::None(v)) };
        let (frame, e2, s) = match frame {
            Frame::Op1(at, s) if let Expr::Op(op, _, e2) = tree[at] => (Frame::Op2(at, op, v), e2, s),
            Frame::Atr3(at, s) if let Expr::Assign(_, e2) = tree[at] => (Frame::Atr2(at, v), e2, s),
            Frame::App2(at, s) if let Expr::App(_, e2) = tree[at] => (Frame::App1(at, v), e2, s),
            Frame::Op2(at, op, v1) => return (at, Redex::Op(op, v1, v)),
            Frame::Not2(at) => return (at, Redex::Not(v)),
            Frame::If3(at, s) => return (at, Redex::If(v, s)),
            Frame::Seq2(at, s) => return (at, Redex::Seq(v, s)),
            Frame::Atr2(at, l) => return (at, Redex::Assign(l, v)),
            Frame::Deref2(at) => return (at, Redex::Deref(v)),
            Frame::New2(at) => return (at, Redex::New(v)),
            Frame::App1(at, function) => return (at, Redex::App(function, v)),
            Frame::Let2(at, s) => return (at, Redex::Let(v, s)),
            Frame::First(at, s) if let Expr::Build(shape, parts) = &tree[at] => match parts.get(1) {
                Some(e2) => (Frame::Second(at, v), *e2, s),
                None => {
                    term = Term::Value(built(*shape, [v]));
                    continue;
                }
            },
            Frame::Second(at, v1) if let Expr::Build(shape, _) = tree[at] => {
                term = Term::Value(built(shape, [v1, v]));
                continue;
            }
            Frame::First(at, s) | Frame::Try3(at, s) => return (at, Redex::Coursework(Some(v), s)),
            Frame::Op1(..) | Frame::Atr3(..) | Frame::App2(..) | Frame::Second(..) => {
                unreachable!("a frame is made from its construct")
            }
        };
        frames.push(frame);
        term = Term::Expr(e2, s);
    }
}

#[inline(always)]
fn built<const N: usize>(shape: Shape, parts: [Value; N]) -> Value {
    Value::Compound(Compound::new(shape, parts))
}

/// The redex is the construct round the exception.
#[inline(always)]
fn unwinding(frames: &mut Stack<Frame>, raised: Id) -> (Id, Redex) {
    match frames.pop().map(Box::new) {
        Some(frame) => (frame.at(), Redex::Raise(frame, raised)),
        None => (raised, Redex::Uncaught(raised)),
    }
}

impl Frame {
    pub fn at(&self) -> Id {
        use Frame::*;
        let (Op1(at, _)
        | Op2(at, ..)
        | Not2(at)
        | If3(at, _)
        | Seq2(at, _)
        | Atr3(at, _)
        | Atr2(at, _)
        | Deref2(at)
        | New2(at)
        | App2(at, _)
        | App1(at, _)
        | Let2(at, _)
        | First(at, _)
        | Second(at, _)
        | Try3(at, _)) = *self;
        at
    }

    pub fn rule(&self, tree: &Tree<Expr>) -> &'static Rule {
        match self {
            Frame::Op1(..) => OP1,
            Frame::Op2(..) => OP2,
            Frame::Not2(_) => NOT2,
            Frame::If3(..) => IF3,
            Frame::Seq2(..) => SEQ2,
            Frame::Atr3(..) => ATR3,
            Frame::Atr2(..) => ATR2,
            Frame::Deref2(_) => DEREF2,
            Frame::New2(_) => NEW2,
            Frame::App2(..) => APP2,
            Frame::App1(..) => APP1,
            Frame::Let2(..) => LET2,
            Frame::Try3(..) => TRY3,
            Frame::First(at, _) => coursework::congruence(&tree[*at]),
            Frame::Second(at, _) if let Expr::Build(Shape::Pair, _) = tree[*at] => PAIR2,
            Frame::Second(..) => CONS2,
        }
    }

    fn holds_value(&self) -> bool {
        matches!(self, Frame::Op2(..) | Frame::Atr2(..) | Frame::App1(..) | Frame::Second(..))
    }

    /// Whether the machine in step has a value on its stack for it.
    fn is_on_stack(&self, tree: &Tree<Expr>) -> bool {
        match (self, &tree[self.at()]) {
            (Frame::Atr2(..), Expr::Assign(e1, _)) => !matches!(tree[*e1], Expr::Loc(_)),
            // What was piped waits there for its function.
            (Frame::App2(at, _), _) => tree.is_derived(*at),
            _ => self.holds_value(),
        }
    }

    fn key(&self) -> u64 {
        2 * u64::from(self.at()) + u64::from(self.holds_value())
    }
}

impl SmallStep {
    pub fn new(program: &Rc<L2>) -> SmallStep {
        let (mut frames, store, channels) =
            (Stack::new(), program.store.clone(), Channels::new(&program.settings.input));
        let (at, redex) = refocus(&program.tree, &mut frames, Term::Expr(program.root, Env::new()));
        SmallStep { program: program.clone(), frames, at, redex, store, channels, latest: Birth::NONE }
    }

    /// Does what the redex does to the store and the channels, and gives what takes its place.
    fn reduce(&mut self) -> Result<(&'static Rule, Term), Stuck> {
        contract(&self.program.tree, self.at, &self.redex, &mut self.store, &mut self.latest)
            .or_else(|stuck| self.contract_coursework(stuck))
    }

    /// Kept apart, so that the steps of the notes keep their values in registers.
    #[inline(never)]
    fn step_coursework(&mut self, stuck: Stuck) -> Step {
        let (_, term) = self.contract_coursework(stuck).map_err(|stuck| self.ending(&stuck))?;
        (self.at, self.redex) = refocus(&self.program.tree, &mut self.frames, term);
        Ok(())
    }
}

impl Machine for SmallStep {
    #[inline(always)]
    fn step(&mut self) -> Step {
        match contract(&self.program.tree, self.at, &self.redex, &mut self.store, &mut self.latest) {
            Ok((_, term)) => (self.at, self.redex) = refocus(&self.program.tree, &mut self.frames, term),
            Err(stuck) => return self.step_coursework(stuck),
        }
        Ok(())
    }

    #[inline(always)]
    fn landmark(&self) -> Option<u64> {
        let argument = match &self.redex {
            Redex::While(_) => 0,
            Redex::App(_, v) => v.digest(),
            _ => return None,
        };
        Some(
            mix(mix(u64::from(self.at) << 32 | self.frames.len() as u64, self.store.digest()), argument)
                ^ self.channels.taken as u64,
        )
    }

    fn probe(&self) -> Probe {
        let origin = self.origin().filter(|_| !matches!(self.due(), Due::AfterSemicolon | Due::Nothing | Due::End));
        let (loops, calls) = (matches!(self.redex, Redex::While(_)), matches!(self.redex, Redex::App(..)));
        Probe { rule: self.nearest_rule().map(Rule::shared), origin, loops, calls, ..Probe::default() }
    }

    fn scope(&self, levels_out: usize) -> Scope {
        // What follows a `;` or an `in` is the rest of the program, and no subterm to pass over.
        let leads_on = match self.program.tree[self.at] {
            Expr::LetRec { is_unfolded, .. } => !is_unfolded,
            ref expr => matches!(expr, Expr::Seq(..) | Expr::Let(..)),
        };
        if leads_on && levels_out == 0 { Scope::INSTANT } else { Scope::under(&self.frames, levels_out, Frame::key) }
    }

    fn is_within(&self, scope: Scope) -> bool {
        scope.holds(&self.frames, Frame::key)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.store.find(name).map(|value| self.print(value))
    }

    fn configuration(&self, notation: Notation) -> Configuration {
        self.describe(notation)
    }

    fn view(&self) -> View {
        self.show()
    }

    fn term_type(&self) -> Option<Doc> {
        crate::lang::type_as_printed(
            &super::LANGUAGE,
            &self.program.settings.of_course(),
            &self.describe(Notation::default()).whole,
        )
    }
}

impl Leader for SmallStep {
    #[inline(always)]
    fn due(&self) -> Due {
        match self.redex {
            Redex::None(_) | Redex::Uncaught(_) => Due::End,
            Redex::Raise(ref frame, _) if let Frame::Try3(..) = **frame => Due::Catch,
            Redex::Raise(ref frame, _) => Due::Raise { drops_value: frame.is_on_stack(&self.program.tree) },
            // Like `;`, a pipe costs the machine nothing.
            Redex::Coursework(..) if let Expr::Pipe(..) = self.program.tree[self.at] => Due::AfterSemicolon,
            Redex::Seq(..) => Due::AfterSemicolon,
            Redex::LetRec(_) if matches!(self.program.tree[self.at], Expr::LetRec { is_unfolded: true, .. }) => {
                Due::Nothing
            }
            _ => Due::Work,
        }
    }

    fn free_variables(&self) -> Rc<FreeVariables> {
        let printer = Printer::new(&self.program, Notation::default());
        Rc::new(move |function| printer.bare(function).free_variables())
    }
}
