//! Notices that a configuration has come back, by Brent's method over the machine's landmarks.

use super::Trace;
use crate::kernel::semantics::{Branching, Cycles, Ending, Machine, Outcome, Watch};
use crate::kernel::text::{Notation, counted, grouped};

/// Configurations with more pieces than this are never found equal.
const MOST_PIECES: usize = 2_000_000;
/// So many pieces may be compared in vain, and one more for each so many steps.
const WASTE_ALLOWED: u64 = 200_000;
const STEPS_A_PIECE: u64 = 256;
/// What it costs, in pieces, to compare two states' surroundings, and to start on their configurations.
const GLANCE: u64 = 1;
const SETTING_OUT: u64 = 32;

#[derive(Default)]
pub struct Detector {
    /// A step at a landmark, which later ones are compared with until the run is twice as long.
    saved: Option<(u64, u64, Box<dyn Machine>)>,
    /// Pieces compared in vain. Landmarks can agree where configurations don't, and that must not slow the run.
    wasted: u64,
}

impl Detector {
    pub fn watch(&self, step: u64) -> Watch {
        match &self.saved {
            Some((at, landmark, _)) if step < 2 * at + 16 => {
                if self.wasted <= WASTE_ALLOWED + step / STEPS_A_PIECE {
                    Watch::For(*landmark)
                } else {
                    Watch::Nothing
                }
            }
            _ => Watch::Any,
        }
    }

    /// An earlier step with the same configuration, if the saved one is.
    pub fn visit(&mut self, step: u64, state: &dyn Machine) -> Option<u64> {
        let landmark = state.cycles()?.landmark()?;
        match (self.watch(step), &self.saved) {
            (Watch::Any, _) => self.saved = Some((step, landmark, dyn_clone::clone_box(state))),
            (Watch::For(wanted), _) if wanted != landmark => {}
            (Watch::For(_), Some((_, _, saved))) if surroundings(&**saved) != surroundings(state) => {
                self.wasted += GLANCE
            }
            (Watch::For(_), Some((at, _, saved))) => match compare(&**saved, state) {
                (true, _) => return Some(*at),
                (false, cost) => self.wasted += cost as u64 + SETTING_OUT,
            },
            _ => {}
        }
        None
    }
}

fn surroundings(state: &dyn Machine) -> Option<u64> {
    state.cycles().map(Cycles::surroundings)
}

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
        let upshot = match self.frontier.fork() {
            Some(_) => "this run never ends; other choices may, and `explore` follows them all",
            None => "the program never ends",
        };
        let message = format!("the configuration of step {step} is back after {steps}, so {upshot}");
        self.end_at(first + period, Ending::new(Outcome::Cycle { period }, message));
    }

    fn repeats(&mut self, step: u64, period: u64) -> bool {
        let earlier = dyn_clone::clone_box(self.at(step));
        compare(&*earlier, self.at(step + period)).0
    }
}

/// With repeats.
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
