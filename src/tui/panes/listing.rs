//! A pane of rows: a store, an environment, a stack or some code.

use super::{Canvas, Content, Reveal, Target, window};
use crate::semantics::Listing;
use crate::text::{Class, Line, Mark, Room};

pub fn listing(canvas: &mut Canvas, listing: &Listing) -> Content {
    let (Room { width, height, charset }, len) = (canvas.room, listing.rows.len());
    if len == 0 {
        return Content {
            lines: vec![Line::spaces(1).then(canvas.text(listing.empty, Class::Faint))],
            ..Content::default()
        };
    }
    let mut lines: Vec<_> = listing
        .heading
        .iter()
        .filter(|_| height > 1)
        .map(|heading| Line::spaces(1).then(heading.line(width * 8, charset)))
        .collect();
    let (height, home) = (height.saturating_sub(lines.len()), listing.focus.unwrap_or(0));
    let cursor = canvas.cursor(home, len);
    let set = |index: usize| {
        let row = listing.rows.get(index);
        // A mark on what the step uses would give the step away.
        let mark = if canvas.reveal == Reveal::Nothing && row.mark != Mark::Result { Mark::None } else { row.mark };
        let indent = row.indent.min(width / 3);
        let room = width.saturating_sub(1 + indent);
        let own = match (listing.wraps, &listing.heading) {
            (true, _) => row.doc.lines(Room { width: room, height: 3, charset }),
            (_, Some(_)) => vec![row.doc.line(width * 8, charset)],
            _ => vec![row.doc.line(room, charset).squeezed(room, charset)],
        };
        let pointer = match mark {
            _ if canvas.scroll.is_some() && index == cursor => canvas.text("▸", Class::Strong).marked(Mark::Focus),
            Mark::Focus | Mark::Read => canvas.text("▸", Class::Strong),
            Mark::Result => canvas.text("◆", Class::Rule),
            _ => Line::spaces(1),
        };
        let mut pointer = Some(pointer);
        let finish = |line: Line| {
            pointer
                .take()
                .unwrap_or(Line::spaces(1))
                .then(Line::spaces(indent))
                .then(if row.set_back { line.set_back() } else { line }.marked(mark))
        };
        own.into_iter().map(finish).collect::<Vec<_>>()
    };
    let mut top = window(cursor, len, height);
    if listing.wraps {
        let rows_from = |top: usize| (top..len).take(height + 1).map(|index| set(index).len()).sum::<usize>();
        top = (cursor.saturating_sub(height)..cursor).find(|top| rows_from(*top) <= height).unwrap_or(cursor);
    }
    let rows: Vec<_> = (top..len).take(height).flat_map(set).collect();
    let has_more_below = top + height < len || rows.len() > height;
    lines.extend(rows.into_iter().take(height));
    let at_cursor = Some(Target::Whole(listing.title, listing.rows.get(cursor).doc));
    let caption = listing.caption.as_ref().map(|caption| caption.line(width, charset)).unwrap_or_default();
    Content { caption, lines, at_cursor, has_more_above: top > 0, has_more_below, ..Content::default() }
}
