//! The maps at the top of a configuration. The first is its store, and the rest of it is its term.

use super::Printer;
use crate::kernel::data::{Name, Rows};
use crate::kernel::semantics::{Configuration, Listing, Role, Row};
use crate::kernel::text::{Charset, Doc, Mark, Phrase, doc};
use crate::rules::grammar::{Head, Item};
use crate::rules::term::{Map, Term};

/// How far into a map its changed entry is looked for.
const FARTHEST_MARK: usize = 2_000;

impl Printer {
    pub const LISTINGS: [&str; 3] = ["Store", "Environment", "Map"];

    /// `may_have_store` says whether a map among its parts is one. Otherwise it is, say, a closure.
    pub fn configuration(&self, whole: &Term, may_have_store: bool) -> Configuration {
        match self.bindings.walk(whole) {
            Term::Map(map) => {
                Configuration { whole: self.plain(whole).doc(), ..Configuration::with_store(None, self.cells(map)) }
            }
            Term::Node(node) if may_have_store => {
                self.configuration_of(node.head, node.parts.iter().map(|part| (part, self.plain(part))).collect())
            }
            _ => Configuration::of_term(self.plain(whole).doc()),
        }
    }

    pub fn configuration_of(&self, head: Head, parts: Vec<(&Term, Phrase)>) -> Configuration {
        let whole = self.assemble(head, parts.iter().map(|(_, phrase)| Some(phrase.clone())).collect()).doc();
        let (term, store) = self.term_and_store(parts);
        // Without its word, `abort s` would pass for `s`.
        let has_word = self
            .grammar()
            .form(head)
            .symbols()
            .any(|item| matches!(item, Item::Keyword(word) if word.as_str().starts_with(char::is_alphanumeric)));
        let term = if has_word || term.is_none() { Some(whole.clone()) } else { term };
        match store {
            Some(_) => Configuration { term, store, ..Configuration::of_term(whole) },
            None => Configuration::of_term(whole),
        }
    }

    pub fn term_and_store(&self, mut parts: Vec<(&Term, Phrase)>) -> (Option<Doc>, Option<Rows<(String, Doc)>>) {
        let position = parts.iter().position(|(part, _)| self.bindings.walk(part).as_map().is_some());
        let store = position
            .and_then(|position| self.bindings.walk(parts.remove(position).0).as_map())
            .map(|map| self.cells(map));
        let term = match &parts[..] {
            [] => None,
            [(_, only)] => Some(only.doc()),
            _ => Some(Doc::angled(parts.iter().map(|(_, part)| part.doc()))),
        };
        (term, store)
    }

    fn cells(&self, map: &Map) -> Rows<(String, Doc)> {
        self.entries(map).map(|_, (key, value)| (key.print(Charset::Unicode), value))
    }

    pub fn value_of<'a>(&self, parts: impl IntoIterator<Item = &'a Term>, name: Name) -> Option<Doc> {
        let is_it = |key: &Term| {
            [key].into_iter().chain(key.parts()).any(|own| own.word().is_some_and(|word| word.name == name))
        };
        let mut entries = parts.into_iter().filter_map(Term::as_map).flat_map(|map| map.entries().take(FARTHEST_MARK));
        entries.find(|(key, _)| is_it(key)).map(|(_, value)| self.plain(value).doc())
    }

    /// One for each map among the parts, with the entries marked that a step reads, and that differ `after` it.
    pub fn listings(&self, parts: &[Term], after: &[Term], keys_read: &[Term]) -> Vec<Listing> {
        let later = |map: &Map| after.iter().filter_map(Term::as_map).find(|later| later.head == map.head);
        parts
            .iter()
            .filter_map(Term::as_map)
            .zip(Printer::LISTINGS)
            .map(|(map, title)| self.listing(title, map, later(map), keys_read))
            .collect()
    }

    pub fn listing(&self, title: &'static str, map: &Map, after: Option<&Map>, keys_read: &[Term]) -> Listing {
        let (separator, empty) = match self.grammar().map_sort(map.head) {
            Some(sort) if !sort.has_braces => (sort.separator.as_str(), "empty"),
            _ => (" ↦ ", "{}"),
        };
        let rows = self.entries(map).map(move |_, (key, value)| Row::from(doc![key, separator, value]));
        let reads = keys_read.iter().filter_map(|key| map.position(key));
        let listing =
            reads.fold(Listing::new(title, Role::Values, rows, empty), |listing, row| listing.marking(row, Mark::Read));
        let writes = after.and_then(|after| match after.len() > map.len() {
            true => Some(map.len()),
            false => map.entries().zip(after.entries()).take(FARTHEST_MARK).position(|(before, after)| before != after),
        });
        Listing { writes, focus: writes.filter(|row| *row < map.len()).or(listing.focus), ..listing }
    }
}
