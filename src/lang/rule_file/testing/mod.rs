//! Looks for counterexamples to a file's properties, small cases first.

mod check;
mod grow;
pub mod random;
mod report;
mod shrink;

use std::cell::Cell;
use std::rc::Rc;
use std::time::Instant;

use fastrand::Rng;
use smallvec::smallvec;

use self::check::{Checker, Outcome, Way};
use self::grow::Grower;
use self::random::Stock;
use self::report::Reporter;
use self::shrink::{Shrinker, size};
use super::engine::{Bindings, Serials, Slots};
use super::grammar::SortId;
use super::program::Script;
use super::rule::{Clause, Line, Variant};
use super::system::System;
use super::term::{Origin, Term};
use crate::data::mix;
use crate::semantics::{TestPlan, Tested, Tests};
use crate::syntax::{Diagnostic, Parsed};
use crate::text::alternatives;

const LARGEST: u64 = 24;
/// The largest size that is tried goes up by one after so many cases.
const CASES_PER_SIZE: u64 = 20;
/// It gives up after so many tries for each case that is wanted, and so many goals count as one try more.
const TRIES_PER_CASE: u64 = 4;
const GOALS_PER_TRY: u64 = 80;
/// A case that holds is followed for so many steps, each of which is a case too.
const STEPS_FOLLOWED: usize = 2;
/// A case with more nodes is not followed, or shrunk.
const MOST_NODES: usize = 150;
const MOST_SHRINKING_CHECKS: usize = 20_000;
/// A counterexample of this size fits on a line. Cases below so many sizes are tried so often to better a larger one.
const SMALL_ENOUGH: usize = 30;
const SMALL_SIZES: usize = 8;
const TRIES_FOR_A_SMALLER: usize = 1_500;
const EXPLAINING_FUEL: u64 = 100_000;

pub struct Campaign {
    script: Rc<Script>,
    wanted: u64,
    hunts: Vec<Hunt>,
    used: Rc<[Cell<bool>]>,
}

/// The search for one property's counterexample.
struct Hunt {
    property: usize,
    rng: Rng,
    tries: u64,
    goals: u64,
    tested: Tested,
}

/// What the cases of a batch share.
struct Round<'a> {
    script: &'a Rc<Script>,
    system: &'a System,
    stock: Stock<'a>,
    checker: Checker<'a>,
}

impl Campaign {
    pub fn new(system: &Rc<System>, plan: &TestPlan) -> Parsed<Campaign> {
        let hunt = |(property, name): (usize, &String)| {
            // A property gets the same cases whichever others are tested.
            let rng = Rng::with_seed(name.bytes().fold(plan.seed, |seed, byte| mix(seed, byte.into())));
            Hunt { property, rng, tries: 0, goals: 0, tested: Tested { name: name.clone(), ..Tested::default() } }
        };
        let names = || system.properties.iter().map(|property| &property.name);
        let hunts: Vec<_> = names()
            .enumerate()
            .filter(|(_, name)| plan.only.as_ref().is_none_or(|only| only == *name))
            .map(hunt)
            .collect();
        if hunts.is_empty() {
            return Err(match plan.only.as_ref().filter(|_| !system.properties.is_empty()) {
                Some(only) => Diagnostic::input(format!("there is no property `{only}`"))
                    .hint(format!("choose {}", alternatives(names().map(|name| format!("`{name}`"))))),
                None => Diagnostic::input("these rules have no property to test")
                    .hint("add one; `semtui rules small --source` ends with two"),
            });
        }
        let script = Rc::new(Script::new(system, EXPLAINING_FUEL, Vec::new(), Vec::new(), Default::default()));
        Ok(Campaign {
            script,
            wanted: plan.cases,
            hunts,
            used: system.rules.iter().map(|_| Cell::new(false)).collect(),
        })
    }
}

impl Tests for Campaign {
    fn advance(&mut self, deadline: Instant) -> bool {
        let (system, wanted) = (&*self.script.system, self.wanted);
        let round = Round {
            script: &self.script,
            system,
            stock: Stock::new(&system.grammar),
            checker: Checker { system, used: &self.used, spent: Cell::new(0) },
        };
        // They take turns, so that a counterexample never waits for another property to hold.
        while let Some(hunt) = self.hunts.iter_mut().filter(|hunt| hunt.goes_on(wanted)).min_by_key(|hunt| hunt.tries) {
            round.try_one(hunt, wanted);
            if Instant::now() >= deadline {
                break;
            }
        }
        !self.hunts.iter().any(|hunt| hunt.goes_on(wanted))
    }

    fn results(&self) -> Vec<Tested> {
        self.hunts.iter().map(|hunt| hunt.tested.clone()).collect()
    }

    fn unused_rules(&self) -> Vec<String> {
        let system = &self.script.system;
        let variants = self.hunts.iter().flat_map(|hunt| &system.properties[hunt.property].variants);
        let lines =
            variants.flat_map(|variant| variant.given.iter().chain(&variant.claims)).flat_map(|clause| &clause.lines);
        let rules = system
            .with_premises(lines.filter_map(Line::premise).map(|premise| premise.judgement))
            .into_iter()
            .flat_map(|nth| &system.judgements[nth].rules);
        let is_used = |name: &str| {
            system.rules.iter().zip(self.used.iter()).any(|(rule, used)| rule.text.name == name && used.get())
        };
        let mut names: Vec<_> =
            rules.map(|nth| system.rules[*nth].text.name.to_string()).filter(|name| !is_used(name)).collect();
        names.dedup();
        names
    }
}

impl Hunt {
    fn goes_on(&self, wanted: u64) -> bool {
        let Tested { cases, refutation, .. } = &self.tested;
        refutation.is_none()
            && *cases < wanted
            && self.tries + self.goals / GOALS_PER_TRY < TRIES_PER_CASE.saturating_mul(wanted).max(CASES_PER_SIZE)
    }
}

impl Round<'_> {
    fn try_one(&self, hunt: &mut Hunt, wanted: u64) {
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

    /// A term for each metavariable that ranges. Half the time the first is a redex from the start, since few grown terms
    /// come to the rarer axioms.
    fn grow(&self, variant: &Variant, rng: &mut Rng, size: usize) -> Option<Vec<Term>> {
        let (system, mut grower) = (self.system, Grower::new(self.system, &self.stock, rng, size));
        let mut slots: Slots = smallvec![Term::Unset; variant.letters.len()];
        variant.ranged.iter().for_each(|var| slots[var.slot] = grower.bindings.fresh(var.sort));
        let steps = |clause: &&Clause| {
            clause.lines.iter().filter_map(Line::premise).any(|own| system.judgements[own.judgement].is_step())
        };
        let leads_with_step = variant.given.first().is_some_and(|first| steps(&first));
        if let Some((var, (step, is_whole))) =
            variant.ranged.iter().find_map(|var| Some((var, self.step_for(var.sort)?)))
            && !leads_with_step
            && grower.rng.bool()
        {
            let goal = grower.redex(step, size / 6)?;
            let redex = if is_whole { &goal.parts()[0] } else { system.judgements[step].subject_of(&goal) };
            grower.bindings.unify(&system.grammar, &slots[var.slot], redex).then_some(())?;
        }
        for (nth, clause) in variant.given.iter().enumerate().filter(|(nth, clause)| *nth == 0 || !steps(clause)) {
            let is_settled = !variant
                .ranged
                .iter()
                .any(|var| grower.bindings.resolve(&system.grammar, &slots[var.slot]).has_unknown());
            if (nth > 0 && is_settled)
                || !grower.lines(&clause.lines, &mut slots, if leads_with_step { size / 4 } else { size })
            {
                (nth > 0).then_some(())?;
                break;
            }
        }
        variant.ranged.iter().map(|var| grower.complete(&slots[var.slot], size)).collect()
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
