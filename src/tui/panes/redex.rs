//! The Redex pane: the term before the step and after it.

use super::{Canvas, Content, Reveal, Target};
use crate::semantics::Transition;
use crate::text::{Class, Doc, Line, Room, doc};

/// The last step of a cycle or of a run that was cut off has a step after it, but that can't be taken.
pub fn redex(canvas: &mut Canvas, transition: &Transition, is_last: bool) -> Content {
    let next = transition.after.as_ref().filter(|_| !is_last);
    let Room { width, height, charset } = canvas.room;
    let arrow = canvas.text(transition.arrow, Class::Strong);
    let gutter = arrow.width().max(1) + 1;
    let before = if canvas.reveal == Reveal::Nothing { &transition.unmarked } else { &transition.before };
    let after = next.map(|after| if canvas.reveal == Reveal::All { after.clone() } else { "?".into() });
    let room = |height| Room { width: width.saturating_sub(gutter), height, charset };
    // The room is shared as it will be once all is revealed, so that nothing moves then.
    let (above, below) = match next {
        None => (before.lines(room(height)), Vec::new()),
        Some(after) => set_alike(before, after, room(height)),
    };
    let gap = (above.len() + below.len() > 3 && above.len() + below.len() < height).then(Line::default);
    let below =
        if canvas.reveal == Reveal::All || next.is_none() { below } else { vec![canvas.text("?", Class::Strong)] };
    let mut lead = Some(arrow.padded(gutter));
    let below = below.into_iter().map(|line| lead.take().unwrap_or(Line::spaces(gutter)).then(line));
    let lines = above.into_iter().map(|line| Line::spaces(gutter).then(line)).chain(gap).chain(below).collect();
    let note = transition.note.as_ref().filter(|_| canvas.reveal == Reveal::All && !is_last);
    let caption = note.map(|note| note.line(width.saturating_sub(10), charset)).unwrap_or_default();
    let whole = doc![before, after.map_or(Doc::EMPTY, |after| doc![Doc::Break(0), transition.arrow, " ", after])];
    Content { caption, at_cursor: Some(Target::Whole("Redex", whole)), ..canvas.scrolled(lines) }
}

/// Both indented or both filled, so that the eye can find what has changed.
fn set_alike(before: &Doc, after: &Doc, room: Room) -> (Vec<Line>, Vec<Line>) {
    let within = |height| Room { height, ..room };
    let indented = || {
        let above = before.indented(within(room.height * 2 / 3))?;
        let below =
            after.indented(within(room.height - above.len())).filter(|below| below.len() <= room.height * 2 / 3)?;
        Some((above, below))
    };
    indented().unwrap_or_else(|| {
        let above = before.filled(within(room.height.saturating_sub(after.filled(within(room.height / 2)).len())));
        let below = after.filled(within(room.height.saturating_sub(above.len())));
        (above, below)
    })
}
