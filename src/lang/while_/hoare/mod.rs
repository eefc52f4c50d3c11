//! {φ} S {ψ}
//!
//! The whole proof is built at the start, by the rules in `proof.rs`. This machine then walks through it from the end
//! of the program, as a lecturer would. Meanwhile `prover.rs` decides the conditions.

mod decide;
mod names;
mod obligation;
mod proof;
mod prover;
mod runs;
mod samples;
mod smt;
mod tableaux;
mod variant;
mod view;

use std::rc::Rc;

use self::names::AssertionNames;
use self::proof::Triple;
use self::prover::Prover;
pub use self::tableaux::best_conditions as verify;
use super::syntax::While;
use crate::kernel::semantics::{Detail, Ending, Goals, Next, Rules, Step};
use crate::kernel::syntax::Parsed;
use crate::kernel::text::counted;

#[derive(Clone)]
pub struct Hoare {
    prover: Rc<Prover>,
    assertions: AssertionNames,
    /// How many of the proof's triples are finished.
    finished: usize,
}

pub fn start(program: &Rc<While>, detail: Detail) -> Parsed<Goals<Hoare>> {
    let prover = Rc::new(tableaux::likeliest(program)?);
    let root = prover.proof.triples.len() - 1;
    Ok(Goals::new(Hoare { assertions: AssertionNames::of(&prover), prover, finished: 0 }, root, detail))
}

impl Rules for Hoare {
    /// The position of a triple in the proof.
    type Goal = usize;
    type Answer = ();

    fn next(&mut self, goal: &usize, done: &[()]) -> Step<Next<Self>> {
        let Triple { rule, premises, .. } = &self.prover.proof.triples[*goal];
        self.finished += usize::from(done.len() == premises.len());
        Ok(premises.get(done.len()).map_or(Next::Conclude(rule, ()), |premise| Next::Premise(rule, *premise)))
    }

    fn finish(&mut self, _: &usize, (): &()) -> Step {
        let message = match self.prover.proof.implications.len() as u64 {
            0 => "the triple is proved, with no condition to check".into(),
            count => {
                format!("the tree is complete, and rests on {} that `verify` decides", counted(count, "condition"))
            }
        };
        Err(Box::new(Ending { message, ..*Ending::done(None) }))
    }
}
