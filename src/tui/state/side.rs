//! One semantics of the program, with its trace and the user's current step.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::time::Duration;

use crate::host::clock::Deadline;
use crate::kernel::naming::Glossary;
use crate::kernel::semantics::{Choices, Detail, Ending, Language, Machine, Outcome, Semantics, View};
use crate::kernel::syntax::Parsed;
use crate::kernel::text::{Doc, Notation, doc, grouped};
use crate::kernel::trace::{StopLog, Trace};
use crate::render::figure::Folds;
use crate::render::result;
use crate::workbench::load::{Loaded, Reading, ViewOptions};

/// So much of a run is recorded before its first screen, so that a short run can show its length.
const FIRST_STEPS: u64 = 20_000;
const FIRST_STEPS_TIME: Duration = Duration::from_millis(40);
/// The longest time that a key may wait while the run is searched for a line.
const SCAN_TIME: Duration = Duration::from_millis(60);

pub struct Side {
    /// Two sides may read the program by different rules.
    pub loaded: Loaded,
    pub semantics: Semantics,
    pub trace: Trace,
    pub step: u64,
    pub bookmarks: BTreeSet<u64>,
    pub folds: Folds,
    pub glossary: Rc<Glossary>,
    /// This is `None` while the keys take one step at a time.
    pub stops: Option<StopLog>,
    /// The steps that the user can move to.
    pub step_range: RangeInclusive<u64>,
    /// The cached answer of `makes_calls`.
    makes_calls: Option<bool>,
    /// The cached type of the term at one step. Finding it is slow, because the whole term must be checked again.
    typed: Option<(u64, Option<Doc>)>,
}

/// A point in a run, described so that another semantics can find the matching point.
#[derive(Clone, Copy)]
pub struct Place {
    pub semantics: Semantics,
    pub step: u64,
    pub progress: u64,
    pub is_last: bool,
}

/// The result of a search for the first line, at or after a given one, that some step works on.
pub enum LineSearch {
    At(usize),
    /// The search ran out of time at this step.
    NotBy(u64),
    Never,
}

impl Side {
    /// Starts a side. Its names are chosen so that none means something else on the side `beside` it.
    pub(super) fn start(loaded: &Loaded, semantics: Semantics, beside: Option<&Side>) -> Parsed<Side> {
        let mut trace = loaded.trace(semantics, Detail::Full)?;
        trace.extend(FIRST_STEPS, Deadline::after(FIRST_STEPS_TIME));
        let glossary = loaded.glossary(semantics, trace.at(0));
        let agrees =
            |other: &&Side| other.loaded.language.is(&loaded.language) && other.semantics.agrees_with(semantics);
        let glossary = Rc::new(match beside.filter(|other| !agrees(other)) {
            Some(other) => glossary.apart_from(&other.glossary),
            None => glossary,
        });
        Ok(Side {
            loaded: loaded.clone(),
            semantics,
            trace,
            step: 0,
            bookmarks: BTreeSet::new(),
            folds: Folds::new(),
            glossary,
            stops: None,
            step_range: ViewOptions::EVERY_STEP,
            makes_calls: None,
            typed: None,
        })
    }

    /// Starts the side to show beside this one, if a language or a semantics is given. In another language and without
    /// a `name`, it uses the semantics with the same name as this side's, or else the default.
    pub(super) fn second(&self, language: Option<&Language>, name: Option<&str>) -> Parsed<Option<Side>> {
        let loaded = match language.cloned() {
            None if name.is_none() => return Ok(None),
            None => self.loaded.clone(),
            language => {
                let reading = Reading { language, semantics: None, settings: self.loaded.settings.clone() };
                reading.load(&self.loaded.source)?
            }
        };
        let same_name = Some(self.semantics.name).filter(|name| loaded.language.semantics_called(name).is_ok());
        Side::start(&loaded, loaded.semantics(name.or(same_name))?, Some(self)).map(Some)
    }

    /// Returns whether the two sides are alternatives that may give different results.
    pub(super) fn is_rival_of(&self, other: &Side) -> bool {
        if self.loaded.language.is(&other.loaded.language) {
            self.semantics.is_rival_of(other.semantics)
        } else {
            self.semantics.arrow().is_some() == other.semantics.arrow().is_some()
        }
    }

    pub(super) fn steer(&mut self, from: u64, choices: &Choices) {
        self.loaded.settings.choices = choices.clone();
        self.trace.steer(from, choices);
        self.stops.iter_mut().for_each(StopLog::clear);
        self.trace.extend(self.step.saturating_add(FIRST_STEPS), Deadline::after(FIRST_STEPS_TIME));
        self.step = self.step.min(self.trace.last());
    }

    pub fn makes_calls(&mut self) -> bool {
        *self.makes_calls.get_or_insert_with(|| self.trace.makes_calls())
    }

    pub fn machine(&mut self) -> &dyn Machine {
        self.trace.at(self.step)
    }

    /// Returns the view of the current step, without abbreviating names.
    pub fn view(&mut self) -> View {
        self.trace.view(self.step)
    }

    /// Returns how the run ended, if the current step is its last.
    pub fn ending(&self) -> Option<&Ending> {
        self.trace.ending().filter(|_| self.step >= self.trace.last())
    }

    pub fn term_type(&mut self) -> Option<Doc> {
        if self.typed.as_ref().is_none_or(|(step, _)| *step != self.step) {
            self.typed = Some((self.step, self.machine().interfaces().inspect.term_type()));
        }
        self.typed.as_ref()?.1.clone()
    }

    /// Lines count from 0.
    pub fn first_line_with_step(&mut self, line: usize) -> LineSearch {
        let source = self.loaded.source.clone();
        let (mut machine, mut nearest) = (dyn_clone::clone_box(self.trace.at(0)), None::<usize>);
        let (end, deadline) = (self.trace.ending().map(|_| self.trace.last()), Deadline::after(SCAN_TIME));
        for step in 0.. {
            let found = machine.probe().origin.map(|origin| source.line_of(origin.start()));
            nearest = nearest.into_iter().chain(found.filter(|found| *found >= line)).min();
            if nearest == Some(line) || end == Some(step) || machine.step().is_err() {
                break;
            }
            if deadline.has_passed() {
                return LineSearch::NotBy(step);
            }
        }
        nearest.map_or(LineSearch::Never, LineSearch::At)
    }

    /// Returns the first cells of the final store. The list is empty unless the store is the whole result.
    pub(super) fn final_cells(&mut self) -> Vec<(String, String)> {
        const MOST_CELLS: usize = 50;
        let is_all =
            self.trace.ending().is_some_and(|ending| ending.outcome == Outcome::Done && ending.value.is_none());
        let store = is_all.then(|| self.trace.at(u64::MAX).configuration(Notation::default()).store).flatten();
        store.unwrap_or_default().iter().take(MOST_CELLS).map(|(name, value)| (name, value.to_string())).collect()
    }

    /// Says in a few words how the run ends, as far as that is known.
    pub(super) fn ending_summary(&mut self) -> Doc {
        match self.trace.ending().cloned() {
            Some(ending) if ending.outcome == Outcome::Done => {
                doc!["ends with ", result(&ending, self.trace.at(u64::MAX))]
            }
            Some(Ending { wants_input: true, .. }) => {
                format!("waits for input at step {}", grouped(self.trace.last())).into()
            }
            Some(Ending { outcome: Outcome::Cycle { period }, .. }) => {
                format!("never ends: a cycle of period {period}").into()
            }
            Some(ending) => format!("ends {} at step {}", ending.outcome.name(), grouped(self.trace.last())).into(),
            None => format!("has not ended by step {}", grouped(self.trace.last())).into(),
        }
    }

    pub(super) fn place(&mut self) -> Place {
        let (progress, is_last) = (self.machine().probe().progress, self.ending().is_some());
        Place { semantics: self.semantics, step: self.step, progress, is_last }
    }
}
