//! A machine's stack as the main pane: before the instruction and after it, side by side.

use super::canvas::{Canvas, Content, Excerpt, Target, spelt};
use super::listing::ListingPane;
use super::rows::RowSetter;
use crate::kernel::data::Rows;
use crate::kernel::semantics::{Effect, Role, Row, RowKind};
use crate::kernel::text::{Class, Doc, Line, Room, doc};
use crate::tui::layout::Need;
use crate::tui::state::Reveal;

const GAP: usize = 1;
/// Wide enough for the two headings.
const NARROWEST: Need = Need { least: 30, fair: 40, full: 44, pressing: 30 };
/// What one instruction takes and leaves is in sight with so many rows.
const SHALLOWEST: usize = 3;

pub struct StackPane<'a>(pub ListingPane<'a>);

impl StackPane<'_> {
    pub fn width(&self, room: Room) -> Need {
        let before = self.0.width(room);
        before.plus(Need::exactly(before.fair + GAP)).max(NARROWEST)
    }

    pub fn height(&self, room: Room) -> Need {
        let before = self.0.height(Room { width: columns(room.width).1, ..room });
        let grown = self.depth().saturating_sub(self.0.listing.rows.len());
        before.plus(Need::exactly(grown)).max(Need::exactly(self.depth().min(SHALLOWEST)))
    }

    pub fn content(&self, canvas: &mut Canvas) -> Content {
        let ListingPane { listing, instance } = self.0;
        let Some(effect) = &listing.effect else { return self.0.content(canvas) };
        let ((left, right), depth, reveal) = (columns(canvas.room.width), self.depth(), canvas.reveal);
        let cursor = canvas.cursor(0, depth);
        let setter =
            |width| RowSetter { role: Role::Stack, room: Room { width, ..canvas.room }, margin: 0, reveal, instance };
        // Both stand on the same floor, so that what stays is on one line.
        let cell = |rows: &Rows<Row>, index: usize| match (index + rows.len()).checked_sub(depth) {
            Some(index) if index < rows.len() => Some(rows.get(index)),
            _ => (rows.is_empty() && index + 1 == depth).then(|| Doc::faint(listing.empty).into()),
        };
        let set = |index| {
            let sign = canvas.cursor_sign(index == cursor);
            let before = cell(&listing.rows, index).map_or(Vec::new(), |row| setter(left).set(&row, sign));
            let after = match cell(&effect.rows, index) {
                _ if reveal < Reveal::All => (index == 0).then(|| Doc::Word("?", Class::Strong).into()),
                Some(row)
                    if row.kind == RowKind::Bar
                        && cell(&listing.rows, index).is_some_and(|old| old.kind == row.kind) =>
                {
                    Some(Row { detail: None, ..row })
                }
                row => row,
            };
            side_by_side(before, left + GAP, after.map_or(Vec::new(), |row| setter(right).set(&row, None)))
        };
        let excerpt = Excerpt::round(cursor, depth, canvas.room, set);
        let whole = cell(&listing.rows, cursor).map(|row| row.doc);
        let at_cursor = whole.map(|whole| Target::opening(excerpt.lines_of(cursor), listing.title, whole));
        let last_shown =
            excerpt.items.back().map_or(0, |(index, _)| (index + listing.rows.len()).saturating_sub(depth));
        let content = self.0.with_pinned(excerpt.content(), last_shown, canvas);
        Content { caption: self.headings(effect, canvas, left), at_cursor, ..content }
    }

    /// The rows that the deeper of the two takes. An empty stack takes one.
    fn depth(&self) -> usize {
        let listing = self.0.listing;
        listing.effect.as_ref().map_or(0, |effect| effect.rows.len()).max(listing.rows.len()).max(1)
    }

    /// `before ──── after ADD`, in the border, with the second over its column.
    fn headings(&self, effect: &Effect, canvas: &Canvas, left: usize) -> Line {
        let Room { width, charset, .. } = canvas.room;
        let start = format!(" {}  ", self.0.listing.title).len();
        let before = spelt("before ", Class::Plain, charset);
        let rule = "─".repeat((left + GAP).saturating_sub(start + before.width()));
        let lead = before.then(spelt(&rule, Class::Border, charset));
        let room = width.saturating_sub(start + lead.width());
        let after = doc![" after ", &effect.cause].whole_line(room, charset).filter(|_| canvas.reveal >= Reveal::Redex);
        lead.then(after.unwrap_or_else(|| spelt(" after", Class::Plain, charset)))
    }
}

/// The stack before has more, since its bars say where each call goes on.
fn columns(width: usize) -> (usize, usize) {
    let left = width * 11 / 20;
    (left, width.saturating_sub(left + GAP))
}

fn side_by_side(left: Vec<Line>, column: usize, right: Vec<Line>) -> Vec<Line> {
    let (height, mut left, mut right) = (left.len().max(right.len()).max(1), left.into_iter(), right.into_iter());
    (0..height).map(|_| left.next().unwrap_or_default().padded(column).then(right.next().unwrap_or_default())).collect()
}
