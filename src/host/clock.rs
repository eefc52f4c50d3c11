//! The clock. Long work is done in pieces, and checks a [`Deadline`] between them.

use std::time::{Duration, Instant};

/// The time at which a piece of work must stop and return to its caller.
#[derive(Clone, Copy)]
pub struct Deadline(Option<Instant>);

impl Deadline {
    pub const NEVER: Deadline = Deadline(None);

    pub fn after(time: Duration) -> Deadline {
        Deadline(Instant::now().checked_add(time))
    }

    pub fn has_passed(self) -> bool {
        self.0.is_some_and(|deadline| Instant::now() >= deadline)
    }
}

/// Measures how long each of several pieces of work takes.
pub struct Stopwatch(Instant);

impl Stopwatch {
    pub fn start() -> Stopwatch {
        Stopwatch(Instant::now())
    }

    /// Returns the time since the previous lap, or since the start.
    pub fn lap(&mut self) -> Duration {
        let previous = std::mem::replace(&mut self.0, Instant::now());
        self.0 - previous
    }
}
