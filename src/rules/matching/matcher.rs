//! Matches a rule's patterns with terms, and builds terms from them.

use smallvec::{SmallVec, smallvec};

use super::Bindings;
use crate::rules::syntax::{Computed, Grammar, Map, Origin, Parts, Pattern, Substitution, Term};
use crate::rules::system::{Judgement, Premise};

/// The value of each metavariable of a rule.
pub type Slots = SmallVec<[Term; 8]>;

/// The values of a rule's metavariables, and of the unknowns in them.
#[derive(Clone)]
pub struct Assignment {
    pub slots: Slots,
    pub bindings: Bindings,
}

/// Gives a derivation's maps their numbers: `s₁`, `s₂`, … Sorts may share a counter. The default gives no numbers.
#[derive(Clone, Copy, Default)]
pub struct MapNumbers(Option<[u32; 4]>);

pub struct Matcher<'a> {
    pub grammar: &'a Grammar,
    pub slots: &'a mut [Term],
    pub bindings: &'a mut Bindings,
    pub map_numbers: Option<&'a mut MapNumbers>,
    /// The origin of the terms that it builds.
    pub origin: Origin,
}

impl Assignment {
    pub fn unset(slots: usize, bindings: Bindings) -> Assignment {
        Assignment { slots: smallvec![Term::Unset; slots], bindings }
    }

    pub fn matcher<'a>(&'a mut self, grammar: &'a Grammar) -> Matcher<'a> {
        Matcher::new(grammar, &mut self.slots, &mut self.bindings)
    }
}

impl MapNumbers {
    pub const COUNTING: MapNumbers = MapNumbers(Some([0; 4]));

    pub fn give_next(&mut self, map: Map) -> Term {
        let Some(counts) = &mut self.0 else { return map.into_term() };
        let count = &mut counts[map.head.index() % counts.len()];
        *count = count.saturating_add(1);
        map.into_numbered_term(*count)
    }
}

impl<'a> Matcher<'a> {
    /// The terms that this matcher builds have no origin, and its maps have no numbers.
    pub fn new(grammar: &'a Grammar, slots: &'a mut [Term], bindings: &'a mut Bindings) -> Matcher<'a> {
        Matcher { grammar, slots, bindings, map_numbers: None, origin: Origin::NOWHERE }
    }

    #[inline(always)]
    pub fn matches(&mut self, pattern: &Pattern, term: &Term) -> bool {
        match pattern {
            Pattern::Var(var) if !self.slots[var.slot].is_set() => {
                let fits = !var.is_narrow || self.bindings.has_sort(self.grammar, var.sort, term);
                if fits {
                    self.slots[var.slot] = term.clone();
                }
                fits
            }
            _ => self.matches_other(pattern, term),
        }
    }

    fn matches_other(&mut self, pattern: &Pattern, term: &Term) -> bool {
        match (pattern, term) {
            (Pattern::Form { head, parts, alias }, Term::Node(node)) => {
                let fits =
                    *head == node.head && parts.iter().zip(&node.parts).all(|(own, term)| self.matches(own, term));
                if let Some(alias) = alias.filter(|_| fits) {
                    self.slots[alias] = term.clone();
                }
                fits
            }
            (Pattern::Literal(literal @ Term::Constant(..)), Term::Constant(..)) => literal == term,
            (Pattern::Form { .. }, Term::Unknown(_)) => match self.bindings.walk(term).clone() {
                open @ Term::Unknown(_) => self.unifies(pattern, &open),
                known => self.matches_other(pattern, &known),
            },
            (Pattern::Form { .. }, _) => false,
            _ => self.unifies(pattern, term),
        }
    }

    fn unifies(&mut self, pattern: &Pattern, term: &Term) -> bool {
        self.build(pattern).is_some_and(|built| self.bindings.unify(self.grammar, &built, term))
    }

    /// Matches the outputs of a premise with those of its derived conclusion.
    pub fn matches_outputs(&mut self, judgement: &Judgement, premise: &Premise, conclusion: &Term) -> bool {
        let mut outputs = judgement.outputs(&premise.parts).zip(judgement.outputs(conclusion.parts()));
        outputs.all(|(pattern, term)| self.matches(pattern, term))
    }

    /// A metavariable without a value becomes an unknown. Returns `None` if something is computed from an unknown.
    #[inline(always)]
    pub fn build(&mut self, pattern: &Pattern) -> Option<Term> {
        match pattern {
            Pattern::Var(var) if self.slots[var.slot].is_set() => Some(self.slots[var.slot].clone()),
            Pattern::Literal(Term::Constant(head, _)) => Some(Term::Constant(*head, self.origin)),
            _ => self.build_other(pattern),
        }
    }

    fn build_other(&mut self, pattern: &Pattern) -> Option<Term> {
        Some(match pattern {
            Pattern::Var(var) => {
                self.slots[var.slot] = self.bindings.fresh(var.sort);
                self.slots[var.slot].clone()
            }
            Pattern::Literal(term) => term.clone(),
            Pattern::Form { alias: Some(alias), .. } if self.slots[*alias].is_set() => self.slots[*alias].clone(),
            Pattern::Form { head, parts, .. } => {
                let mut built = Parts::new();
                for part in parts {
                    built.push(self.build(part)?);
                }
                Term::node(self.grammar, *head, built, self.origin)
            }
            Pattern::Computed(computed) => match &**computed {
                &Computed::Substitution { ref value, ref name, ref body, namespace, sort } => {
                    let (value, name, body) = (&self.resolved(value)?, self.known(name)?.word()?, self.known(body)?);
                    Substitution { grammar: self.grammar, name, namespace, value }.apply(&body, sort)
                }
                Computed::Update { .. } => {
                    let map = self.build_map(pattern)?;
                    self.map_numbers.as_deref_mut().unwrap_or(&mut MapNumbers::default()).give_next(map)
                }
                Computed::Plug { context, inner } => self.known(context)?.plugged(self.grammar, self.build(inner)?),
            },
        })
    }

    fn build_map(&mut self, pattern: &Pattern) -> Option<Map> {
        let Some(Computed::Update { map, key, value }) = pattern.computed() else {
            return self.walked(pattern)?.as_map().cloned();
        };
        let mut map = self.build_map(map)?;
        map.set(self.grammar, self.known(key)?, self.build(value)?);
        Some(map)
    }

    /// Builds the goal of a premise. Its outputs are `?`, but with inference they say what is already required of them.
    pub fn build_goal(&mut self, judgement: &Judgement, premise: &Premise) -> Option<Term> {
        let parts = premise.parts.iter().zip(&judgement.is_output).map(|(part, is_output)| {
            let is_open = !judgement.infers || part.var().is_some_and(|var| !self.slots[var.slot].is_set());
            if *is_output && is_open { Some(Term::Unset) } else { self.build(part) }
        });
        let parts = parts.collect::<Option<_>>()?;
        Some(Term::node(self.grammar, judgement.head, parts, self.origin))
    }

    /// Builds a term, and returns `None` if an unknown is left in it.
    #[inline(always)]
    pub fn known(&mut self, pattern: &Pattern) -> Option<Term> {
        self.resolved(pattern).filter(|term| !term.has_unknown())
    }

    /// Builds a term, and follows its bindings if it is an unknown.
    #[inline(always)]
    pub fn walked(&mut self, pattern: &Pattern) -> Option<Term> {
        let term = self.build(pattern)?;
        Some(if let Term::Unknown(_) = term { self.bindings.walk(&term).clone() } else { term })
    }

    #[inline(always)]
    fn resolved(&mut self, pattern: &Pattern) -> Option<Term> {
        let term = self.build(pattern)?;
        Some(if term.has_unknown() { self.bindings.resolve(self.grammar, &term) } else { term })
    }
}
