//! The Source pane: the program, with the current phrase marked and any annotations inserted.

use std::collections::BTreeSet;
use std::ops::Range;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::canvas::{Canvas, Content, Target, scroll_top};
use super::margin::{Margin, Slot};
use crate::kernel::semantics::{Annotation, Placement};
use crate::kernel::syntax::{Highlighter, Source, Span, TAB_WIDTH};
use crate::kernel::text::{Class, Line, Mark, Room};
use crate::tui::layout::Need;

/// Only this many lines from the top are measured. The other lines are assumed to be similar.
const MEASURED: usize = 48;
/// The pointer before a line's number, and the breakpoint after it.
const SIGNS: usize = 2;
/// The indentation of the rest of a wrapped line.
const HANG: usize = 2;
/// The columns that are kept free for a name in the margin.
const LABEL: usize = 7;
/// Lines wrap at `IDEAL_WIDTH` before a neighbour is made narrow, and at `LEAST_WIDTH` before a neighbour is left out.
const LEAST_WIDTH: usize = 24;
const IDEAL_WIDTH: usize = 40;
const WIDEST: usize = 100;
const LEAST_ROWS: usize = 3;
const IDEAL_ROWS: usize = 7;

pub struct SourcePane<'a> {
    pub source: &'a Source,
    pub highlighter: Option<&'a mut Highlighter>,
    /// The first mark is kept in view, and wins where marks overlap.
    pub marks: Vec<(Span, Mark)>,
    pub annotations: &'a [Annotation],
    pub breakpoints: &'a BTreeSet<usize>,
}

struct Row {
    text: Line,
    shows: RowSource,
}

#[derive(Clone, PartialEq)]
enum RowSource {
    Program,
    /// An annotation, with its name if it has one.
    Annotation(Option<String>),
}

impl SourcePane<'_> {
    pub fn width(&self) -> Need {
        let width = |line| {
            let text = self.source.slice(self.source.line_span(line)).trim();
            self.source.indentation(line) + text[..text.floor_char_boundary(WIDEST)].width()
        };
        let longest = self.gutter() + (0..self.source.line_count().min(MEASURED)).map(width).max().unwrap_or(0);
        Need::scrolling(LEAST_WIDTH, (longest + 1).min(IDEAL_WIDTH), longest + LABEL)
    }

    pub fn height(&mut self, room: Room) -> Need {
        let (canvas, count) = (Canvas::plain(Room { height: IDEAL_ROWS, ..room }), self.source.line_count());
        let measured: usize = (0..count.min(MEASURED)).map(|line| self.rows(&canvas, line).len()).sum();
        // A proof is read in the source with its assertions, so all of it should be visible.
        let need =
            if self.annotations.iter().any(|note| note.label.is_some()) { Need::all_visible } else { Need::scrolling };
        let full = measured + count.saturating_sub(MEASURED);
        // The pane asks for one more row if that avoids scrolling.
        need(LEAST_ROWS, if full == IDEAL_ROWS + 1 { full } else { IDEAL_ROWS }, full)
    }

    pub fn content(&mut self, canvas: &mut Canvas) -> (Content, Margin) {
        let (count, Room { width, height, .. }) = (self.source.line_count(), canvas.room);
        let current_line = self.marks.first().map(|(span, _)| self.source.line_of(span.start()));
        let cursor = canvas.cursor(current_line.unwrap_or(0), count);
        let top = scroll_top(cursor, count, height);
        let (mut rows, mut anchor, mut next) = (Vec::new(), 0, top);
        while next < count && (next <= cursor || rows.len() < anchor + height) {
            let own = self.rows(canvas, next);
            let numbered = own.iter().position(|row| row.shows == RowSource::Program).unwrap_or(0);
            let marked = own.iter().position(|row| row.shows == RowSource::Program && row.text.has_mark());
            let pointed = (current_line == Some(next)).then(|| marked.unwrap_or(numbered));
            if next == cursor {
                anchor = rows.len() + pointed.unwrap_or(numbered);
            }
            for (nth, Row { text, shows }) in own.into_iter().enumerate() {
                let number = (nth == numbered).then_some(next);
                let text = self.lead(canvas, number, pointed == Some(nth), next == cursor).then(text);
                rows.push((next, Row { text, shows }));
            }
            next += 1;
        }
        // Wrapped lines and annotations take more rows than there are lines.
        let skipped = (anchor + 1 + height / 3).min(rows.len()).saturating_sub(height);
        let has_more_below = next < count || rows.len() > skipped + height;
        let rows: Vec<_> = rows.into_iter().skip(skipped).take(height).collect();
        let slots = rows.iter().map(|(line, row)| self.slot(*line, row)).collect();
        let content = Content {
            targets: rows.iter().map(|(line, _)| Target::Line(*line)).enumerate().collect(),
            lines: rows.into_iter().map(|(_, row)| row.text).collect(),
            at_cursor: Some(Target::Line(cursor)),
            has_more_above: top + skipped > 0,
            has_more_below,
            ..Content::default()
        };
        (content, Margin { width: width.saturating_sub(1), slots })
    }

    /// Returns the columns before the text.
    pub fn gutter(&self) -> usize {
        self.source.line_count().to_string().len() + SIGNS
    }

    fn lead(&self, canvas: &Canvas, line: Option<usize>, is_current: bool, has_cursor: bool) -> Line {
        let is_pointed = is_current && self.marks.first().is_some_and(|(_, mark)| *mark != Mark::Anchor);
        let (number, digits) = (line.map_or(String::new(), |line| (line + 1).to_string()), self.gutter() - SIGNS);
        let number = canvas.text(&format!("{number:>digits$}"), Class::Faint);
        let number = if has_cursor && canvas.scroll.is_some() { number.marked(Mark::Focus) } else { number };
        let has_breakpoint = line.is_some_and(|line| self.breakpoints.contains(&line));
        let stop = if has_breakpoint { canvas.text("●", Class::Bad) } else { Line::spaces(1) };
        canvas.text(if is_pointed { "▸" } else { " " }, Class::Strong).then(number).then(stop)
    }

    fn slot(&self, line: usize, row: &Row) -> Slot {
        let (shows, annotation) = match &row.shows {
            RowSource::Program => (self.source.line_span(line).into(), None),
            RowSource::Annotation(name) => (Range::default(), name.clone()),
        };
        Slot { shows, annotation, used: row.text.width(), labels: Vec::new() }
    }

    /// Returns the part of a line to print. Of a line that is longer than the pane, only the part around the mark is
    /// used.
    fn part_in_reach(&self, whole: Span, room: Room) -> Range<usize> {
        /// The part has three stretches: the one with the mark, one before it and one after it.
        const STRETCHES: usize = 3;
        let (text, stretch) = (self.source.text(), room.width.max(LEAST_WIDTH) * room.height.max(LEAST_ROWS));
        let marked = self.marks.first().map(|(span, _)| span.start()).filter(|start| whole.contains(*start));
        let along = marked.map_or(0, |marked| marked - whole.start());
        let start = text.ceil_char_boundary(whole.start() + along.saturating_sub(stretch / 2) / stretch * stretch);
        start..text.floor_char_boundary(start + STRETCHES * stretch).min(whole.end())
    }

    fn rows(&mut self, canvas: &Canvas, line: usize) -> Vec<Row> {
        let (source, charset, whole) = (self.source, canvas.room.charset, self.source.line_span(line));
        let width = canvas.room.width.saturating_sub(self.gutter());
        let (indent, Range { start, end }) =
            (source.indentation(line).min(width / 2), self.part_in_reach(whole, canvas.room));
        let classes = self.highlighter.as_mut().map_or(&[][..], |highlighter| highlighter.classes(source, line));
        let first_word = whole.end() - source.slice(whole).trim_start().len();
        let annotations: Vec<_> = self.annotations.iter().filter(|note| (start..=end).contains(&note.offset)).collect();
        let cut = |is_cut| canvas.text(if is_cut { "…" } else { "" }, Class::Faint);
        let wrapped = |text: Line, shows: RowSource| {
            text.wrapped(width, indent + HANG).into_iter().map(move |text| Row { text, shows: shows.clone() })
        };
        let (mut rows, mut row, mut column) = (Vec::new(), cut(start > whole.start()), 0);
        let characters = source.text()[start..end].char_indices().map(|(offset, c)| (start + offset, c));
        for (offset, c) in characters.chain([(end, '\n')]) {
            for annotation in annotations.iter().filter(|annotation| annotation.offset == offset) {
                let printed = annotation.doc.line(LEAST_ROWS * width, charset);
                if annotation.placement == Placement::Inline {
                    row = row.then(printed);
                    continue;
                }
                // An opening parenthesis or brace is not worth a row of its own.
                if !row.to_string().trim_matches([' ', '(', '{']).is_empty() {
                    let rest = Line::spaces(if c == '\n' { indent } else { indent + HANG });
                    rows.extend(wrapped(std::mem::replace(&mut row, rest), RowSource::Program));
                }
                let name = annotation.label.as_ref().and_then(|label| label.alias()).map(String::from);
                rows.extend(wrapped(Line::spaces(row.width()).then(printed), RowSource::Annotation(name)));
            }
            let covers =
                |span: &Span| (span.contains(offset) && offset >= first_word && c != '\n') || *span == Span::at(offset);
            let mark = match self.marks.iter().find(|(span, _)| covers(span)) {
                // Only the first line of the phrase is reversed, because many reversed lines are hard to read.
                Some((span, Mark::Focus)) if span.start() < whole.start() => Mark::Read,
                found => found.map_or(Mark::None, |(_, mark)| *mark),
            };
            let spelling = match c {
                '\t' => " ".repeat(TAB_WIDTH - column % TAB_WIDTH),
                '\n' => " ".repeat(usize::from(mark != Mark::None)),
                _ => c.into(),
            };
            column += if c == '\t' { spelling.len() } else { c.width().unwrap_or(0) };
            row.push(&spelling, classes.get(offset - whole.start()).copied().unwrap_or_default(), mark);
        }
        if rows.is_empty() || !row.to_string().trim().is_empty() {
            rows.extend(wrapped(row.then(cut(end < whole.end())), RowSource::Program));
        }
        rows
    }
}
