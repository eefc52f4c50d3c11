//! When a step takes one of several attempts, a choice point saves the others, together with the goal stack.
//!
//! To use a choice point, the search must know whether the attempt that was taken has had answers since. An answer
//! pops the stack, so it is enough to remember the smallest depth that the stack has been popped to.
//! Say that a goal at depth 2 saves a choice point and opens a premise. If the stack is later popped to depth 2, the
//! premise has answered. If it is popped to depth 1, the goal itself has answered too.

use super::attempt::Attempts;
use super::ids::ChoicePointId;
use super::{Attempt, GoalStack};
use crate::kernel::data::Link;
use crate::rules::syntax::Term;

#[derive(Clone)]
pub struct ChoicePoints {
    latest: Link<ChoicePoint>,
    last_id: ChoicePointId,
    /// The smallest depth that the stack has been popped to since the latest choice point was pushed.
    shallowest: usize,
}

#[derive(Clone)]
struct ChoicePoint {
    id: ChoicePointId,
    /// Its top goal has the attempts that were not taken.
    goals: GoalStack,
    /// The premise that was opened instead, if other attempts can share its answers.
    premise: Option<Term>,
    /// The value of `shallowest` for the choice point before this one.
    earlier_shallowest: usize,
    earlier: Link<ChoicePoint>,
}

/// A goal stack to continue from.
pub struct Alternative {
    pub goals: GoalStack,
    /// Whether its top goal has already given an answer.
    pub has_answered: bool,
}

/// The value of `shallowest` while the stack has not been popped.
const NOT_POPPED: usize = usize::MAX;

impl ChoicePoints {
    pub fn new() -> ChoicePoints {
        ChoicePoints { latest: Link::end(), last_id: ChoicePointId::default(), shallowest: NOT_POPPED }
    }

    pub fn is_empty(&self) -> bool {
        self.latest.get().is_none()
    }

    /// Moves the attempts of the top goal into a new choice point. Returns `None` if it has none.
    pub fn push_choice_point(&mut self, stack: &mut GoalStack, taken: &Attempt) -> Option<ChoicePointId> {
        let others = Some(std::mem::take(&mut stack.top.attempts)).filter(|others| !others.is_empty())?;
        let mut goals = stack.clone();
        (goals.top.attempts, goals.top.is_fresh) = (others, false);
        let (id, premise) = (ChoicePointId(self.last_id.0 + 1), taken.shareable_premise().cloned());
        let earlier = std::mem::replace(&mut self.latest, Link::end());
        self.latest = Link::new(ChoicePoint { id, goals, premise, earlier_shallowest: self.shallowest, earlier });
        (self.last_id, self.shallowest) = (id, NOT_POPPED);
        Some(id)
    }

    /// Records that the goal at this depth has an answer, and returns whether that is its first.
    pub fn note_answer(&mut self, depth: usize) -> bool {
        let is_first = self.shallowest >= depth;
        self.shallowest = self.shallowest.min(depth - 1);
        is_first
    }

    /// Removes the choice point and returns its attempts, unless a later choice point is still there.
    pub fn take_if_latest(&mut self, id: ChoicePointId) -> Option<Attempts> {
        self.latest.get().filter(|latest| latest.id == id)?;
        Some(self.pop()?.goals.top.attempts)
    }

    /// Removes the latest choice point. The attempts that shared a premise without any answer are dropped from it.
    pub fn pop_alternative(&mut self) -> Option<Alternative> {
        let (shallowest, ChoicePoint { mut goals, premise, .. }) = (self.shallowest, self.pop()?);
        // The premise never answered if the stack stayed above this goal. The goal answered if the stack went below it.
        let (premise_failed, has_answered) = (shallowest > goals.top.depth, shallowest < goals.top.depth);
        if let Some(failed) = premise.filter(|_| premise_failed) {
            goals.top.attempts.retain(|other| other.premise() != Some(&failed));
        }
        Some(Alternative { goals, has_answered })
    }

    fn pop(&mut self) -> Option<ChoicePoint> {
        let mut point = std::mem::replace(&mut self.latest, Link::end()).into_inner()?;
        self.latest = std::mem::replace(&mut point.earlier, Link::end());
        self.shallowest = self.shallowest.min(point.earlier_shallowest);
        Some(point)
    }
}
