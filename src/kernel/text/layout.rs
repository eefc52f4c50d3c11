//! Sets a document in lines: on one where it fits, indented where there is the height, filled otherwise.

use unicode_width::UnicodeWidthStr;

use super::elide::{Elided, Part, elide};
use super::{Charset, Doc, Line, Piece};
use crate::kernel::data::deep;

/// The space that a document may take.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: usize,
    pub height: usize,
    pub charset: Charset,
}

impl Doc {
    /// One line, elided to `width` columns as far as it can be.
    pub fn line(&self, width: usize, charset: Charset) -> Line {
        Setter::set(&elide(self, width, charset), usize::MAX).remove(0)
    }

    /// One line, if nothing need be elided.
    pub fn whole_line(&self, width: usize, charset: Charset) -> Option<Line> {
        let elided = elide(self, width, charset);
        elided.complete.then(|| Setter::set(&elided, usize::MAX).remove(0)).filter(|line| line.width() <= width)
    }

    /// In at most `height` lines, if nothing need be elided: by its structure where that takes no more of them.
    pub fn whole_lines(&self, Room { width, height, charset }: Room) -> Option<Vec<Line>> {
        let elided = Some(elide(self, width * height, charset)).filter(|elided| elided.complete)?;
        let filled = Setter::set(&elided, usize::MAX).remove(0).wrapped(width, 2);
        let indented = (filled.len() > 1).then(|| Setter::set(&elided, width.max(1)));
        Some(indented.filter(|lines| lines.len() <= filled.len()).unwrap_or(filled))
            .filter(|lines| lines.len() <= height)
    }

    /// At most `height` lines, which include the first mark.
    pub fn lines(&self, room: Room) -> Vec<Line> {
        self.indented(room).unwrap_or_else(|| self.filled(room))
    }

    /// Broken by its structure, if that fits.
    pub fn indented(&self, Room { width, height, charset }: Room) -> Option<Vec<Line>> {
        Some(Setter::set(&elide(self, width * height, charset), width.max(1))).filter(|lines| lines.len() <= height)
    }

    /// Broken wherever a line is full.
    pub fn filled(&self, Room { width, height, charset }: Room) -> Vec<Line> {
        let (width, height) = (width.max(1), height.max(1));
        let mut columns = width * height;
        loop {
            let mut filled = self.line(columns, charset).wrapped(width, 2);
            if filled.len() <= height || columns <= width {
                let marked = filled.iter().position(Line::has_mark).unwrap_or(0);
                filled.drain(..marked.min(filled.len().saturating_sub(height)));
                return Line::first(filled, Room { width, height, charset });
            }
            columns = (columns * 7 / 8).max(width);
        }
    }
}

struct Setter<'a> {
    groups: &'a [Vec<Part>],
    widths: Vec<usize>,
    width: usize,
    lines: Vec<Line>,
    line: Line,
    column: usize,
    indent: usize,
}

impl Setter<'_> {
    fn set(elided: &Elided, width: usize) -> Vec<Line> {
        let groups = &elided.groups[..];
        let widths = vec![0; groups.len()];
        let mut setter =
            Setter { groups, widths, width, lines: Vec::new(), line: Line::default(), column: 0, indent: 0 };
        for group in (0..groups.len()).rev() {
            setter.widths[group] = groups[group].iter().map(|part| setter.width_of(part)).sum();
        }
        setter.group(0, 0, 0);
        setter.end_line(0);
        setter.lines
    }

    fn width_of(&self, part: &Part) -> usize {
        match part {
            Part::Text(piece) => piece.text.width(),
            Part::Break(..) => 1,
            Part::Group(group) => self.widths[*group],
        }
    }

    /// `trailing` is how much must follow it on its last line.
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
                    let glued = rest.iter().take_while(|part| matches!(part, Part::Text(_)));
                    let inherited = if glued.clone().count() == rest.len() { trailing } else { 0 };
                    let trailing = glued.map(|part| self.width_of(part)).sum::<usize>() + inherited;
                    deep(|| self.group(*inner, margin, trailing.min(self.width / 4)));
                }
            }
        }
    }

    fn write(&mut self, text: &str, model: &Piece) {
        self.column += text.width();
        self.line.push_like(text, model);
    }

    fn end_line(&mut self, indent: usize) {
        let line = std::mem::replace(&mut self.line, Line::spaces(indent));
        self.lines.extend(line.wrapped(self.width, self.indent + 2));
        (self.column, self.indent) = (indent, indent);
    }
}
