//! Keys, in the command line, in an overlay, and over the panes.

use std::rc::Rc;

use crossterm::event::KeyEvent;

use super::Stepper;
use crate::examples::EXAMPLES;
use crate::tui::keys::{self, Action, Binding};
use crate::tui::state::{Overlay, Prompt, Run, Typed, candidates};

/// The rows of the screen that a page of an overlay doesn't have.
const OFF_THE_PAGE: u16 = 4;
/// What clickers send besides PageUp and PageDown. F5 has no name.
const STRAY_KEYS: [&str; 3] = ["", ".", "b"];
/// The keys that close an overlay and do no more.
const CLOSING_KEYS: [&str; 8] = ["Esc", "q", "?", "Enter", "v", "!", "E", "Y"];

impl Stepper {
    pub(super) fn press(&mut self, key: &KeyEvent) {
        let name = keys::name_of(key).unwrap_or_default();
        match self.state.dialog.prompt.take() {
            Some(prompt) if name == "Ctrl-Z" => self.state.dialog.prompt = Some(prompt),
            Some(prompt) if prompt.takes(key) => return self.type_in(prompt, key),
            _ => {}
        }
        let binding = Binding::for_key(&name);
        let leaves = binding.is_some_and(|binding| matches!(binding.action, Action::Quit | Action::Suspend));
        if !leaves && let Some(words) = self.run().and_then(Run::interrupt) {
            self.state.playback.pause();
            return self.say(words);
        }
        self.state.dialog.status = None;
        if self.press_in_overlay(&name) {
            return;
        }
        let count = self.state.dialog.count.take();
        match (name.parse::<u64>(), binding) {
            (Ok(digit), _) => {
                self.state.dialog.count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit))
            }
            (_, Some(binding)) => {
                let count = count.filter(|_| !binding.needs_argument() && binding.action != Action::Open);
                self.perform(binding, &count.map(|count| count.to_string()).unwrap_or_default());
            }
            _ if name == "Esc" => self.state.display.relax(),
            _ => {}
        }
    }

    /// A paste is text, and never keys: it runs no command.
    pub(super) fn paste(&mut self, text: &str) {
        match &mut self.state.dialog.prompt {
            Some(prompt) => prompt.insert(&text.split_whitespace().collect::<Vec<_>>().join(" ")),
            None => self.say("a paste goes only into the command line; press : or A first"),
        }
    }

    fn type_in(&mut self, mut prompt: Prompt, key: &KeyEvent) {
        match prompt.edit(key) {
            Typed::More => {}
            Typed::Complete => {
                let active = &self.map.active;
                prompt.complete(&candidates(
                    prompt.stem(),
                    self.state.workspace.run(),
                    &active.titles(),
                    &active.names,
                ));
            }
            Typed::Cancel => return,
            Typed::Submit if prompt.is_for_input => return self.give_input(&prompt.text),
            Typed::Submit => return self.obey(prompt.text.trim()),
        }
        self.state.dialog.prompt = Some(prompt);
    }

    fn obey(&mut self, line: &str) {
        let (name, argument) = line.split_once(' ').unwrap_or((line, ""));
        match Binding::for_command(name) {
            _ if name.is_empty() => {}
            Some(binding) => self.perform(binding, argument.trim()),
            None if name.starts_with(|c: char| c.is_ascii_digit()) => self.perform(Binding::of(Action::GoTo), line),
            None => self.say(format!("there is no command `{name}`; press : and Tab to see them, or ? for help")),
        }
    }

    /// Whether the key is used up. One that isn't closes the overlay, and then does what it always does.
    pub(super) fn press_in_overlay(&mut self, key: &str) -> bool {
        let page = self.map.screen.height.saturating_sub(OFF_THE_PAGE).max(1) as isize;
        let Some(overlay) = &mut self.state.dialog.overlay else { return false };
        let by = match (key, &*overlay) {
            ("↓" | "j", _) | ("PageDown", Overlay::Gallery(_) | Overlay::Endings(..)) => 1,
            ("↑" | "k", _) | ("PageUp", Overlay::Gallery(_) | Overlay::Endings(..)) => -1,
            ("PageDown" | "Space", Overlay::Help(_) | Overlay::Whole(..))
            | ("End" | "G", Overlay::Gallery(_) | Overlay::Endings(..)) => page,
            ("PageUp", Overlay::Help(_) | Overlay::Whole(..))
            | ("Home" | "g", Overlay::Gallery(_) | Overlay::Endings(..)) => -page,
            ("Enter" | "→" | "l" | "Space" | "s", &Overlay::Gallery(nth)) => {
                let mut document = EXAMPLES[nth].document(self.state.display.preferences.charset);
                document.reading.settings.course = Rc::new(self.course.in_words_only());
                self.open(document, 0);
                if key == "s" {
                    self.save(EXAMPLES[nth].name).unwrap_or_else(|problem| self.say(problem));
                }
                return true;
            }
            ("Enter" | "→" | "l" | "Space" | "p", Overlay::Endings(..)) => {
                self.take_path(key == "p").unwrap_or_else(|problem| self.say(problem));
                return true;
            }
            (_, Overlay::Endings(_, nth)) if let Ok(number @ 1..) = key.parse::<isize>() => number - 1 - *nth as isize,
            (_, Overlay::Panes) if let Ok(number) = key.parse::<usize>() => {
                let chosen = (1..).zip(self.map.active.titles()).find(|(own, _)| *own == number);
                _ = chosen.map(|(_, title)| self.toggle_pane(title));
                return true;
            }
            _ if STRAY_KEYS.contains(&key) || key.parse::<u8>().is_ok() => return true,
            ("q", Overlay::Gallery(_)) | ("Ctrl-C" | "Ctrl-Z", _) => return false,
            _ if self.state.workspace.session().is_none() => return true,
            _ => {
                self.state.dialog.overlay = None;
                return CLOSING_KEYS.contains(&key);
            }
        };
        match overlay {
            Overlay::Gallery(nth) => *nth = nth.saturating_add_signed(by).min(EXAMPLES.len() - 1),
            Overlay::Endings(exploration, nth) => {
                *nth = nth.saturating_add_signed(by).min(exploration.endings().len().saturating_sub(1))
            }
            Overlay::Help(top) | Overlay::Problem(top) | Overlay::Whole(_, _, top) | Overlay::Tested(_, top) => {
                *top = top.saturating_add_signed(by)
            }
            Overlay::Panes | Overlay::Testing(_) => {}
        }
        true
    }
}
