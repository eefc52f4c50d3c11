//! Colours source text, a block of lines at a time as they come into view.

use std::collections::HashMap;
use std::rc::Rc;

use tree_sitter::{Query, QueryCursor, StreamingIterator};

use super::{Grammar, Source, Span};
use crate::kernel::text::Class;

const BLOCK_LINES: usize = 500;
/// A larger block is not coloured, because the user would have to wait for it.
const MAX_BLOCK_BYTES: usize = 100_000;
/// Limits the time that the parser may spend on recovering from errors.
const MOST_PROGRESS_CALLS: usize = 2_000;

/// Gives the class of each byte of a text.
type Classify = Box<dyn Fn(&str) -> Vec<Class>>;

pub struct Highlighter {
    classify: Classify,
    /// The text that the grammar read, if that may differ from the source. See [`super::Override`].
    parsed_text: Option<Rc<str>>,
    /// The class of each byte of a block, under the block's first line.
    blocks: HashMap<usize, Vec<Class>>,
}

impl Highlighter {
    pub fn new(classify: impl Fn(&str) -> Vec<Class> + 'static, parsed_text: Option<Rc<str>>) -> Highlighter {
        Highlighter { classify: Box::new(classify), parsed_text, blocks: HashMap::new() }
    }

    pub fn by_query(grammar: &'static Grammar, parsed_text: Option<Rc<str>>) -> Highlighter {
        let query = Query::new(&grammar.language(), grammar.parser.highlights).expect("the query matches its grammar");
        Highlighter::new(move |text| classify(grammar, &query, text), parsed_text)
    }

    /// Returns the class of each byte from the start of the line. The result may be shorter than the line.
    pub fn classes(&mut self, source: &Source, line: usize) -> &[Class] {
        let first = line - line % BLOCK_LINES;
        let last = (first + BLOCK_LINES).min(source.line_count()) - 1;
        let block = Span::new(source.line_span(first).start(), source.line_span(last).end() + 1);
        let classes = self.blocks.entry(first).or_insert_with(|| {
            let text = &self.parsed_text.as_ref().unwrap_or(source.text())[std::ops::Range::from(block)];
            let mut classes = if text.len() <= MAX_BLOCK_BYTES { (self.classify)(text) } else { Vec::new() };
            // A course's comments in braces reach the grammar as spaces.
            let is_blanked =
                text.bytes().zip(source.slice(block).bytes()).map(|(read, written)| read == b' ' && written != b' ');
            classes
                .iter_mut()
                .zip(is_blanked)
                .filter(|(_, is_blanked)| *is_blanked)
                .for_each(|(class, _)| *class = Class::Comment);
            classes
        });
        classes.get(source.line_span(line).start() - block.start()..).unwrap_or_default()
    }
}

fn classify(grammar: &Grammar, query: &Query, text: &str) -> Vec<Class> {
    let mut calls = 0..MOST_PROGRESS_CALLS;
    let parsed = grammar.parse_until(text, |_| calls.next().is_none());
    let Some(tree) = parsed else { return Vec::new() };
    let mut classes = vec![Class::Plain; text.len()];
    let mut cursor = QueryCursor::new();
    let mut matches = cursor.matches(query, tree.root_node(), text.as_bytes());
    while let Some(found) = matches.next() {
        for capture in found.captures() {
            classes[capture.node.byte_range()].fill(match query.capture_names()[capture.index as usize] {
                "keyword" => Class::Keyword,
                "number" | "string" | "constant.numeric" | "constant.builtin" => Class::Constant,
                "type" | "type.builtin" => Class::Type,
                "comment" => Class::Comment,
                _ => Class::Plain,
            });
        }
    }
    classes
}
