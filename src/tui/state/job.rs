//! A move through a run. A long move is done in short slices between frames, so that a key can interrupt it.

use std::time::Duration;

use crate::kernel::trace::Search;

/// The longest time that a job may delay the next frame.
pub(super) const TIME_SLICE: Duration = Duration::from_millis(40);

pub struct Job {
    pub(super) side: usize,
    pub(super) destination: Destination,
    pub(super) other_side: OtherSide,
    /// The step that the job has reached.
    pub reached: u64,
}

pub(super) enum Destination {
    Step(u64),
    /// A search, and the message to show if it finds nothing. Without a message, it stops at the end of the run.
    Search(Box<Search>, Option<String>),
    /// A search for the next stop, and how many more stops to pass. It also stops at the end of the run.
    Stop(Box<Search>, u64),
}

/// What the other side does when a job has finished.
#[derive(Clone, Copy)]
pub(super) enum OtherSide {
    Stays,
    /// It moves to the matching place in its own run.
    Follows,
    GoesTo(u64),
}
