//! Grows terms from a judgement's own rules: a derivation is made at random, with unknowns where the term would be.
//!
//! It may cut corners, since every case is then checked by the rules themselves.

use fastrand::Rng;
use smallvec::{SmallVec, smallvec};

use super::random::{Stock, instance};
use crate::rules::engine::{Bench, Bindings, Slots};
use crate::rules::grammar::{Grammar, SortId};
use crate::rules::pattern::{Computed, Pattern};
use crate::rules::rule::{Find, Judgement, Line, Premise, Rule, Test, Work};
use crate::rules::system::System;
use crate::rules::term::{Origin, Term};

/// Rules that may be tried for one case, and so many more for each unit of its size.
const EFFORT: (usize, usize) = (150, 40);
const TRIES_OF_A_CONDITION: usize = 4;
const TRIES_OF_A_SHAPE: usize = 4;
/// One unknown term in so many is made a value, or one of another subset. Those are what axioms ask for.
const ODDS_OF_A_SUBSET: usize = 4;

pub struct Grower<'a> {
    system: &'a System,
    grammar: &'a Grammar,
    stock: &'a Stock<'a>,
    pub rng: &'a mut Rng,
    pub bindings: Bindings,
    effort: usize,
}

impl<'a> Grower<'a> {
    pub fn new(system: &'a System, stock: &'a Stock<'a>, rng: &'a mut Rng, size: usize) -> Grower<'a> {
        Grower {
            system,
            grammar: &system.grammar,
            stock,
            rng,
            bindings: Bindings::default(),
            effort: EFFORT.0 + EFFORT.1 * size,
        }
    }

    /// Makes the lines hold. The size is shared among their premises.
    pub fn lines(&mut self, lines: &[Line], slots: &mut Slots, mut size: usize) -> bool {
        let mut premises = lines.iter().filter_map(Line::premise).count();
        lines.iter().all(|line| match &line.work {
            Work::Premise(premise) => {
                premises -= 1;
                let own = if premises == 0 { size } else { self.rng.usize(..=(2 * size / (premises + 1)).min(size)) };
                size -= own;
                self.premise(premise, slots, own)
            }
            Work::Test(test) => (0..TRIES_OF_A_CONDITION)
                .any(|_| self.or_undo(slots, |grower, slots| grower.test(test, slots).unwrap_or(false))),
            Work::Find(find) => self.find(find, slots, size).is_some(),
        })
    }

    /// A term of the step's that some rule applies to, with unknowns wherever any term would do.
    pub fn redex(&mut self, judgement: usize, size: usize) -> Option<Term> {
        let own = &self.system.judgements[judgement];
        let parts = self.grammar.form(own.head).parts.iter().map(|part| self.bindings.fresh(part.sort)).collect();
        let goal = Term::node(self.grammar, own.head, parts, Origin::default());
        self.derive(judgement, &goal, size).then(|| self.bindings.resolve(self.grammar, &goal))
    }

    /// The term, with a random one for each of its unknowns.
    pub fn complete(&mut self, term: &Term, size: usize) -> Option<Term> {
        let unknowns = self.bindings.unknowns(term);
        for number in &unknowns {
            let own = self.rng.usize(..=(size / unknowns.len()).max(2));
            let value = self.stock.term(
                self.rng,
                self.bindings.sort(*number)?,
                if unknowns.len() == 1 { own.max(size) } else { own },
            )?;
            self.bindings.settle(*number, value);
        }
        Some(self.bindings.resolve(self.grammar, term))
    }

    fn bench<T>(&mut self, slots: &mut Slots, work: impl FnOnce(&mut Bench) -> T) -> T {
        Bench::outside_run(self.grammar, slots, &mut self.bindings, work)
    }

    fn or_undo(&mut self, slots: &mut Slots, attempt: impl FnOnce(&mut Self, &mut Slots) -> bool) -> bool {
        let before = (self.bindings.clone(), slots.clone());
        attempt(self, slots) || {
            (self.bindings, *slots) = before;
            false
        }
    }

    /// Settles the unknowns that the pattern's metavariables have.
    fn settle(&mut self, pattern: &Pattern, slots: &Slots) -> Option<()> {
        pattern.vars().try_for_each(|var| self.complete(&slots[var.slot], 0).map(drop))
    }

    /// Settles first whatever something is computed from.
    fn make(&mut self, pattern: &Pattern, slots: &mut Slots) -> Option<Term> {
        for computed in pattern.descendants().filter_map(Pattern::computed) {
            match computed {
                Computed::Update { map, key, .. } => {
                    self.settle(key, slots)?;
                    self.settle_if_open(map, slots)?;
                }
                Computed::Substitution { value, name, body, .. } => {
                    [value, name, body].into_iter().try_for_each(|own| self.settle(own, slots))?
                }
                Computed::Plug { .. } => {}
            }
        }
        self.bench(slots, |bench| bench.make(pattern))
    }

    fn settle_if_open(&mut self, pattern: &Pattern, slots: &Slots) -> Option<()> {
        let is_open = pattern.var().is_some_and(|var| matches!(self.bindings.walk(&slots[var.slot]), Term::Unknown(_)));
        if is_open { self.settle(pattern, slots) } else { Some(()) }
    }

    fn premise(&mut self, Premise { judgement, parts }: &Premise, slots: &mut Slots, size: usize) -> bool {
        let Some(parts) = parts.iter().map(|part| self.make(part, slots)).collect() else { return false };
        self.derive(
            *judgement,
            &Term::node(self.grammar, self.system.judgements[*judgement].head, parts, Origin::default()),
            size,
        )
    }

    fn derive(&mut self, nth: usize, goal: &Term, size: usize) -> bool {
        let judgement = &self.system.judgements[nth];
        let subject = judgement
            .subject
            .iter()
            .fold(goal, |term, nth| self.bindings.walk(term).parts().get(usize::from(*nth)).unwrap_or(term));
        let open = if let Term::Unknown(number) = self.bindings.walk(subject) {
            self.bindings.sort(*number).zip(Some(*number))
        } else {
            None
        };
        let Some((sort, number)) = open else { return self.by_rules(judgement, goal, size, false) };
        let is_subset = self.grammar.sort(sort).subset().is_some();
        let subsets = self
            .grammar
            .sort_ids()
            .filter(|id| self.grammar.sort(*id).subset().is_some() && self.grammar.includes(sort, *id));
        let narrowed = match is_subset {
            true => Some(sort),
            false if !judgement.is_step() && self.rng.usize(..ODDS_OF_A_SUBSET) == 0 => {
                self.rng.choice(subsets.collect::<Vec<_>>())
            }
            false => None,
        };
        let shapes = narrowed.map_or(&[][..], |sort| &self.grammar.sort(sort).shapes);
        let tries = if is_subset { shapes.len() } else { TRIES_OF_A_SHAPE };
        let is_small = |shape: &Pattern| shape.parts().is_empty();
        let order =
            self.shuffled(shapes.iter().map(|shape| (shape, if is_small(shape) || size > 0 { 1.0 } else { 0.2 })));
        let by_shape = order.into_iter().take(tries).any(|shape| {
            self.or_undo(&mut Slots::new(), |grower, _| {
                let term = instance(grower.grammar, shape, &mut |var| Some(grower.bindings.fresh(var.sort)));
                term.map(|term| grower.bindings.settle(number, term)).is_some()
                    && grower.by_rules(judgement, goal, size, false)
            })
        });
        by_shape || (!is_subset && self.by_rules(judgement, goal, size, true))
    }

    /// Where the term `is_open`, the rules choose its form.
    fn by_rules(&mut self, judgement: &Judgement, goal: &Term, size: usize, is_open: bool) -> bool {
        let (system, goal) = (self.system, &self.shallowly_known(judgement, goal));
        let rules = system.candidates(judgement, judgement.subject_of(goal)).iter().map(|nth| &system.rules[*nth]);
        let might_fit = |rule: &&Rule| {
            rule.gives.iter().all(|(part, own)| {
                matches!(&goal.parts()[*part], Term::Unknown(_))
                    || own.head().is_none_or(|head| head == goal.parts()[*part].head())
            })
        };
        let rules: Vec<_> = rules.filter(might_fit).collect();
        let leaves = rules.iter().filter(|rule| rule.premises().next().is_none()).count().max(1) as f32;
        let inner = (rules.len() as f32 - leaves).max(1.0);
        let weight = |rule: &Rule| {
            let is_wanted_form =
                rule.gives.iter().any(|(part, own)| !own.parts().is_empty() && !goal.parts()[*part].parts().is_empty());
            match (rule.premises().next(), &rule.lines[..]) {
                _ if !is_open => 1.0,
                (Some(_), _) if size == 0 => {
                    if is_wanted_form && !judgement.is_step() {
                        0.3 / leaves
                    } else {
                        0.0
                    }
                }
                (Some(_), _) => (1 + size.min(6)) as f32 / inner,
                _ if judgement.is_step() => 1.0 / leaves,
                // One that has any type, such as `error`, would crowd out the rest. A variable is what binders are tested by.
                (None, []) if rule.gives.iter().all(|(_, own)| own.var().is_some()) => 0.3 / leaves,
                (None, []) => 1.0 / leaves,
                (None, _) => 1.5,
            }
        };
        let order = self.shuffled(rules.into_iter().map(|rule| (rule, weight(rule))));
        order.into_iter().any(|rule| {
            self.effort = self.effort.saturating_sub(1);
            self.effort > 0
                && self
                    .or_undo(&mut Slots::new(), |grower, _| grower.apply(rule, judgement, goal, size.saturating_sub(1)))
        })
    }

    /// With what the unknowns have come to be at its top, and on the way to its subject.
    fn shallowly_known(&self, judgement: &Judgement, goal: &Term) -> Term {
        let goal =
            goal.with_parts(self.grammar, goal.parts().iter().map(|part| self.bindings.walk(part).clone()).collect());
        let subject = judgement.subject_of(&goal);
        let depth = judgement
            .subject
            .iter()
            .scan(&goal, |term, nth| term.parts().get(usize::from(*nth)).map(|part| *term = part))
            .count();
        goal.replaced(self.grammar, &judgement.subject[..depth], self.bindings.walk(subject).clone())
    }

    /// Each comes first with a chance that goes by its weight. Those with none are left out.
    fn shuffled<T>(&mut self, weighted: impl Iterator<Item = (T, f32)>) -> SmallVec<[T; 16]> {
        let keyed = weighted
            .filter(|(_, weight)| *weight > 0.0)
            .map(|(own, weight)| (own, -(1.0 - self.rng.f32()).ln() / weight));
        let mut keyed: SmallVec<[_; 16]> = keyed.collect();
        keyed.sort_by(|(_, one), (_, other)| one.total_cmp(other));
        keyed.into_iter().map(|(own, _)| own).collect()
    }

    fn apply(&mut self, rule: &Rule, judgement: &Judgement, goal: &Term, size: usize) -> bool {
        let slots: &mut Slots = &mut smallvec![Term::Unset; rule.letters.len()];
        // A step's result is never needed, and making it would settle the unknowns that later lines are to choose.
        let (plain, computed): (SmallVec<[_; 2]>, SmallVec<[_; 2]>) =
            rule.gives.iter().filter(|_| !judgement.is_step()).partition(|(_, own)| own.is_plain());
        self.bench(slots, |bench| {
            rule.given.iter().chain(plain).all(|(part, pattern)| bench.matches(pattern, &goal.parts()[*part]))
        }) && self.lines(&rule.lines, slots, size)
            && computed.into_iter().all(|(part, pattern)| {
                self.make(pattern, slots)
                    .is_some_and(|made| self.bindings.unify(self.grammar, &made, &goal.parts()[*part]))
            })
    }

    fn test(&mut self, test: &Test, slots: &mut Slots) -> Option<bool> {
        match test {
            Test::Match { known, pattern, is_denied: false } => {
                let made = self.make(known, slots)?;
                return Some(self.bench(slots, |bench| bench.matches(pattern, &made)));
            }
            Test::Lookup { map, key, value, is_denied: false } => {
                self.settle_if_open(map, slots)?;
                let is_total = self.bench(slots, |bench| bench.walked(map))?.as_map()?.default(self.grammar).is_some();
                if !is_total {
                    let find =
                        Find::Entry { map: map.clone(), key: key.clone(), value: Some(value.clone()), rest: None };
                    return Some(self.find(&find, slots, 0).is_some());
                }
                self.settle(key, slots)?;
            }
            Test::Calculate { expression, .. } => {
                expression.patterns().into_iter().try_for_each(|own| self.settle(own, slots))?
            }
            _ => test.patterns().into_iter().try_for_each(|own| self.settle(own, slots))?,
        }
        Some(self.bench(slots, |bench| bench.test(test).is_ok()))
    }

    fn find(&mut self, find: &Find, slots: &mut Slots, size: usize) -> Option<()> {
        match find {
            Find::Context { whole, context, inner } if slots[whole.slot].has_unknown() => {
                let own = self.context(context.sort, size)?;
                let filled = own.plugged(self.grammar, self.make(inner, slots)?);
                slots[context.slot] = own;
                return self.bindings.unify(self.grammar, &filled, &slots[whole.slot]).then_some(());
            }
            Find::Entry { map, .. } => self.settle_if_open(map, slots)?,
            Find::Context { .. } => {}
        }
        let found = self.bench(slots, |bench| bench.find(find));
        (*slots, self.bindings) = self.rng.choice(found)?;
        Some(())
    }

    fn context(&mut self, sort: SortId, size: usize) -> Option<Term> {
        let grammar = self.grammar;
        let is_last = |shape: &&Pattern| shape.vars().all(|var| !grammar.sort(var.sort).is_context());
        let shapes: Vec<_> = grammar.sort(sort).shapes.iter().filter(|shape| size > 0 || is_last(shape)).collect();
        instance(grammar, self.rng.choice(shapes)?, &mut |var| match grammar.sort(var.sort).is_context() {
            true => self.context(var.sort, size / 2),
            false => Some(self.bindings.fresh(var.sort)),
        })
    }
}
