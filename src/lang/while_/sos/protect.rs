//! `protect S end` takes one step, which has a derivation for each final state of S.
//!
//! A second machine runs the body to find those states. For `protect x := 1 or x := 2 end` it finds two, so the step is
//! a choice. The body's own steps count toward the step limit, because the body may never end.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Sos;
use super::term::Term;
use crate::host::clock::Deadline;
use crate::kernel::data::{ArithmeticError, Channels, Fingerprint, deep};
use crate::kernel::explore::{Limits, Search};
use crate::kernel::semantics::{Ending, Machine, Outcome, Step, Watch};
use crate::kernel::syntax::Id;
use crate::kernel::text::counted;
use crate::lang::while_::formula::Formula;
use crate::lang::while_::halt::Halt;
use crate::lang::while_::print;
use crate::lang::while_::rules::PROTECT_SOS;
use crate::lang::while_::syntax::{State, While};

/// The number of bodies whose endings are cached. A view asks for the same endings many times.
const MOST_CACHED: usize = 512;

#[derive(Clone, Default)]
pub struct Protection {
    cache: Rc<RefCell<FxHashMap<Fingerprint, Rc<Endings>>>>,
    /// The steps that bodies have taken, beyond the one step of each `protect`.
    hidden_steps: u64,
    /// Whether this machine runs a body in a program that has a `try`, which may enclose the `protect`.
    may_fail: bool,
    /// The expression that has ended this body by dividing by zero.
    failure: Option<Formula>,
}

pub struct Endings {
    /// Each final state, with the expression that divided by zero if the body ended that way.
    reached: Vec<(State, Channels, Option<Formula>)>,
    /// Why the `protect` has no step, if nothing is reached.
    otherwise: Option<Box<Ending>>,
    steps: u64,
}

impl Protection {
    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Ends the run if the hidden steps take it past a limit that the user has set.
    #[inline(always)]
    pub fn check_limit(&self, progress: u64, program: &While) -> Step {
        match program.settings.max_steps {
            Some(limit) if self.hidden_steps > 0 && self.hidden_steps + progress >= limit => Err(past_limit(limit)),
            _ => Ok(()),
        }
    }
}

impl Endings {
    /// A body without endings still has one derivation, which explains why it is stuck.
    pub fn count(&self) -> usize {
        self.reached.len().max(1)
    }
}

impl Sos {
    /// Moves to the chosen final state of the body.
    pub(super) fn run_protected(&mut self, id: Id, body: Id) -> Result<(), Halt> {
        let endings = self.protected_endings(body);
        let Some((state, channels, failure)) = endings.reached.get(self.alternative) else {
            let mut why = endings.otherwise.clone().expect("a body without endings says why");
            if why.outcome == Outcome::Stuck {
                let within = format!("its body has no final state, since {}", why.message);
                let stuck = Ending::stuck(PROTECT_SOS, &print::form(&self.program, id).doc(), within);
                why = Box::new(Ending { wants_input: why.wants_input, ..*stuck });
            }
            return Err(Halt::Other(why));
        };
        let spent = self.protection.hidden_steps + self.progress + endings.steps;
        if let Some(limit) = self.program.settings.max_steps.filter(|limit| spent > *limit) {
            return Err(Halt::Other(past_limit(limit)));
        }
        if failure.is_none() || self.handlers > 0 || self.protection.may_fail {
            (self.state, self.channels) = (state.clone(), channels.clone());
            self.protection.hidden_steps += endings.steps.saturating_sub(1);
        }
        failure.clone().map_or(Ok(()), |e| Err(Halt::Arithmetic(ArithmeticError::DivisionByZero, PROTECT_SOS, e)))
    }

    /// A body that divides by zero takes a step to an abrupt ending, so that a `try` around the `protect` can catch it.
    /// Any other halt ends the run.
    #[cold]
    pub(super) fn fail_within_protect(&mut self, halt: Halt) -> Step {
        let Some(e) = halt.division().filter(|_| self.protection.may_fail).cloned() else { return Err(halt.into()) };
        while self.pop_frame().is_some() {}
        (self.redex, self.aimed, self.protection.failure) = (None, 0, Some(e));
        Ok(())
    }

    pub(super) fn protected_endings(&self, body: Id) -> Rc<Endings> {
        let key = Fingerprint::of((body, &self.state, self.channels.taken, self.channels.fingerprint()));
        if let Some(endings) = self.protection.cache.borrow().get(&key) {
            return endings.clone();
        }
        let endings = Rc::new(deep(|| self.find_endings(body)));
        let mut cache = self.protection.cache.borrow_mut();
        if cache.len() >= MOST_CACHED {
            cache.clear();
        }
        cache.insert(key, endings.clone());
        endings
    }

    fn find_endings(&self, body: Id) -> Endings {
        let (program, limit) = (&self.program, self.program.settings.step_limit());
        let mut run = Box::new(Sos::finished(program, self.state.clone(), self.channels.clone()));
        (run.protection.cache, run.protection.may_fail) = (self.protection.cache.clone(), program.uses.handlers);
        run.continue_with(Some(Term::Written(body)));
        let (steps, ending) = run.run_to_choice(limit);
        let (all, steps) = match ending {
            Some(ending) => (vec![(ending, run)], steps),
            None => {
                let mut search = Search::new(run, Limits { steps: limit - steps, draws: false });
                search.advance(Deadline::NEVER);
                let (tally, longest) = (search.tally(), search.endings.iter().map(|reached| reached.steps).max());
                let incomplete = tally.limit.map(|why| Ending::new(Outcome::Limit, why));
                if let Some(why) = incomplete.or_else(|| longest.is_none().then(|| past_limit(limit))) {
                    return Endings { reached: Vec::new(), otherwise: Some(why), steps: 0 };
                }
                (
                    search.endings.into_iter().map(|reached| (reached.ending, reached.last)).collect(),
                    steps + longest.unwrap_or(0),
                )
            }
        };
        let steps = steps + all.iter().map(|(_, last)| last.protection.hidden_steps).max().unwrap_or(0);
        let (reached, others): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|(ending, _)| matches!(ending.outcome, Outcome::Done | Outcome::Abrupt));
        let reached = reached.into_iter().map(|(_, last)| (last.state, last.channels, last.protection.failure));
        let otherwise = others.into_iter().map(|(ending, _)| ending).min_by_key(|ending| !ending.wants_input);
        Endings { reached: reached.collect(), otherwise, steps }
    }

    /// Runs until the first choice or the end, and returns the number of steps. This is much cheaper than a search.
    fn run_to_choice(&mut self, limit: u64) -> (u64, Option<Box<Ending>>) {
        let (has_choices, mut steps) = (self.program.uses.choices, 0);
        loop {
            let count =
                if has_choices { u64::from(self.derivations() == 1) } else { (limit - steps).saturating_add(1) };
            let (taken, ending) = self.run(count, Watch::Nothing);
            steps += taken;
            match ending {
                None if steps + self.protection.hidden_steps > limit => return (steps, Some(past_limit(limit))),
                None if count > 0 => {}
                ending => return (steps, ending),
            }
        }
    }
}

#[cold]
fn past_limit(limit: u64) -> Box<Ending> {
    let steps = counted(limit, "step");
    let message = format!(
        "no result within the limit of {steps}, which counts those inside `protect`; see that its body ends, or try a larger --max-steps"
    );
    Ending::new(Outcome::Limit, message)
}
