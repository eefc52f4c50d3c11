//! Looks at steps from all over the start of a run, and plans a screen that will hold them without moving.

use std::ops::RangeInclusive;
use std::rc::Rc;

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;

use super::compose::{Brief, Composer, host, widths};
use super::painter::room;
use super::wanted::Wanted;
use crate::host::clock::Deadline;
use crate::kernel::naming::Glossary;
use crate::kernel::semantics::Role;
use crate::kernel::text::{Charset, Room};
use crate::tui::layout::{Need, Needs, Pane, PaneKind, Plan, Sizes};
use crate::tui::panes::{Desk, Scene};
use crate::tui::state::{Display, Reveal, Side};

/// A lecture keeps to about so many steps of a run. The first of those are all looked at, and a few of the others.
const LECTURE: u64 = 120;
const ALL_SURVEYED: u64 = 60;
const SAMPLES: u64 = 16;
/// Of those, so many judge each arrangement of the panes, and so many the best few arrangements.
const STEPS_PLANNED: usize = 8;
const STEPS_COMPARED: usize = 20;
/// Panes seldom need their most at the same step, so a plan may lack so many rows and still cut nothing.
const ROWS_BORROWED: usize = 2;
/// One for each side, and as many again for going to and fro.
const REMEMBERED: usize = 4;
/// Names that take fewer rows than this are not worth a pane.
const WORTH_A_PANE: usize = 2;
/// A Names pane may be empty at one step in so many.
const RARELY: usize = 12;
/// Beside a machine it may be empty more often, because `where` lines would take rows from the stack.
const SOMETIMES: usize = 4;

pub struct Survey {
    pub plan: Plan,
    pub usual: Sizes,
    /// The most that saying what names mean takes.
    legend: Need,
    /// How many steps were measured, and how many of those have no name to explain.
    steps: usize,
    steps_without_names: usize,
}

pub struct Surveys {
    /// How many steps of a walk are planned for.
    span: u64,
    known: Vec<(Subject, Rc<Survey>)>,
}

/// All that a survey depends on.
struct Subject {
    /// Stands for the run, which has one of its own.
    glossary: Rc<Glossary>,
    screen: (Rect, Wanted, Charset, bool),
    /// What the keys stop at.
    stops: Option<String>,
    steps: RangeInclusive<u64>,
}

impl Default for Surveys {
    fn default() -> Surveys {
        Surveys::spanning(LECTURE)
    }
}

impl Surveys {
    pub fn spanning(span: u64) -> Surveys {
        Surveys { span, known: Vec::new() }
    }

    pub fn of(&mut self, desk: &mut Desk, display: &Display, wanted: &Wanted, area: Rect) -> Rc<Survey> {
        let screen = (area, wanted.clone(), display.preferences.charset, display.has_names());
        let (walk, stops) = (desk.side.walk.clone(), desk.side.stops.as_ref().map(|log| log.stops.name()));
        // Until a side has come to its walk, looking there would hold up the frame.
        let first = if desk.side.step >= *walk.start() { *walk.start() } else { 0 };
        let steps = first..=first.saturating_add(self.span).min(walk.end().saturating_add(1));
        let is_same = |subject: &Subject| {
            Rc::ptr_eq(&subject.glossary, &desk.side.glossary)
                && (&subject.screen, &subject.stops, &subject.steps) == (&screen, &stops, &steps)
        };
        if let Some((_, known)) = self.known.iter().find(|(subject, _)| is_same(subject)) {
            return known.clone();
        }
        let survey = Rc::new(Surveyor::new(desk, display, area, steps.clone()).finished(wanted));
        self.known.insert(0, (Subject { glossary: desk.side.glossary.clone(), screen, stops, steps }, survey.clone()));
        self.known.truncate(REMEMBERED);
        survey
    }
}

struct Surveyor<'a, 'b> {
    desk: &'a mut Desk<'b>,
    scenes: Vec<Scene>,
    area: Rect,
    charset: Charset,
    /// The rows that a pane needs at some width, with the picture on the screen or without it.
    heights: FxHashMap<(&'static str, usize, bool), Need>,
}

impl<'a, 'b> Surveyor<'a, 'b> {
    fn new(desk: &'a mut Desk<'b>, display: &Display, area: Rect, steps: RangeInclusive<u64>) -> Surveyor<'a, 'b> {
        let steps =
            if desk.side.stops.is_some() { first_stops(desk.side, *steps.start()) } else { sampled(desk.side, steps) };
        let scenes = steps.into_iter().map(|step| Scene::at(desk.side, step, display.usual_names(desk.side))).collect();
        Surveyor { desk, scenes, area, charset: display.preferences.charset, heights: FxHashMap::default() }
    }

    /// The best plan, with the room that it needs for all the steps.
    fn finished(mut self, wanted: &Wanted) -> Survey {
        let best = self.best(wanted);
        if best.steps == self.scenes.len() {
            best
        } else {
            self.measure(best.plan, &best.usual.across, self.scenes.len())
        }
    }

    /// The picture gives way to plain lists where it would push out another pane, or leave the panes too little room.
    /// If it only repeats what the names say, it must squeeze no pane at all.
    fn best(&mut self, wanted: &Wanted) -> Survey {
        let Some(plain) = &wanted.without_picture else { return self.survey(&wanted.panes) };
        let area = self.area;
        if self.scenes.iter().any(Scene::needs_picture) {
            let fits = |survey: &Survey| survey.plan.rows_lacking(area, &survey.usual) <= ROWS_BORROWED;
            return self.with_all(&wanted.panes).filter(fits).unwrap_or_else(|| self.survey(plain));
        }
        let is_roomy = |survey: &Survey| survey.plan.height(&survey.usual).fair <= area.height.into();
        let plain = self.survey(plain);
        is_roomy(&plain).then(|| self.with_all(&wanted.panes)).flatten().filter(is_roomy).unwrap_or(plain)
    }

    /// `None` if an essential pane has no room.
    fn with_all(&mut self, wanted: &[Pane]) -> Option<Survey> {
        Some(self.survey(wanted)).filter(|survey| survey.plan.has_essential(wanted))
    }

    /// The names get a pane if most steps have use for it, and it costs no more than the `where` lines that it saves.
    fn survey(&mut self, wanted: &[Pane]) -> Survey {
        let (mut across, whole) = (Needs::default(), room(self.area, self.charset));
        self.scenes.iter().for_each(|scene| across.cover(&widths(wanted, scene, self.desk, whole)));
        let panes: Vec<_> = wanted.iter().copied().filter(|pane| !self.is_idle(*pane, wanted)).collect();
        let unnamed: Vec<_> = panes.iter().copied().filter(|pane| *pane != Pane::NAMES).collect();
        let without = self.with_where_lines(&unnamed, &across);
        let one_in = if self.scenes[0].main.is_wide() { RARELY } else { SOMETIMES };
        let is_often_empty = without.steps_without_names > without.steps / one_in;
        if unnamed == panes || without.legend.fair < WORTH_A_PANE || is_often_empty {
            return without;
        }
        let named: Vec<_> =
            panes.iter().map(|pane| if *pane == Pane::NAMES { pane.essential() } else { *pane }).collect();
        let with = self.plan(&named, &across, Need::exactly(without.legend.fair + 1));
        if !with.has_essential(&named) {
            return without;
        }
        let with = self.measure(with, &across, STEPS_COMPARED);
        self.fairer(with, without)
    }

    /// The rows that `where` lines take are known only once there is a plan, so a tight plan is made again.
    fn with_where_lines(&mut self, panes: &[Pane], across: &Needs) -> Survey {
        let plan = self.plan(panes, across, Need::default());
        let first = self.measure(plan, across, STEPS_COMPARED);
        if first.legend.least == 0 || first.plan.rows_lacking(self.area, &first.usual) == 0 {
            return first;
        }
        let plan = self.plan(panes, across, first.legend);
        if plan == first.plan {
            return first;
        }
        let second = self.measure(plan, across, STEPS_COMPARED);
        self.fairer(first, second)
    }

    /// The first, unless the second is fairer to its panes.
    fn fairer(&self, first: Survey, second: Survey) -> Survey {
        let shortfall = |survey: &Survey| survey.plan.shortfall(self.area, &survey.usual);
        if shortfall(&first) <= shortfall(&second) { first } else { second }
    }

    /// Many arrangements are tried, so each is judged by only a few of the steps.
    fn plan(&mut self, panes: &[Pane], across: &Needs, for_names: Need) -> Plan {
        let (whole, has_picture) =
            (room(self.area, self.charset), panes.iter().any(|pane| pane.kind == PaneKind::Picture));
        let teller = host(panes, self.scenes[0].main).unwrap_or(Pane::NAMES);
        let rows = |pane: Pane, width| {
            let height = |scene: &Scene| scene.height(pane, self.desk, Room { width, ..whole }, panes);
            let measured = || some_of(&self.scenes, STEPS_PLANNED).map(height).fold(Need::default(), Need::max);
            let own = *self.heights.entry((pane.title, width, has_picture)).or_insert_with(measured);
            if pane.title == teller.title { own.plus(for_names) } else { own }
        };
        Plan::new(panes, self.scenes[0].main, self.area, across, rows)
    }

    /// Whether it is a list of values that stays empty, beside one that doesn't.
    fn is_idle(&self, pane: Pane, wanted: &[Pane]) -> bool {
        let is_ever_filled = |pane: &Pane| match pane.kind {
            PaneKind::Listing(nth, Role::Values) => {
                Some(self.scenes.iter().any(|scene| !scene.view.listings[nth].rows.is_empty()))
            }
            _ => None,
        };
        !pane.is_essential
            && is_ever_filled(&pane) == Some(false)
            && wanted.iter().any(|other| is_ever_filled(other) == Some(true))
    }

    fn measure(&mut self, plan: Plan, across: &Needs, most_steps: usize) -> Survey {
        let alone = Sizes { across: across.clone(), down: Needs::default() };
        let brief = Brief {
            plan: &plan,
            usual: &alone,
            area: self.area,
            charset: self.charset,
            reveal: Reveal::All,
            focus: None,
        };
        let (mut down, mut legend, mut steps_without_names) = (Needs::default(), Need::default(), 0);
        let scenes = some_of(&self.scenes, most_steps);
        let steps = scenes.len();
        for scene in scenes {
            let composer = Composer::new(brief, scene, self.desk);
            legend = legend.max(composer.legend);
            steps_without_names += usize::from(composer.legend.fair == 0);
            down.cover(&composer.now.down);
        }
        Survey { plan, usual: Sizes { down, ..alone }, legend, steps, steps_without_names }
    }
}

/// At most so many, evenly spread.
fn some_of(scenes: &[Scene], most: usize) -> impl ExactSizeIterator<Item = &Scene> {
    scenes.iter().step_by(scenes.len().div_ceil(most))
}

/// Each of the first steps, and some of the others. The last step of a run is left out, since nothing follows it.
fn sampled(side: &mut Side, steps: RangeInclusive<u64>) -> Vec<u64> {
    let (first, last) = steps.into_inner();
    side.trace.extend(last, Deadline::NEVER);
    let count = side.trace.last().min(last).saturating_sub(first).max(1);
    let later = count.saturating_sub(ALL_SURVEYED);
    // Squares make the gaps uneven, so that the samples don't keep time with a loop.
    let samples =
        (0..SAMPLES.min(later)).map(|nth| ALL_SURVEYED + (nth * later + nth * nth % later) / SAMPLES.min(later));
    (0..count.min(ALL_SURVEYED)).chain(samples).map(|offset| first + offset).collect()
}

fn first_stops(side: &mut Side, first: u64) -> Vec<u64> {
    let next = |step: &u64| side.stops.as_mut()?.around(&mut side.trace, *step).next.filter(|next| next > step);
    std::iter::successors(Some(first), next).take(SAMPLES as usize).collect()
}
