//! Chooses the arrangement of the panes. The choice depends on the screen's size and on the run, but not on the step.
//!
//! Each arrangement in a fixed list gets a cost for the room that it lacks, and the cheapest one wins. Take a screen of
//! 80 by 24. With Source to the left of Redex, the panes would like 98 columns and 20 rows, so the cost is 18 for the
//! missing columns. With Source above Redex, they would like 58 columns and 26 rows. No pane is cut off, but two rows
//! are missing, so the cost is 2 × `COST_OF_SQUEEZE` = 8. The second arrangement wins.

use ratatui::layout::{Direction, Rect};

use super::need::{Need, Needs, Sizes};
use super::pane::{Pane, PaneKind};
use super::tree::{Demand, Plan};
use crate::kernel::semantics::Role;

/// The cost of a missing row, measured in missing columns. It depends on whether the row is missing from a pane's least
/// size, its ideal size or its urgent size.
const COST_OF_CUT: usize = 12;
const COST_OF_SQUEEZE: usize = 4;
const COST_OF_SCROLL: usize = 2;
/// A list that lacks more rows than this scrolls in any arrangement, so further rows cost nothing.
const MOST_SCROLLED: usize = 8;

impl Plan {
    /// Chooses the cheapest arrangement. Panes are left out, lowest priority first, until the plan costs no more than
    /// the essential panes alone would. `main` always stays. `rows` gives a pane's need at a given width.
    pub fn new(
        panes: &[Pane],
        main: Pane,
        area: Rect,
        widths: &Needs,
        mut rows: impl FnMut(Pane, usize) -> Need,
    ) -> Plan {
        let mut best_plan = |panes: &[Pane]| {
            let judged = |plan: Plan| {
                plan.fits(area, widths).then_some(())?;
                let columns = plan.widths(area.width.into(), Demand { usual: widths, now: widths });
                let heights = Needs(columns.into_iter().map(|(pane, width)| (pane.title, rows(pane, width))).collect());
                Some((plan.cost(area, &Sizes { widths: widths.clone(), heights }), plan))
            };
            arrangements(panes, main).into_iter().filter_map(judged).min_by_key(|(cost, _)| *cost)
        };
        let mut panes = panes.to_vec();
        let essential: Vec<_> = panes.iter().copied().filter(|pane| pane.is_essential || *pane == main).collect();
        let tolerated = best_plan(&essential).map_or(usize::MAX, |(cost, _)| cost);
        loop {
            if let Some((_, plan)) = best_plan(&panes).filter(|(cost, _)| *cost <= tolerated) {
                return plan;
            }
            let others = panes.iter().enumerate().filter(|(_, pane)| pane.title != main.title);
            match others.min_by_key(|(_, pane)| (pane.is_essential, priority(**pane))) {
                Some((nth, _)) => panes.remove(nth),
                None => return column(&[&panes]),
            };
        }
    }

    /// Returns whether every pane can have its least width and at least one row.
    fn fits(&self, area: Rect, widths: &Needs) -> bool {
        self.whole(Direction::Horizontal, widths).least <= area.width.into()
            && self.whole(Direction::Vertical, &Needs::default()).least <= area.height.into()
    }

    /// Measures the room that the plan lacks, in columns.
    pub fn cost(&self, area: Rect, sizes: &Sizes) -> usize {
        let widths = self.whole(Direction::Horizontal, &sizes.widths);
        let heights = self.whole(Direction::Vertical, &sizes.heights.ideal_first());
        let lacking = heights.less(Need::exactly(area.height.into()));
        let rows = COST_OF_CUT * lacking.least
            + COST_OF_SQUEEZE * lacking.ideal
            + COST_OF_SCROLL * (lacking.urgent - lacking.ideal).min(MOST_SCROLLED);
        widths.ideal.saturating_sub(area.width.into()) + rows
    }

    /// Returns how many more rows the plan would need so that no pane is ever cut off.
    pub fn rows_lacking(&self, area: Rect, sizes: &Sizes) -> usize {
        self.height(sizes).least.saturating_sub(area.height.into())
    }

    /// Returns the rows that the plan needs, including its borders.
    pub fn height(&self, sizes: &Sizes) -> Need {
        self.whole(Direction::Vertical, &sizes.heights)
    }

    /// Returns whether the plan includes every essential pane in `panes`.
    pub fn has_essential(&self, panes: &[Pane]) -> bool {
        let shown = self.panes();
        panes.iter().all(|pane| !pane.is_essential || shown.contains(pane))
    }
}

/// Panes with a lower priority are left out first.
fn priority(pane: Pane) -> u8 {
    match pane.kind {
        PaneKind::History => 0,
        PaneKind::Listing(_, Role::Code) => 1,
        PaneKind::Derivation => 2,
        PaneKind::Names => 3,
        PaneKind::Rule => 4,
        PaneKind::Listing(_, Role::Log | Role::Text | Role::Table) => 5,
        PaneKind::Listing(_, Role::Stack) => 6,
        PaneKind::Listing(_, Role::Values) | PaneKind::Picture | PaneKind::Calls => 7,
        PaneKind::Source => 8,
        PaneKind::Redex => 9,
    }
}

/// Lists the arrangements to try, from the widest to the narrowest.
fn arrangements(panes: &[Pane], main: Pane) -> Vec<Plan> {
    use PaneKind::{Calls, Listing, Names, Picture};
    let those = |wanted: fn(Pane) -> bool| -> Vec<_> { panes.iter().copied().filter(|pane| wanted(*pane)).collect() };
    let source = &those(|pane| pane.kind == PaneKind::Source);
    let lists = &those(|pane| matches!(pane.kind, Names | Picture | Calls | Listing(_, Role::Values | Role::Log)));
    let stack = &those(|pane| pane.has_role(Role::Stack));
    let code = &those(|pane| pane.has_role(Role::Code));
    let wide = &those(Pane::is_wide);
    let over_wide = |top: Plan| Plan::column([top, column(&[wide])]);
    if main.has_role(Role::Stack) {
        let beside_code = |lists: Plan| Plan::row([column(&[source, code]), Plan::column([lists, row(&[stack])])]);
        let tops = || [row(&[source, lists]), Plan::row([row(&[source]), column(&[lists])])].into_iter();
        let code_at_side = |top| Plan::column([top, Plan::row([row(&[code]), column(&[stack, wide])])]);
        let in_bands = |top| over_wide(Plan::column([top, row(&[code, stack])]));
        let in_columns = over_wide(Plan::row([column(&[source, lists]), row(&[code, stack])]));
        let in_quarters = [row(&[lists]), column(&[lists])].map(|lists| over_wide(beside_code(lists)));
        let all = [in_columns].into_iter().chain(tops().map(code_at_side)).chain(tops().map(in_bands));
        return all.chain(in_quarters).chain([over_wide(column(&[source, lists, code, stack]))]).collect();
    }
    let machine = || column(&[code, stack]);
    vec![
        Plan::row([column(&[source, lists]), column(&[wide]), machine()]),
        Plan::row([over_wide(row(&[source, lists])), machine()]),
        Plan::row([over_wide(Plan::row([row(&[source]), column(&[lists])])), machine()]),
        over_wide(row(&[source, lists, stack, code])),
        over_wide(Plan::row([row(&[source]), column(&[lists]), row(&[stack, code])])),
        over_wide(Plan::row([row(&[source]), column(&[lists, stack]), row(&[code])])),
        Plan::row([column(&[source, wide]), column(&[lists, code, stack])]),
        Plan::column([row(&[source, lists]), Plan::row([column(&[wide]), machine()])]),
        over_wide(Plan::column([row(&[source]), row(&[lists, stack, code])])),
        over_wide(Plan::column([row(&[source, stack, code]), row(&[lists])])),
    ]
}

fn leaves<'a>(groups: &'a [&Vec<Pane>]) -> impl Iterator<Item = Plan> + 'a {
    groups.iter().copied().flatten().copied().map(Plan::Leaf)
}

fn row(groups: &[&Vec<Pane>]) -> Plan {
    Plan::row(leaves(groups))
}

fn column(groups: &[&Vec<Pane>]) -> Plan {
    Plan::column(leaves(groups))
}
