//! Plans one layout for a whole run, so that the borders do not move while the user steps.
//!
//! Suppose that the Store pane has 1 row at step 0 and 3 rows at step 40. The planner measures both steps, and takes
//! the larger need. `Plan::new` then chooses an arrangement in which the Store has 3 rows from the start.
//!
//! It also tries both ways of two choices: the picture or plain lists, and a Names pane or `where` lines.

use std::ops::RangeInclusive;
use std::rc::Rc;

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

use super::compose::{ComposeOptions, Composer, legend_host, width_needs};
use super::painter::room;
use super::wanted::Wanted;
use crate::host::clock::Deadline;
use crate::kernel::naming::Glossary;
use crate::kernel::semantics::Role;
use crate::kernel::text::{Charset, Room};
use crate::tui::layout::{Need, Needs, Pane, PaneKind, Plan, Sizes};
use crate::tui::panes::{RunData, StepPanes};
use crate::tui::state::{Display, Revealed, Side};

/// A lecture shows about 120 steps of a run. The first 60 are all measured, and 16 samples are taken from the rest.
const LECTURE_STEPS: u64 = 120;
const ALL_MEASURED: u64 = 60;
const SAMPLES: u64 = 16;
/// `STEPS_PLANNED` of the measured steps judge every arrangement, and `STEPS_COMPARED` judge the best few.
const STEPS_PLANNED: usize = 8;
const STEPS_COMPARED: usize = 20;
/// Panes seldom have their largest need at the same step, so a plan may lack this many rows and still cut nothing.
const ROWS_BORROWED: usize = 2;
/// The cache holds a layout for each side, and two more for switching back and forth.
const CACHE_SIZE: usize = 4;
/// Names that take fewer rows than this are not worth a pane.
const WORTH_A_PANE: usize = 2;
/// A Names pane may be empty at one step in this many.
const RARELY: usize = 12;
/// Beside a machine it may be empty more often, because `where` lines would take rows from the stack.
const SOMETIMES: usize = 4;

pub struct RunLayout {
    pub plan: Plan,
    pub usual: Sizes,
    /// The largest need of the legend.
    legend: Need,
    /// How many steps were measured, and how many of those have no name to explain.
    steps: usize,
    steps_without_names: usize,
}

pub struct LayoutCache {
    /// The number of steps that a layout is planned for.
    span: u64,
    /// The glossary identifies the run, because each run has its own.
    known: Vec<(Rc<Glossary>, CacheKey, Rc<RunLayout>)>,
}

/// Everything that a layout depends on, besides the run.
#[derive(PartialEq)]
struct CacheKey {
    screen: (Rect, Wanted, Charset),
    has_names: bool,
    stops: Option<String>,
    steps: RangeInclusive<u64>,
}

impl Default for LayoutCache {
    fn default() -> LayoutCache {
        LayoutCache::spanning(LECTURE_STEPS)
    }
}

impl LayoutCache {
    pub fn spanning(span: u64) -> LayoutCache {
        LayoutCache { span, known: Vec::new() }
    }

    pub fn of(&mut self, data: &mut RunData, display: &Display, wanted: &Wanted, area: Rect) -> Rc<RunLayout> {
        let (screen, has_names) = ((area, wanted.clone(), display.preferences.charset), display.has_names());
        let (step_range, stops) = (data.side.step_range.clone(), data.side.stops.as_ref().map(|log| log.stops.name()));
        // Until a side has reached the start of its range, measuring steps there would delay the frame.
        let first = if data.side.step >= *step_range.start() { *step_range.start() } else { 0 };
        let steps = first..=first.saturating_add(self.span).min(step_range.end().saturating_add(1));
        let (glossary, key) = (data.side.glossary.clone(), CacheKey { screen, has_names, stops, steps });
        if let Some((.., known)) = self.known.iter().find(|(run, old, _)| Rc::ptr_eq(run, &glossary) && *old == key) {
            return known.clone();
        }
        let layout = Rc::new(Planner::new(data, display, area, key.steps.clone()).finished(wanted));
        self.known.insert(0, (glossary, key, layout.clone()));
        self.known.truncate(CACHE_SIZE);
        layout
    }
}

struct Planner<'a, 'b> {
    data: &'a mut RunData<'b>,
    samples: Vec<StepPanes>,
    area: Rect,
    charset: Charset,
    /// The cached rows that a pane needs, by its title, its width, and whether the picture is on the screen.
    known_heights: FxHashMap<(&'static str, usize, bool), Need>,
}

impl<'a, 'b> Planner<'a, 'b> {
    fn new(data: &'a mut RunData<'b>, display: &Display, area: Rect, steps: RangeInclusive<u64>) -> Planner<'a, 'b> {
        let steps =
            if data.side.stops.is_some() { first_stops(data.side, *steps.start()) } else { sampled(data.side, steps) };
        let samples =
            steps.into_iter().map(|step| StepPanes::at(data.side, step, display.unopened_names(data.side))).collect();
        Planner { data, samples, area, charset: display.preferences.charset, known_heights: FxHashMap::default() }
    }

    /// Chooses the best plan, and measures it on all the samples.
    fn finished(mut self, wanted: &Wanted) -> RunLayout {
        let best = self.best(wanted);
        let steps = self.samples.len();
        if best.steps == steps { best } else { self.measure(best.plan, &best.usual.widths, steps) }
    }

    /// Chooses between the picture and plain lists. The lists win if the picture would push out another pane, or leave
    /// the panes too little room. If the picture only repeats what the names say, every pane must keep its ideal size.
    fn best(&mut self, wanted: &Wanted) -> RunLayout {
        let Some(plain) = &wanted.without_picture else { return self.layout(&wanted.panes) };
        let area = self.area;
        if self.samples.iter().any(StepPanes::needs_picture) {
            let fits = |layout: &RunLayout| layout.plan.rows_lacking(area, &layout.usual) <= ROWS_BORROWED;
            return self.with_all(&wanted.panes).filter(fits).unwrap_or_else(|| self.layout(plain));
        }
        let is_roomy = |layout: &RunLayout| layout.plan.height(&layout.usual).ideal <= area.height.into();
        let plain = self.layout(plain);
        is_roomy(&plain).then(|| self.with_all(&wanted.panes)).flatten().filter(is_roomy).unwrap_or(plain)
    }

    /// Returns `None` if an essential pane has no room.
    fn with_all(&mut self, wanted: &[Pane]) -> Option<RunLayout> {
        Some(self.layout(wanted)).filter(|layout| layout.plan.has_essential(wanted))
    }

    /// Chooses between a Names pane and `where` lines. The pane wins if most steps use it, and it costs no more.
    fn layout(&mut self, wanted: &[Pane]) -> RunLayout {
        let (mut widths, whole) = (Needs::default(), room(self.area, self.charset));
        self.samples.iter().for_each(|step| widths.raise_to(&width_needs(wanted, step, self.data, whole)));
        let panes: Vec<_> = wanted.iter().copied().filter(|pane| !self.is_idle(*pane, wanted)).collect();
        let unnamed: Vec<_> = panes.iter().copied().filter(|pane| *pane != Pane::NAMES).collect();
        let without = self.with_where_lines(&unnamed, &widths);
        let one_in = if self.samples[0].main.is_wide() { RARELY } else { SOMETIMES };
        let is_often_empty = without.steps_without_names > without.steps / one_in;
        if unnamed == panes || without.legend.ideal < WORTH_A_PANE || is_often_empty {
            return without;
        }
        let named: Vec<_> =
            panes.iter().map(|pane| if *pane == Pane::NAMES { pane.essential() } else { *pane }).collect();
        let with = self.plan(&named, &widths, Need::exactly(without.legend.ideal + 1));
        if !with.has_essential(&named) {
            return without;
        }
        let with = self.measure(with, &widths, STEPS_COMPARED);
        self.better(with, without)
    }

    /// The rows that `where` lines take are known only once there is a plan, so a plan that is too tight is made again.
    fn with_where_lines(&mut self, panes: &[Pane], widths: &Needs) -> RunLayout {
        let plan = self.plan(panes, widths, Need::default());
        let first = self.measure(plan, widths, STEPS_COMPARED);
        if first.legend.least == 0 || first.plan.rows_lacking(self.area, &first.usual) == 0 {
            return first;
        }
        let plan = self.plan(panes, widths, first.legend);
        if plan == first.plan {
            return first;
        }
        let second = self.measure(plan, widths, STEPS_COMPARED);
        self.better(first, second)
    }

    /// Returns the first layout, unless the second costs less.
    fn better(&self, first: RunLayout, second: RunLayout) -> RunLayout {
        std::cmp::min_by_key(first, second, |layout| layout.plan.cost(self.area, &layout.usual))
    }

    /// Many arrangements are tried, so each is judged by only a few of the steps.
    fn plan(&mut self, panes: &[Pane], widths: &Needs, for_names: Need) -> Plan {
        let (whole, has_picture) =
            (room(self.area, self.charset), panes.iter().any(|pane| pane.kind == PaneKind::Picture));
        let legend_pane = legend_host(panes, self.samples[0].main).unwrap_or(Pane::NAMES);
        let rows = |pane: Pane, width| {
            let height = |step: &StepPanes| step.height(pane, self.data, Room { width, ..whole }, panes);
            let measured = || some_of(&self.samples, STEPS_PLANNED).map(height).fold(Need::default(), Need::max);
            let own = *self.known_heights.entry((pane.title, width, has_picture)).or_insert_with(measured);
            if pane.title == legend_pane.title { own.plus(for_names) } else { own }
        };
        Plan::new(panes, self.samples[0].main, self.area, widths, rows)
    }

    /// Returns whether the pane is an optional list of values that stays empty, while another such list does not.
    fn is_idle(&self, pane: Pane, wanted: &[Pane]) -> bool {
        let is_ever_filled = |pane: &Pane| match pane.kind {
            PaneKind::Listing(nth, Role::Values) => {
                Some(self.samples.iter().any(|step| !step.view.listings[nth].rows.is_empty()))
            }
            _ => None,
        };
        !pane.is_essential
            && is_ever_filled(&pane) == Some(false)
            && wanted.iter().any(|other| is_ever_filled(other) == Some(true))
    }

    fn measure(&mut self, plan: Plan, widths: &Needs, most_steps: usize) -> RunLayout {
        let alone = Sizes { widths: widths.clone(), heights: Needs::default() };
        let (area, charset) = (self.area, self.charset);
        let options =
            ComposeOptions { plan: &plan, usual: &alone, area, charset, revealed: Revealed::All, focus: None };
        let (mut heights, mut legend, mut steps_without_names) = (Needs::default(), Need::default(), 0);
        let samples = some_of(&self.samples, most_steps);
        let steps = samples.len();
        for step in samples {
            let composer = Composer::new(options, step, self.data);
            legend = legend.max(composer.legend);
            steps_without_names += usize::from(composer.legend.ideal == 0);
            heights.raise_to(&composer.now.heights);
        }
        RunLayout { plan, usual: Sizes { heights, ..alone }, legend, steps, steps_without_names }
    }
}

/// Returns at most `most` samples, evenly spread.
fn some_of(samples: &[StepPanes], most: usize) -> impl ExactSizeIterator<Item = &StepPanes> {
    samples.iter().step_by(samples.len().div_ceil(most))
}

/// Chooses all of the first steps, and some of the others. A run's last step is left out, because nothing follows it.
fn sampled(side: &mut Side, steps: RangeInclusive<u64>) -> Vec<u64> {
    let (first, last) = steps.into_inner();
    side.trace.extend(last, Deadline::NEVER);
    let count = side.trace.last().min(last).saturating_sub(first).max(1);
    let later = count.saturating_sub(ALL_MEASURED);
    // The squares make the gaps uneven, so that the samples do not all hit the same point of a loop.
    let samples =
        (0..SAMPLES.min(later)).map(|nth| ALL_MEASURED + (nth * later + nth * nth % later) / SAMPLES.min(later));
    (0..count.min(ALL_MEASURED)).chain(samples).map(|offset| first + offset).collect()
}

fn first_stops(side: &mut Side, first: u64) -> Vec<u64> {
    let next = |step: &u64| side.stops.as_mut()?.around(&mut side.trace, *step).next.filter(|next| next > step);
    std::iter::successors(Some(first), next).take(SAMPLES as usize).collect()
}
