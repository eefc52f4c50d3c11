//! What a language provides, and what the rest of semtui may know about it.

mod derivation;
mod ending;
mod goals;
mod language;
mod listing;
mod machine;
mod reduction;
mod rule;
mod verdict;
mod view;

pub use derivation::{Derivation, Tree as DerivationTree};
pub use ending::{Ending, Outcome, Step};
pub use goals::{Goals, Next, Rules, Scene};
pub use language::{Assembly, Detail, Language, Program, Semantics, Settings, Solver, Style, Typing};
pub use listing::{Listing, Row, Shape};
pub use machine::{Machine, Probe, Scope, Watch};
pub use reduction::{Context, Reduction};
pub(crate) use rule::rules;
pub use rule::{Instance, Rule, Sheet};
pub use verdict::{Condition, Counterexample, Verdict};
pub use view::{Annotation, Companion, Configuration, Placement, Transition, View};
