//! The picture of what points to what: a column of calls, one of functions and one of cells, joined by arrows.

mod arrows;
mod boxes;
mod column;

use self::arrows::Arrows;
use self::boxes::BoxContent;
use self::column::{Column, ColumnKind};
use super::canvas::{Canvas, Content, PicturedClosure, Target, one_line, spelled};
use super::screen_names::is_own_name;
use crate::kernel::semantics::{Address, Boxes, Node, Picture};
use crate::kernel::syntax::Source;
use crate::kernel::text::{Class, Line, Mark, Room};
use crate::tui::layout::{IDEAL, LEAST, Need, Pane};
use crate::tui::state::Revealed;

/// The gap between two columns has room for two places where an arrow can turn, and for its head.
const NARROWEST_GAP: usize = 3;
const WIDEST_GAP: usize = 6;
/// This is enough for one box with two variables, and for the main program's box with one.
const LEAST_ROWS: usize = 6;
const IDEAL_ROWS: usize = 9;
/// A shorter pane has no row for the headings of its columns.
const SHORTEST_WITH_HEADINGS: usize = 8;
/// In a shorter pane, an obvious field such as `sort ↦ SORT` has no row.
const SHORTEST_WITH_ALL_FIELDS: usize = 13;

pub struct PicturePane {
    columns: Vec<Column>,
}

impl PicturePane {
    pub fn new(picture: &Picture, source: &Source, revealed: Revealed, rows: usize) -> PicturePane {
        let Boxes { calls, more_calls, mut closures, cells, more_cells } = (picture.boxes)();
        closures.retain(needs_box);
        let boxes: Vec<_> = closures.iter().filter_map(|closure| closure.address).collect();
        let written = picture.written.map(|slot| Address::Cell(slot.index()));
        let content = |mut node: Node| {
            let was_written = written.is_some() && node.address == written;
            for field in &mut node.fields {
                field.mark = match field.mark {
                    // A mark on what the step uses would give away a prediction.
                    Mark::Read if revealed > Revealed::Nothing => Mark::Read,
                    _ if was_written => Mark::Result,
                    _ => Mark::None,
                };
            }
            let content = BoxContent::new(node, source);
            if rows < SHORTEST_WITH_ALL_FIELDS { content.tightened(&boxes) } else { content }
        };
        let column =
            |kind, nodes: Vec<Node>, more| Column { kind, contents: nodes.into_iter().map(content).collect(), more };
        let columns = [
            Some(column(ColumnKind::Calls, calls, more_calls)),
            picture.has_closures.then(|| column(ColumnKind::Functions, closures, 0)),
            picture.has_cells.then(|| column(ColumnKind::Cells, cells, more_cells)),
        ];
        PicturePane { columns: columns.into_iter().flatten().collect() }
    }

    pub fn width(&self, room: Room) -> Need {
        let gaps = Need::scrolling(NARROWEST_GAP, NARROWEST_GAP, WIDEST_GAP);
        let widths = self.columns.iter().map(|column| column.width(room.charset));
        let title = Need::exactly(format!(" {} ", Pane::PICTURE.title).len());
        widths.reduce(|all, width| all.plus(gaps).plus(width)).unwrap_or_default().max(title)
    }

    pub fn height(&self, room: Room) -> Need {
        let (widths, _) = self.widths(room);
        let heights = self.columns.iter().zip(widths).map(|(column, width)| column.height(Room { width, ..room }));
        let full = heights.max().unwrap_or(0) + 1;
        Need::scrolling(LEAST_ROWS, IDEAL_ROWS, full)
    }

    pub fn content(&self, canvas: &Canvas) -> Content {
        let (room, (widths, gap)) = (canvas.room, self.widths(canvas.room));
        let has_headings = room.height >= SHORTEST_WITH_HEADINGS;
        let height = room.height - usize::from(has_headings);
        let (mut placed, mut pointed_at, mut left) = (Vec::new(), Vec::new(), 0);
        for (column, width) in self.columns.iter().zip(&widths) {
            let own = column.place(left, Room { width: *width, height, ..room }, &pointed_at);
            pointed_at.extend(own.targets());
            placed.push(own);
            left += width + gap;
        }
        let arrows = Arrows::route(&mut placed, gap);
        let row =
            |row| placed.iter().fold(Line::default(), |line, column| arrows.extend(line, column, row, room.charset));
        let heading = |line: Line, column: &column::PlacedColumn| {
            line.padded(column.left).then(spelled(&format!(" {}", column.kind.heading()), Class::Faint, room.charset))
        };
        let headings = has_headings.then(|| placed.iter().fold(Line::default(), heading));
        let lines: Vec<_> = headings.into_iter().chain((0..height).map(row).map(Line::trimmed)).collect();
        let closure =
            |drawn: &boxes::DrawnBox| Some(PicturedClosure { name: drawn.name.clone()?, has_line: drawn.has_line });
        let pictured = placed.iter().flat_map(|column| column.drawn_boxes()).filter_map(closure).collect();
        let target =
            Target::name_or_term(&lines, Pane::PICTURE.title, "Enter opens a name, and none is in sight".into());
        Content { pictured, at_cursor: Some(target), lines, ..Content::default() }
    }

    /// Returns the width of each column, and of the gaps. A column starts from a fixed share of the pane, so that its
    /// boxes stay still. If that is too narrow, it takes from the rightmost column that has room to spare.
    fn widths(&self, room: Room) -> (Vec<usize>, usize) {
        let gaps = self.columns.len() - 1;
        let usual: usize = self.columns.iter().map(|column| column.kind.widths().usual).sum();
        let gap = room.width.saturating_sub(usual).checked_div(gaps).unwrap_or(0).clamp(NARROWEST_GAP, WIDEST_GAP);
        let total = room.width.saturating_sub(gap * gaps);
        let shares = self.columns.iter().map(|column| column.kind.widths());
        let mut widths: Vec<_> = shares.map(|own| (total * own.usual / usual).min(own.widest)).collect();
        let needs: Vec<_> = self.columns.iter().map(|column| column.width(room.charset)).collect();
        let mut unused = total - widths.iter().sum::<usize>();
        for level in [IDEAL, LEAST] {
            for (taker, need) in needs.iter().enumerate() {
                while widths[taker] < level(need) {
                    match (0..widths.len()).rev().find(|giver| widths[*giver] > level(&needs[*giver])) {
                        _ if unused > 0 => unused -= 1,
                        Some(giver) => widths[giver] -= 1,
                        None => break,
                    }
                    widths[taker] += 1;
                }
            }
        }
        (widths, gap)
    }
}

/// A closure needs no box if all its fields are obvious, as when `sort` captures only `insert ↦ INSERT`.
pub fn needs_box(closure: &Node) -> bool {
    !closure.fields.iter().all(boxes::is_obvious)
}
