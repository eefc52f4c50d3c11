//! Places and fills the panes of one step.
//!
//! This takes two passes. The first fills the panes, to learn which names they show and how many rows the legend needs
//! for those. The second makes room for the legend, and fills again each pane whose area has changed.

use ratatui::layout::Rect;
use rustc_hash::FxHashSet;

use super::painter::{Panel, room};
use crate::kernel::semantics::Role;
use crate::kernel::text::{Charset, Line, Room};
use crate::tui::layout::{Demand, Need, Needs, Pane, PaneKind, Plan, Sizes};
use crate::tui::panes::{Canvas, Content, Legend, LegendPlace, RunData, ScreenNames, StepPanes};
use crate::tui::state::{Focus, Revealed};

#[derive(Clone, Copy)]
pub struct ComposeOptions<'a> {
    pub plan: &'a Plan,
    /// The needs of the run as a whole.
    pub usual: &'a Sizes,
    pub area: Rect,
    pub charset: Charset,
    pub revealed: Revealed,
    pub focus: Option<Focus>,
}

pub struct Composer<'a, 'b> {
    options: ComposeOptions<'a>,
    step: &'a StepPanes,
    data: &'a mut RunData<'b>,
    shown: Vec<Pane>,
    /// The pane that has the `where` lines. This is `None` if there is a Names pane.
    legend_host: Option<Pane>,
    filled: Vec<Filled>,
    pub screen: ScreenNames,
    /// The needs of this step.
    pub now: Sizes,
    /// The rows of `now` that are for the legend.
    pub legend: Need,
}

struct Filled {
    pane: Pane,
    area: Rect,
    /// The rows at the bottom that are reserved for `where` lines.
    reserved: usize,
    content: Content,
    scroll: Option<isize>,
}

pub fn width_needs(panes: &[Pane], step: &StepPanes, data: &mut RunData, room: Room) -> Needs {
    Needs(panes.iter().map(|pane| (pane.title, step.width(*pane, data, room))).collect())
}

impl<'a, 'b> Composer<'a, 'b> {
    /// Runs the first pass, which finds what the step needs.
    pub fn new(options: ComposeOptions<'a>, step: &'a StepPanes, data: &'a mut RunData<'b>) -> Composer<'a, 'b> {
        let (shown, whole) = (options.plan.panes(), room(options.area, options.charset));
        let widths = width_needs(&shown, step, data, whole);
        let columns =
            options.plan.widths(options.area.width.into(), Demand { usual: &options.usual.widths, now: &widths });
        let height =
            |(pane, width): (Pane, usize)| (pane.title, step.height(pane, data, Room { width, ..whole }, &shown));
        let now = Sizes { widths, heights: Needs(columns.into_iter().map(height).collect()) };
        let (legend_host, screen, legend) = (legend_host(&shown, step.main), ScreenNames::default(), Need::default());
        let mut composer =
            Composer { options, step, data, shown, legend_host, filled: Vec::new(), screen, now, legend };
        composer.fill(Need::default());
        composer.measure_legend();
        composer
    }

    /// Runs the second pass, and adds the legend.
    pub fn finish(mut self) -> Vec<Panel> {
        self.fill(self.now.heights.of(self.legend_host.unwrap_or(Pane::NAMES).title).less(self.legend));
        self.explain();
        let panel = |Filled { pane, area, content, scroll, .. }| Panel { area, title: pane.title, content, scroll };
        self.filled.into_iter().map(panel).collect()
    }

    fn legend(&mut self) -> Legend<'_> {
        Legend { screen: &mut self.screen, names: &self.step.names, source: self.data.source }
    }

    /// Returns the index of the pane that shows the legend.
    fn legend_index(&self) -> Option<usize> {
        self.filled.iter().position(|filled| filled.pane.title == self.legend_host.unwrap_or(Pane::NAMES).title)
    }

    fn measure_legend(&mut self) {
        let Some(Filled { pane, area, .. }) = self.legend_index().map(|nth| &self.filled[nth]) else { return };
        let (title, room) = (pane.title, room(*area, self.options.charset));
        let place = if self.legend_host.is_some() { LegendPlace::WhereLines } else { LegendPlace::NamesPane };
        self.legend = self.legend().need(place, room);
        self.now.heights.set(title, self.now.heights.of(title).plus(self.legend));
    }

    /// Fills each pane whose area has changed. `own` is what the legend's host needs for its own content.
    fn fill(&mut self, own: Need) {
        let ComposeOptions { plan, usual, area, .. } = self.options;
        // A pane that has no usual height takes the height that it needs now.
        let mut heights = self.now.heights.clone();
        heights.0.extend(&usual.heights.0);
        let widths = Demand { usual: &usual.widths, now: &self.now.widths };
        let mut old = std::mem::take(&mut self.filled);
        for (pane, area) in plan.place(area, widths, Demand { usual: &heights, now: &self.now.heights }) {
            let height = room(area, self.options.charset).height;
            let reserved = if self.legend_host == Some(pane) { self.legend.beside(own, height) } else { 0 };
            let same = old.iter().position(|old| (old.pane, old.area, old.reserved) == (pane, area, reserved));
            let filled = same.map_or_else(|| self.fill_one(pane, area, reserved), |nth| old.swap_remove(nth));
            self.filled.push(filled);
        }
        self.collect_names();
    }

    fn canvas(&self, pane: Pane, area: Rect, reserved: usize) -> Canvas {
        let ComposeOptions { charset, revealed, focus, .. } = self.options;
        let whole = room(area, charset);
        let scroll = focus.filter(|focus| focus.title == pane.title).map(|focus| focus.scroll);
        Canvas { room: Room { height: whole.height - reserved, ..whole }, scroll, revealed }
    }

    fn fill_one(&mut self, pane: Pane, area: Rect, reserved: usize) -> Filled {
        let mut canvas = self.canvas(pane, area, reserved);
        let content = if pane.kind == PaneKind::Source {
            let (content, margin) = self.step.source(self.data, canvas.revealed).content(&mut canvas);
            self.screen.margin = margin;
            content
        } else {
            self.step.content(pane, self.data, &mut canvas, &self.shown)
        };
        Filled { pane, area, reserved, content, scroll: canvas.scroll }
    }

    /// Finds the names on the screen. A listing of code is skipped, because its names are its own labels.
    fn collect_names(&mut self) {
        let mut panes: Vec<_> = self.filled.iter().filter(|filled| !filled.pane.has_role(Role::Code)).collect();
        panes.sort_by_key(|filled| (filled.pane.kind != PaneKind::Rule, filled.pane.title != self.step.main.title));
        let mut known = FxHashSet::default();
        let names = panes.iter().flat_map(|filled| filled.content.names()).filter(|name| known.insert(*name));
        self.screen.seen = names.map(String::from).collect();
        self.screen.lists_code = self.shown.iter().any(|pane| pane.has_role(Role::Code));
        self.screen.explained = self.filled.iter().flat_map(|filled| filled.content.explains.clone()).collect();
        self.screen.pictured = self.filled.iter().flat_map(|filled| filled.content.pictured.clone()).collect();
        self.screen.has_picture = self.shown.iter().any(|pane| pane.kind == PaneKind::Picture);
    }

    /// Writes the legend into its pane, and the labels into the margin of the Source pane.
    fn explain(&mut self) {
        let Some(nth) = self.legend_index() else { return };
        let Filled { pane, area, reserved, .. } = self.filled[nth];
        let mut canvas = self.canvas(pane, area, 0);
        if self.legend_host.is_some() {
            let own =
                self.filled[nth].content.lines.iter().rposition(|line| !line.is_blank()).map_or(0, |last| last + 1);
            let free = canvas.room.height.saturating_sub(own).max(reserved);
            let lines = self.legend().lines(LegendPlace::WhereLines, Room { height: free, ..canvas.room });
            self.filled[nth].content.lines.resize(canvas.room.height - lines.len(), Line::default());
            self.filled[nth].content.lines.extend(lines);
        } else if canvas.scroll.is_some() {
            (self.filled[nth].content, self.filled[nth].scroll) = (self.legend().scrolled(&mut canvas), canvas.scroll);
        } else {
            self.filled[nth].content.lines = self.legend().lines(LegendPlace::NamesPane, canvas.room);
        }
        let margin = std::mem::take(&mut self.screen.margin);
        if let Some(source) = self.filled.iter_mut().find(|filled| filled.pane.kind == PaneKind::Source) {
            source.content.lines = margin.beside(std::mem::take(&mut source.content.lines));
        }
    }
}

/// Chooses the pane for the `where` lines. It prefers a wide pane, and then the main pane. Returns `None` if there is a
/// Names pane.
pub fn legend_host(shown: &[Pane], main: Pane) -> Option<Pane> {
    let hosts = shown.iter().copied().filter(|pane| pane.kind != PaneKind::Source);
    let best = hosts.min_by_key(|pane| (pane.kind != PaneKind::Names, !pane.is_wide(), pane.title != main.title));
    best.filter(|pane| pane.kind != PaneKind::Names)
}
