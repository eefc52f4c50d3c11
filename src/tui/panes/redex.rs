//! The Redex pane: the term before the step and after it, with the rule's letters under its parts.

use super::canvas::{Canvas, Content, Target, hung, spaced};
use super::letters::labelled;
use crate::kernel::semantics::{Instance, Transition};
use crate::kernel::text::{Class, Doc, Line, Room, doc};
use crate::tui::layout::{Need, Pane};
use crate::tui::state::Reveal;

/// A term that takes more lines than this is large in itself, and other panes don't make way for it.
const TALLEST_TERM: usize = 5;
/// From so many lines on, a term is easier to read broken by its structure.
const TALL_TERM: usize = 3;
/// What is asked for when a term is to be elided anyway.
const FOR_LARGE_TERMS: Need = Need { least: 4, fair: 6, full: 14, pressing: 14 };

pub struct Redex<'a> {
    pub transition: &'a Transition,
    pub instance: Option<&'a Instance>,
    /// The last step of a cycle or of a run that was cut off has a step after it, but that can't be taken.
    pub is_last: bool,
}

type Terms = (Vec<Line>, Vec<Line>);

impl Redex<'_> {
    pub fn need(&self, room: Room) -> Need {
        let room = Room { height: TALLEST_TERM, ..self.beside_arrow(room) };
        let Some((above, below)) = self.whole(&self.transition.before, room) else { return FOR_LARGE_TERMS };
        let with_labels = self.labelled(&above, room).len() + below.len();
        Need::exactly(with_labels)
    }

    pub fn content(&self, canvas: &mut Canvas) -> Content {
        let (room, reveal) = (self.beside_arrow(canvas.room), canvas.reveal);
        let before = if reveal == Reveal::Nothing { &self.transition.unmarked } else { &self.transition.before };
        // The room is shared as it will be once all is revealed, so that nothing moves then.
        let (mut above, mut below) = self.terms(before, room);
        let with_labels = self.labelled(&above, room);
        if reveal < Reveal::Rule {
            above = above.into_iter().map(Line::untied).collect();
        } else if with_labels.len() + below.len() <= room.height {
            above = with_labels;
        }
        if reveal < Reveal::All && !below.is_empty() {
            below = vec![canvas.text("?", Class::Strong)];
        }
        let is_tall = above.len().max(below.len()) >= TALL_TERM;
        let arrow = self.arrow(canvas.room);
        let (above, below) = (hung(Line::spaces(arrow.width()), above), hung(arrow, below));
        let lines = spaced(if is_tall { vec![above, below] } else { vec![[above, below].concat()] }, room.height);
        let note = self.transition.note.as_ref().filter(|_| reveal == Reveal::All && !self.is_last);
        let caption =
            note.and_then(|note| note.whole_line(room.width.saturating_sub(Pane::REDEX.title.len()), room.charset));
        let after = self.after().map(|after| if reveal == Reveal::All { after.clone() } else { "?".into() });
        let whole =
            doc![before, after.map_or(Doc::EMPTY, |after| doc![Doc::Break(0), self.transition.arrow, " ", after])];
        let at_cursor = Some(Target::opening(&lines, Pane::REDEX.title, whole));
        Content { caption: caption.unwrap_or_default(), at_cursor, ..canvas.scrolled(lines) }
    }

    fn after(&self) -> Option<&Doc> {
        self.transition.after.as_ref().filter(|_| !self.is_last)
    }

    fn arrow(&self, room: Room) -> Line {
        Line::default().with(&format!(" {} ", room.charset.spell(self.transition.arrow)), Class::Strong)
    }

    fn beside_arrow(&self, room: Room) -> Room {
        Room { width: room.width.saturating_sub(self.arrow(room).width()), ..room }
    }

    fn labelled(&self, lines: &[Line], room: Room) -> Vec<Line> {
        let instance = self.instance.filter(|_| !self.is_last);
        instance.map_or_else(|| lines.to_vec(), |instance| labelled(lines, instance, room.width, room.charset))
    }

    /// If neither need be elided, each in so many lines.
    fn whole(&self, before: &Doc, room: Room) -> Option<Terms> {
        Some((before.whole_lines(room)?, self.after().map_or(Some(Vec::new()), |after| after.whole_lines(room))?))
    }

    /// Both set alike, so that the eye can find what has changed.
    fn terms(&self, before: &Doc, room: Room) -> Terms {
        let within = |height| Room { height, ..room };
        let Some((above, below)) =
            self.whole(before, room).filter(|(above, below)| above.len() + below.len() <= room.height)
        else {
            let Some(after) = self.after() else { return (before.lines(room), Vec::new()) };
            let above = before.filled(within(room.height.saturating_sub(after.filled(within(room.height / 2)).len())));
            let below = after.filled(within(room.height.saturating_sub(above.len())));
            return (above, below);
        };
        let indented = || {
            let terms = (before.indented(room)?, self.after().map_or(Some(Vec::new()), |after| after.indented(room))?);
            (self.labelled(&terms.0, room).len() + terms.1.len() < room.height).then_some(terms)
        };
        (above.len().max(below.len()) >= TALL_TERM).then(indented).flatten().unwrap_or((above, below))
    }
}
