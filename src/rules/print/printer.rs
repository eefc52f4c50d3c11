//! Prints terms with the spacing of their declaration, and marks those that may be given a name.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::parentheses::{are_needed, place_of, would_misread};
use crate::kernel::data::{Env, Name, Rows};
use crate::kernel::text::{
    Class, Doc, Level, NameableKind, Notation, Phrase, Place, TermId, TermInfo, doc, subscripted,
};
use crate::rules::info::ProgramInfo;
use crate::rules::matching::Bindings;
use crate::rules::syntax::{Form, Grammar, Head, Item, Map, Role, Term};
use crate::rules::system::System;

#[derive(Clone)]
pub struct Printer {
    info: Rc<ProgramInfo>,
    pub(super) bindings: Bindings,
    /// The position in the alphabet of each unknown that is printed as a letter.
    letters: Rc<FxHashMap<u32, usize>>,
    /// The binders around the term, if variables are printed by position and not by name.
    scope: Option<Env<()>>,
}

impl Printer {
    pub fn new(info: &Rc<ProgramInfo>) -> Printer {
        Printer::knowing(info, &Bindings::default())
    }

    pub fn knowing(info: &Rc<ProgramInfo>, bindings: &Bindings) -> Printer {
        Printer { info: info.clone(), bindings: bindings.clone(), letters: Rc::default(), scope: None }
    }

    /// Calls the unknowns `a`, `b`, `c`, …: first those in these terms, and then any others.
    pub fn lettering<'a>(self, terms: impl IntoIterator<Item = &'a Term>) -> Printer {
        let (bindings, mut letters) = (&self.bindings, FxHashMap::default());
        let others = (0..bindings.len()).filter(|number| bindings.sort(*number).is_some());
        for number in terms.into_iter().flat_map(|term| bindings.unknowns(term)).chain(others) {
            let position = letters.len();
            letters.entry(number).or_insert(position);
        }
        Printer { letters: Rc::new(letters), ..self }
    }

    pub fn in_notation(self, notation: Notation) -> Printer {
        Printer { scope: (notation == Notation::Nameless).then(Env::new), ..self }
    }

    pub(super) fn system(&self) -> &System {
        &self.info.system
    }

    pub(super) fn grammar(&self) -> &Grammar {
        &self.info.system.grammar
    }

    /// Prints a term that may be given a name, or be elided.
    pub fn term(&self, term: &Term) -> Phrase {
        let term = self.bindings.walk(term);
        let owned = (self.clone(), term.clone());
        match (term, self.nameable_kind(term)) {
            (_, Some(kind)) => {
                Phrase::nameable(kind, owned, |(this, term)| this.form(term), |(this, term)| Some(this.about(term)))
            }
            (Term::Node(_) | Term::Map(_), None) => Phrase::lazy(move || owned.0.form(&owned.1)),
            _ => self.form(term),
        }
    }

    /// Prints a term that may be elided, but is never given a name.
    pub fn plain(&self, term: &Term) -> Phrase {
        self.term(term).map(Doc::written_out)
    }

    /// Prints a term that is neither named nor elided, although its parts may be.
    pub fn written_out(&self, term: &Term) -> Phrase {
        self.form(self.bindings.walk(term)).grouped()
    }

    /// Prints the term, with `inner` at the end of the path.
    pub fn around(&self, term: &Term, path: &[u8], inner: Phrase) -> Phrase {
        let [first, rest @ ..] = path else { return inner };
        let mut parts = self.parts(term);
        parts[usize::from(*first)] = Some(self.around(term.at(&[*first]), rest, inner));
        self.assemble(term.head(), parts)
    }

    pub fn unknown(&self, number: u32) -> String {
        const LETTERS: &str = "abcdefghijklmnopqrs";
        match self.letters.get(&number).map(|position| (position / LETTERS.len(), position % LETTERS.len())) {
            Some((0, nth)) => LETTERS[nth..=nth].into(),
            Some((subscript, nth)) => subscripted(&LETTERS[nth..=nth], subscript as u64),
            None => subscripted("t", number.into()),
        }
    }

    fn form(&self, term: &Term) -> Phrase {
        Phrase::atom(match term {
            Term::Unset => "?".into(),
            Term::Hole => "□".into(),
            Term::Unknown(number) => Doc::text(self.unknown(*number), Class::Type),
            Term::Int(..) | Term::Big(_) => return self.integer(term),
            Term::Constant(Head::TRUE | Head::FALSE, _) => return Phrase::boolean(term.head() == Head::TRUE),
            Term::Name(_, word) => self.variable(word.name),
            Term::Map(map) => return self.map(map),
            Term::Constant(..) | Term::Node(_) => return self.assemble(term.head(), self.parts(term)),
        })
    }

    fn variable(&self, name: Name) -> Doc {
        let position = self.scope.as_ref().and_then(|scope| scope.iter().position(|(bound, _)| bound == name));
        position.map_or(name.into(), |position| format!("#{position}").into())
    }

    /// An empty map at the start of a form is printed as nothing, as in `⊢ e : T`.
    pub(super) fn is_blank(&self, head: Head, nth: usize, term: &Term) -> bool {
        let is_bare =
            |map: &Map| map.is_empty() && self.grammar().map_sort(map.head).is_some_and(|own| !own.has_braces);
        self.grammar().form(head).items.first() == Some(&Item::Part(nth)) && term.as_map().is_some_and(is_bare)
    }

    /// A part that is printed as nothing is `None`.
    pub(super) fn parts(&self, term: &Term) -> Vec<Option<Phrase>> {
        let each = self.grammar().parts_of(term).enumerate().map(|(nth, (own, part))| {
            let own = self.bindings.walk(own);
            let bound = part.binders.iter().filter_map(|binder| term.parts()[*binder].word());
            let scope = self.scope.clone().map(|scope| bound.fold(scope, |scope, word| scope.bind(word.name, ())));
            let is_curried = || self.system().is_function(term) && self.system().is_function(own);
            Some(match (part.role, own.word()) {
                _ if self.is_blank(term.head(), nth, own) => return None,
                (Role::Binder(_), Some(_)) if scope.is_some() => Phrase::atom("#".into()),
                (Role::Context, _) => Phrase::atom(self.plain(own).doc().parenthesised_if(!own.parts().is_empty())),
                (Role::Label, Some(word)) => Phrase::atom(Doc::Word(word.name.as_str(), Class::Free)),
                _ => Printer { scope, ..self.clone() }.term(own).body_of_function(is_curried()),
            })
        });
        each.collect()
    }

    /// Prints a form with these parts, in parentheses if its place needs them.
    pub(super) fn assemble(&self, head: Head, parts: Vec<Option<Phrase>>) -> Phrase {
        let printer = self.clone();
        Phrase::new(move |place| {
            let is_enclosed = are_needed(printer.grammar(), head, place);
            let items = &printer.grammar().form(head).items;
            let starts_blank = matches!((&parts[..], &items[..]), ([None, ..], [_, Item::Space | Item::Part(_), ..]));
            let shown = if starts_blank { 2 } else { 0 }..items.len();
            printer.items(head, &parts, shown, (!is_enclosed).then_some(place)).parenthesised_if(is_enclosed)
        })
    }

    /// Prints some of a form's items. `place` is where the form stands, unless it is in parentheses.
    pub(super) fn items(&self, head: Head, parts: &[Option<Phrase>], range: Range<usize>, place: Option<Place>) -> Doc {
        let (grammar, form) = (self.grammar(), self.grammar().form(head));
        let item = |position: usize| match form.items[position] {
            Item::Keyword(word) => Doc::Word(word.as_str(), self.class(form, word)),
            Item::Space => space(form, position),
            Item::Part(nth) if let Some(part) = &parts[nth] => part.at(place_of(grammar, head, nth, place)),
            Item::Part(_) => Doc::EMPTY,
        };
        range.map(item).collect()
    }

    fn integer(&self, term: &Term) -> Phrase {
        let (info, n) = (self.info.clone(), term.as_integer().expect("it is an integer"));
        Phrase::new(move |place| Doc::from(&n).parenthesised_if(would_misread(&info.system.grammar, &n, place)))
    }

    fn class(&self, form: &Form, word: Name) -> Class {
        match form.parts.is_empty() {
            _ if !word.as_str().starts_with(|c: char| c.is_ascii_alphanumeric()) => Class::Plain,
            _ if self.system().is_type(form.sort) => Class::Type,
            _ if self.grammar().sort(form.sort).is_implicit => Class::Plain,
            true => Class::Constant,
            false => Class::Keyword,
        }
    }

    fn map(&self, map: &Map) -> Phrase {
        let sort = self.grammar().map_sort(map.head).expect("a map has a map's sort");
        let separator = sort.separator.as_str();
        let entries = Doc::list(self.entries(map).map(move |_, (key, value)| doc![key, separator, value]), ", ".into());
        match map.is_empty() {
            _ if sort.has_braces => Phrase::atom(doc!["{", entries, "}"]),
            true => Phrase::atom("∅".into()),
            false => Phrase::new(move |place| entries.clone().parenthesised_if(place.level == Level::Atom)),
        }
    }

    /// The nameless notation is for comparing, so there the entries are sorted, and default entries are left out.
    pub(super) fn entries(&self, map: &Map) -> Rows<(Doc, Doc)> {
        let (printer, outside) = (self.clone(), Printer { scope: None, ..self.clone() });
        let entry = move |(key, value): &(Term, Term)| (outside.plain(key).doc(), printer.term(value).doc());
        if self.scope.is_some() {
            let mut entries: Vec<_> = map.non_default_entries(self.grammar()).map(entry).collect();
            entries.sort_by_cached_key(|(key, _)| key.to_string());
            return entries.into_iter().collect();
        }
        let entries = map.entries.clone();
        Rows::new(entries.len(), move |position| entry(entries.at(position)))
    }

    fn nameable_kind(&self, term: &Term) -> Option<NameableKind> {
        let (system, id) = (self.system(), self.grammar().form(term.head()).sort);
        let sort = system.grammar.sort(id);
        Some(match term {
            _ if self.scope.is_some() => return None,
            Term::Map(map) if map.is_empty() => return None,
            Term::Map(map) if map.number > 0 && sort.letter.as_str() == "s" => NameableKind::State,
            Term::Map(_) => NameableKind::Environment(sort.letter.as_str()),
            Term::Node(node) if sort.has_declared_forms() => match sort.variables {
                _ if system.is_function(term) => NameableKind::Function(self.info.function_name(node.origin)),
                _ if system.is_loop(term) => NameableKind::Loop,
                _ if system.is_type(id) => return (!term.has_unknown()).then_some(NameableKind::Type),
                // A name for each tail of a list, or for a configuration, would say less than the term itself.
                _ if !node.is_written || term.subsets(&system.grammar) != 0 => return None,
                _ if node.parts.iter().any(|part| part.as_map().is_some()) => return None,
                Some(_) => NameableKind::Expression,
                None => NameableKind::Statement,
            },
            _ => return None,
        })
    }

    fn about(&self, term: &Term) -> TermInfo {
        let (system, is_written) = (self.system(), matches!(term, Term::Node(node) if node.is_written));
        let is_type = system.is_type(self.grammar().form(term.head()).sort);
        match (term, self.info.span(term.origin()).filter(|_| is_written && !is_type)) {
            (Term::Map(map), _) if map.number > 0 => TermId::Numbered(map.number.into()).into(),
            (_, Some(span)) if system.is_function(term) => {
                TermInfo { origin: Some(span.into()), ..TermId::Text.into() }
            }
            (_, Some(span)) => TermInfo::written(term.origin().0, span),
            (_, None) => TermId::Text.into(),
        }
    }
}

/// A long term is broken after a `;`, before a word such as `else`, and before a body that follows a keyword.
fn space(form: &Form, position: usize) -> Doc {
    let (before, after) = form.items.split_at(position);
    let is_word = |item: &Item| item.keyword().is_some_and(|word| word.starts_with(char::is_alphabetic));
    let has_branches = form.parts.len() > 2 && !form.binds() && before.first().is_some_and(is_word);
    match (before, after) {
        ([Item::Part(_), Item::Keyword(_)], [_, Item::Part(_)]) => Doc::Break(0),
        _ if has_branches && after.get(1).is_some_and(is_word) => Doc::Break(0),
        ([Item::Keyword(_), _, _, ..], [_, Item::Part(_)]) if !has_branches => Doc::Break(2),
        ([.., Item::Keyword(_)], [_, Item::Part(_), Item::Space, Item::Keyword(_)]) if form.binds() => Doc::Break(2),
        _ => " ".into(),
    }
}
