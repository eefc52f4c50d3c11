//! The search for a derivation. A step opens a goal, closes one, or goes back to the latest rule that is still untried.
//!
//! It finds what a plain depth-first search finds, in the same order. But rules that wait for the same premise share its
//! answer, so `if` works its test out once, and leaves nothing to go back to.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use smallvec::SmallVec;

use super::attempt::Worker;
use super::{Attempt, Bindings, Manner, Miss, Next, Proof, Serials};
use crate::kernel::data::{Fingerprint, Link};
use crate::kernel::semantics::MOST_DERIVATIONS;
use crate::kernel::text::{counted, grouped};
use crate::rules::system::System;
use crate::rules::term::Term;

/// Of a search that is made at once.
const DEEPEST: usize = 1_000_000;
/// After its first answer, it has so many goals for the others, and as many again as that took.
const FUEL_FOR_OTHERS: u64 = 50_000;

#[derive(Clone)]
pub struct Search {
    pub top: Frame,
    pub callers: Link<Caller>,
    /// The root's, once it is closed.
    pub answer: Option<Answer>,
    pub serials: Serials,
    /// Where to tick off each rule that closes a goal, or leaves that to its last premise.
    pub used: Option<Rc<[Cell<bool>]>>,
    /// Closings still to count for goals that were dropped in favour of their last premise.
    pub owed: u64,
    manner: Manner,
    choices: Link<Choice>,
    /// How many goals it has opened.
    pub opened: u64,
    /// The least depth that it has come back to since the latest choice was put by.
    lowest: usize,
    /// No open goal that was opened after this one has had an answer, or a way chosen for it.
    untouched_after: u64,
    /// The failure that came furthest, which is the one to tell of.
    furthest: Option<Rc<(Frame, Link<Caller>)>>,
}

/// An open goal.
#[derive(Clone)]
pub struct Frame {
    pub goal: Term,
    pub judgement: usize,
    /// As they were before its rules were tried.
    pub bindings: Bindings,
    pub attempts: SmallVec<[Attempt; 1]>,
    /// Kept only if there is no attempt left.
    pub misses: Vec<Miss>,
    /// The root's is 1.
    pub depth: usize,
    /// Its place in the tree, in the order in which that is read.
    pub number: u64,
    /// No other goal of the search has it.
    pub serial: u64,
    pub is_fresh: bool,
    /// Whether other rules wait, or have just waited, for the same premise.
    pub was_shared: bool,
    replaced: u64,
    /// How many steps lead here, without those that were taken back.
    reach: u64,
    /// An open goal and its serial. Later ones are compared with it until they are twice as deep.
    watched: (Term, u64),
    /// Its depth, with the goals that were dropped.
    height: u64,
}

/// A goal whose only attempt waits for the goal above it.
#[derive(Clone)]
pub struct Caller {
    pub frame: Frame,
    pub below: Link<Caller>,
    /// The number of the choice that has its other attempts, or 0.
    choice: u64,
    pub fingerprint: OnceCell<Fingerprint>,
}

#[derive(Clone)]
struct Choice {
    frame: Frame,
    callers: Link<Caller>,
    /// The attempt that was taken instead, if that opened a premise.
    taken: Option<Attempt>,
    number: u64,
    lowest_before: usize,
    earlier: Link<Choice>,
}

#[derive(Clone)]
pub struct Answer {
    pub conclusion: Term,
    pub bindings: Bindings,
    pub proof: Option<Link<Proof>>,
}

/// With why there are no more.
pub type Answers = (Vec<Answer>, Halt);

#[derive(Clone)]
pub enum Halt {
    Done,
    Failed,
    Limit(Rc<str>),
}

impl Search {
    pub fn new(
        system: &System,
        judgement: usize,
        goal: Term,
        bindings: Bindings,
        mut serials: Serials,
        manner: Manner,
    ) -> Search {
        let (attempts, misses, watched) = (SmallVec::new(), Vec::new(), (goal.clone(), 1));
        let mut top = Frame {
            goal,
            judgement,
            bindings: bindings.clone(),
            attempts,
            misses,
            depth: 1,
            number: 1,
            serial: 1,
            is_fresh: true,
            was_shared: false,
            replaced: 0,
            reach: 0,
            watched,
            height: 1,
        };
        top.work(system, manner, &mut serials, |worker| worker.open(&bindings));
        let (callers, choices) = (Link::end(), Link::end());
        Search {
            top,
            callers,
            answer: None,
            used: None,
            serials,
            owed: 0,
            manner,
            choices,
            opened: 1,
            lowest: 1,
            untouched_after: 0,
            furthest: None,
        }
    }

    /// Up to `most` of them.
    pub fn answers(&mut self, system: &System, most: usize) -> Answers {
        let (mut found, mut last_goal) = (Vec::new(), self.manner.fuel);
        loop {
            self.owed = 0;
            match self.step(system) {
                Ok(()) if self.opened > last_goal || self.top.depth > DEEPEST => {
                    return (found, Halt::Limit(self.too_long(system).into()));
                }
                Ok(()) => {}
                Err(Halt::Done) => {
                    last_goal =
                        if found.is_empty() { last_goal.min(2 * self.opened + FUEL_FOR_OTHERS) } else { last_goal };
                    found.extend(self.answer.take());
                    if found.len() > MOST_DERIVATIONS {
                        return (found, Halt::Limit(self.too_long(system).into()));
                    }
                    if found.len() == most || !self.go_back(system) {
                        return (found, Halt::Done);
                    }
                }
                Err(halt) => return (found, halt),
            }
        }
    }

    /// Where it halts, it stays as it was.
    pub fn step(&mut self, system: &System) -> Result<(), Halt> {
        if self.owed > 0 {
            self.owed -= 1;
            return Ok(());
        }
        match self.top.attempts.first().map(|first| &first.next) {
            _ if self.answer.is_some() => return Err(Halt::Done),
            None => return self.fail(system),
            Some(Next::Limit(why)) => return Err(Halt::Limit(why.clone())),
            Some(_) => {}
        }
        let attempt = self.top.attempts.remove(0);
        self.top.was_shared = self.top.attempts.iter().any(|other| attempt.waits_with(other, system));
        let choice = self.put_by_the_rest(&attempt);
        match attempt.next.clone() {
            Next::Premise(judgement, goal) => self.open(system, attempt, (judgement, goal), choice),
            Next::Conclusion(conclusion) => self.close(system, attempt, conclusion),
            Next::Limit(_) => {}
        }
        Ok(())
    }

    /// The first attempt of each way on. Those that wait together are one way.
    pub fn ways(&self, system: &System) -> SmallVec<[usize; 2]> {
        let attempts = &self.top.attempts;
        let leads = |nth: &usize| !attempts[..*nth].iter().any(|earlier| earlier.waits_with(&attempts[*nth], system));
        (0..attempts.len()).filter(leads).take(MOST_DERIVATIONS + 1).collect()
    }

    /// Makes that way the first, and if it `is_final` the only one.
    pub fn choose(&mut self, system: &System, way: usize, is_final: bool) {
        let ways = self.ways(system);
        let Some(first) = ways.get(way).filter(|_| ways.len() > 1 && (way > 0 || is_final)) else { return };
        let leader = self.top.attempts.remove(*first);
        self.top.attempts.retain(|other| !is_final || leader.waits_with(other, system));
        self.top.attempts.insert(0, leader);
        self.untouched_after = self.opened;
    }

    /// The root as it was opened, with the misses that are dropped when some rule goes on.
    pub fn misses_at_opening(&self, system: &System) -> Frame {
        let (mut frame, serials) = (self.top.clone(), &mut Serials::default());
        let (goal, judgement, mut misses) = (&frame.goal, &system.judgements[frame.judgement], Vec::new());
        for rule in &judgement.rules {
            let mut worker = Worker::new(system, self.manner, serials, goal, judgement);
            worker.start(*rule, &frame.bindings);
            misses.append(&mut worker.misses);
        }
        frame.misses = misses;
        frame
    }

    pub fn may_go_back(&self) -> bool {
        self.choices.get().is_some()
    }

    /// From the one at work outward.
    pub fn callers(&self) -> impl Iterator<Item = &Link<Caller>> + Clone {
        std::iter::successors(Some(&self.callers), |caller| Some(&caller.get()?.below))
            .filter(|caller| caller.get().is_some())
    }

    /// The rule that most of the latest goals come from.
    pub fn busiest_rule<'a>(&self, system: &'a System) -> Option<&'a str> {
        const LOOKED_AT: usize = 50;
        let attempts =
            self.callers().take(LOOKED_AT).flat_map(|caller| &caller.frame.attempts).chain(self.top.attempts.first());
        let names: Vec<_> = attempts.map(|attempt| &*system.rules[attempt.rule].text.name).collect();
        names.iter().copied().max_by_key(|name| names.iter().filter(|own| *own == name).count())
    }

    fn too_long(&self, system: &System) -> String {
        let (rule, goals) = (
            self.busiest_rule(system).map(|rule| format!(", most of them for {rule}")).unwrap_or_default(),
            counted(self.opened, "goal"),
        );
        format!(
            "the search has not ended after {goals}{rule}, and is {} deep; check that its premises ask for something smaller",
            grouped(self.top.depth as u64)
        )
    }

    /// Gives the choice's number, or 0 if there are no others.
    fn put_by_the_rest(&mut self, taken: &Attempt) -> u64 {
        if self.top.attempts.is_empty() {
            return 0;
        }
        let attempts = std::mem::take(&mut self.top.attempts);
        let (frame, earlier) =
            (Frame { attempts, ..self.top.clone() }, std::mem::replace(&mut self.choices, Link::end()));
        let (number, taken) = (self.opened + 1, taken.goal().map(|_| taken.clone()));
        let lowest_before = std::mem::replace(&mut self.lowest, self.top.depth + 1);
        self.choices = Link::new(Choice {
            frame,
            callers: self.callers.clone(),
            number: if taken.is_some() { number } else { 0 },
            taken,
            lowest_before,
            earlier,
        });
        number
    }

    /// Also gives the least depth since it was put by.
    fn take_choice(&mut self) -> Option<(Choice, usize)> {
        let mut choice = std::mem::replace(&mut self.choices, Link::end()).into_inner()?;
        self.choices = std::mem::replace(&mut choice.earlier, Link::end());
        let lowest = self.lowest;
        self.lowest = lowest.min(choice.lowest_before);
        Some((choice, lowest))
    }

    fn open(&mut self, system: &System, attempt: Attempt, (judgement, goal): (usize, Term), choice: u64) {
        let (rule, outer) = (&system.rules[attempt.rule], &self.top);
        self.opened += 1;
        let is_open =
            |own: &Frame| system.judgements[own.judgement].results(own.goal.parts()).all(|part| !part.is_set());
        let replaces = !self.manner.keeps_proofs
            && outer.depth > 1
            && choice == 0
            && rule.passes_on
            && attempt.line + 1 == rule.lines.len()
            && is_open(outer);
        let repeats = outer.watched.1 > self.untouched_after && !goal.has_unknown() && outer.watched.0 == goal;
        let (bindings, height) = (attempt.bindings.clone(), outer.height + 1);
        let mut frame = Frame {
            watched: if height.is_power_of_two() { (goal.clone(), self.opened) } else { outer.watched.clone() },
            goal,
            judgement,
            bindings: bindings.clone(),
            attempts: SmallVec::new(),
            misses: Vec::new(),
            depth: outer.depth + usize::from(!replaces),
            number: outer.number + 1 + attempt.proofs.iter().map(|proof| proof.size).sum::<u64>(),
            serial: self.opened,
            is_fresh: true,
            was_shared: false,
            replaced: if replaces { outer.replaced + 1 } else { 0 },
            reach: outer.reach + 1,
            height,
        };
        if repeats {
            let why = format!(
                "{} leads back to a goal that is still open, so the search would never end; the program loops, or the rule needs a smaller premise",
                rule.text.name
            );
            frame.attempts.push(Attempt { next: Next::Limit(why.into()), ..attempt.clone() });
        } else {
            frame.work(system, self.manner, &mut self.serials, |worker| worker.open(&bindings));
        }
        let mut outer = std::mem::replace(&mut self.top, frame);
        if replaces {
            self.tick_off(attempt.rule);
        } else {
            outer.attempts.push(attempt);
            let below = std::mem::replace(&mut self.callers, Link::end());
            self.callers = Link::new(Caller { frame: outer, below, choice, fingerprint: OnceCell::new() });
        }
    }

    fn close(&mut self, system: &System, Attempt { rule, slots, bindings, proofs, .. }: Attempt, conclusion: Term) {
        self.tick_off(rule);
        let proof = self.manner.keeps_proofs.then(|| {
            let size = 1 + proofs.iter().map(|proof| proof.size).sum::<u64>();
            Link::new(Proof { rule, conclusion: conclusion.clone(), slots, premises: proofs, size })
        });
        let (answer, reach) = (Answer { conclusion, bindings, proof }, self.top.reach + 1);
        let is_first = self.lowest >= self.top.depth;
        (self.owed, self.lowest) = (self.top.replaced, self.lowest.min(self.top.depth - 1));
        let Some(Caller { frame, below, choice, .. }) = std::mem::replace(&mut self.callers, Link::end()).into_inner()
        else {
            return self.answer = Some(answer);
        };
        (self.top, self.callers) = (Frame { reach, is_fresh: false, ..frame }, below);
        let Some(first) = self.top.attempts.pop() else { return };
        // A first answer that leaves no choice is the only one, so the others need not wait to be gone back to.
        let is_only = is_first && choice != 0 && self.choices.get().is_some_and(|latest| latest.number == choice);
        let others =
            is_only.then(|| self.take_choice()).flatten().map(|(choice, _)| choice.frame.attempts).unwrap_or_default();
        let shares: SmallVec<[_; 2]> = others.iter().map(|other| first.waits_with(other, system)).collect();
        let infers = first.goal().is_some_and(|(judgement, _)| system.judgements[judgement].infers);
        self.top.bindings = if infers { answer.bindings.clone() } else { first.bindings.clone() };
        self.top.work(system, self.manner, &mut self.serials, |worker| {
            worker.resume(first, &answer);
            for (other, shares) in others.into_iter().zip(shares) {
                if shares { worker.resume(other, &answer) } else { worker.attempts.push(other) }
            }
        });
    }

    fn tick_off(&self, rule: usize) {
        self.used.iter().for_each(|used| used[rule].set(true));
    }

    fn fail(&mut self, system: &System) -> Result<(), Halt> {
        let is_furthest = self.furthest.as_ref().is_none_or(|furthest| furthest.0.reach < self.top.reach);
        if is_furthest && self.may_go_back() {
            self.furthest = Some(Rc::new((self.top.clone(), self.callers.clone())));
        }
        if self.go_back(system) {
            return Ok(());
        }
        let furthest = self
            .furthest
            .take()
            .filter(|furthest| !is_furthest && furthest.0.serial != self.top.serial)
            .ok_or(Halt::Failed)?;
        (self.top, self.callers) = Rc::unwrap_or_clone(furthest);
        Ok(())
    }

    /// Gives whether there was anything left to try.
    fn go_back(&mut self, system: &System) -> bool {
        while let Some((Choice { mut frame, callers, taken, .. }, lowest)) = self.take_choice() {
            if let Some(taken) = taken.filter(|_| lowest > frame.depth) {
                // The premise had no answer at all.
                frame.attempts.retain(|other| !taken.waits_with(other, system));
            }
            if lowest < frame.depth {
                self.untouched_after = self.opened;
            }
            if !frame.attempts.is_empty() {
                (self.top, self.callers) = (Frame { is_fresh: false, ..frame }, callers);
                return true;
            }
        }
        false
    }
}

impl Frame {
    fn work(&mut self, system: &System, manner: Manner, serials: &mut Serials, work: impl FnOnce(&mut Worker)) {
        let (goal, judgement) = (&self.goal, &system.judgements[self.judgement]);
        let mut worker = Worker::new(system, manner, serials, goal, judgement);
        work(&mut worker);
        self.misses = if worker.attempts.is_empty() { worker.misses } else { Vec::new() };
        self.attempts = worker.attempts;
    }
}
