//! Runs all the rules for one goal together. Each runs as far as it can alone: to a premise, or to its conclusion.
//!
//! For `if e then e₁ else e₂`, both rules stop at the premise `e ⇓ ?`. The search opens that goal once, and resumes
//! both with its answer. One of them misses, so nothing is left to backtrack to. A plain search would derive `e`
//! twice, and would take exponential time on nested tests. The answers, and their order, are the same.

use std::rc::Rc;

use super::attempt::{Attempts, Proofs};
use super::{Answer, Answers, Attempt, Miss, Next};
use crate::rules::matching::{Assignment, Bindings, Failure, MapNumbers, Matcher};
use crate::rules::syntax::{Parts, Term};
use crate::rules::system::{Judgement, Premise, Rule, System, Work};

/// Finds all the answers to a goal at once, by a search of its own.
pub type Subsearch<'a> = &'a dyn Fn(Term, Bindings, &mut MapNumbers) -> Answers;

pub struct RuleRunner<'a> {
    pub system: &'a System,
    pub judgement: &'a Judgement,
    pub goal: &'a Term,
    pub map_numbers: &'a mut MapNumbers,
    /// Solves the premises of `aside` judgements. Without it, they stop an attempt as other premises do.
    pub subsearch: Option<Subsearch<'a>>,
    /// The latest aside with its answers, because the rules for one construct often have the same aside.
    pub last_aside: Option<(Term, Rc<Answers>)>,
    /// The attempts that are still alive, in the order in which they are to be tried.
    pub attempts: Attempts,
    pub misses: Vec<Miss>,
}

impl RuleRunner<'_> {
    pub fn start_all(&mut self, bindings: &Bindings) {
        self.judgement.candidates(self.goal).iter().for_each(|id| self.start(self.system.rule(*id), bindings));
    }

    /// Starts an attempt, if the rule's conclusion matches the goal.
    pub fn start(&mut self, rule: &Rule, bindings: &Bindings) {
        let (parts, infers) = (self.goal.parts(), self.judgement.infers);
        if !infers && !rule.inputs.iter().all(|(nth, pattern)| pattern.fits(&parts[*nth], &self.system.grammar)) {
            return;
        }
        let mut values = Assignment::unset(rule.letters.len(), bindings.clone());
        let required = self.judgement.required_outputs(rule, self.goal);
        let mut matcher = self.matcher(&mut values);
        if rule.inputs.iter().chain(required).all(|(nth, pattern)| matcher.matches(pattern, &parts[*nth])) {
            let (proofs, next) = (Proofs::new(), Next::Conclusion(Term::Unset));
            self.advance(Attempt { rule: rule.id, line: 0, values, infers, proofs, next });
        }
    }

    /// Continues an attempt with an answer to the premise that it waits for.
    pub fn resume(&mut self, mut attempt: Attempt, answer: &Answer) {
        let line = &self.system.rule(attempt.rule).lines[attempt.line];
        let premise = line.premise().expect("the attempt waits for a premise");
        let judgement = self.system.judgement(premise.judgement);
        if attempt.infers {
            attempt.values.bindings = answer.bindings.clone();
        }
        attempt.proofs.extend(answer.proof.clone().filter(|_| !judgement.is_aside));
        if self.matcher(&mut attempt.values).matches_outputs(judgement, premise, &answer.conclusion) {
            attempt.line += 1;
            self.advance(attempt);
        } else {
            self.miss(attempt, Failure::Found(answer.conclusion.clone()));
        }
    }

    fn matcher<'b>(&'b mut self, values: &'b mut Assignment) -> Matcher<'b> {
        let origin = self.judgement.subject_of(self.goal).origin();
        Matcher { map_numbers: Some(self.map_numbers), origin, ..values.matcher(&self.system.grammar) }
    }

    /// A line that holds in several ways splits the attempt into one attempt for each way.
    fn advance(&mut self, mut attempt: Attempt) {
        let rule = self.system.rule(attempt.rule);
        while let Some(line) = rule.lines.get(attempt.line) {
            match &line.work {
                Work::Test(test) => match self.matcher(&mut attempt.values).test(test) {
                    Ok(()) => attempt.line += 1,
                    Err(failure) => return self.miss(attempt, failure),
                },
                Work::Find(find) => {
                    let (found, line) = (self.matcher(&mut attempt.values).find(find), attempt.line + 1);
                    if found.is_empty() {
                        return self.miss(attempt, Failure::False);
                    }
                    let split = |values| Attempt { line, values, ..attempt.clone() };
                    return found.into_iter().for_each(|values| self.advance(split(values)));
                }
                Work::Premise(premise) => return self.reach_premise(attempt, premise),
            }
        }
        match self.conclude(&mut attempt.values, rule) {
            Ok(conclusion) => self.attempts.push(Attempt { next: Next::Conclusion(conclusion), ..attempt }),
            Err(failure) => self.miss(attempt, failure),
        }
    }

    fn reach_premise(&mut self, mut attempt: Attempt, premise: &Premise) {
        let judgement = self.system.judgement(premise.judgement);
        let Some(goal) = self.matcher(&mut attempt.values).build_goal(judgement, premise) else {
            return self.miss(attempt, Failure::NotKnown);
        };
        attempt.next = Next::Premise(goal.clone());
        let Some(subsearch) = self.subsearch.filter(|_| judgement.is_aside) else { return self.attempts.push(attempt) };
        let answers = match self.last_aside.take() {
            Some((last, answers)) if attempt.shareable_premise() == Some(&last) => answers,
            _ => Rc::new(subsearch(goal.clone(), attempt.values.bindings.clone(), self.map_numbers)),
        };
        self.last_aside = Some((goal, answers.clone()));
        answers.found.iter().for_each(|answer| self.resume(attempt.clone(), answer));
        match &answers.limit {
            Some(why) => self.attempts.push(Attempt { next: Next::Limit(why.clone()), ..attempt }),
            None if answers.found.is_empty() => self.miss(attempt, Failure::False),
            None => {}
        }
    }

    fn conclude(&mut self, values: &mut Assignment, rule: &Rule) -> Result<Term, Failure> {
        let (goal, grammar, mut parts) = (self.goal, &self.system.grammar, Parts::from(self.goal.parts()));
        let mut matcher = self.matcher(values);
        for (nth, pattern) in &rule.outputs {
            let built = matcher.build(pattern).ok_or(Failure::NotKnown)?;
            if parts[*nth].is_set() && !matcher.bindings.unify(grammar, &built, &parts[*nth]) {
                return Err(Failure::Found(built));
            }
            parts[*nth] = built;
        }
        Ok(goal.with_parts(grammar, parts))
    }

    /// A miss is needed only to explain a failure, so it is not kept once some attempt is alive.
    fn miss(&mut self, attempt: Attempt, failure: Failure) {
        if let Some(why) = failure.limit() {
            self.attempts.push(Attempt { next: Next::Limit(why.into()), ..attempt });
        } else if self.attempts.is_empty() {
            self.misses.push(Miss { attempt, failure: Rc::new(failure) });
        }
    }
}
