//! Where the panes go. This knows how much room each would like, and nothing of what is in it.

mod need;
mod pane;
mod plan;
mod tree;

pub use need::{Need, Needs, Sizes};
pub use pane::{Pane, PaneKind};
pub use plan::Plan;
pub use tree::Demand;
