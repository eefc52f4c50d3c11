//! The stepper. It knows views, and nothing of any language.

mod actions;
mod app;
mod chrome;
mod compare;
mod draw;
mod keys;
mod layout;
mod overlay;
mod panes;
mod prompt;
mod session;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod travel;
mod watch;

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Instant;

use anyhow::Context;

use self::app::{App, Request};
use self::terminal::{Message, Screen};
pub use self::theme::Theme;
use crate::load::Document;
use crate::text::Charset;

#[derive(Clone, Copy, Default)]
pub struct Preferences {
    pub theme: Theme,
    pub charset: Charset,
    pub presents: bool,
    pub uses_mouse: bool,
}

/// Without a document, it opens on the gallery.
pub fn run(document: Option<Document>, step: u64, preferences: Preferences) -> anyhow::Result<()> {
    let (send, messages) = mpsc::channel();
    let mut screen =
        Screen::open(&send).context("the terminal can't be used; `semtui trace` prints the steps without one")?;
    let (mut app, mut watcher) = (App::new(document, step, preferences), watch::Watcher::new(send));
    loop {
        if let Err(error) = watcher.follow(app.path()) {
            app.say(format!("changes to the file can't be watched ({error}); `:reload` reads it again"));
        }
        screen.draw(&mut app)?;
        let message = match app.next_tick() {
            Some(due) => messages.recv_timeout(due.saturating_duration_since(Instant::now())),
            None => messages.recv().map_err(RecvTimeoutError::from),
        };
        let has_input = matches!(message, Ok(Message::Input(_)));
        match message {
            Ok(Message::Input(events)) => events.into_iter().for_each(|event| app.handle(&event)),
            Ok(Message::FileChanged) => app.notice_change(),
            Ok(Message::Stop(signal)) => {
                drop((app, screen));
                std::process::exit(128 + signal);
            }
            Err(_) => {}
        }
        app.tick();
        match app.request.take() {
            Some(Request::Quit) => {
                // The screen goes first, since freeing a long run takes a moment.
                drop(screen);
                return Ok(());
            }
            Some(Request::Suspend) => screen.suspend()?,
            Some(Request::Edit(path, line)) => match screen.edit(&path, line)? {
                Ok(()) => app.notice_change(),
                Err(problem) => app.say(problem),
            },
            Some(Request::Redraw) => screen.clear()?,
            None => {}
        }
        if has_input {
            screen.read_on();
        }
    }
}
