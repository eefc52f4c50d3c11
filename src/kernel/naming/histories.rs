//! What happened to each function early in a run. A function is named after the first of these that it has:
//!
//! 1. The variable that a `let` binds to it. After `let a = mk 0`, it is `A`.
//! 2. The application that returned it, as in `‹INSERT 3›`.
//! 3. The parameter that first receives it. If it is passed as `f`, it is `F`.
//! 4. A number.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::identified::{Identified, Key};
use super::survey::{Event, Survey};
use crate::kernel::data::Name;
use crate::kernel::text::{Application, NameableKind};

/// Two applications with more leaves than this count as different.
const LONGEST_COMPARED: usize = 200;

#[derive(Clone, Default)]
pub struct Histories {
    pub bound_to: FxHashMap<Key, Name>,
    /// The value is `None` if different applications returned the function, so that none of them describes it.
    pub returned_by: FxHashMap<Key, Option<Application>>,
    received_by: FxHashMap<Key, Name>,
    /// The nameables that the survey found too long to write out.
    pub long: FxHashSet<Key>,
}

impl Histories {
    pub fn of(survey: &Survey, key: impl Fn(&Identified) -> Option<Key>) -> Histories {
        let (mut histories, mut returned_at) = (Histories::default(), FxHashMap::default());
        for (function, event) in &survey.events {
            let Some(key) = key(function) else { continue };
            match event {
                Event::Bound(variable) => _ = histories.bound_to.entry(key).or_insert(*variable),
                Event::Received(parameter) => _ = histories.received_by.entry(key).or_insert(*parameter),
                // A call that only passes a function on did not make it.
                Event::Returned { .. } if histories.received_by.contains_key(&key) => {}
                Event::Returned { application, entered } => match histories.returned_by.entry(key.clone()) {
                    Entry::Vacant(first) => {
                        first.insert(Some(application.clone()));
                        returned_at.insert(key, *entered);
                    }
                    Entry::Occupied(mut first) if *entered > returned_at[&key] => {
                        first.get_mut().take_if(|first| !first.doc().compare(&application.doc(), LONGEST_COMPARED).0);
                    }
                    // An application that was entered earlier is a caller, and got the result from its callee.
                    Entry::Occupied(_) => {}
                },
            }
        }
        // A machine that runs beside the term names every closure, even if its function is short.
        let terms = survey.found.iter().filter(|term| !matches!(term.kind, NameableKind::CompanionClosure(_)));
        histories.long = terms.filter_map(key).collect();
        histories
    }

    pub fn variable(&self, key: &Key) -> Option<Name> {
        self.bound_to.get(key).or(self.received_by.get(key)).copied()
    }
}
