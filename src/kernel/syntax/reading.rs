//! Reads a source with a grammar. The result is a parse tree, or a message about the first mistake.

use std::borrow::Cow;
use std::thread;

use super::cst::{Entry, too_large};
use super::explain::explain;
use super::tokens::check_tokens;
use super::{Cst, Grammar, Parsed, Source, Span};
use crate::host::memory::Gauge;

/// A longer text is parsed in a thread of its own. The allocator gives a finished thread's memory back to the system,
/// but it would keep the main thread's.
const LONGEST_READ_IN_PLACE: usize = 100_000;

/// Tells the grammar something about one token that the grammar can't know.
///
/// For example, `hd` is a name in `let hd = 1 in hd -1`, because it is bound there. tree-sitter has no way to be told
/// so, and therefore it is given `let _d = 1 in _d -1`. Every token keeps its place, so the tree's nodes still have
/// the source's own text.
#[derive(Clone, Copy)]
pub enum Override {
    /// This word is a name, although it is spelled like a keyword.
    Name(Span),
    /// This `<` compares, and does not open a tuple.
    Comparison(Span),
}

impl Override {
    /// Returns the text that the grammar is given.
    pub fn apply<'a>(overrides: &[Override], text: &'a str) -> Cow<'a, str> {
        let mut text = Cow::Borrowed(text);
        for each in overrides {
            let (span, first_byte) = match *each {
                Override::Name(span) => (span, "_"),
                Override::Comparison(span) => (span, "="),
            };
            text.to_mut().replace_range(span.start()..=span.start(), first_byte);
        }
        text
    }
}

impl Grammar {
    pub fn parse<'a>(&self, source: &'a Source, overrides: &[Override]) -> Parsed<Cst<'a>> {
        let text = &*Override::apply(overrides, source.text());
        check_tokens(text)?;
        let mut memory = Gauge::for_reading();
        let in_thread = (text.len() > LONGEST_READ_IN_PLACE).then(|| {
            let memory = &mut memory;
            thread::scope(|scope| {
                thread::Builder::new().spawn_scoped(scope, move || self.read(text, memory)).ok()?.join().ok()
            })
        });
        match in_thread.flatten().unwrap_or_else(|| self.read(text, &memory))? {
            Some(entries) => Ok(Cst::new(source, &self.language(), entries, memory)),
            None => Err(explain(self, source, text)),
        }
    }

    /// Returns `None` if the text has a syntax error.
    fn read(&self, text: &str, memory: &Gauge) -> Parsed<Option<Vec<Entry>>> {
        let mut is_full = false;
        // Recovery from errors can be slow, and only the first error is reported.
        let tree = self.parse_until(text, |state| {
            is_full |= memory.is_full();
            is_full || state.has_error()
        });
        let tree = if is_full { Err(too_large()) } else { Ok(tree) }?;
        Ok(tree.filter(|tree| !tree.root_node().has_error()).map(|tree| Cst::entries_of(&tree)))
    }
}
