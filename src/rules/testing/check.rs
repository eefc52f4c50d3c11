//! Decides by the rules themselves whether a property holds for one case.

use std::cell::Cell;
use std::rc::Rc;

use crate::rules::matching::{Assignment, Bindings, Failure};
use crate::rules::search::{Budget, Search, SearchOptions};
use crate::rules::syntax::Term;
use crate::rules::system::{Line, System, Variant, Work};

/// The number of goals that one case may open.
const GOALS_PER_CASE: u64 = 4_000;
/// At most this many of the ways in which a line holds are followed.
const MOST_WAYS: usize = 50;

pub enum Outcome {
    /// The `given` lines don't hold for the case.
    Unmet,
    Held,
    /// The search ran out of its budget.
    SetAside,
    /// With these values the `given` lines hold, and no claim does.
    Refuted(Box<Assignment>),
}

pub struct Checker<'a> {
    pub system: &'a System,
    pub rules_used: &'a Rc<[Cell<bool>]>,
    /// The number of goals that the latest case has opened.
    pub goals_spent: Cell<u64>,
}

/// The ways in which some lines hold.
struct Ways {
    found: Vec<Assignment>,
    /// Whether it is certain that there are no others.
    is_complete: bool,
}

impl Checker<'_> {
    pub fn check(&self, variant: &Variant, case: &[Term]) -> Outcome {
        self.goals_spent.set(0);
        let mut values = Assignment::unset(variant.letters.len(), Bindings::default());
        variant.quantified.iter().zip(case).for_each(|(var, term)| values.slots[var.slot] = term.clone());
        let given = self.ways(variant.given.iter().flat_map(|clause| &clause.lines), values, MOST_WAYS);
        if given.found.is_empty() {
            return if given.is_complete { Outcome::Unmet } else { Outcome::SetAside };
        }
        let mut outcome = Outcome::Held;
        for mut values in given.found {
            values.slots.iter().for_each(|term| values.bindings.freeze(term));
            let mut is_complete = true;
            let claims = variant.claims.iter().map(|claim| self.some_way(&claim.lines, &values));
            match claims.inspect(|ways| is_complete &= ways.is_complete).any(|ways| !ways.found.is_empty()) {
                true => {}
                false if is_complete => return Outcome::Refuted(Box::new(values)),
                false => outcome = Outcome::SetAside,
            }
        }
        outcome
    }

    /// Each search may spend half of what is left of the case's budget.
    pub fn search(&self, goal: Term, bindings: Bindings) -> Search {
        let budget = Budget { goals: GOALS_PER_CASE.saturating_sub(self.goals_spent.get()) / 2 };
        let mut search = Search::new(self.system, goal, bindings, SearchOptions::new(budget));
        search.rules_used = Some(self.rules_used.clone());
        search
    }

    /// The first answer to each premise is nearly always enough, so that is tried first.
    fn some_way(&self, lines: &[Line], values: &Assignment) -> Ways {
        let first = self.ways(lines, values.clone(), 1);
        if first.found.is_empty() && !first.is_complete { self.ways(lines, values.clone(), MOST_WAYS) } else { first }
    }

    /// Follows at most `most` answers to each premise.
    fn ways<'b>(&self, lines: impl IntoIterator<Item = &'b Line>, first: Assignment, most: usize) -> Ways {
        let mut ways = Ways { found: vec![first], is_complete: true };
        for line in lines {
            std::mem::take(&mut ways.found).into_iter().for_each(|values| self.follow(line, values, most, &mut ways));
            ways.is_complete &= ways.found.len() <= MOST_WAYS;
            ways.found.truncate(MOST_WAYS);
        }
        ways
    }

    fn follow(&self, line: &Line, mut values: Assignment, most: usize, ways: &mut Ways) {
        let grammar = &self.system.grammar;
        match &line.work {
            Work::Test(test) => match values.matcher(grammar).test(test) {
                Ok(()) => ways.found.push(values),
                Err(failure) => ways.is_complete &= failure.limit().is_none() && !matches!(failure, Failure::NotKnown),
            },
            Work::Find(find) => ways.found.extend(values.matcher(grammar).find(find)),
            Work::Premise(premise) => {
                let judgement = self.system.judgement(premise.judgement);
                let Some(goal) = values.matcher(grammar).build_goal(judgement, premise) else {
                    return ways.is_complete = false;
                };
                let mut search = self.search(goal, values.bindings);
                let answers = search.answers(self.system, most);
                self.goals_spent.set(self.goals_spent.get() + search.opened);
                ways.is_complete &= answers.limit.is_none() && (answers.found.len() < most || !search.can_backtrack());
                for answer in answers.found {
                    let mut values = Assignment { slots: values.slots.clone(), bindings: answer.bindings };
                    if values.matcher(grammar).matches_outputs(judgement, premise, &answer.conclusion) {
                        ways.found.push(values);
                    }
                }
            }
        }
    }
}
