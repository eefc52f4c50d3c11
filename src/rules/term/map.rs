//! Finite maps, which keep their entries in the order in which they came.

use std::cell::Cell;

use rpds::{HashTrieMap, Vector};

use super::{Summary, Term};
use crate::kernel::data::Link;
use crate::rules::grammar::{Grammar, Head};

/// Up to so many entries are copied at each change. More are shared.
const FEW: usize = 12;

type Entry = (Term, Term);

#[derive(Clone)]
pub struct Map {
    pub head: Head,
    /// Which of its run's maps it is, for its name. 0 if it has no number.
    pub serial: u32,
    /// The names and the unknowns may include those of entries that have been replaced.
    pub(super) summary: Summary,
    /// `l1`, `l2`, … are all keys, up to this number.
    pub known_taken: Cell<u32>,
    entries: Entries,
}

#[derive(Clone)]
enum Entries {
    Few(Vec<Entry>),
    Many(Vector<Entry>, HashTrieMap<Term, usize>),
}

impl Map {
    pub fn empty(head: Head) -> Map {
        Map {
            head,
            serial: 0,
            summary: Summary::default(),
            known_taken: Cell::new(0),
            entries: Entries::Few(Vec::new()),
        }
    }

    pub fn of(grammar: &Grammar, head: Head, entries: impl IntoIterator<Item = Entry>) -> Map {
        let mut map = Map::empty(head);
        entries.into_iter().for_each(|(key, value)| map.set(grammar, key, value));
        map
    }

    pub fn term(self, serial: u32) -> Term {
        Term::Map(Link::new(Map { serial, ..self }))
    }

    pub fn len(&self) -> usize {
        match &self.entries {
            Entries::Few(entries) => entries.len(),
            Entries::Many(entries, _) => entries.len(),
        }
    }

    pub fn entry(&self, position: usize) -> &Entry {
        match &self.entries {
            Entries::Few(entries) => &entries[position],
            Entries::Many(entries, _) => &entries[position],
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        (0..self.len()).map(|position| self.entry(position))
    }

    /// Those that differ from the default.
    pub fn telling_entries<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = &'a Entry> {
        self.entries().filter(|(_, value)| Some(value) != self.default(grammar))
    }

    #[inline]
    pub fn position(&self, key: &Term) -> Option<usize> {
        match &self.entries {
            Entries::Few(entries) => entries.iter().position(|(own, _)| own == key),
            Entries::Many(_, positions) => positions.get(key).copied(),
        }
    }

    #[inline]
    pub fn value_at<'a>(&'a self, grammar: &'a Grammar, key: &Term) -> Option<&'a Term> {
        self.position(key).map(|position| &self.entry(position).1).or_else(|| self.default(grammar))
    }

    pub fn set(&mut self, grammar: &Grammar, key: Term, value: Term) {
        let (position, default) = (self.position(&key), self.default(grammar));
        let summary_of = |value: &Term| {
            let mut summary = Summary::of_label(&key);
            summary.add(value.summary());
            Summary { digest: if Some(value) == default { 0 } else { summary.digest }, ..summary }
        };
        // A sum, since the order of the entries doesn't count.
        let (new, old) =
            (summary_of(&value), position.map_or(0, |position| summary_of(&self.entry(position).1).digest));
        let digest = self.summary.digest.wrapping_add(new.digest).wrapping_sub(old);
        self.summary.add(new);
        (self.summary.digest, self.summary.has_hole) = (digest, false);
        match (&mut self.entries, position) {
            (Entries::Few(entries), Some(position)) => entries[position].1 = value,
            (Entries::Few(entries), None) if entries.len() < FEW => entries.push((key, value)),
            (Entries::Few(entries), None) => {
                entries.push((key, value));
                let positions = entries.iter().map(|(key, _)| key.clone()).zip(0..).collect();
                self.entries = Entries::Many(entries.drain(..).collect(), positions);
            }
            (Entries::Many(entries, _), Some(position)) => _ = entries.set_mut(position, (key, value)),
            (Entries::Many(entries, positions), None) => {
                positions.insert_mut(key.clone(), entries.len());
                entries.push_back_mut((key, value));
            }
        }
    }

    pub fn without(&self, grammar: &Grammar, key: &Term) -> Map {
        Map::of(grammar, self.head, self.entries().filter(|(own, _)| own != key).cloned())
    }

    #[inline]
    pub fn default<'a>(&self, grammar: &'a Grammar) -> Option<&'a Term> {
        grammar.map_sort(self.head)?.default.as_ref()
    }
}
