//! A machine's stack as the main pane: before the instruction and after it, side by side.

use super::canvas::{Canvas, Content, Excerpt, Target, side_by_side, spelled};
use super::listing::ListingPane;
use super::rows::RowPrinter;
use crate::kernel::data::Rows;
use crate::kernel::semantics::{Effect, Role, Row, RowKind};
use crate::kernel::text::{Class, Doc, Line, Room, doc};
use crate::tui::layout::Need;
use crate::tui::state::Revealed;

const GAP: usize = 1;
const LEFT_PERCENT: usize = 55;
/// This is wide enough for the two headings.
const NARROWEST: Need = Need { least: 30, ideal: 40, full: 44, urgent: 30 };
/// With this many rows, the values that one instruction pops and pushes are visible.
const LEAST_ROWS: usize = 3;

pub struct StackPane<'a>(pub ListingPane<'a>);

impl StackPane<'_> {
    pub fn width(&self, room: Room) -> Need {
        let before = self.0.width(room);
        before.plus(Need::exactly(before.ideal + GAP)).max(NARROWEST)
    }

    pub fn height(&self, room: Room) -> Need {
        let before = self.0.height(Room { width: columns(room.width).1, ..room });
        let grown = self.depth().saturating_sub(self.0.listing.rows.len());
        before.plus(Need::exactly(grown)).max(Need::exactly(self.depth().min(LEAST_ROWS)))
    }

    pub fn content(&self, canvas: &mut Canvas) -> Content {
        let ListingPane { listing, instance } = self.0;
        let Some(effect) = &listing.effect else { return self.0.content(canvas) };
        let ((left, right), depth, revealed) = (columns(canvas.room.width), self.depth(), canvas.revealed);
        let cursor = canvas.cursor(0, depth);
        let (role, room) = (Role::Stack, canvas.room);
        let printer = |width| RowPrinter { role, room: Room { width, ..room }, margin: 0, revealed, instance };
        // The stacks are aligned at the bottom, so that a value that stays is on the same line in both.
        let cell = |rows: &Rows<Row>, index: usize| match (index + rows.len()).checked_sub(depth) {
            Some(index) if index < rows.len() => Some(rows.get(index)),
            _ => (rows.is_empty() && index + 1 == depth).then(|| Doc::faint(listing.empty).into()),
        };
        let print = |index| {
            let sign = canvas.cursor_sign(index == cursor);
            let before = cell(&listing.rows, index).map_or(Vec::new(), |row| printer(left).print(&row, sign));
            let was_bar = || cell(&listing.rows, index).is_some_and(|old| old.kind == RowKind::Bar);
            let after = match cell(&effect.rows, index) {
                _ if revealed < Revealed::All => (index == 0).then(|| Doc::Word("?", Class::Strong).into()),
                Some(row) if row.kind == RowKind::Bar && was_bar() => Some(Row { detail: None, ..row }),
                row => row,
            };
            side_by_side(before, left + GAP, after.map_or(Vec::new(), |row| printer(right).print(&row, None)))
        };
        let excerpt = Excerpt::around(cursor, depth, canvas.room, print);
        let whole = cell(&listing.rows, cursor).map(|row| row.doc);
        let at_cursor = whole.map(|whole| Target::name_or_term(excerpt.lines_of(cursor), listing.title, whole));
        let last_shown =
            excerpt.items.back().map_or(0, |(index, _)| (index + listing.rows.len()).saturating_sub(depth));
        let content = self.0.with_pinned(excerpt.content(), last_shown, canvas);
        Content { caption: self.headings(effect, canvas, left), at_cursor, ..content }
    }

    /// Returns the rows of the deeper stack. An empty stack takes one row.
    fn depth(&self) -> usize {
        let listing = self.0.listing;
        listing.effect.as_ref().map_or(0, |effect| effect.rows.len()).max(listing.rows.len()).max(1)
    }

    /// Draws `before ──── after ADD` for the border, with the second heading over its column.
    fn headings(&self, effect: &Effect, canvas: &Canvas, left: usize) -> Line {
        let Room { width, charset, .. } = canvas.room;
        let start = format!(" {}  ", self.0.listing.title).len();
        let before = spelled("before ", Class::Plain, charset);
        let rule = "─".repeat((left + GAP).saturating_sub(start + before.width()));
        let lead = before.then(spelled(&rule, Class::Border, charset));
        let room = width.saturating_sub(start + lead.width());
        let after =
            doc![" after ", &effect.cause].whole_line(room, charset).filter(|_| canvas.revealed >= Revealed::Redex);
        lead.then(after.unwrap_or_else(|| spelled(" after", Class::Plain, charset)))
    }
}

/// Returns the widths of the two stacks. The left one is wider, because its bars say where each call returns to.
fn columns(width: usize) -> (usize, usize) {
    let left = width * LEFT_PERCENT / 100;
    (left, width.saturating_sub(left + GAP))
}
