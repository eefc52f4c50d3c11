//! How each name is spelt.
//!
//! What the first steps of a run show is numbered in order of appearance. Anything later has a subscript made of
//! its place in the program and the binding that it captured. Neither depends on how a step was reached.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::reserved::{Reserved, plain};
use crate::data::Birth;
use crate::text::{Charset, Identity, Kind, Thing, subscripted};

/// A longer thing is not compared by its text.
const LONGEST_COMPARED: usize = 400;
/// The letters of things that a run counts for itself. No function may share one.
const COUNTED: [&str; 2] = ["C", "Γ"];

#[derive(Clone, Default)]
pub struct Glossary {
    reserved: Rc<Reserved>,
    /// For each stem, the things that were met, with their numbers from 1.
    met: FxHashMap<String, FxHashMap<Key, u64>>,
    /// The stems that a semantics beside this one uses for things of its own.
    primed: FxHashSet<String>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Key {
    Identity(Identity),
    Text(String),
}

impl Glossary {
    /// One that has met nothing, and whose names are spelt like none of the `words`.
    pub fn avoiding<'a>(words: impl Iterator<Item = &'a str>) -> Glossary {
        Glossary { reserved: Rc::new(Reserved::new(words)), ..Glossary::default() }
    }

    /// For another run beside this one, in which the same identity may mean something else.
    pub fn apart(&self) -> Glossary {
        Glossary {
            reserved: self.reserved.clone(),
            met: FxHashMap::default(),
            primed: self.met.keys().cloned().collect(),
        }
    }

    /// Whether it is new.
    pub(super) fn meet(&mut self, thing: &dyn Thing, identity: &Identity) -> bool {
        let Some(key) = Key::of(thing, identity) else { return false };
        let stem = self.stem(thing.kind());
        let met = self.met.entry(stem).or_default();
        let number = met.len() as u64 + 1;
        *met.entry(key).or_insert(number) == number
    }

    pub(super) fn spelling(&self, thing: &dyn Thing, identity: &Identity, charset: Charset) -> Option<String> {
        let (kind, stem) = (thing.kind(), self.stem(thing.kind()));
        let met = self.met.get(&stem);
        let count = met.map_or(0, |met| met.len() as u64);
        let first = |number| subscripted("", self.reserved.subscript(&stem, number));
        let may_be_bare = !self.reserved.has(&stem);
        let subscript = match (identity, Key::of(thing, identity).and_then(|key| met?.get(&key))) {
            (Identity::Sole, _) if may_be_bare => String::new(),
            (Identity::Sole, _) => first(1),
            (Identity::Numbered(number), _) => first(*number),
            (_, Some(_)) if count == 1 && may_be_bare && called(kind).is_some_and(|called| called == stem) => {
                String::new()
            }
            (_, Some(number)) => first(*number),
            (Identity::Made(place, Birth::NONE), None) => first(count + 1 + place),
            (Identity::Made(place, birth), None) => subscripted(&(subscripted("", *place) + "₋"), birth.number()),
            (Identity::Text, None) => return None,
        };
        let prime = if self.primed.contains(&stem) { "′" } else { "" };
        let stem = match (kind, charset) {
            (Kind::Function(_) | Kind::Closure(_) | Kind::Counterpart(_), _) | (_, Charset::Unicode) => stem,
            (_, Charset::Ascii) => plain(&stem),
        };
        Some(stem + &charset.spell(&(subscript + prime)))
    }

    fn stem(&self, kind: Kind) -> String {
        let letters: &[&str] = match kind {
            Kind::Function(_) | Kind::Closure(_) | Kind::Counterpart(_) => return called(kind).unwrap_or("F".into()),
            Kind::Environment(letter) | Kind::Assertion(letter) => return letter.into(),
            Kind::Loop => &["W"],
            Kind::Expression => &["E", "M"],
            Kind::Statement => &["B"],
            Kind::Type => &["τ", "T"],
            Kind::State => &["s"],
            Kind::Code => &["C"],
        };
        // Where the rules number a letter themselves, another is clearer than later numbers would be.
        letters.iter().find(|letter| !self.reserved.has(&subscripted(letter, 1))).unwrap_or(&letters[0]).to_string()
    }
}

/// The program's name for a function, in capitals, unless a subscript after that could be misread.
fn called(kind: Kind) -> Option<String> {
    let (Kind::Function(Some(name)) | Kind::Closure(Some(name)) | Kind::Counterpart(Some(name))) = kind else {
        return None;
    };
    let capitals = name.as_str().trim_end_matches(|c: char| !c.is_alphabetic()).to_uppercase();
    (!capitals.is_empty() && !COUNTED.contains(&capitals.as_str())).then_some(capitals)
}

impl Key {
    fn of(thing: &dyn Thing, identity: &Identity) -> Option<Key> {
        match identity {
            Identity::Text => {
                thing.definition().doc().print_within(LONGEST_COMPARED, Charset::Unicode).ok().map(Key::Text)
            }
            identity => Some(Key::Identity(identity.clone())),
        }
    }
}
