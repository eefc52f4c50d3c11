//! The stepper's state. This module does not draw, and does not know where anything is on the screen.
//!
//! The [`Workspace`] holds what is open: one [`Session`], or a [`Slideshow`] with a session for each slide. A session
//! is one program, and survives edits of its file. It holds a [`Run`] of the last text that had no error. A run has
//! one [`Side`], or two when semantics are compared. Each side has a trace and a current step.

mod comparison;
mod completion;
mod dialog;
mod display;
mod job;
mod movement;
mod playback;
mod prompt;
mod run;
mod session;
mod side;
mod slideshow;
mod workspace;

pub use completion::{candidates, easy_to_type};
pub use dialog::{Dialog, Overlay};
pub use display::{Display, Focus, Preferences, Revealed, Theme, TreeStyle};
pub use playback::Playback;
pub use prompt::{Prompt, PromptEvent};
pub use run::Run;
pub use session::Session;
pub use side::{LineSearch, Side};
pub use slideshow::{Page, Slideshow};
pub use workspace::{Reloaded, Subject, Workspace};

#[derive(Default)]
pub struct State {
    pub workspace: Workspace,
    pub display: Display,
    pub dialog: Dialog,
    pub playback: Playback,
}
