//! What goes in each pane, as lines of marked text, and how much room that would like.

mod calls;
mod canvas;
mod chain;
mod derivation;
mod entry;
mod history;
mod legend;
mod letters;
mod listing;
mod margin;
mod outcome;
mod picture;
mod redex;
mod rows;
mod rule;
mod scene;
mod source;
mod stack;

pub use canvas::{Canvas, Content, Target, spelt, window};
pub use legend::{Legend, Sight, Spot};
pub use scene::{Desk, Scene};
pub use source::SourcePane;
