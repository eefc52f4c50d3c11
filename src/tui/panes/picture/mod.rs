//! The picture of what points to what: a column of calls, one of functions and one of cells, joined by arrows.

mod arrows;
mod column;
mod frame;

use self::arrows::Arrows;
use self::column::{Column, Subject};
use self::frame::Card;
use super::canvas::{Canvas, Content, Pictured, Target, spelt};
use crate::kernel::semantics::{Address, Boxes, Node, Picture};
use crate::kernel::syntax::Source;
use crate::kernel::text::{Class, Line, Mark, Room};
use crate::tui::layout::{Need, Pane};
use crate::tui::state::Reveal;

/// Between two columns: two places where an arrow can turn, and its head.
const NARROWEST_GAP: usize = 3;
const WIDEST_GAP: usize = 6;
/// One box with two variables, and the main program's with one.
const LEAST_ROWS: usize = 6;
const FAIR_ROWS: usize = 9;
/// A lower pane has no row for the headings of its columns.
const LOWEST_WITH_HEADINGS: usize = 8;
/// In a lower pane, a function that goes by its own name has no row.
const LOWEST_WITH_ALL_FIELDS: usize = 13;

type Level = fn(&Need) -> usize;

pub struct PicturePane {
    columns: Vec<Column>,
}

impl PicturePane {
    /// For a pane with so many `rows`.
    pub fn new(picture: &Picture, source: &Source, reveal: Reveal, rows: usize) -> PicturePane {
        let Boxes { calls, more_calls, mut closures, cells, more_cells } = (picture.boxes)();
        closures.retain(says_something);
        let boxes: Vec<_> = closures.iter().filter_map(|closure| closure.address).collect();
        let written = picture.written.map(|slot| Address::Cell(slot.index()));
        let card = |mut node: Node| {
            let was_written = written.is_some() && node.address == written;
            for field in &mut node.fields {
                field.mark = match field.mark {
                    // A mark on what the step uses would give a prediction away.
                    Mark::Read if reveal > Reveal::Nothing => Mark::Read,
                    _ if was_written => Mark::Result,
                    _ => Mark::None,
                };
            }
            let card = Card::new(node, source);
            if rows < LOWEST_WITH_ALL_FIELDS { card.tightened(&boxes) } else { card }
        };
        let column =
            |subject, nodes: Vec<Node>, more| Column::new(subject, nodes.into_iter().map(card).collect(), more);
        let columns = [
            Some(column(Subject::Calls, calls, more_calls)),
            picture.has_closures.then(|| column(Subject::Functions, closures, 0)),
            picture.has_cells.then(|| column(Subject::Cells, cells, more_cells)),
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
        Need::scrolling(LEAST_ROWS, FAIR_ROWS, full)
    }

    pub fn content(&self, canvas: &Canvas) -> Content {
        let (room, (widths, gap)) = (canvas.room, self.widths(canvas.room));
        let has_headings = room.height >= LOWEST_WITH_HEADINGS;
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
        let heading = |line: Line, column: &column::Placed| {
            line.padded(column.left).then(spelt(&format!(" {}", column.subject.heading()), Class::Faint, room.charset))
        };
        let headings = has_headings.then(|| placed.iter().fold(Line::default(), heading));
        let lines: Vec<_> = headings.into_iter().chain((0..height).map(row).map(Line::trimmed)).collect();
        let frames = || placed.iter().flat_map(|column| column.frames());
        Content {
            pictured: frames()
                .filter_map(|frame| Some(Pictured { name: frame.name.clone()?, has_line: frame.has_line }))
                .collect(),
            at_cursor: Some(Target::opening(
                &lines,
                Pane::PICTURE.title,
                "Enter opens a name, and none is in sight".into(),
            )),
            lines,
            ..Content::default()
        }
    }

    /// The width of each column, and of the gaps. A column keeps its share of the pane from step to step, unless a
    /// neighbour's boxes would be cut while its own have room to spare.
    fn widths(&self, room: Room) -> (Vec<usize>, usize) {
        let gaps = self.columns.len() - 1;
        let usual: usize = self.columns.iter().map(|column| column.subject.usual_width()).sum();
        let gap = room.width.saturating_sub(usual).checked_div(gaps).unwrap_or(0).clamp(NARROWEST_GAP, WIDEST_GAP);
        let total = room.width.saturating_sub(gap * gaps);
        let share = |column: &Column| (total * column.subject.usual_width() / usual).min(column.subject.widest());
        let mut widths: Vec<_> = self.columns.iter().map(share).collect();
        let needs: Vec<_> = self.columns.iter().map(|column| column.width(room.charset)).collect();
        let mut unused = total - widths.iter().sum::<usize>();
        let (least, fair): (Level, Level) = (|need| need.least, |need| need.fair);
        for (wanted, kept) in [(fair, fair), (least, least)] {
            for (taker, need) in needs.iter().enumerate() {
                while widths[taker] < wanted(need) {
                    match (0..widths.len()).rev().find(|giver| widths[*giver] > kept(&needs[*giver])) {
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

/// A function that only uses other functions by their own names, as `sort` uses `insert`, needs no box.
pub fn says_something(closure: &Node) -> bool {
    !closure.fields.iter().all(frame::goes_without_saying)
}
