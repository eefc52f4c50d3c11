//! A pane of rows: a store, an environment, a stack or some code.

use super::canvas::{Canvas, Content, Excerpt, Target, window};
use super::rows::RowSetter;
use crate::kernel::semantics::{Instance, Listing, Role, Row};
use crate::kernel::text::{Class, Doc, Line, Room, doc};
use crate::tui::layout::Need;

/// So many rows round the focus are measured. The rest are taken to be like them.
const MEASURED: usize = 12;
/// A list is worth reading with so many rows in sight, and can be taught from with so many.
const LEAST_ROWS: usize = 2;
const FAIR_ROWS: usize = 5;
/// A machine that is run for its own sake needs the blocks that it jumps to in sight.
const FAIR_CODE_ROWS: usize = 12;
/// Rows wider than these are wrapped before a neighbour is squeezed, and before it is dropped.
const LEAST_WIDTH: usize = 14;
const FAIR_WIDTH: usize = 24;
const WIDEST: usize = 60;
/// What a title takes of the border besides its words.
const TITLE_ENDS: usize = 2;

pub struct ListingPane<'a> {
    pub listing: &'a Listing,
    pub instance: Option<&'a Instance>,
}

impl ListingPane<'_> {
    pub fn width(&self, room: Room) -> Need {
        let rows = self.measured();
        let setter = self.setter(&Canvas::plain(Room { width: WIDEST, ..room }), &rows);
        let widths: Vec<_> = rows.iter().map(|row| setter.widths(row)).collect();
        let title = self.listing.title.len() + TITLE_ENDS;
        let own = widths.iter().map(|(own, _)| *own).fold(title, usize::max);
        let caption = self.caption(Room { width: WIDEST, ..room }).width();
        let captioned = if caption > 0 { title + caption + TITLE_ENDS } else { 0 };
        let detailed = widths.iter().map(|(_, detailed)| *detailed).fold(own, usize::max).max(captioned);
        Need::scrolling(own.min(LEAST_WIDTH), own.max(captioned).min(FAIR_WIDTH), detailed + 1)
    }

    pub fn height(&self, room: Room) -> Need {
        let (rows, listing) = (self.measured(), self.listing);
        let setter = self.setter(&Canvas::plain(room), &rows);
        let heights: Vec<_> = rows.iter().map(|row| setter.set(row, None).len()).collect();
        let heading = usize::from(listing.heading.is_some());
        let full = heading + heights.iter().sum::<usize>() + (listing.rows.len() - rows.len());
        let least = heading + heights.into_iter().fold(LEAST_ROWS, usize::max);
        match listing.role {
            Role::Code => Need::scrolling(least, if listing.essential { FAIR_CODE_ROWS } else { FAIR_ROWS }, full),
            _ => Need::listed(least, heading + FAIR_ROWS, full),
        }
    }

    pub fn content(&self, canvas: &mut Canvas) -> Content {
        let (listing, len) = (self.listing, self.listing.rows.len());
        let caption = self.caption(canvas.room);
        let mut explains: Vec<String> = caption.aliases().map(String::from).collect();
        if len == 0 {
            let lines = vec![Line::spaces(1).then(canvas.text(listing.empty, Class::Faint))];
            return Content { caption, lines, explains, ..Content::default() };
        }
        let cursor = canvas.cursor(listing.focus.unwrap_or(0), len);
        let setter = self.setter(canvas, &self.measured());
        let heading = listing.heading.clone().filter(|_| canvas.room.height > 1);
        let heading = heading.map_or(Vec::new(), |heading| setter.set(&heading.into(), None));
        let set = |index| setter.set(&listing.rows.get(index), canvas.cursor_sign(index == cursor));
        let under_heading = Room { height: canvas.room.height.saturating_sub(heading.len()), ..canvas.room };
        let excerpt = Excerpt::round(cursor, len, under_heading, set);
        let labels = excerpt.items.iter().filter_map(|(index, _)| listing.rows.get(*index).label);
        explains.extend(labels.map(|label| label.print(canvas.room.charset)));
        let opened = if listing.role == Role::Code { &[] } else { excerpt.lines_of(cursor) };
        let at_cursor = Some(Target::opening(opened, listing.title, listing.rows.get(cursor).doc));
        let last_shown = excerpt.items.back().map_or(0, |(index, _)| *index);
        let content = self.with_pinned(excerpt.content(), last_shown, canvas);
        Content { caption, at_cursor, explains, lines: [heading, content.lines].concat(), ..content }
    }

    /// Gives the last line to the pinned row, if that comes after the last one shown.
    pub fn with_pinned(&self, mut content: Content, last_shown: usize, canvas: &Canvas) -> Content {
        let pinned = self.listing.pinned.filter(|pinned| *pinned > last_shown && canvas.scroll.is_none());
        if let (Some(pinned), [_, _, .., last]) = (pinned, &mut content.lines[..]) {
            let row = doc![Doc::faint("… "), self.listing.rows.get(pinned).doc];
            *last = row.line(canvas.room.width, canvas.room.charset).clipped(canvas.room.width, canvas.room.charset);
        }
        content
    }

    fn caption(&self, room: Room) -> Line {
        let width = room.width.saturating_sub(self.listing.title.len() + 2 * TITLE_ENDS);
        self.listing.caption.as_ref().and_then(|caption| caption.whole_line(width, room.charset)).unwrap_or_default()
    }

    fn measured(&self) -> Vec<Row> {
        let (rows, focus) = (&self.listing.rows, self.listing.focus.unwrap_or(0));
        (window(focus, rows.len(), MEASURED)..rows.len()).take(MEASURED).map(|index| rows.get(index)).collect()
    }

    fn setter(&self, canvas: &Canvas, rows: &[Row]) -> RowSetter<'_> {
        /// Code has room for a label with a subscript, whether or not one is in sight.
        const CODE_MARGIN: usize = 3;
        let labels = rows.iter().filter_map(|row| row.label.as_ref());
        let least = if self.listing.role == Role::Code { CODE_MARGIN } else { 0 };
        let margin = labels.map(|label| label.line(WIDEST, canvas.room.charset).width()).fold(least, usize::max);
        RowSetter { role: self.listing.role, room: canvas.room, margin, reveal: canvas.reveal, instance: self.instance }
    }
}
