//! Counts the steps that `sos` would take for the work that `natural` has done.
//!
//! When the stepper switches semantics, or shows two side by side, it uses this count to find the same point of the
//! run in both. No rule depends on it.

use super::{Answer, Natural};
use crate::kernel::semantics::Next;
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::Stm::{self, *};

/// The number of `sos` steps that correspond to the step `next` of a derivation.
#[inline(always)]
pub fn sos_steps(statement: &Stm, answers: &[Answer], next: &Next<Natural>) -> u64 {
    let (is_first_step, fails) = (answers.is_empty(), next.answer().is_some_and(|answer| answer.fails));
    match (statement, next) {
        (While(..), _) if !is_first_step => 0,
        // `sos` unfolds a loop to an `if` before it evaluates the test.
        (While(..), _) if fails => [WHILE_SOS].len() as u64,
        (While(..), Next::Conclude(..)) => [WHILE_SOS, IF_FF_SOS, SKIP_SOS].len() as u64,
        (While(..), _) => [WHILE_SOS, IF_TT_SOS].len() as u64,
        // `sos` takes a step to start the handler.
        (Try(..), _) => u64::from(matches!(next, Next::Last(..))),
        // One axiom of `sos` does the same work.
        (Assign(..) | Skip | If(..) | ForTo(..) | Assert(..) | Read(..) | Write(_) | WriteItem(_) | Or(..), _) => {
            u64::from(is_first_step && !fails)
        }
        // These have no axiom in `sos`, or only an unfolding, which `sos` does not count either.
        (Seq(..) | Repeat(..) | DoWhile(..) | For(..) | Abort | Par(..) | Protect(_) | Block(_) | Call(_), _) => 0,
    }
}
