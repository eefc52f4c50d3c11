//! The program or the lecture that is open, and its files.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::run::Run;
use super::session::Session;
use super::talk::Talk;
use crate::workbench::lecture::Lecture;
use crate::workbench::load::Document;

/// An editor may save in several writes, and the file is read only after the last.
const SETTLING: Duration = Duration::from_millis(60);

/// What the stepper can open.
pub enum Subject {
    Program(Box<Document>),
    /// With the position of the slide to start at.
    Lecture(Box<Lecture>, usize),
}

enum Open {
    Program(Box<Session>),
    Lecture(Box<Talk>),
}

#[derive(Default)]
pub struct Workspace {
    open: Option<Open>,
    /// A counterexample, or an example in the middle of a lecture. It lies over what is open.
    digression: Option<Session>,
    reload_at: Option<Instant>,
}

impl Workspace {
    pub fn open(&mut self, subject: Subject) {
        self.digression = None;
        self.open = Some(match subject {
            Subject::Program(document) => Open::Program(Session::open(*document).into()),
            Subject::Lecture(lecture, first) => Open::Lecture(Talk::open(*lecture, first).into()),
        });
    }

    /// Opens another program, and keeps what is open to come back to.
    pub fn digress(&mut self, document: Document) {
        self.digression = Some(Session::open(document));
    }

    /// Whether there was anything to come back from.
    pub fn come_back(&mut self) -> bool {
        self.digression.take().is_some()
    }

    /// Makes the digression the program that is open.
    pub fn stay(&mut self) {
        self.open = self.digression.take().map(|session| Open::Program(session.into())).or(self.open.take());
    }

    pub fn is_digressing(&self) -> bool {
        self.digression.is_some()
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_none()
    }

    pub fn session(&mut self) -> Option<&mut Session> {
        match (&mut self.digression, self.open.as_mut()?) {
            (Some(session), _) => Some(session),
            (None, Open::Program(session)) => Some(session),
            (None, Open::Lecture(talk)) => talk.session(),
        }
    }

    pub fn run(&mut self) -> Option<&mut Run> {
        self.session()?.run.as_mut()
    }

    /// Even under a digression.
    pub fn talk(&mut self) -> Option<&mut Talk> {
        if let Some(Open::Lecture(talk)) = &mut self.open { Some(talk) } else { None }
    }

    /// Unless a digression hides it.
    pub fn talk_in_sight(&mut self) -> Option<&mut Talk> {
        if self.is_digressing() { None } else { self.talk() }
    }

    pub fn is_busy(&mut self) -> bool {
        self.run().is_some_and(|run| run.job().is_some())
    }

    pub fn path(&self) -> Option<&Path> {
        match self.open.as_ref()? {
            Open::Program(session) => session.document.path.as_deref(),
            Open::Lecture(talk) => talk.lecture.path.as_deref(),
        }
    }

    /// Those whose change calls for a reload.
    pub fn watched(&self) -> Vec<PathBuf> {
        match &self.open {
            Some(Open::Program(session)) => session.document.paths(),
            Some(Open::Lecture(talk)) => talk.paths(),
            None => Vec::new(),
        }
    }

    pub fn notice_change(&mut self) {
        self.reload_at = Some(Instant::now() + SETTLING);
    }

    pub fn reload_at(&self) -> Option<Instant> {
        self.reload_at
    }

    /// Reads the files again. Gives nothing if nothing can have changed.
    pub fn reload(&mut self) -> Option<Reloaded> {
        self.reload_at = None;
        let (is_sound, is_behind) = match self.open.as_mut()? {
            Open::Program(session) => session
                .reload()
                .then_some((session.problem.is_none(), session.problem.is_some() && session.run.is_some()))?,
            Open::Lecture(talk) => {
                talk.reload();
                (talk.slips().1.is_empty(), talk.problem.is_some())
            }
        };
        self.come_back();
        Some(Reloaded { is_sound, is_behind })
    }
}

pub struct Reloaded {
    pub is_sound: bool,
    /// Whether an earlier version is still the one on screen.
    pub is_behind: bool,
}
