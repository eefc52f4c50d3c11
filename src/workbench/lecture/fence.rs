//! A fenced block, and the way from a place in its text to that place in the Markdown.

use std::ops::Range;
use std::rc::Rc;

use crate::kernel::syntax::{Diagnostic, Source, Span};

#[derive(Clone)]
pub struct Fence {
    /// What follows the opening fence.
    pub info: String,
    /// Without the indentation and the `>` of what the block stands in.
    pub text: String,
    /// The first line, from the fence on.
    pub opening: Span,
    pub is_closed: bool,
    /// The line of the Markdown, from 0, on which the text starts.
    pub first_line: usize,
}

impl Fence {
    pub(super) fn new(lecture: &Source, whole: Range<usize>, info: String, text: String) -> Fence {
        let (line, last) = (lecture.line_of(whole.start), lecture.line_of(whole.end.saturating_sub(1)));
        let opening = Span::new(whole.start, lecture.line_span(line).end());
        Fence { is_closed: last > line + text.lines().count(), info, text, opening, first_line: line + 1 }
    }

    /// The error for a block that has swallowed the next one's first line, for want of its own last.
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

    /// The place of a word of the first line, or else that line.
    pub(super) fn word(&self, lecture: &Source, word: &str) -> Span {
        let start = lecture.slice(self.opening).find(word).map(|offset| self.opening.start() + offset);
        start.map_or(self.opening, |start| Span::new(start, start + word.len()))
    }

    /// For an error in `text`, which is this block's. Lines lose only their beginnings, so places count from their ends.
    pub(super) fn place(&self, error: Diagnostic, text: &Source, lecture: &Source) -> Diagnostic {
        if error.span.is_none() || self.text.trim().is_empty() {
            return error.at(self.opening);
        }
        error.moved(|offset| {
            let own = text.line_of(offset);
            let there = lecture.line_span((self.first_line + own).min(lecture.line_count() - 1));
            let from_end = text.line_span(own).end().saturating_sub(offset);
            lecture.text().floor_char_boundary(there.end().saturating_sub(from_end).max(there.start()))
        })
    }
}
