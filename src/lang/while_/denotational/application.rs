//! Applies a meaning to a state, one equation at a time.

use super::meaning::{Meaning, Meanings};
use crate::kernel::data::{Int, Stack};
use crate::kernel::semantics::{Rule, Step};
use crate::kernel::syntax::Id;
use crate::lang::while_::halt::{Eval, Halt};
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::{State, Stm};

#[derive(Clone)]
pub struct Application {
    /// The functions that are still to be applied, with the next one on top. Each is paired with the number of times
    /// that its enclosing `FIX` has been unfolded.
    pub pending: Stack<(Id, u64)>,
    pub state: State,
    /// The bounds of each `Turns` that is pending.
    pub bounds: Stack<[Int; 2]>,
    /// The least n for which Fⁿ⊥ in place of every `FIX F` would have come this far.
    pub approximant: u64,
}

impl Application {
    pub fn new(meaning: Id, state: State) -> Application {
        Application { pending: [(meaning, 0)].into_iter().collect(), state, bounds: Stack::new(), approximant: 0 }
    }

    /// If the next step unfolds a `FIX`, returns that `FIX` and the number of this unfolding.
    #[inline(always)]
    pub fn unfolds(&self, meanings: &Meanings) -> Option<(Id, u64)> {
        let (next, n) = *self.pending.peek(0)?;
        match meanings.tree[next] {
            Meaning::Fix(_) => Some((next, 1)),
            Meaning::G(fix) => Some((fix, n + 1)),
            _ => None,
        }
    }

    /// Applies one equation and returns it. Returns `None` if nothing is left to apply.
    #[inline(always)]
    pub fn step(&mut self, meanings: &Meanings) -> Step<Option<&'static Rule>> {
        let Some(top) = self.pending.expose(1).last_mut() else { return Ok(None) };
        let (g, n) = *top;
        Ok(Some(match &meanings.tree[g] {
            // id s = s
            Meaning::Identity => {
                self.pending.pop();
                ID
            }
            // S⟦x := a⟧s = s[x ↦ A⟦a⟧s]
            Meaning::Update(_, x, a) => {
                self.state.set(*x, Eval(ASS_DS, &self.state).number(a)?);
                self.pending.pop();
                ASS_DS
            }
            // (g₂ ∘ g₁) s = g₂ (g₁ s)
            Meaning::Compose(g2, g1) => {
                top.0 = *g2;
                self.pending.push((*g1, n));
                COMPOSE
            }
            // cond(p, g₁, g₂) s is g₁ s if p s = tt, and g₂ s otherwise.
            Meaning::Cond(p, g1, g2) => {
                top.0 = if Eval(COND, &self.state).truth(p)? { *g1 } else { *g2 };
                COND
            }
            // (FIX F) s = F (FIX F) s. Inside F, the parameter g stands for FIX F again.
            Meaning::Fix(body) => {
                (*top, self.approximant) = ((*body, 1), self.approximant.max(1));
                FIX
            }
            Meaning::G(fix) => {
                let Meaning::Fix(body) = meanings.tree[*fix] else { unreachable!("g belongs to a FIX") };
                (*top, self.approximant) = ((body, n + 1), self.approximant.max(n + 1));
                FIX
            }
            // ⊥ s is undefined.
            Meaning::Bottom => match &meanings.program.tree[meanings.origin(g)] {
                Stm::Assert(b, _) => return Err(Halt::false_assertion(b, None).into()),
                _ => return Err(Halt::abort().into()),
            },
            // S⟦for x := a₁ to a₂ do S⟧s = turns(x, A⟦a₁⟧s, A⟦a₂⟧s, S⟦S⟧) s
            Meaning::ForTo(bounds, turns) => {
                self.bounds.push(Eval(FOR_TO_DS, &self.state).bounds(bounds)?);
                top.0 = *turns;
                FOR_TO_DS
            }
            // turns(x, n₁, n₂, g) s is s if n₁ > n₂, and turns(x, n₁ + 1, n₂, g) (g s[x ↦ n₁]) otherwise.
            Meaning::Turns(_, x, written, body) => {
                let bounds = self.bounds.expose(1).last_mut().expect("its `ForTo` came first");
                let Some(later) = Eval(TURN, &self.state).next_bounds(bounds, written)? else {
                    _ = (self.bounds.pop(), self.pending.pop());
                    return Ok(Some(NO_TURN));
                };
                let [n1, _] = std::mem::replace(bounds, later);
                self.state.set(*x, n1);
                self.pending.push((*body, n));
                TURN
            }
        }))
    }
}
