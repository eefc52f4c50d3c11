//! Keeps the process under 1 GiB.

use std::time::{Duration, Instant};

pub const FULL: &str =
    "the run would pass the limit of 1 GiB of memory; look for a recursion or an allocation that never stops";

/// Leaves room to replay, print and draw.
const CEILING: usize = 800 << 20;
const BETWEEN_READINGS: Duration = Duration::from_millis(4);

pub struct Gauge {
    ceiling: usize,
    read_at: Instant,
}

impl Gauge {
    pub fn new() -> Gauge {
        // The allocator may hold on to what an earlier run freed. This run then reuses it, and is not charged for it.
        Gauge { ceiling: CEILING.max(in_use() + (8 << 20)), read_at: Instant::now() }
    }

    pub fn is_full(&mut self, now: Instant) -> bool {
        if now - self.read_at < BETWEEN_READINGS {
            return false;
        }
        self.read_at = now;
        in_use() > self.ceiling
    }
}

fn in_use() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}
