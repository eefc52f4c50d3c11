//! The state of the command line, the status message and the overlay.

use super::job::TIME_SLICE;
use super::prompt::Prompt;
use crate::host::clock::Deadline;
use crate::kernel::explore::Exploration;
use crate::kernel::semantics::Tests;
use crate::kernel::text::Doc;
use crate::tui::keys::Action;

#[derive(Default)]
pub struct Dialog {
    pub overlay: Option<Overlay>,
    /// The chosen item if the overlay is a list, and otherwise how far the overlay is scrolled.
    pub overlay_row: usize,
    pub prompt: Option<Prompt>,
    /// Whether the current key was pressed while the program was asking for input.
    pub has_declined_input: bool,
    pub status: Option<Doc>,
    /// The digits typed before a key.
    pub count: Option<u64>,
    pub last_search: Option<(Action, String)>,
}

/// A window that is drawn over the panes.
pub enum Overlay {
    Help,
    Gallery,
    Slides,
    Panes,
    Problem,
    /// A term with nothing elided, under the title of the pane that it came from.
    FullTerm(&'static str, Doc),
    Endings(Box<Exploration>),
    Testing(Box<dyn Tests>),
    Tested(Vec<Doc>),
}

impl Dialog {
    pub fn open(&mut self, overlay: Overlay, row: usize) {
        (self.overlay, self.overlay_row) = (Some(overlay), row);
    }

    pub fn is_busy(&self) -> bool {
        matches!(&self.overlay, Some(Overlay::Endings(exploration)) if !exploration.tally().is_finished)
            || matches!(self.overlay, Some(Overlay::Testing(_)))
    }

    /// Continues the overlay's search or tests for a short time. Returns the tests when they have finished.
    pub fn work(&mut self) -> Option<Box<dyn Tests>> {
        if let Some(Overlay::Endings(exploration)) = &mut self.overlay {
            exploration.advance(Deadline::after(TIME_SLICE));
        }
        let Some(Overlay::Testing(tests)) = &mut self.overlay else { return None };
        let is_finished = tests.advance(Deadline::after(TIME_SLICE));
        if let Overlay::Testing(tests) = self.overlay.take_if(|_| is_finished)? { Some(tests) } else { None }
    }
}
