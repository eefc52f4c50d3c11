//! Decides a proof's conditions on another thread, so that the stepper never waits for a solver.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::Duration;

use super::aim::Purpose;
use super::decide::{Values, decide, evaluate, states, variables};
use super::proof::{Proof, Triple};
use crate::host::clock::Deadline;
use crate::kernel::data::{Int, Name};
use crate::kernel::explore::{Limits, Reached, Search};
use crate::kernel::semantics::{Condition, Correctness, Counterexample, Detail, Ending, Outcome, Verdict};
use crate::kernel::text::{Doc, counted};
use crate::lang::while_::print;
use crate::lang::while_::rules::{ASSERT_SOS, BEFORE_SOS};
use crate::lang::while_::sos::Sos;
use crate::lang::while_::syntax::While;

/// How long to look for a run that breaks the triple itself, and how long each run may be.
const RUNS_TIME: Duration = Duration::from_millis(40);
const MOST_RUNS: usize = 2_000;
const RUN_LIMITS: Limits = Limits { steps: 400, draws: false };

pub struct Prover {
    pub program: Rc<While>,
    pub proof: Proof,
    verdicts: Arc<[OnceLock<Verdict>]>,
    cancelled: Arc<AtomicBool>,
    worker: OnceCell<JoinHandle<()>>,
    meaning: OnceCell<String>,
    /// To be said of a false condition, where another reading of the program may yet be proved.
    caveat: Option<&'static str>,
}

impl Prover {
    pub fn new(program: &Rc<While>, proof: Proof, caveat: Option<&'static str>) -> Prover {
        let verdicts = proof.implications.iter().map(|_| OnceLock::new()).collect();
        Prover {
            program: program.clone(),
            proof,
            verdicts,
            cancelled: Arc::default(),
            worker: OnceCell::new(),
            meaning: OnceCell::new(),
            caveat,
        }
    }

    /// The work starts only when someone wants a verdict.
    pub fn condition(&self, nth: usize) -> Condition {
        self.worker.get_or_init(|| self.spawn());
        let implication = &self.proof.implications[nth];
        let verdict = match self.verdicts[nth].get().cloned() {
            Some(Verdict::Refuted(example)) => {
                let meaning = match implication.purpose {
                    Purpose::Bounded | Purpose::Decreases => {
                        "this does not show that the loop ends; if it does, try another variant or a stronger invariant"
                            .into()
                    }
                    _ => self.meaning.get_or_init(|| self.look_for_failing_run(&example.state)).clone(),
                };
                Verdict::Refuted(Counterexample { meaning, ..example })
            }
            verdict => verdict.unwrap_or(Verdict::Pending),
        };
        let (formula, line) =
            (print::formula(&implication.formula).doc(), self.program.source.line_of(implication.place.start()) + 1);
        Condition { formula, line, purpose: implication.purpose.words(), verdict }
    }

    pub fn is_busy(&self) -> bool {
        self.verdicts.last().is_some_and(|last| last.get().is_none())
    }

    /// Waits for them all, and gives them in the order of the text.
    pub fn conditions(&self) -> Vec<Condition> {
        self.worker.get_or_init(|| self.spawn());
        self.verdicts.last().map(OnceLock::wait);
        let mut order: Vec<_> = self.proof.implications.iter().enumerate().rev().collect();
        order.sort_by_key(|(_, implication)| implication.place.start());
        order.into_iter().map(|(nth, _)| self.condition(nth)).collect()
    }

    /// The first condition known to be false, among the first `count`.
    pub fn refuted(&self, count: usize) -> Option<(usize, &Values)> {
        self.verdicts[..count].iter().enumerate().find_map(|(nth, verdict)| match verdict.get() {
            Some(Verdict::Refuted(example)) => Some((nth, &example.state)),
            _ => None,
        })
    }

    fn spawn(&self) -> JoinHandle<()> {
        let conditions: Vec<_> = self
            .proof
            .implications
            .iter()
            .map(|implication| (implication.formula.clone(), implication.purpose))
            .collect();
        let (verdicts, cancelled, solver) =
            (self.verdicts.clone(), self.cancelled.clone(), self.program.settings.solver.clone());
        std::thread::spawn(move || {
            for ((formula, purpose), verdict) in
                conditions.iter().zip(&*verdicts).take_while(|_| !cancelled.load(Ordering::Relaxed))
            {
                verdict.get_or_init(|| {
                    if *purpose == Purpose::Branch { Verdict::Proved } else { decide(formula, &solver, &cancelled) }
                });
            }
        })
    }

    /// A false condition may be the annotation's fault. Only a run can show that the triple itself is false.
    fn look_for_failing_run(&self, example: &Values) -> String {
        let (program, triple) = (&self.program, self.root());
        let mut names = variables(&[&triple.pre, &triple.post]);
        let own = program.store.rows(|_| ());
        let own: Vec<_> = own.iter().map(|(name, ())| Name::new(name)).filter(|name| !names.contains(name)).collect();
        names.extend(own);
        let value_of = |name: Name| example.iter().find(|(other, _)| *other == name).map(|(_, n)| n.clone());
        let first: Values = names.iter().map(|name| (*name, value_of(*name).unwrap_or(Int::ZERO))).collect();
        let broken_by = |start: &Values| {
            format!(
                "the triple itself is false: from {} the program ends where the postcondition fails",
                state_doc(start)
            )
        };
        let is_undecided = |end: Result<Values, String>| end.is_ok_and(|end| evaluate(&triple.post, &end).is_none());
        // Then the solver's word on the condition is its word on the triple.
        if self.is_exact() && !triple.post.may_divide_by_zero() && self.end_of_run(&first).is_some_and(is_undecided) {
            return broken_by(&first);
        }
        let (deadline, mut upheld) = (Deadline::after(RUNS_TIME), 0);
        let starts = [first].into_iter().chain(states(&names, &triple.pre)).take(MOST_RUNS);
        for start in starts.take_while(|_| !deadline.has_passed()) {
            let end = (evaluate(&triple.pre, &start) == Some(true)).then(|| self.end_of_run(&start)).flatten();
            match end.map(|end| end.map(|end| evaluate(&triple.post, &end))) {
                Some(Err(why)) => return format!("from {} the program is stuck: {why}", state_doc(&start)),
                Some(Ok(Some(false))) => return broken_by(&start),
                Some(Ok(Some(true))) => upheld += 1,
                _ => {}
            }
        }
        let finding = match upheld {
            0 => "whether the triple itself is false is not known, since no run ended with both of its assertions worked out".into(),
            _ => format!("the triple may still be true, since {} did not break it", counted(upheld, "run")),
        };
        format!("{finding}; {}", self.caveat.unwrap_or("try a stronger invariant or assertion"))
    }

    fn root(&self) -> &Triple {
        self.proof.triples.last().expect("a proof has a root")
    }

    /// Whether there is no annotation to blame: no loop, and no assertion but the two at the ends.
    fn is_exact(&self) -> bool {
        let While { loops, annotations, root, uses, .. } = &*self.program;
        let has_precondition = root.is_some_and(|root| !annotations.before(root).is_empty());
        loops.is_empty()
            && uses.constructs.is_empty()
            && annotations.assertions.len() == 1 + usize::from(has_precondition)
            && self.proof.implications.iter().all(|own| own.purpose.is_an_assertion())
    }

    /// The final state, or why it is stuck where the triple says that it isn't. `None` if the run tells nothing.
    fn end_of_run(&self, start: &Values) -> Option<Result<Values, String>> {
        let mut state = self.program.store.clone();
        for (name, n) in start {
            self.program.store.locations().slot(*name).into_iter().for_each(|slot| state.set(slot, n.clone()));
        }
        let mut search = Search::new(Box::new(Sos::new(&self.program, state, Detail::Result)), RUN_LIMITS);
        search.advance(Deadline::after(RUNS_TIME));
        let is_total = self.program.annotations.correctness == Correctness::Total;
        let is_fault = |ending: &Ending| {
            is_total || ending.rule.as_deref().is_some_and(|rule| [ASSERT_SOS, BEFORE_SOS].contains(&rule))
        };
        let ends = search.endings.into_iter().filter_map(|Reached { ending, last, .. }| match ending.outcome {
            Outcome::Done => {
                Some(Ok(start.iter().map(|(name, n)| (*name, last.state.find(*name).unwrap_or(n).clone())).collect()))
            }
            _ => is_fault(&ending).then_some(Err(ending.message)),
        });
        // Of several, the worst.
        ends.min_by_key(|end| end.as_ref().ok().map(|end| evaluate(&self.root().post, end) != Some(false)))
    }
}

pub fn state_doc(values: &Values) -> Doc {
    Doc::store(values.iter().map(|(name, n)| (name.to_string(), Doc::from(n))).collect())
}

impl Drop for Prover {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
        self.worker.take().map(JoinHandle::join);
    }
}
