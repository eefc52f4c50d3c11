//! Reads and changes finite maps. A map whose sort has a `@default` has a value for every key.

use std::cell::Cell;

use super::ordered_map::OrderedMap;
use super::{Grammar, Head, Map, Summary, Term};
use crate::kernel::data::Link;

impl Map {
    pub fn empty(head: Head) -> Map {
        let entries = OrderedMap::Small(Vec::new());
        Map { head, number: 0, summary: Summary::default(), known_taken: Cell::new(0), entries }
    }

    pub fn of(grammar: &Grammar, head: Head, entries: impl IntoIterator<Item = (Term, Term)>) -> Map {
        let mut map = Map::empty(head);
        entries.into_iter().for_each(|(key, value)| map.set(grammar, key, value));
        map
    }

    pub fn into_numbered_term(self, number: u32) -> Term {
        Term::Map(Link::new(Map { number, ..self }))
    }

    pub fn into_term(self) -> Term {
        self.into_numbered_term(0)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.len() == 0
    }

    #[inline]
    pub fn default<'a>(&self, grammar: &'a Grammar) -> Option<&'a Term> {
        grammar.map_sort(self.head)?.default.as_ref()
    }

    pub fn non_default_entries<'a>(&'a self, grammar: &'a Grammar) -> impl Iterator<Item = &'a (Term, Term)> {
        self.entries.iter().filter(|(_, value)| Some(value) != self.default(grammar))
    }

    #[inline]
    pub fn value_at<'a>(&'a self, grammar: &'a Grammar, key: &Term) -> Option<&'a Term> {
        self.entries.position(key).map(|position| &self.entries.at(position).1).or_else(|| self.default(grammar))
    }

    pub fn set(&mut self, grammar: &Grammar, key: Term, value: Term) {
        let (position, default) = (self.entries.position(&key), self.default(grammar));
        let summary_of = |value: &Term| {
            let mut summary = key.summary_as_label();
            summary.add(value.summary());
            Summary { digest: if Some(value) == default { 0 } else { summary.digest }, ..summary }
        };
        // The map's digest is the sum of those of its entries, so that their order does not count.
        let old_digest = position.map_or(0, |position| summary_of(&self.entries.at(position).1).digest);
        let new = summary_of(&value);
        let digest = self.summary.digest.wrapping_add(new.digest).wrapping_sub(old_digest);
        self.summary.add(new);
        (self.summary.digest, self.summary.has_hole) = (digest, false);
        self.entries.put(position, key, value);
    }

    pub fn without(&self, grammar: &Grammar, key: &Term) -> Map {
        Map::of(grammar, self.head, self.entries.iter().filter(|(own, _)| own != key).cloned())
    }

    pub fn map_values(&self, grammar: &Grammar, mut change: impl FnMut(&Term) -> Term) -> Map {
        Map::of(grammar, self.head, self.entries.iter().map(|(key, value)| (key.clone(), change(value))))
    }
}
