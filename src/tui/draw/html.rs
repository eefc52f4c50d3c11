//! Fills the panes for the HTML export. Its panes can't scroll but the page can, so a step may get extra rows.

use ratatui::layout::Rect;

use super::compose::{ComposeOptions, Composer};
use super::painter::Panel;
use crate::kernel::semantics::Role;
use crate::tui::layout::{Need, Pane, PaneKind, Sizes};
use crate::tui::panes::{RunData, StepPanes};

/// A step that would need more rows than this is shown in part, as in the stepper.
const TALLEST: usize = 64;
const MOST_GOALS: u64 = 48;
/// A pane that is still cut off grows by this many rows. That happens when lines wrap, which its need does not count.
const MORE_AT_A_TIME: usize = 4;

pub fn fill(options: ComposeOptions, step: &StepPanes, data: &mut RunData) -> Vec<Panel> {
    let (composer, panes) = (Composer::new(options, step, data), options.plan.panes());
    let mut sizes = Sizes { heights: composer.now.heights.clone(), ..options.usual.clone() };
    let usual = composer.finish();
    for pane in &panes {
        let Need { ideal, full, .. } = sizes.heights.of(pane.title);
        let rows = if is_read_whole(pane) { full } else { ideal.max(options.usual.heights.of(pane.title).ideal) };
        sizes.heights.set(pane.title, Need::exactly(rows));
    }
    let cut = |panels: &[Panel]| -> Vec<_> {
        let is_cut = |panel: &&Panel| {
            panel.content.has_more_above || panel.content.has_more_below || panel.content.unfolded_rows.is_some()
        };
        let titles = panels.iter().filter(is_cut).map(|panel| panel.title);
        titles.filter(|title| panes.iter().any(|pane| pane.title == *title && is_read_whole(pane))).collect()
    };
    let is_too_large = usual.iter().any(|panel| panel.content.unfolded_rows > Some(MOST_GOALS));
    if is_too_large || cut(&usual).is_empty() {
        return usual;
    }
    while let height @ ..=TALLEST = options.plan.height(&sizes).full {
        let area = Rect { height: options.area.height.max(height as u16), ..options.area };
        let panels = Composer::new(ComposeOptions { area, usual: &sizes, ..options }, step, data).finish();
        let titles = cut(&panels);
        if titles.is_empty() {
            return panels;
        }
        for title in titles {
            sizes.heights.set(title, sizes.heights.of(title).plus(Need::exactly(MORE_AT_A_TIME)));
        }
    }
    usual
}

/// Returns whether the reader needs the whole pane. In the other panes, only the part around the current step matters.
fn is_read_whole(pane: &Pane) -> bool {
    !matches!(pane.kind, PaneKind::Source | PaneKind::Listing(_, Role::Code | Role::Stack | Role::Log))
}
