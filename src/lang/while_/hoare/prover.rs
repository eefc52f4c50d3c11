//! Decides a proof's conditions on another thread, so that the stepper never waits for a solver.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use super::decide::{Values, decide, evaluate, states, variables};
use super::proof::{Proof, Purpose};
use crate::data::{Int, Name};
use crate::lang::while_::print;
use crate::lang::while_::sos::Sos;
use crate::lang::while_::syntax::While;
use crate::semantics::{Condition, Counterexample, Detail, Machine, Outcome, Verdict, Watch};
use crate::text::{Doc, counted};

/// How long to look for a run that breaks the triple itself, and how long each run may be.
const RUNS_TIME: Duration = Duration::from_millis(40);
const MOST_RUNS: usize = 2_000;
const LONGEST_RUN: u64 = 400;

pub struct Prover {
    pub program: Rc<While>,
    pub proof: Proof,
    verdicts: Arc<[OnceLock<Verdict>]>,
    cancelled: Arc<AtomicBool>,
    worker: OnceCell<JoinHandle<()>>,
    meaning: OnceCell<String>,
}

impl Prover {
    pub fn new(program: &Rc<While>, proof: Proof) -> Prover {
        let verdicts = proof.implications.iter().map(|_| OnceLock::new()).collect();
        Prover {
            program: program.clone(),
            proof,
            verdicts,
            cancelled: Arc::default(),
            worker: OnceCell::new(),
            meaning: OnceCell::new(),
        }
    }

    /// The work starts only when someone wants a verdict.
    pub fn condition(&self, nth: usize) -> Condition {
        self.worker.get_or_init(|| self.spawn());
        let implication = &self.proof.implications[nth];
        let verdict = match self.verdicts[nth].get().cloned() {
            Some(Verdict::Refuted(example)) => {
                let meaning = self.meaning.get_or_init(|| self.look_for_failing_run(&example.state)).clone();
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

    pub fn wait(&self) {
        self.worker.get_or_init(|| self.spawn());
        self.verdicts.last().map(OnceLock::wait);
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
        let (program, triple) = (&self.program, self.proof.triples.last().expect("a proof has a root"));
        let mut names = variables(&[&triple.pre, &triple.post]);
        let own: Vec<_> = program
            .store
            .rows(|_| ())
            .iter()
            .map(|(name, ())| Name::new(name))
            .filter(|name| !names.contains(name))
            .collect();
        names.extend(own);
        let value_in =
            |values: &Values, name: Name| values.iter().find(|(other, _)| *other == name).map(|(_, n)| n.clone());
        let first = names.iter().map(|name| (*name, value_in(example, *name).unwrap_or(Int::ZERO))).collect();
        let (deadline, mut runs) = (Instant::now() + RUNS_TIME, 0);
        for start in [first]
            .into_iter()
            .chain(states(&names, &triple.pre))
            .take(MOST_RUNS)
            .take_while(|_| Instant::now() < deadline)
        {
            if evaluate(&triple.pre, &start) != Some(true) {
                continue;
            }
            let mut state = program.store.clone();
            start.iter().for_each(|(name, n)| {
                program.store.locations().slot(*name).into_iter().for_each(|slot| state.set(slot, n.clone()))
            });
            let mut run = Sos::new(program, state, Detail::Result);
            runs += 1;
            if run.run(LONGEST_RUN, Watch::Nothing).1.is_some_and(|ending| ending.outcome == Outcome::Done) {
                let end: Values =
                    start.iter().map(|(name, n)| (*name, run.state.find(*name).unwrap_or(n).clone())).collect();
                if evaluate(&triple.post, &end) == Some(false) {
                    let start = state_doc(&start);
                    return format!(
                        "the triple itself is false: from {start} the program ends where the postcondition fails"
                    );
                }
            }
        }
        format!(
            "the triple may still be true, since {} did not break it; try a stronger invariant or assertion",
            counted(runs, "run")
        )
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
