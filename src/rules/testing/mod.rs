//! Looks for counterexamples to a file's properties, small cases first.

mod check;
mod grow;
pub mod random;
mod report;
mod round;
mod shrink;

use std::cell::Cell;
use std::rc::Rc;

use fastrand::Rng;

use self::round::Round;
use super::program::Script;
use super::rule::Line;
use super::system::System;
use crate::host::clock::Deadline;
use crate::kernel::data::mix;
use crate::kernel::semantics::{TestPlan, Tested, Tests};
use crate::kernel::syntax::{Diagnostic, Parsed};
use crate::kernel::text::alternatives;

/// The largest size that is tried goes up by one after so many cases.
const CASES_PER_SIZE: u64 = 20;
/// It gives up after so many tries for each case that is wanted, and so many goals count as one try more.
const TRIES_PER_CASE: u64 = 4;
const GOALS_PER_TRY: u64 = 80;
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
    fn advance(&mut self, deadline: Deadline) -> bool {
        let wanted = self.wanted;
        let round = Round::new(&self.script, &self.used);
        // They take turns, so that a counterexample never waits for another property to hold.
        while let Some(hunt) = self.hunts.iter_mut().filter(|hunt| hunt.goes_on(wanted)).min_by_key(|hunt| hunt.tries) {
            round.try_one(hunt, wanted);
            if deadline.has_passed() {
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
