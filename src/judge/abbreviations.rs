//! Names that an answer may use for long things, and what they stand for.

use std::collections::HashMap;
use std::rc::Rc;

use crate::naming::{Glossary, Names, Reach, plain};
use crate::text::{Charset, Doc, MAX_PRINTED};

/// Names may stand for text with names in it, this many deep.
const DEEPEST: usize = 50;
const MOST_KNOWN: usize = 500;

/// By their ASCII spellings, which any keyboard has.
#[derive(Default)]
pub struct Abbreviations(HashMap<String, String>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Brackets {
    /// Round each term that is put in, so that it stays whole.
    Round,
    None,
}

impl Abbreviations {
    pub fn shown_in(docs: impl IntoIterator<Item = Doc>, glossary: &Rc<Glossary>) -> Abbreviations {
        let names = Names::new(glossary, Reach::Everything, Charset::Unicode, &[]);
        // A name is given when it is printed.
        docs.into_iter().map(names.putter()).for_each(|doc| drop(doc.print(Charset::Unicode)));
        names
            .given()
            .take(MOST_KNOWN)
            .map(|meaning| (meaning.name, meaning.definition.print(Charset::Unicode)))
            .collect()
    }

    pub fn expand(&self, text: &str, brackets: Brackets) -> String {
        let mut text = text.to_owned();
        for _ in 0..DEEPEST {
            match self.expand_once(&text, brackets) {
                Some(expanded) if expanded != text => text = expanded,
                _ => break,
            }
        }
        std::iter::successors(Some(text), |text| updated(text)).take(DEEPEST).last().unwrap_or_default()
    }

    /// `None` if it grows too long.
    fn expand_once(&self, text: &str, brackets: Brackets) -> Option<String> {
        let mut expanded = String::new();
        for piece in text.split_inclusive(|c| !is_in_name(c)) {
            let word = piece.trim_end_matches(|c| !is_in_name(c));
            match self.0.get(&plain(word)) {
                Some(term) if brackets == Brackets::Round && !term.starts_with('{') => {
                    expanded.extend(["(", term, ")"])
                }
                Some(other) => expanded.push_str(other),
                None => expanded.push_str(word),
            }
            expanded.push_str(piece.strip_prefix(word)?);
            (expanded.len() <= text.len() + MAX_PRINTED).then_some(())?;
        }
        Some(expanded)
    }
}

/// The text with its first `{x ↦ 0}[x ↦ 1]` worked out, as the rules write a state that has changed.
fn updated(text: &str) -> Option<String> {
    let (before, after) = text.split_once("}[")?;
    let ((start, old), (new, end)) = (before.rsplit_once('{')?, after.split_once(']')?);
    let name = |entry: &str| entry.split_once('↦').or(entry.split_once("|->")).map(|(name, _)| name.trim().to_owned());
    let changed = name(new)?;
    let kept = old.split(',').filter(|entry| !entry.trim().is_empty() && name(entry).is_none_or(|own| own != changed));
    Some(format!("{start}{{{}}}{end}", kept.chain([new]).collect::<Vec<_>>().join(",")))
}

pub fn is_in_name(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ') || "_'′₋".contains(c)
}

impl FromIterator<(String, String)> for Abbreviations {
    fn from_iter<I: IntoIterator<Item = (String, String)>>(definitions: I) -> Self {
        Abbreviations(definitions.into_iter().map(|(name, text)| (plain(&name), text)).collect())
    }
}
