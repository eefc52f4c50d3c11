//! The command line, as it is being typed.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::kernel::text::sanitised;
use crate::tui::keys::Binding;

const LONGEST_PASTE: usize = 10_000;

#[derive(Default)]
pub struct Prompt {
    pub text: String,
    /// A byte offset.
    pub cursor: usize,
    /// Whether the prompt asks for the program's input instead of a command.
    pub is_for_input: bool,
    /// While Tab cycles through completions, this holds the typed text and the number of presses.
    cycling: Option<(String, usize)>,
}

pub enum PromptEvent {
    More,
    Complete,
    Submit,
    Cancel,
}

impl Prompt {
    pub fn with(text: String) -> Prompt {
        Prompt { cursor: text.len(), text, ..Prompt::default() }
    }

    pub fn for_input() -> Prompt {
        Prompt { is_for_input: true, ..Prompt::default() }
    }

    /// Returns whether the prompt handles this key. A prompt for input opens by itself, so other keys keep their usual
    /// meaning until the user starts to type a number.
    pub fn takes(&self, key: &KeyEvent) -> bool {
        !self.is_for_input || !self.text.is_empty() || matches!(key.code, KeyCode::Char('0'..='9' | '-' | '+'))
    }

    pub fn edit(&mut self, key: &KeyEvent) -> PromptEvent {
        let previous = self.text[..self.cursor].chars().next_back().map_or(0, char::len_utf8);
        let next = self.text[self.cursor..].chars().next().map_or(0, char::len_utf8);
        match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            (KeyCode::Tab, _) => return PromptEvent::Complete,
            (KeyCode::Enter, _) => return PromptEvent::Submit,
            (KeyCode::Esc | KeyCode::PageDown | KeyCode::PageUp, _) | (KeyCode::Char('c'), true) => {
                return PromptEvent::Cancel;
            }
            (KeyCode::Backspace, _) if self.text.is_empty() => return PromptEvent::Cancel,
            (KeyCode::Backspace, _) => {
                self.text.drain(self.cursor - previous..self.cursor);
                self.cursor -= previous;
            }
            (KeyCode::Delete, _) => drop(self.text.drain(self.cursor..self.cursor + next)),
            (KeyCode::Left, _) => self.cursor -= previous,
            (KeyCode::Right, _) => self.cursor += next,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => self.cursor = 0,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => self.cursor = self.text.len(),
            (KeyCode::Char('u'), true) => (self.text, self.cursor) = (String::new(), 0),
            (KeyCode::Char(c), false) => self.insert(&c.to_string()),
            _ => {}
        }
        self.cycling = None;
        PromptEvent::More
    }

    pub fn insert(&mut self, text: &str) {
        let typed = sanitised(&text.chars().take(LONGEST_PASTE).collect::<String>());
        self.text.insert_str(self.cursor, &typed);
        (self.cursor, self.cycling) = (self.cursor + typed.len(), None);
    }

    /// Returns the text that is being completed.
    pub fn stem(&self) -> &str {
        self.cycling.as_ref().map_or(&self.text, |(stem, _)| stem)
    }

    /// Replaces the last word with the next candidate.
    pub fn complete(&mut self, candidates: &[String]) {
        let (stem, presses) = self.cycling.take().unwrap_or((self.text.clone(), 0));
        let Some(choice) = presses.checked_rem(candidates.len()).map(|nth| &candidates[nth]) else { return };
        let kept = stem.find(' ').map_or("", |space| &stem[..=space]);
        let takes_more = kept.is_empty()
            && candidates.len() == 1
            && Binding::for_command(choice).is_some_and(|binding| binding.usage.contains(' '));
        *self = Prompt::with(format!("{kept}{choice}{}", if takes_more { " " } else { "" }));
        self.cycling = (candidates.len() > 1).then_some((stem, presses + 1));
    }
}
