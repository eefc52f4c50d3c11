//! The program that is open, and its file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::run::Run;
use super::session::Session;
use crate::files;
use crate::load::Document;

/// An editor may save in several writes, and the file is read only after the last.
const SETTLING: Duration = Duration::from_millis(60);

#[derive(Default)]
pub struct Workspace {
    session: Option<Session>,
    /// The proof or the program that a counterexample is being run for.
    parked: Option<Session>,
    reload_at: Option<Instant>,
}

impl Workspace {
    pub fn open(&mut self, document: Document, step: u64) {
        (self.session, self.parked) = (Some(Session::open(document, step)), None);
    }

    /// Opens a program that this one has given rise to, and keeps this one to come back to.
    pub fn digress(&mut self, document: Document) {
        self.parked = self.session.replace(Session::open(document, 0));
    }

    /// Whether there was anything to come back to.
    pub fn come_back(&mut self) -> bool {
        self.parked.take().map(|parked| self.session = Some(parked)).is_some()
    }

    /// Makes the digression the program that is open.
    pub fn stay(&mut self) {
        self.parked = None;
    }

    pub fn is_digressing(&self) -> bool {
        self.parked.is_some()
    }

    pub fn session(&mut self) -> Option<&mut Session> {
        self.session.as_mut()
    }

    pub fn run(&mut self) -> Option<&mut Run> {
        self.session()?.run.as_mut()
    }

    pub fn is_busy(&mut self) -> bool {
        self.run().is_some_and(|run| run.job().is_some())
    }

    pub fn path(&self) -> Option<&Path> {
        self.parked.as_ref().or(self.session.as_ref())?.document.path.as_deref()
    }

    /// Those whose change calls for a reload.
    pub fn watched(&self) -> Vec<PathBuf> {
        self.parked.as_ref().or(self.session.as_ref()).map(|session| session.document.paths()).unwrap_or_default()
    }

    pub fn notice_change(&mut self) {
        self.reload_at = Some(Instant::now() + SETTLING);
    }

    pub fn reload_at(&self) -> Option<Instant> {
        self.reload_at
    }

    /// Reads the files again. Gives the session, unless nothing can have changed.
    pub fn reload(&mut self) -> Option<&Session> {
        self.reload_at = None;
        let session = self.parked.as_mut().or(self.session.as_mut())?;
        let (old, document) = (session.document.source.clone(), &mut session.document);
        let source = document.path.as_ref().map_or(Ok(old.clone()), |path| files::read_called(old.name(), path));
        match source.and_then(|source| Ok((source, document.reread_rules()?))) {
            Ok((source, false)) if source.text() == old.text() && session.problem.is_none() => return None,
            Ok((source, _)) => session.load(source),
            Err(error) => session.problem = Some((old, error)),
        }
        self.come_back();
        self.session.as_ref()
    }
}
