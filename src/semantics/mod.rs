//! What a language provides, and what the rest of semtui may know about it.

mod choices;
mod chooser;
mod course;
mod derivation;
mod ending;
mod goals;
mod instance;
mod language;
mod listing;
mod machine;
mod properties;
mod reduction;
mod rule;
mod verdict;
mod view;
mod ways;

pub use choices::{Choices, Turning};
pub use chooser::Chooser;
pub use course::{Course, Wording};
pub use derivation::{Derivation, Tree as DerivationTree};
pub use ending::{Ending, Outcome, Step};
pub use goals::{Goals, Next, Rules, Scene};
pub use instance::{Instance, Letters, Progress};
pub use language::{
    Assembly, Construct, Definition, Detail, Edition, Language, Page, Program, Reader, RuleFile, Semantics, Settings,
    Solver, Style, Typing,
};
pub use listing::{Effect, Listing, Role, Row, RowKind};
pub use machine::{Fork, Identity, Machine, Probe, Question, Scope, Watch};
pub use properties::{Refutation, Standing, TestPlan, Tested, Tests};
pub use reduction::{Context, Reduction};
pub use rule::{Rule, RuleRef, Schema, Sheet, Words};
pub(crate) use rule::{rule, rules};
pub use verdict::{Condition, Correctness, Counterexample, Verdict};
pub use view::{Annotation, Companion, Configuration, Output, Placement, Transition, View};
pub use ways::{MOST_DERIVATIONS, aimed, nearest, ways};
