//! A fenced code block. It maps a position in the block's text to the same position in the Markdown.

use std::ops::Range;
use std::rc::Rc;

use crate::kernel::syntax::{Diagnostic, Source, Span};

#[derive(Clone)]
pub struct Fence {
    /// The text after the opening fence, such as `l2 --step 3`.
    pub info: String,
    /// The block's text, without the indentation and the `>` of the lists and quotes around it.
    pub text: String,
    /// The opening line, from the fence on.
    pub opening: Span,
    pub is_closed: bool,
    /// The line of the Markdown where the text starts, counting from 0.
    pub first_line: usize,
}

impl Fence {
    pub(super) fn new(lecture: &Source, whole: Range<usize>, info: String, text: String) -> Fence {
        let (line, last) = (lecture.line_of(whole.start), lecture.line_of(whole.end.saturating_sub(1)));
        let opening = Span::new(whole.start, lecture.line_span(line).end());
        Fence { is_closed: last > line + text.lines().count(), info, text, opening, first_line: line + 1 }
    }

    /// Returns an error if the block has no closing fence, and so contains the opening line of the next block.
    pub(super) fn overrun(&self, lecture: &Source) -> Option<Diagnostic> {
        let opening = lecture.slice(self.opening);
        let fence = &opening[..opening.len() - opening.trim_start_matches(['`', '~']).len()];
        let opens = |line: &str| {
            line.strip_prefix(fence).is_some_and(|info| info.trim_start().starts_with(char::is_alphanumeric))
        };
        let next = self.first_line + self.text.lines().position(opens)? + 1;
        let error =
            Diagnostic::syntax(self.opening, format!("this block is still open where the one on line {next} starts"));
        Some(error.hint(format!("end it with a line of {fence}; to show a fence as text, make the outer one longer")))
    }

    pub(super) fn source(&self, name: &str) -> Rc<Source> {
        Rc::new(Source::new(name, &self.text))
    }

    /// Returns the span of a word in the opening line, or else the span of that whole line.
    pub(super) fn word(&self, lecture: &Source, word: &str) -> Span {
        let start = lecture.slice(self.opening).find(word).map(|offset| self.opening.start() + offset);
        start.map_or(self.opening, |start| Span::new(start, start + word.len()))
    }

    /// Moves an error from this block's `text` into the Markdown. A line of the text lacks only the start of its line
    /// in the Markdown, so positions are counted from the end of the line.
    pub(super) fn place(&self, error: Diagnostic, text: &Source, lecture: &Source) -> Diagnostic {
        if error.span.is_none() || self.text.trim().is_empty() {
            return error.at(self.opening);
        }
        error.moved(|offset| {
            let line = text.line_of(offset);
            let there = lecture.line_span((self.first_line + line).min(lecture.line_count() - 1));
            let from_end = text.line_span(line).end().saturating_sub(offset);
            lecture.text().floor_char_boundary(there.end().saturating_sub(from_end).max(there.start()))
        })
    }
}
