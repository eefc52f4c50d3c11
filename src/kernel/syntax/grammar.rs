//! A language's parser, with what its messages need to know.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};
use std::thread;

use tree_sitter::{ParseOptions, ParseState, Parser};

use super::cst::{Entry, too_large};
use super::{Cst, Diagnostic, DiagnosticKind, Parsed, Source, Span, explain, tokens};
use crate::host::memory::Gauge;
use crate::kernel::data::Name;

const LONGEST_READ_IN_PLACE: usize = 100_000;

pub struct Grammar {
    /// The language's name in messages.
    pub title: &'static str,
    pub parser: tree_sitter_l2::Grammar,
    /// Words and symbols of constructs that the language lacks, each with what to say.
    pub lacks: &'static [(&'static [&'static str], &'static str)],
}

impl Grammar {
    pub fn parse<'a>(&self, source: &'a Source) -> Parsed<Cst<'a>> {
        self.parse_as(source, source.text())
    }

    /// Parses `text`, which has each of the source's tokens in the same place, or else one that reads as it is meant.
    pub fn parse_as<'a>(&self, source: &'a Source, text: &str) -> Parsed<Cst<'a>> {
        tokens::screen(text)?;
        let mut memory = Gauge::for_reading();
        // The allocator gives a finished thread's memory back, and would keep the main thread's.
        let apart = (text.len() > LONGEST_READ_IN_PLACE).then(|| {
            let memory = &mut memory;
            thread::scope(|scope| {
                thread::Builder::new().spawn_scoped(scope, move || self.read(text, memory)).ok()?.join().ok()
            })
        });
        match apart.flatten().unwrap_or_else(|| self.read(text, &memory))? {
            Some(entries) => Ok(Cst::new(source, &self.language(), entries, memory)),
            None => Err(explain::explain(self, source, text)),
        }
    }

    /// `None` if the text has a mistake.
    fn read(&self, text: &str, memory: &Gauge) -> Parsed<Option<Vec<Entry>>> {
        let mut is_full = false;
        // Recovery can be slow, and only the first error is reported.
        let tree = self.parse_until(&mut self.new_parser(), text, |state| {
            is_full |= memory.is_full();
            is_full || state.has_error()
        });
        let tree = if is_full { Err(too_large()) } else { Ok(tree) }?;
        Ok(tree.filter(|tree| !tree.root_node().has_error()).map(|tree| Cst::entries_of(&tree)))
    }

    pub(super) fn language(&self) -> tree_sitter::Language {
        self.parser.language.into()
    }

    pub(super) fn new_parser(&self) -> Parser {
        let mut parser = Parser::new();
        parser.set_language(&self.language()).expect("the parsers were generated for this tree-sitter");
        parser
    }

    pub(super) fn parse_until(
        &self,
        parser: &mut Parser,
        text: &str,
        mut give_up: impl FnMut(&ParseState) -> bool,
    ) -> Option<tree_sitter::Tree> {
        let mut progress =
            |state: &ParseState| if give_up(state) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        let mut read = |offset: usize, _| text.as_bytes().get(offset..).unwrap_or_default();
        parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut progress)))
    }

    /// How much of the text can begin a program, or `None` if all of it is one.
    ///
    /// A recovered tree says where the repair went, which may be far from where parsing stopped.
    /// Only the parser's log tells that.
    pub(super) fn stopping_point(&self, text: &str) -> Option<usize> {
        #[derive(Default)]
        struct Progress {
            furthest: (usize, usize),
            stopped: bool,
        }
        let progress = Arc::new(Mutex::new(Progress::default()));
        let logged = progress.clone();
        let mut parser = self.new_parser();
        parser.set_logger(Some(Box::new(move |_, entry| {
            let Some(mut progress) = logged.lock().ok().filter(|progress| !progress.stopped) else { return };
            progress.stopped = entry.starts_with("resume version");
            let place =
                entry.strip_prefix("process version").and_then(|rest| rest.split_once("row:")?.1.split_once(", col:"));
            if let Some((Ok(row), Ok(column))) = place.map(|(row, column)| (row.parse(), column.parse())) {
                progress.furthest = progress.furthest.max((row, column));
            }
        })));
        self.parse_until(&mut parser, text, |_| progress.lock().is_ok_and(|progress| progress.stopped));
        let (row, column) = progress.lock().ok().filter(|progress| progress.stopped)?.furthest;
        Some(text.split_inclusive('\n').take(row).map(str::len).sum::<usize>() + column)
    }

    pub(super) fn has_token(&self, token: &str) -> bool {
        [false, token == "skip"].iter().any(|named| self.language().id_for_node_kind(token, *named) != 0)
    }

    /// What to say if `word` belongs to a construct that the language lacks.
    pub fn lacking(&self, word: &str) -> Option<String> {
        let (_, what) = self.lacks.iter().find(|(words, _)| words.contains(&word))?;
        Some(format!("{} has no {what}", self.title))
    }

    /// The error for a variable that nothing binds.
    pub fn unbound(&self, name: Name, span: Span, in_scope: impl Iterator<Item = Name>, remedy: &str) -> Diagnostic {
        let known = in_scope.take(1000).map(|name| name.as_str()).chain(["true", "false", "skip", "not"]);
        let misspelt = || explain::nearest(name.as_str(), known).map(|meant| format!("did you mean `{meant}`?"));
        let hint = self.lacking(name.as_str()).or_else(misspelt).unwrap_or_else(|| remedy.to_owned());
        Grammar::out_of_scope(name, span).hint(hint)
    }

    pub fn out_of_scope(name: Name, span: Span) -> Diagnostic {
        Diagnostic::new(DiagnosticKind::Scope, span, format!("`{name}` is not in scope"))
            .label("nothing binds this name")
    }
}
