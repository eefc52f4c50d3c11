//! Where each key, click and tick of the clock goes, and what it does to the state.

mod actions;
mod answer;
mod choices;
mod documents;
mod keyboard;
mod lectures;
mod mouse;
mod moves;
mod panes;
mod properties;
mod reading;
mod sides;
mod writing;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEventKind};
use ratatui::buffer::Buffer;

use super::draw::{Artist, Map};
use super::keys;
use super::state::{Dialog, Display, Overlay, Page, Playback, Preferences, Run, State, Subject, Workspace};
use crate::workbench::request::Defaults;

/// How often a verdict that is being worked out is asked for.
const POLLING: Duration = Duration::from_millis(100);

/// The error says what to do instead.
type Done<T = ()> = Result<T, String>;

pub struct Stepper {
    pub(super) state: State,
    artist: Artist,
    /// Of the last frame.
    pub(super) map: Map,
    request: Option<Request>,
    /// For the examples of the gallery.
    defaults: Defaults,
}

/// What only the terminal's owner can do.
pub enum Request {
    Quit,
    Suspend,
    Redraw,
    /// With a line, from 1.
    Edit(PathBuf, usize),
}

impl Stepper {
    pub fn new(subject: Option<Subject>, preferences: Preferences, defaults: Defaults) -> Stepper {
        let dialog = Dialog { overlay: Some(Overlay::Gallery(0)), ..Dialog::default() };
        let state = State {
            workspace: Workspace::default(),
            display: Display::new(preferences),
            dialog,
            playback: Playback::default(),
        };
        let mut stepper = Stepper { state, artist: Artist::default(), map: Map::default(), request: None, defaults };
        subject.into_iter().for_each(|subject| stepper.open(subject));
        stepper
    }

    pub fn draw(&mut self, buffer: &mut Buffer) {
        self.map = self.artist.draw(&mut self.state, buffer);
    }

    pub fn handle(&mut self, event: &Event) {
        match event {
            _ if matches!(self.request, Some(Request::Quit)) => return,
            // Windows reports releases too.
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(&keys::as_meant(*key)),
            Event::Paste(text) => self.paste(text),
            Event::Mouse(mouse) if self.uses_mouse() => self.point(*mouse),
            _ => return,
        }
        self.work();
    }

    /// When `tick` next has something to do. An idle stepper has nothing.
    pub fn next_tick(&mut self) -> Option<Instant> {
        let (now, State { workspace, playback, dialog, .. }) = (Instant::now(), &mut self.state);
        let poll = self.map.is_pending.then(|| now + POLLING);
        [(workspace.is_busy() || dialog.is_busy()).then_some(now), playback.next_step(), workspace.reload_at(), poll]
            .into_iter()
            .flatten()
            .min()
    }

    pub fn tick(&mut self) {
        let now = Instant::now();
        if self.state.workspace.reload_at().is_some_and(|due| due <= now) {
            self.reload();
        }
        if !self.state.workspace.is_busy() && self.state.playback.take_step(now) {
            self.advance(1);
        }
        self.work();
        if self.run().is_none_or(|run| run.is_at_end()) {
            self.state.playback.pause();
        }
    }

    pub fn take_request(&mut self) -> Option<Request> {
        self.request.take()
    }

    pub fn path(&self) -> Option<&Path> {
        self.state.workspace.path()
    }

    pub fn watched(&self) -> Vec<PathBuf> {
        self.state.workspace.watched()
    }

    pub fn notice_change(&mut self) {
        self.state.workspace.notice_change();
    }

    pub fn uses_mouse(&self) -> bool {
        self.state.display.preferences.uses_mouse
    }

    pub fn say(&mut self, words: impl AsRef<str>) {
        self.state.dialog.say(words);
    }

    fn run(&mut self) -> Option<&mut Run> {
        self.state.workspace.run()
    }

    /// A slide turns to its program, if that is out of sight.
    fn running(&mut self) -> Done<&mut Run> {
        if let Some(talk) = self.state.workspace.talk_in_sight() {
            talk.session().ok_or("this slide has no program; → goes on")?;
            *talk.page() = Page::Program;
        }
        self.run().ok_or("there is nothing to step until the error is mended; e opens an editor".into())
    }

    /// The run, with whatever belonged to the step that is being left put back.
    fn moving(&mut self) -> Done<&mut Run> {
        self.state.display.leave_step();
        self.running()
    }

    fn work(&mut self) {
        if let Some(failure) = self.run().and_then(Run::work) {
            self.say(failure);
        }
        self.state.dialog.work();
        if let Some(tests) = self.state.dialog.test() {
            self.report(&*tests);
        }
        self.ask_for_input();
    }

    /// Brings the map up to date, since several keys may come between two frames.
    fn refresh(&mut self) {
        self.draw(&mut Buffer::empty(self.map.screen));
    }
}
