//! Produces the panes of one side, and records what can be clicked in them.

use std::rc::Rc;

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::compose::{ComposeOptions, Composer};
use super::html;
use super::map::ActiveSide;
use super::painter::{Painter, Panel, inside, room};
use super::planner::{LayoutCache, RunLayout};
use super::wanted::wanted;
use crate::kernel::semantics::Outcome;
use crate::kernel::text::Class;
use crate::tui::layout::{Pane, PaneKind, Plan};
use crate::tui::panes::{Canvas, Legend, RunData, ScreenNames, StepPanes, Target};
use crate::tui::state::{Display, Revealed, Session};

/// The filled panes of one side.
pub struct Composed {
    pub panels: Vec<Panel>,
    pub layout: Rc<RunLayout>,
    /// Whether a pane is waiting for a result, such as the solver's verdict.
    pub is_pending: bool,
    description: ActiveSide,
    /// The width of the Source pane's line numbers.
    gutter: u16,
}

/// Where the panes are shown. An HTML page does not have the stepper's keys, so its panes must not mention them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Terminal,
    Html,
}

impl Composed {
    pub fn paint(self, painter: &mut Painter, side: usize, is_active: bool) {
        painter.map.is_pending |= self.is_pending;
        painter.map.areas.extend(self.panels.iter().map(|panel| (side, panel.title, panel.area)));
        painter.map.targets.extend(self.panels.iter().flat_map(|panel| targets(panel, self.gutter)));
        if is_active {
            painter.map.active = self.description;
        }
        painter.panels(self.panels);
    }
}

pub fn compose(
    layouts: &mut LayoutCache,
    session: &mut Session,
    display: &mut Display,
    nth: usize,
    area: Rect,
    medium: Medium,
) -> Option<Composed> {
    let run = session.run.as_mut()?;
    let (is_active, is_paired) = (nth == run.active, run.is_paired());
    let is_done = run.sides[nth].ending().is_some_and(|ending| ending.outcome == Outcome::Done);
    let shows_agreement = is_done && !is_paired && medium == Medium::Terminal;
    let agreement = shows_agreement.then(|| run.comparison.agreement(&mut run.sides[nth])).flatten();
    let active = &run.sides[run.active];
    let is_ahead = !is_active && active.ending().is_none() && active.semantics.agrees_with(run.sides[nth].semantics);
    let source = &*run.loaded().source.clone();
    let side = &mut run.sides[nth];
    let mut step = StepPanes::at(side, side.step, display.names(side));
    step.is_ahead = is_ahead;
    if let Some(result) = &mut step.result {
        result.agreement = agreement;
        // Nobody can type input into an HTML page, so a run that waits for it is shown as stuck.
        result.ending.wants_input &= medium == Medium::Terminal;
    }
    let wanted = wanted(&step, side, display, is_paired, area);
    let highlighter = session.highlighter.as_mut();
    let data =
        &mut RunData { source, highlighter, breakpoints: &session.breakpoints, side, tree_style: display.tree_style };
    let layout = layouts.of(data, display, &wanted, area);
    let options = ComposeOptions {
        plan: &layout.plan,
        usual: &layout.usual,
        area,
        charset: display.preferences.charset,
        revealed: display.revealed.filter(|_| is_ahead || step.view.rule.is_some()).unwrap_or(Revealed::All),
        focus: display.focus.filter(|_| is_active),
    };
    let zoom = display.focus.filter(|focus| focus.is_zoomed);
    let panels = match zoom.and_then(|focus| step.panes.iter().find(|pane| pane.title == focus.title)) {
        Some(pane) if pane.kind == PaneKind::Names => vec![all_names(options, &step, data)],
        Some(pane) => Composer::new(ComposeOptions { plan: &Plan::Leaf(*pane), ..options }, &step, data).finish(),
        None if medium == Medium::Html => html::fill(options, &step, data),
        None => Composer::new(options, &step, data).finish(),
    };
    let scroll = panels.iter().find_map(|panel| panel.scroll);
    display.focus.iter_mut().zip(scroll).for_each(|(focus, scroll)| focus.scroll = scroll);
    let gutter = step.source(data, Revealed::All).gutter() as u16;
    let ways = data.side.trace.current_choice(data.side.step).map(|current_choice| current_choice.ways);
    let description = describe(&step, &layout.plan.panes(), &panels, ways);
    Some(Composed { panels, layout, is_pending: step.view.pending, description, gutter })
}

/// Fills the zoomed Names pane, which explains the names of the screen that it covers.
fn all_names(options: ComposeOptions, step: &StepPanes, data: &mut RunData) -> Panel {
    let seen = Composer::new(ComposeOptions { focus: None, ..options }, step, data).screen.seen;
    let screen = &mut ScreenNames { seen, ..ScreenNames::default() };
    let scroll = Some(options.focus.map_or(0, |focus| focus.scroll));
    let mut canvas = Canvas { room: room(options.area, options.charset), scroll, revealed: options.revealed };
    let content = Legend { screen, names: &step.names, source: data.source }.scrolled(&mut canvas);
    Panel { area: options.area, title: Pane::NAMES.title, content, scroll: options.focus.and(canvas.scroll) }
}

fn describe(step: &StepPanes, shown: &[Pane], panels: &[Panel], ways: Option<usize>) -> ActiveSide {
    let is_shown = |title| shown.iter().any(|pane| pane.title == title);
    ActiveSide {
        panes: step.panes.iter().map(|pane| (pane.title, is_shown(pane.title))).collect(),
        main: Some(step.main.title).filter(|main| is_shown(main)).or(shown.first().map(|pane| pane.title)),
        at_cursor: panels.iter().find(|panel| panel.scroll.is_some()).and_then(|panel| panel.content.at_cursor.clone()),
        names: panels.iter().flat_map(|panel| panel.content.names()).map(String::from).collect(),
        has_bars: panels.iter().any(|panel| panel.content.has_bars),
        offers_counterexample: step.view.counterexample_program.is_some(),
        ways,
    }
}

/// Lists what can be clicked in a pane: its rows and its names. In the Source pane, only a row's number counts.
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
            if piece.class == Class::Alias {
                targets.push((place.intersection(*row), Target::Name(piece.text.clone())));
            }
            x = place.right();
        }
    }
    targets
}
