//! Chooses the invariant of each loop that is written as a tableau.
//!
//! In `while b do {A} S {B}`, the body starts and ends with an assertion. Usually `B` is the invariant, but some
//! courses mean `A`. A reading is one such choice for every loop, and this file finds a reading that works.

use std::rc::Rc;

use super::proof::{self, Proof};
use super::prover::Prover;
use super::samples::{evaluate, samples, variables};
use crate::kernel::semantics::{Condition, Verdict};
use crate::kernel::syntax::{Id, Parsed};
use crate::lang::while_::budget::{Budget, MILLISECOND};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::syntax::{Invariant, While};

/// With more tableaux than this, they are all read the same way.
const MOST_MIXED: usize = 5;
/// The work that the stepper may do to choose a reading, before it shows a proof.
const CHOOSING_WORK: usize = 80 * MILLISECOND;
/// The number of states in which each condition of a reading is tried.
const STATES_TRIED: usize = 1_000;
/// The work of building one symbol of a proof.
const SYMBOL_WORK: usize = 5;

/// The first reading that has no small counterexample, or else the usual one. No solver is asked.
pub fn likeliest(program: &Rc<While>) -> Parsed<Prover> {
    let (usual, budget) = (proof::build(program, &[])?, &Budget::new(CHOOSING_WORK));
    let mut others = other_proofs(program).peekable();
    let is_usual_refuted = others.peek().is_some() && !seems_sound(&usual, budget);
    let other = others.find(|other| seems_sound(other, budget));
    let advice = other.as_ref().map(|_| "`semtui verify` tries both ends of a loop's body as its invariant");
    Ok(Prover::new(program, other.filter(|_| is_usual_refuted).unwrap_or(usual), advice))
}

/// The conditions of the reading that has the best verdict, in the order of the text.
pub fn best_conditions(program: &Rc<While>) -> Parsed<Vec<Condition>> {
    let mut best = Prover::new(program, proof::build(program, &[])?, None).conditions();
    for proof in other_proofs(program) {
        let (verdict, budget) = (Condition::overall(&best), &Budget::new(CHOOSING_WORK));
        if matches!(verdict, Verdict::Proved) {
            break;
        }
        if seems_sound(&proof, budget) {
            let conditions = Prover::new(program, proof, None).conditions();
            if Condition::overall(&conditions).severity() < verdict.severity() {
                best = conditions;
            }
        }
    }
    Ok(best)
}

/// Whether none of the smallest states refutes a condition, as far as the budget lets us look.
fn seems_sound(proof: &Proof, budget: &Budget) -> bool {
    let is_refuted = |condition: &Formula| {
        let variables = variables(&[condition]);
        let mut states = samples(&variables, condition).take(STATES_TRIED).take_while(|_| !budget.is_spent());
        states.any(|state| evaluate(condition, &state, Some(budget)) == Some(false))
    };
    let is_sound = !proof.implications.iter().any(|implication| is_refuted(&implication.formula));
    budget.spend(proof.size * SYMBOL_WORK);
    is_sound
}

/// The proofs under the other readings. In the first of them, every tableau uses its first assertion.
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
