//! Prints one row of a listing.

use super::canvas::{narrower, one_line, prefixed, spelled};
use super::letters::letter;
use crate::kernel::semantics::{Instance, Role, Row, RowKind};
use crate::kernel::text::{Class, Doc, Line, Mark, Room, doc};
use crate::tui::state::Revealed;

/// A row that would take more lines than this is elided.
const TALLEST_ROW: usize = 3;
/// A table's rows are not elided but cut at the edge of the pane, so that their columns stay aligned.
const WIDEST_TABLE: usize = 1_000;
const POINTER: usize = 1;
/// The space between a row and its letter or detail.
const GAP: &str = "  ";
/// The columns of a bar besides its words: `╌ ` and ` ╌`.
const BAR_ENDS: usize = 4;

#[derive(Clone, Copy)]
pub struct RowPrinter<'a> {
    pub role: Role,
    pub room: Room,
    /// The width of the margin for labels.
    pub margin: usize,
    pub revealed: Revealed,
    /// The applied rule, which gives the letters of tied rows.
    pub instance: Option<&'a Instance>,
}

impl RowPrinter<'_> {
    /// Returns the width of a row on one line, first without its detail and then with it.
    pub fn widths(&self, row: &Row) -> (usize, usize) {
        let width =
            |doc: &Doc| doc.whole_line(self.room.width, self.room.charset).map_or(self.room.width, |line| line.width());
        let lead = self.margin + POINTER + row.indent + if row.kind == RowKind::Bar { BAR_ENDS } else { 0 };
        let own = lead + width(&row.doc);
        (own, own + row.detail.as_ref().map_or(0, |detail| GAP.len() + 1 + width(detail)))
    }

    /// Prints a row. If there is a `cursor`, it replaces the row's own pointer.
    pub fn print(&self, row: &Row, cursor: Option<Line>) -> Vec<Line> {
        let Room { width, charset, .. } = self.room;
        // A mark on what the step uses would give away a prediction. Code keeps its mark, which is part of the
        // question.
        let mark = if self.revealed == Revealed::Nothing && self.role != Role::Code && row.mark != Mark::Result {
            Mark::None
        } else {
            row.mark
        };
        let pointer = cursor.unwrap_or_else(|| match (mark, row.kind) {
            (Mark::Focus | Mark::Read, _) => spelled("▸", Class::Strong, charset),
            (Mark::Result, _) => spelled("◆", Class::Rule, charset),
            (_, RowKind::ReturnPoint) => spelled("↩", Class::Rule, charset),
            _ => Line::spaces(POINTER),
        });
        let label = row.label.as_ref().map(|label| label.line(width, charset)).unwrap_or_default();
        let lead = label.padded(self.margin).then(pointer).then(Line::spaces(row.indent.min(width / 3)));
        let room = Room { height: TALLEST_ROW.min(self.room.height), ..narrower(self.room, lead.width()) };
        let styled = |line: Line| if row.dimmed { line.dimmed() } else { line }.marked(mark);
        let lines = if row.kind == RowKind::Bar { bar(row, mark, room) } else { self.item(row, room, styled) };
        prefixed(lead, lines)
    }

    fn item(&self, row: &Row, room: Room, styled: impl Fn(Line) -> Line) -> Vec<Line> {
        let Room { width, charset, .. } = room;
        let lines = match self.role {
            Role::Table => vec![row.doc.line(WIDEST_TABLE, charset)],
            Role::Code => vec![row.doc.line(width, charset)],
            Role::Text => row.doc.whole_lines(room).unwrap_or_else(|| row.doc.lines(room)),
            _ => {
                row.doc.whole_lines(room).unwrap_or_else(|| vec![row.doc.line(width, charset).squeezed(width, charset)])
            }
        };
        let is_revealed = self.revealed >= Revealed::Rule;
        let mut lines: Vec<_> =
            lines.into_iter().map(|line| styled(if is_revealed { line } else { line.untied() })).collect();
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

/// Draws the bar that separates calls on a stack: `╌ FAT 4 ╌ then MULT, ρ₂ ╌╌╌╌`.
fn bar(row: &Row, mark: Mark, room @ Room { width, charset, .. }: Room) -> Vec<Line> {
    let (call, inner) = (row.doc.clone().marked(mark), width.saturating_sub(BAR_ENDS));
    let in_full =
        row.detail.as_ref().and_then(|detail| doc![&call, Doc::faint(" ╌ "), detail].whole_line(inner, charset));
    let lead = spelled("╌ ", Class::Faint, charset);
    let words = in_full.map(|line| vec![line]).or_else(|| call.whole_lines(narrower(room, lead.width())));
    // Every line of a bar has dashes, so that no line looks like a value on the stack.
    let dashed = |words: Line| {
        let line = lead.clone().then(words);
        match width.checked_sub(line.width() + 1) {
            Some(left) => line.then(Line::spaces(1)).then(spelled(&"╌".repeat(left), Class::Faint, charset)),
            None => line,
        }
    };
    words.unwrap_or_else(|| vec![one_line(&call, inner, charset)]).into_iter().map(dashed).collect()
}
