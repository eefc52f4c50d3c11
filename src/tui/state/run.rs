//! A program that could be read, under one semantics or two, and what is kept when those change.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::comparison::Comparison;
use super::job::Job;
use super::side::{Place, Side};
use crate::kernel::explore::{Exploration, Limits};
use crate::kernel::semantics::{Choices, Language, Semantics, Settings};
use crate::kernel::syntax::{Parsed, Source};
use crate::kernel::text::Doc;
use crate::kernel::trace::{StopLog, Stops};
use crate::workbench::load::{Document, Loaded, Staging};

pub struct Run {
    pub check: Parsed<Option<Doc>>,
    /// One, or two side by side.
    pub sides: Vec<Side>,
    pub active: usize,
    pub(super) is_linked: bool,
    pub(super) job: Option<Job>,
    /// The steps that can be walked under the semantics that it was opened in. Another counts its steps otherwise.
    walk: (&'static str, RangeInclusive<u64>),
    /// What the keys stop at, as `--by` has it.
    by: Option<String>,
    /// Whether the user has moved since the semantics changed.
    pub(super) has_moved: bool,
    /// Whether the last move may have come to where the run waits for input.
    pub(super) may_call_for_input: bool,
    comparison: Comparison,
    /// Where the user last was, under each clock.
    places: HashMap<&'static str, Place>,
    /// Those of the semantics that are not on screen.
    bookmarks: HashMap<&'static str, BTreeSet<u64>>,
}

impl Run {
    pub(super) fn start(document: &Document, source: &Rc<Source>) -> Parsed<Run> {
        let loaded = document.reading.load(source)?;
        let first = Side::start(&loaded, loaded.semantics(document.reading.semantics.as_deref())?, None)?;
        let second = match (&document.rival, document.beside.as_deref()) {
            (Some(rival), name) => Some(Side::rival(rival, name, &first)?),
            (None, Some(name)) => Some(Side::start(&loaded, loaded.semantics(Some(name))?, Some(&first))?),
            (None, None) => None,
        };
        let mut sides: Vec<_> = [first].into_iter().chain(second).collect();
        let mut run = Run {
            by: document.staging.by.clone(),
            check: loaded.check(),
            walk: (sides[0].semantics.name, document.staging.walk.clone()),
            comparison: Comparison::of(&mut sides),
            sides,
            active: 0,
            is_linked: true,
            job: None,
            has_moved: true,
            may_call_for_input: false,
            places: HashMap::new(),
            bookmarks: HashMap::new(),
        };
        run.stage_sides();
        Ok(run)
    }

    /// Gives each side its walk and its stops. A side that has nothing to stop at takes single steps.
    fn stage_sides(&mut self) {
        let (opened, walk) = &self.walk;
        for side in &mut self.sides {
            side.walk = if side.semantics.name == *opened { walk.clone() } else { Staging::EVERY_STEP };
            let stops = self.by.as_ref().and_then(|by| side.loaded.stops(by, side.semantics).ok());
            side.stops = stops.filter(|stops| stops.suit(side.semantics)).map(StopLog::new);
        }
    }

    pub(super) fn set_stops(&mut self, by: Option<String>) {
        self.by = by;
        self.stage_sides();
    }

    /// Those of the active side, unless it takes single steps.
    pub fn stops(&self) -> Option<&Stops> {
        self.sides[self.active].stops.as_ref().map(|log| &log.stops)
    }

    /// Takes over the steps and the bookmarks of a run of the text before.
    pub(super) fn succeed(&mut self, old: Run) {
        let steps: Vec<_> = old.sides.iter().map(|side| side.step).collect();
        (self.bookmarks, self.walk) = (old.bookmarks, old.walk);
        self.sides.iter_mut().zip(old.sides).for_each(|(side, old)| side.bookmarks = old.bookmarks);
        self.stage_sides();
        self.activate(old.active);
        self.is_linked = old.is_linked;
        self.restore(&steps);
    }

    /// The program, as the active side reads it.
    pub fn loaded(&self) -> &Loaded {
        &self.sides[self.active].loaded
    }

    /// What tells a side from the other.
    pub fn label(&self, nth: usize) -> String {
        let (Side { loaded, semantics, .. }, languages) =
            (&self.sides[nth], self.sides.iter().map(|side| &side.loaded.language));
        let others: Vec<_> = languages.filter(|other| !other.is(&loaded.language)).collect();
        match (others.first(), loaded.language.rule_files().first()) {
            (None, _) => semantics.name.into(),
            (Some(other), Some(file)) if other.title() == loaded.language.title() => file.name.clone(),
            _ => loaded.language.title().into(),
        }
    }

    pub fn side(&mut self) -> &mut Side {
        &mut self.sides[self.active]
    }

    pub fn is_paired(&self) -> bool {
        self.other().is_some()
    }

    /// The side that is not active.
    pub fn other(&self) -> Option<usize> {
        (0..self.sides.len()).find(|nth| *nth != self.active)
    }

    pub fn activate(&mut self, nth: usize) {
        self.active = if nth < self.sides.len() { nth } else { 0 };
    }

    pub fn job(&self) -> Option<&Job> {
        self.job.as_ref()
    }

    /// Changes the active side's semantics, and keeps its place.
    pub(super) fn switch(&mut self, semantics: Semantics) -> Parsed<()> {
        let mut side = Side::start(self.loaded(), semantics, self.other().map(|other| &self.sides[other]))?;
        let here = self.side().place();
        let key = |semantics: Semantics| semantics.clock.unwrap_or(semantics.name);
        if std::mem::take(&mut self.has_moved) || !self.places.contains_key(key(here.semantics)) {
            self.places.insert(key(here.semantics), here);
        }
        let bookmarks = std::mem::take(&mut self.side().bookmarks);
        self.bookmarks.insert(here.semantics.name, bookmarks);
        side.bookmarks = self.bookmarks.remove(semantics.name).unwrap_or_default();
        *self.side() = side;
        self.stage_sides();
        // Two scopes for one language build the same tree, up to where they part.
        let same_step =
            (semantics.clock.is_none() && here.semantics.is_rival_of(semantics)).then_some(Place { semantics, ..here });
        let place = same_step.or(self.places.get(key(semantics)).copied());
        self.job = place.map(|place| self.job_for(self.active, place));
        self.comparison = Comparison::of(&mut self.sides);
        Ok(())
    }

    /// Keeps the active side, with this beside it.
    pub(super) fn set_beside(&mut self, semantics: Option<Semantics>) -> Parsed<()> {
        let start = |semantics| Side::start(self.loaded(), semantics, Some(&self.sides[self.active]));
        let second = semantics.map(start).transpose()?;
        self.pair_with(second);
        Ok(())
    }

    pub(super) fn choose(&mut self, choices: &Choices) {
        for (nth, side) in self.sides.iter_mut().enumerate() {
            // The other side may have come to this choice at any step.
            side.steer(if nth == self.active { side.step } else { 0 }, choices);
        }
        self.comparison = Comparison::of(&mut self.sides);
        self.job = self.follower_job();
    }

    /// From the active side's step.
    pub fn explore(&self) -> Parsed<Exploration> {
        let side = &self.sides[self.active];
        side.loaded.explore(side.semantics, Some(side.step), Limits { steps: Settings::RUN_LIMIT, draws: false })
    }

    /// Keeps the active side, with the same program in another language beside it.
    pub(super) fn set_rival(&mut self, rival: &Language) -> Parsed<()> {
        let second = Side::rival(rival, None, &self.sides[self.active])?;
        self.pair_with(Some(second));
        Ok(())
    }

    fn pair_with(&mut self, second: Option<Side>) {
        let first = self.sides.swap_remove(self.active);
        self.sides = [first].into_iter().chain(second).collect();
        (self.active, self.is_linked) = (0, true);
        self.stage_sides();
        self.job = self.follower_job();
        self.comparison = Comparison::of(&mut self.sides);
    }

    pub fn parting(&self) -> Option<u64> {
        self.comparison.parting
    }

    /// How the two sides compare, if there are two.
    pub fn comparison_words(&self) -> Option<String> {
        let [left, right] = &self.sides[..] else { return None };
        let words = self.comparison.words(left, right);
        Some(if self.is_linked { words } else { format!("one at a time: a changes sides, L joins them · {words}") })
    }

    /// How a side ends. Of two final stores, only the cells that tell them apart are given.
    pub fn outlook(&mut self, nth: usize) -> Doc {
        let stores: Vec<_> = self.sides.iter_mut().map(Side::final_cells).collect();
        let differs = |(name, value): &&(String, String)| stores.iter().flatten().any(|(x, v)| x == name && v != value);
        let telling: Vec<_> =
            stores[nth].iter().filter(differs).map(|(name, value)| format!("{name} ↦ {value}")).collect();
        if telling.is_empty() { self.sides[nth].outlook() } else { format!("ends with {}", telling.join(", ")).into() }
    }

    /// Which other semantics end as the active side has.
    pub fn agreement(&mut self) -> Option<String> {
        self.comparison.agreement(&mut self.sides[self.active])
    }
}
