//! Draws rules and derivations as lines of marked text, both for the screen and for print.

mod bars;
mod outline;
mod rule;
mod selection;

pub use bars::{Block, bars};
pub use outline::{outline_lines, outline_row};
pub use rule::rule_figure;
pub use selection::{Folds, Selection};
