//! The Redex pane: the term before the step and after it.

use super::{Canvas, Content, Reveal, Target};
use crate::semantics::Transition;
use crate::text::{Class, Doc, Line, Room, doc};

pub fn redex(canvas: &mut Canvas, transition: &Transition) -> Content {
    let Room { width, height, charset } = canvas.room;
    let arrow = canvas.text(transition.arrow, Class::Strong);
    let gutter = arrow.width().max(1) + 1;
    let before = if canvas.reveal == Reveal::Nothing { &transition.unmarked } else { &transition.before };
    let after =
        transition.after.as_ref().map(|after| if canvas.reveal == Reveal::All { after.clone() } else { "?".into() });
    let set = |doc: &Doc, height| doc.lines(Room { width: width.saturating_sub(gutter), height, charset });
    // The room is shared as it will be once all is revealed, so that nothing moves then.
    let share = transition.after.as_ref().map_or(height, |after| height.saturating_sub(set(after, height / 2).len()));
    let mut lines: Vec<_> = set(before, share).into_iter().map(|line| Line::spaces(gutter).then(line)).collect();
    if let Some(after) = &after {
        let mut lead = Some(arrow.padded(gutter));
        let own = set(after, height.saturating_sub(lines.len()));
        if lines.len() + own.len() < height && lines.len() + own.len() > 3 {
            lines.push(Line::default());
        }
        lines.extend(own.into_iter().map(|line| lead.take().unwrap_or(Line::spaces(gutter)).then(line)));
    }
    let note = transition.note.as_ref().filter(|_| canvas.reveal == Reveal::All);
    let caption = note.map(|note| note.line(width.saturating_sub(10), charset)).unwrap_or_default();
    let whole = doc![before, after.map_or(Doc::EMPTY, |after| doc![Doc::Break(0), transition.arrow, " ", after])];
    Content { caption, at_cursor: Some(Target::Whole("Redex", whole)), ..canvas.scrolled(lines) }
}
