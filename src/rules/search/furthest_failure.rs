//! A search without an answer fails many times, and its last failure is often a rule that hardly started. The failure
//! that made the most progress explains more, so the search remembers that one and ends there.

use std::rc::Rc;

use super::{Goal, GoalStack};

#[derive(Clone, Default)]
pub struct FurthestFailure(Option<Rc<GoalStack>>);

impl FurthestFailure {
    /// Remembers the failure of the top goal, if it has made more progress than every failure before it.
    pub fn note(&mut self, goals: &GoalStack) {
        if self.0.as_ref().is_none_or(|known| known.top.progress < goals.top.progress) {
            self.0 = Some(Rc::new(goals.clone()));
        }
    }

    /// Returns the failure that was remembered, unless the last one is at the same goal or has made more progress.
    pub fn take_unless(&mut self, last: &Goal) -> Option<GoalStack> {
        let known = self.0.take().filter(|known| known.top.progress >= last.progress && known.top.id != last.id);
        known.map(Rc::unwrap_or_clone)
    }
}
