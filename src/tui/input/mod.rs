//! Turns keys, clicks and timer ticks into changes of the state.
//!
//! [`Stepper`] owns the state. `keyboard` looks a key up in the key table, and `actions` sends the action to a method
//! in one of the other files. An action that must know what is on the screen reads the last frame's [`ScreenMap`].

mod actions;
mod choices;
mod documents;
mod keyboard;
mod lectures;
mod mouse;
mod moves;
mod panes;
mod properties;
mod sides;
mod writing;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEventKind};
use ratatui::buffer::Buffer;

use super::draw::{self, LayoutCache, ScreenMap};
use super::keys;
use super::state::{Display, Overlay, Page, Preferences, Run, Session, State, Subject};
use crate::kernel::syntax::Diagnostic;
use crate::kernel::text::sanitised_line;
use crate::workbench::request::Defaults;

/// How often the screen is redrawn while it waits for the solver's verdict.
const POLLING: Duration = Duration::from_millis(100);

/// An error is a message that tells the user what to do instead.
type ActionResult<T = ()> = Result<T, String>;

/// Lets `?` turn a diagnostic into such a message.
impl From<Diagnostic> for String {
    fn from(error: Diagnostic) -> String {
        error.summary()
    }
}

pub struct Stepper {
    pub(super) state: State,
    layouts: LayoutCache,
    /// The map of the last frame.
    pub(super) map: ScreenMap,
    pub(super) request: Option<TerminalRequest>,
    /// The options that the gallery's examples are opened with.
    defaults: Defaults,
}

/// An action that the event loop must carry out, because it owns the terminal.
pub enum TerminalRequest {
    Quit,
    Suspend,
    Redraw,
    /// Opens a file in the editor, at a line that is counted from 1.
    Edit(PathBuf, usize),
}

impl Stepper {
    pub fn new(subject: Option<Subject>, preferences: Preferences, defaults: Defaults) -> Stepper {
        let mut state = State { display: Display { preferences, ..Display::default() }, ..State::default() };
        state.dialog.open(Overlay::Gallery, 0);
        let mut stepper =
            Stepper { state, layouts: LayoutCache::default(), map: ScreenMap::default(), request: None, defaults };
        subject.into_iter().for_each(|subject| stepper.open(subject));
        stepper
    }

    pub fn draw(&mut self, buffer: &mut Buffer) {
        self.map = draw::frame(&mut self.state, &mut self.layouts, buffer);
    }

    pub fn handle(&mut self, event: &Event) {
        match event {
            _ if matches!(self.request, Some(TerminalRequest::Quit)) => return,
            // Windows reports key releases too.
            Event::Key(key) if key.kind != KeyEventKind::Release => self.handle_key(&keys::normalize(*key)),
            Event::Paste(text) => self.paste(text),
            Event::Mouse(mouse) if self.uses_mouse() => self.handle_mouse(*mouse),
            _ => return,
        }
        self.work();
    }

    /// Returns when `tick` next has something to do, or `None` if the stepper is idle.
    pub fn next_tick(&mut self) -> Option<Instant> {
        let (now, State { workspace, playback, dialog, .. }) = (Instant::now(), &mut self.state);
        let work = (workspace.is_busy() || dialog.is_busy()).then_some(now);
        let poll = self.map.is_pending.then(|| now + POLLING);
        [work, playback.next_step, workspace.reload_at, poll].into_iter().flatten().min()
    }

    pub fn tick(&mut self) {
        let now = Instant::now();
        if self.state.workspace.reload_at.is_some_and(|due| due <= now) {
            self.reload();
        }
        if !self.state.workspace.is_busy() && self.state.playback.take_step(now) {
            self.go_forward(1);
        }
        self.work();
        if self.run().is_none_or(|run| run.is_at_end()) {
            self.state.playback.pause();
        }
    }

    pub fn uses_mouse(&self) -> bool {
        self.state.display.preferences.uses_mouse
    }

    pub fn say(&mut self, words: impl AsRef<str>) {
        self.state.dialog.status = Some(sanitised_line(words.as_ref()).into());
    }

    fn run(&mut self) -> Option<&mut Run> {
        self.state.workspace.run()
    }

    fn session(&mut self) -> ActionResult<&mut Session> {
        self.state.workspace.session().ok_or("open a program first".into())
    }

    /// Returns the run. If a slide is showing a page of text, it turns to its program.
    fn shown_run(&mut self) -> ActionResult<&mut Run> {
        if let Some(slideshow) = self.state.workspace.visible_slideshow() {
            slideshow.session().ok_or("this slide has no program; → goes on")?;
            *slideshow.page() = Page::Program;
        }
        self.run().ok_or("there is nothing to step until the error is mended; e opens an editor".into())
    }

    /// Returns the run, after resetting what the display holds for the step that is about to be left.
    fn run_to_move(&mut self) -> ActionResult<&mut Run> {
        self.state.display.leave_step();
        self.shown_run()
    }

    fn work(&mut self) {
        if let Some(failure) = self.run().and_then(Run::work) {
            self.say(failure);
        }
        if let Some(tests) = self.state.dialog.work() {
            self.report(&*tests);
        }
        self.ask_for_input();
    }

    /// Brings the map up to date, since several keys may come between two frames.
    fn refresh(&mut self) {
        self.draw(&mut Buffer::empty(self.map.screen));
    }
}
