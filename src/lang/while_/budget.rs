//! Bounds a search by the work that it does, so that it gives the same answer on a fast machine and on a busy one.
//!
//! One unit of work is the evaluation of one node of a formula. That takes about 10 ns in an optimised build.

use std::cell::Cell;
use std::time::Duration;

use crate::host::clock::Deadline;

/// The work that an optimised build does in about a millisecond.
pub const MILLISECOND: usize = 100_000;
/// The clock ends a search only if its work has been badly underestimated.
const SAFETY_NET: Duration = Duration::from_secs(10);

pub struct Budget {
    left: Cell<usize>,
    deadline: Deadline,
}

impl Budget {
    pub fn new(work: usize) -> Budget {
        Budget { left: work.into(), deadline: Deadline::after(SAFETY_NET) }
    }

    pub fn spend(&self, work: usize) {
        self.left.set(self.left.get().saturating_sub(work));
    }

    pub fn is_spent(&self) -> bool {
        self.left.get() == 0 || self.deadline.has_passed()
    }
}

/// The work of multiplying two integers that are `m` and `n` machine words long.
pub fn multiplication_work(m: usize, n: usize) -> usize {
    const WORD_PRODUCTS_PER_UNIT: usize = 16;
    1 + m * n / WORD_PRODUCTS_PER_UNIT
}
