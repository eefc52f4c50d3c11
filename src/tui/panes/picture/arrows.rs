//! Finds a path for each arrow, from a field to a box in a column further right.
//!
//! An arrow goes right, turns up or down in a gap between columns, and goes right again. Arrows to one box may join.
//! An arrow that would cross another, or a box, is not drawn, and its field keeps the name of its target.

use rustc_hash::FxHashMap;

use super::column::PlacedColumn;
use crate::kernel::semantics::Address;
use crate::kernel::text::{Charset, Class, Line};

#[derive(Default)]
pub struct Arrows(FxHashMap<Point, Wire>);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Point {
    x: usize,
    y: usize,
}

/// The part of an arrow that passes through one character of the picture.
#[derive(Clone, Copy)]
struct Wire {
    target: Address,
    left: bool,
    right: bool,
    up: bool,
    down: bool,
    is_head: bool,
}

impl Arrows {
    /// Routes the arrows, and redraws the row of each field whose arrow has a path.
    pub fn route(columns: &mut [PlacedColumn], gap: usize) -> Arrows {
        let (mut arrows, mut routed) = (Arrows::default(), Vec::new());
        for (nth, column) in columns.iter().enumerate() {
            for (position, (top, drawn)) in column.boxes.iter().enumerate() {
                for pointer in &drawn.pointers {
                    let start = Point { x: column.left + column.width, y: top + pointer.row };
                    if let Some(path) = arrows.find(start, pointer.target, columns, gap) {
                        arrows.lay(&path, pointer.target);
                        routed.push((nth, position, pointer.row, pointer.with_arrow.clone()));
                    }
                }
            }
        }
        for (column, position, row, line) in routed {
            let (_, drawn) = &mut columns[column].boxes[position];
            drawn.lines[row] = line;
        }
        arrows
    }

    /// Extends one row of the picture up to the right edge of `column`.
    pub fn extend(&self, line: Line, column: &PlacedColumn, row: usize, charset: Charset) -> Line {
        let wires_up_to = |line: Line, end: usize| {
            let sign = |x| self.0.get(&Point { x, y: row }).map_or(' ', Wire::sign);
            let signs: String = (line.width()..end).map(sign).collect();
            line.with(&charset.spell(&signs), Class::Plain)
        };
        let line = wires_up_to(line, column.left).then(column.line(row).cloned().unwrap_or_default());
        wires_up_to(line, column.left + column.width)
    }

    fn find(&self, start: Point, target: Address, columns: &[PlacedColumn], gap: usize) -> Option<Vec<Point>> {
        let further = || columns.iter().filter(|column| column.left > start.x);
        let (column, rows) = further().find_map(|column| Some((column, column.inside_of(target)?)))?;
        let head = column.left.checked_sub(1)?;
        let mut ends: Vec<_> = rows.collect();
        ends.sort_by_key(|row| row.abs_diff(start.y));
        let turns = || (start.x..start.x + gap).chain(column.left.saturating_sub(gap)..head).filter(|x| *x < head);
        let is_free = |point: &Point| {
            let is_in = |column: &PlacedColumn| (column.left..column.left + column.width).contains(&point.x);
            self.0.get(point).is_none_or(|wire| wire.target == target)
                && !further().any(|column| is_in(column) && column.line(point.y).is_some())
        };
        let mut paths = ends.into_iter().flat_map(|y| turns().map(move |turn| path(start, turn, Point { x: head, y })));
        paths.find(|path| path.iter().all(is_free))
    }

    fn lay(&mut self, path: &[Point], target: Address) {
        let blank = Wire { target, left: false, right: false, up: false, down: false, is_head: false };
        for [from, to] in path.array_windows() {
            for (here, there) in [(from, to), (to, from)] {
                let wire = self.0.entry(*here).or_insert(blank);
                wire.left |= there.x < here.x;
                wire.right |= there.x > here.x;
                wire.up |= there.y < here.y;
                wire.down |= there.y > here.y;
            }
        }
        if let [start, .., head] = path {
            self.0.entry(*start).or_insert(blank).left = true;
            self.0.entry(*head).or_insert(blank).is_head = true;
        }
    }
}

/// Lists the points from `start` to `end`. The vertical part is in column `turn`.
fn path(start: Point, turn: usize, end: Point) -> Vec<Point> {
    let upright: Vec<_> =
        if start.y <= end.y { (start.y..=end.y).collect() } else { (end.y..=start.y).rev().collect() };
    let (first, last) = ((start.x..turn).map(|x| Point { x, ..start }), (turn + 1..=end.x).map(|x| Point { x, ..end }));
    first.chain(upright.into_iter().map(|y| Point { x: turn, y })).chain(last).collect()
}

impl Wire {
    fn sign(&self) -> char {
        match (self.left, self.right, self.up, self.down) {
            _ if self.is_head => '▶',
            (_, _, false, false) => '─',
            (false, false, _, _) => '│',
            (true, false, true, false) => '╯',
            (true, false, false, true) => '╮',
            (false, true, true, false) => '╰',
            (false, true, false, true) => '╭',
            (true, false, true, true) => '┤',
            (false, true, true, true) => '├',
            (true, true, true, false) => '┴',
            (true, true, false, true) => '┬',
            (true, true, true, true) => '┼',
        }
    }
}
