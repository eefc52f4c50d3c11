//! Tests the properties in turns, with small cases first, until each has enough cases or a counterexample.

use std::cell::Cell;
use std::rc::Rc;

use fastrand::Rng;

use super::cases::Cases;
use super::check::{Checker, Outcome};
use super::random::RandomTerms;
use super::report::Reporter;
use crate::host::clock::Deadline;
use crate::kernel::data::mix;
use crate::kernel::semantics::{TestPlan, TestResult, Tests};
use crate::kernel::syntax::{Diagnostic, Parsed};
use crate::kernel::text::alternatives;
use crate::rules::info::ProgramInfo;
use crate::rules::plan::Plans;
use crate::rules::search::Budget;
use crate::rules::system::{Clause, Rule, System};

/// The largest size that is tried grows by one after this many tries, until it reaches `LARGEST`.
const TRIES_PER_SIZE: u64 = 20;
const LARGEST: u64 = 24;
/// A test gives up after this many tries for each case that is wanted. Slow tries count more, by their goals.
const TRIES_PER_CASE: u64 = 4;
const GOALS_PER_TRY: u64 = 80;
/// A case that holds is followed for this many steps, and each of them is a case too.
const STEPS_FOLLOWED: usize = 2;
const EXPLAINING_BUDGET: Budget = Budget { goals: 100_000 };

pub struct Campaign {
    info: Rc<ProgramInfo>,
    plans: Rc<Plans>,
    tests: Vec<PropertyTest>,
    rules_used: Rc<[Cell<bool>]>,
}

struct PropertyTest {
    property: usize,
    cases_wanted: u64,
    rng: Rng,
    tries: u64,
    goals: u64,
    tested: TestResult,
}

impl Campaign {
    pub fn new(system: &Rc<System>, plans: &Rc<Plans>, plan: &TestPlan) -> Parsed<Campaign> {
        let test = |(property, name): (usize, &String)| {
            // The seed depends on the name, so a property gets the same cases whichever others are tested.
            let rng = Rng::with_seed(name.bytes().fold(plan.seed, |seed, byte| mix(seed, byte.into())));
            let tested = TestResult { name: name.clone(), ..TestResult::default() };
            PropertyTest { property, cases_wanted: plan.cases, rng, tries: 0, goals: 0, tested }
        };
        let names = || system.properties.iter().map(|property| &property.name);
        let wanted = names().enumerate().filter(|(_, name)| plan.only.as_ref().is_none_or(|only| only == *name));
        let tests: Vec<_> = wanted.map(test).collect();
        if tests.is_empty() {
            return Err(match plan.only.as_ref().filter(|_| !system.properties.is_empty()) {
                Some(only) => Diagnostic::input(format!("there is no property `{only}`"))
                    .hint(format!("choose {}", alternatives(names().map(|name| format!("`{name}`"))))),
                None => Diagnostic::input("these rules have no property to test")
                    .hint("add one; `semtui rules small --source` ends with two"),
            });
        }
        let rules_used = system.rules.iter().map(|_| Cell::new(false)).collect();
        let info = Rc::new(ProgramInfo::new(system, EXPLAINING_BUDGET));
        Ok(Campaign { info, plans: plans.clone(), tests, rules_used })
    }
}

impl Tests for Campaign {
    fn advance(&mut self, deadline: Deadline) -> bool {
        let (info, system) = (&self.info, &*self.info.system);
        let checker = Checker { system, rules_used: &self.rules_used, goals_spent: Cell::new(0) };
        let cases = Cases { info, system, random: RandomTerms::new(&system.grammar), checker };
        // The tests take turns, so that a counterexample never waits for another property to hold.
        while let Some(test) = self.tests.iter_mut().filter(|test| !test.is_finished()).min_by_key(|test| test.tries) {
            test.try_one(&cases, &self.plans);
            if deadline.has_passed() {
                break;
            }
        }
        self.tests.iter().all(PropertyTest::is_finished)
    }

    fn results(&self) -> Vec<TestResult> {
        self.tests.iter().map(|test| test.tested.clone()).collect()
    }

    fn unused_rules(&self) -> Vec<String> {
        let system = &self.info.system;
        let variants = self.tests.iter().flat_map(|test| &system.properties[test.property].variants);
        let premises =
            variants.flat_map(|variant| variant.given.iter().chain(&variant.claims)).flat_map(Clause::premises);
        let judgements = system.with_premises(premises.map(|premise| premise.judgement));
        let is_used =
            |name: &str| system.rules.iter().any(|rule| rule.name() == name && self.rules_used[rule.id.0].get());
        let names = judgements.into_iter().flat_map(|judgement| system.rules_of(judgement)).map(Rule::name);
        let mut unused: Vec<_> = names.filter(|name| !is_used(name)).map(String::from).collect();
        unused.dedup();
        unused
    }
}

impl PropertyTest {
    fn is_finished(&self) -> bool {
        let most_tries = TRIES_PER_CASE.saturating_mul(self.cases_wanted).max(TRIES_PER_SIZE);
        let gives_up = self.tries + self.goals / GOALS_PER_TRY >= most_tries;
        self.tested.refutation.is_some() || self.tested.cases >= self.cases_wanted || gives_up
    }

    fn try_one(&mut self, cases: &Cases, plans: &Plans) {
        let variants = &cases.system.properties[self.property].variants;
        let (variant, checker) = (&variants[self.tries as usize % variants.len()], &cases.checker);
        let size = self.rng.u64(..=(self.tries / TRIES_PER_SIZE).min(LARGEST)).min(self.rng.u64(..=2 * LARGEST));
        self.tries += 1;
        let mut next = cases.grow(variant, &mut self.rng, size as usize);
        for _ in 0..=STEPS_FOLLOWED {
            let Some(case) = next.filter(|_| self.tested.cases < self.cases_wanted) else { return };
            let outcome = checker.check(variant, &case);
            self.goals += checker.goals_spent.get();
            match outcome {
                Outcome::Unmet => return,
                Outcome::SetAside => return self.tested.set_aside += 1,
                Outcome::Held => self.tested.cases += 1,
                Outcome::Refuted(values) => {
                    self.tested.cases += 1;
                    let values = &cases.smallest(variant, (case, *values), &mut self.rng);
                    let reporter = Reporter { info: cases.info, plans, variant, values };
                    return self.tested.refutation = Some(reporter.refutation());
                }
            }
            next = cases.successor(variant, &case);
        }
    }
}
