//! How each name is spelt.
//!
//! The things in the first steps of a run are numbered in order of appearance. A later thing gets a subscript that is
//! made of its place in the program and the binding that it captured. Neither depends on how a step was reached.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::functions::Histories;
use super::reserved::{Reserved, plain};
use super::survey::{Sighting, Survey};
use crate::kernel::data::{BindingId, Name};
use crate::kernel::text::{About, Charset, Class, Doc, Identity, Nameable, NameableKind, doc, subscripted};

/// A longer thing is not compared by its text.
const LONGEST_COMPARED: usize = 400;
/// The letters of things that a run counts for itself, such as blocks of code.
const COUNTED: [&str; 2] = ["C", "Γ"];
/// The letter of a function that nothing else gives a name.
const ANY_FUNCTION: &str = "F";

#[derive(Clone, Default)]
pub struct Glossary {
    reserved: Reserved,
    pub(super) histories: Histories,
    /// The subscript of each thing that was met. A thing that needs none has `None`.
    subscripts: FxHashMap<Key, Option<u64>>,
    /// For each stem in use, how many subscripts have been given.
    counts: FxHashMap<String, u64>,
    /// For a function with several closures, the binding that tells the first of them from the others.
    first_closures: FxHashMap<Key, BindingId>,
    /// The stems that a semantics beside this one uses for things of its own.
    primed: FxHashSet<String>,
}

/// Tells a thing from all others.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    /// All functions have `None`, whatever they come to be called.
    letter: Option<&'static str>,
    identity: Identity,
    text: Option<String>,
}

/// A name, before it is printed.
pub(super) struct Spelling {
    /// `FAT`, `W` or `‹INSERT 3›`.
    pub stem: Doc,
    /// Tells it from the other things that have this stem.
    pub suffix: String,
    /// The functions that are mentioned inside `‹ ›`. Any other name has `None`.
    pub mentions: Option<Vec<Rc<dyn Nameable>>>,
}

impl Glossary {
    /// One that has met nothing, and whose names are spelt like none of the `words`.
    pub fn avoiding<'a>(words: impl Iterator<Item = &'a str>) -> Glossary {
        Glossary { reserved: Reserved::new(words), ..Glossary::default() }
    }

    /// The same glossary for a run beside the `other` one, in which the same identity may mean something else.
    pub fn apart_from(self, other: &Glossary) -> Glossary {
        Glossary { primed: other.counts.keys().cloned().collect(), ..self }
    }

    /// Names what every semantics of the run has alike: its functions, and the pieces of the program as written.
    pub fn sharing(mut self, survey: &Survey) -> Glossary {
        let is_shared = |sighting: &&Sighting| {
            sighting.thing.kind().is_function() || matches!(sighting.about.identity, Identity::Made(_, BindingId::NONE))
        };
        self.histories = Histories::of(survey, |thing, about| self.key(thing, about));
        self.number(survey.sightings.iter().filter(is_shared));
        self
    }

    /// Names whatever else the survey has met. No name that was given before changes.
    pub fn completed(mut self, survey: &Survey) -> Glossary {
        self.number(survey.sightings.iter());
        for Sighting { thing, about } in &survey.sightings {
            if let Some(key) = self.key(&**thing, about).filter(|_| about.unused_bindings != BindingId::NONE) {
                self.first_closures.entry(key).or_insert(about.unused_bindings);
            }
        }
        self
    }

    /// A name in `‹ ›` holds other names, so those get their subscripts first.
    fn number<'a>(&mut self, sightings: impl Iterator<Item = &'a Sighting>) {
        let (mut lettered, mut returned, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for sighting @ Sighting { thing, about } in sightings {
            let is_new = |key: &Key| !self.subscripts.contains_key(key) && seen.insert(key.clone());
            let Some(key) = self.key(&**thing, about).filter(is_new) else { continue };
            match self.application_name(&**thing, about) {
                None => lettered.push((key.clone(), self.stem(thing.kind(), Some(&key)))),
                Some(_) if about.application.is_none() => returned.push((key, sighting)),
                Some(_) => {}
            }
        }
        self.give_subscripts(lettered);
        let stem_of = |(key, Sighting { thing, about }): (Key, &Sighting)| {
            let text = self.application_name(&**thing, about)?.stem.print(Charset::Unicode);
            Some((key, Stem { text, may_stand_alone: true }))
        };
        self.give_subscripts(returned.into_iter().filter_map(stem_of).collect());
    }

    fn give_subscripts(&mut self, things: Vec<(Key, Stem)>) {
        // A stem that is already in use has a claimant, so a new thing can't have it alone.
        let mut claimants: FxHashMap<String, u64> = self.counts.keys().map(|stem| (stem.clone(), 1)).collect();
        for (_, stem) in &things {
            *claimants.entry(stem.text.clone()).or_default() += u64::from(stem.may_stand_alone);
            self.reserved.keep_apart(&stem.text);
        }
        for (key, Stem { text, may_stand_alone }) in things {
            let is_alone = may_stand_alone && claimants[&text] == 1 && !self.reserved.has(&text);
            let count = self.counts.entry(text.clone()).or_default();
            *count += u64::from(!is_alone);
            self.subscripts.insert(key, (!is_alone).then(|| self.reserved.subscript(&text, *count)));
        }
    }

    /// `None` if the thing can't be told from others like it.
    pub(super) fn spelling(&self, thing: &dyn Nameable, about: &About) -> Option<Spelling> {
        self.application_name(thing, about).or_else(|| self.letter_name(thing, about))
    }

    /// A name that is made of letters: `FAT`, `F₂`, `Γ₁`.
    pub(super) fn letter_name(&self, thing: &dyn Nameable, about: &About) -> Option<Spelling> {
        let (kind, key) = (thing.kind(), self.key(thing, about));
        let Stem { text, .. } = self.stem(kind, key.as_ref());
        let counted = |number| subscripted("", self.reserved.subscript(&text, number));
        let subscript = match (&about.identity, key.as_ref().and_then(|key| self.subscript(key))) {
            (Identity::Sole, _) if !self.reserved.has(&text) => String::new(),
            (Identity::Sole, _) => counted(1),
            (Identity::Numbered(number), _) => counted(*number),
            (_, Some(subscript)) => subscript,
            (Identity::Made(place, BindingId::NONE), None) if !kind.is_function() => {
                counted(self.counts.get(&text).unwrap_or(&0) + 1 + place)
            }
            (Identity::Made(place, binding_id), None) => {
                subscripted(&(subscripted("", *place) + "₋"), binding_id.number())
            }
            (Identity::Text, None) => return None,
        };
        // In ASCII, a subscript would run into the last digit of `ADD3`. A function `C₁` would look like code.
        let may_mislead = text.ends_with(char::is_numeric) || (kind.is_function() && COUNTED.contains(&text.as_str()));
        let gap = if may_mislead && !subscript.is_empty() { "′" } else { "" };
        let side = if self.primed.contains(&text) { "′" } else { "" };
        let suffix = [gap, &subscript, &self.closure_suffix(key.as_ref(), about), side].concat();
        let stem = if kind.is_function() { Doc::text(text, Class::Name) } else { spelt_letter(&text) };
        Some(Spelling { stem, suffix, mentions: None })
    }

    /// `None` if the thing was not met.
    pub(super) fn subscript(&self, key: &Key) -> Option<String> {
        Some(self.subscripts.get(key)?.map_or(String::new(), |number| subscripted("", number)))
    }

    /// The first closure of a function has that function's name. The others say which environment they hold.
    pub(super) fn closure_suffix(&self, key: Option<&Key>, about: &About) -> String {
        let own = about.unused_bindings;
        let is_first = |key: &Key| self.subscripts.contains_key(key) && self.first_closures.get(key) == Some(&own);
        if own == BindingId::NONE || key.is_some_and(is_first) {
            return String::new();
        }
        subscripted("″", own.ordinal().unwrap_or(own.number()))
    }

    fn stem(&self, kind: NameableKind, key: Option<&Key>) -> Stem {
        let (text, may_stand_alone) = match self.letter(kind) {
            Some(letter) => (letter.to_owned(), kind == NameableKind::Loop),
            None => {
                let variable = kind.variable().or_else(|| self.histories.variable(key?));
                variable.and_then(in_capitals).map_or((ANY_FUNCTION.into(), false), |capitals| (capitals, true))
            }
        };
        Stem { text, may_stand_alone }
    }

    /// The letter for this kind of thing. Functions have no letter of their own.
    fn letter(&self, kind: NameableKind) -> Option<&'static str> {
        let letters: &[&str] = match kind {
            NameableKind::Function(_) | NameableKind::Closure(_) | NameableKind::Counterpart(_) => return None,
            NameableKind::Environment(letter) | NameableKind::Assertion(letter) => return Some(letter),
            NameableKind::Loop => &["W"],
            NameableKind::Expression => &["E", "M"],
            NameableKind::Statement => &["B"],
            NameableKind::Type => &["τ", "T"],
            NameableKind::State => &["s"],
            NameableKind::Code => &["C"],
        };
        // Where the rules number a letter themselves, another is clearer than later numbers would be.
        letters.iter().find(|letter| !self.reserved.has(&subscripted(letter, 1))).or(letters.first()).copied()
    }

    pub(super) fn key(&self, thing: &dyn Nameable, about: &About) -> Option<Key> {
        let printed = || thing.definition().doc().print_within(LONGEST_COMPARED, Charset::Unicode).ok();
        let text = if about.identity == Identity::Text { Some(printed()?) } else { None };
        Some(Key { letter: self.letter(thing.kind()), identity: about.identity.clone(), text })
    }
}

struct Stem {
    text: String,
    /// Whether it needs no subscript while no other thing has it.
    may_stand_alone: bool,
}

impl Spelling {
    pub fn doc(&self) -> Doc {
        doc![&self.stem, self.suffix.clone()]
    }
}

/// A Greek letter is spelt out in ASCII, so that it does not look like a variable.
fn spelt_letter(letter: &str) -> Doc {
    Doc::Spelt(Name::new(letter).as_str(), Name::new(plain(letter)).as_str())
}

/// `add3'` as `ADD3`. Primes are left out, because we use them ourselves.
fn in_capitals(variable: Name) -> Option<String> {
    let unprimed = variable.as_str().split('\'').next()?;
    let capitals = unprimed.trim_matches(|c: char| !c.is_alphanumeric()).to_uppercase();
    capitals.starts_with(char::is_alphabetic).then_some(capitals)
}
