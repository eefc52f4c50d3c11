//! A program's text, and places in it.

use std::cell::OnceCell;
use std::rc::Rc;

use unicode_normalization::UnicodeNormalization;

use crate::kernel::data::plain_character;
use crate::kernel::text::{sanitised, sanitised_line};

pub const TAB_WIDTH: usize = 4;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Span {
        Span { start: start as u32, end: end as u32 }
    }

    /// Returns the empty span before the byte at `offset`.
    pub fn at(offset: usize) -> Span {
        Span::new(offset, offset)
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn to(self, last: Span) -> Span {
        Span { start: self.start.min(last.start), end: self.end.max(last.end) }
    }

    pub fn overlaps(self, other: Span) -> bool {
        self.start < other.end && other.start < self.end
    }

    pub fn contains(self, offset: usize) -> bool {
        (self.start()..self.end()).contains(&offset)
    }
}

pub struct Source {
    name: String,
    text: Rc<str>,
    plain_text: OnceCell<Rc<str>>,
    line_starts: Vec<u32>,
}

impl Source {
    /// Cleans the text. Every line then ends in `\n`, accents are composed, and no character is invisible or controls a terminal.
    pub fn new(name: &str, text: &str) -> Source {
        let text = text.trim_end_matches('\u{1A}').replace("\r\n", "\n");
        let visible = text.chars().filter_map(|c| match c {
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
            '\u{AD}' | '\u{200B}'..='\u{200F}' | '\u{2060}' | '\u{FEFF}' => None,
            '\n' | '\t' => Some(c),
            _ => Some(if c.is_whitespace() { ' ' } else { c }),
        });
        let mut text = sanitised(&if text.is_ascii() { visible.collect::<String>() } else { visible.nfc().collect() });
        // The grammars need a line end after a `--` comment.
        if !text.ends_with('\n') {
            text.push('\n');
        }
        let breaks = text[..text.len() - 1].match_indices('\n').map(|(offset, _)| offset as u32 + 1);
        let line_starts = std::iter::once(0).chain(breaks).collect();
        Source { name: sanitised_line(name), text: text.into(), plain_text: OnceCell::new(), line_starts }
    }

    /// The text with each name spelled as a `Name` holds it, so a search for `f'` also finds `f′`. Its offsets differ.
    pub fn plain_text(&self) -> &Rc<str> {
        if self.text.is_ascii() {
            return &self.text;
        }
        self.plain_text.get_or_init(|| self.text.chars().map(plain_character).collect::<String>().into())
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &Rc<str> {
        &self.text
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start()..span.end()]
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    /// Lines count from 0.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|start| *start as usize <= offset) - 1
    }

    /// The span does not include the line end.
    pub fn line_span(&self, line: usize) -> Span {
        let next = self.line_starts.get(line + 1).map_or(self.text.len(), |start| *start as usize);
        Span::new(self.line_starts[line] as usize, next - 1)
    }

    /// Returns the line and the column in characters. Both count from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        let line = self.line_of(offset);
        (line + 1, self.text[self.line_span(line).start()..offset].chars().count() + 1)
    }

    /// Returns the width of the line's leading spaces and tabs, in columns.
    pub fn indentation(&self, line: usize) -> usize {
        let blanks = self.slice(self.line_span(line)).chars().take_while(|c| c.is_whitespace());
        blanks.fold(0, |column, c| if c == '\t' { (column / TAB_WIDTH + 1) * TAB_WIDTH } else { column + 1 })
    }
}

impl From<Span> for std::ops::Range<usize> {
    fn from(span: Span) -> Self {
        span.start()..span.end()
    }
}
