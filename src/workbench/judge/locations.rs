//! Pairs an answer's names for locations with the run's.
//!
//! A rule may choose any location that is not in use. So where the run makes `l₀`, an answer may call it `a`, as long
//! as it keeps to that name.

use std::collections::HashSet;
use std::rc::Rc;

use rpds::HashTrieMap;

use crate::kernel::semantics::Configuration;
use crate::kernel::text::{Charset, Class, Doc, MAX_PRINTED};

#[derive(Clone, Default)]
pub struct Locations {
    /// The locations that were there from the start. They must keep their names.
    given: Rc<HashSet<String>>,
    to_run: HashTrieMap<String, String>,
    to_answer: HashTrieMap<String, String>,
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

    /// Returns the answers' name for one of the run's locations, if it has one yet.
    pub fn answer_name<'a>(&'a self, in_run: &'a str) -> Option<&'a str> {
        self.to_answer.get(in_run).map(String::as_str).or(self.is_given(in_run).then_some(in_run))
    }

    pub fn is_taken(&self, in_answer: &str) -> bool {
        self.is_given(in_answer) || self.to_run.contains_key(in_answer)
    }

    /// Returns whether the two names mean the same location. If neither is paired yet, it pairs them.
    pub fn pair(&mut self, in_answer: &str, in_run: &str) -> bool {
        if self.answer_name(in_run).is_none() && !self.is_taken(in_answer) {
            self.to_run.insert_mut(in_answer.into(), in_run.into());
            self.to_answer.insert_mut(in_run.into(), in_answer.into());
        }
        self.answer_name(in_run) == Some(in_answer)
    }

    /// Rewrites one of the run's documents with the answers' names for locations.
    pub fn with_answer_names(&self, doc: Doc) -> Doc {
        if self.to_run.iter().all(|(in_answer, in_run)| in_answer == in_run) {
            return doc;
        }
        let renamed = |leaf: Doc| {
            let (name, Class::Name | Class::Free | Class::Constant) = leaf.spell(Charset::Unicode) else { return leaf };
            // A location that no answer has named gets a name that the answers do not use.
            let free = || std::iter::successors(Some(&*name), |name| self.to_run.get(*name).map(String::as_str)).last();
            Doc::text(self.answer_name(&name).or_else(free).unwrap_or(&name), Class::Name)
        };
        doc.leaves().take(MAX_PRINTED).map(renamed).collect()
    }
}
