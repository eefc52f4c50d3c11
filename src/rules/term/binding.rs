//! What follows from `@bind`: free names, substitution, and equality up to the names of bound variables.

use std::hash::Hash;

use super::{Map, Names, Node, Origin, Parts, Term, Word, parts_of};
use crate::kernel::data::{Env, Fingerprint, Name, deep, primed};
use crate::rules::grammar::{Grammar, Role, SortId};

/// `{value/name}`
pub struct Substitution<'a> {
    pub grammar: &'a Grammar,
    pub name: Word,
    /// The sort of the names that it replaces.
    pub namespace: SortId,
    pub value: &'a Term,
}

/// The binders round a subterm, each with its namespace and its number.
#[derive(Clone)]
struct Scope(Env<(SortId, usize)>);

impl Substitution<'_> {
    /// `sort` is that of the place in which the term stands.
    #[inline(always)]
    pub fn apply(&self, term: &Term, sort: SortId) -> Term {
        match term {
            Term::Name(_, word) if word.name == self.name.name && self.reaches(sort) => self.value.clone(),
            Term::Node(node) if node.summary.variables.may_have(self.name) => deep(|| self.in_node(term, node)),
            Term::Map(map) if map.summary.variables.may_have(self.name) => deep(|| self.in_map(map)),
            _ => term.clone(),
        }
    }

    fn reaches(&self, sort: SortId) -> bool {
        !self.grammar.has_namespaces || self.grammar.sort(sort).variables == Some(self.namespace)
    }

    fn in_node(&self, term: &Term, node: &Node) -> Term {
        let form = self.grammar.form(node.head);
        let renamed = if form.is_plain || self.value.is_closed() { None } else { self.without_capture(node) };
        let terms = &renamed.as_ref().unwrap_or(&node.parts)[..];
        let parts = parts_of(terms.len(), |nth| {
            if form.is_plain || self.enters(node, nth) {
                self.apply(&terms[nth], form.parts[nth].sort)
            } else {
                terms[nth].clone()
            }
        });
        // A name that shares its bit may not have been there at all.
        let is_unchanged = self.name.bit == Names::SHARED_BIT && parts == node.parts;
        if is_unchanged { term.clone() } else { term.with_parts(self.grammar, parts) }
    }

    fn in_map(&self, map: &Map) -> Term {
        let values = self.grammar.map_sort(map.head).map_or(self.namespace, |sort| sort.value);
        Map::of(self.grammar, map.head, map.entries().map(|(key, value)| (key.clone(), self.apply(value, values))))
            .term(0)
    }

    /// Whether the part is a term in which the name is not shadowed.
    #[inline]
    fn enters(&self, node: &Node, nth: usize) -> bool {
        let form = self.grammar.form(node.head);
        let shadows = |binder: &usize| {
            node.parts[*binder].word() == Some(self.name)
                && (!self.grammar.has_namespaces || form.parts[*binder].role == Role::Binder(self.namespace))
        };
        matches!(form.parts[nth].role, Role::Term | Role::Context) && !form.parts[nth].binders.iter().any(shadows)
    }

    /// The node's parts, with each binder primed that would capture a name of the value. `None` if none would.
    #[inline]
    fn without_capture(&self, node: &Node) -> Option<Parts> {
        let (grammar, form, mut renamed) = (self.grammar, self.grammar.form(node.head), None::<Parts>);
        for (nth, part) in form.parts.iter().enumerate() {
            let (Role::Binder(namespace), Some(word)) = (part.role, node.parts[nth].word()) else { continue };
            let scopes = || (0..form.parts.len()).filter(move |scope| form.parts[*scope].binders.contains(&nth));
            let receives =
                |scope: usize| self.enters(node, scope) && node.parts[scope].has_free(grammar, self.name, false);
            if !self.value.has_free(grammar, word, true) || !scopes().any(receives) {
                continue;
            }
            let parts = renamed.get_or_insert_with(|| node.parts.clone());
            let is_taken = |name: &str| {
                let word = grammar.word(Name::new(name));
                word == self.name || parts.iter().chain([self.value]).any(|term| term.has_free(grammar, word, true))
            };
            let value = &Term::Name(Origin::default(), grammar.word(primed(word.name, is_taken)));
            // Of two binders with one name, the later is the one that counts.
            let is_hidden = |scope: usize| {
                form.parts[scope].binders.iter().any(|other| *other > nth && node.parts[*other] == node.parts[nth])
            };
            for scope in scopes().filter(|scope| !is_hidden(*scope)) {
                parts[scope] =
                    Substitution { grammar, name: word, namespace, value }.apply(&parts[scope], form.parts[scope].sort);
            }
            parts[nth] = value.clone();
        }
        renamed
    }
}

impl Term {
    /// Whether it has no free name at all.
    #[inline(always)]
    fn is_closed(&self) -> bool {
        let summary = self.summary();
        summary.variables.0 | summary.labels.0 == 0
    }

    #[inline]
    pub fn has_free(&self, grammar: &Grammar, word: Word, counts_labels: bool) -> bool {
        let summary = self.summary();
        let may_have = summary.variables.may_have(word) || (counts_labels && summary.labels.may_have(word));
        let is_exact = word.bit != Names::SHARED_BIT && !matches!(self, Term::Map(_));
        may_have && (is_exact || self.search_for(grammar, word, counts_labels))
    }

    #[cold]
    fn search_for(&self, grammar: &Grammar, word: Word, counts_labels: bool) -> bool {
        let has = |term: &Term, counts_labels| deep(|| term.has_free(grammar, word, counts_labels));
        match self {
            Term::Map(map) => {
                map.entries().any(|(key, value)| (counts_labels && has(key, true)) || has(value, counts_labels))
            }
            Term::Node(node) => node.parts.iter().zip(&grammar.form(node.head).parts).any(|(term, part)| {
                let binds = |binder: &usize| {
                    node.parts[*binder].word() == Some(word)
                        && grammar.form(node.head).parts[*binder].role.binds_in(grammar, part.sort)
                };
                match part.role {
                    Role::Binder(_) => false,
                    Role::Label => counts_labels && term.word() == Some(word),
                    _ if part.binders.iter().any(binds) => counts_labels && term.has_label(grammar, word),
                    _ => has(term, counts_labels),
                }
            }),
            _ => self.word() == Some(word),
        }
    }

    fn has_label(&self, grammar: &Grammar, word: Word) -> bool {
        let is_label = |term: &Term| {
            let mut parts = term.parts().iter().zip(&grammar.form(term.head()).parts);
            parts.any(|(term, part)| part.role == Role::Label && term.word() == Some(word))
        };
        self.summary().labels.may_have(word) && self.subterms().any(is_label)
    }

    /// Whether they are equal, but for bound names, the order of a map's entries, and entries that equal its default.
    pub fn is_alike(&self, other: &Term, grammar: &Grammar) -> bool {
        self.is_shared_with(other) || alike(grammar, [self, other], None, &[Scope(Env::new()), Scope(Env::new())])
    }

    /// The same for terms that are alike.
    pub fn fingerprint(&self, grammar: &Grammar) -> Fingerprint {
        Fingerprint::of(Nameless { grammar, term: self, sort: None, scope: &Scope(Env::new()) })
    }
}

impl Role {
    /// Whether a binder hides its name from a search of this part. With several namespaces, one of another might be there.
    fn binds_in(self, grammar: &Grammar, sort: SortId) -> bool {
        !grammar.has_namespaces || grammar.sort(sort).variables.is_some_and(|own| self == Role::Binder(own))
    }
}

impl Scope {
    fn entering(&self, grammar: &Grammar, node: &Node, nth: usize) -> Scope {
        let form = grammar.form(node.head);
        Scope(form.parts[nth].binders.iter().fold(self.0.clone(), |scope, binder| {
            let (Role::Binder(namespace), Some(word)) = (form.parts[*binder].role, node.parts[*binder].word()) else {
                return scope;
            };
            scope.bind(word.name, (namespace, scope.len()))
        }))
    }

    /// The number of the binder of a name that stands in a part of this sort.
    fn binder(&self, grammar: &Grammar, word: Word, sort: Option<SortId>) -> Option<usize> {
        let is_it = |namespace: SortId| {
            !grammar.has_namespaces || sort.and_then(|sort| grammar.sort(sort).variables) == Some(namespace)
        };
        self.0
            .iter()
            .find(|(name, (namespace, _))| *name == word.name && is_it(*namespace))
            .map(|(_, (_, number))| *number)
    }
}

fn alike(grammar: &Grammar, terms: [&Term; 2], sort: Option<SortId>, scopes: &[Scope; 2]) -> bool {
    let is_closed = |term: &Term| scopes[0].0.is_empty() || term.summary().variables.0 == 0;
    match terms {
        [ours, theirs] if ours.is_shared_with(theirs) && is_closed(ours) => true,
        [ours, theirs] if ours.head() != theirs.head() || ours.summary().digest != theirs.summary().digest => false,
        [Term::Name(_, ours), Term::Name(_, theirs)] => {
            let binder = scopes[0].binder(grammar, *ours, sort);
            binder == scopes[1].binder(grammar, *theirs, sort) && (binder.is_some() || ours == theirs)
        }
        [Term::Node(ours), Term::Node(theirs)] => {
            grammar.form(ours.head).parts.iter().enumerate().all(|(nth, part)| {
                let inner = || [scopes[0].entering(grammar, ours, nth), scopes[1].entering(grammar, theirs, nth)];
                match part.role {
                    Role::Binder(_) => true,
                    Role::Label => ours.parts[nth] == theirs.parts[nth],
                    _ => deep(|| alike(grammar, [&ours.parts[nth], &theirs.parts[nth]], Some(part.sort), &inner())),
                }
            })
        }
        [Term::Map(ours), Term::Map(theirs)] => {
            let sort = grammar.map_sort(ours.head).map(|sort| sort.value);
            let has = |(key, value): &(Term, Term)| {
                theirs.value_at(grammar, key).is_some_and(|own| deep(|| alike(grammar, [value, own], sort, scopes)))
            };
            ours.telling_entries(grammar).count() == theirs.telling_entries(grammar).count()
                && ours.telling_entries(grammar).all(has)
        }
        [ours, theirs] => ours == theirs,
    }
}

/// A term, as it is hashed.
#[derive(Clone, Copy)]
struct Nameless<'a> {
    grammar: &'a Grammar,
    term: &'a Term,
    sort: Option<SortId>,
    scope: &'a Scope,
}

impl Hash for Nameless<'_> {
    fn hash<H: std::hash::Hasher>(&self, hasher: &mut H) {
        let (grammar, outside) = (self.grammar, &Scope(Env::new()));
        self.term.head().hash(hasher);
        match self.term {
            Term::Name(_, word) => self.scope.binder(grammar, *word, self.sort).ok_or(word.name).hash(hasher),
            Term::Int(..) | Term::Big(_) => self.term.as_integer().hash(hasher),
            Term::Unknown(number) => number.hash(hasher),
            Term::Node(node) => deep(|| {
                for (nth, (term, part)) in node.parts.iter().zip(&grammar.form(node.head).parts).enumerate() {
                    match part.role {
                        Role::Binder(_) => {}
                        Role::Label => Nameless { term, scope: outside, ..*self }.hash(hasher),
                        _ => Nameless {
                            grammar,
                            term,
                            sort: Some(part.sort),
                            scope: &self.scope.entering(grammar, node, nth),
                        }
                        .hash(hasher),
                    }
                }
            }),
            Term::Map(map) => {
                let sort = grammar.map_sort(map.head).map(|sort| sort.value);
                let entry = |(key, term): &(Term, Term)| {
                    deep(|| {
                        Fingerprint::of((
                            Nameless { term: key, scope: outside, ..*self },
                            Nameless { term, sort, ..*self },
                        ))
                    })
                };
                let mut entries: Vec<_> = map.telling_entries(grammar).map(entry).collect();
                entries.sort_by_key(|entry| entry.digest());
                entries.hash(hasher);
            }
            Term::Unset | Term::Hole | Term::Constant(..) => {}
        }
    }
}
