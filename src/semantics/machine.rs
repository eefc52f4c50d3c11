//! Every semantics is a machine that takes one step, and says so when it has a choice.

use dyn_clone::DynClone;

use super::{Calls, Choices, Configuration, Ending, RuleRef, Step, Turning, View};
use crate::data::{Fingerprint, Name, Stack};
use crate::syntax::Span;
use crate::text::{Doc, Notation};

/// A state of a run. Clones must be cheap, since they are the trace's checkpoints.
pub trait Machine: DynClone + 'static {
    /// Takes a step, and builds no text. Where the run ends instead, the state stays as it was.
    fn step(&mut self) -> Step;

    /// Takes a step, and up to `spare` more if that is quicker and passes no landmark. Gives how many more it took.
    #[inline(always)]
    fn stride(&mut self, _spare: u64) -> Step<u64> {
        self.step().map(|()| 0)
    }

    /// A summary of the configuration, at those points through which every cycle must pass.
    fn landmark(&self) -> Option<u64> {
        None
    }

    /// A summary of what the landmark leaves out. It may cost more, since it is asked for only where landmarks agree.
    fn surroundings(&self) -> u64 {
        0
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

    /// What it can tell about functions, if its language has any.
    fn calls(&self) -> Option<&dyn Calls> {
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

    /// The derivations that the step to come may have. `None` in a program that never has a choice.
    fn fork(&self) -> Option<Fork> {
        None
    }

    /// Makes the step to come, and all that is said of it, that of the `nth` derivation. After a step it is the first.
    fn aim(&mut self, _nth: usize) {}

    /// Gives up the right to come back, should the derivation that it is aimed at fail, and try another.
    fn commit(&mut self) {}

    /// Tells this configuration from every other, in a semantics that may have choices. A state that only closes a goal
    /// has none.
    fn identity(&mut self) -> Option<Identity> {
        None
    }

    /// Where it stands among its choices, if it follows a list of them.
    fn turning(&self) -> Option<Turning> {
        None
    }

    /// Follows another list from here on. That must agree with the choices made so far.
    fn steer(&mut self, _choices: &Choices) {}

    /// Takes up to `count` steps in one dynamic call, and stops early at a landmark that is watched for.
    fn run(&mut self, count: u64, watch: Watch) -> (u64, Option<Box<Ending>>) {
        let mut taken = 0;
        while taken < count {
            match self.stride(count - taken - 1) {
                Ok(more) => taken += 1 + more,
                Err(ending) => return (taken, Some(ending)),
            }
            if self.landmark().is_some_and(|landmark| watch == Watch::For(landmark) || watch == Watch::Any) {
                break;
            }
        }
        (taken, None)
    }
}

dyn_clone::clone_trait_object!(Machine);

/// For a machine round an `inner` one: the methods whose answers it has no part in.
macro_rules! forward_to_inner {
    () => {
        fn surroundings(&self) -> u64 {
            self.inner.surroundings()
        }

        fn scope(&self, levels_out: usize) -> $crate::semantics::Scope {
            self.inner.scope(levels_out)
        }

        fn is_within(&self, scope: $crate::semantics::Scope) -> bool {
            self.inner.is_within(scope)
        }

        fn value_of(&self, name: $crate::data::Name) -> Option<$crate::text::Doc> {
            self.inner.value_of(name)
        }

        fn term_type(&self) -> Option<$crate::text::Doc> {
            self.inner.term_type()
        }

        fn calls(&self) -> Option<&dyn $crate::semantics::Calls> {
            self.inner.calls()
        }

        fn question(&self) -> $crate::semantics::Question {
            self.inner.question()
        }

        fn unfinished(&self) -> Option<String> {
            self.inner.unfinished()
        }

        fn fork(&self) -> Option<$crate::semantics::Fork> {
            self.inner.fork()
        }

        fn commit(&mut self) {
            self.inner.commit();
        }

        fn identity(&mut self) -> Option<$crate::semantics::Identity> {
            self.inner.identity()
        }
    };
}
pub(super) use forward_to_inner;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fork {
    /// So many derivations of a step. One that is stuck is no way on, and those that end alike are one way.
    Steps(usize),
    /// So many rules for a goal. Each is a way, whatever comes of it.
    Rules(usize),
}

impl Fork {
    pub fn count(self) -> usize {
        let (Fork::Steps(count) | Fork::Rules(count)) = self;
        count
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Identity {
    pub configuration: Fingerprint,
    /// It tells endings apart, but a run that comes back with more of it has still come back.
    pub output: Fingerprint,
}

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
    /// Whether it gives a function its last argument, or calls a procedure.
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
