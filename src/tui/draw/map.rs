//! What was drawn and where, for the keys and the mouse to refer to.

use ratatui::layout::{Position, Rect};

use crate::tui::panes::Target;
use crate::tui::state::Page;

#[derive(Default)]
pub struct Map {
    pub screen: Rect,
    pub timeline: Rect,
    /// Each pane on screen, with its side.
    pub areas: Vec<(usize, &'static str, Rect)>,
    pub targets: Vec<(Rect, Target)>,
    pub active: ActiveSide,
    /// Those of the slide, in order.
    pub pages: Vec<Page>,
    /// Something on it is still being worked out.
    pub is_pending: bool,
}

#[derive(Default)]
pub struct ActiveSide {
    /// Its panes, and whether each is shown.
    pub panes: Vec<(&'static str, bool)>,
    /// The pane where the work is.
    pub main: Option<&'static str>,
    pub at_cursor: Option<Target>,
    pub names: Vec<String>,
    pub has_bars: bool,
    pub offers_counterexample: bool,
    /// How many ways on there are, in a program that has choices.
    pub ways: Option<usize>,
}

impl Map {
    /// With its side. A shared border belongs to the pane whose title it carries.
    pub fn pane_at(&self, place: Position) -> Option<(usize, &'static str)> {
        let touching = self.areas.iter().filter(|(.., area)| area.contains(place));
        touching.max_by_key(|(.., area)| (area.y, area.x)).map(|(side, title, _)| (*side, *title))
    }

    /// The smallest, where they overlap.
    pub fn target_at(&self, place: Position) -> Option<Target> {
        let touching = self.targets.iter().filter(|(area, _)| area.contains(place));
        touching.min_by_key(|(area, _)| area.width).map(|(_, target)| target.clone())
    }
}

impl ActiveSide {
    pub fn titles(&self) -> Vec<&'static str> {
        self.panes.iter().map(|(title, _)| *title).collect()
    }

    pub fn shown(&self) -> impl Iterator<Item = &'static str> {
        self.panes.iter().filter(|(_, is_shown)| *is_shown).map(|(title, _)| *title)
    }

    pub fn shows(&self, title: &str) -> bool {
        self.shown().any(|shown| shown == title)
    }
}
