//! Looks at steps from all over the start of a run, and plans a screen that will hold them without moving.

use std::ops::RangeInclusive;
use std::rc::Rc;

use ratatui::layout::Rect;

use super::compose::{Brief, Composer, widths};
use super::painter::room;
use super::wanted::Wanted;
use crate::naming::Glossary;
use crate::semantics::Role;
use crate::text::{Charset, Room};
use crate::tui::layout::{Kind, Need, Needs, Pane, Plan, Sizes};
use crate::tui::panes::{Desk, Scene};
use crate::tui::state::{Display, Reveal};

/// A lecture keeps to about so many steps of a run, and so many of those are looked at.
const LECTURE: u64 = 120;
const SAMPLES: u64 = 24;
/// One for each side, and as many again for going to and fro.
const REMEMBERED: usize = 4;
/// Names that take fewer rows than this are not worth a pane.
const WORTH_A_PANE: usize = 2;

pub struct Survey {
    pub plan: Plan,
    pub usual: Sizes,
    /// The most that saying what names mean takes.
    legend: Need,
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
        let survey = Rc::new(Surveyor::new(desk, display, area, steps.clone()).best(wanted));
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
}

impl<'a, 'b> Surveyor<'a, 'b> {
    fn new(desk: &'a mut Desk<'b>, display: &Display, area: Rect, steps: RangeInclusive<u64>) -> Surveyor<'a, 'b> {
        let (first, last) = steps.into_inner();
        desk.side.trace.extend(last, None);
        let end = desk.side.trace.last().min(last).saturating_sub(first).max(1);
        // Squares make the gaps uneven, so that the samples don't keep time with a loop.
        let mut steps: Vec<_> = (0..SAMPLES).map(|nth| first + (nth * end + nth * nth % end) / SAMPLES).collect();
        steps.dedup();
        let scenes = steps.into_iter().map(|step| Scene::at(desk.side, step, display.usual_names(desk.side))).collect();
        Surveyor { desk, scenes, area, charset: display.preferences.charset }
    }

    /// The picture gives way to plain lists where it would push out another pane, or leave the panes too little room.
    fn best(&mut self, wanted: &Wanted) -> Survey {
        let survey = self.survey(&wanted.panes);
        let Some(plain) = &wanted.without_picture else { return survey };
        let shown = survey.plan.panes();
        let has_all = wanted.panes.iter().all(|pane| !pane.is_essential || shown.contains(pane));
        if has_all && survey.plan.holds_least(self.area, &survey.usual) { survey } else { self.survey(plain) }
    }

    /// The names get a pane if that costs no more than the `where` lines that it saves.
    fn survey(&mut self, wanted: &[Pane]) -> Survey {
        let (main, area, mut sizes) = (self.scenes[0].main, self.area, self.estimate(wanted));
        let panes: Vec<_> = wanted.iter().copied().filter(|pane| !self.is_idle(*pane, wanted)).collect();
        let unnamed: Vec<_> = panes.iter().copied().filter(|pane| *pane != Pane::NAMES).collect();
        let without = self.measure(Plan::new(&unnamed, main, area, &sizes), &sizes.across);
        let rows = without.legend.fair;
        if rows < WORTH_A_PANE || unnamed == panes {
            return without;
        }
        sizes.down.set(Pane::NAMES.title, Need::exactly(rows + 1));
        let named: Vec<_> =
            panes.iter().map(|pane| if *pane == Pane::NAMES { pane.essential() } else { *pane }).collect();
        let with = Plan::new(&named, main, area, &sizes);
        if named.iter().any(|pane| pane.is_essential && !with.panes().contains(pane)) {
            return without;
        }
        let with = self.measure(with, &sizes.across);
        let shortfall = |survey: &Survey| survey.plan.shortfall(area, &survey.usual).unwrap_or(usize::MAX);
        if shortfall(&with) <= shortfall(&without) { with } else { without }
    }

    /// What each pane would need if it had all the width that it could use.
    fn estimate(&mut self, panes: &[Pane]) -> Sizes {
        let (mut across, whole) = (Needs::default(), room(self.area, self.charset));
        self.scenes.iter().for_each(|scene| across.cover(&widths(panes, scene, self.desk, whole)));
        let room = |pane: &Pane| Room { width: across.of(pane.title).full.min(whole.width), ..whole };
        let heights = |scene: &Scene| {
            panes.iter().map(|pane| (pane.title, scene.height(*pane, self.desk, room(pane), panes))).collect()
        };
        let heights: Vec<_> = self.scenes.iter().map(heights).collect();
        Sizes { down: usual_heights(panes, &heights), across }
    }

    /// Whether it is a list of values that stays empty, beside one that doesn't.
    fn is_idle(&self, pane: Pane, wanted: &[Pane]) -> bool {
        let is_ever_filled = |pane: &Pane| match pane.kind {
            Kind::Listing(nth, Role::Values) => {
                Some(self.scenes.iter().any(|scene| !scene.view.listings[nth].rows.is_empty()))
            }
            _ => None,
        };
        !pane.is_essential
            && is_ever_filled(&pane) == Some(false)
            && wanted.iter().any(|other| is_ever_filled(other) == Some(true))
    }

    fn measure(&mut self, plan: Plan, across: &Needs) -> Survey {
        let alone = Sizes { across: across.clone(), down: Needs::default() };
        let brief = Brief {
            plan: &plan,
            usual: &alone,
            area: self.area,
            charset: self.charset,
            reveal: Reveal::All,
            focus: None,
        };
        let (mut heights, mut legend) = (Vec::new(), Need::default());
        for scene in &self.scenes {
            let composer = Composer::new(brief, scene, self.desk);
            legend = legend.max(composer.legend);
            heights.push(composer.now.down);
        }
        let down = usual_heights(&plan.panes(), &heights);
        Survey { plan, usual: Sizes { down, ..alone }, legend }
    }
}

fn usual_heights(panes: &[Pane], steps: &[Needs]) -> Needs {
    let mut usual = Needs::usual(steps);
    // A list is at its most telling when it is longest.
    for Pane { title, .. } in panes.iter().filter(|pane| matches!(pane.kind, Kind::Listing(..))) {
        usual.set(title, steps.iter().map(|step| step.of(title)).fold(Need::default(), Need::max));
    }
    usual
}
