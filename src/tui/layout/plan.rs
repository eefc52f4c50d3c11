//! Which pane stands beside which. That depends on the size and on the run, and never on the step.

use ratatui::layout::{Direction, Rect};

use super::need::Needs;
use super::pane::{Kind, Pane};
use super::tree::{Demand, Node};
use crate::semantics::Role;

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
    /// The first arrangement that is fair to all the panes, or else to fewer of them. `main` is where the work is.
    pub fn new(panes: &[Pane], main: Pane, area: Rect, widths: &Needs) -> Plan {
        let (width, height) = (usize::from(area.width), usize::from(area.height));
        let arrangements = |panes: &[Pane]| {
            let all = Cast::of(panes).arrangements(main).into_iter();
            all.filter(|node| node.smallest(Direction::Vertical) <= height).collect::<Vec<_>>()
        };
        let mut panes = panes.to_vec();
        loop {
            let all = arrangements(&panes);
            let has_optional = panes.iter().any(|pane| !pane.is_essential && *pane != main);
            let fair = all.iter().find(|node| node.fits(width, widths) && is_compact(node, has_optional, height));
            let squeezed = || all.iter().find(|node| node.squeezes_into(width, widths)).filter(|_| !has_optional);
            if let Some(node) = fair.or_else(squeezed) {
                return Plan(node.clone());
            }
            let others = panes.iter().enumerate().filter(|(_, pane)| pane.title != main.title);
            match others.min_by_key(|(_, pane)| (pane.is_essential, standing(**pane))) {
                Some((nth, _)) => panes.remove(nth),
                None => return Plan(Node::column(panes.into_iter().map(Node::Leaf))),
            };
        }
    }

    pub fn alone(pane: Pane) -> Plan {
        Plan(Node::Leaf(pane))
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

/// An arrangement with more bands than the screen has height for is not worth being fair in width, or
/// keeping an optional pane.
fn is_compact(node: &Node, has_optional: bool, height: usize) -> bool {
    /// Of a screen's rows, at most this share goes to each pane's border and first row.
    const MOST_SPENT: (usize, usize) = (1, 2);
    let (spent, of) = MOST_SPENT;
    node.smallest(Direction::Vertical) * of <= height * spent + usize::from(!has_optional) * of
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
        Kind::Listing(_, Role::Values) => 7,
        Kind::Source => 8,
        Kind::Redex => 9,
    }
}

impl Cast {
    fn of(panes: &[Pane]) -> Cast {
        let those = |wanted: &dyn Fn(Pane) -> bool| panes.iter().copied().filter(|pane| wanted(*pane)).collect();
        Cast {
            source: those(&|pane| pane.kind == Kind::Source),
            lists: those(&|pane| pane.kind == Kind::Names || pane.has_role(Role::Values) || pane.has_role(Role::Log)),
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
            return vec![
                over_wide(Node::row([column(&[source, lists]), row(&[code, stack])])),
                Node::column([row(&[source, lists]), Node::row([row(&[code]), column(&[stack, wide])])]),
                over_wide(Node::column([row(&[source, lists]), row(&[code, stack])])),
                over_wide(beside_code(row(&[lists]))),
                over_wide(beside_code(column(&[lists]))),
            ];
        }
        let machine = || column(&[code, stack]);
        vec![
            Node::row([column(&[source, lists]), column(&[wide]), machine()]),
            Node::row([over_wide(row(&[source, lists])), machine()]),
            over_wide(row(&[source, lists, stack, code])),
            over_wide(Node::row([row(&[source]), column(&[lists]), row(&[stack, code])])),
            over_wide(Node::row([row(&[source]), column(&[lists, stack]), row(&[code])])),
            over_wide(Node::column([row(&[source]), row(&[lists, stack, code])])),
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
