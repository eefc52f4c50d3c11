//! Grows terms from a judgement's own rules. It builds a random derivation, with unknowns in place of the term.
//!
//! For `⊢ e : T`, it may pick the rule for `+`. That makes `e` into `e₁ + e₂`, and leaves the goals `⊢ e₁ : int` and
//! `⊢ e₂ : int` to be grown in the same way. The result need not be exact, because every case is checked afterwards.

use fastrand::Rng;
use smallvec::{SmallVec, smallvec};

use super::random::RandomTerms;
use crate::rules::matching::{Bindings, Matcher, Slots};
use crate::rules::syntax::{Computed, Grammar, Origin, Pattern, SortId, Term};
use crate::rules::system::{Find, Judgement, Line, Premise, Rule, System, Test, Work};

/// These limit the number of rules that are tried for one case.
const TRIES: usize = 150;
const TRIES_PER_SIZE: usize = 40;
const TRIES_OF_A_CONDITION: usize = 4;
const TRIES_OF_A_SHAPE: usize = 4;
/// One unknown term in this many is made a value, or a term of another subset, because axioms need those.
const ODDS_OF_A_SUBSET: usize = 4;

pub struct Grower<'a> {
    system: &'a System,
    grammar: &'a Grammar,
    random: &'a RandomTerms<'a>,
    pub rng: &'a mut Rng,
    pub bindings: Bindings,
    tries_left: usize,
}

impl<'a> Grower<'a> {
    pub fn new(system: &'a System, random: &'a RandomTerms<'a>, rng: &'a mut Rng, size: usize) -> Grower<'a> {
        let (grammar, tries_left) = (&system.grammar, TRIES + TRIES_PER_SIZE * size);
        Grower { system, grammar, random, rng, bindings: Bindings::default(), tries_left }
    }

    /// Tries to make the lines hold. The size is shared among their premises.
    pub fn lines(&mut self, lines: &[Line], slots: &mut Slots, mut size: usize) -> bool {
        let mut premises = lines.iter().filter_map(Line::premise).count();
        lines.iter().all(|line| match &line.work {
            Work::Premise(premise) => {
                let share = if premises == 1 { size } else { self.rng.usize(..=(2 * size / premises).min(size)) };
                (premises, size) = (premises - 1, size - share);
                self.premise(premise, slots, share)
            }
            Work::Test(test) => (0..TRIES_OF_A_CONDITION).any(|_| self.test_or_undo(test, slots)),
            Work::Find(find) => self.find(find, slots, size).is_some(),
        })
    }

    /// Grows a goal of the step that some rule derives. It has unknowns wherever any term would do.
    pub fn redex(&mut self, step: &Judgement, size: usize) -> Option<Term> {
        let parts = self.grammar.form(step.head).parts.iter().map(|part| self.bindings.fresh(part.sort)).collect();
        let goal = Term::node(self.grammar, step.head, parts, Origin::NOWHERE);
        self.derive(step, &goal, size).then(|| self.bindings.resolve(self.grammar, &goal))
    }

    /// Binds each unknown of the term to a random term, and returns the result.
    pub fn complete(&mut self, term: &Term, size: usize) -> Option<Term> {
        let unknowns = self.bindings.unknowns(term);
        for number in &unknowns {
            let share = self.rng.usize(..=(size / unknowns.len()).max(2));
            let share = if unknowns.len() == 1 { share.max(size) } else { share };
            self.bindings.assign(*number, self.random.term(self.rng, self.bindings.sort(*number)?, share)?);
        }
        Some(self.bindings.resolve(self.grammar, term))
    }

    fn matcher<'b>(&'b mut self, slots: &'b mut Slots) -> Matcher<'b> {
        Matcher::new(self.grammar, slots, &mut self.bindings)
    }

    /// Restores the bindings if the attempt fails.
    fn or_undo(&mut self, attempt: impl FnOnce(&mut Self) -> bool) -> bool {
        let (before, has_worked) = (self.bindings.clone(), attempt(self));
        if !has_worked {
            self.bindings = before;
        }
        has_worked
    }

    /// Completes the values of the metavariables in these patterns.
    fn complete_vars<'p>(&mut self, patterns: impl IntoIterator<Item = &'p Pattern>, slots: &Slots) -> Option<()> {
        patterns.into_iter().flat_map(Pattern::vars).try_for_each(|var| self.complete(&slots[var.slot], 0).map(drop))
    }

    fn complete_if_unknown(&mut self, pattern: &Pattern, slots: &Slots) -> Option<()> {
        let is_unknown =
            pattern.var().is_some_and(|var| matches!(self.bindings.walk(&slots[var.slot]), Term::Unknown(_)));
        self.complete_vars(is_unknown.then_some(pattern), slots)
    }

    /// Builds a pattern, after it has completed whatever something is computed from.
    fn build(&mut self, pattern: &Pattern, slots: &mut Slots) -> Option<Term> {
        for computed in pattern.descendants().filter_map(Pattern::computed) {
            match computed {
                Computed::Update { map, key, .. } => {
                    self.complete_vars([key], slots).and_then(|()| self.complete_if_unknown(map, slots))?
                }
                Computed::Substitution { value, name, body, .. } => self.complete_vars([value, name, body], slots)?,
                Computed::Plug { .. } => {}
            }
        }
        self.matcher(slots).build(pattern)
    }

    fn premise(&mut self, premise: &Premise, slots: &mut Slots, size: usize) -> bool {
        let Some(parts) = premise.parts.iter().map(|part| self.build(part, slots)).collect() else { return false };
        let judgement = self.system.judgement(premise.judgement);
        self.derive(judgement, &Term::node(self.grammar, judgement.head, parts, Origin::NOWHERE), size)
    }

    /// If the subject is still unknown, it may first be given a shape of a subset. Otherwise the rules choose its form.
    fn derive(&mut self, judgement: &Judgement, goal: &Term, size: usize) -> bool {
        let (grammar, path) = (self.grammar, judgement.subject.iter().map(|nth| usize::from(*nth)));
        let subject = path.fold(goal, |term, nth| self.bindings.walk(term).parts().get(nth).unwrap_or(term));
        let number = if let Term::Unknown(number) = self.bindings.walk(subject) { Some(*number) } else { None };
        let Some((number, sort)) = number.and_then(|number| Some((number, self.bindings.sort(number)?))) else {
            return self.by_rules(judgement, goal, size, false);
        };
        let is_subset = |sort: &SortId| grammar.sort(*sort).subset().is_some();
        let subsets = || Vec::from_iter(grammar.sort_ids().filter(|id| is_subset(id) && grammar.includes(sort, *id)));
        let (subset, tries) = match is_subset(&sort) {
            true => (Some(sort), usize::MAX),
            false if judgement.is_step() || self.rng.usize(..ODDS_OF_A_SUBSET) > 0 => (None, 0),
            false => (self.rng.choice(subsets()), TRIES_OF_A_SHAPE),
        };
        let shapes = subset.iter().flat_map(|subset| &grammar.sort(*subset).shapes);
        let shapes = self.shuffled(shapes, |shape| if shape.parts().is_empty() || size > 0 { 1.0 } else { 0.2 });
        let by_shape = shapes.into_iter().take(tries).any(|shape| {
            self.or_undo(|grower| {
                let term = shape.instantiate(grammar, &mut |var| Some(grower.bindings.fresh(var.sort)));
                term.map(|term| grower.bindings.assign(number, term)).is_some()
                    && grower.by_rules(judgement, goal, size, false)
            })
        });
        by_shape || (!is_subset(&sort) && self.by_rules(judgement, goal, size, true))
    }

    /// Tries the rules in a random order. If the subject `is_open`, the order depends on the size that is wanted.
    fn by_rules(&mut self, judgement: &Judgement, goal: &Term, size: usize, is_open: bool) -> bool {
        let (system, goal) = (self.system, &self.shallowly_resolved(judgement, goal));
        let parts = goal.parts();
        let may_fit = |(nth, output): &(usize, Pattern)| {
            matches!(parts[*nth], Term::Unknown(_)) || output.head().is_none_or(|head| head == parts[*nth].head())
        };
        let rules = judgement.candidates(goal).iter().map(|id| system.rule(*id));
        let rules: Vec<_> = rules.filter(|rule| rule.outputs.iter().all(may_fit)).collect();
        let axioms = rules.iter().filter(|rule| rule.premises().next().is_none()).count().max(1) as f32;
        let others = (rules.len() as f32 - axioms).max(1.0);
        let is_wanted = |(nth, own): &(usize, Pattern)| !own.parts().is_empty() && !parts[*nth].parts().is_empty();
        let weight = |rule: &&Rule| match (rule.premises().next(), &rule.lines[..]) {
            _ if !is_open => 1.0,
            (Some(_), _) if size > 0 => (1 + size.min(6)) as f32 / others,
            (Some(_), _) if !judgement.is_step() && rule.outputs.iter().any(is_wanted) => 0.3 / axioms,
            (Some(_), _) => 0.0,
            _ if judgement.is_step() => 1.0 / axioms,
            // An axiom that gives any type, as that of `error` does, would crowd out the others.
            (None, []) if rule.outputs.iter().all(|(_, output)| output.var().is_some()) => 0.3 / axioms,
            (None, []) => 1.0 / axioms,
            // This is usually the rule for a variable, and binders are tested only through variables.
            (None, _) => 1.5,
        };
        self.shuffled(rules.into_iter(), weight).into_iter().any(|rule| {
            self.tries_left = self.tries_left.saturating_sub(1);
            self.tries_left > 0 && self.or_undo(|grower| grower.apply(rule, judgement, goal, size.saturating_sub(1)))
        })
    }

    /// Follows the bindings of the goal's own parts and of its subject, but not those further inside.
    fn shallowly_resolved(&self, judgement: &Judgement, goal: &Term) -> Term {
        let walked = |term| self.bindings.walk(term).clone();
        let goal = goal.with_parts(self.grammar, goal.parts().iter().map(walked).collect());
        let subject = self.bindings.walk(judgement.subject_of(&goal)).clone();
        goal.replaced(self.grammar, goal.existing_prefix(&judgement.subject), subject)
    }

    /// The chance that an item comes first is proportional to its weight. Items without weight are left out.
    fn shuffled<T>(&mut self, items: impl Iterator<Item = T>, weight: impl Fn(&T) -> f32) -> SmallVec<[T; 16]> {
        let weighted = items.map(|item| (weight(&item), item)).filter(|(weight, _)| *weight > 0.0);
        let mut keyed: SmallVec<[_; 16]> =
            weighted.map(|(weight, item)| (-(1.0 - self.rng.f32()).ln() / weight, item)).collect();
        keyed.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        keyed.into_iter().map(|(_, item)| item).collect()
    }

    fn apply(&mut self, rule: &Rule, judgement: &Judgement, goal: &Term, size: usize) -> bool {
        let (slots, parts): (&mut Slots, _) = (&mut smallvec![Term::Unset; rule.letters.len()], goal.parts());
        // A step's result is never needed, and building it would complete the unknowns that later lines are to choose.
        let (plain, computed): (SmallVec<[_; 2]>, SmallVec<[_; 2]>) =
            rule.outputs.iter().filter(|_| !judgement.is_step()).partition(|(_, output)| output.is_plain());
        rule.inputs.iter().chain(plain).all(|(nth, pattern)| self.matcher(slots).matches(pattern, &parts[*nth]))
            && self.lines(&rule.lines, slots, size)
            && computed.into_iter().all(|(nth, pattern)| {
                self.build(pattern, slots).is_some_and(|built| self.bindings.unify(self.grammar, &built, &parts[*nth]))
            })
    }

    fn test_or_undo(&mut self, test: &Test, slots: &mut Slots) -> bool {
        let mut copy = slots.clone();
        self.or_undo(|grower| grower.test(test, &mut copy).is_some()).then(|| *slots = copy).is_some()
    }

    fn test(&mut self, test: &Test, slots: &mut Slots) -> Option<()> {
        match test {
            Test::Match { known, pattern, is_negated: false } => {
                return self.build(known, slots).filter(|built| self.matcher(slots).matches(pattern, built)).map(drop);
            }
            Test::Lookup { map, key, value, is_negated: false } => {
                self.complete_if_unknown(map, slots)?;
                if self.matcher(slots).walked(map)?.as_map()?.default(self.grammar).is_none() {
                    let (map, key, value) = (map.clone(), key.clone(), Some(value.clone()));
                    return self.find(&Find::Entry { map, key, value, rest: None }, slots, 0);
                }
                self.complete_vars([key], slots)?;
            }
            Test::Calculate { expression, .. } => self.complete_vars(expression.patterns(), slots)?,
            _ => self.complete_vars(test.patterns(), slots)?,
        }
        self.matcher(slots).test(test).ok()
    }

    fn find(&mut self, find: &Find, slots: &mut Slots, size: usize) -> Option<()> {
        match find {
            Find::Context { whole, context, inner } if slots[whole.slot].has_unknown() => {
                let grown = self.context(context.sort, size)?;
                let filled = grown.plugged(self.grammar, self.build(inner, slots)?);
                slots[context.slot] = grown;
                return self.bindings.unify(self.grammar, &filled, &slots[whole.slot]).then_some(());
            }
            Find::Entry { map, .. } => self.complete_if_unknown(map, slots)?,
            Find::Context { .. } => {}
        }
        let found = self.matcher(slots).find(find);
        self.rng.choice(found).map(|chosen| (*slots, self.bindings) = (chosen.slots, chosen.bindings))
    }

    fn context(&mut self, sort: SortId, size: usize) -> Option<Term> {
        let (grammar, is_context) = (self.grammar, |sort| self.grammar.sort(sort).is_context());
        let shapes =
            grammar.sort(sort).shapes.iter().filter(|shape| size > 0 || !shape.vars().any(|var| is_context(var.sort)));
        let shapes = Vec::from_iter(shapes);
        self.rng.choice(shapes)?.instantiate(grammar, &mut |var| match grammar.sort(var.sort).is_context() {
            true => self.context(var.sort, size / 2),
            false => Some(self.bindings.fresh(var.sort)),
        })
    }
}
