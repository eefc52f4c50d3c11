//! Panes for a page. Those can't be scrolled, but the page can, so a step may have more rows than the run usually takes.

use ratatui::layout::Rect;

use super::compose::{Brief, Composer};
use super::painter::Panel;
use crate::kernel::semantics::Role;
use crate::tui::layout::{Need, Pane, PaneKind, Sizes};
use crate::tui::panes::{Desk, Scene};

/// A step that would need more rows than this is shown in part, as in the stepper.
const TALLEST: usize = 64;
const MOST_GOALS: u64 = 48;
/// For lines that wrap, which a pane's need doesn't count.
const MORE_AT_A_TIME: usize = 4;

pub fn fill(brief: Brief, scene: &Scene, desk: &mut Desk) -> Vec<Panel> {
    let (composer, panes) = (Composer::new(brief, scene, desk), brief.plan.panes());
    let mut sizes = Sizes { down: composer.now.down.clone(), ..brief.usual.clone() };
    let usual = composer.finish().0;
    for pane in &panes {
        let Need { fair, full, .. } = sizes.down.of(pane.title);
        let rows = if is_read_whole(pane) { full } else { fair.max(brief.usual.down.of(pane.title).fair) };
        sizes.down.set(pane.title, Need::exactly(rows));
    }
    let cut = |panels: &[Panel]| -> Vec<_> {
        let is_cut = |panel: &&Panel| {
            panel.content.has_more_above || panel.content.has_more_below || panel.content.unfolded_rows.is_some()
        };
        let titles = panels.iter().filter(is_cut).map(|panel| panel.title);
        titles.filter(|title| panes.iter().any(|pane| pane.title == *title && is_read_whole(pane))).collect()
    };
    let is_hopeless = usual.iter().any(|panel| panel.content.unfolded_rows > Some(MOST_GOALS));
    if is_hopeless || cut(&usual).is_empty() {
        return usual;
    }
    while let height @ ..=TALLEST = brief.plan.height(&sizes).full {
        let area = Rect { height: brief.area.height.max(height as u16), ..brief.area };
        let panels = Composer::new(Brief { area, usual: &sizes, ..brief }, scene, desk).finish().0;
        let titles = cut(&panels);
        if titles.is_empty() {
            return panels;
        }
        for title in titles {
            sizes.down.set(title, sizes.down.of(title).plus(Need::exactly(MORE_AT_A_TIME)));
        }
    }
    usual
}

/// Of the others, it is the part at work that matters.
fn is_read_whole(pane: &Pane) -> bool {
    !matches!(pane.kind, PaneKind::Source | PaneKind::Listing(_, Role::Code | Role::Stack | Role::Log))
}
