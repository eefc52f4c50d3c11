//! The room that a pane is given, and what it gives back.

use std::collections::VecDeque;

use crate::kernel::text::{Charset, Class, Doc, Line, Mark, Room};
use crate::tui::state::Reveal;

pub struct Canvas {
    pub room: Room,
    /// How far the cursor is from where the work is. `None` unless the pane has the focus.
    pub scroll: Option<isize>,
    pub reveal: Reveal,
}

#[derive(Default)]
pub struct Content {
    /// Takes the place of the pane's own.
    pub title: Option<&'static str>,
    /// Follows the title.
    pub caption: Line,
    pub lines: Vec<Line>,
    /// For the lines that can be clicked.
    pub targets: Vec<(usize, Target)>,
    pub at_cursor: Option<Target>,
    /// The names whose meaning it shows.
    pub explains: Vec<String>,
    pub pictured: Vec<Pictured>,
    pub has_more_above: bool,
    pub has_more_below: bool,
    /// If part of a tree is out of sight, the least rows that all of it would take.
    pub unfolded_rows: Option<u64>,
    pub has_bars: bool,
}

/// A closure that has a box, with all the variables that it has captured.
#[derive(Clone)]
pub struct Pictured {
    pub name: String,
    /// Whether the box says on which line its function is.
    pub has_line: bool,
}

/// What Enter or a click acts on.
#[derive(Clone)]
pub enum Target {
    /// Of the source, from 0.
    Line(usize),
    Step(u64),
    /// A goal, and whether to open it.
    Fold(u64, bool),
    Name(String),
    Whole(&'static str, Doc),
}

impl Target {
    /// The first name in the lines, or else the whole of what they show.
    pub(super) fn opening<'a>(lines: impl IntoIterator<Item = &'a Line>, title: &'static str, whole: Doc) -> Target {
        let name = lines.into_iter().flat_map(Line::aliases).next();
        name.map_or(Target::Whole(title, whole), |name| Target::Name(name.into()))
    }
}

impl Content {
    /// The names in sight, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().chain([&self.caption]).flat_map(Line::aliases)
    }
}

impl Canvas {
    /// In place of what would give a prediction away.
    pub fn withheld(&self) -> Content {
        Content { lines: vec![self.text(" ?", Class::Strong)], ..Content::default() }
    }

    /// One without a cursor, on which nothing is held back.
    pub fn plain(room: Room) -> Canvas {
        Canvas { room, scroll: None, reveal: Reveal::All }
    }

    /// One of our own phrases.
    pub fn text(&self, text: &str, class: Class) -> Line {
        spelt(text, class, self.room.charset)
    }

    pub fn prose(&self, text: &str, class: Class) -> Vec<Line> {
        self.text(text, class).wrapped(self.room.width, 0)
    }

    /// The row that the cursor is on, among `len`, when the work is at `home`. The cursor stops at either end.
    pub(super) fn cursor(&mut self, home: usize, len: usize) -> usize {
        let row = home.saturating_add_signed(self.scroll.unwrap_or(0)).min(len.saturating_sub(1));
        self.scroll = self.scroll.and(Some(row as isize - home as isize));
        row
    }

    /// The sign of the cursor, for the row that it is on.
    pub(super) fn cursor_sign(&self, is_on_row: bool) -> Option<Line> {
        (self.scroll.is_some() && is_on_row).then(|| self.text("▸", Class::Strong).marked(Mark::Focus))
    }

    /// Shows the lines from the top, or from as far down as the pane is scrolled.
    pub fn scrolled(&mut self, mut lines: Vec<Line>) -> Content {
        let top = self.cursor(0, lines.len().saturating_sub(self.room.height) + 1);
        let has_more_below = lines.len() > top + self.room.height;
        lines.truncate(top + self.room.height);
        Content { lines: lines.split_off(top), has_more_above: top > 0, has_more_below, ..Content::default() }
    }
}

/// The part of a list that is in view. An item may take several lines, and is shown whole or not at all.
pub(super) struct Excerpt {
    pub items: VecDeque<(usize, Vec<Line>)>,
    len: usize,
}

impl Excerpt {
    pub fn round(cursor: usize, len: usize, room: Room, set: impl Fn(usize) -> Vec<Line>) -> Excerpt {
        let height = room.height;
        let (top, mut items, mut left) = (window(cursor, len, height), VecDeque::new(), height);
        let mut take = |index: usize| {
            let lines = Line::first(set(index), room);
            left = left.checked_sub(lines.len())?;
            Some((index, lines))
        };
        // What follows the cursor is about to matter, so one such item comes before those above.
        items.extend((cursor..len).take(2).map_while(&mut take));
        (top..cursor).rev().map_while(&mut take).for_each(|item| items.push_front(item));
        let after = items.back().map_or(len, |(last, _)| last + 1);
        items.extend((after..len).map_while(&mut take));
        let first = items.front().map_or(0, |(first, _)| *first);
        (0..first).rev().map_while(&mut take).for_each(|item| items.push_front(item));
        Excerpt { items, len }
    }

    pub fn lines_of(&self, index: usize) -> &[Line] {
        self.items.iter().find(|(own, _)| *own == index).map_or(&[], |(_, lines)| lines)
    }

    /// The item that each line belongs to.
    pub fn owners(&self) -> impl Iterator<Item = usize> {
        self.items.iter().flat_map(|(index, lines)| std::iter::repeat_n(*index, lines.len()))
    }

    pub fn content(self) -> Content {
        Content {
            has_more_above: self.items.front().is_some_and(|(first, _)| *first > 0),
            has_more_below: self.items.back().is_some_and(|(last, _)| last + 1 < self.len),
            lines: self.items.into_iter().flat_map(|(_, lines)| lines).collect(),
            ..Content::default()
        }
    }
}

pub fn spelt(text: &str, class: Class, charset: Charset) -> Line {
    Line::default().with(&charset.spell(text), class)
}

/// The first row to show so that `row` is in view. It moves half a page at a time, so that the eye can follow,
/// and depends on nothing else, so that a step looks the same however it was reached.
pub fn window(row: usize, len: usize, height: usize) -> usize {
    let stride = (height / 2).max(1);
    (row / stride * stride).saturating_sub((height + 1) / 4).min(len.saturating_sub(height))
}

/// Puts as many on each line as `width` holds, `gap` apart. One that takes several lines stands by itself.
pub(super) fn flowed(items: impl IntoIterator<Item = Vec<Line>>, width: usize, gap: usize) -> Vec<Line> {
    let (mut lines, mut is_open) = (Vec::<Line>::new(), false);
    for item in items {
        let is_short = item.len() == 1;
        match (lines.last_mut(), &item[..]) {
            (Some(last), [line]) if is_open && last.width() + gap + line.width() <= width => {
                *last = std::mem::take(last).then(Line::spaces(gap)).then(line.clone());
            }
            _ => lines.extend(item),
        }
        is_open = is_short;
    }
    lines
}

/// With `lead` before the first, and as many spaces before the rest.
pub(super) fn hung(lead: Line, lines: Vec<Line>) -> Vec<Line> {
    let margin = Line::spaces(lead.width());
    let leads = std::iter::once(lead).chain(std::iter::repeat(margin));
    leads.zip(lines).map(|(lead, line)| lead.then(line)).collect()
}

/// The paragraphs in turn. Rows to spare go between them, and then above them.
pub(super) fn spaced(mut paragraphs: Vec<Vec<Line>>, height: usize) -> Vec<Line> {
    paragraphs.retain(|lines| !lines.is_empty());
    let mut spare = height.saturating_sub(paragraphs.iter().map(Vec::len).sum());
    for paragraph in paragraphs.iter_mut().skip(1).rev().take(spare) {
        paragraph.insert(0, Line::default());
        spare -= 1;
    }
    (spare > 1).then(Line::default).into_iter().chain(paragraphs.into_iter().flatten()).collect()
}
