//! Decides a proof's conditions on another thread, so that the stepper never waits for a solver.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;

use super::decide::decide;
use super::obligation::Purpose;
use super::proof::Proof;
use super::runs::test_triple;
use super::samples::Sample;
use crate::kernel::semantics::{Condition, Counterexample, Verdict};
use crate::lang::while_::print;
use crate::lang::while_::syntax::While;

const WEAK_ANNOTATION: &str = "try a stronger invariant or assertion";
const WEAK_VARIANT: &str =
    "this does not show that the loop ends; if it does, try another variant or a stronger invariant";

pub struct Prover {
    pub program: Rc<While>,
    pub proof: Proof,
    verdicts: Arc<[OnceLock<Verdict>]>,
    cancelled: Arc<AtomicBool>,
    worker: OnceCell<JoinHandle<()>>,
    /// What test runs have shown about the triple itself.
    tested: OnceCell<String>,
    /// The advice for a false condition, if another choice of invariants may still be proved.
    advice: Option<&'static str>,
}

impl Prover {
    pub fn new(program: &Rc<While>, proof: Proof, advice: Option<&'static str>) -> Prover {
        let verdicts = proof.implications.iter().map(|_| OnceLock::new()).collect();
        let (cancelled, worker, tested) = Default::default();
        Prover { program: program.clone(), proof, verdicts, cancelled, worker, tested, advice }
    }

    /// The work starts only when someone wants a verdict.
    pub fn condition(&self, nth: usize) -> Condition {
        self.worker.get_or_init(|| self.spawn());
        let implication = &self.proof.implications[nth];
        let verdict = match self.verdicts[nth].get().cloned() {
            Some(Verdict::Refuted(example)) => {
                let advice = self.advice.unwrap_or(WEAK_ANNOTATION);
                let meaning = match implication.purpose {
                    Purpose::Bounded | Purpose::Decreases => WEAK_VARIANT,
                    _ => self.tested.get_or_init(|| test_triple(&self.program, &self.proof, &example.state, advice)),
                };
                Verdict::Refuted(Counterexample { meaning: meaning.into(), ..example })
            }
            verdict => verdict.unwrap_or(Verdict::Pending),
        };
        let formula = print::formula(&implication.formula).doc();
        let line = self.program.source.line_of(implication.place.start()) + 1;
        Condition { formula, line, purpose: implication.purpose.description(), verdict }
    }

    pub fn is_busy(&self) -> bool {
        self.verdicts.last().is_some_and(|last| last.get().is_none())
    }

    /// Waits for every verdict, and returns the conditions in the order of the text.
    pub fn conditions(&self) -> Vec<Condition> {
        self.worker.get_or_init(|| self.spawn());
        self.verdicts.last().map(OnceLock::wait);
        let mut order: Vec<_> = self.proof.implications.iter().enumerate().rev().collect();
        order.sort_by_key(|(_, implication)| implication.place.start());
        order.into_iter().map(|(nth, _)| self.condition(nth)).collect()
    }

    /// The first condition known to be false, among the first `count`.
    pub fn refuted(&self, count: usize) -> Option<(usize, &Sample)> {
        self.verdicts[..count].iter().enumerate().find_map(|(nth, verdict)| match verdict.get() {
            Some(Verdict::Refuted(example)) => Some((nth, &example.state)),
            _ => None,
        })
    }

    fn spawn(&self) -> JoinHandle<()> {
        let implications = self.proof.implications.clone();
        let (verdicts, cancelled) = (self.verdicts.clone(), self.cancelled.clone());
        let solver = self.program.settings.solver.clone();
        std::thread::spawn(move || {
            let wanted = implications.iter().zip(&*verdicts).take_while(|_| !cancelled.load(Ordering::Relaxed));
            for (implication, verdict) in wanted {
                verdict.get_or_init(|| match implication.purpose {
                    Purpose::Branch => Verdict::Proved,
                    _ => decide(&implication.formula, &solver, &cancelled),
                });
            }
        })
    }
}

impl Drop for Prover {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::Relaxed);
        self.worker.take().map(JoinHandle::join);
    }
}
