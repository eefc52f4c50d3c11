//! One try at a property: grows a case, follows it for a few steps, and makes a counterexample small.

use std::cell::Cell;
use std::rc::Rc;

use fastrand::Rng;
use smallvec::smallvec;

use super::check::{Checker, Outcome, Way};
use super::grow::Grower;
use super::random::Stock;
use super::report::Reporter;
use super::shrink::{Shrinker, size};
use super::{CASES_PER_SIZE, Hunt};
use crate::rules::engine::{Bindings, Serials, Slots};
use crate::rules::grammar::SortId;
use crate::rules::program::Script;
use crate::rules::rule::{Clause, Line, Variant};
use crate::rules::system::System;
use crate::rules::term::{Origin, Term};

const LARGEST: u64 = 24;
/// The derivation of a step, and a redex by itself, are grown so many times smaller than the case.
const STEP_SHRINKAGE: usize = 4;
const REDEX_SHRINKAGE: usize = 6;
/// A case that holds is followed for so many steps, each of which is a case too.
const STEPS_FOLLOWED: usize = 2;
/// A case with more nodes is not followed, or shrunk.
const MOST_NODES: usize = 150;
const MOST_SHRINKING_CHECKS: usize = 20_000;
/// A counterexample of this size fits on a line. Cases below so many sizes are tried so often to better a larger one.
const SMALL_ENOUGH: usize = 30;
const SMALL_SIZES: usize = 8;
const TRIES_FOR_A_SMALLER: usize = 1_500;

/// What the cases of a batch share.
pub(super) struct Round<'a> {
    script: &'a Rc<Script>,
    system: &'a System,
    stock: Stock<'a>,
    checker: Checker<'a>,
}

impl<'a> Round<'a> {
    pub fn new(script: &'a Rc<Script>, used: &'a Rc<[Cell<bool>]>) -> Round<'a> {
        let system = &*script.system;
        Round {
            script,
            system,
            stock: Stock::new(&system.grammar),
            checker: Checker { system, used, spent: Cell::new(0) },
        }
    }

    pub fn try_one(&self, hunt: &mut Hunt, wanted: u64) {
        let variants = &self.system.properties[hunt.property].variants;
        let variant = &variants[hunt.tries as usize % variants.len()];
        let size = hunt.rng.u64(..=(hunt.tries / CASES_PER_SIZE).min(LARGEST)).min(hunt.rng.u64(..=2 * LARGEST));
        hunt.tries += 1;
        let mut case = self.grow(variant, &mut hunt.rng, size as usize);
        for _ in 0..=STEPS_FOLLOWED {
            let Some(own) = case.filter(|_| hunt.tested.cases < wanted) else { return };
            let outcome = self.checker.check(variant, &own);
            hunt.goals += self.checker.spent.get();
            match outcome {
                Outcome::Unmet => return,
                Outcome::SetAside => return hunt.tested.set_aside += 1,
                Outcome::Held => hunt.tested.cases += 1,
                Outcome::Refuted(way) => {
                    hunt.tested.cases += 1;
                    let way = &self.smallest(variant, own, *way, &mut hunt.rng);
                    return hunt.tested.refutation =
                        Some(Reporter { script: self.script, checker: &self.checker, variant, way }.refutation());
                }
            }
            case = self.successor(variant, &own);
        }
    }

    /// A term for each metavariable that ranges.
    fn grow(&self, variant: &Variant, rng: &mut Rng, size: usize) -> Option<Vec<Term>> {
        let mut grower = Grower::new(self.system, &self.stock, rng, size);
        let mut slots: Slots = smallvec![Term::Unset; variant.letters.len()];
        variant.ranged.iter().for_each(|var| slots[var.slot] = grower.bindings.fresh(var.sort));
        if variant.given.first().is_some_and(|first| self.takes_step(first)) {
            self.meet_given(variant, &mut grower, &mut slots, size / STEP_SHRINKAGE)?;
        } else {
            self.plant_redex(variant, &mut grower, &slots, size / REDEX_SHRINKAGE)?;
            self.meet_given(variant, &mut grower, &mut slots, size)?;
        }
        variant.ranged.iter().map(|var| grower.complete(&slots[var.slot], size)).collect()
    }

    /// Half the time, makes the first program a redex, since few grown terms come to the rarer axioms.
    fn plant_redex(&self, variant: &Variant, grower: &mut Grower, slots: &Slots, size: usize) -> Option<()> {
        let program = variant.ranged.iter().find_map(|var| Some((var, self.step_for(var.sort)?)));
        let Some((var, (step, is_whole))) = program.filter(|_| grower.rng.bool()) else { return Some(()) };
        let goal = grower.redex(step, size)?;
        let redex = if is_whole { &goal.parts()[0] } else { self.system.judgements[step].subject_of(&goal) };
        grower.bindings.unify(&self.system.grammar, &slots[var.slot], redex).then_some(())
    }

    /// Grows a derivation of the first `given`, which must succeed, and of later ones while they can still shape a term.
    fn meet_given(&self, variant: &Variant, grower: &mut Grower, slots: &mut Slots, size: usize) -> Option<()> {
        let Some((first, later)) = variant.given.split_first() else { return Some(()) };
        grower.lines(&first.lines, slots, size).then_some(())?;
        for clause in later.iter().filter(|clause| !self.takes_step(clause)) {
            let mut terms =
                variant.ranged.iter().map(|var| grower.bindings.resolve(&self.system.grammar, &slots[var.slot]));
            if !terms.any(|term| term.has_unknown()) || !grower.lines(&clause.lines, slots, size) {
                break;
            }
        }
        Some(())
    }

    fn takes_step(&self, clause: &Clause) -> bool {
        clause.lines.iter().filter_map(Line::premise).any(|own| self.system.judgements[own.judgement].is_step())
    }

    /// A step that a run can start from a term of the sort, and whether that is then a whole configuration.
    fn step_for(&self, sort: SortId) -> Option<(usize, bool)> {
        let (system, grammar) = (self.system, &self.system.grammar);
        system.semantics().filter(|nth| system.judgements[*nth].is_step()).find_map(|nth| {
            let (program, whole) = (
                system.judgements[nth].start.as_ref()?.program.sort,
                grammar.form(system.judgements[nth].head).parts[0].sort,
            );
            [program, whole].contains(&sort).then_some((nth, sort == whole))
        })
    }

    /// The case, with its first program a step further on.
    fn successor(&self, variant: &Variant, case: &[Term]) -> Option<Vec<Term>> {
        let (nth, (step, is_whole)) =
            variant.ranged.iter().enumerate().find_map(|(nth, var)| Some((nth, self.step_for(var.sort)?)))?;
        let (judgement, grammar) = (&self.system.judgements[step], &self.system.grammar);
        let goal = match is_whole {
            true => Term::node(
                grammar,
                judgement.head,
                judgement.gives.iter().map(|gives| if *gives { Term::Unset } else { case[nth].clone() }).collect(),
                Origin::default(),
            ),
            false => self.script.goal(step, &case[nth], &mut Serials::default())?,
        };
        self.checker.spent.set(0);
        let after = self
            .checker
            .search(step, goal.clone(), Bindings::default())
            .answers(self.system, 1)
            .0
            .pop()?
            .conclusion
            .parts()[1]
            .clone();
        let next = if is_whole { after } else { judgement.subject_of(&goal.replaced(grammar, &[0], after)).clone() };
        let is_fit =
            grammar.holds(variant.ranged[nth].sort, &next) && !next.has_unknown() && next.is_smaller_than(MOST_NODES);
        is_fit.then(|| [&case[..nth], &[next], &case[nth + 1..]].concat())
    }

    /// Shrinking must keep a term's type, and may stop short. Then a smaller counterexample is looked for afresh.
    fn smallest(&self, variant: &Variant, case: Vec<Term>, way: Way, rng: &mut Rng) -> Way {
        let shrinker = &Shrinker::new(&self.system.grammar, &self.stock);
        let mut best = self.shrunk(shrinker, variant, case, way);
        for nth in 0..TRIES_FOR_A_SMALLER {
            let limit = total_size(&best.0);
            if limit <= SMALL_ENOUGH {
                break;
            }
            let case = self.grow(variant, rng, nth % SMALL_SIZES).filter(|case| total_size(case) < 2 * limit);
            if let Some((Outcome::Refuted(way), case)) = case.map(|case| (self.checker.check(variant, &case), case)) {
                best = std::cmp::min_by_key(best, self.shrunk(shrinker, variant, case, *way), |(case, _)| {
                    total_size(case)
                });
            }
        }
        best.1
    }

    fn shrunk(&self, shrinker: &Shrinker, variant: &Variant, mut case: Vec<Term>, mut way: Way) -> (Vec<Term>, Way) {
        let mut checks = 0..MOST_SHRINKING_CHECKS;
        loop {
            let with = |nth: usize, term: Term| [&case[..nth], &[term], &case[nth + 1..]].concat();
            let each = variant.ranged.iter().enumerate().filter(|(nth, _)| case[*nth].is_smaller_than(MOST_NODES));
            let smaller = each.flat_map(|(nth, var)| {
                shrinker.smaller(&case[nth], var.sort).into_iter().map(move |term| with(nth, term))
            });
            let candidates = self
                .successor(variant, &case)
                .into_iter()
                .chain(smaller)
                .filter(|own| total_size(own) < total_size(&case));
            let found = candidates.zip(&mut checks).find_map(|(own, _)| match self.checker.check(variant, &own) {
                Outcome::Refuted(way) => Some((own, *way)),
                _ => None,
            });
            let Some(better) = found else { return (case, way) };
            (case, way) = better;
        }
    }
}

fn total_size(case: &[Term]) -> usize {
    case.iter().map(size).sum()
}
