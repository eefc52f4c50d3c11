//! The panes of one semantics: which are wanted, and what can be clicked in them.

use std::rc::Rc;

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::compose::{Brief, Composer};
use super::map::ActiveSide;
use super::painter::{Painter, Panel, inside, room};
use super::paper;
use super::survey::{Survey, Surveys};
use super::wanted::wanted;
use crate::kernel::semantics::Outcome;
use crate::kernel::text::Class;
use crate::tui::layout::{Pane, PaneKind, Plan};
use crate::tui::panes::{Canvas, Desk, Legend, Scene, Sight, Target};
use crate::tui::state::{Display, Reveal, Session};

/// One side's panes, filled.
pub struct Composed {
    pub panels: Vec<Panel>,
    pub survey: Rc<Survey>,
    /// Whether something in them is still being worked out.
    pub is_pending: bool,
    description: ActiveSide,
    /// The width of the Source pane's line numbers.
    gutter: u16,
}

/// Whether the reader has the stepper's keys, and so may be told of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Screen,
    Paper,
}

pub fn draw(
    painter: &mut Painter,
    surveys: &mut Surveys,
    session: &mut Session,
    display: &mut Display,
    nth: usize,
    area: Rect,
) {
    let Some(Composed { panels, is_pending, description, gutter, .. }) =
        compose(surveys, session, display, nth, area, Medium::Screen)
    else {
        return;
    };
    painter.map.is_pending |= is_pending;
    painter.map.areas.extend(panels.iter().map(|panel| (nth, panel.title, panel.area)));
    painter.map.targets.extend(panels.iter().flat_map(|panel| targets(panel, gutter)));
    if session.run.as_ref().is_some_and(|run| run.active == nth) {
        painter.map.active = description;
    }
    painter.panels(panels);
}

pub fn compose(
    surveys: &mut Surveys,
    session: &mut Session,
    display: &mut Display,
    nth: usize,
    area: Rect,
    medium: Medium,
) -> Option<Composed> {
    let run = session.run.as_mut()?;
    let (is_active, is_paired) = (nth == run.active, run.is_paired());
    let is_done = run.sides[nth].ending().is_some_and(|ending| ending.outcome == Outcome::Done);
    let agreement = (is_done && !is_paired && medium == Medium::Screen).then(|| run.agreement()).flatten();
    let asked = &run.sides[run.active];
    let is_ahead = !is_active && asked.ending().is_none() && asked.semantics.agrees_with(run.sides[nth].semantics);
    let source = &*run.loaded().source.clone();
    let side = &mut run.sides[nth];
    let mut scene = Scene::at(side, side.step, display.names(side)).agreeing(agreement);
    scene.is_ahead = is_ahead;
    if medium == Medium::Paper {
        scene.give_up_on_input();
    }
    let wanted = wanted(&scene, side, display, is_paired, area);
    let highlighter = session.highlighter.as_mut();
    let desk =
        &mut Desk { source, highlighter, breakpoints: &session.breakpoints, side, tree_style: display.tree_style };
    let survey = surveys.of(desk, display, &wanted, area);
    let brief = Brief {
        plan: &survey.plan,
        usual: &survey.usual,
        area,
        charset: display.preferences.charset,
        reveal: display.reveal.filter(|_| is_ahead || scene.view.rule.is_some()).unwrap_or(Reveal::All),
        focus: display.focus.filter(|_| is_active),
    };
    let zoomed = display
        .focus
        .filter(|focus| focus.is_zoomed)
        .and_then(|focus| scene.panes.iter().find(|pane| pane.title == focus.title));
    let (panels, scroll) = match zoomed {
        Some(pane) if pane.kind == PaneKind::Names => all_names(brief, &scene, desk),
        Some(pane) => Composer::new(Brief { plan: &Plan::alone(*pane), ..brief }, &scene, desk).finish(),
        None if medium == Medium::Paper => (paper::fill(brief, &scene, desk), None),
        None => Composer::new(brief, &scene, desk).finish(),
    };
    display.focus.iter_mut().zip(scroll).for_each(|(focus, scroll)| focus.scroll = scroll);
    let gutter = scene.source(desk, Reveal::All).gutter() as u16;
    let ways = desk.side.turning().map(|turning| turning.ways);
    let description = ActiveSide { ways, ..describe(&scene, &survey.plan.panes(), &panels) };
    Some(Composed { panels, survey, is_pending: scene.view.pending, description, gutter })
}

/// The Names pane by itself, for the names of the screen that it covers.
fn all_names(brief: Brief, scene: &Scene, desk: &mut Desk) -> (Vec<Panel>, Option<isize>) {
    let seen = Composer::new(Brief { focus: None, ..brief }, scene, desk).sight.seen;
    let sight = &mut Sight { seen, ..Sight::default() };
    let scroll = Some(brief.focus.map_or(0, |focus| focus.scroll));
    let mut canvas = Canvas { room: room(brief.area, brief.charset), scroll, reveal: brief.reveal };
    let content = Legend { sight, names: &scene.names, source: desk.source }.scrolled(&mut canvas);
    let panel = Panel { area: brief.area, title: Pane::NAMES.title, content, is_focused: brief.focus.is_some() };
    (vec![panel], brief.focus.and(canvas.scroll))
}

fn describe(scene: &Scene, shown: &[Pane], panels: &[Panel]) -> ActiveSide {
    let is_shown = |title| shown.iter().any(|pane| pane.title == title);
    ActiveSide {
        panes: scene.panes.iter().map(|pane| (pane.title, is_shown(pane.title))).collect(),
        main: Some(scene.main.title).filter(|main| is_shown(main)).or(shown.first().map(|pane| pane.title)),
        at_cursor: panels.iter().find(|panel| panel.is_focused).and_then(|panel| panel.content.at_cursor.clone()),
        names: panels.iter().flat_map(|panel| panel.content.names()).map(String::from).collect(),
        has_bars: panels.iter().any(|panel| panel.content.has_bars),
        offers_counterexample: scene.view.spinoff.is_some(),
        ways: None,
    }
}

/// Its rows, or in the Source pane their numbers, and each name.
fn targets(Panel { area, content, .. }: &Panel, gutter: u16) -> Vec<(Rect, Target)> {
    let rows: Vec<_> = inside(*area).rows().collect();
    let of_row = |(row, target): &(usize, Target)| {
        let row = *rows.get(*row)?;
        Some((if matches!(target, Target::Line(_)) { Rect { width: gutter, ..row } } else { row }, target.clone()))
    };
    let mut targets: Vec<_> = content.targets.iter().filter_map(of_row).collect();
    for (row, line) in rows.iter().zip(&content.lines) {
        let mut x = row.x;
        for piece in &line.0 {
            let place = Rect { x, width: piece.text.width() as u16, ..*row };
            targets.extend(
                (piece.class == Class::Alias).then(|| (place.intersection(*row), Target::Name(piece.text.clone()))),
            );
            x = place.right();
        }
    }
    targets
}
