//! Prints configurations. The first map at the top of a configuration is its store, and the rest is its term.

use super::Printer;
use crate::kernel::data::{Name, Rows};
use crate::kernel::semantics::{Configuration, Listing, Role, Row};
use crate::kernel::text::{Charset, Doc, Mark, Phrase, doc};
use crate::rules::syntax::{Head, Item, Map, Term};

/// The titles of the panes for the maps of a configuration, in order.
pub const LISTING_TITLES: [&str; 3] = ["Store", "Environment", "Map"];
/// A search for a name or for a changed entry looks at no more entries of a map than this.
const MOST_SEARCHED: usize = 2_000;

impl Printer {
    /// `may_have_store` says whether a map among the parts is a store. It is not in a closure, for example.
    pub fn configuration(&self, whole: &Term, may_have_store: bool) -> Configuration {
        let plain = || self.plain(whole).doc();
        match self.bindings.walk(whole) {
            Term::Map(map) => Configuration { whole: plain(), ..Configuration::with_store(None, self.cells(map)) },
            Term::Node(node) if may_have_store => self.configuration_of(node.head, self.plain_parts(&node.parts)),
            _ => Configuration::of_term(plain()),
        }
    }

    pub fn plain_parts<'a>(&self, parts: impl IntoIterator<Item = &'a Term>) -> Vec<(&'a Term, Phrase)> {
        parts.into_iter().map(|part| (part, self.plain(part))).collect()
    }

    pub fn configuration_of(&self, head: Head, parts: Vec<(&Term, Phrase)>) -> Configuration {
        let whole = self.assemble(head, parts.iter().map(|(_, phrase)| Some(phrase.clone())).collect()).doc();
        let split = self.split_off_store(whole, parts);
        // Without its word, `abort s` would look like `s`.
        let mut words = self.grammar().form(head).symbols().filter_map(Item::keyword);
        let is_whole =
            split.term.is_none() || split.store.is_none() || words.any(|word| word.starts_with(char::is_alphanumeric));
        if is_whole { Configuration { term: Some(split.whole.clone()), ..split } } else { split }
    }

    pub fn split_off_store(&self, whole: Doc, mut parts: Vec<(&Term, Phrase)>) -> Configuration {
        let position = parts.iter().position(|(part, _)| self.bindings.walk(part).as_map().is_some());
        let store = position.and_then(|position| self.bindings.walk(parts.remove(position).0).as_map());
        let term = match &parts[..] {
            [] => None,
            [(_, only)] => Some(only.doc()),
            _ => Some(Doc::angled(parts.iter().map(|(_, part)| part.doc()))),
        };
        Configuration { term, store: store.map(|map| self.cells(map)), ..Configuration::of_term(whole) }
    }

    fn cells(&self, map: &Map) -> Rows<(String, Doc)> {
        self.entries(map).map(|_, (key, value)| (key.print(Charset::Unicode), value))
    }

    /// Looks the name up in the maps among these parts.
    pub fn value_of<'a>(&self, parts: impl IntoIterator<Item = &'a Term>, name: Name) -> Option<Doc> {
        let has_name =
            |key: &Term| [key].into_iter().chain(key.parts()).filter_map(Term::word).any(|own| own.name == name);
        let mut entries =
            parts.into_iter().filter_map(Term::as_map).flat_map(|map| map.entries.iter().take(MOST_SEARCHED));
        entries.find(|(key, _)| has_name(key)).map(|(_, value)| self.plain(value).doc())
    }

    /// Lists a map. It marks the entry that differs `after` the step, and the entries that the step reads.
    pub fn listing(&self, title: &'static str, map: &Map, after: Option<&Map>, keys_read: &[Term]) -> Listing {
        let (separator, empty) = match self.grammar().map_sort(map.head) {
            Some(sort) if !sort.has_braces => (sort.separator.as_str(), "empty"),
            _ => (" ↦ ", "{}"),
        };
        let rows = self.entries(map).map(move |_, (key, value)| Row::from(doc![key, separator, value]));
        let (listing, entries) = (Listing::new(title, Role::Values, rows, empty), &map.entries);
        let rows_read = keys_read.iter().filter_map(|key| entries.position(key));
        let listing = rows_read.fold(listing, |listing, row| listing.marking(row, Mark::Read));
        let writes = after.and_then(|after| match after.entries.len() > entries.len() {
            true => Some(entries.len()),
            false => entries.iter().zip(after.entries.iter()).take(MOST_SEARCHED).position(|(old, new)| old != new),
        });
        Listing { writes, focus: writes.filter(|row| *row < entries.len()).or(listing.focus), ..listing }
    }
}
