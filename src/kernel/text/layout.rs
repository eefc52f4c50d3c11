//! Breaks a document into lines. It uses one line if that is enough. Otherwise it breaks and indents by the term's
//! structure if there are enough rows for that, and fills each line if there are not.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use super::elide::{Elided, Part, elide};
use super::{Charset, Doc, Line, Piece, Room};
use crate::kernel::data::deep;

/// The extra indent of a line that continues a full one.
const HANGING_INDENT: usize = 2;

impl Doc {
    /// Returns one line, elided to `width` columns as far as that is possible.
    pub fn line(&self, width: usize, charset: Charset) -> Line {
        one_line(&elide(self, width, charset))
    }

    /// Returns `None` unless the whole document fits on one line.
    pub fn whole_line(&self, width: usize, charset: Charset) -> Option<Line> {
        let elided = elide(self, width, charset);
        elided.is_complete.then(|| one_line(&elided)).filter(|line| line.width() <= width)
    }

    /// Returns `None` unless the whole document fits. It is broken by its structure if that needs no extra lines.
    pub fn whole_lines(&self, Room { width, height, charset }: Room) -> Option<Vec<Line>> {
        let elided = Some(elide(self, width * height, charset)).filter(|elided| elided.is_complete)?;
        let filled = one_line(&elided).wrapped(width, HANGING_INDENT);
        let indented = (filled.len() > 1).then(|| break_lines(&elided, width.max(1)));
        Some(indented.filter(|lines| lines.len() <= filled.len()).unwrap_or(filled))
            .filter(|lines| lines.len() <= height)
    }

    /// Returns at most `height` lines, which include the first marked part.
    pub fn lines(&self, room: Room) -> Vec<Line> {
        self.indented(room).unwrap_or_else(|| self.filled(room))
    }

    /// Breaks the lines by the term's structure. Returns `None` if that needs too many lines.
    pub fn indented(&self, Room { width, height, charset }: Room) -> Option<Vec<Line>> {
        Some(break_lines(&elide(self, width * height, charset), width.max(1))).filter(|lines| lines.len() <= height)
    }

    /// Breaks each line where it is full.
    pub fn filled(&self, Room { width, height, charset }: Room) -> Vec<Line> {
        let (width, height) = (width.max(1), height.max(1));
        let mut columns = width * height;
        loop {
            let mut filled = self.line(columns, charset).wrapped(width, HANGING_INDENT);
            if filled.len() <= height || columns <= width {
                let marked = filled.iter().position(Line::has_mark).unwrap_or(0);
                filled.drain(..marked.min(filled.len().saturating_sub(height)));
                return Line::first(filled, Room { width, height, charset });
            }
            columns = (columns * 7 / 8).max(width);
        }
    }
}

/// Prints a short form, for messages.
impl fmt::Display for Doc {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.line(60, Charset::Unicode).fmt(out)
    }
}

fn one_line(elided: &Elided) -> Line {
    break_lines(elided, usize::MAX).remove(0)
}

fn break_lines(Elided { groups, .. }: &Elided, width: usize) -> Vec<Line> {
    let mut breaker = LineBreaker { groups, widths: vec![0; groups.len()], width, ..LineBreaker::default() };
    for group in (0..groups.len()).rev() {
        breaker.widths[group] = groups[group].iter().map(|part| breaker.width_of(part)).sum();
    }
    breaker.group(0, 0, 0);
    breaker.end_line(0);
    breaker.lines
}

#[derive(Default)]
struct LineBreaker<'a> {
    groups: &'a [Vec<Part>],
    widths: Vec<usize>,
    width: usize,
    lines: Vec<Line>,
    line: Line,
    column: usize,
    indent: usize,
}

impl LineBreaker<'_> {
    fn width_of(&self, part: &Part) -> usize {
        match part {
            Part::Text(piece) => piece.text.width(),
            Part::Break(..) => 1,
            Part::Group(group) => self.widths[*group],
        }
    }

    /// `trailing` is the width of the text that must follow the group on its last line.
    fn group(&mut self, group: usize, outer_margin: usize, trailing: usize) {
        let broken = self.column + self.widths[group] + trailing > self.width;
        // Lines align under the subterm's start, unless that would leave them too little room.
        let margin = if self.column <= self.width / 3 { self.column } else { self.indent.max(outer_margin) };
        let parts = &self.groups[group];
        for (index, part) in parts.iter().enumerate() {
            match part {
                Part::Text(piece) => self.write(&piece.text, piece),
                Part::Break(indent, _) if broken => self.end_line((margin + usize::from(*indent)).min(self.width / 2)),
                Part::Break(_, space) => self.write(" ", space),
                Part::Group(inner) => {
                    let rest = &parts[index + 1..];
                    let attached = rest.iter().take_while(|part| matches!(part, Part::Text(_)));
                    let inherited = if attached.clone().count() == rest.len() { trailing } else { 0 };
                    let trailing = attached.map(|part| self.width_of(part)).sum::<usize>() + inherited;
                    deep(|| self.group(*inner, margin, trailing.min(self.width / 4)));
                }
            }
        }
    }

    fn write(&mut self, text: &str, style: &Piece) {
        self.column += text.width();
        self.line.push_like(text, style);
    }

    fn end_line(&mut self, indent: usize) {
        let line = std::mem::replace(&mut self.line, Line::spaces(indent));
        self.lines.extend(line.wrapped(self.width, self.indent + HANGING_INDENT));
        (self.column, self.indent) = (indent, indent);
    }
}
