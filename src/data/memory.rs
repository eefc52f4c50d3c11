//! Keeps semtui under 1 GiB.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

const BETWEEN_READINGS: Duration = Duration::from_millis(4);

/// Otherwise semtui is a library, and most of the process's memory may be its host's.
static OWNS_THE_PROCESS: AtomicBool = AtomicBool::new(false);

pub struct Gauge {
    allowance: usize,
    /// What is in use and does not count.
    exempt: Cell<usize>,
    /// What counted when the work was last put down.
    spent: Cell<usize>,
    read_at: Cell<Instant>,
}

impl Gauge {
    pub fn count_the_whole_process() {
        OWNS_THE_PROCESS.store(true, Ordering::Relaxed);
    }

    /// Leaves room to replay, print and draw.
    pub fn for_running() -> Gauge {
        Gauge::new(800, 8)
    }

    /// Most of what reading takes is given back when it ends.
    pub fn for_reading() -> Gauge {
        Gauge::new(960, 100)
    }

    /// The allocator may hold on to what earlier work freed, so there is always `least_mib` to spend.
    fn new(allowance_mib: usize, least_mib: usize) -> Gauge {
        let (allowance, used) = (allowance_mib << 20, in_use());
        let exempt = if is_guest() { used } else { (used + (least_mib << 20)).saturating_sub(allowance) };
        Gauge { allowance, exempt: exempt.into(), spent: Cell::new(0), read_at: Instant::now().into() }
    }

    /// What a host takes between `pause` and `resume` does not count.
    pub fn pause(&self) {
        if is_guest() {
            self.spent.set(self.counted());
        }
    }

    pub fn resume(&self) {
        if is_guest() {
            self.exempt.set(in_use().saturating_sub(self.spent.get()));
        }
    }

    pub fn is_full(&self, now: Instant) -> bool {
        if now - self.read_at.get() < BETWEEN_READINGS {
            return false;
        }
        self.read_at.set(now);
        self.counted() > self.allowance
    }

    fn counted(&self) -> usize {
        in_use().saturating_sub(self.exempt.get())
    }
}

fn is_guest() -> bool {
    !OWNS_THE_PROCESS.load(Ordering::Relaxed)
}

fn in_use() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_host_s_own_memory_does_not_count() {
        let (gauge, later) = (Gauge::new(200, 8), Instant::now() + 2 * BETWEEN_READINGS);
        let take = || std::hint::black_box(vec![1_u8; 400 << 20]);
        gauge.pause();
        let _hosts = take();
        gauge.resume();
        assert!(!gauge.is_full(later));
        assert!(!Gauge::new(200, 8).is_full(later + Duration::from_secs(60)));
        let _ours = take();
        assert!(gauge.is_full(later + 2 * BETWEEN_READINGS));
    }
}
