//! The natural rules, in the order of the notes.
//!
//! An arm matches a statement and the answers to its premises so far. A rule with two premises has two arms: one
//! opens the first premise, and the other opens the second.

use std::rc::Rc;

use super::{Answer, Decided, Goal, Natural, Part, ends, fails};
use crate::kernel::data::Item;
use crate::kernel::semantics::Next;
use crate::lang::while_::halt::{Eval, Halt};
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::Iterations;
use crate::lang::while_::syntax::Stm::*;

impl Natural {
    /// The rules of the notes.
    #[inline(always)]
    pub(super) fn decide(&mut self, goal: &Goal, answers: &[Answer]) -> Decided {
        let (s, state) = (goal.s, &goal.env.over(&self.current));
        Ok(match (&self.program.tree[goal.statement], answers) {
            // ⟨S, s⟩ → fail s′  if  its first premise fails
            (Seq(..) | While(..), [first]) if first.fails => fails(FAIL_NS, first.s),
            // ⟨x := a, s⟩ → s[x ↦ A⟦a⟧s]
            (Assign(name, x, a), _) => {
                let (cell, n) = (state.cell(*name, *x), Eval(ASS_NS, state).number(a)?);
                ends(ASS_NS, self.set(cell, n))
            }
            // ⟨skip, s⟩ → s
            (Skip, _) => ends(SKIP_NS, s),
            // ⟨S₁; S₂, s⟩ → s″  if  ⟨S₁, s⟩ → s′ and ⟨S₂, s′⟩ → s″
            (Seq(s1, _), []) => Next::Premise(COMP_NS, goal.on(*s1, s)),
            (Seq(_, s2), [first, ..]) => Next::Last(COMP_NS, goal.on(*s2, first.s)),
            (If(b, s1, s2), _) => match Eval(IF_TT_NS, state).truth(b)? {
                // ⟨if b then S₁ else S₂, s⟩ → s′  if  B⟦b⟧s = tt and ⟨S₁, s⟩ → s′
                true => Next::Last(IF_TT_NS, goal.on(*s1, s)),
                // ⟨if b then S₁ else S₂, s⟩ → s′  if  B⟦b⟧s = ff and ⟨S₂, s⟩ → s′
                false => Next::Last(IF_FF_NS, goal.on(*s2, s)),
            },
            // ⟨while b do S, s⟩ → s″  if  B⟦b⟧s = tt, ⟨S, s⟩ → s′ and ⟨while b do S, s′⟩ → s″
            (While(b, body), []) if Eval(WHILE_TT_NS, state).truth(b)? => Next::Premise(WHILE_TT_NS, goal.on(*body, s)),
            (While(..), [first, ..]) => Next::Last(WHILE_TT_NS, goal.on(goal.statement, first.s)),
            // ⟨while b do S, s⟩ → s  if  B⟦b⟧s = ff
            (While(..), []) => ends(WHILE_FF_NS, s),
            (Repeat(..) | DoWhile(..) | For(..) | ForTo(..) | Abort | Assert(..) | Try(..) | Or(..), _)
            | (Read(..) | Write(_) | WriteItem(_) | Block(_) | Call(_), _) => {
                return self.decide_coursework(goal, answers);
            }
            (Par(..) | Protect(_), _) => unreachable!("`natural` refuses this construct"),
        })
    }

    /// The rules that the courses add. They are kept out of line, so that the loop over the notes' rules stays small.
    #[inline(never)]
    fn decide_coursework(&mut self, goal: &Goal, answers: &[Answer]) -> Decided {
        let (program, id, s) = (self.program.clone(), goal.statement, goal.s);
        let (state, unfolding) = (&goal.env.over(&self.current), || goal.on(program.tree.unfolding(id), s));
        Ok(match (&program.tree[id], answers) {
            // ⟨repeat S until b, s⟩ → s′  if  ⟨S; while ¬b do S, s⟩ → s′
            (Repeat(..), _) => Next::Last(REPEAT_NS, unfolding()),
            // ⟨do S while b, s⟩ → s′  if  ⟨S; while b do S, s⟩ → s′
            (DoWhile(..), _) => Next::Last(DO_NS, unfolding()),
            // ⟨for (S₁; b; S₂) do S, s⟩ → s′  if  ⟨S₁; while b do (S; S₂), s⟩ → s′
            (For(..), _) => Next::Last(FOR_NS, unfolding()),
            (ForTo(name, x, written @ [a1, _], body), []) => {
                let (eval, cell) = (Eval(FOR_TT_NS, state), state.cell(*name, *x));
                let bounds =
                    if let Part::Iterations(known) = &goal.part { known.bounds.clone() } else { eval.bounds(written)? };
                match (eval.next_bounds(&bounds, a1)?, bounds) {
                    // ⟨for x := a₁ to a₂ do S, s⟩ → s″  if  n₁ ≤ n₂, ⟨S, s[x ↦ n₁]⟩ → s′ and the premise below
                    (Some(later), [n1, _]) => {
                        later.into_iter().for_each(|n| self.save(n));
                        Next::Premise(FOR_TT_NS, goal.on(*body, self.set(cell, n1)))
                    }
                    // ⟨for x := a₁ to a₂ do S, s⟩ → s  if  n₁ > n₂
                    (None, _) => ends(FOR_FF_NS, s),
                }
            }
            // The second premise is ⟨for x := n₁ + 1 to n₂ do S, s′⟩ → s″.
            (ForTo(..), [first, ..]) => {
                let (last, next) = (self.restore_saved(), self.restore_saved());
                let part = Part::Iterations(Rc::new(Iterations { statement: id, bounds: [next, last] }));
                let later = Goal { part, ..goal.on(id, first.s) };
                if first.fails { fails(FAIL_NS, first.s) } else { Next::Last(FOR_TT_NS, later) }
            }
            // No rule applies to `abort`.
            (Abort, _) => return Err(Halt::abort()),
            // ⟨assert b, s⟩ → s  if  B⟦b⟧s = tt
            (Assert(b, None), _) => Eval(ASSERT_NS, state).assert(b).map(|()| ends(ASSERT_NS, s))?,
            // ⟨assert b before S, s⟩ → s′  if  B⟦b⟧s = tt and ⟨S, s⟩ → s′
            (Assert(b, Some(body)), _) => {
                Eval(BEFORE_NS, state).assert(b)?;
                Next::Last(BEFORE_NS, goal.on(*body, s))
            }
            // ⟨read x, s⟩ → s[x ↦ n]  if  n is the next input
            (Read(name, x), _) => {
                let cell = state.cell(*name, *x);
                let n = self.channels.read().ok_or_else(|| Halt::out_of_input(&program, id, READ_NS))?;
                ends(READ_NS, self.set(cell, n))
            }
            // ⟨write e, s⟩ → s
            (Write(e), _) => {
                self.channels.print(Eval(WRITE_NS, state).item(e)?);
                ends(WRITE_NS, s)
            }
            // ⟨writeln, s⟩ → s
            (WriteItem(Item::NewLine), _) => {
                self.channels.print(Item::NewLine);
                ends(WRITELN_NS, s)
            }
            // ⟨write 'text', s⟩ → s
            (WriteItem(text), _) => {
                self.channels.print(text.clone());
                ends(WRITE_NS, s)
            }
            // Both rules for `try` start with the body.
            (Try(s1, _), []) => {
                self.handlers += 1;
                Next::Premise(TRY_NS, goal.on(*s1, s))
            }
            (Try(_, s2), [body, ..]) => {
                self.handlers -= 1;
                match body.fails {
                    // ⟨try S₁ catch S₂, s⟩ → s′  if  ⟨S₁, s⟩ → s′
                    false => ends(TRY_NS, body.s),
                    // ⟨try S₁ catch S₂, s⟩ → s″  if  ⟨S₁, s⟩ → fail s′ and ⟨S₂, s′⟩ → s″
                    true => Next::Last(CATCH_NS, goal.on(*s2, body.s)),
                }
            }
            (Or(s1, s2), _) => match std::mem::take(&mut self.way) {
                // ⟨S₁ or S₂, s⟩ → s′  if  ⟨S₁, s⟩ → s′
                0 => Next::Last(OR1_NS, goal.on(*s1, s)),
                // ⟨S₁ or S₂, s⟩ → s′  if  ⟨S₂, s⟩ → s′
                1.. => Next::Last(OR2_NS, goal.on(*s2, s)),
            },
            (Block(block), _) => return self.block(goal, block, answers),
            (Call(p), _) => return self.call(goal, *p),
            (Assign(..) | Skip | Seq(..) | If(..) | While(..) | Par(..) | Protect(_), _) => {
                unreachable!("`decide` handles this statement")
            }
        })
    }
}
