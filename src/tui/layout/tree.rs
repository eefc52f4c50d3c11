//! Panes in rows and columns, with one border between neighbours.

use ratatui::layout::{Constraint, Direction, Layout, Rect, Spacing};

use super::need::{Claim, Need, Needs, share};
use super::pane::{Pane, PaneKind};
use crate::kernel::semantics::Role;

/// A part is measured with the border before it. The one after is its neighbour's, or the screen's edge.
const BORDER: usize = 1;

#[derive(Clone, PartialEq)]
pub(super) enum Node {
    Leaf(Pane),
    Split(Direction, Vec<Node>),
}

/// What the panes need in one direction.
#[derive(Clone, Copy)]
pub struct Demand<'a> {
    /// Over the run.
    pub usual: &'a Needs,
    pub now: &'a Needs,
}

impl Node {
    pub fn row(parts: impl IntoIterator<Item = Node>) -> Node {
        Node::split(Direction::Horizontal, parts)
    }

    pub fn column(parts: impl IntoIterator<Item = Node>) -> Node {
        Node::split(Direction::Vertical, parts)
    }

    fn split(direction: Direction, parts: impl IntoIterator<Item = Node>) -> Node {
        let flattened = parts.into_iter().flat_map(|part| match part {
            Node::Split(own, parts) if own == direction || parts.len() <= 1 => parts,
            part => vec![part],
        });
        Node::Split(direction, flattened.collect())
    }

    pub fn panes(&self) -> Vec<Pane> {
        match self {
            Node::Leaf(pane) => vec![*pane],
            Node::Split(_, parts) => parts.iter().flat_map(Node::panes).collect(),
        }
    }

    /// What it needs with all its borders.
    pub fn whole(&self, direction: Direction, needs: &Needs) -> Need {
        self.need(direction, needs).plus(Need::exactly(BORDER))
    }

    /// The columns inside each pane, where the whole has `width` with its borders.
    pub fn widths(&self, width: usize, demand: Demand) -> Vec<(Pane, usize)> {
        match self {
            Node::Leaf(pane) => vec![(*pane, width.saturating_sub(2 * BORDER))],
            Node::Split(Direction::Vertical, parts) => {
                parts.iter().flat_map(|part| part.widths(width, demand)).collect()
            }
            Node::Split(direction, parts) => {
                let sizes = Node::sizes(parts, *direction, width, demand);
                parts.iter().zip(sizes).flat_map(|(part, width)| part.widths(width, demand)).collect()
            }
        }
    }

    pub fn place(&self, area: Rect, across: Demand, down: Demand) -> Vec<(Pane, Rect)> {
        let (direction, parts) = match self {
            Node::Leaf(pane) => return vec![(*pane, area)],
            Node::Split(direction, parts) => (*direction, parts),
        };
        let (length, demand) = match direction {
            Direction::Horizontal => (area.width, across),
            Direction::Vertical => (area.height, down),
        };
        let lengths = Node::sizes(parts, direction, length.into(), demand).map(|size| Constraint::Length(size as u16));
        let areas = Layout::new(direction, lengths).spacing(Spacing::Overlap(BORDER as u16)).split(area);
        parts.iter().zip(areas.iter()).flat_map(|(part, area)| part.place(*area, across, down)).collect()
    }

    /// Each with both its borders.
    fn sizes(parts: &[Node], direction: Direction, length: usize, demand: Demand) -> impl Iterator<Item = usize> {
        let claim = |part: &Node| Claim {
            usual: part.need(direction, demand.usual),
            now: part.need(direction, demand.now),
            stretch: part.panes().into_iter().map(|pane| stretch(pane, direction)).max().unwrap_or(0),
            comes_last: direction == Direction::Vertical && part.panes().iter().all(|pane| pane.has_role(Role::Code)),
        };
        let claims: Vec<_> = parts.iter().map(claim).collect();
        share(length.saturating_sub(BORDER), &claims).into_iter().map(|size| size + BORDER)
    }

    fn need(&self, direction: Direction, needs: &Needs) -> Need {
        match self {
            Node::Leaf(pane) => needs.of(pane.title).max(Need::exactly(1)).plus(Need::exactly(BORDER)),
            Node::Split(own, parts) => {
                let combine = if *own == direction { Need::plus } else { Need::max };
                parts.iter().map(|part| part.need(direction, needs)).fold(Need::default(), combine)
            }
        }
    }
}

/// A pane's share of the room that nobody needs.
fn stretch(pane: Pane, direction: Direction) -> usize {
    match (direction, pane.kind) {
        (Direction::Horizontal, _) if pane.is_wide() => 4,
        (Direction::Horizontal, _) => 1,
        (Direction::Vertical, PaneKind::Derivation | PaneKind::History) => 4,
        (Direction::Vertical, PaneKind::Redex | PaneKind::Listing(_, Role::Stack | Role::Table | Role::Text)) => 2,
        (Direction::Vertical, _) => 1,
    }
}
