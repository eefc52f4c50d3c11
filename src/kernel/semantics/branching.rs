//! What a machine offers when its next step may have several derivations.
//!
//! In `x := 1 or x := 2`, the first step has two derivations. [`Branching::fork`] says so, and after `aim(1)` the
//! machine takes the second. The machine itself never decides: a `Chooser` or `explore` does.

use crate::kernel::data::Fingerprint;

pub trait Branching {
    /// Counts the derivations of the next step. Returns `None` if this program never has a choice.
    fn fork(&self) -> Option<Fork>;

    /// Makes the next step, and its view, use the `nth` derivation. After a step, the machine is aimed at the first.
    fn aim(&mut self, nth: usize);

    /// Tells a machine that backtracks not to try another derivation if the one that it is aimed at fails.
    fn commit(&mut self) {}

    /// Distinguishes this configuration from every other. A state that only closes a goal has no identity.
    fn identity(&mut self) -> Option<ConfigurationId>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fork {
    /// The number of derivations of a small step. A stuck one is dropped, and those with equal results count once.
    Steps(usize),
    /// The number of rules for a big-step goal. Each of them counts, whatever its result will be.
    Rules(usize),
}

impl Fork {
    pub fn count(self) -> usize {
        let (Fork::Steps(count) | Fork::Rules(count)) = self;
        count
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ConfigurationId {
    pub configuration: Fingerprint,
    /// Different output makes two endings different. Output is ignored when we look for a cycle.
    pub output: Fingerprint,
}
