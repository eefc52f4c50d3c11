//! The small steps of the constructs that the assignments add.

use super::rules::*;
use super::{Frame, Redex, SmallStep, Stuck, Term};
use crate::kernel::data::Item;
use crate::kernel::data::{ArithmeticError, Name};
use crate::kernel::semantics::Rule;
use crate::lang::l2::syntax::{Expr, PIPED, Substitution, Value};
use crate::lang::shared::compound::{Family, Selected, Selector};

impl SmallStep {
    /// `stuck` is why no rule of the notes applies.
    #[inline(never)]
    pub(super) fn contract_coursework(&mut self, stuck: Stuck) -> Result<(&'static Rule, Term), Stuck> {
        let (tree, at) = (&self.program.tree, self.at);
        let (operand, s) = match (&self.redex, &stuck) {
            (Redex::Coursework(operand, s), _) => (operand, s),
            // ⟨try raise with e, σ⟩ → ⟨e, σ⟩
            (Redex::Raise(frame, _), _) if let (Frame::Try3(_, s), Expr::Try(_, e)) = (&**frame, &tree[at]) => {
                return Ok((TRY2, Term::Expr(*e, s.clone())));
            }
            // ⟨F[raise], σ⟩ → ⟨raise, σ⟩
            (Redex::Raise(_, raised), _) => return Ok((RAISE, Term::Raise(*raised))),
            // ⟨n op 0, σ⟩ → ⟨raise, σ⟩
            (_, Stuck::Arithmetic(ArithmeticError::DivisionByZero)) if self.is_under_try() => {
                return Ok((DIVIDE_BY_ZERO, Term::Raise(at)));
            }
            _ => return Err(stuck),
        };
        let term = match (&tree[at], operand) {
            // ⟨fst (v₁, v₂), σ⟩ → ⟨v₁, σ⟩, and likewise snd, hd, tl and isempty
            (Expr::Select(selector, _), Some(Value::Compound(compound))) => {
                match compound.select(*selector).ok_or(stuck)? {
                    Selected::Part(part) => Term::Value(part.clone()),
                    Selected::Truth(b) => Term::Value(Value::Bool(b)),
                    Selected::Raise => Term::Raise(at),
                }
            }
            // ⟨match v₁ :: v₂ with nil ⇒ e₁ | x :: y ⇒ e₂, σ⟩ → ⟨{v₁/x}({v₂/y}e₂), σ⟩, and likewise the other arms
            (Expr::Match { family, empty, names, full, .. }, Some(Value::Compound(compound))) => {
                let parts = compound.matched(*family).ok_or(stuck)?;
                let bind = |s: Substitution, (x, v): (&Name, &Value)| s.bind_at(self.latest.advance(), *x, v.clone());
                Term::Expr(if parts.is_empty() { *empty } else { *full }, names.iter().zip(parts).fold(s.clone(), bind))
            }
            // ⟨v |> e, σ⟩ → ⟨e v, σ⟩
            (Expr::Pipe(..), Some(v)) => Term::Expr(tree.unfolding(at), s.bind(Name::new(PIPED), v.clone())),
            // ⟨try v with e, σ⟩ → ⟨v, σ⟩
            (Expr::Try(..), Some(v)) => Term::Value(v.clone()),
            // ⟨for (e₁; e₂; e₃) do e₄, σ⟩ → ⟨e₁; while e₂ do (e₄; e₃), σ⟩
            (Expr::For(_), _) => Term::Expr(tree.unfolding(at), s.clone()),
            // ⟨print n, σ⟩ → ⟨skip, σ⟩
            (Expr::Print(_), Some(Value::Int(n))) => {
                self.channels.print(Item::Int(n.clone()));
                Term::Value(Value::Skip)
            }
            // ⟨read (), σ⟩ → ⟨n, σ⟩
            (Expr::Read, _) => Term::Value(Value::Int(self.channels.read().ok_or(Stuck::NoInput)?)),
            _ => return Err(stuck),
        };
        Ok((computation(&tree[at], operand.as_ref()), term))
    }

    pub(super) fn is_under_try(&self) -> bool {
        (0..self.frames.len()).any(|depth| matches!(self.frames.peek(depth), Some(Frame::Try3(..))))
    }
}

/// The rule for a construct whose operand has that value.
pub fn computation(construct: &Expr, operand: Option<&Value>) -> &'static Rule {
    let is_empty = matches!(operand, Some(Value::Compound(compound)) if compound.parts().is_empty());
    let (empty, full) = match construct {
        Expr::Select(Selector::Fst, _) => return FST1,
        Expr::Select(Selector::Snd, _) => return SND1,
        Expr::Select(Selector::Hd, _) => (HD2, HD1),
        Expr::Select(Selector::Tl, _) => (TL2, TL1),
        Expr::Select(Selector::IsEmpty, _) => (EMPTY1, EMPTY2),
        Expr::Match { family: Family::List, .. } => (MATCH1, MATCH2),
        Expr::Match { .. } => (MAYBE1, MAYBE2),
        Expr::Pipe(..) => return PIPE1,
        Expr::Try(..) => return TRY1,
        Expr::For(_) => return FOR,
        Expr::Print(_) => return PRINT1,
        _ => return READ,
    };
    if is_empty { empty } else { full }
}
