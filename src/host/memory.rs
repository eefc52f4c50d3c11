//! Measures the memory in use, so that long work can stop before semtui takes 1 GiB.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::clock::Deadline;

/// Asking the system takes time, so the gauge does not ask more often than this.
const BETWEEN_READINGS: Duration = Duration::from_millis(4);

/// This is false when semtui is a library. Most of the process's memory may then belong to the calling program.
static OWNS_THE_PROCESS: AtomicBool = AtomicBool::new(false);

pub struct Gauge {
    allowance: usize,
    /// The bytes that are in use but do not count against the allowance.
    exempt: Cell<usize>,
    /// The bytes that counted when the work was last paused.
    spent: Cell<usize>,
    next_reading: Cell<Deadline>,
}

impl Gauge {
    pub fn count_the_whole_process() {
        OWNS_THE_PROCESS.store(true, Ordering::Relaxed);
    }

    /// The allowance leaves room to replay, print and draw the run.
    pub fn for_running() -> Gauge {
        Gauge::new(800, 8)
    }

    /// The allowance is larger, because most of the memory that parsing takes is freed when it ends.
    pub fn for_reading() -> Gauge {
        Gauge::new(960, 100)
    }

    /// The allocator may keep memory that earlier work freed, so new work is always allowed at least `least_mib`.
    fn new(allowance_mib: usize, least_mib: usize) -> Gauge {
        let (allowance, used) = (allowance_mib << 20, in_use());
        let exempt = if is_library() { used } else { (used + (least_mib << 20)).saturating_sub(allowance) };
        Gauge {
            allowance,
            exempt: exempt.into(),
            spent: Cell::new(0),
            next_reading: Deadline::after(BETWEEN_READINGS).into(),
        }
    }

    /// Memory that the calling program takes between `pause` and `resume` does not count.
    pub fn pause(&self) {
        if is_library() {
            self.spent.set(self.counted());
        }
    }

    pub fn resume(&self) {
        if is_library() {
            self.exempt.set(in_use().saturating_sub(self.spent.get()));
        }
    }

    pub fn is_full(&self) -> bool {
        if !self.next_reading.get().has_passed() {
            return false;
        }
        self.next_reading.set(Deadline::after(BETWEEN_READINGS));
        self.counted() > self.allowance
    }

    fn counted(&self) -> usize {
        in_use().saturating_sub(self.exempt.get())
    }
}

fn is_library() -> bool {
    !OWNS_THE_PROCESS.load(Ordering::Relaxed)
}

fn in_use() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_memory_of_the_calling_program_does_not_count() {
        let gauge = Gauge::new(200, 8);
        let is_full = |gauge: &Gauge| {
            std::thread::sleep(BETWEEN_READINGS);
            gauge.is_full()
        };
        let take = || std::hint::black_box(vec![1_u8; 400 << 20]);
        gauge.pause();
        let _callers = take();
        gauge.resume();
        assert!(!is_full(&gauge));
        assert!(!is_full(&Gauge::new(200, 8)));
        let _ours = take();
        assert!(is_full(&gauge));
    }
}
