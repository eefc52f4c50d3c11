//! One column of the picture: which of its boxes have room, and where each stands.

use std::ops::Range;

use super::frame::{BORDERS, Card, Frame};
use super::spelt;
use crate::kernel::semantics::{Address, Node};
use crate::kernel::text::{Charset, Class, Line, Room, counted, grouped};
use crate::tui::layout::Need;

/// A box is worth drawing if it has room for one field.
const LOWEST_BOX: usize = BORDERS + 1;

#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Calls,
    Functions,
    Cells,
}

pub struct Column {
    pub subject: Subject,
    /// Oldest first.
    cards: Vec<Card>,
    /// How many more there are.
    more: usize,
}

/// A column with its place in the picture.
pub struct Placed {
    pub subject: Subject,
    pub left: usize,
    pub width: usize,
    /// Each with its first row.
    pub boxes: Vec<(usize, Frame)>,
    /// The row that counts the boxes that are left out.
    count: Option<(usize, Line)>,
}

impl Subject {
    pub fn heading(self) -> &'static str {
        match self {
            Subject::Calls => "calls",
            Subject::Functions => "functions",
            Subject::Cells => "cells",
        }
    }

    /// Enough for most boxes. The columns share the pane in proportion to this.
    pub fn usual_width(self) -> usize {
        match self {
            Subject::Calls => 18,
            Subject::Functions => 16,
            Subject::Cells => 9,
        }
    }

    pub fn widest(self) -> usize {
        match self {
            Subject::Calls | Subject::Functions => 30,
            Subject::Cells => 20,
        }
    }

    fn narrowest(self) -> usize {
        match self {
            Subject::Calls => 13,
            Subject::Functions => 10,
            Subject::Cells => 6,
        }
    }

    /// The row that counts the boxes that are left out.
    fn counted(self, count: usize, width: usize) -> String {
        let in_full = (self == Subject::Calls).then(|| format!(" {}", counted(count as u64, "more call")));
        in_full.filter(|words| words.len() <= width).unwrap_or_else(|| format!(" {} more", grouped(count as u64)))
    }
}

impl Column {
    pub fn new(subject: Subject, cards: Vec<Card>, more: usize) -> Column {
        Column { subject, cards, more }
    }

    pub fn width(&self, charset: Charset) -> Need {
        let need = |card: &Card| {
            let [least, fair, full] = card.widths(charset);
            Need::scrolling(least.min(self.subject.widest()), fair.min(self.subject.widest()), full)
        };
        self.cards.iter().map(need).fold(Need::exactly(self.subject.narrowest()), Need::max)
    }

    /// The rows that all its boxes take.
    pub fn height(&self, room: Room) -> usize {
        self.with_count(self.cards.iter().map(|card| card.height(room)).sum())
    }

    /// So many rows of boxes, and the row that counts any others.
    fn with_count(&self, rows: usize) -> usize {
        rows + usize::from(self.more > 0)
    }

    /// The boxes stand one under another, the oldest first, so that a new one moves no other.
    pub fn place(&self, left: usize, room: Room, pointed_at: &[Address]) -> Placed {
        let heights = self.heights(room, pointed_at);
        let left_out = self.more + heights.iter().filter(|height| **height == 0).count();
        let mut placed = Placed { subject: self.subject, left, width: room.width, boxes: Vec::new(), count: None };
        let count = spelt(&self.subject.counted(left_out, room.width), Class::Faint, room.charset);
        let (mut count, mut row) = ((left_out > 0).then(|| count.clipped(room.width, room.charset)), 0);
        for (position, (card, height)) in
            self.cards.iter().zip(heights).enumerate().filter(|(_, (_, height))| *height > 0)
        {
            // The calls that are left out were made between the main program and those that are shown.
            if let Some(count) = count.take_if(|_| self.subject == Subject::Calls && position > 0) {
                (placed.count, row) = (Some((row, count)), row + 1);
            }
            let frame = card.draw(Room { height, ..room });
            let top = row;
            row += frame.lines.len();
            placed.boxes.push((top, frame));
        }
        Placed { count: placed.count.or(count.map(|count| (row, count))), ..placed }
    }

    /// The rows that each box gets. One that is left out gets none.
    fn heights(&self, room: Room, pointed_at: &[Address]) -> Vec<usize> {
        let full: Vec<_> = self.cards.iter().map(|card| card.height(room)).collect();
        if self.with_count(full.iter().sum()) <= room.height {
            return full;
        }
        let is_main = |position: usize| self.subject == Subject::Calls && position == 0;
        let mut by_rank: Vec<_> = (0..self.cards.len()).rev().collect();
        by_rank.sort_by_key(|position| {
            let Node { is_in_use, is_garbage, address, .. } = &self.cards[*position].node;
            (!is_in_use, !is_main(*position), !address.is_some_and(|own| pointed_at.contains(&own)), *is_garbage)
        });
        // The first two may lose some fields, and the others are shown whole or not at all.
        let (first, others) = by_rank.split_at(by_rank.len().min(2));
        let all_may_fit = others.is_empty() && self.more == 0 && room.height >= LOWEST_BOX * first.len();
        let (mut heights, mut left) = (vec![0; full.len()], room.height.saturating_sub(usize::from(!all_may_fit)));
        let mut grow = |position: usize, least: usize, most: usize| {
            let height = most.min(heights[position] + left);
            let fits = height >= least.min(most);
            if fits {
                (left, heights[position]) = (left - (height - heights[position]), height);
            }
            fits
        };
        let reserved = first.iter().filter(|position| grow(**position, LOWEST_BOX, LOWEST_BOX.min(full[**position])));
        reserved.collect::<Vec<_>>().into_iter().for_each(|position| _ = grow(*position, 0, full[*position]));
        _ = others.iter().all(|position| grow(*position, full[*position], full[*position]));
        heights
    }
}

impl Placed {
    pub fn frames(&self) -> impl Iterator<Item = &Frame> {
        self.boxes.iter().map(|(_, frame)| frame)
    }

    pub fn targets(&self) -> impl Iterator<Item = Address> {
        self.frames().flat_map(|frame| &frame.pointers).map(|pointer| pointer.target)
    }

    /// The rows between the borders of the box with this address.
    pub fn inside_of(&self, address: Address) -> Option<Range<usize>> {
        let (top, frame) = self.boxes.iter().find(|(_, frame)| frame.address == Some(address))?;
        Some(top + 1..top + frame.lines.len() - 1)
    }

    /// What the column has on that row, if anything.
    pub fn line(&self, row: usize) -> Option<&Line> {
        let in_box = self.boxes.iter().find_map(|(top, frame)| frame.lines.get(row.checked_sub(*top)?));
        in_box.or(self.count.as_ref().filter(|(own, _)| *own == row).map(|(_, line)| line))
    }
}
