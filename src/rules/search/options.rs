//! What a search keeps, and when it gives up.

use crate::rules::matching::MapNumbers;

const DEEPEST: usize = 1_000_000;
const GOALS_FOR_OTHER_ANSWERS: u64 = 50_000;

#[derive(Clone, Copy)]
pub struct SearchOptions {
    pub budget: Budget,
    pub keeps_proofs: bool,
    /// Whether a premise of an `aside` judgement is solved within one step. Otherwise it is a goal like any other.
    pub hides_asides: bool,
    /// The numbers that maps have been given before the search starts.
    pub map_numbers: MapNumbers,
}

/// The limit on a search that runs to its end in one call. A search that the user steps through has the run's limits.
#[derive(Clone, Copy)]
pub struct Budget {
    pub goals: u64,
}

impl SearchOptions {
    /// The cheapest options, which find only the answers.
    pub fn new(budget: Budget) -> SearchOptions {
        SearchOptions { budget, keeps_proofs: false, hides_asides: false, map_numbers: MapNumbers::default() }
    }
}

impl Budget {
    pub(super) fn is_spent(self, goals: u64, depth: usize) -> bool {
        goals > self.goals || depth > DEEPEST
    }

    /// The other answers may take as many goals as the first one took, and a fixed number more.
    pub(super) fn after_first_answer(self, goals: u64) -> Budget {
        Budget { goals: self.goals.min(2 * goals + GOALS_FOR_OTHER_ANSWERS) }
    }
}
