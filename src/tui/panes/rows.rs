//! One row of a listing, as lines.

use super::canvas::{hung, spelt};
use super::letters::letter;
use crate::kernel::semantics::{Instance, Role, Row, RowKind};
use crate::kernel::text::{Class, Doc, Line, Mark, Room, doc};
use crate::tui::state::Reveal;

/// A row that would take more lines than this is elided.
const TALLEST_ROW: usize = 3;
/// A table's rows are set in full, and cut at the edge of the pane, so that their columns stay in line.
const WIDEST_TABLE: usize = 1_000;
const POINTER: usize = 1;
/// Between a row and what follows it.
const GAP: &str = "  ";
/// What a bar has besides its words: `╌ ` and ` ╌`.
const BAR_ENDS: usize = 4;

#[derive(Clone, Copy)]
pub struct RowSetter<'a> {
    pub role: Role,
    pub room: Room,
    /// The width of the margin for labels.
    pub margin: usize,
    pub reveal: Reveal,
    /// Gives the letters of tied rows.
    pub instance: Option<&'a Instance>,
}

impl RowSetter<'_> {
    /// The columns that a row takes on one line: by itself, and with all that may follow it.
    pub fn widths(&self, row: &Row) -> (usize, usize) {
        let width =
            |doc: &Doc| doc.whole_line(self.room.width, self.room.charset).map_or(self.room.width, |line| line.width());
        let lead = self.margin + POINTER + row.indent + if row.kind == RowKind::Bar { BAR_ENDS } else { 0 };
        let own = lead + width(&row.doc);
        (own, own + row.detail.as_ref().map_or(0, |detail| GAP.len() + 1 + width(detail)))
    }

    /// `cursor` takes the place of the row's own pointer.
    pub fn set(&self, row: &Row, cursor: Option<Line>) -> Vec<Line> {
        let Room { width, charset, .. } = self.room;
        // A mark on what the step uses would give the step away. Where a machine stands in its code is the question.
        let mark = if self.reveal == Reveal::Nothing && self.role != Role::Code && row.mark != Mark::Result {
            Mark::None
        } else {
            row.mark
        };
        let pointer = cursor.unwrap_or_else(|| match (mark, row.kind) {
            (Mark::Focus | Mark::Read, _) => spelt("▸", Class::Strong, charset),
            (Mark::Result, _) => spelt("◆", Class::Rule, charset),
            (_, RowKind::Awaited) => spelt("↩", Class::Rule, charset),
            _ => Line::spaces(POINTER),
        });
        let label = row.label.as_ref().map(|label| label.line(width, charset)).unwrap_or_default();
        let lead = label.padded(self.margin).then(pointer).then(Line::spaces(row.indent.min(width / 3)));
        let room =
            Room { width: width.saturating_sub(lead.width()), height: TALLEST_ROW.min(self.room.height), charset };
        let dressed = |line: Line| if row.set_back { line.set_back() } else { line }.marked(mark);
        let lines = if row.kind == RowKind::Bar { bar(row, mark, room) } else { self.item(row, room, dressed) };
        hung(lead, lines)
    }

    fn item(&self, row: &Row, room: Room, dressed: impl Fn(Line) -> Line) -> Vec<Line> {
        let Room { width, charset, .. } = room;
        let lines = match self.role {
            Role::Table => vec![row.doc.line(WIDEST_TABLE, charset)],
            Role::Code => vec![row.doc.line(width, charset)],
            Role::Text => row.doc.whole_lines(room).unwrap_or_else(|| row.doc.lines(room)),
            _ => {
                row.doc.whole_lines(room).unwrap_or_else(|| vec![row.doc.line(width, charset).squeezed(width, charset)])
            }
        };
        let is_revealed = self.reveal >= Reveal::Rule;
        let mut lines: Vec<_> =
            lines.into_iter().map(|line| dressed(if is_revealed { line } else { line.untied() })).collect();
        let tie = lines.iter().flat_map(|line| &line.0).find_map(|piece| piece.tie);
        let letter = tie.zip(self.instance).and_then(|(tie, instance)| letter(instance, tie, charset));
        let follower = letter.or_else(|| row.detail.as_ref()?.whole_line(width, charset));
        if let Some((last, follower)) = lines.last_mut().zip(follower)
            && last.width() + GAP.len() + follower.width() <= width
        {
            *last = std::mem::take(last).with(GAP, Class::Plain).then(follower);
        }
        lines
    }
}

/// `╌ FAT 4 ╌ then MULT, ρ₂ ╌╌╌╌`
fn bar(row: &Row, mark: Mark, room @ Room { width, charset, .. }: Room) -> Vec<Line> {
    let (call, inner) = (row.doc.clone().marked(mark), width.saturating_sub(BAR_ENDS));
    let in_full =
        row.detail.as_ref().and_then(|detail| doc![&call, Doc::faint(" ╌ "), detail].whole_line(inner, charset));
    let lead = spelt("╌ ", Class::Faint, charset);
    let beside_lead = Room { width: width.saturating_sub(lead.width()), ..room };
    let words = in_full.map(|line| vec![line]).or_else(|| call.whole_lines(beside_lead));
    // Every line of a bar has its dashes, so that none is taken for a value on the stack.
    let dashed = |words: Line| {
        let line = lead.clone().then(words);
        match width.checked_sub(line.width() + 1) {
            Some(left) => line.then(Line::spaces(1)).then(spelt(&"╌".repeat(left), Class::Faint, charset)),
            None => line,
        }
    };
    words.unwrap_or_else(|| vec![call.line(inner, charset).clipped(inner, charset)]).into_iter().map(dashed).collect()
}
