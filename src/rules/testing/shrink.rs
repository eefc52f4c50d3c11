//! Proposes smaller terms to try in place of a term of a counterexample.

use super::random::RandomTerms;
use crate::rules::syntax::{Grammar, Head, Map, Role, SortId, Term};

/// A term with at most this many nodes is tried in place of a larger one.
const SMALL: usize = 5;
const SAMPLES: usize = 150;
const SAMPLE_SIZES: usize = 3;

pub struct Shrinker<'a> {
    grammar: &'a Grammar,
    /// For each sort, some small terms, with the smallest first.
    small: Vec<Vec<Term>>,
}

impl<'a> Shrinker<'a> {
    pub fn new(grammar: &'a Grammar, random: &RandomTerms) -> Shrinker<'a> {
        let small = |sort: SortId| {
            let rng = &mut fastrand::Rng::with_seed(0);
            let samples = (0..SAMPLES).filter_map(|nth| random.term(rng, sort, nth % SAMPLE_SIZES));
            let constants =
                grammar.sort(sort).shapes.iter().filter_map(|shape| shape.instantiate(grammar, &mut |_| None));
            let mut all = distinct(samples.filter(|term| term.has_at_most(SMALL)).chain(constants));
            all.sort_by_key(size);
            all
        };
        Shrinker { grammar, small: grammar.sort_ids().map(small).collect() }
    }

    /// In each result, a subterm is replaced by one of its own subterms or by a small term. The smallest comes first.
    pub fn smaller(&self, term: &Term, sort: SortId) -> Vec<Term> {
        let mut all = self.in_one_place(term, sort);
        all.extend(self.in_all_places(term));
        all.retain(|candidate| self.grammar.holds(sort, candidate));
        all.sort_by_cached_key(size);
        all
    }

    /// A type that is written twice can only be changed in both places at once.
    fn in_all_places(&self, term: &Term) -> Vec<Term> {
        let is_repeated =
            |own: &&Term| !own.parts().is_empty() && term.subterms().filter(|other| other == own).count() > 1;
        let each = distinct(term.subterms().filter(is_repeated)).into_iter().flat_map(move |old| {
            let sort = self.grammar.form(old.head()).sort;
            let parts = old.parts().iter().filter(move |part| self.grammar.holds(sort, part));
            parts.chain(self.small[sort.index()].first()).map(move |new| self.replacing(term, old, new))
        });
        each.collect()
    }

    fn replacing(&self, term: &Term, old: &Term, new: &Term) -> Term {
        let parts = term.parts().iter().map(|part| self.replacing(part, old, new));
        match term {
            _ if term == old => new.clone(),
            Term::Node(_) => term.with_parts(self.grammar, parts.collect()),
            _ => term.clone(),
        }
    }

    fn in_one_place(&self, term: &Term, sort: SortId) -> Vec<Term> {
        let (grammar, limit, has_variables) = (self.grammar, size(term), self.grammar.sort(sort).variables.is_some());
        let fits = |inner: &&Term| grammar.holds(sort, inner) && (inner.head() != Head::NAME || has_variables);
        let small = self.small[sort.index()].iter().filter(|small| size(small) < limit);
        let mut all: Vec<_> = term.subterms().skip(1).filter(fits).chain(small).cloned().collect();
        if let (Some(map), Some(sort)) = (term.as_map(), grammar.map_sort(term.head())) {
            for (key, value) in map.entries.iter() {
                all.push(map.without(grammar, key).into_term());
                let with =
                    |value| Map::of(grammar, map.head, map.entries.iter().cloned().chain([(key.clone(), value)]));
                all.extend(self.in_one_place(value, sort.value).into_iter().map(with).map(Map::into_term));
            }
        }
        for ((own, part), nth) in grammar.parts_of(term).zip(0..).filter(|((_, part), _)| part.role == Role::Term) {
            all.extend(self.in_one_place(own, part.sort).into_iter().map(|own| term.replaced(grammar, &[nth], own)));
        }
        all
    }
}

fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut all = Vec::new();
    items.for_each(|item| all.extend((!all.contains(&item)).then_some(item)));
    all
}

/// Each node counts 2. A number other than 0 counts 3, so that numbers shrink to 0.
pub fn size(term: &Term) -> usize {
    let of_node = |term: &Term| match term {
        Term::Map(map) => 2 + map.entries.iter().map(|(key, value)| size(key) + size(value)).sum::<usize>(),
        Term::Int(_, 0) => 2,
        Term::Int(..) | Term::Big(_) => 3,
        _ => 2,
    };
    term.subterms().map(of_node).sum()
}
