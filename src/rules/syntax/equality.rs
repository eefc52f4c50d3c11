//! The language's own equality. It ignores bound names, the order of a map's entries, and default entries.

use std::hash::{Hash, Hasher};

use super::{Grammar, Node, Role, SortId, Term, Word};
use crate::kernel::data::{Env, Fingerprint, Name, deep};

impl Term {
    pub fn alpha_eq(&self, other: &Term, grammar: &Grammar) -> bool {
        self.is_shared_with(other) || Scoped::whole(grammar, self) == Scoped::whole(grammar, other)
    }

    /// Terms that are `alpha_eq` have the same fingerprint.
    pub fn fingerprint(&self, grammar: &Grammar) -> Fingerprint {
        Fingerprint::of(Scoped::whole(grammar, self))
    }
}

/// A subterm with the binders around it. A bound variable is compared and hashed by the number of its binder.
struct Scoped<'a> {
    grammar: &'a Grammar,
    term: &'a Term,
    /// The sort of the place in which the subterm stands.
    sort: Option<SortId>,
    /// The namespace and the number of each binder.
    binders: Env<(SortId, usize)>,
}

impl<'a> Scoped<'a> {
    fn whole(grammar: &'a Grammar, term: &'a Term) -> Scoped<'a> {
        Scoped { grammar, term, sort: None, binders: Env::new() }
    }

    /// Yields the parts of the node, except its binders.
    fn parts(&self, node: &'a Node) -> impl Iterator<Item = Scoped<'a>> {
        let (grammar, declared) = (self.grammar, &self.grammar.form(node.head).parts);
        let bind = |binders: Env<_>, binder: &usize| match (declared[*binder].role, node.parts[*binder].word()) {
            (Role::Binder(namespace), Some(word)) => binders.bind(word.name, (namespace, binders.len())),
            _ => binders,
        };
        node.parts.iter().zip(declared).filter_map(move |(term, part)| match part.role {
            Role::Binder(_) => None,
            Role::Label => Some(Scoped::whole(grammar, term)),
            Role::Term | Role::Context => {
                let binders = part.binders.iter().fold(self.binders.clone(), bind);
                Some(Scoped { grammar, term, sort: Some(part.sort), binders })
            }
        })
    }

    /// Steps into one of the values of this map.
    fn value(&self, term: &'a Term) -> Scoped<'a> {
        let sort = self.grammar.map_sort(self.term.head()).map(|map| map.value);
        Scoped { grammar: self.grammar, term, sort, binders: self.binders.clone() }
    }

    /// Returns the number of the binder, or the name itself if it is free.
    fn variable(&self, word: Word) -> Result<usize, Name> {
        let is_ours = |namespace| self.sort.is_some_and(|sort| self.grammar.is_in_namespace(sort, namespace));
        let binder = self.binders.iter().find(|(name, (namespace, _))| *name == word.name && is_ours(*namespace));
        binder.map(|(_, (_, number))| *number).ok_or(word.name)
    }
}

impl PartialEq for Scoped<'_> {
    fn eq(&self, other: &Self) -> bool {
        let is_unaffected_by_binders = || self.binders.is_empty() || self.term.summary().variables.is_empty();
        match (self.term, other.term) {
            (ours, theirs) if ours.is_shared_with(theirs) && is_unaffected_by_binders() => true,
            (ours, theirs) if ours.head() != theirs.head() || ours.summary().digest != theirs.summary().digest => false,
            (Term::Name(_, ours), Term::Name(_, theirs)) => self.variable(*ours) == other.variable(*theirs),
            (Term::Node(ours), Term::Node(theirs)) => deep(|| self.parts(ours).eq(other.parts(theirs))),
            (Term::Map(ours), Term::Map(theirs)) => {
                let is_in_theirs = |(key, value): &(Term, Term)| {
                    theirs.value_at(self.grammar, key).is_some_and(|own| deep(|| self.value(value) == other.value(own)))
                };
                ours.non_default_entries(self.grammar).count() == theirs.non_default_entries(self.grammar).count()
                    && ours.non_default_entries(self.grammar).all(is_in_theirs)
            }
            (ours, theirs) => ours == theirs,
        }
    }
}

impl Hash for Scoped<'_> {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.term.head().hash(hasher);
        match self.term {
            Term::Name(_, word) => self.variable(*word).hash(hasher),
            Term::Int(..) | Term::Big(_) => self.term.as_integer().hash(hasher),
            Term::Unknown(number) => number.hash(hasher),
            Term::Node(node) => deep(|| self.parts(node).for_each(|part| part.hash(hasher))),
            Term::Map(map) => {
                let entries = map.non_default_entries(self.grammar);
                let scoped = entries.map(|(key, value)| (Scoped::whole(self.grammar, key), self.value(value)));
                let mut all: Vec<_> = deep(|| scoped.map(Fingerprint::of).collect());
                all.sort_by_key(|entry| entry.digest());
                all.hash(hasher);
            }
            Term::Unset | Term::Hole | Term::Constant(..) => {}
        }
    }
}
