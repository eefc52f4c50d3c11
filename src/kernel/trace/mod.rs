//! A run, recorded on demand as checkpoints. Any step is reached by a replay from the checkpoint before it.

mod blame;
mod cycle;
mod search;
mod stops;

use std::collections::BTreeMap;
use std::time::Duration;

pub use search::{Direction, Search, Status, Target};
pub use stops::{Around, FARTHEST_STOP, StopLog, Stops};

use crate::host::clock::{Deadline, Stopwatch};
use crate::host::memory::Gauge;
use crate::kernel::semantics::{
    CallLog, Choices, Chooser, CurrentChoice, Ending, LoggedCall, Machine, Outcome, View, Watch,
};
use crate::kernel::syntax::ShortLoop;
use crate::kernel::text::{Mark, counted};

pub const OUT_OF_MEMORY: &str =
    "the run would pass the limit of 1 GiB of memory; look for a recursion or an allocation that never stops";
/// When there are more checkpoints than this, every second one is dropped, and the interval between them doubles.
const MOST_CHECKPOINTS: usize = 2048;
const FIRST_INTERVAL: u64 = 256;
const MOST_RECENT: usize = 48;
/// A replay keeps a state halfway to its target, again and again, until it is this near.
const SHORT_REPLAY: u64 = 16;
/// A cycle is noticed only some turns after it first closes. So a run goes on past its step limit for twice that limit
/// and `LEAST_LOOK_AHEAD` steps, but never for more than `MOST_LOOK_AHEAD` steps or `LOOK_AHEAD_TIME`.
const LEAST_LOOK_AHEAD: u64 = 64;
const MOST_LOOK_AHEAD: u64 = 200_000;
const LOOK_AHEAD_TIME: Duration = Duration::from_millis(250);
/// The deadline and the memory are checked between batches of steps. Steps on huge integers are slow, so a batch
/// grows or shrinks until it takes about `BATCH_TIME`.
const BATCH_TIME: Duration = Duration::from_micros(200);
const FIRST_BATCH: u64 = 32;
const SMALLEST_BATCH: u64 = 8;
const LARGEST_BATCH: u64 = 4096;
/// Calls and stops are found by replaying one or two windows of this many steps, however long the run is.
const WINDOW: u64 = 4_096;

pub struct Trace {
    /// The state at every multiple of `interval`.
    checkpoints: Vec<Chooser>,
    interval: u64,
    /// The state at step `len`, until the run ends.
    frontier: Chooser,
    len: u64,
    ending: Option<Box<Ending>>,
    /// The states near the step that was last asked for. They make a step back as cheap as a step forward.
    recent: BTreeMap<u64, Chooser>,
    /// The first step of a window, and the calls from there on.
    calls: Option<(u64, CallLog)>,
    cycles: cycle::Detector,
    memory: Gauge,
    short_loops: Vec<ShortLoop>,
}

impl Trace {
    pub fn new(start: Chooser, short_loops: Vec<ShortLoop>) -> Trace {
        Trace {
            checkpoints: vec![start.clone()],
            interval: FIRST_INTERVAL,
            frontier: start,
            len: 0,
            ending: None,
            recent: BTreeMap::new(),
            calls: None,
            cycles: cycle::Detector::default(),
            memory: Gauge::for_running(),
            short_loops,
        }
    }

    /// The last step known so far.
    pub fn last(&self) -> u64 {
        self.len
    }

    pub fn ending(&self) -> Option<&Ending> {
        self.ending.as_deref()
    }

    /// Records until step `target`, the end of the run or the deadline.
    pub fn extend(&mut self, target: u64, deadline: Deadline) {
        self.memory.resume();
        self.record(target, deadline);
        self.memory.pause();
    }

    fn record(&mut self, target: u64, deadline: Deadline) {
        let (mut batch, mut stopwatch) = (FIRST_BATCH, Stopwatch::start());
        while self.ending.is_none() && self.len < target {
            let next_checkpoint = self.checkpoints.len() as u64 * self.interval;
            let (taken, ending) =
                self.frontier.run(batch.min(next_checkpoint.min(target) - self.len), self.cycles.watch(self.len));
            self.len += taken;
            if self.len == next_checkpoint {
                self.keep_checkpoint();
            }
            if let Some(ending) = ending {
                self.recent.insert(self.len, self.frontier.clone());
                self.end_at(self.len, ending);
            } else if let Some(earlier) = self.cycles.visit(self.len, &self.frontier) {
                self.end_in_cycle(earlier);
            } else if self.memory.is_full() {
                self.end_at(self.len, Ending::new(Outcome::Limit, OUT_OF_MEMORY));
            }
            batch =
                if stopwatch.lap() < BATCH_TIME { batch * 2 } else { batch / 2 }.clamp(SMALLEST_BATCH, LARGEST_BATCH);
            if deadline.has_passed() {
                return;
            }
        }
    }

    /// Records the whole run, and cuts it at `limit` steps if it is longer.
    pub fn finish(&mut self, limit: u64) -> &Ending {
        self.extend(limit.saturating_add(1), Deadline::NEVER);
        let beyond = limit.saturating_mul(2).saturating_add(LEAST_LOOK_AHEAD).min(MOST_LOOK_AHEAD);
        self.extend(limit.saturating_add(beyond), Deadline::after(LOOK_AHEAD_TIME));
        if self.len > limit || self.ending.is_none() {
            let steps = counted(limit, "step");
            let known = self.at(limit).interfaces().inspect.unfinished().unwrap_or("no result".into());
            let message = format!(
                "{known} within the limit of {steps}; there may be one further on, so try a larger --max-steps"
            );
            self.end_at(limit, Ending::new(Outcome::Limit, message));
        }
        self.ending.as_ref().expect("the run has just been ended")
    }

    /// Forgets the run after `step`, and goes on with other choices. They must agree with those made before that step.
    pub fn steer(&mut self, step: u64, choices: &Choices) {
        self.frontier = self.chooser_at(step).clone();
        self.len = step.min(self.len);
        self.checkpoints.truncate((self.len / self.interval) as usize + 1);
        self.checkpoints.iter_mut().chain([&mut self.frontier]).for_each(|state| state.steer(choices));
        (self.ending, self.recent, self.calls, self.cycles) = Default::default();
    }

    /// Returns the state at `step`, or at the last known step if that is earlier.
    pub fn at(&mut self, step: u64) -> &dyn Machine {
        self.chooser_at(step)
    }

    /// Where the run stands among its choices at `step`. Returns `None` if the program has none.
    pub fn current_choice(&mut self, step: u64) -> Option<CurrentChoice> {
        self.chooser_at(step).current_choice()
    }

    fn chooser_at(&mut self, step: u64) -> &Chooser {
        let step = step.min(self.len);
        if !self.recent.contains_key(&step) {
            self.replay(step);
        }
        &self.recent[&step]
    }

    /// Returns the view at `step`. It marks what the previous step wrote.
    pub fn view(&mut self, step: u64) -> View {
        let before = step.checked_sub(1).map(|before| self.at(before).view());
        let mut view = self.at(step).view();
        if let Some(picture) = &mut view.picture {
            picture.written = before.as_ref().and_then(|before| before.picture.as_ref()?.writes);
        }
        for (listing, earlier) in view.listings.iter_mut().zip(before.into_iter().flat_map(|before| before.listings)) {
            if let Some(written) = earlier.writes {
                *listing = listing.clone().marking(written, Mark::Result);
            }
        }
        view
    }

    /// Returns the step at which the list starts, and the applications entered from there up to and including `step`.
    pub fn applications(&mut self, step: u64) -> (u64, &[LoggedCall]) {
        let start = window_start(step);
        let kept = self.calls.take().filter(|(kept, _)| *kept == start);
        let fresh = kept.unwrap_or_else(|| (start, CallLog::new(self.at(start), start)));
        let (_, log) = self.calls.insert(fresh);
        while log.step() <= step && log.advance().is_some() {}
        let entered = log.applications().partition_point(|logged| logged.step <= step);
        (start, &log.applications()[..entered])
    }

    /// Whether the start of the run enters any function.
    pub fn makes_calls(&mut self) -> bool {
        let mut log = CallLog::new(self.at(0), 0);
        while log.step() < WINDOW && log.applications().is_empty() && log.advance().is_some() {}
        !log.applications().is_empty()
    }

    /// Returns the step of the last checkpoint that has made at most this much progress.
    fn checkpoint_within(&self, progress: u64) -> u64 {
        let within = self.checkpoints.partition_point(|state| state.probe().progress <= progress);
        within.saturating_sub(1) as u64 * self.interval
    }

    fn replay(&mut self, step: u64) {
        let checkpoint = step / self.interval;
        let nearest = self.recent.range(checkpoint * self.interval..=step).next_back();
        let (mut at, mut state) = match nearest {
            Some((at, state)) => (*at, state.clone()),
            None => (checkpoint * self.interval, self.checkpoints[checkpoint as usize].clone()),
        };
        while step - at > SHORT_REPLAY {
            let hop = (step - at) / 2;
            state.run(hop, Watch::Nothing);
            at += hop;
            self.recent.insert(at, state.clone());
        }
        state.run(step - at, Watch::Nothing);
        self.recent.insert(step, state);
        while self.recent.len() > MOST_RECENT {
            let farthest = self.recent.keys().copied().max_by_key(|at| at.abs_diff(step));
            self.recent.remove(&farthest.expect("it is not empty"));
        }
    }

    fn keep_checkpoint(&mut self) {
        self.checkpoints.push(self.frontier.clone());
        if self.checkpoints.len() > MOST_CHECKPOINTS {
            self.checkpoints = std::mem::take(&mut self.checkpoints).into_iter().step_by(2).collect();
            self.interval *= 2;
        }
    }

    fn end_at(&mut self, step: u64, ending: Box<Ending>) {
        self.len = step;
        self.checkpoints.truncate((step / self.interval) as usize + 1);
        self.recent.split_off(&step.saturating_add(1));
        self.ending = Some(self.with_blame(ending));
    }
}

/// The window depends only on the step, so a step looks the same however the user reached it.
fn window_start(step: u64) -> u64 {
    (step / WINDOW).saturating_sub(1) * WINDOW
}
