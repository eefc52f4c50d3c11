//! A loaded program under one or two semantics. The user's place and bookmarks survive a change of semantics.

use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::comparison::Comparison;
use super::job::Job;
use super::side::{Place, Side};
use crate::kernel::explore::{Exploration, Limits};
use crate::kernel::semantics::{Choices, Semantics, Settings};
use crate::kernel::syntax::{Parsed, Source};
use crate::kernel::text::Doc;
use crate::kernel::trace::{StopLog, Stops};
use crate::workbench::load::{Document, Loaded, ViewOptions};

pub struct Run {
    pub check: Parsed<Option<Doc>>,
    /// There is one side, or two when semantics are compared.
    pub sides: Vec<Side>,
    pub active: usize,
    pub(super) is_linked: bool,
    pub job: Option<Job>,
    /// The range from `--from` and `--to`, with the semantics that it applies to. Other semantics number their steps
    /// differently, so they have no limit.
    step_range: (&'static str, RangeInclusive<u64>),
    /// The value of `--by`, which says where the arrow keys stop.
    by: Option<String>,
    /// Whether the user has moved since the semantics changed.
    pub(super) has_moved: bool,
    /// Whether the last move may have reached a step that waits for input.
    pub(super) may_need_input: bool,
    pub comparison: Comparison,
    /// The user's last place under each clock. Semantics that share a clock can find each other's place.
    places: HashMap<&'static str, Place>,
    /// The bookmarks of the semantics that are not on screen.
    bookmarks: HashMap<&'static str, BTreeSet<u64>>,
}

impl Run {
    pub(super) fn start(document: &Document, source: &Rc<Source>) -> Parsed<Run> {
        let loaded = document.reading.load(source)?;
        let first = Side::start(&loaded, loaded.chosen_semantics()?, None)?;
        let second = first.second(document.beside_language.as_ref(), document.beside.as_deref())?;
        let mut sides: Vec<_> = [first].into_iter().chain(second).collect();
        let mut run = Run {
            by: document.view_options.by.clone(),
            check: loaded.check(),
            step_range: (sides[0].semantics.name, document.view_options.step_range.clone()),
            comparison: Comparison::of(&mut sides),
            sides,
            active: 0,
            is_linked: true,
            job: None,
            has_moved: true,
            may_need_input: false,
            places: HashMap::new(),
            bookmarks: HashMap::new(),
        };
        run.configure_sides();
        Ok(run)
    }

    /// Gives each side its range of steps and its stops. A side that has nothing to stop at takes single steps.
    fn configure_sides(&mut self) {
        let (opened, step_range) = &self.step_range;
        for side in &mut self.sides {
            side.step_range = if side.semantics.name == *opened { step_range.clone() } else { ViewOptions::EVERY_STEP };
            let stops = self.by.as_ref().and_then(|by| side.loaded.stops(by, side.semantics).ok());
            side.stops = stops.filter(|stops| stops.suit(side.semantics)).map(StopLog::new);
        }
    }

    pub(super) fn set_stops(&mut self, by: Option<String>) {
        self.by = by;
        self.configure_sides();
    }

    /// Returns the active side's stops, or `None` if it takes single steps.
    pub fn stops(&self) -> Option<&Stops> {
        self.sides[self.active].stops.as_ref().map(|log| &log.stops)
    }

    /// Keeps the steps and the bookmarks of the run from before a reload.
    pub(super) fn take_over_from(&mut self, old: Run) {
        let steps: Vec<_> = old.sides.iter().map(|side| side.step).collect();
        (self.bookmarks, self.step_range) = (old.bookmarks, old.step_range);
        self.sides.iter_mut().zip(old.sides).for_each(|(side, old)| side.bookmarks = old.bookmarks);
        self.configure_sides();
        self.activate(old.active);
        self.is_linked = old.is_linked;
        self.restore(&steps);
    }

    /// Returns the program as the active side has loaded it.
    pub fn loaded(&self) -> &Loaded {
        &self.sides[self.active].loaded
    }

    pub fn semantics(&self) -> Semantics {
        self.sides[self.active].semantics
    }

    /// Returns a name that distinguishes this side from the other.
    pub fn label(&self, nth: usize) -> String {
        let Side { loaded, semantics, .. } = &self.sides[nth];
        let mut languages = self.sides.iter().map(|side| &side.loaded.language);
        match (languages.find(|other| !other.is(&loaded.language)), loaded.language.rule_files().first()) {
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

    /// Returns the index of the side that is not active.
    pub fn other(&self) -> Option<usize> {
        (0..self.sides.len()).find(|nth| *nth != self.active)
    }

    pub fn activate(&mut self, nth: usize) {
        self.active = if nth < self.sides.len() { nth } else { 0 };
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
        self.configure_sides();
        // Static and dynamic scope build the same tree until they differ, so the step number is kept between them.
        let same_step =
            (semantics.clock.is_none() && here.semantics.is_rival_of(semantics)).then_some(Place { semantics, ..here });
        let place = same_step.or(self.places.get(key(semantics)).copied());
        self.job = place.map(|place| self.job_for(self.active, place));
        self.comparison = Comparison::of(&mut self.sides);
        Ok(())
    }

    pub(super) fn choose(&mut self, choices: &Choices) {
        for (nth, side) in self.sides.iter_mut().enumerate() {
            // The other side may have made this choice at any step, so it is steered from the start.
            side.steer(if nth == self.active { side.step } else { 0 }, choices);
        }
        self.comparison = Comparison::of(&mut self.sides);
        self.job = self.follower_job();
    }

    /// Starts a search of every choice from the active side's step.
    pub fn explore(&self) -> Parsed<Exploration> {
        let side = &self.sides[self.active];
        side.loaded.explore(side.semantics, Some(side.step), Limits { steps: Settings::RUN_LIMIT, draws: false })
    }

    /// Keeps the active side, and puts `second` beside it.
    pub(super) fn pair_with(&mut self, second: Option<Side>) {
        let first = self.sides.swap_remove(self.active);
        self.sides = [first].into_iter().chain(second).collect();
        (self.active, self.is_linked) = (0, true);
        self.configure_sides();
        self.job = self.follower_job();
        self.comparison = Comparison::of(&mut self.sides);
    }

    /// Says how the two sides compare, if there are two.
    pub fn comparison_summary(&self) -> Option<String> {
        let [left, right] = &self.sides[..] else { return None };
        let words = self.comparison.summary(left, right);
        Some(if self.is_linked { words } else { format!("one at a time: a changes sides, L joins them · {words}") })
    }

    /// Says how a side ends. If both sides end with a store, only the cells that differ are given.
    pub fn ending_summary(&mut self, nth: usize) -> Doc {
        let stores: Vec<_> = self.sides.iter_mut().map(Side::final_cells).collect();
        let differs = |(name, value): &&(String, String)| stores.iter().flatten().any(|(x, v)| x == name && v != value);
        let different: Vec<_> =
            stores[nth].iter().filter(differs).map(|(name, value)| format!("{name} ↦ {value}")).collect();
        if different.is_empty() {
            self.sides[nth].ending_summary()
        } else {
            format!("ends with {}", different.join(", ")).into()
        }
    }
}
