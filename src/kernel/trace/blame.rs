//! Which part of the source a bad ending comes from.

use super::Trace;
use crate::kernel::semantics::{Ending, Outcome};
use crate::kernel::syntax::{ShortLoop, Span};

/// How many steps after the last are looked at, to see where a run is going round.
const AROUND: u64 = 300;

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

    /// What to say if the run is caught in a loop whose body ends sooner than it seems to.
    pub fn advice_on_loop(&mut self) -> Option<String> {
        self.short_loops.first()?;
        // A run that has met the limit on integers has no steps after its last.
        let ahead = Some(self.origins_from(self.len)).filter(|ahead| !ahead.is_empty());
        let origins = ahead.unwrap_or_else(|| self.origins_from(self.len.saturating_sub(AROUND)));
        let holds_it = |short: &&ShortLoop| {
            origins.iter().any(|origin| short.span.contains(origin.start()))
                && origins.iter().all(|origin| origin.start() < short.span.end())
        };
        self.short_loops.iter().find(holds_it).map(|short| short.advice.clone())
    }

    fn origins_from(&mut self, step: u64) -> Vec<Span> {
        let mut machine = dyn_clone::clone_box(self.at(step));
        let probes = (0..AROUND).map_while(|_| Some(machine.probe()).filter(|_| machine.step().is_ok()));
        probes.filter_map(|probe| probe.origin).collect()
    }
}
