//! One program being stepped: its runs, and what is kept when it or its semantics changes.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::compare::Comparison;
use super::travel::Job;
use crate::figure::Folds;
use crate::load::{Document, Loaded};
use crate::semantics::{Detail, Ending, Semantics};
use crate::syntax::{Diagnostic, Highlighter, Parsed, Source};
use crate::text::Doc;
use crate::trace::Trace;

/// How much of a run is recorded before its first screen, so that a short one shows its length.
const FIRST_LOOK: (u64, Duration) = (20_000, Duration::from_millis(40));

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

pub struct Run {
    pub loaded: Loaded,
    pub check: Parsed<Option<Doc>>,
    /// One, or two side by side.
    pub sides: Vec<Side>,
    pub active: usize,
    pub is_linked: bool,
    pub job: Option<Job>,
    pub comparison: Comparison,
    /// Where the user last was, under each clock.
    places: HashMap<&'static str, Place>,
    /// Those of the semantics that are not on screen.
    bookmarks: HashMap<&'static str, BTreeSet<u64>>,
    /// Whether the user has moved since the semantics changed.
    pub has_moved: bool,
}

pub struct Side {
    pub semantics: &'static Semantics,
    pub trace: Trace,
    pub step: u64,
    pub bookmarks: BTreeSet<u64>,
    pub folds: Folds,
}

#[derive(Clone, Copy)]
pub struct Place {
    pub semantics: &'static Semantics,
    pub step: u64,
    pub progress: u64,
    pub is_last: bool,
}

impl Session {
    pub fn open(document: Document, step: u64) -> Session {
        let source = document.source.clone();
        let mut session = Session {
            document,
            run: None,
            problem: None,
            breakpoints: BTreeSet::new(),
            highlighter: None,
            first_step: step,
        };
        session.load(source);
        session
    }

    /// Starts again on this text, and keeps the step, the semantics, the bookmarks and the breakpoints.
    pub fn load(&mut self, source: Rc<Source>) {
        match Run::start(&self.document, &source) {
            Ok(mut run) => {
                self.breakpoints = self
                    .breakpoints
                    .iter()
                    .map(|line| line_after_edit(*line, &self.document.source, &source))
                    .collect();
                let mut steps = vec![self.first_step];
                if let Some(old) = self.run.take() {
                    run.bookmarks = old.bookmarks;
                    steps = old.sides.iter().map(|side| side.step).collect();
                    run.sides.iter_mut().zip(old.sides).for_each(|(side, old)| side.bookmarks = old.bookmarks);
                    (run.active, run.is_linked) = (old.active.min(run.sides.len() - 1), old.is_linked);
                }
                run.restore(&steps);
                self.highlighter = Some(Highlighter::new(run.loaded.language.grammar));
                (self.document.source, self.run, self.problem) = (source, Some(run), None);
            }
            Err(error) => {
                if self.run.is_none() {
                    self.highlighter =
                        self.document.reading.language.map(|language| Highlighter::new(language.grammar));
                    self.document.source = source.clone();
                }
                self.problem = Some((source, error));
            }
        }
    }

    /// Changes the active side's semantics, and keeps its place.
    pub fn switch(&mut self, semantics: &'static Semantics) -> Parsed<()> {
        let Some(run) = &mut self.run else {
            self.document.reading.semantics = Some(semantics.name.into());
            self.load(self.document.source.clone());
            return Ok(());
        };
        let mut side = Side::start(&run.loaded, semantics)?;
        let here = run.sides[run.active].place();
        let key = |semantics: &Semantics| semantics.clock.unwrap_or(semantics.name);
        if std::mem::take(&mut run.has_moved) || !run.places.contains_key(key(here.semantics)) {
            run.places.insert(key(here.semantics), here);
        }
        run.bookmarks.insert(here.semantics.name, std::mem::take(&mut run.sides[run.active].bookmarks));
        side.bookmarks = run.bookmarks.remove(semantics.name).unwrap_or_default();
        std::mem::swap(&mut run.sides[run.active], &mut side);
        // Two scopes for one language build the same tree, up to where they part.
        let same_step =
            (semantics.clock.is_none() && side.semantics.is_rival_of(semantics)).then_some(Place { semantics, ..here });
        run.job = None;
        if let Some(place) = same_step.or(run.places.get(key(semantics)).copied()) {
            run.job = Some(run.job_for(run.active, place));
        }
        self.record_sides();
        Ok(())
    }

    pub fn set_beside(&mut self, semantics: Option<&'static Semantics>) -> Parsed<()> {
        let Some(run) = &mut self.run else { return Ok(()) };
        let second = semantics.map(|semantics| Side::start(&run.loaded, semantics)).transpose()?;
        run.sides.swap(0, run.active);
        run.sides.truncate(1);
        run.sides.extend(second);
        (run.active, run.is_linked) = (0, true);
        run.job = run.follower_job();
        self.record_sides();
        Ok(())
    }

    fn record_sides(&mut self) {
        let Some(run) = &mut self.run else { return };
        run.comparison = Comparison::of(&mut run.sides);
        self.document.reading.semantics = Some(run.sides[0].semantics.name.into());
        self.document.beside = run.sides.get(1).map(|side| side.semantics.name.into());
    }
}

impl Run {
    fn start(document: &Document, source: &Rc<Source>) -> Parsed<Run> {
        let loaded = document.reading.load(source)?;
        let names = [document.reading.semantics.as_deref()].into_iter().chain(document.beside.as_deref().map(Some));
        let mut sides = names.map(|name| Side::start(&loaded, loaded.semantics(name)?)).collect::<Parsed<Vec<_>>>()?;
        let (check, comparison) = (loaded.check(), Comparison::of(&mut sides));
        Ok(Run {
            loaded,
            check,
            sides,
            active: 0,
            is_linked: true,
            job: None,
            comparison,
            places: HashMap::new(),
            bookmarks: HashMap::new(),
            has_moved: true,
        })
    }

    pub fn side(&mut self) -> &mut Side {
        &mut self.sides[self.active]
    }
}

impl Side {
    fn start(loaded: &Loaded, semantics: &'static Semantics) -> Parsed<Side> {
        let mut trace = Trace::new(loaded.program.start(semantics.name, Detail::Full)?);
        trace.extend(FIRST_LOOK.0, Some(Instant::now() + FIRST_LOOK.1));
        Ok(Side { semantics, trace, step: 0, bookmarks: BTreeSet::new(), folds: Folds::new() })
    }

    /// How the run ended, if this is its last step.
    pub fn ending(&self) -> Option<&Ending> {
        self.trace.ending().filter(|_| self.step >= self.trace.last())
    }

    pub fn place(&mut self) -> Place {
        let (progress, is_last) = (self.trace.at(self.step).probe().progress, self.ending().is_some());
        Place { semantics: self.semantics, step: self.step, progress, is_last }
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
