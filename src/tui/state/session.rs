//! One program being stepped, from each text of it to the next.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::run::Run;
use crate::load::Document;
use crate::semantics::{Choices, Language, Semantics};
use crate::syntax::{Diagnostic, Highlighter, Parsed, Source};

pub struct Session {
    pub document: Document,
    /// The last text that could be run.
    pub run: Option<Run>,
    /// What is wrong with the newest text, if that could not.
    pub problem: Option<(Rc<Source>, Diagnostic)>,
    /// Lines, from 0.
    pub breakpoints: BTreeSet<usize>,
    pub highlighter: Option<Highlighter>,
    /// Where to go once there is a run.
    first_step: u64,
}

impl Session {
    pub(super) fn open(mut document: Document, first_step: u64) -> Session {
        // An edit, or another semantics, may take away a way that was chosen.
        document.reading.settings.choices.is_lenient = true;
        let (source, breakpoints) = (document.source.clone(), BTreeSet::new());
        let mut session = Session { document, run: None, problem: None, breakpoints, highlighter: None, first_step };
        session.load(source);
        session
    }

    /// Starts again on this text, and keeps the step, the semantics, the bookmarks and the breakpoints.
    pub fn load(&mut self, source: Rc<Source>) {
        match Run::start(&self.document, &source) {
            Ok(mut run) => {
                let moved = |line: &usize| line_after_edit(*line, &self.document.source, &source);
                self.breakpoints = self.breakpoints.iter().map(moved).collect();
                match self.run.take() {
                    Some(old) => run.succeed(old),
                    None => run.go_to(self.first_step),
                }
                self.highlighter = Some(run.loaded().language.highlighter(Some(run.loaded().stand_in())));
                (self.document.source, self.run, self.problem) = (source, Some(run), None);
            }
            Err(error) => {
                if self.run.is_none() {
                    self.highlighter =
                        self.document.reading.language.as_ref().map(|language| language.highlighter(None));
                    self.document.source = source.clone();
                }
                self.problem = Some((source, error));
            }
        }
    }

    /// Changes the active side's semantics.
    pub fn switch(&mut self, semantics: Semantics) -> Parsed<()> {
        let Some(run) = &mut self.run else {
            self.document.reading.semantics = Some(semantics.name.into());
            self.load(self.document.source.clone());
            return Ok(());
        };
        run.switch(semantics).map(|()| self.record_sides())
    }

    pub fn set_beside(&mut self, semantics: Option<Semantics>) -> Parsed<()> {
        let Some(run) = &mut self.run else { return Ok(()) };
        run.set_beside(semantics).map(|()| self.record_sides())
    }

    pub fn set_rival(&mut self, rival: &Language) -> Parsed<()> {
        let Some(run) = &mut self.run else { return Ok(()) };
        run.set_rival(rival).map(|()| self.record_sides())
    }

    /// Goes on from this step by other choices, which a reload keeps.
    pub fn choose(&mut self, choices: &Choices) {
        self.document.reading.settings.choices = choices.clone();
        self.run.iter_mut().for_each(|run| run.choose(choices));
    }

    /// So that a reload starts the same ones.
    fn record_sides(&mut self) {
        let mut names = self.run.iter().flat_map(|run| &run.sides).map(|side| side.semantics.name.into());
        (self.document.reading.semantics, self.document.beside) = (names.next(), names.next());
        let mut languages = self.run.iter().flat_map(|run| &run.sides).map(|side| &side.loaded.language);
        let Some(first) = languages.next() else { return };
        let rival = languages.find(|other| !other.is(first)).cloned();
        // A language that was guessed is guessed again.
        if std::mem::replace(&mut self.document.rival, rival).is_some() {
            self.document.reading.language = Some(first.clone());
        }
    }
}

/// A line keeps its place from the end of the file if all from there on is unchanged, and otherwise its number.
fn line_after_edit(line: usize, old: &Source, new: &Source) -> usize {
    let start = old.line_span(line.min(old.line_count() - 1)).start();
    let (before, rest) = old.text().split_at(start);
    let has_moved =
        new.text().ends_with(rest) && !(new.text().starts_with(before) && new.text().len() == old.text().len());
    if has_moved { new.line_of(new.text().len() - rest.len()) } else { line.min(new.line_count() - 1) }
}
