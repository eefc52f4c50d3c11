//! What the stepper knows. Nothing here draws, and nothing here knows what is where on the screen.

mod comparison;
mod completion;
mod dialog;
mod display;
mod job;
mod playback;
mod prompt;
mod run;
mod session;
mod side;
mod talk;
mod travel;
mod workspace;

pub use completion::candidates;
pub use dialog::{Dialog, Overlay};
pub use display::{Display, Focus, Preferences, Reveal, Theme, TreeStyle};
pub use playback::Playback;
pub use prompt::{Prompt, Typed};
pub use run::Run;
pub use session::Session;
pub use side::{Side, Worked};
pub use talk::{Page, Talk};
pub use workspace::{Reloaded, Subject, Workspace};

pub struct State {
    pub workspace: Workspace,
    pub display: Display,
    pub dialog: Dialog,
    pub playback: Playback,
}
