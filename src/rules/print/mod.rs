//! Terms as documents, with the spacing of their declaration.

mod brackets;
mod rules;
mod stores;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::engine::Bindings;
use super::grammar::{Form, Grammar, Head, Item, Role, SortKind};
use super::program::Script;
use super::system::System;
use super::term::{Map, Term};
use crate::kernel::data::{Env, Name, Rows};
use crate::kernel::text::{
    About, Class, Doc, Identity, Level, NameableKind, Notation, Phrase, Place, doc, subscripted,
};

#[derive(Clone)]
pub struct Printer {
    script: Rc<Script>,
    bindings: Bindings,
    /// The position of each unknown that is called by a letter.
    letters: Rc<FxHashMap<u32, usize>>,
    /// The binders round the term, if variables are printed by position.
    scope: Option<Env<()>>,
}

impl Printer {
    pub fn new(script: &Rc<Script>) -> Printer {
        Printer { script: script.clone(), bindings: Bindings::default(), letters: Rc::default(), scope: None }
    }

    pub fn knowing(self, bindings: &Bindings) -> Printer {
        Printer { bindings: bindings.clone(), ..self }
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

    pub fn system(&self) -> &System {
        &self.script.system
    }

    fn grammar(&self) -> &Grammar {
        &self.script.system.grammar
    }

    /// It may be given a name, or be elided.
    pub fn term(&self, term: &Term) -> Phrase {
        let term = self.bindings.walk(term);
        let subject = (self.clone(), term.clone());
        match (term, self.kind(term)) {
            (_, Some(kind)) => Phrase::nameable(
                kind,
                subject,
                |(printer, term)| printer.form(term),
                |(printer, term)| Some(printer.about(term)),
            ),
            (Term::Node(_) | Term::Map(_), None) => Phrase::lazy(move || subject.0.form(&subject.1)),
            _ => self.form(term),
        }
    }

    /// It may be elided, but has no name.
    pub fn plain(&self, term: &Term) -> Phrase {
        self.term(term).map(Doc::written_out)
    }

    /// Neither, though its parts may be.
    pub fn written_out(&self, term: &Term) -> Phrase {
        self.form(self.bindings.walk(term)).grouped()
    }

    /// The term, with `inner` at the end of the path.
    pub fn round(&self, term: &Term, path: &[u8], inner: Phrase) -> Phrase {
        let [first, rest @ ..] = path else { return inner };
        let mut parts = self.parts(term);
        parts[usize::from(*first)] = Some(self.round(term.at(&[*first]), rest, inner));
        self.assemble(term.head(), parts)
    }

    pub fn unknown(&self, number: u32) -> String {
        const LETTERS: &str = "abcdefghijklmnopqrs";
        match self.letters.get(&number).map(|position| (position / LETTERS.len(), position % LETTERS.len())) {
            Some((0, nth)) => LETTERS[nth..=nth].into(),
            Some((round, nth)) => subscripted(&LETTERS[nth..=nth], round as u64),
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

    /// An empty context that a judgement starts with is written as nothing.
    fn is_blank(&self, form: &Form, nth: usize, term: &Term) -> bool {
        let is_bare =
            |map: &Map| map.len() == 0 && self.grammar().map_sort(map.head).is_some_and(|sort| !sort.has_braces);
        form.items.first() == Some(&Item::Part(nth)) && term.as_map().is_some_and(is_bare)
    }

    /// A blank one is `None`.
    fn parts(&self, term: &Term) -> Vec<Option<Phrase>> {
        let form = self.grammar().form(term.head());
        let each = form.parts.iter().zip(term.parts()).enumerate().map(|(nth, (part, own))| {
            let own = self.bindings.walk(own);
            let bound = part.binders.iter().filter_map(|binder| term.parts()[*binder].word());
            let scope = self.scope.clone().map(|scope| bound.fold(scope, |scope, word| scope.bind(word.name, ())));
            Some(match (part.role, own.word()) {
                _ if self.is_blank(form, nth, own) => return None,
                (Role::Binder(_), Some(_)) if scope.is_some() => Phrase::atom("#".into()),
                (Role::Context, _) => Phrase::atom(self.plain(own).doc().bracketed_if(!own.parts().is_empty())),
                (Role::Label, Some(word)) => Phrase::atom(Doc::Word(word.name.as_str(), Class::Free)),
                _ => Printer { scope, ..self.clone() }
                    .term(own)
                    .body_of_function(self.is_function(term) && self.is_function(own)),
            })
        });
        each.collect()
    }

    pub fn assemble(&self, head: Head, parts: Vec<Option<Phrase>>) -> Phrase {
        let printer = self.clone();
        Phrase::new(move |place| {
            let (grammar, form) = (printer.grammar(), printer.grammar().form(head));
            let is_bracketed = brackets::are_needed(grammar, head, place);
            let skipped = if let [None, ..] = parts[..] {
                form.items.iter().take(2).filter(|item| !matches!(item, Item::Keyword(_))).count()
            } else {
                0
            };
            let items = skipped..form.items.len();
            printer.items(head, &parts, items, (!is_bracketed).then_some(place)).bracketed_if(is_bracketed)
        })
    }

    /// Prints some of a form's items. `place` is where the form stands, unless it is in parentheses.
    fn items(&self, head: Head, parts: &[Option<Phrase>], range: Range<usize>, place: Option<Place>) -> Doc {
        let (grammar, form) = (self.grammar(), self.grammar().form(head));
        let item = |position: usize| match form.items[position] {
            Item::Keyword(word) => Doc::Word(word.as_str(), self.class(form, word)),
            Item::Space => space(form, position),
            Item::Part(nth) => {
                parts[nth].as_ref().map_or(Doc::EMPTY, |part| part.at(brackets::place_of(grammar, head, nth, place)))
            }
        };
        range.map(item).collect()
    }

    fn integer(&self, term: &Term) -> Phrase {
        let (script, n) = (self.script.clone(), term.as_integer().expect("it is an integer"));
        Phrase::new(move |place| {
            let is_misread = place.level == Level::Atom && n.is_negative()
                || brackets::would_misread(&script.system.grammar, &n, place);
            Doc::from(&n).bracketed_if(is_misread)
        })
    }

    fn class(&self, form: &Form, word: Name) -> Class {
        match form.parts.is_empty() {
            _ if !word.as_str().starts_with(|c: char| c.is_ascii_alphanumeric()) => Class::Plain,
            _ if self.script.is_type(form.sort) => Class::Type,
            _ if self.grammar().sort(form.sort).place.is_none() => Class::Plain,
            true => Class::Constant,
            false => Class::Keyword,
        }
    }

    fn map(&self, map: &Map) -> Phrase {
        let sort = self.grammar().map_sort(map.head).expect("a map has a map's sort");
        let separator = sort.separator.as_str();
        let entries = Doc::list(self.entries(map).map(move |_, (key, value)| doc![key, separator, value]), ", ".into());
        match map.len() {
            _ if sort.has_braces => Phrase::atom(doc!["{", entries, "}"]),
            0 => Phrase::atom("∅".into()),
            _ => Phrase::new(move |place| entries.clone().bracketed_if(place.level == Level::Atom)),
        }
    }

    /// To be compared, they are in order, and without those that equal the default.
    fn entries(&self, map: &Map) -> Rows<(Doc, Doc)> {
        let (printer, outside) = (self.clone(), Printer { scope: None, ..self.clone() });
        let entry = move |(key, value): &(Term, Term)| (outside.plain(key).doc(), printer.term(value).doc());
        if self.scope.is_some() {
            let mut entries: Vec<_> = map.telling_entries(self.grammar()).map(entry).collect();
            entries.sort_by_cached_key(|(key, _)| key.to_string());
            return entries.into_iter().collect();
        }
        let map = map.clone();
        Rows::new(map.len(), move |position| entry(map.entry(position)))
    }

    fn is_function(&self, term: &Term) -> bool {
        self.script.is_function(term.head())
    }

    fn kind(&self, term: &Term) -> Option<NameableKind> {
        let (grammar, form) = (self.grammar(), self.grammar().form(term.head()));
        let sort = grammar.sort(form.sort);
        match term {
            _ if self.scope.is_some() => None,
            Term::Map(map) if map.len() == 0 => None,
            Term::Map(map) if map.serial > 0 && sort.letter.as_str() == "s" => Some(NameableKind::State),
            Term::Map(_) => Some(NameableKind::Environment(sort.letter.as_str())),
            Term::Node(_) if sort.place.is_none() || !matches!(sort.kind, SortKind::Forms) => None,
            Term::Node(node) if self.is_function(term) => {
                Some(NameableKind::Function(self.script.function_name(node.origin)))
            }
            Term::Node(_) if self.script.is_loop(term.head()) => Some(NameableKind::Loop),
            Term::Node(_) if self.script.is_type(form.sort) => (!term.has_unknown()).then_some(NameableKind::Type),
            // A name for each tail of a list, or for a configuration, would say less than it does.
            Term::Node(node)
                if !node.is_written
                    || term.subsets(grammar) != 0
                    || term.parts().iter().any(|part| part.as_map().is_some()) =>
            {
                None
            }
            Term::Node(_) => {
                Some(if sort.variables.is_some() { NameableKind::Expression } else { NameableKind::Statement })
            }
            _ => None,
        }
    }

    fn about(&self, term: &Term) -> About {
        match (term, self.script.span(term.origin())) {
            (Term::Map(map), _) if map.serial > 0 => Identity::Numbered(map.serial.into()).into(),
            (Term::Node(node), Some(span))
                if node.is_written
                    && !self.script.is_type(self.grammar().form(node.head).sort)
                    && !self.is_function(term) =>
            {
                About::written(node.origin.0, span)
            }
            (Term::Node(node), Some(span)) if node.is_written && self.is_function(term) => {
                About { origin: Some(span.into()), ..Identity::Text.into() }
            }
            _ => Identity::Text.into(),
        }
    }
}

/// A long term is broken after a `;`, before a word such as `else`, and before the body of a form that starts with a word.
fn space(form: &Form, position: usize) -> Doc {
    let (before, after) = form.items.split_at(position);
    let is_word = |item: Option<&Item>| matches!(item, Some(Item::Keyword(word)) if word.as_str().starts_with(char::is_alphabetic));
    let has_branches = form.parts.len() > 2 && !form.binds() && is_word(before.first());
    match (before, after) {
        ([Item::Part(_), Item::Keyword(_)], [_, Item::Part(_)]) => Doc::Break(0),
        _ if has_branches && is_word(after.get(1)) => Doc::Break(0),
        ([Item::Keyword(_), _, _, ..], [_, Item::Part(_)]) if !has_branches => Doc::Break(2),
        ([.., Item::Keyword(_)], [_, Item::Part(_), Item::Space, Item::Keyword(_)]) if form.binds() => Doc::Break(2),
        _ => " ".into(),
    }
}
