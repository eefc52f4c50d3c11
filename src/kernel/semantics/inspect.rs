//! The questions that the stepper's keys ask about one state.

use crate::kernel::data::{Name, Stack};
use crate::kernel::text::Doc;

pub trait Inspect {
    /// The subterm that is being evaluated, or the one that is `levels_out` levels around it. "Step over" and "step
    /// out" run until the machine is no longer within that scope.
    fn scope(&self, levels_out: usize) -> Scope;

    fn is_within(&self, scope: Scope) -> bool {
        self.scope(0).depth.checked_sub(scope.depth).is_some_and(|levels_out| self.scope(levels_out) == scope)
    }

    /// The current value of a variable or a location.
    fn value_of(&self, name: Name) -> Option<Doc>;

    /// The type of the current term, if it has one and is small enough to check at once.
    fn term_type(&self) -> Option<Doc> {
        None
    }

    /// What a student must say to predict the next step.
    fn question(&self) -> Question {
        Question::Configuration
    }

    /// A sentence about how far the run has come, for the message when a limit stops it here.
    fn unfinished(&self) -> Option<String> {
        None
    }
}

pub enum Question {
    /// The student gives the next configuration.
    Configuration,
    /// The student gives the premise that the step opens.
    Goal,
    /// The student gives this result, with which the step closes the goal.
    Result(Doc),
    /// The step changes nothing that a student could predict.
    Nothing,
}

/// A subterm that is being evaluated.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct Scope {
    pub depth: usize,
    pub key: u64,
}

impl Scope {
    /// No state is within this scope, so the next step always leaves it.
    pub const INSTANT: Scope = Scope { depth: usize::MAX, key: 0 };

    /// The scope inside all frames except the innermost `levels_out`. A frame's `key` must change when the frame
    /// moves on to its next operand.
    pub fn under<F: Clone>(frames: &Stack<F>, levels_out: usize, key: impl Fn(&F) -> u64) -> Scope {
        frames
            .peek(levels_out)
            .map_or_else(Scope::default, |frame| Scope { depth: frames.len() - levels_out, key: key(frame) })
    }

    /// Whether a machine with these frames is within the scope.
    pub fn holds<F: Clone>(self, frames: &Stack<F>, key: impl Fn(&F) -> u64) -> bool {
        frames.len().checked_sub(self.depth).is_some_and(|levels_out| Scope::under(frames, levels_out, key) == self)
    }
}
