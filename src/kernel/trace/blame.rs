//! Finds the part of the source that causes a bad ending.

use super::Trace;
use crate::kernel::semantics::{Ending, Outcome};
use crate::kernel::syntax::{ShortLoop, Span};

/// The number of steps that are sampled to see which loop a run is in.
const SAMPLED_STEPS: u64 = 300;

impl Trace {
    pub(super) fn with_blame(&mut self, mut ending: Box<Ending>) -> Box<Ending> {
        match ending.outcome {
            Outcome::Stuck => ending.place = self.at(self.len).view().origin,
            Outcome::Cycle { .. } | Outcome::Limit if let Some(advice) = self.advice_on_loop() => {
                ending.message = format!("{}; {advice}", ending.message);
            }
            _ => {}
        }
        ending
    }

    /// Returns advice if the run is caught in a loop whose body ends sooner than it seems to.
    pub fn advice_on_loop(&mut self) -> Option<String> {
        self.short_loops.first()?;
        // A run that has reached the limit on integers can take no more steps, so its last steps are sampled.
        let ahead = Some(self.origins_from(self.len)).filter(|ahead| !ahead.is_empty());
        let origins = ahead.unwrap_or_else(|| self.origins_from(self.len.saturating_sub(SAMPLED_STEPS)));
        let holds_the_run = |short: &&ShortLoop| {
            origins.iter().any(|origin| short.span.contains(origin.start()))
                && origins.iter().all(|origin| origin.start() < short.span.end())
        };
        self.short_loops.iter().find(holds_the_run).map(|short| short.advice.clone())
    }

    fn origins_from(&mut self, step: u64) -> Vec<Span> {
        let mut machine = dyn_clone::clone_box(self.at(step));
        let probes = (0..SAMPLED_STEPS).map_while(|_| Some(machine.probe()).filter(|_| machine.step().is_ok()));
        probes.filter_map(|probe| probe.origin).collect()
    }
}
