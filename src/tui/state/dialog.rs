//! What the user and the stepper are saying to each other.

use std::time::Instant;

use super::job::SLICE;
use super::prompt::Prompt;
use crate::explore::Exploration;
use crate::text::{Doc, harmless_line};
use crate::tui::keys::Action;

#[derive(Default)]
pub struct Dialog {
    pub overlay: Option<Overlay>,
    pub prompt: Option<Prompt>,
    pub status: Option<Doc>,
    /// The digits typed before a key.
    pub count: Option<u64>,
    pub last_search: Option<(Action, String)>,
}

/// What lies over the panes. Each number is how far it is scrolled, or in a list the item chosen.
pub enum Overlay {
    Help(usize),
    Gallery(usize),
    Panes,
    Problem(usize),
    Whole(&'static str, Doc, usize),
    Endings(Box<Exploration>, usize),
}

impl Dialog {
    pub fn is_busy(&self) -> bool {
        matches!(&self.overlay, Some(Overlay::Endings(exploration, _)) if !exploration.tally().is_finished)
    }

    /// Goes on for a moment with the search whose endings are being listed.
    pub fn work(&mut self) {
        if let Some(Overlay::Endings(exploration, _)) = &mut self.overlay {
            exploration.advance(Some(Instant::now() + SLICE));
        }
    }

    pub fn say(&mut self, words: impl AsRef<str>) {
        self.status = Some(harmless_line(words.as_ref()).into());
    }
}
