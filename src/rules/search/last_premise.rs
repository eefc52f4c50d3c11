//! The last-premise optimisation, which is the same idea as a tail call.
//!
//! In the rule for `while`, the answer to the last premise is also the answer to the conclusion. If no proof is kept,
//! that premise takes the place of its goal on the stack. The skipped goals are still counted, and each is closed by a
//! step that does nothing. So a run takes the same number of steps whether or not it keeps the proof.

use super::Attempt;
use crate::rules::syntax::Term;
use crate::rules::system::System;

#[derive(Clone, Copy, Default)]
pub struct SkippedGoals(u64);

impl SkippedGoals {
    pub fn and_one_more(self) -> SkippedGoals {
        SkippedGoals(self.0 + 1)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Closes one of the goals. Returns `false` if there was none.
    pub fn close_one(&mut self) -> bool {
        self.0.checked_sub(1).map(|left| self.0 = left).is_some()
    }
}

/// Whether every answer to the premise that the attempt waits for is also an answer to its goal.
pub fn only_passes_answer_on(system: &System, goal: &Term, attempt: &Attempt) -> bool {
    let rule = system.rule(attempt.rule);
    let mut outputs = system.judgement(rule.judgement).outputs(goal.parts());
    rule.passes_answer_on && attempt.line + 1 == rule.lines.len() && !outputs.any(Term::is_set)
}
