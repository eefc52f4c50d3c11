//! Notices when a goal equals an open goal below it. A depth-first search would then repeat itself for ever.
//!
//! Comparing a goal with the whole stack would be slow, so this uses Brent's method. The goals at the heights 1, 2, 4,
//! 8, … are watched, and a new goal is compared only with the nearest watched one. A repeat is noticed a little late.

use super::ids::GoalId;
use crate::rules::syntax::Term;

/// What each open goal knows about the watched goal at or below it.
#[derive(Clone, Default)]
pub struct Watch {
    watched: Term,
    watched_id: GoalId,
    /// The height of this goal above the root. It includes skipped goals, and the root has height 1.
    height: u64,
}

#[derive(Clone, Copy, Default)]
pub struct RepeatDetector {
    /// The goals with this id or a lower one are ignored.
    ignored_up_to: GoalId,
}

impl Watch {
    pub fn of_root(goal: &Term, id: GoalId) -> Watch {
        Watch { watched: goal.clone(), watched_id: id, height: 1 }
    }

    pub fn of_premise(&self, goal: &Term, id: GoalId) -> Watch {
        let height = self.height + 1;
        let watched = if height.is_power_of_two() { Watch::of_root(goal, id) } else { self.clone() };
        Watch { height, ..watched }
    }
}

impl RepeatDetector {
    pub fn repeats(self, watch: &Watch, premise: &Term) -> bool {
        watch.watched_id > self.ignored_up_to && !premise.has_unknown() && watch.watched == *premise
    }

    /// If an open goal has already had an answer, or the user has chosen its rule, a copy of it may still end.
    pub fn ignore_goals_up_to(&mut self, id: GoalId) {
        self.ignored_up_to = id;
    }
}
