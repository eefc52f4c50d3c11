//! One open program. A session survives edits of the program's file.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::run::Run;
use crate::kernel::semantics::{Choices, Language, Semantics};
use crate::kernel::syntax::{Diagnostic, Highlighter, Parsed, Source};
use crate::workbench::lecture::Lecture;
use crate::workbench::load::{Document, Reading};
use crate::workbench::sources;

pub struct Session {
    pub document: Document,
    /// The run of the last text that had no error.
    pub run: Option<Run>,
    /// The newest text and its error, if it has one.
    pub problem: Option<(Rc<Source>, Diagnostic)>,
    /// Line numbers, counted from 0.
    pub breakpoints: BTreeSet<usize>,
    pub highlighter: Option<Highlighter>,
}

impl Session {
    pub fn open(document: Document) -> Session {
        let mut session = Session::without_run(document);
        // An edit or another semantics may remove a way that the user chose, and that must not be an error.
        session.document.reading.settings.choices.is_lenient = true;
        session.load(session.document.source.clone());
        session
    }

    /// Makes a session that only shows the error in a block of a lecture.
    pub(super) fn broken(Lecture { source, path, .. }: &Lecture, error: Diagnostic) -> Session {
        let document = Document { path: path.clone(), ..Document::new(source.clone(), Reading::default()) };
        Session { problem: Some((source.clone(), error)), ..Session::without_run(document) }
    }

    fn without_run(document: Document) -> Session {
        Session { document, run: None, problem: None, breakpoints: BTreeSet::new(), highlighter: None }
    }

    /// Reads the files again, and returns whether anything may have changed.
    pub(super) fn reload(&mut self) -> bool {
        let (old, document) = (self.document.source.clone(), &mut self.document);
        let source = document.path.as_ref().map_or(Ok(old.clone()), |path| sources::read_called(old.name(), path));
        match source.and_then(|source| Ok((source, document.reread_rules()?))) {
            Ok((source, false)) if source.text() == old.text() && self.problem.is_none() => return false,
            Ok((source, _)) => self.load(source),
            Err(error) => self.problem = Some((old, error)),
        }
        true
    }

    /// Takes the text, the languages and the course from a newer version of the document, and keeps the rest.
    pub(super) fn renew(&mut self, newer: &Document) {
        let Document { reading, beside_language, .. } = &mut self.document;
        (reading.language, reading.settings.course) =
            (newer.reading.language.clone(), newer.reading.settings.course.clone());
        *beside_language = newer.beside_language.clone().or(beside_language.take());
        self.load(newer.source.clone());
    }

    /// Starts again on this text, and keeps the step, the semantics, the bookmarks and the breakpoints.
    pub fn load(&mut self, source: Rc<Source>) {
        match Run::start(&self.document, &source) {
            Ok(mut run) => {
                let moved = |line: &usize| line_after_edit(*line, &self.document.source, &source);
                self.breakpoints = self.breakpoints.iter().map(moved).collect();
                match self.run.take() {
                    Some(old) => run.take_over_from(old),
                    None => run.go_to(self.document.view_options.step),
                }
                self.highlighter = Some(run.loaded().language.highlighter(Some(run.loaded().parsed_text())));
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

    /// Shows the program in another language or semantics beside the active side. With neither, it removes that side.
    pub fn set_beside(&mut self, language: Option<&Language>, semantics: Option<&str>) -> Parsed<()> {
        let Some(run) = &mut self.run else { return Ok(()) };
        run.side().second(language, semantics).map(|second| run.pair_with(second)).map(|()| self.record_sides())
    }

    /// Makes the keys stop where `by` says, or at every step.
    pub fn set_stops(&mut self, by: Option<String>) {
        self.document.view_options.by = by.clone();
        self.run.iter_mut().for_each(|run| run.set_stops(by.clone()));
    }

    /// Continues from this step with other choices. A reload keeps them.
    pub fn choose(&mut self, choices: &Choices) {
        self.document.reading.settings.choices = choices.clone();
        self.run.iter_mut().for_each(|run| run.choose(choices));
    }

    /// Writes the sides' semantics and languages into the document, so that a reload starts the same sides.
    fn record_sides(&mut self) {
        let mut names = self.run.iter().flat_map(|run| &run.sides).map(|side| side.semantics.name.into());
        (self.document.reading.semantics, self.document.beside) = (names.next(), names.next());
        let mut languages = self.run.iter().flat_map(|run| &run.sides).map(|side| &side.loaded.language);
        let Some(first) = languages.next() else { return };
        let beside_language = languages.find(|other| !other.is(first)).cloned();
        // If there was no second language, the first is left unchanged, so that a guessed language is guessed again.
        if std::mem::replace(&mut self.document.beside_language, beside_language).is_some() {
            self.document.reading.language = Some(first.clone());
        }
    }
}

/// Finds a breakpoint's line after an edit. If the text from that line on is unchanged, the line keeps its distance
/// from the end of the file. Otherwise it keeps its number.
fn line_after_edit(line: usize, old: &Source, new: &Source) -> usize {
    let start = old.line_span(line.min(old.line_count() - 1)).start();
    let (before, rest) = old.text().split_at(start);
    let has_moved =
        new.text().ends_with(rest) && !(new.text().starts_with(before) && new.text().len() == old.text().len());
    if has_moved { new.line_of(new.text().len() - rest.len()) } else { line.min(new.line_count() - 1) }
}
