//! Keeps the process under 1 GiB.

use std::cell::Cell;
use std::time::{Duration, Instant};

const BETWEEN_READINGS: Duration = Duration::from_millis(4);

pub struct Gauge {
    ceiling: usize,
    read_at: Cell<Instant>,
}

impl Gauge {
    /// Leaves room to replay, print and draw.
    pub fn for_running() -> Gauge {
        Gauge::new(800, 8)
    }

    /// Most of what reading takes is given back when it ends.
    pub fn for_reading() -> Gauge {
        Gauge::new(960, 100)
    }

    /// The allocator may hold on to what earlier work freed, so there is always `least_mib` to spend.
    fn new(ceiling_mib: usize, least_mib: usize) -> Gauge {
        Gauge { ceiling: (ceiling_mib << 20).max(in_use() + (least_mib << 20)), read_at: Cell::new(Instant::now()) }
    }

    pub fn is_full(&self, now: Instant) -> bool {
        if now - self.read_at.get() < BETWEEN_READINGS {
            return false;
        }
        self.read_at.set(now);
        in_use() > self.ceiling
    }
}

fn in_use() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}
