//! A rule may choose any location that is not in use, so an answer may call it what it likes.

use std::collections::HashSet;
use std::rc::Rc;

use rpds::HashTrieMap;

use crate::kernel::semantics::Configuration;
use crate::kernel::text::{Charset, Class, Doc, MAX_PRINTED};

/// Which of an answer's locations is which of the run's.
#[derive(Clone, Default)]
pub struct Locations {
    /// Those that were there from the start, and so keep their names.
    given: Rc<HashSet<String>>,
    ours: HashTrieMap<String, String>,
    theirs: HashTrieMap<String, String>,
}

impl Locations {
    pub fn given(start: &Configuration) -> Locations {
        let names = start.store.iter().flat_map(|store| store.iter()).map(|(name, _)| name);
        let words = start.term.iter().flat_map(Doc::leaves).take(MAX_PRINTED);
        let free =
            words.filter_map(|word| if let Doc::Word(name, Class::Free) = word { Some(name.to_owned()) } else { None });
        Locations { given: Rc::new(names.chain(free).collect()), ..Locations::default() }
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.given.contains(name)
    }

    /// Their name for one of ours, if it has one yet.
    pub fn theirs<'a>(&'a self, ours: &'a str) -> Option<&'a str> {
        self.theirs.get(ours).map(String::as_str).or(self.is_given(ours).then_some(ours))
    }

    pub fn is_taken(&self, theirs: &str) -> bool {
        self.is_given(theirs) || self.ours.contains_key(theirs)
    }

    /// Whether the two are the same location, which they become if neither is spoken for.
    pub fn pair(&mut self, theirs: &str, ours: &str) -> bool {
        if self.theirs(ours).is_none() && !self.is_taken(theirs) {
            self.ours.insert_mut(theirs.into(), ours.into());
            self.theirs.insert_mut(ours.into(), theirs.into());
        }
        self.theirs(ours) == Some(theirs)
    }

    /// One of the run's documents, with the answers' names for locations.
    pub fn as_theirs(&self, doc: Doc) -> Doc {
        if self.ours.iter().all(|(theirs, ours)| theirs == ours) {
            return doc;
        }
        let renamed = |leaf: Doc| {
            let (name, Class::Name | Class::Free | Class::Constant) = leaf.spell(Charset::Unicode) else { return leaf };
            // One that they have not named takes a name that theirs have left free.
            let free = || std::iter::successors(Some(&*name), |name| self.ours.get(*name).map(String::as_str)).last();
            Doc::text(self.theirs(&name).or_else(free).unwrap_or(&name), Class::Name)
        };
        doc.leaves().take(MAX_PRINTED).map(renamed).collect()
    }
}
