//! One rule at work on one goal. It goes as far as it can by itself: to a premise, or to its conclusion.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::search::Answers;
use super::{Answer, Bench, Bindings, Failure, Halt, Search, Serials, Slots, TOO_MANY_DIGITS};
use crate::kernel::data::Link;
use crate::rules::rule::{Judgement, Premise, Rule, Work};
use crate::rules::system::System;
use crate::rules::term::{Parts, Term};

#[derive(Clone)]
pub struct Attempt {
    pub rule: usize,
    /// The line that it has come to.
    pub line: usize,
    pub slots: Slots,
    pub bindings: Bindings,
    /// Those of its premises so far, if they are kept.
    pub proofs: SmallVec<[Link<Proof>; 2]>,
    pub next: Next,
}

#[derive(Clone)]
pub enum Next {
    /// With its judgement.
    Premise(usize, Term),
    Conclusion(Term),
    Limit(Rc<str>),
}

#[derive(Clone)]
pub struct Proof {
    pub rule: usize,
    pub conclusion: Term,
    pub slots: Slots,
    pub premises: SmallVec<[Link<Proof>; 2]>,
    pub size: u64,
}

/// An attempt whose conclusion fitted, and which then failed at its line.
#[derive(Clone)]
pub struct Miss {
    pub attempt: Attempt,
    pub failure: Rc<Failure>,
}

#[derive(Clone, Copy)]
pub struct Manner {
    pub keeps_proofs: bool,
    /// Whether a judgement that is set aside is worked out at once. Otherwise it is a goal like any other.
    pub folds_asides: bool,
    /// How many goals may be worked out at once.
    pub fuel: u64,
}

/// Takes the attempts at one goal forward.
pub struct Worker<'a> {
    system: &'a System,
    manner: Manner,
    serials: &'a mut Serials,
    goal: &'a Term,
    judgement: &'a Judgement,
    /// In the order in which they are to be tried.
    pub attempts: SmallVec<[Attempt; 1]>,
    pub misses: Vec<Miss>,
    /// The last aside, with its answers. Rules for one construct often share it.
    aside: Option<(Term, Rc<Answers>)>,
}

impl Attempt {
    pub fn goal(&self) -> Option<(usize, &Term)> {
        if let Next::Premise(judgement, goal) = &self.next { Some((*judgement, goal)) } else { None }
    }

    /// Whether one answer serves both.
    pub fn waits_with(&self, other: &Attempt, system: &System) -> bool {
        self.goal().is_some_and(|(judgement, goal)| {
            !system.judgements[judgement].infers && other.goal() == Some((judgement, goal))
        })
    }
}

impl<'a> Worker<'a> {
    pub fn new(
        system: &'a System,
        manner: Manner,
        serials: &'a mut Serials,
        goal: &'a Term,
        judgement: &'a Judgement,
    ) -> Self {
        Worker { system, manner, serials, goal, judgement, attempts: SmallVec::new(), misses: Vec::new(), aside: None }
    }

    pub fn open(&mut self, bindings: &Bindings) {
        let candidates = self.system.candidates(self.judgement, self.judgement.subject_of(self.goal));
        candidates.iter().for_each(|rule| self.start(*rule, bindings));
    }

    /// Starts the rule, if its conclusion fits.
    pub fn start(&mut self, nth: usize, bindings: &Bindings) {
        let (rule, parts, infers) = (&self.system.rules[nth], self.goal.parts(), self.judgement.infers);
        if !infers && !rule.given.iter().all(|(part, pattern)| pattern.fits(&parts[*part], &self.system.grammar)) {
            return;
        }
        let (slots, next) = (smallvec![Term::Unset; rule.letters.len()], Next::Conclusion(Term::Unset));
        let mut attempt =
            Attempt { rule: nth, line: 0, slots, bindings: bindings.clone(), proofs: SmallVec::new(), next };
        let wanted = rule.gives.iter().filter(|(part, pattern)| infers && parts[*part].is_set() && pattern.is_plain());
        let bench = &mut self.bench(&mut attempt);
        if rule.given.iter().chain(wanted).all(|(part, pattern)| bench.matches(pattern, &parts[*part])) {
            self.advance(attempt);
        }
    }

    /// Goes on from the premise that the attempt waits for.
    pub fn resume(&mut self, mut attempt: Attempt, answer: &Answer) {
        let system = self.system;
        let premise =
            system.rules[attempt.rule].lines[attempt.line].premise().expect("the attempt waits for a premise");
        let judgement = &system.judgements[premise.judgement];
        if judgement.infers {
            attempt.bindings = answer.bindings.clone();
        }
        attempt.proofs.extend(answer.proof.clone().filter(|_| !judgement.is_aside));
        let bench = &mut self.bench(&mut attempt);
        if judgement
            .results(&premise.parts)
            .zip(judgement.results(answer.conclusion.parts()))
            .all(|(part, term)| bench.matches(part, term))
        {
            attempt.line += 1;
            self.advance(attempt);
        } else {
            self.miss(attempt, Failure::Found(answer.conclusion.clone()));
        }
    }

    fn bench<'b>(&'b mut self, attempt: &'b mut Attempt) -> Bench<'b> {
        let (grammar, origin) = (&self.system.grammar, self.judgement.subject_of(self.goal).origin());
        Bench { grammar, slots: &mut attempt.slots, bindings: &mut attempt.bindings, serials: self.serials, origin }
    }

    fn advance(&mut self, mut attempt: Attempt) {
        let rule = &self.system.rules[attempt.rule];
        while let Some(line) = rule.lines.get(attempt.line) {
            match &line.work {
                Work::Test(test) => match self.bench(&mut attempt).test(test) {
                    Ok(()) => attempt.line += 1,
                    Err(failure) => return self.miss(attempt, failure),
                },
                Work::Find(find) => {
                    let found = self.bench(&mut attempt).find(find);
                    if found.is_empty() {
                        return self.miss(attempt, Failure::False);
                    }
                    let (line, each) = (attempt.line + 1, found.into_iter());
                    return each.for_each(|(slots, bindings)| {
                        self.advance(Attempt { line, slots, bindings, ..attempt.clone() })
                    });
                }
                Work::Premise(premise) => return self.ask(attempt, premise),
            }
        }
        match self.conclude(&mut attempt, rule) {
            Ok(conclusion) => self.attempts.push(Attempt { next: Next::Conclusion(conclusion), ..attempt }),
            Err(failure) => self.miss(attempt, failure),
        }
    }

    fn ask(&mut self, mut attempt: Attempt, premise: &Premise) {
        let (system, judgement) = (self.system, &self.system.judgements[premise.judgement]);
        let bench = &mut self.bench(&mut attempt);
        let Some(parts) = bench.goal_parts(premise, judgement) else { return self.miss(attempt, Failure::NotKnown) };
        let goal = Term::node(&system.grammar, judgement.head, parts, bench.origin);
        attempt.next = Next::Premise(premise.judgement, goal.clone());
        if !judgement.is_aside || !self.manner.folds_asides {
            return self.attempts.push(attempt);
        }
        let known = self.aside.take().filter(|(own, _)| *own == goal && !judgement.infers).map(|(_, found)| found);
        let found = known.unwrap_or_else(|| {
            let manner = Manner { keeps_proofs: false, folds_asides: false, ..self.manner };
            let mut search =
                Search::new(system, premise.judgement, goal.clone(), attempt.bindings.clone(), *self.serials, manner);
            let found = search.answers(system, usize::MAX);
            *self.serials = search.serials;
            Rc::new(found)
        });
        self.aside = Some((goal, found.clone()));
        found.0.iter().for_each(|answer| self.resume(attempt.clone(), answer));
        match &found.1 {
            Halt::Limit(why) => self.attempts.push(Attempt { next: Next::Limit(why.clone()), ..attempt }),
            _ if found.0.is_empty() => self.miss(attempt, Failure::False),
            _ => {}
        }
    }

    fn conclude(&mut self, attempt: &mut Attempt, rule: &Rule) -> Result<Term, Failure> {
        let (goal, grammar, mut parts) = (self.goal, &self.system.grammar, Parts::from(self.goal.parts()));
        let bench = &mut self.bench(attempt);
        for (nth, pattern) in &rule.gives {
            let made = bench.make(pattern).ok_or(Failure::NotKnown)?;
            if parts[*nth].is_set() && !bench.bindings.unify(grammar, &made, &parts[*nth]) {
                return Err(Failure::Found(made));
            }
            parts[*nth] = made;
        }
        Ok(goal.with_parts(grammar, parts))
    }

    fn miss(&mut self, attempt: Attempt, failure: Failure) {
        if failure.is_limit() {
            self.attempts.push(Attempt { next: Next::Limit(TOO_MANY_DIGITS.into()), ..attempt });
        } else if self.attempts.is_empty() {
            self.misses.push(Miss { attempt, failure: Rc::new(failure) });
        }
    }
}
