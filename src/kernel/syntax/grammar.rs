//! A language's tree-sitter grammar, and what messages need to know about the language.

use std::ops::ControlFlow;

use tree_sitter::{ParseOptions, ParseState, Parser};

use super::{Diagnostic, DiagnosticKind, Span, nearest};
use crate::kernel::data::Name;

pub struct Grammar {
    /// The language's name in messages.
    pub title: &'static str,
    pub parser: tree_sitter_l2::Grammar,
    /// The words and symbols of constructs that the language lacks. Each text completes the message "L2 has no …",
    /// and its part after `; ` is the hint.
    pub lacks: &'static [(&'static [&'static str], &'static str)],
}

impl Grammar {
    pub(super) fn language(&self) -> tree_sitter::Language {
        self.parser.language.into()
    }

    /// The parser calls `give_up` now and then. This returns `None` as soon as that returns true.
    pub(super) fn parse_until(
        &self,
        text: &str,
        mut give_up: impl FnMut(&ParseState) -> bool,
    ) -> Option<tree_sitter::Tree> {
        let mut parser = Parser::new();
        parser.set_language(&self.language()).expect("the parsers were generated for this tree-sitter");
        let mut progress =
            |state: &ParseState| if give_up(state) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
        parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut progress)))
    }

    /// Whether the grammar has this keyword or symbol. `skip` is a named node in the grammars, unlike the others.
    pub(super) fn has_token(&self, token: &str) -> bool {
        [false, token == "skip"].iter().any(|named| self.language().id_for_node_kind(token, *named) != 0)
    }

    /// Returns a message if `word` belongs to a construct that the language lacks.
    pub(super) fn lacking(&self, word: &str) -> Option<String> {
        let (_, what) = self.lacks.iter().find(|(words, _)| words.contains(&word))?;
        Some(format!("{} has no {what}", self.title))
    }

    /// Makes the error for a variable that nothing binds. `remedy` is the hint if there is no better one.
    pub fn unbound(&self, name: Name, span: Span, in_scope: impl Iterator<Item = Name>, remedy: &str) -> Diagnostic {
        let known = in_scope.take(1000).map(|name| name.as_str()).chain(["true", "false", "skip", "not"]);
        let misspelled = || nearest(name.as_str(), known).map(|meant| format!("did you mean `{meant}`?"));
        let hint = self.lacking(name.as_str()).or_else(misspelled).unwrap_or_else(|| remedy.to_owned());
        Grammar::out_of_scope(name, span).hint(hint)
    }

    pub fn out_of_scope(name: Name, span: Span) -> Diagnostic {
        Diagnostic::new(DiagnosticKind::Scope, span, format!("`{name}` is not in scope"))
            .label("nothing binds this name")
    }
}
