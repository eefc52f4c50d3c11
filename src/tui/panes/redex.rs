//! The Redex pane: the term before the step and after it, with the rule's letters under its parts.

use super::canvas::{Canvas, Content, Target, narrower, prefixed, spaced, spelled};
use super::letters::labelled;
use crate::kernel::semantics::{Instance, Transition};
use crate::kernel::text::{Class, Doc, Line, Room, doc};
use crate::tui::layout::{Need, Pane};
use crate::tui::state::Revealed;

/// A term with more lines than this is elided, instead of taking rows from other panes.
const TALLEST_TERM: usize = 5;
/// A term with at least this many lines is easier to read when it is broken by its structure.
const TALL_TERM: usize = 3;
/// The need of a term that will be elided anyway.
const FOR_LARGE_TERMS: Need = Need { least: 4, ideal: 6, full: 14, urgent: 14 };

pub struct Redex<'a> {
    pub transition: &'a Transition,
    pub instance: Option<&'a Instance>,
    /// The last step of a cycle, or of a run that was cut off, has a next step that the user can't take.
    pub is_last: bool,
}

type Terms = (Vec<Line>, Vec<Line>);

impl Redex<'_> {
    pub fn need(&self, room: Room) -> Need {
        let room = Room { height: TALLEST_TERM, ..self.beside_arrow(room) };
        let Some((above, below)) = self.whole(&self.transition.before, room) else { return FOR_LARGE_TERMS };
        Need::exactly(self.labelled(&above, room).len() + below.len())
    }

    pub fn content(&self, canvas: &mut Canvas) -> Content {
        let (room, revealed) = (self.beside_arrow(canvas.room), canvas.revealed);
        let before = if revealed == Revealed::Nothing { &self.transition.unmarked } else { &self.transition.before };
        // The rows are divided as if everything were revealed, so that nothing moves when it is.
        let (mut above, mut below) = self.terms(before, room);
        let with_labels = self.labelled(&above, room);
        if revealed < Revealed::Rule {
            above = above.into_iter().map(Line::untied).collect();
        } else if with_labels.len() + below.len() <= room.height {
            above = with_labels;
        }
        if revealed < Revealed::All && !below.is_empty() {
            below = vec![canvas.text("?", Class::Strong)];
        }
        let is_tall = above.len().max(below.len()) >= TALL_TERM;
        let arrow = self.arrow(canvas.room);
        let (above, below) = (prefixed(Line::spaces(arrow.width()), above), prefixed(arrow, below));
        let lines = spaced(if is_tall { vec![above, below] } else { vec![[above, below].concat()] }, room.height);
        let note = self.transition.note.as_ref().filter(|_| revealed == Revealed::All && !self.is_last);
        let caption =
            note.and_then(|note| note.whole_line(room.width.saturating_sub(Pane::REDEX.title.len()), room.charset));
        let after = self.after().map(|after| if revealed == Revealed::All { after.clone() } else { "?".into() });
        let whole =
            doc![before, after.map_or(Doc::EMPTY, |after| doc![Doc::Break(0), self.transition.arrow, " ", after])];
        let at_cursor = Some(Target::name_or_term(&lines, Pane::REDEX.title, whole));
        Content { caption: caption.unwrap_or_default(), at_cursor, ..canvas.scrolled(lines) }
    }

    fn after(&self) -> Option<&Doc> {
        self.transition.after.as_ref().filter(|_| !self.is_last)
    }

    fn arrow(&self, room: Room) -> Line {
        spelled(&format!(" {} ", self.transition.arrow), Class::Strong, room.charset)
    }

    fn beside_arrow(&self, room: Room) -> Room {
        narrower(room, self.arrow(room).width())
    }

    fn labelled(&self, lines: &[Line], room: Room) -> Vec<Line> {
        let instance = self.instance.filter(|_| !self.is_last);
        instance.map_or_else(|| lines.to_vec(), |instance| labelled(lines, instance, room.width, room.charset))
    }

    /// Prints both terms in full. Returns `None` if either one does not fit in `room`.
    fn whole(&self, before: &Doc, room: Room) -> Option<Terms> {
        Some((before.whole_lines(room)?, self.after().map_or(Some(Vec::new()), |after| after.whole_lines(room))?))
    }

    /// Prints both terms in the same style, so that the eye can find what has changed.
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
