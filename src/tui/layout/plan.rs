//! Which pane stands beside which. That depends on the size and on the run, and never on the step.

use ratatui::layout::{Direction, Rect};

use super::need::{Need, Needs, Sizes};
use super::pane::{Pane, PaneKind};
use super::tree::{Demand, Node};
use crate::kernel::semantics::Role;

/// A missing row is as bad as so many missing columns: if something is cut for lack of it, if a pane is hard to teach
/// from without it, and if a list has to scroll.
const COST_OF_CUT: usize = 12;
const COST_OF_SQUEEZE: usize = 4;
const COST_OF_SCROLL: usize = 2;
/// A list that is longer by more rows than this scrolls in any arrangement.
const MOST_SCROLLED: usize = 8;

#[derive(Clone, PartialEq)]
pub struct Plan(Node);

/// The panes, by the part that they play in a plan.
struct Cast {
    source: Vec<Pane>,
    /// Stores, environments and the like, and the names.
    lists: Vec<Pane>,
    stack: Vec<Pane>,
    code: Vec<Pane>,
    wide: Vec<Pane>,
}

impl Plan {
    /// The fairest arrangement, with those optional panes that make it no less fair. `main` is where the work is.
    /// `rows` says what a pane needs when it has so many columns.
    pub fn new(
        panes: &[Pane],
        main: Pane,
        area: Rect,
        across: &Needs,
        mut rows: impl FnMut(Pane, usize) -> Need,
    ) -> Plan {
        let mut fairest = |panes: &[Pane]| {
            let judged = |plan: Plan| {
                plan.fits(area, across).then_some(())?;
                let widths = plan.widths(area, Demand { usual: across, now: across });
                let down = widths.into_iter().map(|(pane, width)| (pane.title, rows(pane, width))).collect();
                Some((plan.shortfall(area, &Sizes { across: across.clone(), down }), plan))
            };
            let plans = Cast::of(panes).arrangements(main).into_iter().map(Plan);
            plans.filter_map(judged).min_by_key(|(shortfall, _)| *shortfall)
        };
        let mut panes = panes.to_vec();
        let essential: Vec<_> = panes.iter().copied().filter(|pane| pane.is_essential || *pane == main).collect();
        let tolerated = fairest(&essential).map_or(usize::MAX, |(shortfall, _)| shortfall);
        loop {
            if let Some((_, plan)) = fairest(&panes).filter(|(shortfall, _)| *shortfall <= tolerated) {
                return plan;
            }
            let others = panes.iter().enumerate().filter(|(_, pane)| pane.title != main.title);
            match others.min_by_key(|(_, pane)| (pane.is_essential, standing(**pane))) {
                Some((nth, _)) => panes.remove(nth),
                None => return Plan(column(&[&panes])),
            };
        }
    }

    pub fn alone(pane: Pane) -> Plan {
        Plan(Node::Leaf(pane))
    }

    /// Whether no pane would be too narrow, or have no row.
    fn fits(&self, area: Rect, across: &Needs) -> bool {
        self.0.whole(Direction::Horizontal, across).least <= area.width.into()
            && self.0.whole(Direction::Vertical, &Needs::default()).least <= area.height.into()
    }

    /// How far it is from being fair to every pane, in columns.
    pub fn shortfall(&self, area: Rect, sizes: &Sizes) -> usize {
        let across = self.0.whole(Direction::Horizontal, &sizes.across);
        let down = self.0.whole(Direction::Vertical, &sizes.down.fair_first());
        let lacking = down.less(Need::exactly(area.height.into()));
        let rows = COST_OF_CUT * lacking.least
            + COST_OF_SQUEEZE * lacking.fair
            + COST_OF_SCROLL * (lacking.pressing - lacking.fair).min(MOST_SCROLLED);
        across.fair.saturating_sub(area.width.into()) + rows
    }

    /// How many more rows it would take for no pane ever to be cut.
    pub fn rows_lacking(&self, area: Rect, sizes: &Sizes) -> usize {
        self.height(sizes).least.saturating_sub(area.height.into())
    }

    /// The rows that it would like, with its borders.
    pub fn height(&self, sizes: &Sizes) -> Need {
        self.0.whole(Direction::Vertical, &sizes.down)
    }

    pub fn panes(&self) -> Vec<Pane> {
        self.0.panes()
    }

    /// Whether it has a place for each of these that is essential.
    pub fn has_essential(&self, panes: &[Pane]) -> bool {
        let shown = self.panes();
        panes.iter().all(|pane| !pane.is_essential || shown.contains(pane))
    }

    /// The columns inside each pane.
    pub fn widths(&self, area: Rect, across: Demand) -> Vec<(Pane, usize)> {
        self.0.widths(area.width.into(), across)
    }

    /// Neighbours overlap by their border.
    pub fn place(&self, area: Rect, across: Demand, down: Demand) -> Vec<(Pane, Rect)> {
        self.0.place(area, across, down)
    }
}

/// Panes give way from the lowest up.
fn standing(pane: Pane) -> u8 {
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

impl Cast {
    fn of(panes: &[Pane]) -> Cast {
        let those = |wanted: &dyn Fn(Pane) -> bool| panes.iter().copied().filter(|pane| wanted(*pane)).collect();
        Cast {
            source: those(&|pane| pane.kind == PaneKind::Source),
            lists: those(&|pane| {
                matches!(
                    pane.kind,
                    PaneKind::Names
                        | PaneKind::Picture
                        | PaneKind::Calls
                        | PaneKind::Listing(_, Role::Values | Role::Log)
                )
            }),
            stack: those(&|pane| pane.has_role(Role::Stack)),
            code: those(&|pane| pane.has_role(Role::Code)),
            wide: those(&Pane::is_wide),
        }
    }

    /// From the widest to the narrowest.
    fn arrangements(&self, main: Pane) -> Vec<Node> {
        let Cast { source, lists, stack, code, wide } = self;
        let over_wide = |top: Node| Node::column([top, column(&[wide])]);
        if main.has_role(Role::Stack) {
            let beside_code = |lists: Node| Node::row([column(&[source, code]), Node::column([lists, row(&[stack])])]);
            let tops = || [row(&[source, lists]), Node::row([row(&[source]), column(&[lists])])].into_iter();
            let code_at_side = |top| Node::column([top, Node::row([row(&[code]), column(&[stack, wide])])]);
            let in_bands = |top| over_wide(Node::column([top, row(&[code, stack])]));
            let in_columns = over_wide(Node::row([column(&[source, lists]), row(&[code, stack])]));
            let in_quarters = [row(&[lists]), column(&[lists])].map(|lists| over_wide(beside_code(lists)));
            let all = [in_columns].into_iter().chain(tops().map(code_at_side)).chain(tops().map(in_bands));
            return all.chain(in_quarters).chain([over_wide(column(&[source, lists, code, stack]))]).collect();
        }
        let machine = || column(&[code, stack]);
        vec![
            Node::row([column(&[source, lists]), column(&[wide]), machine()]),
            Node::row([over_wide(row(&[source, lists])), machine()]),
            Node::row([over_wide(Node::row([row(&[source]), column(&[lists])])), machine()]),
            over_wide(row(&[source, lists, stack, code])),
            over_wide(Node::row([row(&[source]), column(&[lists]), row(&[stack, code])])),
            over_wide(Node::row([row(&[source]), column(&[lists, stack]), row(&[code])])),
            Node::row([column(&[source, wide]), column(&[lists, code, stack])]),
            Node::column([row(&[source, lists]), Node::row([column(&[wide]), machine()])]),
            over_wide(Node::column([row(&[source]), row(&[lists, stack, code])])),
            over_wide(Node::column([row(&[source, stack, code]), row(&[lists])])),
        ]
    }
}

fn leaves<'a>(groups: &'a [&Vec<Pane>]) -> impl Iterator<Item = Node> + 'a {
    groups.iter().copied().flatten().copied().map(Node::Leaf)
}

fn row(groups: &[&Vec<Pane>]) -> Node {
    Node::row(leaves(groups))
}

fn column(groups: &[&Vec<Pane>]) -> Node {
    Node::column(leaves(groups))
}
