//! Every semantics is a deterministic machine that takes one step.

use dyn_clone::DynClone;

use super::{Configuration, Ending, RuleRef, Step, View};
use crate::data::{Name, Stack};
use crate::syntax::Span;
use crate::text::{Doc, Notation};

/// A state of a run. Clones must be cheap, since they are the trace's checkpoints.
pub trait Machine: DynClone + 'static {
    /// Takes a step, and builds no text. Where the run ends instead, the state stays as it was.
    fn step(&mut self) -> Step;

    /// A summary of the configuration, at those points through which every cycle must pass.
    fn landmark(&self) -> Option<u64> {
        None
    }

    fn probe(&self) -> Probe;

    /// The subterm at work, or the one so many levels out from it.
    fn scope(&self, levels_out: usize) -> Scope;

    fn is_within(&self, scope: Scope) -> bool;

    fn value_of(&self, name: Name) -> Option<Doc>;

    fn configuration(&self, notation: Notation) -> Configuration;

    /// Describes this state and the step to come.
    fn view(&self) -> View;

    /// The type of the current term, where there is one and the term is small enough to check at once.
    fn term_type(&self) -> Option<Doc> {
        None
    }

    /// What someone who foretells the step to come must say.
    fn question(&self) -> Question {
        Question::Configuration
    }

    /// What is known of a run that is cut off here, beyond that it has no result yet.
    fn unfinished(&self) -> Option<String> {
        None
    }

    /// Takes up to `count` steps in one dynamic call, and stops early at a landmark that is watched for.
    fn run(&mut self, count: u64, watch: Watch) -> (u64, Option<Box<Ending>>) {
        for taken in 0..count {
            if let Err(ending) = self.step() {
                return (taken, Some(ending));
            }
            if self.landmark().is_some_and(|landmark| watch == Watch::For(landmark) || watch == Watch::Any) {
                return (taken + 1, None);
            }
        }
        (count, None)
    }
}

dyn_clone::clone_trait_object!(Machine);

pub enum Question {
    /// The next one.
    Configuration,
    /// The premise that it opens.
    Goal,
    /// What it closes the goal with.
    Result(Doc),
    /// It only keeps the books.
    Nothing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Watch {
    Nothing,
    Any,
    For(u64),
}

/// What a search asks of each step. Much cheaper than a view.
#[derive(Clone, Default)]
pub struct Probe {
    /// The rule that the step to come applies.
    pub rule: Option<RuleRef>,
    /// The phrase that the step works on, unless it only tidies up.
    pub origin: Option<Span>,
    /// Whether it starts a turn of a loop.
    pub loops: bool,
    /// Whether it starts a call.
    pub calls: bool,
    /// The work done so far, in a unit that semantics with the same clock share.
    pub progress: u64,
    /// A summary of what the step finds, to tell where two rival semantics part.
    pub finding: u64,
}

/// A subterm under evaluation.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct Scope {
    pub depth: usize,
    pub key: u64,
}

impl Scope {
    /// One that no state is within, and that the next step therefore leaves.
    pub const INSTANT: Scope = Scope { depth: usize::MAX, key: 0 };

    /// What lies under all but the innermost `levels_out` frames. `key` must change when a frame moves on.
    pub fn under<F: Clone>(frames: &Stack<F>, levels_out: usize, key: impl Fn(&F) -> u64) -> Scope {
        frames
            .peek(levels_out)
            .map_or_else(Scope::default, |frame| Scope { depth: frames.len() - levels_out, key: key(frame) })
    }

    pub fn holds<F: Clone>(self, frames: &Stack<F>, key: impl Fn(&F) -> u64) -> bool {
        frames.len().checked_sub(self.depth).is_some_and(|levels_out| Scope::under(frames, levels_out, key) == self)
    }
}
