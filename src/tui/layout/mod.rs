//! Decides where the panes go. This module knows how much room each pane needs, but not what is in it.
//!
//! A [`Plan`] is a tree of rows and columns with a [`Pane`] at each leaf. `plan` chooses the tree, `tree` turns it into
//! rectangles, and `need` divides the length of one row or column among its parts.

mod need;
mod pane;
mod plan;
mod tree;

pub use need::{IDEAL, LEAST, Need, Needs, Sizes};
pub use pane::{Pane, PaneKind};
pub use tree::{Demand, Plan};
