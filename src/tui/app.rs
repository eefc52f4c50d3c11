//! The stepper's state, and where each event goes.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyEvent, KeyEventKind, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::Preferences;
use super::draw::Frame;
use super::keys::{self, Action, Binding};
use super::overlay::Overlay;
use super::panes::{Reveal, TreeStyle};
use super::prompt::{self, Prompt, Typed};
use super::session::{Run, Session};
use crate::files;
use crate::load::Document;
use crate::text::{Doc, Notation, harmless_line};
use crate::trace::Direction;

/// An editor may save in several writes, and the file is read only after the last.
const SETTLING: Duration = Duration::from_millis(60);
const POLLING: Duration = Duration::from_millis(100);

pub struct App {
    pub preferences: Preferences,
    pub session: Option<Session>,
    /// The proof that a counterexample is being run for.
    pub parked: Option<Session>,
    pub notation: Notation,
    pub tree_style: TreeStyle,
    /// The panes that the user has shown or hidden, by title.
    pub chosen_panes: HashMap<&'static str, bool>,
    pub focus: Option<&'static str>,
    /// How far the focused pane's cursor is from where the work is.
    pub scroll: isize,
    pub is_zoomed: bool,
    /// `None` outside predict mode.
    pub reveal: Option<Reveal>,
    pub overlay: Option<Overlay>,
    pub prompt: Option<Prompt>,
    pub status: Option<Doc>,
    pub count: Option<u64>,
    pub last_search: Option<(Action, String)>,
    pub steps_per_second: f64,
    pub next_autoplay: Option<Instant>,
    reload_at: Option<Instant>,
    /// What was last drawn, and where.
    pub frame: Frame,
    pub request: Option<Request>,
}

/// What only the terminal's owner can do.
pub enum Request {
    Quit,
    Suspend,
    Redraw,
    /// With a line, from 1.
    Edit(PathBuf, usize),
}

impl App {
    pub fn new(document: Option<Document>, step: u64, preferences: Preferences) -> App {
        let mut app = App {
            preferences,
            session: None,
            parked: None,
            notation: Notation { name_states: true, ..Notation::default() },
            tree_style: TreeStyle::AsFits,
            chosen_panes: HashMap::new(),
            focus: None,
            scroll: 0,
            is_zoomed: false,
            reveal: None,
            overlay: document.is_none().then_some(Overlay::Gallery(0)),
            prompt: None,
            status: None,
            count: None,
            last_search: None,
            steps_per_second: 2.0,
            next_autoplay: None,
            reload_at: None,
            frame: Frame::default(),
            request: None,
        };
        document.into_iter().for_each(|document| app.open(document, step));
        app
    }

    pub fn open(&mut self, document: Document, step: u64) {
        (self.session, self.overlay, self.focus, self.is_zoomed) =
            (Some(Session::open(document, step)), None, None, false);
        self.announce_notes();
        self.work();
    }

    pub fn run(&mut self) -> Option<&mut Run> {
        self.session.as_mut()?.run.as_mut()
    }

    pub fn path(&self) -> Option<&Path> {
        self.parked.as_ref().or(self.session.as_ref())?.document.path.as_deref()
    }

    pub fn say(&mut self, words: impl AsRef<str>) {
        self.status = Some(harmless_line(words.as_ref()).into());
    }

    pub fn handle(&mut self, event: &Event) {
        match event {
            // Windows reports releases too.
            Event::Key(key) if key.kind != KeyEventKind::Release && !matches!(self.request, Some(Request::Quit)) => {
                self.press(key)
            }
            Event::Mouse(mouse) if self.preferences.uses_mouse => self.point(*mouse),
            _ => return,
        }
        self.work();
    }

    pub fn notice_change(&mut self) {
        self.reload_at = Some(Instant::now() + SETTLING);
    }

    /// When `tick` next has something to do. An idle stepper has nothing.
    pub fn next_tick(&mut self) -> Option<Instant> {
        let (now, is_busy) = (Instant::now(), self.run().is_some_and(|run| run.job.is_some()));
        [is_busy.then_some(now), self.next_autoplay, self.reload_at, self.frame.is_pending.then(|| now + POLLING)]
            .into_iter()
            .flatten()
            .min()
    }

    pub fn tick(&mut self) {
        let now = Instant::now();
        if self.reload_at.take_if(|due| *due <= now).is_some() {
            self.reload();
        }
        if self.next_autoplay.is_some_and(|due| due <= now) && self.run().is_some_and(|run| run.job.is_none()) {
            self.advance(1);
            self.next_autoplay = Some(now + Duration::from_secs_f64(1.0 / self.steps_per_second));
        }
        self.work();
        if self.run().is_none_or(|run| run.is_at_end()) {
            self.next_autoplay = None;
        }
    }

    pub fn reload(&mut self) {
        let Some(path) = self.path().map(Path::to_owned) else { return };
        let Some(session) = self.parked.as_mut().or(self.session.as_mut()) else { return };
        match files::read(&path) {
            Ok(source) if source.text() == session.document.source.text() && session.problem.is_none() => return,
            Ok(source) => session.load(source),
            Err(error) => session.problem = Some((session.document.source.clone(), error)),
        }
        self.session = self.parked.take().or(self.session.take());
        let is_broken = self.session.as_ref().is_some_and(|session| session.problem.is_some() && session.run.is_some());
        self.overlay = if is_broken {
            Some(Overlay::Problem(0))
        } else {
            self.overlay.take().filter(|overlay| !matches!(overlay, Overlay::Problem(_)))
        };
        self.status = None;
        if self.session.as_ref().is_some_and(|session| session.problem.is_none()) {
            self.say("reloaded");
            self.announce_notes();
        }
    }

    fn announce_notes(&mut self) {
        let notes = self
            .run()
            .filter(|run| run.sides[0].semantics.runs_the_program())
            .map(|run| run.loaded.notes())
            .unwrap_or_default();
        if !notes.is_empty() {
            self.say(notes.iter().map(|note| note.summary()).collect::<Vec<_>>().join(" · "));
        }
    }

    fn work(&mut self) {
        if let Some(failure) = self.run().and_then(Run::work) {
            self.say(failure);
        }
    }

    fn press(&mut self, key: &KeyEvent) {
        if self.prompt.is_some() {
            return self.type_in(key);
        }
        let name = keys::name_of(key).unwrap_or_default();
        let binding = Binding::for_key(&name);
        let leaves = binding.is_some_and(|binding| matches!(binding.action, Action::Quit | Action::Suspend));
        if !leaves && let Some(words) = self.run().and_then(Run::interrupt) {
            self.next_autoplay = None;
            return self.say(words);
        }
        self.status = None;
        if self.overlay.is_some() && self.press_in_overlay(&name) {
            return;
        }
        let count = self.count.take();
        match (name.parse::<u64>(), binding) {
            (Ok(digit), _) => self.count = Some(count.unwrap_or(0).saturating_mul(10).saturating_add(digit)),
            (_, Some(binding)) => self.perform(
                binding,
                &count.map(|count| count.to_string()).filter(|_| !binding.needs_argument()).unwrap_or_default(),
            ),
            _ if name == "Esc" => (self.focus, self.scroll, self.is_zoomed) = (None, 0, false),
            _ => {}
        }
    }

    fn type_in(&mut self, key: &KeyEvent) {
        let Some(mut prompt) = self.prompt.take() else { return };
        match prompt.edit(key) {
            Typed::More => self.prompt = Some(prompt),
            Typed::Complete => {
                prompt.complete(&self.candidates(prompt.stem()));
                self.prompt = Some(prompt);
            }
            Typed::Cancel => {}
            Typed::Submit => {
                let line = prompt.text.trim();
                let (name, argument) = line.split_once(' ').unwrap_or((line, ""));
                match prompt::command(name) {
                    _ if name.is_empty() => {}
                    Some(binding) => self.perform(binding, argument.trim()),
                    None if name.starts_with(|c: char| c.is_ascii_digit()) => {
                        self.perform(Binding::of(Action::GoTo), line)
                    }
                    None => {
                        self.say(format!("there is no command `{name}`; press : and Tab to see them, or ? for help"))
                    }
                }
            }
        }
    }

    fn point(&mut self, MouseEvent { kind, column, row, .. }: MouseEvent) {
        let (place, timeline) = (Position::new(column, row), self.frame.timeline);
        let pane =
            self.frame.areas.iter().find(|(_, _, area)| area.contains(place)).map(|(side, title, _)| (*side, *title));
        let scroll = match kind {
            MouseEventKind::Down(MouseButton::Left) | MouseEventKind::Drag(MouseButton::Left)
                if row == timeline.y && timeline.width > 1 =>
            {
                let along = u128::from(column.clamp(timeline.x, timeline.right() - 1) - timeline.x);
                if let Some(run) = self.run().filter(|_| column + 2 >= timeline.x) {
                    let last = u128::from(run.side().trace.last());
                    run.go_to((last * along / u128::from(timeline.width - 1)) as u64);
                }
                return;
            }
            MouseEventKind::Down(MouseButton::Left) => None,
            MouseEventKind::ScrollDown => Some(Direction::Forward),
            MouseEventKind::ScrollUp => Some(Direction::Back),
            _ => return,
        };
        if self.overlay.is_some() {
            self.press_in_overlay(scroll.map_or("Esc", |direction| Binding::of(Action::Scroll(direction)).keys[0]));
            return;
        }
        let Some((side, title)) = pane else { return };
        self.run().into_iter().for_each(|run| run.active = side.min(run.sides.len() - 1));
        if self.focus.replace(title) != Some(title) {
            self.scroll = 0;
        }
        let target = self.frame.targets.iter().find(|(area, _)| area.contains(place)).map(|(_, target)| target.clone());
        match scroll {
            Some(direction) => self.perform(Binding::of(Action::Scroll(direction)), "2"),
            None => target.into_iter().for_each(|target| self.activate(target)),
        }
    }
}
