//! The stepper. It shows the views that a semantics gives, and knows nothing about any one language.
//!
//! This file has the event loop. `input` turns each event into a change of `state`, and `draw` then shows the state.
//! To do so, it asks `panes` what each pane holds, and asks `layout` where each pane goes.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]

mod draw;
mod editor;
mod input;
mod keys;
mod layout;
mod panes;
mod state;
mod terminal;
#[cfg(test)]
mod tests;
mod watch;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

use anyhow::Context;

pub use self::draw::record;
use self::editor::Editor;
use self::input::{Stepper, TerminalRequest};
pub use self::state::{Preferences, Subject, Theme};
use self::terminal::{Message, Screen};
use crate::workbench::request::Defaults;

/// Runs the stepper until the user quits. Without a subject, it opens the gallery, whose examples use the `defaults`.
pub fn run(subject: Option<Subject>, preferences: Preferences, defaults: Defaults) -> anyhow::Result<()> {
    let (send, messages) = mpsc::channel();
    let mut screen =
        Screen::open(&send).context("the terminal can't be used; `semtui trace` prints the steps without one")?;
    let (mut stepper, mut watcher) = (Stepper::new(subject, preferences, defaults), watch::Watcher::new(send));
    loop {
        if let Err(error) = watcher.watch(stepper.state.workspace.watched()) {
            stepper.say(format!("changes to the file can't be watched ({error}); `:reload` reads it again"));
        }
        screen.draw(stepper.uses_mouse(), |buffer| stepper.draw(buffer))?;
        let message = match stepper.next_tick() {
            Some(due) => messages.recv_timeout(due.saturating_duration_since(Instant::now())),
            None => messages.recv().map_err(RecvTimeoutError::from),
        };
        let has_input = matches!(message, Ok(Message::Input(_)));
        match message {
            Ok(Message::Input(events)) => events.into_iter().for_each(|event| stepper.handle(&event)),
            Ok(Message::FileChanged) => {
                // The reload that follows sees anything that changes in between.
                _ = watcher.watch_folders();
                stepper.state.workspace.notice_change();
            }
            Ok(Message::Continued) => screen.with_terminal_restored(|| ())?,
            Ok(Message::Stop(signal)) => {
                drop((stepper, screen));
                std::process::exit(128 + signal);
            }
            Err(_) => {}
        }
        stepper.tick();
        match stepper.request.take() {
            Some(TerminalRequest::Quit) => {
                // The terminal is restored first, because freeing a long run takes a moment.
                drop(screen);
                return Ok(());
            }
            Some(TerminalRequest::Suspend) => screen.suspend()?,
            Some(TerminalRequest::Edit(path, line)) => {
                let edited = match Editor::from_environment() {
                    Ok(editor) => screen.with_terminal_restored(|| editor.edit(&path, line))?,
                    Err(problem) => Err(problem),
                };
                edited.unwrap_or_else(|problem| stepper.say(problem));
                stepper.state.workspace.notice_change();
            }
            Some(TerminalRequest::Redraw) => screen.clear()?,
            None => {}
        }
        if has_input {
            screen.resume_reading();
        }
    }
}
