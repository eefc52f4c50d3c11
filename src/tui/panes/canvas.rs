//! The room that a pane is given, the content that it returns, and helpers that the panes share.

use std::collections::VecDeque;

use crate::kernel::text::{Charset, Class, Doc, Line, Mark, Room};
use crate::tui::state::Revealed;

/// The columns between a pane's left border and its text.
pub(super) const MARGIN: usize = 1;

pub struct Canvas {
    pub room: Room,
    /// How many rows the cursor is below the current row. This is `None` unless the pane has the focus.
    pub scroll: Option<isize>,
    pub revealed: Revealed,
}

#[derive(Default)]
pub struct Content {
    /// A title that replaces the pane's usual one.
    pub title: Option<&'static str>,
    /// The words after the title.
    pub caption: Line,
    pub lines: Vec<Line>,
    /// What a click does on each line that can be clicked.
    pub targets: Vec<(usize, Target)>,
    pub at_cursor: Option<Target>,
    /// The names whose meaning the pane shows.
    pub explains: Vec<String>,
    pub pictured: Vec<PicturedClosure>,
    pub has_more_above: bool,
    pub has_more_below: bool,
    /// If part of a tree is hidden, the whole tree would need at least this many rows.
    pub unfolded_rows: Option<u64>,
    pub has_bars: bool,
}

/// A closure that has a box, with all the variables that it has captured.
#[derive(Clone)]
pub struct PicturedClosure {
    pub name: String,
    /// Whether the box says on which line its function is.
    pub has_line: bool,
}

/// What Enter or a click acts on.
#[derive(Clone)]
pub enum Target {
    /// A line of the source, counted from 0.
    Line(usize),
    Step(u64),
    /// The number of a goal in a derivation, and whether to unfold it.
    Fold(u64, bool),
    Name(String),
    FullTerm(&'static str, Doc),
}

impl Target {
    /// Returns the first name in the lines, or the whole term if they have no name.
    pub(super) fn name_or_term(lines: &[Line], title: &'static str, whole: Doc) -> Target {
        let name = lines.iter().flat_map(Line::aliases).next();
        name.map_or(Target::FullTerm(title, whole), |name| Target::Name(name.into()))
    }
}

impl Content {
    /// Returns the names that the pane shows, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().chain([&self.caption]).flat_map(Line::aliases)
    }
}

impl Canvas {
    /// Makes a canvas that has no cursor and hides nothing.
    pub fn plain(room: Room) -> Canvas {
        Canvas { room, scroll: None, revealed: Revealed::All }
    }

    pub fn text(&self, text: &str, class: Class) -> Line {
        spelled(text, class, self.room.charset)
    }

    pub fn prose(&self, text: &str, class: Class) -> Vec<Line> {
        self.text(text, class).wrapped(self.room.width, 0)
    }

    pub fn prose_with_margin(&self, text: &str, class: Class) -> Vec<Line> {
        prefixed(Line::spaces(MARGIN), Canvas::plain(narrower(self.room, MARGIN)).prose(text, class))
    }

    /// Returns the cursor's row among `len` rows, where `home` is the current row. It also limits `scroll` to the list.
    pub(super) fn cursor(&mut self, home: usize, len: usize) -> usize {
        let row = home.saturating_add_signed(self.scroll.unwrap_or(0)).min(len.saturating_sub(1));
        self.scroll = self.scroll.and(Some(row as isize - home as isize));
        row
    }

    /// Returns the cursor's sign, if the pane has the focus and the cursor is on this row.
    pub(super) fn cursor_sign(&self, is_on_row: bool) -> Option<Line> {
        (self.scroll.is_some() && is_on_row).then(|| self.text("▸", Class::Strong).marked(Mark::Focus))
    }

    /// Returns the sign before a row: the cursor, a pointer at the current row, or a space.
    pub(super) fn pointer(&self, has_cursor: bool, is_current: bool) -> Line {
        self.cursor_sign(has_cursor).unwrap_or_else(|| self.text(if is_current { "▸" } else { " " }, Class::Strong))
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
    pub fn around(cursor: usize, len: usize, room: Room, print: impl Fn(usize) -> Vec<Line>) -> Excerpt {
        let height = room.height;
        let (top, mut items, mut left) = (scroll_top(cursor, len, height), VecDeque::new(), height);
        let mut take = |index: usize| {
            let lines = Line::first(print(index), room);
            left = left.checked_sub(lines.len())?;
            Some((index, lines))
        };
        // The item after the cursor is needed soon, so it gets room before the items above the cursor.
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

    /// Returns the index of the item that each line belongs to.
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

pub fn spelled(text: &str, class: Class, charset: Charset) -> Line {
    Line::default().with(&charset.spell(text), class)
}

pub(super) fn narrower(room: Room, columns: usize) -> Room {
    Room { width: room.width.saturating_sub(columns), ..room }
}

/// Elides a document to one line, and cuts the line if it is still too long.
pub fn one_line(doc: &Doc, width: usize, charset: Charset) -> Line {
    doc.line(width, charset).clipped(width, charset)
}

/// Returns the first row to show, so that `row` is visible. The list scrolls half a page at a time, so that the eye can
/// follow. The result does not depend on earlier frames, so a step looks the same however the user reached it.
pub fn scroll_top(row: usize, len: usize, height: usize) -> usize {
    let stride = (height / 2).max(1);
    (row / stride * stride).saturating_sub((height + 1) / 4).min(len.saturating_sub(height))
}

/// Puts as many items on each line as fit, with `gap` between them. An item of several lines shares no line.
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

/// Puts `lead` before the first line, and indents the other lines by the same width.
pub(super) fn prefixed(lead: Line, lines: Vec<Line>) -> Vec<Line> {
    let margin = Line::spaces(lead.width());
    let leads = std::iter::once(lead).chain(std::iter::repeat(margin));
    leads.zip(lines).map(|(lead, line)| lead.then(line)).collect()
}

/// Puts the `right` lines beside the `left` ones, from `column` on. It returns at least one line.
pub(super) fn side_by_side(left: Vec<Line>, column: usize, right: Vec<Line>) -> Vec<Line> {
    let (height, mut left, mut right) = (left.len().max(right.len()).max(1), left.into_iter(), right.into_iter());
    (0..height).map(|_| left.next().unwrap_or_default().padded(column).then(right.next().unwrap_or_default())).collect()
}

/// Joins paragraphs. Spare rows go between them first, and then one goes above them.
pub(super) fn spaced(mut paragraphs: Vec<Vec<Line>>, height: usize) -> Vec<Line> {
    paragraphs.retain(|lines| !lines.is_empty());
    let mut spare = height.saturating_sub(paragraphs.iter().map(Vec::len).sum());
    for paragraph in paragraphs.iter_mut().skip(1).rev().take(spare) {
        paragraph.insert(0, Line::default());
        spare -= 1;
    }
    (spare > 1).then(Line::default).into_iter().chain(paragraphs.into_iter().flatten()).collect()
}
