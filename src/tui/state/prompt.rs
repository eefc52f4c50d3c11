//! The command line, as it is being typed.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::kernel::text::harmless;
use crate::tui::keys::Binding;

const LONGEST_PASTE: usize = 10_000;

#[derive(Default)]
pub struct Prompt {
    pub text: String,
    /// A byte offset.
    pub cursor: usize,
    /// Whether it asks for what `read` is to get, and not for a command.
    pub is_for_input: bool,
    /// While Tab is cycling: what had been typed, and how often it has been pressed since.
    cycling: Option<(String, usize)>,
}

pub enum Typed {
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

    /// Nobody asked to be asked for input, so until a number is begun, any other key does what it always does.
    pub fn takes(&self, key: &KeyEvent) -> bool {
        !self.is_for_input || !self.text.is_empty() || matches!(key.code, KeyCode::Char('0'..='9' | '-' | '+'))
    }

    pub fn edit(&mut self, key: &KeyEvent) -> Typed {
        let previous = self.text[..self.cursor].chars().next_back().map_or(0, char::len_utf8);
        let next = self.text[self.cursor..].chars().next().map_or(0, char::len_utf8);
        match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            (KeyCode::Tab, _) => return Typed::Complete,
            (KeyCode::Enter, _) => return Typed::Submit,
            (KeyCode::Esc | KeyCode::PageDown | KeyCode::PageUp, _) | (KeyCode::Char('c'), true) => {
                return Typed::Cancel;
            }
            (KeyCode::Backspace, _) if self.text.is_empty() => return Typed::Cancel,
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
        Typed::More
    }

    pub fn insert(&mut self, text: &str) {
        let typed = harmless(&text.chars().take(LONGEST_PASTE).collect::<String>());
        self.text.insert_str(self.cursor, &typed);
        (self.cursor, self.cycling) = (self.cursor + typed.len(), None);
    }

    /// What is being completed.
    pub fn stem(&self) -> &str {
        self.cycling.as_ref().map_or(&self.text, |(stem, _)| stem)
    }

    /// Puts in the next of the candidates for the last word.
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
