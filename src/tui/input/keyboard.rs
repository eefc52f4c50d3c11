//! Keys, in the command line, in an overlay, and over the panes.

use crossterm::event::KeyEvent;

use super::Stepper;
use crate::tui::keys::{self, Action, Binding, PANE_KEYS};
use crate::tui::state::{Overlay, Prompt, Run, Typed, candidates};
use crate::workbench::examples::gallery;

/// The rows of the screen that a page of an overlay doesn't have.
const OFF_THE_PAGE: u16 = 4;
/// What clickers send besides PageUp and PageDown. F5 has no name.
const STRAY_KEYS: [&str; 3] = ["", ".", "b"];
/// The keys that close an overlay and do no more.
const CLOSING_KEYS: [&str; 10] = ["Esc", "q", "?", "Enter", "v", "!", "E", "Y", "I", "#"];

impl Stepper {
    pub(super) fn press(&mut self, key: &KeyEvent) {
        let name = keys::name_of(key).unwrap_or_default();
        self.state.dialog.has_declined_input =
            self.state.dialog.prompt.as_ref().is_some_and(|prompt| prompt.is_for_input);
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
                let count =
                    count.filter(|_| !binding.needs_argument() && !matches!(binding.action, Action::Open | Action::By));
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
        let is_list = matches!(overlay, Overlay::Gallery(_) | Overlay::Slides(_) | Overlay::Endings(..));
        let by = match (key, &*overlay) {
            ("↓" | "j", _) => 1,
            ("↑" | "k", _) => -1,
            ("PageDown", _) if is_list => 1,
            ("PageUp", _) if is_list => -1,
            ("End" | "G", _) if is_list => page,
            ("Home" | "g", _) if is_list => -page,
            ("PageDown" | "Space", Overlay::Help(_) | Overlay::Whole(..)) => page,
            ("PageUp", Overlay::Help(_) | Overlay::Whole(..)) => -page,
            ("Enter" | "→" | "l" | "Space" | "s", &Overlay::Gallery(nth)) if let Some(example) = gallery().nth(nth) =>
            {
                let opened = self.open_example(example);
                let saved = opened.and_then(|()| if key == "s" { self.save(example.name) } else { Ok(()) });
                saved.unwrap_or_else(|problem| self.say(problem));
                return true;
            }
            ("Enter" | "→" | "l" | "Space", &Overlay::Slides(nth)) => {
                let opened = match self.state.dialog.count.take() {
                    Some(number) => self.go_to_slide(&number.to_string()),
                    None => self.open_slide(nth),
                };
                opened.unwrap_or_else(|problem| self.say(problem));
                return true;
            }
            // Digits are a count as ever, and Enter then goes to that slide.
            (_, Overlay::Slides(_)) if key.parse::<u8>().is_ok() => return false,
            ("Enter" | "→" | "l" | "Space" | "p", Overlay::Endings(..)) => {
                self.take_path(key == "p").unwrap_or_else(|problem| self.say(problem));
                return true;
            }
            (_, Overlay::Endings(_, nth)) if let Ok(number @ 1..) = key.parse::<isize>() => number - 1 - *nth as isize,
            (_, Overlay::Panes)
                if let Some((_, title)) =
                    PANE_KEYS.iter().zip(self.map.active.titles()).find(|(own, _)| **own == key) =>
            {
                _ = self.toggle_pane(title);
                return true;
            }
            _ if STRAY_KEYS.contains(&key) || key.parse::<u8>().is_ok() => return true,
            ("q", Overlay::Gallery(_)) | ("Ctrl-C" | "Ctrl-Z", _) => return false,
            _ if self.state.workspace.is_empty() => return true,
            _ => {
                (self.state.dialog.overlay, self.state.dialog.count) = (None, None);
                return CLOSING_KEYS.contains(&key);
            }
        };
        match overlay {
            Overlay::Gallery(nth) => *nth = nth.saturating_add_signed(by).min(gallery().count() - 1),
            Overlay::Slides(nth) => {
                let count = self.state.workspace.talk().map_or(1, |talk| talk.lecture.slides.len());
                *nth = nth.saturating_add_signed(by).min(count - 1);
            }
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
