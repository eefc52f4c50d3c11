//! A tree of rows and columns of panes, with one shared border between neighbours.

use ratatui::layout::{Constraint, Direction, Layout, Rect, Spacing};

use super::need::{Claim, Need, Needs, share};
use super::pane::{Pane, PaneKind};
use crate::kernel::semantics::Role;

/// A part's size includes the border before it. The border after it belongs to the next part, or to the screen.
const BORDER: usize = 1;

#[derive(Clone, PartialEq)]
pub enum Plan {
    Leaf(Pane),
    Split(Direction, Vec<Plan>),
}

/// What the panes need in one direction.
#[derive(Clone, Copy)]
pub struct Demand<'a> {
    /// The largest needs that were measured over the run.
    pub usual: &'a Needs,
    pub now: &'a Needs,
}

impl Plan {
    pub fn row(parts: impl IntoIterator<Item = Plan>) -> Plan {
        Plan::split(Direction::Horizontal, parts)
    }

    pub fn column(parts: impl IntoIterator<Item = Plan>) -> Plan {
        Plan::split(Direction::Vertical, parts)
    }

    fn split(direction: Direction, parts: impl IntoIterator<Item = Plan>) -> Plan {
        let flattened = parts.into_iter().flat_map(|part| match part {
            Plan::Split(own, parts) if own == direction || parts.len() <= 1 => parts,
            part => vec![part],
        });
        Plan::Split(direction, flattened.collect())
    }

    pub fn panes(&self) -> Vec<Pane> {
        match self {
            Plan::Leaf(pane) => vec![*pane],
            Plan::Split(_, parts) => parts.iter().flat_map(Plan::panes).collect(),
        }
    }

    /// Returns the need of the whole tree, including its outer borders.
    pub fn whole(&self, direction: Direction, needs: &Needs) -> Need {
        self.need(direction, needs).plus(Need::exactly(BORDER))
    }

    /// Returns the columns inside each pane, when the whole tree with its borders is `width` wide.
    pub fn widths(&self, width: usize, demand: Demand) -> Vec<(Pane, usize)> {
        match self {
            Plan::Leaf(pane) => vec![(*pane, width.saturating_sub(2 * BORDER))],
            Plan::Split(Direction::Vertical, parts) => {
                parts.iter().flat_map(|part| part.widths(width, demand)).collect()
            }
            Plan::Split(direction, parts) => {
                let sizes = Plan::sizes(parts, *direction, width, demand);
                parts.iter().zip(sizes).flat_map(|(part, width)| part.widths(width, demand)).collect()
            }
        }
    }

    /// Returns the area of each pane. Neighbours overlap on their shared border.
    pub fn place(&self, area: Rect, widths: Demand, heights: Demand) -> Vec<(Pane, Rect)> {
        let (direction, parts) = match self {
            Plan::Leaf(pane) => return vec![(*pane, area)],
            Plan::Split(direction, parts) => (*direction, parts),
        };
        let (length, demand) = match direction {
            Direction::Horizontal => (area.width, widths),
            Direction::Vertical => (area.height, heights),
        };
        let lengths = Plan::sizes(parts, direction, length.into(), demand).map(|size| Constraint::Length(size as u16));
        let areas = Layout::new(direction, lengths).spacing(Spacing::Overlap(BORDER as u16)).split(area);
        parts.iter().zip(areas.iter()).flat_map(|(part, area)| part.place(*area, widths, heights)).collect()
    }

    /// Divides `length` among the parts. Each size includes both borders of its part.
    fn sizes(parts: &[Plan], direction: Direction, length: usize, demand: Demand) -> impl Iterator<Item = usize> {
        let claim = |part: &Plan| Claim {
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
            Plan::Leaf(pane) => needs.of(pane.title).max(Need::exactly(1)).plus(Need::exactly(BORDER)),
            Plan::Split(own, parts) => {
                let combine = if *own == direction { Need::plus } else { Need::max };
                parts.iter().map(|part| part.need(direction, needs)).fold(Need::default(), combine)
            }
        }
    }
}

/// Returns a pane's weight when the room that nobody needs is divided.
fn stretch(pane: Pane, direction: Direction) -> usize {
    match (direction, pane.kind) {
        (Direction::Horizontal, _) if pane.is_wide() => 4,
        (Direction::Horizontal, _) => 1,
        (Direction::Vertical, PaneKind::Derivation | PaneKind::History) => 4,
        (Direction::Vertical, PaneKind::Redex | PaneKind::Listing(_, Role::Stack | Role::Table | Role::Text)) => 2,
        (Direction::Vertical, _) => 1,
    }
}
