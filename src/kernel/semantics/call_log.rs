//! Builds the tree of calls by following a run and asking its machine about each step.

use super::{Binding, Entered, Machine};
use crate::kernel::text::Doc;

/// One application that a [`CallLog`] has seen.
#[derive(Clone)]
pub struct LoggedCall {
    pub entered: Entered,
    /// The step that enters it.
    pub step: u64,
    /// The number of calls that were open around it.
    pub level: usize,
    /// The first step at which it is no longer open.
    pub left: Option<u64>,
    pub result: Option<Doc>,
}

/// Follows a run, and keeps its applications in the order in which they were entered.
pub struct CallLog {
    machine: Box<dyn Machine>,
    step: u64,
    applications: Vec<LoggedCall>,
    /// The positions of the applications that have not finished, outermost first.
    open: Vec<usize>,
}

impl CallLog {
    /// `machine` is the state at that `step`. Calls that are already open there are not logged.
    pub fn new(machine: &dyn Machine, step: u64) -> CallLog {
        CallLog { machine: dyn_clone::clone_box(machine), step, applications: Vec::new(), open: Vec::new() }
    }

    /// The number of the next step.
    pub fn step(&self) -> u64 {
        self.step
    }

    pub fn applications(&self) -> &[LoggedCall] {
        &self.applications
    }

    /// Takes one step, and returns what it binds. The outer `None` means that there is nothing more to follow.
    pub fn advance(&mut self) -> Option<Option<Binding>> {
        let (before, step) = (self.machine.clone(), self.step);
        let calls = before.interfaces().calls?;
        self.machine.step().ok()?;
        let binding = calls.binding();
        if let Some(Binding::Argument(entered)) = &binding {
            // The step that finishes one call may also enter the next.
            while let Some(depth) = self.innermost().map(|open| open.entered.depth)
                && depth > entered.depth
            {
                self.leave(calls.result(depth));
            }
            let level = self.innermost().map_or(0, |outer| outer.level + usize::from(outer.entered.is_call));
            self.open.push(self.applications.len());
            self.applications.push(LoggedCall { entered: entered.clone(), step, level, left: None, result: None });
        }
        while let Some(result) = self.innermost().and_then(|open| calls.result(open.entered.depth)) {
            self.leave(Some(result));
        }
        self.step += 1;
        Some(binding)
    }

    fn innermost(&self) -> Option<&LoggedCall> {
        self.open.last().map(|position| &self.applications[*position])
    }

    fn leave(&mut self, result: Option<Doc>) {
        if let Some(logged) = self.open.pop().map(|position| &mut self.applications[position]) {
            (logged.left, logged.result) = (Some(self.step + 1), result);
        }
    }
}
