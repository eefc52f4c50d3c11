//! Lays out one step's panes and fills them. What the names need depends on what is in sight, so it takes two goes.

use ratatui::layout::Rect;
use rustc_hash::FxHashSet;

use super::painter::{Panel, room};
use crate::kernel::semantics::Role;
use crate::kernel::text::{Charset, Line, Room};
use crate::tui::layout::{Demand, Need, Needs, Pane, PaneKind, Plan, Sizes};
use crate::tui::panes::{Canvas, Content, Desk, Legend, Scene, Sight, Spot};
use crate::tui::state::{Focus, Reveal};

/// What is asked of a screen.
#[derive(Clone, Copy)]
pub struct Brief<'a> {
    pub plan: &'a Plan,
    /// What the run needs as a whole.
    pub usual: &'a Sizes,
    pub area: Rect,
    pub charset: Charset,
    pub reveal: Reveal,
    pub focus: Option<Focus>,
}

pub struct Composer<'a, 'b> {
    brief: Brief<'a>,
    scene: &'a Scene,
    desk: &'a mut Desk<'b>,
    shown: Vec<Pane>,
    /// The pane that has the `where` lines, unless there is a Names pane.
    host: Option<Pane>,
    filled: Vec<Filled>,
    pub sight: Sight,
    /// What this step needs.
    pub now: Sizes,
    /// The part of that which is for saying what names mean.
    pub legend: Need,
}

struct Filled {
    pane: Pane,
    area: Rect,
    /// The rows at its foot that are kept for `where` lines.
    kept: usize,
    content: Content,
    scroll: Option<isize>,
}

pub fn widths(panes: &[Pane], scene: &Scene, desk: &mut Desk, room: Room) -> Needs {
    panes.iter().map(|pane| (pane.title, scene.width(*pane, desk, room))).collect()
}

impl<'a, 'b> Composer<'a, 'b> {
    /// Finds what the step needs.
    pub fn new(brief: Brief<'a>, scene: &'a Scene, desk: &'a mut Desk<'b>) -> Composer<'a, 'b> {
        let (shown, whole) = (brief.plan.panes(), room(brief.area, brief.charset));
        let across = widths(&shown, scene, desk, whole);
        let columns = brief.plan.widths(brief.area, Demand { usual: &brief.usual.across, now: &across });
        let height =
            |(pane, width): (Pane, usize)| (pane.title, scene.height(pane, desk, Room { width, ..whole }, &shown));
        let now = Sizes { across, down: columns.into_iter().map(height).collect() };
        let (host, filled, sight, legend) = (host(&shown, scene.main), Vec::new(), Sight::default(), Need::default());
        let mut composer = Composer { brief, scene, desk, shown, host, filled, sight, now, legend };
        composer.fill(Need::default());
        composer.measure_legend();
        composer
    }

    /// The panes, and how far the focused one is scrolled.
    pub fn finish(mut self) -> (Vec<Panel>, Option<isize>) {
        self.fill(self.now.down.of(self.host.unwrap_or(Pane::NAMES).title).less(self.legend));
        self.explain();
        let scroll = self.filled.iter().find_map(|filled| filled.scroll);
        let panel = |Filled { pane, area, content, scroll, .. }| Panel {
            area,
            title: pane.title,
            content,
            is_focused: scroll.is_some(),
        };
        (self.filled.into_iter().map(panel).collect(), scroll)
    }

    fn legend(&mut self) -> Legend<'_> {
        Legend { sight: &mut self.sight, names: &self.scene.names, source: self.desk.source }
    }

    fn teller(&self) -> Option<usize> {
        self.filled.iter().position(|filled| filled.pane.title == self.host.unwrap_or(Pane::NAMES).title)
    }

    fn measure_legend(&mut self) {
        let Some(Filled { pane, area, .. }) = self.teller().map(|nth| &self.filled[nth]) else { return };
        let (title, room) = (pane.title, room(*area, self.brief.charset));
        let spot = if self.host.is_some() { Spot::WhereLines } else { Spot::NamesPane };
        self.legend = self.legend().need(spot, room);
        self.now.down.set(title, self.now.down.of(title).plus(self.legend));
    }

    /// Fills each pane whose place is new. `own` is what the host needs for itself.
    fn fill(&mut self, own: Need) {
        let Brief { plan, usual, area, .. } = self.brief;
        let mut down = usual.down.clone();
        down.fall_back_on(&self.now.down);
        let across = Demand { usual: &usual.across, now: &self.now.across };
        let mut old = std::mem::take(&mut self.filled);
        for (pane, area) in plan.place(area, across, Demand { usual: &down, now: &self.now.down }) {
            let height = room(area, self.brief.charset).height;
            let kept = if self.host == Some(pane) { self.legend.beside(own, height) } else { 0 };
            let same = old.iter().position(|old| (old.pane, old.area, old.kept) == (pane, area, kept));
            let filled = same.map_or_else(|| self.fill_one(pane, area, kept), |nth| old.swap_remove(nth));
            self.filled.push(filled);
        }
        self.look();
    }

    fn canvas(&self, pane: Pane, area: Rect, kept: usize) -> Canvas {
        let Brief { charset, reveal, focus, .. } = self.brief;
        let whole = room(area, charset);
        let scroll = focus.filter(|focus| focus.title == pane.title).map(|focus| focus.scroll);
        Canvas { room: Room { height: whole.height - kept, ..whole }, scroll, reveal }
    }

    fn fill_one(&mut self, pane: Pane, area: Rect, kept: usize) -> Filled {
        let mut canvas = self.canvas(pane, area, kept);
        let content = if pane.kind == PaneKind::Source {
            let (content, margin) = self.scene.source(self.desk, canvas.reveal).content(&mut canvas);
            self.sight.margin = margin;
            content
        } else {
            self.scene.content(pane, self.desk, &mut canvas, &self.shown)
        };
        Filled { pane, area, kept, content, scroll: canvas.scroll }
    }

    /// Finds the names in sight. Those in a listing of code are labels of the same listing.
    fn look(&mut self) {
        let mut telling: Vec<_> = self.filled.iter().filter(|filled| !filled.pane.has_role(Role::Code)).collect();
        telling.sort_by_key(|filled| (filled.pane.kind != PaneKind::Rule, filled.pane.title != self.scene.main.title));
        let mut known = FxHashSet::default();
        let names = telling.iter().flat_map(|filled| filled.content.names()).filter(|name| known.insert(*name));
        self.sight.seen = names.map(String::from).collect();
        self.sight.lists_code = self.shown.iter().any(|pane| pane.has_role(Role::Code));
        self.sight.explained = self.filled.iter().flat_map(|filled| filled.content.explains.clone()).collect();
        self.sight.pictured = self.filled.iter().flat_map(|filled| filled.content.pictured.clone()).collect();
        self.sight.has_picture = self.shown.iter().any(|pane| pane.kind == PaneKind::Picture);
    }

    fn height(&self, filled: &Filled) -> usize {
        room(filled.area, self.brief.charset).height
    }

    fn put_at_foot(&mut self, nth: usize, lines: Vec<Line>) {
        let above = self.height(&self.filled[nth]) - lines.len();
        self.filled[nth].content.lines.resize(above, Line::default());
        self.filled[nth].content.lines.extend(lines);
    }

    /// Says what the names mean, all in one place.
    fn explain(&mut self) {
        let Some(teller) = self.teller() else { return };
        let Filled { pane, area, kept, .. } = self.filled[teller];
        let mut canvas = self.canvas(pane, area, 0);
        if self.host.is_some() {
            let own =
                self.filled[teller].content.lines.iter().rposition(|line| !line.is_blank()).map_or(0, |last| last + 1);
            let free = canvas.room.height.saturating_sub(own).max(kept);
            let lines = self.legend().lines(Spot::WhereLines, Room { height: free, ..canvas.room });
            self.put_at_foot(teller, lines);
        } else if canvas.scroll.is_some() {
            (self.filled[teller].content, self.filled[teller].scroll) =
                (self.legend().scrolled(&mut canvas), canvas.scroll);
        } else {
            self.filled[teller].content.lines = self.legend().lines(Spot::NamesPane, canvas.room);
        }
        let margin = std::mem::take(&mut self.sight.margin);
        if let Some(source) = self.filled.iter_mut().find(|filled| filled.pane.kind == PaneKind::Source) {
            source.content.lines = margin.beside(std::mem::take(&mut source.content.lines));
        }
    }
}

/// The main pane if it is a wide one, and else the first that is.
pub fn host(shown: &[Pane], main: Pane) -> Option<Pane> {
    let hosts = shown.iter().copied().filter(|pane| pane.kind != PaneKind::Source);
    let best = hosts.min_by_key(|pane| (pane.kind != PaneKind::Names, !pane.is_wide(), pane.title != main.title));
    best.filter(|pane| pane.kind != PaneKind::Names)
}
