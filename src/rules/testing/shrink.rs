//! Smaller terms to try in place of one in a counterexample.

use super::random::{Stock, instance};
use crate::rules::grammar::{Grammar, Head, Role, SortId};
use crate::rules::term::{Map, Origin, Term};

/// A term with no more nodes than this is tried for a larger one.
const SMALL: usize = 5;
const SAMPLES: u64 = 150;

pub struct Shrinker<'a> {
    grammar: &'a Grammar,
    /// By sort, smallest first.
    small: Vec<Vec<Term>>,
}

impl<'a> Shrinker<'a> {
    pub fn new(grammar: &'a Grammar, stock: &Stock) -> Shrinker<'a> {
        let small = |sort: SortId| {
            let rng = &mut fastrand::Rng::with_seed(0);
            let samples = (0..SAMPLES)
                .filter_map(|nth| stock.term(rng, sort, (nth % 3) as usize))
                .filter(|term| term.is_smaller_than(SMALL));
            let constants =
                grammar.sort(sort).shapes.iter().filter_map(|shape| instance(grammar, shape, &mut |_| None));
            let mut all: Vec<Term> = Vec::new();
            samples.chain(constants).for_each(|term| all.extend((!all.contains(&term)).then_some(term)));
            all.sort_by_key(size);
            all
        };
        Shrinker { grammar, small: grammar.sort_ids().map(small).collect() }
    }

    /// Each has one subterm replaced by one of its own, or by a small term. Those that gain most come first.
    pub fn smaller(&self, term: &Term, sort: SortId) -> Vec<Term> {
        let mut all = self.candidates(term, sort);
        all.extend(self.everywhere(term));
        all.retain(|own| self.grammar.holds(sort, own));
        all.sort_by_cached_key(size);
        all
    }

    /// A type that is written twice can only be changed in both places at once.
    fn everywhere(&self, term: &Term) -> Vec<Term> {
        let grammar = self.grammar;
        let mut seen: Vec<&Term> = Vec::new();
        let repeated = term
            .subterms()
            .filter(|own| !own.parts().is_empty() && term.subterms().filter(|other| other == own).count() > 1);
        repeated.for_each(|own| seen.extend((!seen.contains(&own)).then_some(own)));
        let each = seen.into_iter().flat_map(|old| {
            let sort = grammar.form(old.head()).sort;
            let smaller = old
                .parts()
                .iter()
                .filter(move |part| grammar.holds(sort, part))
                .chain(self.small[sort.index()].first());
            smaller.map(move |new| self.replacing(term, old, new))
        });
        each.collect()
    }

    fn replacing(&self, term: &Term, old: &Term, new: &Term) -> Term {
        match term {
            _ if term == old => new.clone(),
            Term::Node(node) => {
                term.with_parts(self.grammar, node.parts.iter().map(|part| self.replacing(part, old, new)).collect())
            }
            _ => term.clone(),
        }
    }

    fn candidates(&self, term: &Term, sort: SortId) -> Vec<Term> {
        let (grammar, limit) = (self.grammar, size(term));
        let inner = term.subterms().skip(1).filter(|inner| {
            grammar.holds(sort, inner) && (inner.head() != Head::NAME || grammar.sort(sort).variables.is_some())
        });
        let mut all: Vec<_> =
            inner.chain(self.small[sort.index()].iter().filter(|small| size(small) < limit)).cloned().collect();
        if let Some((map, values)) = term.as_map().and_then(|map| Some((map, grammar.map_sort(map.head)?.value))) {
            for (key, value) in map.entries() {
                all.push(map.without(grammar, key).term(0));
                let with =
                    |value| Map::of(grammar, map.head, map.entries().cloned().chain([(key.clone(), value)])).term(0);
                all.extend(self.candidates(value, values).into_iter().map(with));
            }
        }
        for ((own, part), nth) in term
            .parts()
            .iter()
            .zip(&grammar.form(term.head()).parts)
            .zip(0..)
            .filter(|((_, part), _)| part.role == Role::Term)
        {
            all.extend(self.candidates(own, part.sort).into_iter().map(|own| term.replaced(grammar, &[nth], own)));
        }
        all
    }
}

/// Its nodes, and a little for each number that is not 0.
pub fn size(term: &Term) -> usize {
    let own = |term: &Term| match term {
        Term::Map(map) => 2 + map.entries().map(|(key, value)| size(key) + size(value)).sum::<usize>(),
        Term::Int(..) | Term::Big(_) if *term != Term::Int(Origin::default(), 0) => 3,
        _ => 2,
    };
    term.subterms().map(own).sum()
}
