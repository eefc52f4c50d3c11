//! The computation rules, which say what replaces a redex.

use super::SmallStep;
use super::redex::{Redex, Status, Term};
use super::rules::*;
use crate::kernel::data::{ArithmeticError, BindingId, Int, Name, Slot};
use crate::kernel::semantics::Rule;
use crate::lang::l2::syntax::{Expr, PIPED, Substitution, Value};
use crate::lang::shared::compound::{Family, Form, Part, Selector};

/// One use of a computation rule.
pub struct Contraction<'a> {
    pub rule: &'static Rule,
    pub term: Term,
    pub effect: Effect<'a>,
}

/// What a rule does to the store, the input or the output.
pub enum Effect<'a> {
    None,
    Write(Slot, &'a Value),
    Allocate(&'a Value),
    Print(&'a Int),
    Read,
}

/// Why no rule applies. Each `Rule` here is the one that comes nearest to applying.
pub enum Halt {
    /// The whole term is a value.
    Done,
    /// The whole term is `raise`.
    Uncaught,
    Unbound,
    /// The rule does not accept the operands, or the store lacks their location.
    Operands(&'static Rule),
    Arithmetic(&'static Rule, ArithmeticError),
    NoInput,
}

impl Halt {
    pub fn rule(&self) -> Option<&'static Rule> {
        match *self {
            Halt::Operands(rule) | Halt::Arithmetic(rule, _) => Some(rule),
            Halt::NoInput => Some(READ),
            Halt::Done | Halt::Uncaught | Halt::Unbound => None,
        }
    }
}

impl SmallStep {
    /// Finds the rule for the redex. It changes nothing but `latest`, so a view can use it to look ahead.
    /// `redex` is `self.redex`. It is a parameter so that the result does not borrow the store.
    #[inline(always)]
    pub(super) fn contract<'a>(&self, redex: &'a Redex, latest: &mut BindingId) -> Result<Contraction<'a>, Halt> {
        let (tree, store, at, s) = (&self.program.tree, &self.store, redex.at, &redex.s);
        let by = |rule, term| Contraction { rule, term, effect: Effect::None };
        let value = |v: &Value| Term::Value(v.clone());
        let mut bind = |s: &Substitution, x: Name, v: &Value| s.bind_at(latest.advance(), x, v.clone());
        // The two rules for `raise` come first, because all other rules need their operands to be values.
        match redex.status {
            Status::Ready => {}
            // ⟨try raise with e, σ⟩ → ⟨e, σ⟩
            Status::Raised(..) if let Expr::Try(_, e) = &tree[at] => return Ok(by(TRY2, Term::Expr(*e))),
            // ⟨F[raise], σ⟩ → ⟨raise, σ⟩
            Status::Raised(_, raised) => return Ok(by(RAISE, Term::Raise(raised))),
            Status::Done => return Err(Halt::Done),
            Status::Uncaught => return Err(Halt::Uncaught),
        }
        // A construct with one operand matches `[v, _]`, and a construct with none matches `_`.
        Ok(match (&tree[at], &redex.operands) {
            // ⟨n₁ op n₂, σ⟩ → ⟨n, σ⟩
            (Expr::Op(op, ..), [Value::Int(n1), Value::Int(n2)]) if !op.is_logical() => {
                match op.on_integers(n1, n2) {
                    Ok(n) => by(OP.of(*op), Term::Value(n.into())),
                    // ⟨n₁ op 0, σ⟩ → ⟨raise, σ⟩, inside a `try`
                    Err(ArithmeticError::DivisionByZero) if self.is_inside_try() => by(DIVIDE_BY_ZERO, Term::Raise(at)),
                    Err(error) => return Err(Halt::Arithmetic(OP.of(*op), error)),
                }
            }
            // ⟨b₁ op b₂, σ⟩ → ⟨b, σ⟩
            (Expr::Op(op, ..), [Value::Bool(b1), Value::Bool(b2)]) if op.is_logical() => {
                by(OP.of(*op), Term::Value(Value::Bool(op.on_booleans(*b1, *b2))))
            }
            // ⟨if true then e₂ else e₃, σ⟩ → ⟨e₂, σ⟩
            (Expr::If(_, e2, _), [Value::Bool(true), _]) => by(IF1, Term::Expr(*e2)),
            // ⟨if false then e₂ else e₃, σ⟩ → ⟨e₃, σ⟩
            (Expr::If(_, _, e3), [Value::Bool(false), _]) => by(IF2, Term::Expr(*e3)),
            // ⟨skip; e₂, σ⟩ → ⟨e₂, σ⟩
            (Expr::Seq(_, e2), [Value::Skip, _]) => by(SEQ1, Term::Expr(*e2)),
            // ⟨l := v, σ⟩ → ⟨skip, σ[l ↦ v]⟩
            (Expr::Assign(..), [Value::Loc(l), v]) if store.get(*l).is_some_and(|old| old.may_become(v)) => {
                Contraction { effect: Effect::Write(*l, v), ..by(ATR1, value(&Value::Skip)) }
            }
            // ⟨!l, σ⟩ → ⟨σ(l), σ⟩
            (Expr::Deref(_), [Value::Loc(l), _]) if let Some(v) = store.get(*l) => by(DEREF, value(v)),
            // ⟨while e₁ do e₂, σ⟩ → ⟨if e₁ then (e₂; while e₁ do e₂) else skip, σ⟩
            (Expr::While(..), _) => by(WHILE, Term::Expr(tree.unfolding(at))),
            // ⟨(fn x ⇒ e) v, σ⟩ → ⟨{v/x}e, σ⟩
            (Expr::App(..), [Value::Fn(function, captured), v]) if let Expr::Fn(x, _, e) = tree[*function] => {
                by(BETA, Term::Substituted(e, bind(captured, x, v)))
            }
            // ⟨let x = v in e₂ end, σ⟩ → ⟨{v/x}e₂, σ⟩
            (Expr::Let(x, _, _, e2), [v, _]) => by(LET1, Term::Substituted(*e2, bind(s, *x, v))),
            // ⟨let rec f = (fn y ⇒ e₁) in e₂ end, σ⟩ → ⟨{(fn y ⇒ let rec f = (fn y ⇒ e₁) in e₁ end)/f}e₂, σ⟩
            (Expr::LetRec { name: f, body: e2, is_unfolded, .. }, _) => {
                // The function binds y again, so it does not keep the caller's y. Otherwise those would pile up.
                let (kept, binding_id) = if *is_unfolded { (s.older(), latest.twin()) } else { (s, latest.advance()) };
                let function = Value::Fn(tree.unfolding(at), kept.clone());
                by(LETREC, Term::Substituted(*e2, s.bind_at(binding_id, *f, function)))
            }

            // ⟨¬b, σ⟩ → ⟨b′, σ⟩
            (Expr::Not(_), [Value::Bool(b), _]) => by(NOT1, Term::Value(Value::Bool(!b))),
            // ⟨new v, σ⟩ → ⟨l, σ[l ↦ v]⟩
            (Expr::New(_), [v, _]) => {
                Contraction { effect: Effect::Allocate(v), ..by(NEW1, Term::Value(Value::Loc(store.next_slot()))) }
            }

            (Expr::Select(selector, _), [v, _]) => match (selector, v.form()) {
                // ⟨fst (v₁, v₂), σ⟩ → ⟨v₁, σ⟩
                (Selector::Fst, Some(Form::Pair(v1, _))) => by(FST1, value(v1)),
                // ⟨snd (v₁, v₂), σ⟩ → ⟨v₂, σ⟩
                (Selector::Snd, Some(Form::Pair(_, v2))) => by(SND1, value(v2)),
                // ⟨hd (v₁ :: v₂), σ⟩ → ⟨v₁, σ⟩
                (Selector::Hd, Some(Form::Cons(v1, _))) => by(HD1, value(v1)),
                // ⟨hd nil, σ⟩ → ⟨raise, σ⟩
                (Selector::Hd, Some(Form::Nil)) => by(HD2, Term::Raise(at)),
                // ⟨tl (v₁ :: v₂), σ⟩ → ⟨v₂, σ⟩
                (Selector::Tl, Some(Form::Cons(_, v2))) => by(TL1, value(v2)),
                // ⟨tl nil, σ⟩ → ⟨raise, σ⟩
                (Selector::Tl, Some(Form::Nil)) => by(TL2, Term::Raise(at)),
                // ⟨isempty nil, σ⟩ → ⟨true, σ⟩
                (Selector::IsEmpty, Some(Form::Nil)) => by(EMPTY1, Term::Value(Value::Bool(true))),
                // ⟨isempty (v₁ :: v₂), σ⟩ → ⟨false, σ⟩
                (Selector::IsEmpty, Some(Form::Cons(..))) => by(EMPTY2, Term::Value(Value::Bool(false))),
                // The operand has the wrong form, so the program is stuck.
                (Selector::Fst, _) => return Err(Halt::Operands(FST1)),
                (Selector::Snd, _) => return Err(Halt::Operands(SND1)),
                (Selector::Hd, _) => return Err(Halt::Operands(if v.is_empty() { HD2 } else { HD1 })),
                (Selector::Tl, _) => return Err(Halt::Operands(if v.is_empty() { TL2 } else { TL1 })),
                (Selector::IsEmpty, _) => return Err(Halt::Operands(if v.is_empty() { EMPTY1 } else { EMPTY2 })),
            },
            (Expr::Match { family, empty: e1, names, full: e2, .. }, [v, _]) => match (family, v.form(), &names[..]) {
                // ⟨match nil with nil ⇒ e₁ | x :: y ⇒ e₂, σ⟩ → ⟨e₁, σ⟩
                (Family::List, Some(Form::Nil), _) => by(MATCH1, Term::Expr(*e1)),
                // ⟨match v₁ :: v₂ with nil ⇒ e₁ | x :: y ⇒ e₂, σ⟩ → ⟨{v₁/x}({v₂/y}e₂), σ⟩
                (Family::List, Some(Form::Cons(v1, v2)), [x, y]) => {
                    let s = bind(s, *x, v1);
                    by(MATCH2, Term::Substituted(*e2, bind(&s, *y, v2)))
                }
                // ⟨match nothing with nothing ⇒ e₁ | just x ⇒ e₂, σ⟩ → ⟨e₁, σ⟩
                (Family::Maybe, Some(Form::Nothing), _) => by(MAYBE1, Term::Expr(*e1)),
                // ⟨match just v with nothing ⇒ e₁ | just x ⇒ e₂, σ⟩ → ⟨{v/x}e₂, σ⟩
                (Family::Maybe, Some(Form::Just(v)), [x]) => by(MAYBE2, Term::Substituted(*e2, bind(s, *x, v))),
                (Family::List, ..) => return Err(Halt::Operands(if v.is_empty() { MATCH1 } else { MATCH2 })),
                (Family::Maybe, ..) => return Err(Halt::Operands(if v.is_empty() { MAYBE1 } else { MAYBE2 })),
            },

            // ⟨v |> e, σ⟩ → ⟨e v, σ⟩
            (Expr::Pipe(..), [v, _]) => {
                by(PIPE1, Term::Substituted(tree.unfolding(at), s.bind(Name::new(PIPED), v.clone())))
            }
            // ⟨try v with e, σ⟩ → ⟨v, σ⟩
            (Expr::Try(..), [v, _]) => by(TRY1, value(v)),
            // ⟨for (e₁; e₂; e₃) do e₄, σ⟩ → ⟨e₁; while e₂ do (e₄; e₃), σ⟩
            (Expr::For(_), _) => by(FOR, Term::Expr(tree.unfolding(at))),
            // ⟨print n, σ⟩ → ⟨skip, σ⟩
            (Expr::Print(_), [Value::Int(n), _]) => {
                Contraction { effect: Effect::Print(n), ..by(PRINT1, value(&Value::Skip)) }
            }
            // ⟨read (), σ⟩ → ⟨n, σ⟩
            (Expr::Read, _) => {
                let n = self.channels.clone().read().ok_or(Halt::NoInput)?;
                Contraction { effect: Effect::Read, ..by(READ, Term::Value(Value::Int(n))) }
            }

            // No rule applies to the rest, so the program is stuck.
            (Expr::Var(_), _) => return Err(Halt::Unbound),
            (Expr::Op(op, ..), _) => return Err(Halt::Operands(OP.of(*op))),
            (Expr::If(..), _) => return Err(Halt::Operands(IF1)),
            (Expr::Seq(..), _) => return Err(Halt::Operands(SEQ1)),
            (Expr::Assign(..), _) => return Err(Halt::Operands(ATR1)),
            (Expr::Deref(_), _) => return Err(Halt::Operands(DEREF)),
            (Expr::App(..), _) => return Err(Halt::Operands(BETA)),
            (Expr::Not(_), _) => return Err(Halt::Operands(NOT1)),
            (Expr::Print(_), _) => return Err(Halt::Operands(PRINT1)),
            (Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Loc(_) | Expr::Fn(..), _)
            | (Expr::Build(..) | Expr::Raise, _) => unreachable!("a value or `raise` is never a redex"),
        })
    }

    #[cold]
    fn is_inside_try(&self) -> bool {
        self.frames.topmost(self.frames.len()).rev().any(|frame| matches!(self.program.tree[frame.at()], Expr::Try(..)))
    }
}
