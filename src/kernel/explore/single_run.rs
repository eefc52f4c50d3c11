//! Explores a run that has no choices. A trace follows it, so the search does not have to store its configurations.

use super::graph::{Drawing, Vertex};
use super::search::Limits;
use super::{Reached, Tally};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Chooser, Outcome, Question};
use crate::kernel::trace::Trace;

pub struct SingleRun {
    trace: Trace,
    limits: Limits,
    pub tally: Tally,
    pub ending: Option<Reached>,
    pub drawing: Option<Drawing>,
}

impl SingleRun {
    pub fn new(start: Chooser, limits: Limits) -> SingleRun {
        let (trace, drawing) = (Trace::new(start, Vec::new()), limits.draws.then(Drawing::default));
        SingleRun { trace, limits, tally: Tally::default(), ending: None, drawing }
    }

    pub fn advance(&mut self, deadline: Deadline) {
        let most_steps = self.limits.steps.min(self.limits.configurations() - 1);
        self.trace.extend(most_steps, deadline);
        if self.tally.is_finished || (self.trace.ending().is_none() && self.trace.last() < most_steps) {
            return;
        }
        let (ending, steps) = (Box::new(self.trace.finish(most_steps).clone()), self.trace.last());
        let period = if let Outcome::Cycle { period } = ending.outcome { Some(period) } else { None };
        let limit = match ending.outcome {
            Outcome::Limit if steps == self.limits.configurations() - 1 => Some(self.limits.too_many()),
            Outcome::Limit => Some(ending.message.clone()),
            _ => None,
        };
        let configurations = self.replay(period, ending.outcome);
        self.tally = Tally { configurations, can_loop: period.is_some(), is_finished: true, limit };
        if self.tally.limit.is_none() && period.is_none() {
            let last = dyn_clone::clone_box(self.trace.at(steps));
            self.ending = Some(Reached { ending, last, steps, ways: Vec::new() });
        }
    }

    /// Counts the configurations, and draws them if the limits ask for that. In a derivation, only the goals count.
    fn replay(&mut self, period: Option<u64>, outcome: Outcome) -> u64 {
        let (mut machine, last) = (dyn_clone::clone_box(self.trace.at(0)), self.trace.last());
        let mut vertex: Vertex = 0;
        self.drawing.iter_mut().for_each(|drawing| drawing.add(&*machine));
        for step in 1..=last {
            let is_new = matches!(machine.interfaces().inspect.question(), Question::Configuration | Question::Goal);
            let rules = self.drawing.as_ref().filter(|_| is_new).map(|_| machine.view().rules_summary());
            _ = machine.step();
            let cycle_start = period.filter(|_| step == last).map(|period| (last - period) as Vertex);
            if let Some((drawing, rules)) = self.drawing.as_mut().zip(rules) {
                cycle_start.is_none().then(|| drawing.add(&*machine));
                drawing.steps.push((vertex, cycle_start.unwrap_or(vertex + 1), rules));
            }
            vertex += Vertex::from(is_new && cycle_start.is_none());
        }
        if let (Some(drawing), None) = (&mut self.drawing, period) {
            drawing.end(vertex, outcome);
        }
        u64::from(vertex) + 1
    }
}
