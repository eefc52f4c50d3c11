//! What the user and the stepper are saying to each other.

use super::prompt::Prompt;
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

/// What lies over the panes. Each number is how far it is scrolled, or in the gallery the example chosen.
pub enum Overlay {
    Help(usize),
    Gallery(usize),
    Panes,
    Problem(usize),
    Whole(&'static str, Doc, usize),
}

impl Dialog {
    pub fn say(&mut self, words: impl AsRef<str>) {
        self.status = Some(harmless_line(words.as_ref()).into());
    }
}
