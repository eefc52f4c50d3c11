//! The steps of the search: open a premise, close a goal, or backtrack. The search can be cloned after any step.

use std::cell::Cell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::attempt::Attempts;
use super::choice_points::{Alternative, ChoicePoints};
use super::furthest_failure::FurthestFailure;
use super::ids::{ChoicePointId, GoalId};
use super::last_premise::{SkippedGoals, only_passes_answer_on};
use super::repeats::RepeatDetector;
use super::runner::RuleRunner;
use super::{Answer, Answers, Attempt, Goal, GoalStack, Next, Proof, SearchOptions};
use crate::kernel::data::Link;
use crate::kernel::semantics::MOST_DERIVATIONS;
use crate::kernel::text::{counted, grouped};
use crate::rules::matching::{Bindings, MapNumbers};
use crate::rules::syntax::Term;
use crate::rules::system::{RuleId, System};

#[derive(Clone)]
pub struct Search {
    pub goals: GoalStack,
    /// The answer to the root, once that is closed.
    pub answer: Option<Answer>,
    /// The number of goals that have been opened.
    pub opened: u64,
    /// If this is set, the search marks in it each rule that closes a goal, or leaves that to its last premise.
    pub rules_used: Option<Rc<[Cell<bool>]>>,
    options: SearchOptions,
    map_numbers: MapNumbers,
    choice_points: ChoicePoints,
    /// The skipped goals that the next steps must close.
    closings_due: SkippedGoals,
    repeats: RepeatDetector,
    furthest_failure: FurthestFailure,
}

/// Why the search can't take a step.
pub enum Halt {
    Answered,
    Failed,
    Limit(Rc<str>),
}

impl Search {
    pub fn new(system: &System, goal: Term, bindings: Bindings, options: SearchOptions) -> Search {
        let judgement = system.judgement_of(&goal).id;
        let mut search = Search {
            goals: GoalStack::new(Goal::root(GoalId(1), goal, judgement, bindings.clone())),
            answer: None,
            opened: 1,
            rules_used: None,
            options,
            map_numbers: options.map_numbers,
            choice_points: ChoicePoints::new(),
            closings_due: SkippedGoals::default(),
            repeats: RepeatDetector::default(),
            furthest_failure: FurthestFailure::default(),
        };
        search.run_rules(system, |runner| runner.start_all(&bindings));
        search
    }

    /// Runs until it has `most` answers, has tried everything, or has spent its budget.
    pub fn answers(&mut self, system: &System, most: usize) -> Answers {
        let (mut found, mut budget) = (Vec::new(), self.options.budget);
        loop {
            self.closings_due = SkippedGoals::default();
            let is_spent = match self.step(system) {
                Ok(()) => budget.is_spent(self.opened, self.goals.top.depth),
                Err(Halt::Failed) => return Answers { found, limit: None },
                Err(Halt::Limit(why)) => return Answers { found, limit: Some(why) },
                Err(Halt::Answered) => {
                    budget = if found.is_empty() { budget.after_first_answer(self.opened) } else { budget };
                    found.extend(self.answer.take());
                    if found.len() <= MOST_DERIVATIONS && (found.len() == most || !self.backtrack()) {
                        return Answers { found, limit: None };
                    }
                    found.len() > MOST_DERIVATIONS
                }
            };
            if is_spent {
                return Answers { found, limit: Some(self.limit_message(system).into()) };
            }
        }
    }

    pub fn first_answer(&mut self, system: &System) -> Option<Answer> {
        self.answers(system, 1).found.pop()
    }

    /// If the search halts, its goals stay as they were.
    pub fn step(&mut self, system: &System) -> Result<(), Halt> {
        if self.closings_due.close_one() {
            return Ok(());
        }
        match self.goals.top.attempts.first().map(|first| first.next.clone()) {
            _ if self.answer.is_some() => return Err(Halt::Answered),
            Some(Next::Premise(premise)) => self.open(system, premise),
            Some(Next::Conclusion(conclusion)) => self.close(system, conclusion),
            Some(Next::Limit(why)) => return Err(Halt::Limit(why)),
            None => return self.fail(),
        }
        Ok(())
    }

    /// Takes the first attempt of the top goal, and saves the others in a choice point.
    fn take_first_attempt(&mut self) -> (Attempt, Option<ChoicePointId>) {
        let top = &mut self.goals.top;
        let attempt = top.attempts.remove(0);
        top.shares_premise = top.attempts.iter().any(|other| attempt.shares_premise_with(other));
        let choice_point = self.choice_points.push_choice_point(&mut self.goals, &attempt);
        (attempt, choice_point)
    }

    fn open(&mut self, system: &System, premise: Term) {
        let (attempt, choice_point) = self.take_first_attempt();
        let (top, bindings) = (&self.goals.top, attempt.values.bindings.clone());
        let endless = self.repeats.repeats(&top.watch, &premise).then(|| endless(system, &attempt));
        self.opened += 1;
        let judgement = system.judgement_of(&premise).id;
        let goal = top.premise(GoalId(self.opened), premise, judgement, &attempt);
        // The root is never replaced, because its conclusion is the answer of the whole search.
        let is_needed = self.options.keeps_proofs || top.depth == 1 || choice_point.is_some();
        if !is_needed && only_passes_answer_on(system, &top.term, &attempt) {
            self.mark_used(attempt.rule);
            self.goals.replace_top(goal);
        } else {
            self.goals.push(goal, attempt, choice_point);
        }
        match endless {
            Some(attempt) => self.goals.top.attempts.push(attempt),
            None => self.run_rules(system, |runner| runner.start_all(&bindings)),
        }
    }

    fn close(&mut self, system: &System, conclusion: Term) {
        let (Attempt { rule, values, proofs, .. }, _) = self.take_first_attempt();
        self.mark_used(rule);
        let proof = self.options.keeps_proofs.then(|| {
            let size = 1 + Proof::total_size(&proofs);
            Link::new(Proof { rule, conclusion: conclusion.clone(), slots: values.slots, premises: proofs, size })
        });
        let answer = Answer { conclusion, bindings: values.bindings, proof };
        let is_first = self.choice_points.note_answer(self.goals.top.depth);
        self.closings_due = self.goals.top.skipped;
        let Some((waiting, choice_point)) = self.goals.pop() else { return self.answer = Some(answer) };
        // If this is the premise's first answer and it left no choice point, it is the only answer. The caller's other
        // attempts then come back from their choice point, and those that wait for the same premise use the answer.
        let others = choice_point.filter(|_| is_first).and_then(|id| self.choice_points.take_if_latest(id));
        let shared = waiting.shareable_premise().filter(|_| others.is_some()).cloned();
        self.goals.top.bindings = if waiting.infers { &answer.bindings } else { &waiting.values.bindings }.clone();
        self.run_rules(system, |runner| {
            runner.resume(waiting, &answer);
            for other in others.into_iter().flatten() {
                let shares = shared.is_some() && other.premise() == shared.as_ref();
                if shares { runner.resume(other, &answer) } else { runner.attempts.push(other) }
            }
        });
    }

    /// The top goal has no attempt left. If there is no alternative either, a last step goes to the furthest failure.
    fn fail(&mut self) -> Result<(), Halt> {
        if self.can_backtrack() {
            self.furthest_failure.note(&self.goals);
        }
        if !self.backtrack() {
            self.goals = self.furthest_failure.take_unless(&self.goals.top).ok_or(Halt::Failed)?;
        }
        Ok(())
    }

    /// Returns `false` if nothing is left to try.
    fn backtrack(&mut self) -> bool {
        while let Some(Alternative { goals, has_answered }) = self.choice_points.pop_alternative() {
            if has_answered {
                self.repeats.ignore_goals_up_to(GoalId(self.opened));
            }
            if !goals.top.attempts.is_empty() {
                self.goals = goals;
                return true;
            }
        }
        false
    }

    /// Lets `work` start or resume rules on the top goal, and makes the results that goal's attempts.
    fn run_rules(&mut self, system: &System, work: impl FnOnce(&mut RuleRunner)) {
        let (top, budget) = (&mut self.goals.top, self.options.budget);
        let subsearch = |goal, bindings, map_numbers: &mut MapNumbers| {
            let options = SearchOptions { map_numbers: *map_numbers, ..SearchOptions::new(budget) };
            let mut search = Search::new(system, goal, bindings, options);
            let answers = search.answers(system, usize::MAX);
            *map_numbers = search.map_numbers;
            answers
        };
        let mut runner = RuleRunner {
            system,
            judgement: system.judgement(top.judgement),
            goal: &top.term,
            map_numbers: &mut self.map_numbers,
            subsearch: self.options.hides_asides.then_some(&subsearch),
            last_aside: None,
            attempts: Attempts::new(),
            misses: Vec::new(),
        };
        work(&mut runner);
        top.misses = if runner.attempts.is_empty() { runner.misses } else { Vec::new() };
        top.attempts = runner.attempts;
    }

    fn mark_used(&self, rule: RuleId) {
        self.rules_used.iter().for_each(|used| used[rule.0].set(true));
    }

    fn limit_message(&self, system: &System) -> String {
        let rule = self.busiest_rule(system).map(|rule| format!(", most of them for {rule}")).unwrap_or_default();
        let (goals, depth) = (counted(self.opened, "goal"), grouped(self.goals.top.depth as u64));
        let advice = "check that its premises ask for something smaller";
        format!("the search has not ended after {goals}{rule}, and is {depth} deep; {advice}")
    }
}

/// What the stepper and the explanations ask of a search.
impl Search {
    pub fn can_backtrack(&self) -> bool {
        !self.choice_points.is_empty()
    }

    /// Whether the next step only closes a goal that was skipped.
    pub fn is_closing_skipped(&self) -> bool {
        !self.closings_due.is_empty()
    }

    /// Returns the position of the first attempt of each way forward. Attempts that share a premise are one way.
    pub fn ways(&self) -> SmallVec<[usize; 2]> {
        let attempts = &self.goals.top.attempts;
        let is_first =
            |nth: &usize| !attempts[..*nth].iter().any(|earlier| earlier.shares_premise_with(&attempts[*nth]));
        (0..attempts.len()).filter(is_first).take(MOST_DERIVATIONS + 1).collect()
    }

    /// Makes that way the first one to try. If the choice `is_final`, the other ways are dropped.
    pub fn choose(&mut self, way: usize, is_final: bool) {
        let (ways, attempts) = (self.ways(), &mut self.goals.top.attempts);
        let Some(first) = ways.get(way).filter(|_| ways.len() > 1 && (way > 0 || is_final)) else { return };
        let chosen = attempts.remove(*first);
        attempts.retain(|other| !is_final || chosen.shares_premise_with(other));
        attempts.insert(0, chosen);
        self.repeats.ignore_goals_up_to(GoalId(self.opened));
    }

    /// Starts each rule again on a goal that has just been opened, to get the misses that were not kept.
    pub fn top_with_all_misses(&self, system: &System) -> Goal {
        let (top, mut copy, mut misses) = (&self.goals.top, self.clone(), Vec::new());
        for rule in system.rules_of(system.judgement(top.judgement)) {
            copy.run_rules(system, |runner| {
                runner.start(rule, &top.bindings);
                misses.append(&mut runner.misses);
            });
        }
        Goal { misses, ..top.clone() }
    }

    /// The name of the rule that most of the goals near the top of the stack come from.
    pub fn busiest_rule<'a>(&self, system: &'a System) -> Option<&'a str> {
        const GOALS_COUNTED: usize = 50;
        let goals = self.goals.iter().skip(1).take(GOALS_COUNTED).chain([&self.goals.top]);
        let names: Vec<_> = goals.filter_map(|goal| Some(system.rule(goal.attempts.first()?.rule).name())).collect();
        names.iter().copied().max_by_key(|name| names.iter().filter(|other| *other == name).count())
    }
}

/// Makes the only attempt of a goal that repeats an open goal. It stops the search.
fn endless(system: &System, attempt: &Attempt) -> Attempt {
    let (rule, advice) = (system.rule(attempt.rule).name(), "the program loops, or the rule needs a smaller premise");
    let why = format!("{rule} leads back to a goal that is still open, so the search would never end; {advice}");
    Attempt { next: Next::Limit(why.into()), ..attempt.clone() }
}
