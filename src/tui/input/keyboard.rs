//! Sends each key to the command line, to the overlay, or to the action that the key table gives.

use crossterm::event::KeyEvent;

use super::Stepper;
use crate::tui::keys::{self, Action, Binding, PANE_KEYS};
use crate::tui::state::{Overlay, Prompt, PromptEvent, Run, candidates};
use crate::workbench::examples::gallery;

/// The rows that an overlay can't use: the header, the footer and its own borders.
const ROWS_OUTSIDE_OVERLAY: u16 = 4;
/// Keys that presentation clickers send besides PageUp and PageDown. The empty name stands for F5.
const IGNORED_KEYS: [&str; 3] = ["", ".", "b"];
/// These keys only close an overlay. Other keys close it, and then also do their usual action.
const CLOSING_KEYS: [&str; 10] = ["Esc", "q", "?", "Enter", "v", "!", "E", "Y", "I", "#"];

impl Stepper {
    pub(super) fn handle_key(&mut self, key: &KeyEvent) {
        let name = keys::key_name(key).unwrap_or_default();
        self.state.dialog.has_declined_input =
            self.state.dialog.prompt.as_ref().is_some_and(|prompt| prompt.is_for_input);
        match self.state.dialog.prompt.take() {
            Some(prompt) if name == "Ctrl-Z" => self.state.dialog.prompt = Some(prompt),
            Some(prompt) if prompt.takes(key) => return self.handle_prompt_key(prompt, key),
            _ => {}
        }
        let binding = Binding::for_key(&name);
        let leaves = binding.is_some_and(|binding| matches!(binding.action, Action::Quit | Action::Suspend));
        if !leaves && let Some(words) = self.run().and_then(Run::interrupt) {
            self.state.playback.pause();
            return self.say(words);
        }
        self.state.dialog.status = None;
        if self.handle_overlay_key(&name) {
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
            _ if name == "Esc" => self.state.display.reset_focus(),
            _ => {}
        }
    }

    /// Pasted text goes only into the command line, so that it never runs as keys.
    pub(super) fn paste(&mut self, text: &str) {
        match &mut self.state.dialog.prompt {
            Some(prompt) => prompt.insert(&text.split_whitespace().collect::<Vec<_>>().join(" ")),
            None => self.say("a paste goes only into the command line; press : or A first"),
        }
    }

    fn handle_prompt_key(&mut self, mut prompt: Prompt, key: &KeyEvent) {
        match prompt.edit(key) {
            PromptEvent::More => {}
            PromptEvent::Complete => {
                let (active, run) = (&self.map.active, self.state.workspace.run());
                prompt.complete(&candidates(prompt.stem(), run, &active.titles(), &active.names));
            }
            PromptEvent::Cancel => return,
            PromptEvent::Submit if prompt.is_for_input => return self.give_input(&prompt.text),
            PromptEvent::Submit => return self.run_command(prompt.text.trim()),
        }
        self.state.dialog.prompt = Some(prompt);
    }

    fn run_command(&mut self, line: &str) {
        let (name, argument) = line.split_once(' ').unwrap_or((line, ""));
        match Binding::for_command(name) {
            _ if name.is_empty() => {}
            Some(binding) => self.perform(binding, argument.trim()),
            None if name.starts_with(|c: char| c.is_ascii_digit()) => self.perform(Binding::of(Action::GoTo), line),
            None => self.say(format!("there is no command `{name}`; press : and Tab to see them, or ? for help")),
        }
    }

    /// Returns whether the overlay has used the key. If not, the caller gives the key its usual meaning.
    pub(super) fn handle_overlay_key(&mut self, key: &str) -> bool {
        let page = self.map.screen.height.saturating_sub(ROWS_OUTSIDE_OVERLAY).max(1) as isize;
        let (Some(overlay), row) = (&self.state.dialog.overlay, self.state.dialog.overlay_row) else { return false };
        let is_list = matches!(overlay, Overlay::Gallery | Overlay::Slides | Overlay::Endings(_));
        let pane = PANE_KEYS.iter().zip(self.map.active.titles()).find(|(own, _)| **own == key);
        let by = match (key, overlay) {
            ("↓" | "j", _) => 1,
            ("↑" | "k", _) => -1,
            ("PageDown", _) if is_list => 1,
            ("PageUp", _) if is_list => -1,
            ("End" | "G", _) if is_list => page,
            ("Home" | "g", _) if is_list => -page,
            ("PageDown" | "Space", Overlay::Help | Overlay::FullTerm(..)) => page,
            ("PageUp", Overlay::Help | Overlay::FullTerm(..)) => -page,
            ("Enter" | "→" | "l" | "Space" | "s", Overlay::Gallery) if let Some(example) = gallery().nth(row) => {
                let opened = self.open_example(example);
                let saved = opened.and_then(|()| if key == "s" { self.save(example.name) } else { Ok(()) });
                saved.unwrap_or_else(|problem| self.say(problem));
                return true;
            }
            ("Enter" | "→" | "l" | "Space", Overlay::Slides) => {
                let opened = match self.state.dialog.count.take() {
                    Some(number) => self.go_to_slide(&number.to_string()),
                    None => self.open_slide(row),
                };
                opened.unwrap_or_else(|problem| self.say(problem));
                return true;
            }
            // Digits make a count as usual, and Enter then goes to that slide.
            (_, Overlay::Slides) if key.parse::<u8>().is_ok() => return false,
            ("Enter" | "→" | "l" | "Space" | "p", Overlay::Endings(_)) => {
                self.take_path(key == "p").unwrap_or_else(|problem| self.say(problem));
                return true;
            }
            (_, Overlay::Endings(_)) if let Ok(number @ 1..) = key.parse::<isize>() => number - 1 - row as isize,
            (_, Overlay::Panes) if let Some((_, title)) = pane => {
                _ = self.toggle_pane(title);
                return true;
            }
            _ if IGNORED_KEYS.contains(&key) || key.parse::<u8>().is_ok() => return true,
            ("q", Overlay::Gallery) | ("Ctrl-C" | "Ctrl-Z", _) => return false,
            _ if self.state.workspace.is_empty() => return true,
            _ => {
                (self.state.dialog.overlay, self.state.dialog.count) = (None, None);
                return CLOSING_KEYS.contains(&key);
            }
        };
        let len = match overlay {
            Overlay::Gallery => gallery().count(),
            Overlay::Slides => self.state.workspace.slideshow().map_or(1, |slideshow| slideshow.lecture.slides.len()),
            Overlay::Endings(exploration) => exploration.endings().len(),
            // Only drawing finds the end of a text, so the scrolling is limited there.
            _ => usize::MAX,
        };
        self.state.dialog.overlay_row = row.saturating_add_signed(by).min(len.saturating_sub(1));
        true
    }
}
