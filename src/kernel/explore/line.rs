//! Explores a semantics that has no choices, which is to follow its one run.

use super::graph::{Drawing, Vertex};
use super::search::Limits;
use super::{Reached, Tally};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Chooser, Outcome, Question};
use crate::kernel::trace::Trace;

pub struct Line {
    trace: Trace,
    limits: Limits,
    pub tally: Tally,
    pub ending: Option<Reached>,
    pub drawing: Option<Drawing>,
}

impl Line {
    pub fn new(start: Chooser, limits: Limits) -> Line {
        let (trace, drawing) = (Trace::new(start, Vec::new()), limits.draws.then(Drawing::default));
        Line { trace, limits, tally: Tally::default(), ending: None, drawing }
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
        let configurations = self.retrace(period, ending.outcome);
        self.tally = Tally { configurations, can_loop: period.is_some(), is_finished: true, limit };
        if self.tally.limit.is_none() && period.is_none() {
            self.ending =
                Some(Reached { ending, last: dyn_clone::clone_box(self.trace.at(steps)), steps, ways: Vec::new() });
        }
    }

    /// Counts the configurations, which in a derivation are the goals, and draws them if need be.
    fn retrace(&mut self, period: Option<u64>, outcome: Outcome) -> u64 {
        let (mut machine, last, mut vertex): (_, _, Vertex) =
            (dyn_clone::clone_box(self.trace.at(0)), self.trace.last(), 0);
        self.drawing.iter_mut().for_each(|drawing| drawing.add(&*machine));
        for step in 1..=last {
            let is_new = matches!(machine.inspect().question(), Question::Configuration | Question::Goal);
            let rules = self.drawing.as_ref().filter(|_| is_new).map(|_| machine.view().rules_summary());
            _ = machine.step();
            let earlier = period.filter(|_| step == last).map(|period| (last - period) as Vertex);
            if let Some((drawing, rules)) = self.drawing.as_mut().zip(rules) {
                earlier.is_none().then(|| drawing.add(&*machine));
                drawing.steps.push((vertex, earlier.unwrap_or(vertex + 1), rules));
            }
            vertex += Vertex::from(is_new && earlier.is_none());
        }
        if let (Some(drawing), None) = (&mut self.drawing, period) {
            drawing.end(vertex, outcome);
        }
        u64::from(vertex) + 1
    }
}
