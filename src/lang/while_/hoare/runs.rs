//! Looks for a run that breaks the triple itself. A false condition does not show that, because the invariant or
//! another annotation may be too weak.

use std::rc::Rc;

use super::proof::{Proof, Triple};
use super::samples::{Sample, evaluate, sample_doc, samples, variables};
use crate::kernel::data::{Int, Name};
use crate::kernel::explore::{Limits, Search};
use crate::kernel::semantics::{Correctness, Detail, Ending, Machine, Outcome};
use crate::kernel::text::counted;
use crate::lang::while_::budget::{Budget, MILLISECOND, multiplication_work};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::rules::{ASSERT_SOS, BEFORE_SOS};
use crate::lang::while_::sos::Sos;
use crate::lang::while_::syntax::While;

/// The work that all the runs together may do. A screen waits for them.
const RUNS_WORK: usize = 50 * MILLISECOND;
const MOST_RUNS: usize = 2_000;
const MOST_STEPS: u64 = 400;
/// The work of one step, without its expressions.
const STEP_WORK: usize = 2;
/// The work of visiting one configuration, in a search that follows every choice.
const VISIT_WORK: usize = 16;

enum RunResult {
    /// The run is stuck for this reason, although the triple says that it cannot be.
    Stuck(String),
    /// The run has ended, and the postcondition has this truth value, if evaluation can tell.
    Ended(Option<bool>),
}

/// Says what runs show about the triple. The first run starts from the `counterexample` to a condition. The `advice`
/// is given if no run breaks the triple.
pub fn test_triple(program: &Rc<While>, proof: &Proof, counterexample: &Sample, advice: &str) -> String {
    let (Triple { pre, post, .. }, budget) = (proof.root(), &Budget::new(RUNS_WORK));
    let mut names = variables(&[pre, post]);
    let in_program = program.store.rows(|_| ());
    let others: Vec<_> = in_program.iter().map(|(x, ())| Name::new(x)).filter(|x| !names.contains(x)).collect();
    names.extend(others);
    let value_of = |x: Name| counterexample.iter().find(|(y, _)| *y == x).map_or(Int::ZERO, |(_, n)| n.clone());
    let first: Sample = names.iter().map(|x| (*x, value_of(*x))).collect();
    let run = |start: &Sample| worst_result(program, start, post, budget);
    let broken_by = |start| {
        format!("the triple itself is false: from {} the program ends where the postcondition fails", sample_doc(start))
    };
    // If no annotation can be at fault, the solver's verdict on the condition is also a verdict on the triple.
    if is_exact(program, proof) && !post.may_divide_by_zero() && matches!(run(&first), Some(RunResult::Ended(None))) {
        return broken_by(&first);
    }
    let (starts, mut passed) = ([first].into_iter().chain(samples(&names, pre)).take(MOST_RUNS), 0);
    for start in starts.take_while(|_| !budget.is_spent()) {
        match (evaluate(pre, &start, Some(budget)) == Some(true)).then(|| run(&start)).flatten() {
            Some(RunResult::Stuck(why)) => return format!("from {} the program is stuck: {why}", sample_doc(&start)),
            Some(RunResult::Ended(Some(false))) => return broken_by(&start),
            Some(RunResult::Ended(Some(true))) => passed += 1,
            Some(RunResult::Ended(None)) | None => {}
        }
    }
    match passed {
        0 => format!(
            "whether the triple itself is false is not known, since no run ended with both of its assertions worked out; {advice}"
        ),
        _ => format!("the triple may still be true, since {} did not break it; {advice}", counted(passed, "run")),
    }
}

/// Whether no annotation can be at fault, because there is no loop and no assertion except the two at the ends.
fn is_exact(While { loops, annotations, root, uses, .. }: &While, proof: &Proof) -> bool {
    let has_precondition = root.is_some_and(|root| !annotations.before(root).is_empty());
    loops.is_empty()
        && uses.constructs.is_empty()
        && annotations.assertions.len() == 1 + usize::from(has_precondition)
        && proof.implications.iter().all(|implication| implication.purpose.is_an_assertion())
}

/// The worst result among the runs from `start`. Returns `None` if they say nothing about the triple.
fn worst_result(program: &Rc<While>, start: &Sample, post: &Formula, budget: &Budget) -> Option<RunResult> {
    let mut state = program.store.clone();
    for (x, n) in start {
        program.store.locations().slot(*x).into_iter().for_each(|slot| state.set(slot, n.clone()));
    }
    let result = |ending: &Ending, last: &Sos| {
        if ending.outcome == Outcome::Done {
            let end = start.iter().map(|(x, n)| (*x, last.state.find(*x).unwrap_or(n).clone())).collect();
            return Some(RunResult::Ended(evaluate(post, &end, Some(budget))));
        }
        let is_assert = ending.rule.as_deref().is_some_and(|rule| [ASSERT_SOS, BEFORE_SOS].contains(&rule));
        let is_forbidden = is_assert || program.annotations.correctness == Correctness::Total;
        (ending.outcome == Outcome::Stuck && is_forbidden).then(|| RunResult::Stuck(ending.message.clone()))
    };
    let mut sos = Sos::new(program, state, Detail::Result);
    if !program.uses.choices {
        return result(&*run_to_end(program, &mut sos, budget)?, &sos);
    }
    let search = follow_choices(sos, budget);
    let results = search.endings.iter().filter_map(|reached| result(&reached.ending, &reached.last));
    results
        .min_by_key(|result| (matches!(result, RunResult::Ended(_)), !matches!(result, RunResult::Ended(Some(false)))))
}

/// Runs a program that has no choices. Returns `None` if it does not end in time.
fn run_to_end(program: &While, sos: &mut Sos, budget: &Budget) -> Option<Box<Ending>> {
    let mut longest_number = 0;
    for _ in (0..=MOST_STEPS).take_while(|_| !budget.is_spent()) {
        let statement = sos.statement().map(|id| &program.tree[id]);
        if let Err(ending) = sos.step() {
            return Some(ending);
        }
        let assigned = statement?.target().and_then(|(_, slot)| sos.state.get(slot));
        longest_number = longest_number.max(assigned.map_or(0, Int::words));
        let nodes: usize = statement?.expressions().iter().map(|e| e.size).sum();
        budget.spend(STEP_WORK + nodes * multiplication_work(longest_number, longest_number));
    }
    None
}

fn follow_choices(sos: Sos, budget: &Budget) -> Search<Sos> {
    let mut search = Search::new(Box::new(sos), Limits { steps: MOST_STEPS, draws: false });
    while !search.tally().is_finished && !budget.is_spent() {
        let before = search.tally().configurations;
        search.advance_one_batch();
        budget.spend((search.tally().configurations - before) as usize * VISIT_WORK);
    }
    search
}
