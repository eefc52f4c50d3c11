//! Free names and substitution, which follow the grammar's `@bind` marks.

use super::{Grammar, Map, NameSet, Node, Parts, Role, SortId, Term, Word, parts_from};
use crate::kernel::data::{Name, deep, primed};

/// `{value/name}`
pub struct Substitution<'a> {
    pub grammar: &'a Grammar,
    pub name: Word,
    /// The sort of the names that it replaces.
    pub namespace: SortId,
    pub value: &'a Term,
}

impl Substitution<'_> {
    /// `sort` is the sort of the place in which the term stands.
    #[inline(always)]
    pub fn apply(&self, term: &Term, sort: SortId) -> Term {
        let is_reached = || self.grammar.is_in_namespace(sort, self.namespace);
        match term {
            Term::Name(_, word) if word.name == self.name.name && is_reached() => self.value.clone(),
            Term::Node(node) if node.summary.variables.may_have(self.name) => deep(|| self.in_node(term, node)),
            Term::Map(map) if map.summary.variables.may_have(self.name) => deep(|| self.in_map(map)),
            _ => term.clone(),
        }
    }

    fn in_node(&self, term: &Term, node: &Node) -> Term {
        let form = self.grammar.form(node.head);
        let may_capture = form.has_special_parts && !self.value.summary().is_closed();
        let renamed = if may_capture { self.rename_capturing_binders(node) } else { None };
        let terms = &renamed.as_ref().unwrap_or(&node.parts)[..];
        let parts = parts_from(terms.len(), |nth| {
            let enters = !form.has_special_parts || self.enters(node, nth);
            if enters { self.apply(&terms[nth], form.parts[nth].sort) } else { terms[nth].clone() }
        });
        // If the name has the shared bit, the summary only said that it might occur.
        let is_unchanged = self.name.bit == NameSet::SHARED_BIT && parts == node.parts;
        if is_unchanged { term.clone() } else { term.with_parts(self.grammar, parts) }
    }

    fn in_map(&self, map: &Map) -> Term {
        let values = self.grammar.map_sort(map.head).map_or(self.namespace, |sort| sort.value);
        map.map_values(self.grammar, |value| self.apply(value, values)).into_term()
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

    /// Adds primes to each binder that would capture a name of the value. Returns `None` if no binder would.
    #[inline]
    fn rename_capturing_binders(&self, node: &Node) -> Option<Parts> {
        let (grammar, form, mut renamed) = (self.grammar, self.grammar.form(node.head), None::<Parts>);
        for (nth, part) in form.parts.iter().enumerate() {
            let (Role::Binder(namespace), Some(word)) = (part.role, node.parts[nth].word()) else { continue };
            let scopes = || (0..form.parts.len()).filter(move |scope| form.parts[*scope].binders.contains(&nth));
            let gets_value = |scope| self.enters(node, scope) && node.parts[scope].has_free(grammar, self.name, false);
            if !self.value.has_free(grammar, word, true) || !scopes().any(gets_value) {
                continue;
            }
            let parts = renamed.get_or_insert_with(|| node.parts.clone());
            let is_taken = |name: &str| {
                let word = grammar.word(Name::new(name));
                word == self.name || parts.iter().chain([self.value]).any(|term| term.has_free(grammar, word, true))
            };
            let value = &grammar.name(primed(word.name, is_taken));
            let renaming = Substitution { grammar, name: word, namespace, value };
            // Of two binders with the same name, the later one counts.
            let hides = |other: &usize| *other > nth && node.parts[*other] == node.parts[nth];
            for scope in scopes().filter(|scope| !form.parts[*scope].binders.iter().any(hides)) {
                parts[scope] = renaming.apply(&parts[scope], form.parts[scope].sort);
            }
            parts[nth] = value.clone();
        }
        renamed
    }
}

impl Term {
    #[inline]
    pub fn has_free(&self, grammar: &Grammar, word: Word, counts_labels: bool) -> bool {
        let summary = self.summary();
        let may_have = summary.variables.may_have(word) || (counts_labels && summary.labels.may_have(word));
        let is_exact = word.bit != NameSet::SHARED_BIT && !matches!(self, Term::Map(_));
        may_have && (is_exact || self.search_for(grammar, word, counts_labels))
    }

    #[cold]
    fn search_for(&self, grammar: &Grammar, word: Word, counts_labels: bool) -> bool {
        let declared = &grammar.form(self.head()).parts;
        let has = |term: &Term| deep(|| term.has_free(grammar, word, counts_labels));
        match self {
            Term::Map(map) => map.entries.iter().any(|(key, value)| (counts_labels && has(key)) || has(value)),
            Term::Node(node) => grammar.parts_of(self).any(|(term, part)| {
                let is_ours = |role| matches!(role, Role::Binder(own) if grammar.is_in_namespace(part.sort, own));
                let binds = |nth: &usize| node.parts[*nth].word() == Some(word) && is_ours(declared[*nth].role);
                match part.role {
                    Role::Binder(_) => false,
                    Role::Label => counts_labels && term.word() == Some(word),
                    _ if part.binders.iter().any(binds) => counts_labels && term.has_label(grammar, word),
                    _ => has(term),
                }
            }),
            _ => self.word() == Some(word),
        }
    }

    fn has_label(&self, grammar: &Grammar, word: Word) -> bool {
        let mut parts = self.subterms().flat_map(|term| grammar.parts_of(term));
        self.summary().labels.may_have(word)
            && parts.any(|(term, part)| part.role == Role::Label && term.word() == Some(word))
    }
}
