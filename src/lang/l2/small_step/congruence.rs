//! The congruence rules, which say where in a term the next step happens.

use super::rules::*;
use crate::kernel::semantics::Rule;
use crate::kernel::syntax::{Id, Tree};
use crate::lang::l2::syntax::Expr;
use crate::lang::shared::compound::{Family, Selector, Shape};

/// A construct evaluates at most two operands before a computation rule applies to it. If it evaluates two, it must
/// have no other subterm.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    First,
    Second,
}

/// Returns the rule that steps this operand, and the operand's subterm. The comments leave out the store.
pub fn congruence(construct: &Expr, operand: Operand) -> Option<(&'static Rule, Id)> {
    use Expr::*;
    use Operand::*;
    Some(match (construct, operand) {
        // e₁ op e₂ → e₁′ op e₂
        (Op(_, e1, _), First) => (OP1, *e1),
        // v op e₂ → v op e₂′
        (Op(_, _, e2), Second) => (OP2, *e2),
        // if e₁ then e₂ else e₃ → if e₁′ then e₂ else e₃
        (If(e1, ..), First) => (IF3, *e1),
        // e₁; e₂ → e₁′; e₂
        (Seq(e1, _), First) => (SEQ2, *e1),
        // l := e → l := e′
        (Assign(_, e), Second) => (ATR2, *e),
        // v e₂ → v e₂′
        (App(_, e2), Second) => (APP1, *e2),
        // e₁ e₂ → e₁′ e₂
        (App(e1, _), First) => (APP2, *e1),
        // let x = e₁ in e₂ end → let x = e₁′ in e₂ end
        (Let(_, _, e1, _), First) => (LET2, *e1),

        // ¬e → ¬e′
        (Not(e), First) => (NOT2, *e),
        // new e → new e′
        (New(e), First) => (NEW2, *e),
        // !e → !e′
        (Deref(e), First) => (DEREF2, *e),
        // e₁ := e₂ → e₁′ := e₂
        (Assign(e1, _), First) => (ATR3, *e1),

        // (e₁, e₂) → (e₁′, e₂)
        (Build(Shape::Pair, parts), First) => (PAIR1, parts[0]),
        // (v, e₂) → (v, e₂′)
        (Build(Shape::Pair, parts), Second) => (PAIR2, parts[1]),
        // fst e → fst e′
        (Select(Selector::Fst, e), First) => (FST2, *e),
        // snd e → snd e′
        (Select(Selector::Snd, e), First) => (SND2, *e),
        // e₁ :: e₂ → e₁′ :: e₂
        (Build(Shape::Cons, parts), First) => (CONS1, parts[0]),
        // v :: e₂ → v :: e₂′
        (Build(Shape::Cons, parts), Second) => (CONS2, parts[1]),
        // hd e → hd e′
        (Select(Selector::Hd, e), First) => (HD3, *e),
        // tl e → tl e′
        (Select(Selector::Tl, e), First) => (TL3, *e),
        // isempty e → isempty e′
        (Select(Selector::IsEmpty, e), First) => (EMPTY3, *e),
        // match e with nil ⇒ … → match e′ with nil ⇒ …
        (Match { family: Family::List, subject: e, .. }, First) => (MATCH3, *e),
        // just e → just e′
        (Build(Shape::Just, parts), First) => (JUST, parts[0]),
        // match e with nothing ⇒ … → match e′ with nothing ⇒ …
        (Match { family: Family::Maybe, subject: e, .. }, First) => (MAYBE3, *e),

        // e₁ |> e₂ → e₁′ |> e₂
        (Pipe(e1, _), First) => (PIPE2, *e1),
        // try e₁ with e₂ → try e₁′ with e₂
        (Try(e1, _), First) => (TRY3, *e1),
        // print e → print e′
        (Print(e), First) => (PRINT2, *e),

        // These constructs evaluate only one operand.
        (If(..) | Seq(..) | Let(..) | Not(_) | New(_) | Deref(_), Second) => return None,
        (Select(..) | Match { .. } | Build(Shape::Just, _) | Pipe(..) | Try(..) | Print(_), Second) => return None,
        // These constructs evaluate no operand.
        (Int(_) | Bool(_) | Skip | Var(_) | Loc(_) | Fn(..) | While(..) | LetRec { .. }, _) => return None,
        (Build(Shape::Nil | Shape::Nothing, _) | Raise | For(_) | Read, _) => return None,
    })
}

/// What the congruence rules say about one node. A run works this out once for each node, which makes steps faster.
#[derive(Clone, Copy)]
pub struct Plan {
    pub operands: [Subterm; 2],
    /// Whether the node is sure to be a redex when its operands are values.
    pub is_redex: bool,
}

#[derive(Clone, Copy)]
pub enum Subterm {
    /// The construct does not evaluate this operand.
    None,
    /// The operand has no operands of its own, so it may already be a value.
    Leaf(Id),
    Inner(Id),
}

impl Plan {
    pub fn of(tree: &Tree<Expr>, construct: &Expr) -> Plan {
        let is_leaf = |expr| congruence(expr, Operand::First).is_none();
        let subterm = |operand| match congruence(construct, operand) {
            Some((_, e)) if is_leaf(&tree[e]) => Subterm::Leaf(e),
            Some((_, e)) => Subterm::Inner(e),
            None => Subterm::None,
        };
        let is_redex = !is_leaf(construct) && !matches!(construct, Expr::Build(..));
        Plan { operands: [Operand::First, Operand::Second].map(subterm), is_redex }
    }
}
