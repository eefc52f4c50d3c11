//! A pane of rows: a store, an environment, a stack or some code.

use super::canvas::{Canvas, Content, Excerpt, Target, one_line, scroll_top};
use super::rows::RowPrinter;
use crate::kernel::semantics::{Instance, Listing, Role, Row};
use crate::kernel::text::{Class, Doc, Line, Room, doc};
use crate::tui::layout::Need;

/// Only this many rows around the focus are measured. The other rows are assumed to be similar.
const MEASURED: usize = 12;
const LEAST_ROWS: usize = 2;
const IDEAL_ROWS: usize = 5;
/// When the machine is the subject, the blocks that it jumps to should be visible too.
const IDEAL_CODE_ROWS: usize = 12;
/// Rows wrap at `IDEAL_WIDTH` before a neighbour is made narrow, and at `LEAST_WIDTH` before a neighbour is left out.
const LEAST_WIDTH: usize = 14;
const IDEAL_WIDTH: usize = 24;
const WIDEST: usize = 60;
/// The spaces on both sides of a title.
const TITLE_ENDS: usize = 2;

pub struct ListingPane<'a> {
    pub listing: &'a Listing,
    pub instance: Option<&'a Instance>,
}

impl ListingPane<'_> {
    pub fn width(&self, room: Room) -> Need {
        let rows = self.measured();
        let printer = self.printer(&Canvas::plain(Room { width: WIDEST, ..room }), &rows);
        let widths: Vec<_> = rows.iter().map(|row| printer.widths(row)).collect();
        let title = self.listing.title.len() + TITLE_ENDS;
        let own = widths.iter().map(|(own, _)| *own).fold(title, usize::max);
        let caption = self.caption(Room { width: WIDEST, ..room }).width();
        let captioned = if caption > 0 { title + caption + TITLE_ENDS } else { 0 };
        let detailed = widths.iter().map(|(_, detailed)| *detailed).fold(own, usize::max).max(captioned);
        Need::scrolling(own.min(LEAST_WIDTH), own.max(captioned).min(IDEAL_WIDTH), detailed + 1)
    }

    pub fn height(&self, room: Room) -> Need {
        let (rows, listing) = (self.measured(), self.listing);
        let printer = self.printer(&Canvas::plain(room), &rows);
        let heights: Vec<_> = rows.iter().map(|row| printer.print(row, None).len()).collect();
        let heading = usize::from(listing.heading.is_some());
        let full = heading + heights.iter().sum::<usize>() + (listing.rows.len() - rows.len());
        let least = heading + heights.into_iter().fold(LEAST_ROWS, usize::max);
        match listing.role {
            Role::Code => Need::scrolling(least, if listing.essential { IDEAL_CODE_ROWS } else { IDEAL_ROWS }, full),
            _ => Need::all_visible(least, heading + IDEAL_ROWS, full),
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
        let printer = self.printer(canvas, &self.measured());
        let heading = listing.heading.clone().filter(|_| canvas.room.height > 1);
        let heading = heading.map_or(Vec::new(), |heading| printer.print(&heading.into(), None));
        let print = |index| printer.print(&listing.rows.get(index), canvas.cursor_sign(index == cursor));
        let under_heading = Room { height: canvas.room.height.saturating_sub(heading.len()), ..canvas.room };
        let excerpt = Excerpt::around(cursor, len, under_heading, print);
        let labels = excerpt.items.iter().filter_map(|(index, _)| listing.rows.get(*index).label);
        explains.extend(labels.map(|label| label.print(canvas.room.charset)));
        let opened = if listing.role == Role::Code { &[] } else { excerpt.lines_of(cursor) };
        let at_cursor = Some(Target::name_or_term(opened, listing.title, listing.rows.get(cursor).doc));
        let last_shown = excerpt.items.back().map_or(0, |(index, _)| *index);
        let content = self.with_pinned(excerpt.content(), last_shown, canvas);
        Content { caption, at_cursor, explains, lines: [heading, content.lines].concat(), ..content }
    }

    /// Shows the pinned row on the last line, if it comes after the last visible row.
    pub fn with_pinned(&self, mut content: Content, last_shown: usize, canvas: &Canvas) -> Content {
        let pinned = self.listing.pinned.filter(|pinned| *pinned > last_shown && canvas.scroll.is_none());
        if let (Some(pinned), [_, _, .., last]) = (pinned, &mut content.lines[..]) {
            let row = doc![Doc::faint("… "), self.listing.rows.get(pinned).doc];
            *last = one_line(&row, canvas.room.width, canvas.room.charset);
        }
        content
    }

    fn caption(&self, room: Room) -> Line {
        let width = room.width.saturating_sub(self.listing.title.len() + 2 * TITLE_ENDS);
        self.listing.caption.as_ref().and_then(|caption| caption.whole_line(width, room.charset)).unwrap_or_default()
    }

    fn measured(&self) -> Vec<Row> {
        let (rows, focus) = (&self.listing.rows, self.listing.focus.unwrap_or(0));
        (scroll_top(focus, rows.len(), MEASURED)..rows.len()).take(MEASURED).map(|index| rows.get(index)).collect()
    }

    fn printer(&self, canvas: &Canvas, rows: &[Row]) -> RowPrinter<'_> {
        /// Code always has room for a label with a subscript, even while no label is visible.
        const CODE_MARGIN: usize = 3;
        let (role, room, revealed) = (self.listing.role, canvas.room, canvas.revealed);
        let widths = rows.iter().filter_map(|row| Some(row.label.as_ref()?.line(WIDEST, room.charset).width()));
        let margin = widths.fold(if role == Role::Code { CODE_MARGIN } else { 0 }, usize::max);
        RowPrinter { role, room, margin, revealed, instance: self.instance }
    }
}
