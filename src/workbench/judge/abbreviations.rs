//! The names that an answer may use for long terms, and what they stand for.

use std::collections::HashMap;
use std::rc::Rc;

use crate::kernel::naming::{Glossary, NameScope, Names, ascii_name};
use crate::kernel::syntax::Parsed;
use crate::kernel::text::{Charset, Doc, MAX_PRINTED};

/// A definition may use other names, up to this depth.
const DEEPEST: usize = 50;
const MOST_KNOWN: usize = 500;
/// Only this much of a configuration is searched for names. No screen shows more.
const LONGEST_SEARCHED: usize = 10_000;
/// The most bytes that a name in `‹ ›` may have.
const LONGEST_NAME: usize = 160;
const OPENING_MARKS: [&str; 2] = ["‹", "<<"];

/// The definition of each name. The keys are in ASCII, because any keyboard can type that.
#[derive(Clone, Default)]
pub struct Abbreviations(HashMap<String, String>);

/// Whether a term that is put into a text gets parentheses, so that it stays whole.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parentheses {
    Add,
    Omit,
}

impl Abbreviations {
    pub fn shown_in(docs: impl IntoIterator<Item = Doc>, glossary: &Rc<Glossary>) -> Abbreviations {
        let names = Names::new(glossary, NameScope::Everything, Charset::Unicode, &[]);
        // A name is given when it is printed.
        docs.into_iter()
            .map(names.abbreviator())
            .for_each(|doc| drop(doc.print_within(LONGEST_SEARCHED, Charset::Unicode)));
        let meanings = names.given().take(MOST_KNOWN);
        meanings.map(|meaning| (meaning.name, meaning.definition.print(Charset::Unicode))).collect()
    }

    pub fn expand(&self, text: &str, parentheses: Parentheses) -> String {
        let mut text = text.to_owned();
        for _ in 0..DEEPEST {
            match self.expand_once(&text, parentheses) {
                Some(expanded) if expanded != text => text = expanded,
                _ => break,
            }
        }
        std::iter::successors(Some(text), |text| updated(text)).take(DEEPEST).last().unwrap_or_default()
    }

    /// Adds the names from `others` that are not defined here.
    pub fn and(mut self, others: &Abbreviations) -> Abbreviations {
        others.0.iter().for_each(|(name, text)| _ = self.0.entry(name.clone()).or_insert_with(|| text.clone()));
        self
    }

    /// Returns `None` if the text grows too long.
    fn expand_once(&self, text: &str, parentheses: Parentheses) -> Option<String> {
        let (mut expanded, mut rest) = (String::new(), text);
        while let Some(first) = rest.chars().next() {
            let word = rest.find(|c| !is_in_name(c)).unwrap_or(rest.len()).max(first.len_utf8());
            let piece;
            (piece, rest) = rest.split_at(self.application_at(rest).unwrap_or(word));
            match self.0.get(&key(piece)) {
                // A state in braces is already whole.
                Some(term) if parentheses == Parentheses::Add && !term.starts_with('{') => {
                    expanded.extend(["(", term, ")"])
                }
                definition => expanded.push_str(definition.map_or(piece, String::as_str)),
            }
            (expanded.len() <= text.len() + MAX_PRINTED).then_some(())?;
        }
        Some(expanded)
    }

    /// If the text starts with a known name in `‹ ›`, returns the length of that name.
    fn application_at(&self, text: &str) -> Option<usize> {
        OPENING_MARKS.iter().find(|mark| text.starts_with(**mark))?;
        let near = &text[..text.floor_char_boundary(LONGEST_NAME)];
        let ends = near.char_indices().map(|(start, c)| start + c.len_utf8()).rev();
        let is_whole = |end: &usize| !text[..*end].ends_with(' ') && !text[*end..].starts_with(is_in_name);
        ends.filter(is_whole).find(|end| self.0.contains_key(&key(&text[..*end])))
    }
}

/// Writes a name in ASCII, with spaces only between words. All the ways to type a name give the same key.
fn key(name: &str) -> String {
    let (ascii, mut key) = (ascii_name(name), String::new());
    for word in ascii.split_whitespace() {
        key.extend((key.ends_with(is_in_name) && word.starts_with(is_in_name)).then_some(' '));
        key.push_str(word);
    }
    key
}

/// Reads `W = …` or `‹ADD 1› = …` as the name and its definition.
pub fn definition(text: &str) -> Option<(&str, &str)> {
    let is_name = |name: &str| {
        let (ascii, opening) = (ascii_name(name), OPENING_MARKS.iter().any(|mark| name.starts_with(mark)));
        let is_closed = ascii.matches("<<").count() == ascii.matches(">>").count();
        name.chars().all(is_in_name) || (opening && is_closed)
    };
    let mut halves = text.match_indices('=').map(|(at, sign)| (text[..at].trim(), &text[at + sign.len()..]));
    halves.find(|(name, _)| is_name(name))
}

/// Reads the text as it is, or else with `::` for its lists. If both fail, it returns the first error.
pub fn read_with_lists<T>(text: &str, parentheses: Parentheses, read: impl Fn(&str) -> Parsed<T>) -> Parsed<T> {
    read(text).or_else(|error| without_list_brackets(text, parentheses).and_then(|text| read(&text).ok()).ok_or(error))
}

/// Rewrites `[1, 2]` as `(1 :: 2 :: nil)`, for a language that can write a list only in that way. Returns `None` if the
/// text has no square bracket.
pub fn without_list_brackets(text: &str, parentheses: Parentheses) -> Option<String> {
    if !text.contains('[') {
        return None;
    }
    let (before, after) = if parentheses == Parentheses::Add { ("(", ")") } else { ("", "") };
    // For each open bracket, `open` holds whether it starts a list.
    let (mut written, mut open) = (String::new(), Vec::new());
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next() {
        let is_in_list = open.last() == Some(&true);
        // In `s[x ↦ 1]`, the bracket updates a state.
        let starts_list = c == '[' && !written.ends_with(|last| last == '}' || is_in_name(last));
        match c {
            '[' if starts_list && characters.next_if_eq(&']').is_some() => written.push_str("nil"),
            '[' if starts_list => {
                open.push(true);
                written.extend(["(", before]);
            }
            ',' if is_in_list => written.extend([after, " :: ", before]),
            ']' if is_in_list => {
                open.pop();
                written.extend([after, " :: nil)"]);
            }
            _ => {
                open.extend("[({⟨".contains(c).then_some(false));
                open.pop_if(|_| "])}⟩".contains(c));
                written.push(c);
            }
        }
    }
    Some(written)
}

/// Carries out the first update of a state, so `{x ↦ 0}[x ↦ 1]` becomes `{x ↦ 1}`.
fn updated(text: &str) -> Option<String> {
    let (before, after) = text.split_once("}[")?;
    let ((start, old), (new, end)) = (before.rsplit_once('{')?, after.split_once(']')?);
    let name = |entry: &str| entry.split_once('↦').or(entry.split_once("|->")).map(|(name, _)| name.trim().to_owned());
    let changed = name(new)?;
    let kept = old.split(',').filter(|entry| !entry.trim().is_empty() && name(entry).is_none_or(|own| own != changed));
    Some(format!("{start}{{{}}}{end}", kept.chain([new]).collect::<Vec<_>>().join(",")))
}

fn is_in_name(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ') || "_'′″₋".contains(c)
}

impl FromIterator<(String, String)> for Abbreviations {
    fn from_iter<I: IntoIterator<Item = (String, String)>>(definitions: I) -> Self {
        Abbreviations(definitions.into_iter().map(|(name, text)| (key(&name), text)).collect())
    }
}
