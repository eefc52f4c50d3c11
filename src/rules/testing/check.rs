//! Whether a property holds of one case, by the rules themselves.

use std::cell::Cell;
use std::rc::Rc;

use smallvec::smallvec;

use crate::rules::engine::{Bench, Bindings, Failure, Halt, Manner, Search, Serials, Slots};
use crate::rules::rule::{Line, Premise, Variant, Work};
use crate::rules::system::System;
use crate::rules::term::{Origin, Term};

/// How many goals one case may take.
const BUDGET: u64 = 4_000;
/// So many of the ways in which a line holds are followed.
const MOST_WAYS: usize = 50;

/// What the metavariables stand for.
pub type Way = (Slots, Bindings);

pub enum Outcome {
    /// The `given` lines don't hold of it.
    Unmet,
    Held,
    SetAside,
    /// With a way in which the `given` lines hold, and no claim does.
    Refuted(Box<Way>),
}

pub struct Checker<'a> {
    pub system: &'a System,
    pub used: &'a Rc<[Cell<bool>]>,
    /// The goals that the latest case has taken.
    pub spent: Cell<u64>,
}

struct Ways {
    found: Vec<Way>,
    /// Whether there are no others.
    is_complete: bool,
}

impl Checker<'_> {
    /// `case` has a term for each metavariable that ranges.
    pub fn check(&self, variant: &Variant, case: &[Term]) -> Outcome {
        self.spent.set(0);
        let mut slots: Slots = smallvec![Term::Unset; variant.letters.len()];
        variant.ranged.iter().zip(case).for_each(|(var, term)| slots[var.slot] = term.clone());
        let given =
            self.ways(variant.given.iter().flat_map(|clause| &clause.lines), (slots, Bindings::default()), MOST_WAYS);
        let mut outcome = if given.found.is_empty() && given.is_complete {
            Outcome::Unmet
        } else if given.found.is_empty() {
            Outcome::SetAside
        } else {
            Outcome::Held
        };
        for (slots, mut bindings) in given.found {
            slots.iter().for_each(|term| bindings.freeze(term));
            let (way, mut is_complete) = ((slots, bindings), true);
            let mut claims = variant
                .claims
                .iter()
                .map(|claim| self.any_way(&claim.lines, &way))
                .inspect(|ways| is_complete &= ways.is_complete);
            match (claims.any(|ways| !ways.found.is_empty()), is_complete) {
                (true, _) => {}
                (false, true) => return Outcome::Refuted(Box::new(way)),
                (false, false) => outcome = Outcome::SetAside,
            }
        }
        outcome
    }

    /// The goal that the premise asks for.
    pub fn goal(&self, premise: &Premise, way: &mut Way) -> Option<Term> {
        let (judgement, grammar) = (&self.system.judgements[premise.judgement], &self.system.grammar);
        let parts = self.bench(way, |bench| bench.goal_parts(premise, judgement))?;
        Some(Term::node(grammar, judgement.head, parts, Origin::default()))
    }

    pub fn search(&self, judgement: usize, goal: Term, bindings: Bindings) -> Search {
        let manner =
            Manner { keeps_proofs: false, folds_asides: false, fuel: BUDGET.saturating_sub(self.spent.get()) / 2 };
        let mut search = Search::new(self.system, judgement, goal, bindings, Serials::default(), manner);
        search.used = Some(self.used.clone());
        search
    }

    pub fn bench<T>(&self, (slots, bindings): &mut Way, work: impl FnOnce(&mut Bench) -> T) -> T {
        Bench::outside_run(&self.system.grammar, slots, bindings, work)
    }

    /// The first answers are nearly always enough.
    fn any_way(&self, lines: &[Line], way: &Way) -> Ways {
        let first = self.ways(lines, way.clone(), 1);
        if first.found.is_empty() && !first.is_complete { self.ways(lines, way.clone(), MOST_WAYS) } else { first }
    }

    /// So many answers of each premise are followed.
    fn ways<'b>(&self, lines: impl IntoIterator<Item = &'b Line>, first: Way, most: usize) -> Ways {
        let mut ways = Ways { found: vec![first], is_complete: true };
        for line in lines {
            std::mem::take(&mut ways.found).into_iter().for_each(|way| self.follow(line, way, most, &mut ways));
            ways.is_complete &= ways.found.len() <= MOST_WAYS;
            ways.found.truncate(MOST_WAYS);
        }
        ways
    }

    fn follow(&self, line: &Line, mut way: Way, most: usize, ways: &mut Ways) {
        match &line.work {
            Work::Test(test) => match self.bench(&mut way, |bench| bench.test(test)) {
                Ok(()) => ways.found.push(way),
                Err(failure) => ways.is_complete &= !failure.is_limit() && !matches!(failure, Failure::NotKnown),
            },
            Work::Find(find) => ways.found.extend(self.bench(&mut way, |bench| bench.find(find))),
            Work::Premise(premise) => {
                let Some(goal) = self.goal(premise, &mut way) else { return ways.is_complete = false };
                let mut search = self.search(premise.judgement, goal, way.1.clone());
                let (answers, halt) = search.answers(self.system, most);
                self.spent.set(self.spent.get() + search.opened);
                ways.is_complete &= !matches!(halt, Halt::Limit(_)) && (answers.len() < most || !search.may_go_back());
                let judgement = &self.system.judgements[premise.judgement];
                for answer in answers {
                    let mut way = (way.0.clone(), answer.bindings);
                    let mut results =
                        judgement.results(&premise.parts).zip(judgement.results(answer.conclusion.parts()));
                    if self.bench(&mut way, |bench| results.all(|(part, term)| bench.matches(part, term))) {
                        ways.found.push(way);
                    }
                }
            }
        }
    }
}
