//! The program or the lecture that is open, and its files.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::run::Run;
use super::session::Session;
use super::slideshow::Slideshow;
use crate::workbench::lecture::Lecture;
use crate::workbench::load::Document;

/// An editor may save in several writes, so the reload waits until the writes have stopped.
const RELOAD_DELAY: Duration = Duration::from_millis(60);

/// What the stepper can open.
pub enum Subject {
    Program(Box<Document>),
    /// A lecture, and the index of the slide to start at.
    Lecture(Box<Lecture>, usize),
}

enum Open {
    Program(Box<Session>),
    Lecture(Box<Slideshow>),
}

#[derive(Default)]
pub struct Workspace {
    open: Option<Open>,
    /// A program that is shown instead of `open` for a while: a counterexample, or an example during a lecture.
    pub temporary: Option<Session>,
    pub reload_at: Option<Instant>,
}

impl Workspace {
    pub fn open(&mut self, subject: Subject) {
        self.temporary = None;
        self.open = Some(match subject {
            Subject::Program(document) => Open::Program(Session::open(*document).into()),
            Subject::Lecture(lecture, first) => Open::Lecture(Slideshow::open(*lecture, first).into()),
        });
    }

    /// Makes the temporary program the open one.
    pub fn keep_temporary(&mut self) {
        self.open = self.temporary.take().map(|session| Open::Program(session.into())).or(self.open.take());
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_none()
    }

    pub fn session(&mut self) -> Option<&mut Session> {
        match (&mut self.temporary, self.open.as_mut()?) {
            (Some(session), _) => Some(session),
            (None, Open::Program(session)) => Some(session),
            (None, Open::Lecture(slideshow)) => slideshow.session(),
        }
    }

    pub fn run(&mut self) -> Option<&mut Run> {
        self.session()?.run.as_mut()
    }

    /// Returns the open lecture, even if a temporary program hides it.
    pub fn slideshow(&mut self) -> Option<&mut Slideshow> {
        if let Some(Open::Lecture(slideshow)) = &mut self.open { Some(slideshow) } else { None }
    }

    pub fn visible_slideshow(&mut self) -> Option<&mut Slideshow> {
        if self.temporary.is_some() { None } else { self.slideshow() }
    }

    pub fn is_busy(&mut self) -> bool {
        self.run().is_some_and(|run| run.job.is_some())
    }

    pub fn path(&self) -> Option<&Path> {
        match self.open.as_ref()? {
            Open::Program(session) => session.document.path.as_deref(),
            Open::Lecture(slideshow) => slideshow.lecture.path.as_deref(),
        }
    }

    /// Returns the files whose changes cause a reload.
    pub fn watched(&self) -> Vec<PathBuf> {
        match &self.open {
            Some(Open::Program(session)) => session.document.paths(),
            Some(Open::Lecture(slideshow)) => slideshow.paths.clone(),
            None => Vec::new(),
        }
    }

    pub fn notice_change(&mut self) {
        self.reload_at = Some(Instant::now() + RELOAD_DELAY);
    }

    /// Reads the files again. Returns `None` if nothing has changed.
    pub fn reload(&mut self) -> Option<Reloaded> {
        self.reload_at = None;
        let reloaded = match self.open.as_mut()? {
            Open::Program(session) => {
                let is_valid = session.reload().then_some(session.problem.is_none())?;
                Reloaded { is_valid, shows_old_version: !is_valid && session.run.is_some() }
            }
            Open::Lecture(slideshow) => {
                slideshow.reload();
                Reloaded { is_valid: slideshow.errors().1.is_empty(), shows_old_version: slideshow.problem.is_some() }
            }
        };
        self.temporary = None;
        Some(reloaded)
    }
}

pub struct Reloaded {
    pub is_valid: bool,
    pub shows_old_version: bool,
}
