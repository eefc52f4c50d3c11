//! Every semantics is a machine that takes one step at a time.
//!
//! [`Machine`] holds what every semantics needs. Calls, cycles and choices are separate interfaces, which a machine
//! offers or does not. A machine that wraps another starts from the inner one's [`Interfaces`], so it can't forget one.

use dyn_clone::DynClone;

use super::{
    Branching, Calls, Configuration, ConfigurationId, Cycles, Ending, Fork, Inspect, RuleRef, Step, View, Watch,
};
use crate::kernel::syntax::Span;
use crate::kernel::text::Notation;

/// One state of a run. A clone must be cheap, because the trace keeps clones as its checkpoints.
pub trait Machine: DynClone + 'static {
    /// Takes one step, and builds no text. If the run ends instead, the state stays as it was.
    fn step(&mut self) -> Step;

    /// Describes the next step for a search. This is much cheaper than a view.
    fn probe(&self) -> Probe;

    fn configuration(&self, notation: Notation) -> Configuration;

    /// Describes this state and the next step, for the panes and the exports.
    fn view(&self) -> View;

    fn interfaces(&self) -> Interfaces<'_>;

    /// Returns the same as `interfaces().branching`, for a caller that makes a choice.
    fn branching_mut(&mut self) -> Option<&mut dyn Branching>;

    /// Takes up to `count` steps, and stops early at a landmark that `watch` asks for. It returns the number of steps
    /// taken, and the ending if the run ended. The loop is here so that a long run does not pay for a dynamic call at
    /// each step.
    fn run(&mut self, count: u64, watch: Watch) -> (u64, Option<Box<Ending>>) {
        run(self, count, watch)
    }
}

#[inline]
pub(super) fn run<M: Machine + ?Sized>(machine: &mut M, count: u64, watch: Watch) -> (u64, Option<Box<Ending>>) {
    for taken in 0..count {
        if let Err(ending) = machine.step() {
            return (taken, Some(ending));
        }
        if machine.interfaces().cycles.and_then(Cycles::landmark).is_some_and(|landmark| watch.stops_at(landmark)) {
            return (taken + 1, None);
        }
    }
    (count, None)
}

dyn_clone::clone_trait_object!(Machine);

/// The smaller interfaces that a machine offers.
pub struct Interfaces<'a> {
    pub inspect: &'a dyn Inspect,
    /// This is `None` if the language has no functions.
    pub calls: Option<&'a dyn Calls>,
    /// This is `None` if the machine does not look for configurations that come back.
    pub cycles: Option<&'a dyn Cycles>,
    /// This is `None` if the semantics is deterministic.
    pub branching: Option<&'a dyn Branching>,
}

impl Interfaces<'_> {
    #[inline]
    pub fn new(inspect: &dyn Inspect) -> Interfaces<'_> {
        Interfaces { inspect, calls: None, cycles: None, branching: None }
    }
}

/// A caller may treat any machine as [`Branching`]. A deterministic machine then has no fork to aim at.
impl Branching for dyn Machine {
    fn fork(&self) -> Option<Fork> {
        self.interfaces().branching?.fork()
    }

    fn aim(&mut self, nth: usize) {
        self.branching_mut().into_iter().for_each(|branching| branching.aim(nth));
    }

    fn commit(&mut self) {
        self.branching_mut().into_iter().for_each(|branching| branching.commit());
    }

    fn identity(&mut self) -> Option<ConfigurationId> {
        self.branching_mut()?.identity()
    }
}

/// What a search needs to know about the next step.
#[derive(Clone, Default)]
pub struct Probe {
    /// The rule that the step applies.
    pub rule: Option<RuleRef>,
    /// The part of the source that the step works on. A step that only tidies up has none.
    pub origin: Option<Span>,
    /// Whether the step starts an iteration of a loop.
    pub loops: bool,
    /// Whether the step gives a function its last argument, or calls a procedure.
    pub calls: bool,
    /// The work done so far. Semantics with the same clock measure it in the same unit.
    pub progress: u64,
    /// A hash of the step's result. Two rival semantics differ at the first step where their hashes differ.
    pub result_hash: u64,
}
