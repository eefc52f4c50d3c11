//! Matches a rule's patterns with terms, and makes terms of them.

use smallvec::SmallVec;

use super::Bindings;
use crate::rules::grammar::{Grammar, Head};
use crate::rules::pattern::{Computed, Pattern};
use crate::rules::rule::{Judgement, Premise};
use crate::rules::term::{Map, Origin, Parts, Substitution, Term};

/// What each metavariable of a rule stands for.
pub type Slots = SmallVec<[Term; 8]>;

/// How many maps of each sort a run has made, if it numbers them. Sorts may share a count.
#[derive(Clone, Copy, Default)]
pub struct Serials(Option<[u32; 4]>);

pub struct Bench<'a> {
    pub grammar: &'a Grammar,
    pub slots: &'a mut [Term],
    pub bindings: &'a mut Bindings,
    pub serials: &'a mut Serials,
    /// What is made comes from here.
    pub origin: Origin,
}

impl Serials {
    pub const COUNTING: Serials = Serials(Some([0; 4]));

    pub fn next(&mut self, head: Head) -> u32 {
        let Some(counts) = &mut self.0 else { return 0 };
        let count = &mut counts[head.index() % counts.len()];
        *count = count.saturating_add(1);
        *count
    }
}

impl Bench<'_> {
    /// For work that is no part of a run, so what it makes has no number and no place in the source.
    pub fn outside_run<T>(
        grammar: &Grammar,
        slots: &mut [Term],
        bindings: &mut Bindings,
        work: impl FnOnce(&mut Bench) -> T,
    ) -> T {
        work(&mut Bench { grammar, slots, bindings, serials: &mut Serials::default(), origin: Origin::default() })
    }

    #[inline(always)]
    pub fn matches(&mut self, pattern: &Pattern, term: &Term) -> bool {
        match pattern {
            Pattern::Var(var) if !self.slots[var.slot].is_set() => {
                let fits = !var.is_narrow || self.bindings.admit(self.grammar, var.sort, term);
                if fits {
                    self.slots[var.slot] = term.clone();
                }
                fits
            }
            _ => self.matches_whole(pattern, term),
        }
    }

    fn matches_whole(&mut self, pattern: &Pattern, term: &Term) -> bool {
        match (pattern, term) {
            (Pattern::Form(shape), Term::Node(node)) => {
                let fits = shape.head == node.head
                    && shape.parts.iter().zip(&node.parts).all(|(part, term)| self.matches(part, term));
                if let Some(alias) = shape.alias.filter(|_| fits) {
                    self.slots[alias] = term.clone();
                }
                fits
            }
            (Pattern::Literal(literal @ Term::Constant(..)), Term::Constant(..)) => literal == term,
            (Pattern::Form(_), Term::Unknown(_)) => match self.bindings.walk(term).clone() {
                open @ Term::Unknown(_) => self.unifies(pattern, &open),
                known => self.matches_whole(pattern, &known),
            },
            (Pattern::Form(_), _) => false,
            _ => self.unifies(pattern, term),
        }
    }

    fn unifies(&mut self, pattern: &Pattern, term: &Term) -> bool {
        self.make(pattern).is_some_and(|made| self.bindings.unify(self.grammar, &made, term))
    }

    /// A metavariable that stands for nothing yet becomes an unknown. `None` if something is computed from an unknown.
    #[inline(always)]
    pub fn make(&mut self, pattern: &Pattern) -> Option<Term> {
        match pattern {
            Pattern::Var(var) if self.slots[var.slot].is_set() => Some(self.slots[var.slot].clone()),
            Pattern::Literal(Term::Constant(head, _)) => Some(Term::Constant(*head, self.origin)),
            _ => self.make_whole(pattern),
        }
    }

    fn make_whole(&mut self, pattern: &Pattern) -> Option<Term> {
        Some(match pattern {
            Pattern::Var(var) => {
                self.slots[var.slot] = self.bindings.fresh(var.sort);
                self.slots[var.slot].clone()
            }
            Pattern::Literal(term) => term.clone(),
            Pattern::Form(shape) if let Some(alias) = shape.alias.filter(|alias| self.slots[*alias].is_set()) => {
                self.slots[alias].clone()
            }
            Pattern::Form(shape) => {
                let mut parts = Parts::new();
                for part in &shape.parts {
                    parts.push(self.make(part)?);
                }
                Term::node(self.grammar, shape.head, parts, self.origin)
            }
            Pattern::Computed(computed) => match &**computed {
                Computed::Substitution { value, name, body, namespace, sort } => {
                    let (value, name, body) = (self.resolved(value)?, self.known(name)?.word()?, self.known(body)?);
                    Substitution { grammar: self.grammar, name, namespace: *namespace, value: &value }
                        .apply(&body, *sort)
                }
                Computed::Update { .. } => {
                    let map = self.map(pattern)?;
                    let serial = self.serials.next(map.head);
                    map.term(serial)
                }
                Computed::Plug { context, inner } => self.known(context)?.plugged(self.grammar, self.make(inner)?),
            },
        })
    }

    /// Those of the goal that a premise asks for. Where there is inference, it also says what is wanted of a result.
    pub fn goal_parts(&mut self, premise: &Premise, judgement: &Judgement) -> Option<Parts> {
        let parts = premise.parts.iter().zip(&judgement.gives).map(|(part, gives)| {
            let is_open = !judgement.infers || part.var().is_some_and(|var| !self.slots[var.slot].is_set());
            if *gives && is_open { Some(Term::Unset) } else { self.make(part) }
        });
        parts.collect()
    }

    /// What [`Bench::make`] gives, where no unknown may be left.
    #[inline(always)]
    pub fn known(&mut self, pattern: &Pattern) -> Option<Term> {
        self.resolved(pattern).filter(|term| !term.has_unknown())
    }

    /// The same, where it must at least be known what is outermost.
    #[inline(always)]
    pub fn walked(&mut self, pattern: &Pattern) -> Option<Term> {
        self.make(pattern)
            .map(|term| if let Term::Unknown(_) = term { self.bindings.walk(&term).clone() } else { term })
    }

    #[inline(always)]
    fn resolved(&mut self, pattern: &Pattern) -> Option<Term> {
        self.make(pattern)
            .map(|term| if term.has_unknown() { self.bindings.resolve(self.grammar, &term) } else { term })
    }

    fn map(&mut self, pattern: &Pattern) -> Option<Map> {
        let Some(Computed::Update { map, key, value }) = pattern.computed() else {
            return self.walked(pattern)?.as_map().cloned();
        };
        let mut map = self.map(map)?;
        map.set(self.grammar, self.known(key)?, self.make(value)?);
        Some(map)
    }
}
