//! Spells the names that are made of letters, such as `FAT`, `F₂` and `Γ₁`.
//!
//! A nameable that the survey found has its subscript from `numbering.rs`. A later one gets a subscript that is made
//! from its node in the program and the binding that it captured. Neither depends on how the user reached a step.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::histories::Histories;
use super::identified::{Identified, Key};
use super::reserved::{Reserved, ascii_name};
use crate::kernel::data::{BindingId, Name};
use crate::kernel::text::{Charset, Class, Doc, Nameable, NameableKind, TermId, TermInfo, doc, subscripted};

/// A term with more characters than this can't be identified by its text.
const LONGEST_COMPARED: usize = 400;
/// The letters of the terms that a run numbers itself, such as blocks of code.
const COUNTED: [&str; 2] = ["C", "Γ"];
/// The letter of a function that has no better name.
const ANY_FUNCTION: &str = "F";

#[derive(Clone, Default)]
pub struct Glossary {
    pub(super) reserved: Reserved,
    pub(super) histories: Histories,
    /// The subscript of each nameable that the survey found. It is `None` for one that needs no subscript.
    pub(super) subscripts: FxHashMap<Key, Option<u64>>,
    /// For each stem in use, the number of subscripts that have been given.
    pub(super) counts: FxHashMap<String, u64>,
    /// For a function with several closures, the binding that distinguishes the first closure from the others.
    pub(super) first_closures: FxHashMap<Key, BindingId>,
    /// The stems that get a prime, because the semantics beside this one uses them for other terms.
    primed: FxHashSet<String>,
}

/// A name that has not been printed yet.
pub(super) struct Spelling {
    /// `FAT`, `W` or `‹INSERT 3›`.
    pub stem: Doc,
    /// Distinguishes the name from others with the same stem.
    pub suffix: String,
    /// The functions that are mentioned inside `‹ ›`. It is `None` for any other kind of name.
    pub mentions: Option<Vec<Rc<dyn Nameable>>>,
}

impl Glossary {
    /// Creates an empty glossary, whose names will differ from all of the `words`.
    pub fn avoiding<'a>(words: impl Iterator<Item = &'a str>) -> Glossary {
        Glossary { reserved: Reserved::new(words), ..Glossary::default() }
    }

    /// Prepares for a run that is shown beside the `other` one, where the same identity may mean another term.
    pub fn apart_from(self, other: &Glossary) -> Glossary {
        Glossary { primed: other.counts.keys().cloned().collect(), ..self }
    }

    /// Returns `None` if the term is identified by its text, and the survey did not find it.
    pub(super) fn letter_name(&self, term: &Identified) -> Option<Spelling> {
        let (kind, about, key) = (term.kind, &term.about, self.key(term));
        let Stem { text, .. } = self.stem(kind, key.as_ref());
        let counted = |number| subscripted("", self.reserved.subscript(&text, number));
        let subscript = match (&about.identity, key.as_ref().and_then(|key| self.subscript(key))) {
            (TermId::Unique, _) if !self.reserved.has(&text) => String::new(),
            (TermId::Unique, _) => counted(1),
            (TermId::Numbered(number), _) => counted(*number),
            (_, Some(subscript)) => subscript,
            (TermId::Node(node, BindingId::NONE), None) if !kind.is_function() => {
                counted(self.counts.get(&text).unwrap_or(&0) + 1 + node)
            }
            (TermId::Node(node, binding), None) => subscripted(&(subscripted("", *node) + "₋"), binding.number()),
            (TermId::Text, None) => return None,
        };
        // In ASCII, a subscript would merge with the last digit of `ADD3`. A function `C₁` would look like code.
        let may_mislead = text.ends_with(char::is_numeric) || (kind.is_function() && COUNTED.contains(&text.as_str()));
        let gap = if may_mislead && !subscript.is_empty() { "′" } else { "" };
        let side = if self.primed.contains(&text) { "′" } else { "" };
        let suffix = [gap, &subscript, &self.closure_suffix(key.as_ref(), about), side].concat();
        let stem = if kind.is_function() { Doc::text(text, Class::Name) } else { letter_doc(&text) };
        Some(Spelling { stem, suffix, mentions: None })
    }

    /// Returns `None` if the survey did not find the nameable.
    pub(super) fn subscript(&self, key: &Key) -> Option<String> {
        Some(self.subscripts.get(key)?.map_or(String::new(), |number| subscripted("", number)))
    }

    /// The first closure of a function needs no suffix. The suffix of any other says which environment it holds.
    pub(super) fn closure_suffix(&self, key: Option<&Key>, about: &TermInfo) -> String {
        let own = about.unused_bindings;
        let is_first = |key: &Key| self.subscripts.contains_key(key) && self.first_closures.get(key) == Some(&own);
        if own == BindingId::NONE || key.is_some_and(is_first) {
            return String::new();
        }
        subscripted("″", own.ordinal().unwrap_or(own.number()))
    }

    pub(super) fn stem(&self, kind: NameableKind, key: Option<&Key>) -> Stem {
        let (text, may_stand_alone) = match self.letter(kind) {
            Some(letter) => (letter.to_owned(), kind == NameableKind::Loop),
            None => {
                let variable = kind.variable().or_else(|| self.histories.variable(key?));
                variable.and_then(in_capitals).map_or((ANY_FUNCTION.into(), false), |capitals| (capitals, true))
            }
        };
        Stem { text, may_stand_alone }
    }

    /// The letter for this kind of nameable. Functions have no letter of their own.
    fn letter(&self, kind: NameableKind) -> Option<&'static str> {
        let letters: &[&str] = match kind {
            NameableKind::Function(_) | NameableKind::Closure(_) | NameableKind::CompanionClosure(_) => return None,
            NameableKind::Environment(letter) | NameableKind::Assertion(letter) => return Some(letter),
            NameableKind::Loop => &["W"],
            NameableKind::Expression => &["E", "M"],
            NameableKind::Statement => &["B"],
            NameableKind::Type => &["τ", "T"],
            NameableKind::State => &["s"],
            NameableKind::Code => &["C"],
        };
        // If the rules already use `E₁`, then another letter is clearer than `E` with higher subscripts.
        letters.iter().find(|letter| !self.reserved.has(&subscripted(letter, 1))).or(letters.first()).copied()
    }

    pub(super) fn key(&self, Identified { nameable, kind, about }: &Identified) -> Option<Key> {
        let printed = || nameable.definition().doc().print_within(LONGEST_COMPARED, Charset::Unicode).ok();
        let text = if about.identity == TermId::Text { Some(printed()?) } else { None };
        Some(Key { letter: self.letter(*kind), identity: about.identity.clone(), text })
    }
}

/// A name without its subscript.
pub(super) struct Stem {
    pub text: String,
    /// Whether the stem needs no subscript, as long as only one nameable has it.
    pub may_stand_alone: bool,
}

impl Spelling {
    pub fn doc(&self) -> Doc {
        doc![&self.stem, self.suffix.clone()]
    }
}

/// In ASCII, a Greek letter is written as a word, so that it does not look like a variable.
fn letter_doc(letter: &str) -> Doc {
    Doc::Symbol(Name::new(letter).as_str(), Name::new(ascii_name(letter)).as_str())
}

/// Writes `add3'` as `ADD3`. Primes are left out, because our names use primes for other purposes.
fn in_capitals(variable: Name) -> Option<String> {
    let unprimed = variable.as_str().split('\'').next()?;
    let capitals = unprimed.trim_matches(|c: char| !c.is_alphanumeric()).to_uppercase();
    capitals.starts_with(char::is_alphabetic).then_some(capitals)
}
