//! Names that say what a function is.
//!
//! A function is named after the first of these that it has:
//!
//! 1. The variable that a `let` binds to it. After `let a = mk 0`, it is `A`.
//! 2. The application that returned it: `‹INSERT 3›`.
//! 3. The parameter that first receives it. Passed as `f`, it is `F`.
//! 4. A number.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_width::UnicodeWidthStr;

use super::glossary::{Glossary, Key, Spelling};
use super::survey::{Event, Survey};
use crate::kernel::data::Name;
use crate::kernel::text::{About, Application, Charset, Doc, Level, Nameable, NameableKind, doc};

/// A wider application is no quicker to read than a letter with a definition. Subscripts are not counted.
const WIDEST: usize = 26;
/// An argument with more parts than this is too wide, however little each of them prints.
const MOST_PARTS: usize = 200;
const MARKS: &str = "‹›";

/// What happened to each function in the first steps of a run.
#[derive(Clone, Default)]
pub(super) struct Histories {
    bound_to: FxHashMap<Key, Name>,
    /// `None` if different applications returned it, so that none of them describes it.
    returned_by: FxHashMap<Key, Option<Application>>,
    received_by: FxHashMap<Key, Name>,
    /// Those that were seen, and were too long to write out.
    long: FxHashSet<Key>,
}

impl Histories {
    pub fn of(survey: &Survey, key: impl Fn(&dyn Nameable, &About) -> Option<Key>) -> Histories {
        let (mut histories, mut returned_at) = (Histories::default(), FxHashMap::default());
        for (sighting, event) in &survey.events {
            let Some(key) = key(&*sighting.thing, &sighting.about) else { continue };
            match event {
                Event::Bound(variable) => _ = histories.bound_to.entry(key).or_insert(*variable),
                Event::Received(parameter) => _ = histories.received_by.entry(key).or_insert(*parameter),
                // A call that only passes a function on has not made it.
                Event::Returned { .. } if histories.received_by.contains_key(&key) => {}
                Event::Returned { application, entered } => match histories.returned_by.entry(key.clone()) {
                    Entry::Vacant(first) => {
                        first.insert(Some(application.clone()));
                        returned_at.insert(key, *entered);
                    }
                    // An application that was entered earlier is a caller, and has the result from its callee.
                    Entry::Occupied(mut first) if *entered > returned_at[&key] => {
                        first.get_mut().take_if(|first| !first.doc().compare(&application.doc(), MOST_PARTS).0);
                    }
                    Entry::Occupied(_) => {}
                },
            }
        }
        // The machine beside the steps names every closure, however short its function is.
        let terms = survey.sightings.iter().filter(|seen| !matches!(seen.thing.kind(), NameableKind::Counterpart(_)));
        histories.long = terms.filter_map(|seen| key(&*seen.thing, &seen.about)).collect();
        histories
    }

    pub fn variable(&self, key: &Key) -> Option<Name> {
        self.bound_to.get(key).or(self.received_by.get(key)).copied()
    }
}

impl Glossary {
    /// `‹INSERT 3›`, unless the function has a better name or this one would be too wide.
    pub(super) fn application_name(&self, thing: &dyn Nameable, about: &About) -> Option<Spelling> {
        let mut writer = Writer { glossary: self, room: WIDEST, mentions: Vec::new() };
        let (inside, suffix) = writer.applied(thing, about)??;
        Some(Spelling { stem: doc!["‹", inside, "›"], suffix, mentions: Some(writer.mentions) })
    }

    /// Whether the run gives the function a name that is more than a number.
    pub(super) fn has_history(&self, thing: &dyn Nameable, about: &About) -> bool {
        self.key(thing, about).is_some_and(|key| self.histories.variable(&key).is_some())
            || self.application_name(thing, about).is_some()
    }

    /// A short function without a variable is always written out. A name for it inside `‹ ›` would only be a riddle.
    fn goes_by_name(&self, function: &dyn Nameable, about: &About) -> bool {
        let is_known = |key: Key| self.histories.variable(&key).is_some() || self.histories.long.contains(&key);
        function.kind().variable().is_some() || self.key(function, about).is_some_and(is_known)
    }

    /// The application that a function is named after, with the suffix that the name needs.
    pub(super) fn named_after(&self, thing: &dyn Nameable, about: &About) -> Option<(Application, String)> {
        if !thing.kind().is_function() || thing.kind().variable().is_some() {
            return None;
        }
        let key = self.key(thing, about).filter(|key| !self.histories.bound_to.contains_key(key))?;
        if let Some(application) = &about.application {
            return Some((application.clone(), String::new()));
        }
        let suffix = self.subscript(&key).unwrap_or_default() + &self.closure_suffix(Some(&key), about);
        Some((self.histories.returned_by.get(&key)?.clone()?, suffix))
    }
}

/// Writes the inside of `‹ ›`. Each method gives `None` once the room has run out.
struct Writer<'a> {
    glossary: &'a Glossary,
    room: usize,
    mentions: Vec<Rc<dyn Nameable>>,
}

impl Writer<'_> {
    /// The outer `None` says that the function is not named after an application.
    fn applied(&mut self, thing: &dyn Nameable, about: &About) -> Option<Option<(Doc, String)>> {
        let (application, suffix) = self.glossary.named_after(thing, about)?;
        Some(self.application(&application).map(|inside| (inside, suffix)))
    }

    fn application(&mut self, Application { function, argument }: &Application) -> Option<Doc> {
        self.take(" ")?;
        let function = self.function(&function.doc().as_function()?, Position::Applied)?;
        Some(doc![function, " ", self.argument(argument.inside(Level::Atom))?])
    }

    fn function(&mut self, thing: &Rc<dyn Nameable>, position: Position) -> Option<Doc> {
        let about = thing.about()?;
        let Some(applied) = self.applied(&**thing, &about) else {
            if position == Position::Applied && !self.glossary.goes_by_name(&**thing, &about) {
                return None;
            }
            let spelling = self.glossary.letter_name(&**thing, &about)?;
            self.take(&spelling.stem.print(Charset::Unicode))?;
            self.mentions.push(thing.clone());
            return Some(spelling.doc());
        };
        match applied? {
            // `‹‹FOLDR F› 0›` is written `‹FOLDR F 0›`.
            (inside, suffix) if suffix.is_empty() && position == Position::Applied => Some(inside),
            (inside, suffix) => {
                self.take(if position == Position::Applied { "" } else { MARKS })?;
                Some(doc!["‹", inside, "›", suffix])
            }
        }
    }

    /// A function in it always goes by its name, so that every semantics writes it alike.
    fn argument(&mut self, argument: Doc) -> Option<Doc> {
        let (mut pending, mut written) = (vec![argument], Vec::new());
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop() else { return Some(written.into_iter().collect()) };
            match part {
                _ if let Some(function) = part.as_function() => {
                    written.push(self.function(&function, Position::Argument)?)
                }
                Doc::Row(parts) => pending.extend(parts.iter().rev().cloned()),
                Doc::Shorthand(long, short) => pending.push(short().unwrap_or_else(|| Doc::clone(&long))),
                Doc::Int(ref n) if n.small().is_none() => return None,
                leaf if leaf.is_leaf() => {
                    self.take(&leaf.spell(Charset::Unicode).0)?;
                    written.push(leaf);
                }
                subterm => pending.push(subterm.unfolded()?),
            }
        }
        None
    }

    fn take(&mut self, text: &str) -> Option<()> {
        self.room = self.room.checked_sub(text.width())?;
        Some(())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Applied,
    Argument,
}
