//! `protect S end` is one step, whose ways are the endings of S.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Sos;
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

/// The endings of so many bodies are remembered, since a view asks for them again and again.
const REMEMBERED: usize = 512;

#[derive(Clone, Default)]
pub struct Protection {
    known: Rc<RefCell<FxHashMap<Fingerprint, Rc<Endings>>>>,
    /// The steps that bodies have taken, beyond one each.
    hidden: u64,
    /// Whether this is the run of a body, in a program where a `try` may stand round its `protect`.
    may_fail: bool,
    /// The expression whose division by zero has ended that run.
    failure: Option<Formula>,
}

pub struct Endings {
    reached: Vec<(State, Channels, Option<Formula>)>,
    /// Why there is no step, if there is none.
    otherwise: Option<Box<Ending>>,
    steps: u64,
}

impl Protection {
    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// The bodies' own steps count toward a limit that was set.
    #[inline(always)]
    pub fn afford(&self, progress: u64, program: &While) -> Step {
        match program.settings.max_steps {
            Some(limit) if self.hidden > 0 && self.hidden + progress >= limit => Err(past_limit(limit)),
            _ => Ok(()),
        }
    }
}

impl Endings {
    /// Where there is none, one derivation is left to say why.
    pub fn count(&self) -> usize {
        self.reached.len().max(1)
    }
}

impl Sos {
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
        let spent = self.protection.hidden + self.progress + endings.steps;
        if let Some(limit) = self.program.settings.max_steps.filter(|limit| spent > *limit) {
            return Err(Halt::Other(past_limit(limit)));
        }
        if failure.is_none() || self.handlers > 0 || self.protection.may_fail {
            (self.state, self.channels) = (state.clone(), channels.clone());
            self.protection.hidden += endings.steps.saturating_sub(1);
        }
        failure.clone().map_or(Ok(()), |e| Err(Halt::Arithmetic(ArithmeticError::DivisionByZero, PROTECT_SOS, e)))
    }

    /// In the run of a body, a division by zero is a step to an ending, which the run outside may catch.
    #[cold]
    pub(super) fn fail_within_protect(&mut self, halt: Halt) -> Step {
        let Some(e) = halt.division().filter(|_| self.protection.may_fail).cloned() else { return Err(halt.into()) };
        while self.leave().is_some() {}
        (self.first, self.aimed, self.protection.failure) = (None, 0, Some(e));
        Ok(())
    }

    pub(super) fn protected_endings(&self, body: Id) -> Rc<Endings> {
        let key = Fingerprint::of((body, &self.state, self.channels.taken, self.channels.fingerprint()));
        if let Some(known) = self.protection.known.borrow().get(&key) {
            return known.clone();
        }
        let endings = Rc::new(deep(|| self.find_endings(body)));
        let mut known = self.protection.known.borrow_mut();
        if known.len() >= REMEMBERED {
            known.clear();
        }
        known.insert(key, endings.clone());
        endings
    }

    fn find_endings(&self, body: Id) -> Endings {
        let (program, limit) = (&self.program, self.program.settings.step_limit());
        let protection =
            Protection { may_fail: program.uses.handlers, hidden: 0, failure: None, ..self.protection.clone() };
        let mut run =
            Box::new(Sos::at(program, Some(body), self.state.clone(), self.channels.clone(), protection, None));
        let mut steps = 0;
        // Until it has a choice there is nothing to remember, and steps are far cheaper so.
        let straight = loop {
            let stride = if program.uses.choices {
                u64::from(run.derivations() == 1)
            } else {
                (limit - steps).saturating_add(1)
            };
            let (taken, ending) = run.run(stride, Watch::Nothing);
            steps += taken;
            match ending {
                None if steps + run.protection.hidden > limit => break Some(past_limit(limit)),
                None if stride > 0 => {}
                ending => break ending,
            }
        };
        let (all, steps) = match straight {
            Some(ending) => (vec![(ending, run)], steps),
            None => {
                let mut search = Search::new(run, Limits { steps: limit - steps, draws: false });
                search.advance(Deadline::NEVER);
                let (tally, longest) = (search.tally(), search.endings.iter().map(|own| own.steps).max());
                let unsettled = tally.limit.map(|why| Ending::new(Outcome::Limit, why));
                if let Some(why) = unsettled.or_else(|| longest.is_none().then(|| past_limit(limit))) {
                    return Endings { reached: Vec::new(), otherwise: Some(why), steps: 0 };
                }
                (search.endings.into_iter().map(|own| (own.ending, own.last)).collect(), steps + longest.unwrap_or(0))
            }
        };
        let steps = steps + all.iter().map(|(_, last)| last.protection.hidden).max().unwrap_or(0);
        let (reached, others): (Vec<_>, Vec<_>) =
            all.into_iter().partition(|(ending, _)| matches!(ending.outcome, Outcome::Done | Outcome::Abrupt));
        Endings {
            reached: reached
                .into_iter()
                .map(|(_, last)| (last.state, last.channels, last.protection.failure))
                .collect(),
            otherwise: others.into_iter().map(|(ending, _)| ending).min_by_key(|ending| !ending.wants_input),
            steps,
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
