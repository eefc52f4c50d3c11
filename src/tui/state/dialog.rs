//! What the user and the stepper are saying to each other.

use super::job::SLICE;
use super::prompt::Prompt;
use crate::host::clock::Deadline;
use crate::kernel::explore::Exploration;
use crate::kernel::semantics::Tests;
use crate::kernel::text::{Doc, harmless_line};
use crate::tui::keys::Action;

#[derive(Default)]
pub struct Dialog {
    pub overlay: Option<Overlay>,
    pub prompt: Option<Prompt>,
    /// Whether the key that is being handled has turned down a call for input.
    pub has_declined_input: bool,
    pub status: Option<Doc>,
    /// The digits typed before a key.
    pub count: Option<u64>,
    pub last_search: Option<(Action, String)>,
}

/// What lies over the panes. Each number is how far it is scrolled, or in a list the item chosen.
pub enum Overlay {
    Help(usize),
    Gallery(usize),
    Slides(usize),
    Panes,
    Problem(usize),
    Whole(&'static str, Doc, usize),
    Endings(Box<Exploration>, usize),
    /// While they run.
    Testing(Box<dyn Tests>),
    Tested(Vec<Doc>, usize),
}

impl Dialog {
    pub fn is_busy(&self) -> bool {
        matches!(&self.overlay, Some(Overlay::Endings(exploration, _)) if !exploration.tally().is_finished)
            || matches!(self.overlay, Some(Overlay::Testing(_)))
    }

    /// Goes on for a moment with the search whose endings are being listed.
    pub fn work(&mut self) {
        if let Some(Overlay::Endings(exploration, _)) = &mut self.overlay {
            exploration.advance(Deadline::after(SLICE));
        }
    }

    /// The same for the tests of properties. Gives them once they have finished.
    pub fn test(&mut self) -> Option<Box<dyn Tests>> {
        let Some(Overlay::Testing(tests)) = &mut self.overlay else { return None };
        let is_finished = tests.advance(Deadline::after(SLICE));
        if let Overlay::Testing(tests) = self.overlay.take_if(|_| is_finished)? { Some(tests) } else { None }
    }

    pub fn say(&mut self, words: impl AsRef<str>) {
        self.status = Some(harmless_line(words.as_ref()).into());
    }
}
