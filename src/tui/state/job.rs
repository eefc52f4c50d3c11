//! A long move through a run, which is done a little between frames so that a key can interrupt it.

use std::time::Duration;

use crate::kernel::trace::Search;

/// How long a job may hold up the next frame.
pub(super) const SLICE: Duration = Duration::from_millis(40);

pub struct Job {
    pub(super) side: usize,
    pub(super) goal: Goal,
    pub(super) then: Then,
    /// The step that it has come to.
    pub reached: u64,
}

pub(super) enum Goal {
    Step(u64),
    /// With what to say if it finds nothing. Without that, the end of the run will do.
    Search(Box<Search>, Option<String>),
    /// A stop, and how many more to go on by after it. The end of the run will do.
    Stop(Box<Search>, u64),
}

#[derive(Clone, Copy)]
pub(super) enum Then {
    Rest,
    /// Bring the other side along.
    Lead,
    /// Take the other side to this step.
    Send(u64),
}
