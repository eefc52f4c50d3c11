//! Runs the AM beside a small-step semantics of the source program, which is called the leader.
//!
//! After each step of the leader, the AM runs until it stands at the instruction for the next redex. `1 + 2 * 3`
//! compiles to `PUSH-1:PUSH-2:PUSH-3:MULT:ADD`. The AM waits at `MULT` while the redex is `2 * 3`, and then at `ADD`.

use super::machine::Am;
use super::syntax::{Instr, Value};
use super::values::Printer;
use crate::kernel::data::Name;
use crate::kernel::semantics::{
    Branching, Configuration, Inspect, Interfaces, Listing, Machine, Probe, Scope, Step, View,
};
use crate::kernel::text::{Doc, Notation};

/// No redex takes more instructions than this.
const LONGEST_REDEX: usize = 8;

/// A semantics that can say where the AM should stand.
pub trait Leader: Machine + Inspect + Clone {
    fn due(&self) -> Due;
}

/// Where the AM should stand before the leader takes its next step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Due {
    /// At the next working instruction.
    Work,
    /// At the next working instruction, but the step only unfolds sugar, so a later step runs that instruction.
    Ahead,
    /// At the first instruction after the next `;`.
    AfterSemicolon,
    /// At `RAISE`, while the exception leaves a construct. That construct may have a value waiting on the stack.
    Raise {
        drops_value: bool,
    },
    /// At `RAISE`, with the handler on top.
    Catch,
    /// Wherever the AM is now.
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

    #[inline]
    fn catch_up(&mut self, due: Due) {
        let done = std::mem::replace(&mut self.due, due);
        if done == (Due::Raise { drops_value: true }) {
            self.drop_value();
        }
        // The AM still stands at the instruction for the step that was just taken, so it must run that one first.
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
            if (has_arrived && !must_move) || self.am.state.execute(&self.am.code).is_err() {
                return;
            }
            must_move = false;
        }
    }

    /// Runs `RAISE` until it has dropped one value, and the return frames above that value.
    #[cold]
    fn drop_value(&mut self) {
        while matches!(self.am.state.stack.peek(0), Some(Value::Return(..))) && self.am.try_step() {}
        self.am.try_step();
    }

    /// The AM as it is shown. If the leader is stuck, the AM runs on to the instruction of the redex that is stuck.
    fn shown(&self) -> Am {
        let mut am = self.am.clone();
        if self.leader.clone().step().is_err() {
            (0..LONGEST_REDEX).take_while(|_| am.try_step()).count();
        }
        am
    }
}

impl<L: Leader> Machine for InStep<L> {
    #[inline]
    fn step(&mut self) -> Step {
        self.leader.step()?;
        self.catch_up(self.leader.due());
        Ok(())
    }

    fn probe(&self) -> Probe {
        Probe { progress: self.am.state.work, ..self.leader.probe() }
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

    /// A program with choices has no AM code.
    #[inline]
    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { inspect: self, branching: None, ..self.leader.interfaces() }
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
