//! Makes cases for a property: new ones, the next one along a run, and smaller counterexamples.

use std::rc::Rc;

use fastrand::Rng;
use smallvec::smallvec;

use super::check::{Checker, Outcome};
use super::grow::Grower;
use super::random::RandomTerms;
use super::shrink::{Shrinker, size};
use crate::rules::info::ProgramInfo;
use crate::rules::matching::{Assignment, Bindings, MapNumbers, Slots};
use crate::rules::syntax::{Origin, Term};
use crate::rules::system::{Clause, Judgement, System, Variant};

/// The derivation of a step, and a redex by itself, are grown this many times smaller than the case.
const STEP_DIVISOR: usize = 4;
const REDEX_DIVISOR: usize = 6;
/// A term with more nodes than this is not followed, and is not shrunk.
const MOST_NODES: usize = 150;
const MOST_SHRINKING_CHECKS: usize = 20_000;
/// A counterexample of this size fits on a line.
const SMALL_ENOUGH: usize = 30;
/// To improve on a larger counterexample, this many new cases are tried, with sizes below `SMALL_SIZES`.
const TRIES_FOR_A_SMALLER: usize = 1_500;
const SMALL_SIZES: usize = 8;

/// A case, and the values with which it refutes the property.
type Counterexample = (Vec<Term>, Assignment);

pub struct Cases<'a> {
    pub info: &'a Rc<ProgramInfo>,
    pub system: &'a System,
    pub random: RandomTerms<'a>,
    pub checker: Checker<'a>,
}

/// The first quantified metavariable of a property that a run of steps can start from.
struct Runnable<'a> {
    /// Its position among the quantified metavariables.
    nth: usize,
    step: &'a Judgement,
    /// Whether it stands for a whole configuration, and not only for its term.
    is_whole: bool,
}

impl Cases<'_> {
    /// Grows a case from the rules of the `given` lines, because few random terms meet those lines.
    pub fn grow(&self, variant: &Variant, rng: &mut Rng, size: usize) -> Option<Vec<Term>> {
        let mut grower = Grower::new(self.system, &self.random, rng, size);
        let mut slots: Slots = smallvec![Term::Unset; variant.letters.len()];
        variant.quantified.iter().for_each(|var| slots[var.slot] = grower.bindings.fresh(var.sort));
        if variant.given.first().is_some_and(|first| self.takes_step(first)) {
            self.meet_given(variant, &mut grower, &mut slots, size / STEP_DIVISOR)?;
        } else {
            self.plant_redex(variant, &mut grower, &slots, size / REDEX_DIVISOR)?;
            self.meet_given(variant, &mut grower, &mut slots, size)?;
        }
        variant.quantified.iter().map(|var| grower.complete(&slots[var.slot], size)).collect()
    }

    /// Half of the time this makes the program a redex, because few grown terms reach the rarer axioms.
    fn plant_redex(&self, variant: &Variant, grower: &mut Grower, slots: &Slots, size: usize) -> Option<()> {
        let Some(program) = self.runnable(variant).filter(|_| grower.rng.bool()) else { return Some(()) };
        let goal = grower.redex(program.step, size)?;
        let unknown = &slots[variant.quantified[program.nth].slot];
        grower.bindings.unify(&self.system.grammar, unknown, program.within(&goal)).then_some(())
    }

    /// Grows a derivation of the first `given`, which must succeed, and of later ones while a term is still incomplete.
    fn meet_given(&self, variant: &Variant, grower: &mut Grower, slots: &mut Slots, size: usize) -> Option<()> {
        let Some((first, later)) = variant.given.split_first() else { return Some(()) };
        grower.lines(&first.lines, slots, size).then_some(())?;
        for clause in later.iter().filter(|clause| !self.takes_step(clause)) {
            let is_complete =
                variant.quantified.iter().all(|var| grower.bindings.unknowns(&slots[var.slot]).is_empty());
            if is_complete || !grower.lines(&clause.lines, slots, size) {
                break;
            }
        }
        Some(())
    }

    fn takes_step(&self, clause: &Clause) -> bool {
        clause.premises().any(|premise| self.system.judgement(premise.judgement).is_step())
    }

    fn runnable(&self, variant: &Variant) -> Option<Runnable<'_>> {
        variant.quantified.iter().enumerate().find_map(|(nth, var)| {
            self.system.semantics().filter(|(judgement, _)| judgement.is_step()).find_map(|(step, start)| {
                let is_whole = var.sort == self.system.grammar.form(step.head).parts[0].sort;
                (is_whole || var.sort == start.program.sort).then_some(Runnable { nth, step, is_whole })
            })
        })
    }

    /// Returns the case with its program one step further on.
    pub fn successor(&self, variant: &Variant, case: &[Term]) -> Option<Vec<Term>> {
        let (grammar, program @ Runnable { nth, step, .. }) = (&self.system.grammar, &self.runnable(variant)?);
        let goal = match program.is_whole {
            true => step.step_goal(grammar, case[*nth].clone(), Origin::NOWHERE),
            false => self.info.start_goal(step, &case[*nth], &mut MapNumbers::default())?,
        };
        self.checker.goals_spent.set(0);
        let answer = self.checker.search(goal.clone(), Bindings::default()).first_answer(self.system)?;
        let next = program.within(&goal.replaced(grammar, &[0], answer.conclusion.parts()[1].clone())).clone();
        let is_usable = grammar.holds(variant.quantified[*nth].sort, &next) && !next.has_unknown();
        (is_usable && next.has_at_most(MOST_NODES)).then(|| with_term(case, *nth, next))
    }

    /// Shrinking must keep a term's type, so it may stop early. If it does, small cases are grown afresh.
    pub fn smallest(&self, variant: &Variant, first: Counterexample, rng: &mut Rng) -> Assignment {
        let shrinker = &Shrinker::new(&self.system.grammar, &self.random);
        let mut best = self.shrunk(shrinker, variant, first);
        for nth in 0..TRIES_FOR_A_SMALLER {
            let best_size = total_size(&best.0);
            if best_size <= SMALL_ENOUGH {
                break;
            }
            let case = self.grow(variant, rng, nth % SMALL_SIZES).filter(|case| total_size(case) < 2 * best_size);
            let other =
                case.and_then(|case| self.refuting(variant, case)).map(|own| self.shrunk(shrinker, variant, own));
            best = other.filter(|(case, _)| total_size(case) < best_size).unwrap_or(best);
        }
        best.1
    }

    fn shrunk(&self, shrinker: &Shrinker, variant: &Variant, mut best: Counterexample) -> Counterexample {
        let mut checks = 0..MOST_SHRINKING_CHECKS;
        loop {
            let case = &best.0;
            let terms =
                case.iter().zip(&variant.quantified).enumerate().filter(|(_, (own, _))| own.has_at_most(MOST_NODES));
            let smaller = terms.flat_map(|(nth, (term, var))| {
                shrinker.smaller(term, var.sort).into_iter().map(move |term| with_term(case, nth, term))
            });
            let candidates = self.successor(variant, case).into_iter().chain(smaller);
            let candidates = candidates.filter(|candidate| total_size(candidate) < total_size(case));
            let Some(better) = candidates.zip(&mut checks).find_map(|(own, _)| self.refuting(variant, own)) else {
                return best;
            };
            best = better;
        }
    }

    fn refuting(&self, variant: &Variant, case: Vec<Term>) -> Option<Counterexample> {
        if let Outcome::Refuted(values) = self.checker.check(variant, &case) { Some((case, *values)) } else { None }
    }
}

impl Runnable<'_> {
    /// The part of a step's goal that the metavariable stands for.
    fn within<'a>(&self, goal: &'a Term) -> &'a Term {
        if self.is_whole { &goal.parts()[0] } else { self.step.subject_of(goal) }
    }
}

fn with_term(case: &[Term], nth: usize, term: Term) -> Vec<Term> {
    [&case[..nth], &[term], &case[nth + 1..]].concat()
}

fn total_size(case: &[Term]) -> usize {
    case.iter().map(size).sum()
}
