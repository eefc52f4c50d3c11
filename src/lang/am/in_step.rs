//! Runs the machine beside a small-step semantics of the program that it was compiled from.

use super::values::Printer;
use super::{Am, Instr, Value};
use crate::kernel::data::Name;
use crate::kernel::semantics::{
    Branching, Calls, Configuration, Cycles, Inspect, Listing, Machine, Probe, Scope, Step, View,
};
use crate::kernel::text::{Doc, Notation};

/// A semantics that can say where the machine should stand.
pub trait Leader: Machine + Inspect + Clone {
    fn due(&self) -> Due;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// At the next instruction that does a step's work.
    Work,
    /// There too, but the step only unfolds a piece of sugar, and leaves the instruction to a later one.
    Ahead,
    /// At the first instruction after the next `;`.
    AfterSemicolon,
    /// At `RAISE`, as the exception leaves a construct. That may have a value waiting on the stack.
    Raise {
        drops_value: bool,
    },
    /// At `RAISE`, with the handler on top.
    Catch,
    /// Where it is.
    Nothing,
    End,
}

#[derive(Clone)]
pub struct InStep<L> {
    leader: L,
    am: Am,
    due: Due,
}

impl<L: Leader> InStep<L> {
    pub fn new(leader: L, am: Am) -> Self {
        let mut both = InStep { leader, am, due: Due::Nothing };
        both.catch_up(both.leader.due());
        both
    }

    #[inline(always)]
    fn catch_up(&mut self, due: Due) {
        let done = std::mem::replace(&mut self.due, due);
        if done == (Due::Raise { drops_value: true }) {
            self.drop_value();
        }
        let mut must_move =
            matches!(done, Due::Work | Due::Catch) || (done == Due::AfterSemicolon && due == Due::AfterSemicolon);
        loop {
            let line = self.am.line();
            let has_arrived = match due {
                Due::Work => line.is_work,
                Due::Ahead => line.is_work || matches!(line.instr, Instr::Raise),
                Due::AfterSemicolon => line.follows_semicolon,
                Due::Raise { .. } => matches!(line.instr, Instr::Raise),
                Due::Catch => {
                    matches!((&line.instr, self.am.state.stack.peek(0)), (Instr::Raise, Some(Value::Handler(..))))
                }
                Due::Nothing => true,
                Due::End => false,
            };
            if (has_arrived && !std::mem::take(&mut must_move)) || self.am.execute().is_err() {
                return;
            }
            must_move = false;
        }
    }

    /// The frames of the calls above it go too.
    #[cold]
    fn drop_value(&mut self) {
        while matches!(self.am.state.stack.peek(0), Some(Value::Return(..))) && self.am.execute().is_ok() {}
        _ = self.am.execute();
    }

    /// A redex may take several instructions, and then it need not be the first that is stuck.
    fn shown(&self) -> Am {
        let mut am = self.am.clone();
        if self.leader.clone().step().is_err() {
            (0..8).take_while(|_| am.execute().is_ok()).count();
        }
        am
    }
}

impl<L: Leader> Machine for InStep<L> {
    #[inline(always)]
    fn step(&mut self) -> Step {
        self.leader.step()?;
        self.catch_up(self.leader.due());
        Ok(())
    }

    fn probe(&self) -> Probe {
        Probe { progress: self.am.probe().progress, ..self.leader.probe() }
    }

    fn configuration(&self, notation: Notation) -> Configuration {
        Configuration { companion: Some(self.shown().as_companion()), ..self.leader.configuration(notation) }
    }

    fn view(&self) -> View {
        let (mut view, am) = (self.leader.view(), self.shown());
        let printer = Printer { follows_leader: true, ..am.printer() };
        view.listings = view.listings.into_iter().map(|store| am.with_aliases(store)).collect();
        let environment = am.environment_listing(&printer).map(|listing| Listing { caption: None, ..listing });
        let own = environment.into_iter().chain([am.stack_listing(&printer), am.code_listing().optional()]);
        view.listings.extend(own.map(|listing| Listing { is_ahead: true, ..listing }));
        View { picture: am.picture(&printer), ..view }
    }

    fn inspect(&self) -> &dyn Inspect {
        self
    }

    fn calls(&self) -> Option<&dyn Calls> {
        self.leader.calls()
    }

    #[inline]
    fn cycles(&self) -> Option<&dyn Cycles> {
        self.leader.cycles()
    }

    /// A program with choices has no AM code.
    fn branching(&self) -> Option<&dyn Branching> {
        None
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        None
    }
}

impl<L: Leader> Inspect for InStep<L> {
    fn scope(&self, levels_out: usize) -> Scope {
        self.leader.scope(levels_out)
    }

    fn is_within(&self, scope: Scope) -> bool {
        self.leader.is_within(scope)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.leader.value_of(name).or_else(|| self.am.value_of(name))
    }

    fn term_type(&self) -> Option<Doc> {
        self.leader.term_type()
    }
}
