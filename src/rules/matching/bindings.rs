//! Unification. The bindings of the unknowns are persistent, so backtracking only has to keep an older copy.

use rpds::Vector;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::data::deep;
use crate::rules::syntax::{Grammar, SortId, Term};

/// This holds `None` until the first unknown is made, because most runs never make one.
#[derive(Clone, Default)]
pub struct Bindings(Option<Vector<Cell>>);

#[derive(Clone)]
enum Cell {
    Open(SortId),
    /// The unknown stands for every term, so it is equal only to itself.
    Rigid,
    Bound(Term),
}

impl Bindings {
    pub fn len(&self) -> u32 {
        self.0.as_ref().map_or(0, |cells| cells.len() as u32)
    }

    pub fn fresh(&mut self, sort: SortId) -> Term {
        let unknown = Term::Unknown(self.len());
        self.0.get_or_insert_default().push_back_mut(Cell::Open(sort));
        unknown
    }

    /// Returns `None` if the unknown is no longer open.
    pub fn sort(&self, number: u32) -> Option<SortId> {
        if let Cell::Open(sort) = self.cell(number)? { Some(*sort) } else { None }
    }

    /// If the term is a bound unknown, this follows its bindings. It does not look inside the term.
    #[inline]
    pub fn walk<'a>(&'a self, mut term: &'a Term) -> &'a Term {
        while let Term::Unknown(number) = term
            && let Some(Cell::Bound(value)) = self.cell(*number)
        {
            term = value;
        }
        term
    }

    /// Replaces every bound unknown in the term, at any depth.
    #[inline]
    pub fn resolve(&self, grammar: &Grammar, term: &Term) -> Term {
        if term.has_unknown() { self.resolving(grammar, term, &mut FxHashMap::default()) } else { term.clone() }
    }

    /// Lists the unbound unknowns of the term, each once, from left to right.
    pub fn unknowns(&self, term: &Term) -> Vec<u32> {
        let (mut pending, mut seen, mut open) = (vec![term], FxHashSet::default(), Vec::new());
        while let Some(term) = pending.pop() {
            match term {
                _ if !term.has_unknown() => {}
                Term::Unknown(number) if !seen.insert(*number) => {}
                Term::Unknown(number) => match self.cell(*number) {
                    Some(Cell::Bound(value)) => pending.push(value),
                    _ => open.push(*number),
                },
                Term::Map(map) => pending.extend(map.entries.iter().rev().map(|(_, value)| value)),
                _ => pending.extend(term.parts().iter().rev()),
            }
        }
        open
    }

    /// If this fails, it may still have bound some unknowns.
    pub fn unify(&mut self, grammar: &Grammar, ours: &Term, theirs: &Term) -> bool {
        if !ours.has_unknown() && !theirs.has_unknown() {
            return ours.alpha_eq(theirs, grammar);
        }
        match (self.walk(ours).clone(), self.walk(theirs).clone()) {
            (Term::Unknown(one), Term::Unknown(other)) => {
                one == other || self.join(grammar, one.min(other), one.max(other))
            }
            (Term::Unknown(number), term) | (term, Term::Unknown(number)) => self.bind(grammar, number, term),
            (ours, theirs) if ours.is_shared_with(&theirs) => true,
            (Term::Map(ours), Term::Map(theirs)) => [(&ours, &theirs), (&theirs, &ours)].iter().all(|(all, other)| {
                let mut pairs = all.entries.iter().map(|(key, value)| (value, other.value_at(grammar, key)));
                pairs.all(|(value, other)| other.is_some_and(|other| self.unify(grammar, value, other)))
            }),
            (ours, theirs) if ours.head() != theirs.head() => false,
            (ours, theirs) if ours.parts().is_empty() => ours == theirs,
            (ours, theirs) => {
                let is_renaming = || self.resolve(grammar, &ours).alpha_eq(&self.resolve(grammar, &theirs), grammar);
                let mut parts = ours.parts().iter().zip(theirs.parts());
                (grammar.form(ours.head()).binds() && is_renaming())
                    || deep(|| parts.all(|(ours, theirs)| self.unify(grammar, ours, theirs)))
            }
        }
    }

    /// Whether the term is of the sort. An unknown is narrowed to the sort, if that is possible.
    #[inline]
    pub fn has_sort(&mut self, grammar: &Grammar, sort: SortId, term: &Term) -> bool {
        if term.has_unknown() { self.has_sort_with_unknowns(grammar, sort, term) } else { grammar.holds(sort, term) }
    }

    #[cold]
    fn has_sort_with_unknowns(&mut self, grammar: &Grammar, sort: SortId, term: &Term) -> bool {
        match self.walk(term).clone() {
            Term::Unknown(number) => self.narrow(grammar, number, sort),
            term if grammar.sort(sort).subset().is_some() => grammar.holds(sort, &self.resolve(grammar, &term)),
            term => grammar.holds(sort, &term),
        }
    }

    /// Makes the unknowns of the term rigid, so that nothing can bind or narrow them.
    pub fn freeze(&mut self, term: &Term) {
        self.unknowns(term).into_iter().for_each(|number| self.set(number, Cell::Rigid));
    }

    /// Binds an open unknown, without checking the sort of the term.
    pub fn assign(&mut self, number: u32, term: Term) {
        self.set(number, Cell::Bound(term));
    }

    fn cell(&self, number: u32) -> Option<&Cell> {
        self.0.as_ref()?.get(number as usize)
    }

    fn set(&mut self, number: u32, cell: Cell) {
        self.0.iter_mut().for_each(|cells| _ = cells.set_mut(number as usize, cell.clone()));
    }

    fn narrow(&mut self, grammar: &Grammar, number: u32, sort: SortId) -> bool {
        let Some(own) = self.sort(number).filter(|own| *own != sort) else { return true };
        let [old, new] = [own, sort].map(|id| grammar.sort(id));
        let is_narrow_enough = old.heads.is_subset(&new.heads) && (new.subset().is_none() || old.subset().is_some());
        if !is_narrow_enough {
            self.set(number, Cell::Open(sort));
        }
        !old.heads.is_disjoint(&new.heads)
    }

    /// Binds the newer unknown to the older one, which keeps chains short. A rigid unknown counts as the older one.
    fn join(&mut self, grammar: &Grammar, older: u32, newer: u32) -> bool {
        let (older, newer) = if self.sort(newer).is_none() { (newer, older) } else { (older, newer) };
        let Some(sort) = self.sort(newer) else { return false };
        let fits = self.narrow(grammar, older, sort);
        self.set(newer, Cell::Bound(Term::Unknown(older)));
        fits
    }

    fn bind(&mut self, grammar: &Grammar, number: u32, term: Term) -> bool {
        let fits = self.sort(number).is_some_and(|sort| self.has_sort(grammar, sort, &term))
            && !self.unknowns(&term).contains(&number);
        if fits {
            self.set(number, Cell::Bound(term));
        }
        fits
    }

    /// `done` remembers the value of each unknown, so that a shared term is resolved once.
    fn resolving(&self, grammar: &Grammar, term: &Term, done: &mut FxHashMap<u32, Term>) -> Term {
        let inner = |term: &Term| deep(|| self.resolving(grammar, term, done));
        match term {
            _ if !term.has_unknown() => term.clone(),
            Term::Map(map) => map.map_values(grammar, inner).into_numbered_term(map.number),
            Term::Unknown(number) => match (done.get(number), self.cell(*number)) {
                (Some(known), _) => known.clone(),
                (None, Some(Cell::Bound(value))) => {
                    let value = deep(|| self.resolving(grammar, value, done));
                    done.insert(*number, value.clone());
                    value
                }
                _ => term.clone(),
            },
            _ => term.with_parts(grammar, term.parts().iter().map(inner).collect()),
        }
    }
}
