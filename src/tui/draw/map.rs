//! What was drawn and where, for the keys and the mouse to refer to.

use ratatui::layout::{Position, Rect};

use crate::tui::panes::Target;
use crate::tui::state::Page;

#[derive(Default)]
pub struct ScreenMap {
    pub screen: Rect,
    pub timeline: Rect,
    /// The side, the title and the area of each pane on the screen.
    pub areas: Vec<(usize, &'static str, Rect)>,
    pub targets: Vec<(Rect, Target)>,
    pub active: ActiveSide,
    /// The pages of the current slide, in order.
    pub pages: Vec<Page>,
    /// Whether the screen is waiting for a result, such as the solver's verdict.
    pub is_pending: bool,
}

#[derive(Default)]
pub struct ActiveSide {
    /// The title of each pane, and whether it is shown.
    pub panes: Vec<(&'static str, bool)>,
    /// The pane that gets the focus first.
    pub main: Option<&'static str>,
    pub at_cursor: Option<Target>,
    pub names: Vec<String>,
    pub has_bars: bool,
    pub offers_counterexample: bool,
    /// The number of ways that the next step can go. This is `None` if the program has no choices.
    pub ways: Option<usize>,
}

impl ScreenMap {
    /// Returns the side and the title of the pane at `place`. A shared border belongs to the pane whose title it has.
    pub fn pane_at(&self, place: Position) -> Option<(usize, &'static str)> {
        let touching = self.areas.iter().filter(|(.., area)| area.contains(place));
        touching.max_by_key(|(.., area)| (area.y, area.x)).map(|(side, title, _)| (*side, *title))
    }

    /// Returns the target at `place`. If several overlap, the narrowest one wins.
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
