//! Which pane stands beside which. That depends on the size and on the run, and never on the step.

use ratatui::layout::{Direction, Rect};

use super::need::{Need, Needs, Sizes};
use super::pane::{Kind, Pane};
use super::tree::{Demand, Node};
use crate::semantics::Role;

/// A row that the panes are short of is as bad as so many columns.
const COLUMNS_A_ROW: usize = 5;

#[derive(Clone)]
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
    pub fn new(panes: &[Pane], main: Pane, area: Rect, sizes: &Sizes) -> Plan {
        let fairest = |panes: &[Pane]| {
            let plans = Cast::of(panes).arrangements(main).into_iter().map(Plan);
            plans.filter_map(|plan| Some((plan.shortfall(area, sizes)?, plan))).min_by_key(|(shortfall, _)| *shortfall)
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

    /// How far it is from being fair to every pane, in columns. `None` if one would be too narrow, or have no row.
    pub fn shortfall(&self, area: Rect, sizes: &Sizes) -> Option<usize> {
        let (width, height) = (usize::from(area.width), usize::from(area.height));
        let (across, down) =
            (self.0.whole(Direction::Horizontal, &sizes.across), self.0.whole(Direction::Vertical, &sizes.down));
        let lowest = self.0.whole(Direction::Vertical, &Needs::default()).least;
        // Where rows are short, each pane that stands over another is squeezed.
        let rows = if down.fair > height { down.fair - height + lowest } else { 0 };
        (across.least <= width && lowest <= height).then(|| across.fair.saturating_sub(width) + COLUMNS_A_ROW * rows)
    }

    /// Whether every pane gets the rows that it needs so that nothing is cut.
    pub fn holds_least(&self, area: Rect, sizes: &Sizes) -> bool {
        self.height(sizes).least <= area.height.into()
    }

    /// The rows that it would like, with its borders.
    pub fn height(&self, sizes: &Sizes) -> Need {
        self.0.whole(Direction::Vertical, &sizes.down)
    }

    pub fn panes(&self) -> Vec<Pane> {
        self.0.panes()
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
        Kind::History => 0,
        Kind::Listing(_, Role::Code) => 1,
        Kind::Derivation => 2,
        Kind::Names => 3,
        Kind::Rule => 4,
        Kind::Listing(_, Role::Log | Role::Text | Role::Table) => 5,
        Kind::Listing(_, Role::Stack) => 6,
        Kind::Listing(_, Role::Values) | Kind::Picture | Kind::Calls => 7,
        Kind::Source => 8,
        Kind::Redex => 9,
    }
}

impl Cast {
    fn of(panes: &[Pane]) -> Cast {
        let those = |wanted: &dyn Fn(Pane) -> bool| panes.iter().copied().filter(|pane| wanted(*pane)).collect();
        Cast {
            source: those(&|pane| pane.kind == Kind::Source),
            lists: those(&|pane| {
                matches!(
                    pane.kind,
                    Kind::Names | Kind::Picture | Kind::Calls | Kind::Listing(_, Role::Values | Role::Log)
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
