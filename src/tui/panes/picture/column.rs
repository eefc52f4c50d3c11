//! One column of the picture: which of its boxes fit, and where each one goes.

use std::ops::Range;

use super::boxes::{BORDERS, BoxContent, DrawnBox};
use super::spelled;
use crate::kernel::semantics::{Address, Node};
use crate::kernel::text::{Charset, Class, Line, Room, counted, grouped};
use crate::tui::layout::Need;

/// A box is worth drawing if it has room for one field.
const SHORTEST_BOX: usize = BORDERS + 1;

#[derive(Clone, Copy, PartialEq)]
pub enum ColumnKind {
    Calls,
    Functions,
    Cells,
}

pub struct Column {
    pub kind: ColumnKind,
    /// The boxes, oldest first.
    pub contents: Vec<BoxContent>,
    /// The number of further boxes, which are only counted.
    pub more: usize,
}

/// A column with its place in the picture.
pub struct PlacedColumn {
    pub kind: ColumnKind,
    pub left: usize,
    pub width: usize,
    /// The boxes, each with its first row.
    pub boxes: Vec<(usize, DrawnBox)>,
    /// The row that counts the boxes that are left out.
    count: Option<(usize, Line)>,
}

pub struct Widths {
    narrowest: usize,
    /// This is enough for most boxes. The columns share the pane in proportion to it.
    pub usual: usize,
    pub widest: usize,
}

impl ColumnKind {
    pub fn heading(self) -> &'static str {
        match self {
            ColumnKind::Calls => "calls",
            ColumnKind::Functions => "functions",
            ColumnKind::Cells => "cells",
        }
    }

    pub fn widths(self) -> Widths {
        match self {
            ColumnKind::Calls => Widths { narrowest: 13, usual: 18, widest: 30 },
            ColumnKind::Functions => Widths { narrowest: 10, usual: 16, widest: 30 },
            ColumnKind::Cells => Widths { narrowest: 6, usual: 9, widest: 20 },
        }
    }

    /// Says how many boxes are left out.
    fn counted(self, count: usize, width: usize) -> String {
        let in_full = (self == ColumnKind::Calls).then(|| format!(" {}", counted(count as u64, "more call")));
        in_full.filter(|words| words.len() <= width).unwrap_or_else(|| format!(" {} more", grouped(count as u64)))
    }
}

impl Column {
    pub fn width(&self, charset: Charset) -> Need {
        let Widths { narrowest, widest, .. } = self.kind.widths();
        let need = |content: &BoxContent| {
            let [least, ideal, full] = content.widths(charset);
            Need::scrolling(least.min(widest), ideal.min(widest), full)
        };
        self.contents.iter().map(need).fold(Need::exactly(narrowest), Need::max)
    }

    /// Returns the rows that all the boxes need.
    pub fn height(&self, room: Room) -> usize {
        self.with_count(self.contents.iter().map(|content| content.height(room)).sum())
    }

    /// Adds the row that counts the further boxes, if there are any.
    fn with_count(&self, rows: usize) -> usize {
        rows + usize::from(self.more > 0)
    }

    /// Places the boxes from the top, oldest first, so that a new box moves no other.
    pub fn place(&self, left: usize, room: Room, pointed_at: &[Address]) -> PlacedColumn {
        let heights = self.heights(room, pointed_at);
        let left_out = self.more + heights.iter().filter(|height| **height == 0).count();
        let mut placed = PlacedColumn { kind: self.kind, left, width: room.width, boxes: Vec::new(), count: None };
        let count = spelled(&self.kind.counted(left_out, room.width), Class::Faint, room.charset);
        let (mut count, mut row) = ((left_out > 0).then(|| count.clipped(room.width, room.charset)), 0);
        let shown = self.contents.iter().zip(heights).enumerate().filter(|(_, (_, height))| *height > 0);
        for (position, (content, height)) in shown {
            // The calls that are left out were made between the main program and those that are shown.
            if let Some(count) = count.take_if(|_| self.kind == ColumnKind::Calls && position > 0) {
                (placed.count, row) = (Some((row, count)), row + 1);
            }
            let drawn = content.draw(Room { height, ..room });
            let top = row;
            row += drawn.lines.len();
            placed.boxes.push((top, drawn));
        }
        PlacedColumn { count: placed.count.or(count.map(|count| (row, count))), ..placed }
    }

    /// Returns the rows that each box gets. A box that is left out gets 0.
    fn heights(&self, room: Room, pointed_at: &[Address]) -> Vec<usize> {
        let full: Vec<_> = self.contents.iter().map(|content| content.height(room)).collect();
        if self.with_count(full.iter().sum()) <= room.height {
            return full;
        }
        let is_main = |position: usize| self.kind == ColumnKind::Calls && position == 0;
        let mut by_rank: Vec<_> = (0..self.contents.len()).rev().collect();
        by_rank.sort_by_key(|position| {
            let Node { is_in_use, is_garbage, address, .. } = &self.contents[*position].node;
            (!is_in_use, !is_main(*position), !address.is_some_and(|own| pointed_at.contains(&own)), *is_garbage)
        });
        // The two most important boxes may lose some fields. The others are shown whole or not at all.
        let (first, others) = by_rank.split_at(by_rank.len().min(2));
        let all_may_fit = others.is_empty() && self.more == 0 && room.height >= SHORTEST_BOX * first.len();
        let (mut heights, mut left) = (vec![0; full.len()], room.height.saturating_sub(usize::from(!all_may_fit)));
        let mut grow = |position: usize, least: usize, most: usize| {
            let height = most.min(heights[position] + left);
            let fits = height >= least.min(most);
            if fits {
                (left, heights[position]) = (left - (height - heights[position]), height);
            }
            fits
        };
        let reserved =
            first.iter().filter(|position| grow(**position, SHORTEST_BOX, SHORTEST_BOX.min(full[**position])));
        reserved.collect::<Vec<_>>().into_iter().for_each(|position| _ = grow(*position, 0, full[*position]));
        _ = others.iter().all(|position| grow(*position, full[*position], full[*position]));
        heights
    }
}

impl PlacedColumn {
    pub fn drawn_boxes(&self) -> impl Iterator<Item = &DrawnBox> {
        self.boxes.iter().map(|(_, drawn)| drawn)
    }

    pub fn targets(&self) -> impl Iterator<Item = Address> {
        self.drawn_boxes().flat_map(|drawn| &drawn.pointers).map(|pointer| pointer.target)
    }

    /// Returns the rows between the borders of the box with this address.
    pub fn inside_of(&self, address: Address) -> Option<Range<usize>> {
        let (top, drawn) = self.boxes.iter().find(|(_, drawn)| drawn.address == Some(address))?;
        Some(top + 1..top + drawn.lines.len() - 1)
    }

    pub fn line(&self, row: usize) -> Option<&Line> {
        let in_box = self.boxes.iter().find_map(|(top, drawn)| drawn.lines.get(row.checked_sub(*top)?));
        in_box.or(self.count.as_ref().filter(|(own, _)| *own == row).map(|(_, line)| line))
    }
}
