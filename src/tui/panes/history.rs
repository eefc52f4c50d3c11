//! The History pane: the steps that led here, as a sequence.

use super::canvas::{Canvas, Content, Target, narrower, prefixed};
use crate::kernel::naming::Names;
use crate::kernel::text::{Class, Doc, Line, Mark, Room, grouped};
use crate::render::{Stage, stages};
use crate::tui::layout::Need;
use crate::tui::state::{Revealed, Side};

pub const HISTORY_HEIGHT: Need = Need { least: 2, ideal: 4, full: 12, urgent: 2 };

/// A step takes more lines than this only if they would otherwise be empty.
const TALLEST: usize = 3;

/// One step of the sequence.
struct Entry {
    step: u64,
    lead: Line,
    configuration: Doc,
    rule: Line,
}

/// The newest steps get rows first, and are shown whole if possible. The older steps get the rows that are left.
pub fn history(canvas: &mut Canvas, side: &mut Side, names: &Names) -> Content {
    let height = canvas.room.height;
    let known = if canvas.revealed < Revealed::All { side.step } else { side.trace.last() };
    let cursor = canvas.cursor(side.step as usize, known as usize + 1) as u64;
    let last = cursor.max(side.step.min(cursor + height as u64 / 2));
    let first = (last + 1).saturating_sub(height as u64);
    let (digits, stages) = (grouped(last).len(), stages(&mut side.trace, side.semantics, first..=last, None));
    let entry = |Stage { step, arrow, before, configuration, .. }| {
        let pointer = match step {
            _ if step == side.step => "▸",
            _ if side.bookmarks.contains(&step) => "◆",
            _ => " ",
        };
        let number = canvas.text(&format!("{:>digits$}", grouped(step)), Class::Faint);
        let number = number.marked(if canvas.scroll.is_some() && step == cursor { Mark::Focus } else { Mark::None });
        let arrow = canvas.text(&format!(" {arrow:<1} "), Class::Plain);
        let rule = before.and_then(|view| view.rule).map_or(Line::default(), |instance| {
            canvas.text(" by ", Class::Faint).then(canvas.text(&instance.rule.name, Class::Rule))
        });
        let lead = canvas.text(pointer, Class::Strong).then(number).then(arrow);
        Entry { step, lead, configuration: names.abbreviator()(configuration.whole), rule }
    };
    let entries: Vec<_> = stages.map(entry).collect();
    let (mut rows, mut oldest) = (Vec::new(), last);
    for (older, entry) in entries.into_iter().enumerate().rev() {
        // One row is reserved for each older step, back to the step that has the cursor.
        let left = (height - rows.len()).saturating_sub(entry.step.saturating_sub(cursor) as usize);
        if left == 0 {
            break;
        }
        let lines = entry.lines(Room { height: left.min(TALLEST.max(left.saturating_sub(older))), ..canvas.room });
        rows.splice(..0, lines.into_iter().map(|line| (Target::Step(entry.step), line)));
        oldest = entry.step;
    }
    let (targets, lines): (Vec<_>, _) = rows.into_iter().unzip();
    let targets = targets.into_iter().enumerate().collect();
    Content { lines, targets, at_cursor: Some(Target::Step(cursor)), has_more_above: oldest > 0, ..Content::default() }
}

impl Entry {
    /// Returns at least one line. The rule's name is at the end of the first.
    fn lines(&self, room: Room) -> Vec<Line> {
        let room = narrower(room, self.lead.width() + self.rule.width());
        let whole = self.configuration.whole_lines(room).filter(|lines| !lines.is_empty());
        let mut lines = whole.unwrap_or_else(|| self.configuration.filled(room)).into_iter();
        let first = lines.next().unwrap_or_default().clipped(room.width, room.charset);
        let first = first.padded(room.width).then(self.rule.clone());
        prefixed(self.lead.clone(), [first].into_iter().chain(lines).collect())
    }
}
