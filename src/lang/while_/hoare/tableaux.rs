//! In a tableau, the invariant is the body's last assertion, or else its first. This finds the reading that works.

use std::rc::Rc;
use std::time::Duration;

use super::decide::is_plainly_false;
use super::proof::{self, Proof};
use super::prover::Prover;
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Condition, Verdict};
use crate::kernel::syntax::{Id, Parsed};
use crate::lang::while_::syntax::{Invariant, While};

/// With more tableaux than this, they are all read the same way.
const MOST_MIXED: usize = 5;
/// How long the stepper may spend on choosing, before it shows a proof.
const GLANCE: Duration = Duration::from_millis(80);

/// The first reading that has no small counterexample, or else the usual one. No solver is asked.
pub fn likeliest(program: &Rc<While>) -> Parsed<Prover> {
    let (usual, deadline) = (proof::build(program, &[])?, Deadline::after(GLANCE));
    let mut others = other_proofs(program).peekable();
    let is_usual_refuted = others.peek().is_some() && !seems_sound(&usual, deadline);
    let other = others.find(|other| seems_sound(other, deadline));
    let caveat = other.as_ref().map(|_| "`semtui verify` tries both ends of a loop's body as its invariant");
    Ok(Prover::new(program, other.filter(|_| is_usual_refuted).unwrap_or(usual), caveat))
}

/// The conditions of the reading that fares best, in the order of the text.
pub fn best_conditions(program: &Rc<While>) -> Parsed<Vec<Condition>> {
    let mut best = Prover::new(program, proof::build(program, &[])?, None).conditions();
    for proof in other_proofs(program) {
        let (verdict, deadline) = (Condition::overall(&best), Deadline::after(GLANCE));
        if matches!(verdict, Verdict::Proved) {
            break;
        }
        if seems_sound(&proof, deadline) {
            let conditions = Prover::new(program, proof, None).conditions();
            if Condition::overall(&conditions).gravity() < verdict.gravity() {
                best = conditions;
            }
        }
    }
    Ok(best)
}

fn seems_sound(proof: &Proof, deadline: Deadline) -> bool {
    !proof.implications.iter().any(|own| is_plainly_false(&own.formula, deadline))
}

/// One for each set of tableaux that may go by their first assertions, starting with all of them.
fn other_proofs(program: &While) -> impl Iterator<Item = Proof> {
    let is_tableau = |id: &Id| matches!(program.annotations.invariants.get(id), Some(Invariant::Tableau { .. }));
    let tableaux: Vec<Id> = program.loops.iter().copied().filter(is_tableau).collect();
    let with_or_without = |sets: Vec<Vec<Id>>, id: &Id| {
        sets.into_iter().flat_map(|set| [[&set[..], &[*id]].concat(), set]).collect::<Vec<_>>()
    };
    let sets = if tableaux.len() > MOST_MIXED {
        vec![tableaux]
    } else {
        tableaux.iter().fold(vec![Vec::new()], with_or_without)
    };
    sets.into_iter().filter(|set| !set.is_empty()).filter_map(|by_first| proof::build(program, &by_first).ok())
}
