//! The stepper. It knows views, and nothing of any language.
//!
//! `input` changes `state`, and `draw` shows that: `panes` says what each pane holds, and `layout` where it goes.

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
use self::input::{Request, Stepper};
pub use self::state::{Preferences, Subject, Theme};
use self::terminal::{Message, Screen};
use crate::workbench::request;

/// Without a subject, it opens on the gallery, whose examples are read against the `defaults`.
pub fn run(subject: Option<Subject>, preferences: Preferences, defaults: request::Defaults) -> anyhow::Result<()> {
    let (send, messages) = mpsc::channel();
    let mut screen =
        Screen::open(&send).context("the terminal can't be used; `semtui trace` prints the steps without one")?;
    let (mut stepper, mut watcher) = (Stepper::new(subject, preferences, defaults), watch::Watcher::new(send));
    loop {
        if let Err(error) = watcher.follow(stepper.watched()) {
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
                watcher.renew();
                stepper.notice_change();
            }
            Ok(Message::Continued) => screen.aside(|| ())?,
            Ok(Message::Stop(signal)) => {
                drop((stepper, screen));
                std::process::exit(128 + signal);
            }
            Err(_) => {}
        }
        stepper.tick();
        match stepper.take_request() {
            Some(Request::Quit) => {
                // The screen goes first, since freeing a long run takes a moment.
                drop(screen);
                return Ok(());
            }
            Some(Request::Suspend) => screen.suspend()?,
            Some(Request::Edit(path, line)) => {
                let edited = match Editor::chosen() {
                    Ok(editor) => screen.aside(|| editor.edit(&path, line))?,
                    Err(problem) => Err(problem),
                };
                edited.unwrap_or_else(|problem| stepper.say(problem));
                stepper.notice_change();
            }
            Some(Request::Redraw) => screen.clear()?,
            None => {}
        }
        if has_input {
            screen.read_on();
        }
    }
}
