//! Produces the content of each pane as lines of styled text, and says how much room the pane needs.
//!
//! Start at [`StepPanes`]. It holds the view of one step, and passes each question on to the file for that pane. A
//! pane is given a [`Canvas`] and returns a [`Content`]. Long terms are abbreviated by names such as `W₁`. The
//! [`Legend`] explains those, so it is filled last, when we know which names the other panes show.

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
mod screen_names;
mod source;
mod stack;
mod step;

pub use canvas::{Canvas, Content, Target, one_line, scroll_top, spelled};
pub use legend::{Legend, LegendPlace};
pub use screen_names::ScreenNames;
pub use source::SourcePane;
pub use step::{RunData, StepPanes};
