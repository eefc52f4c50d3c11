//! A piece of text that knows which rule file it is in, so that an error can point at it.

use std::rc::Rc;

use crate::kernel::syntax::{Diagnostic, Source, Span};

#[derive(Clone)]
pub struct Passage {
    pub source: Rc<Source>,
    pub span: Span,
}

impl Passage {
    pub fn text(&self) -> &str {
        self.source.slice(self.span)
    }

    pub fn at(&self, span: Span) -> Passage {
        Passage { source: self.source.clone(), span }
    }

    /// `part` must be a slice of this passage's text. The blanks around it are dropped.
    pub fn part(&self, part: &str) -> Passage {
        let part = part.trim();
        let start = self.span.start() + (part.as_ptr().addr() - self.text().as_ptr().addr());
        self.at(Span::new(start, start + part.len()))
    }

    pub fn to(&self, last: &Passage) -> Passage {
        self.at(self.span.to(last.span))
    }

    pub fn split<'a>(&'a self, separator: impl Fn(char) -> bool + 'a) -> impl Iterator<Item = Passage> {
        self.text().split(separator).filter(|part| !part.trim().is_empty()).map(|part| self.part(part))
    }

    /// Splits the passage at spaces and commas.
    pub fn words(&self) -> impl Iterator<Item = Passage> {
        self.split(|c| c.is_whitespace() || c == ',')
    }

    pub fn split_once(&self, separator: &str) -> Option<(Passage, Passage)> {
        self.text().split_once(separator).map(|(before, after)| (self.part(before), self.part(after)))
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::syntax(self.span, message).in_file(&self.source)
    }
}
