//! Notices that a configuration has come back, by Brent's method.
//!
//! The detector saves the state at one landmark, say at step 20, and compares later landmarks with it. When the run is
//! about twice as long, it saves a new state. If step 32 equals step 20, the period divides 12. The trace then finds
//! the shortest period, and the first step that is repeated.

use super::Trace;
use crate::kernel::semantics::{Branching, Cycles, Ending, Machine, Outcome, Watch};
use crate::kernel::text::{Notation, counted, grouped};

/// Configurations with more pieces than this are never found equal.
const MOST_PIECES: usize = 2_000_000;
/// Failed comparisons may cost this many pieces, and one more for every `STEPS_PER_PIECE` steps of the run.
const WASTE_ALLOWED: u64 = 200_000;
const STEPS_PER_PIECE: u64 = 256;
/// The cost, in pieces, of comparing the surroundings of two states, and of building their configurations.
const SURROUNDINGS_COST: u64 = 1;
const CONFIGURATIONS_COST: u64 = 32;
/// Even a state at the very start of a run stays saved for this many steps.
const SHORTEST_WATCH: u64 = 16;

#[derive(Default)]
pub struct Detector {
    saved: Option<Saved>,
    /// The cost of the failed comparisons. It is limited, because many configurations may share a landmark.
    wasted: u64,
}

struct Saved {
    step: u64,
    landmark: u64,
    state: Box<dyn Machine>,
}

impl Detector {
    pub fn watch(&self, step: u64) -> Watch {
        match self.saved.as_ref().filter(|saved| step < 2 * saved.step + SHORTEST_WATCH) {
            None => Watch::Any,
            Some(_) if self.wasted > WASTE_ALLOWED + step / STEPS_PER_PIECE => Watch::Nothing,
            Some(saved) => Watch::For(saved.landmark),
        }
    }

    /// Returns the saved step if it has the same configuration as this one.
    pub fn visit(&mut self, step: u64, state: &dyn Machine) -> Option<u64> {
        let landmark = state.interfaces().cycles?.landmark()?;
        match (self.watch(step), &self.saved) {
            (Watch::Any, _) => self.saved = Some(Saved { step, landmark, state: dyn_clone::clone_box(state) }),
            (Watch::For(wanted), _) if wanted != landmark => {}
            (Watch::For(_), Some(saved)) if surroundings(&*saved.state) != surroundings(state) => {
                self.wasted += SURROUNDINGS_COST
            }
            (Watch::For(_), Some(saved)) => match compare(&*saved.state, state) {
                (true, _) => return Some(saved.step),
                (false, cost) => self.wasted += cost as u64 + CONFIGURATIONS_COST,
            },
            _ => {}
        }
        None
    }
}

fn surroundings(state: &dyn Machine) -> Option<u64> {
    state.interfaces().cycles.map(Cycles::surroundings)
}

/// Returns whether the two configurations are equal, and how many pieces were compared.
fn compare(a: &dyn Machine, b: &dyn Machine) -> (bool, usize) {
    let [a, b] = [a, b].map(|state| state.configuration(Notation::default()));
    if (a.input_taken, a.choices_left) == (b.input_taken, b.choices_left) {
        a.whole.compare(&b.whole, MOST_PIECES)
    } else {
        (false, 0)
    }
}

impl Trace {
    /// Ends the run at its first repetition, given that step `earlier` is the same as the last.
    pub(super) fn end_in_cycle(&mut self, earlier: u64) {
        let mut period = self.len - earlier;
        for factor in prime_factors(period) {
            if self.repeats(earlier, period / factor) {
                period /= factor;
            }
        }
        let (mut low, mut first) = (0, earlier);
        while low < first {
            let middle = low.midpoint(first);
            if self.repeats(middle, period) { first = middle } else { low = middle + 1 }
        }
        let (steps, step) = (counted(period, "step"), grouped(first));
        let conclusion = match self.frontier.fork() {
            Some(_) => "this run never ends; other choices may, and `explore` follows them all",
            None => "the program never ends",
        };
        let message = format!("the configuration of step {step} is back after {steps}, so {conclusion}");
        self.end_at(first + period, Ending::new(Outcome::Cycle { period }, message));
    }

    fn repeats(&mut self, step: u64, period: u64) -> bool {
        let earlier = dyn_clone::clone_box(self.at(step));
        compare(&*earlier, self.at(step + period)).0
    }
}

/// A factor is listed as often as it divides the number.
fn prime_factors(mut number: u64) -> Vec<u64> {
    let (mut factors, mut candidate) = (Vec::new(), 2);
    while number > 1 {
        if candidate * candidate > number {
            candidate = number;
        }
        if number.is_multiple_of(candidate) {
            factors.push(candidate);
            number /= candidate;
        } else {
            candidate += 1;
        }
    }
    factors
}
