//! Decides one condition: by a search of our own for a small counterexample, and then by a solver.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::samples::{MOST_STATES, Sample, evaluate, samples, variables};
use super::smt::{Options, Query};
use crate::host::solver::{self, Answer, Failure};
use crate::kernel::semantics::{Counterexample, Solver, Verdict};
use crate::kernel::text::{counted, sanitised};
use crate::lang::while_::budget::{Budget, MILLISECOND};
use crate::lang::while_::formula::Formula;

/// The work that our own search may do on one condition.
const SEARCH_WORK: usize = 400 * MILLISECOND;
/// If the solver's counterexample has large numbers, we ask for one within each of these bounds in turn.
const SMALLER_BOUNDS: [u32; 3] = [10, 100, 10_000];
/// The number of characters that are quoted from an answer that we do not understand.
const LONGEST_QUOTED: usize = 60;
const NO_SOLVER: &str =
    "no solver is installed; install z3 (`apt install z3`, `brew install z3` or `pip install z3-solver`) to prove it";

pub fn decide(condition: &Formula, solver: &Solver, cancelled: &AtomicBool) -> Verdict {
    let variables = variables(&[condition]);
    let (budget, mut tried) = (Budget::new(SEARCH_WORK), 0);
    for state in samples(&variables, condition).take(MOST_STATES) {
        tried += 1;
        match evaluate(condition, &state, Some(&budget)) {
            Some(false) => return refuted(state, true),
            Some(true) if variables.is_empty() => return Verdict::Proved,
            _ if budget.is_spent() || cancelled.load(Ordering::Relaxed) => break,
            _ => {}
        }
    }
    let verdict = ask(condition, &Query::new(condition, variables), solver, cancelled);
    verdict.unwrap_or_else(|reason| Verdict::Unknown(format!("not refuted in {}; {reason}", counted(tried, "state"))))
}

/// Asks the solver. The error says why there is no verdict.
fn ask(condition: &Formula, query: &Query, solver: &Solver, cancelled: &AtomicBool) -> Result<Verdict, String> {
    let program = solver.program.clone().or_else(solver::installed).ok_or(NO_SOLVER)?;
    let name = program.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let model = |options, time_limit| match solver::ask(&program, &query.script(options), time_limit, cancelled)
        .map_err(|failure| explain(failure, &name, time_limit))?
    {
        Answer::Unsatisfiable => Ok(None),
        Answer::Satisfiable(values) => {
            query.state(&values).map(Some).ok_or(format!("{name} gave a state that can't be read; check --solver"))
        }
    };
    let truth_in = |state: &Sample| evaluate(condition, state, None);
    let is_false = |state: &Sample| truth_in(state) == Some(false);
    let mut options = Options::default();
    let mut found = model(options, solver.time_limit)?;
    if query.is_recursive && found.as_ref().is_some_and(|state| !is_false(state)) {
        options.recursion = true;
        found = model(options, solver.time_limit)?;
    }
    let Some(mut state) = found else { return Ok(Verdict::Proved) };
    if condition.may_divide_by_zero() && !is_false(&state) {
        options.safe_division = true;
        let advice = "say in an assertion that the divisor is not 0";
        state = model(options, solver.time_limit)?
            .ok_or_else(|| format!("it can fail only where something is divided by zero; {advice}"))?;
        if query.has_unchecked_divisor && !is_false(&state) {
            return Err(format!("{name}'s counterexample may rest on a division by zero; {advice}"));
        }
    }
    if truth_in(&state) == Some(true) {
        return Err(format!("{name} gave a counterexample that is none; check --solver"));
    }
    let is_large =
        |bound: &u32| state.iter().any(|(_, n)| n.small().is_none_or(|n| n.unsigned_abs() > u64::from(*bound)));
    let smaller = |bound| model(Options { bound: Some(bound), ..options }, solver.time_limit / 5).ok().flatten();
    let mut smaller_states = SMALLER_BOUNDS.into_iter().filter(is_large).filter_map(smaller);
    let state = smaller_states.find(|smaller| truth_in(smaller) == truth_in(&state)).unwrap_or(state.clone());
    let confirmed = is_false(&state);
    Ok(refuted(state, confirmed))
}

fn explain(failure: Failure, solver: &str, time_limit: Duration) -> String {
    let problem = match failure {
        Failure::NotFound => "can't be started, since it was not found; check --solver".into(),
        Failure::CannotStart(error) => format!("can't be started ({error}); check --solver"),
        Failure::TooSlow => format!(
            "had no answer in {} s; allow more with --solver-time, or simplify the assertion",
            time_limit.as_secs_f32()
        ),
        Failure::Undecided => "could not decide it; try a simpler assertion, or one more between the statements".into(),
        Failure::Silent => "stopped without an answer; check that it runs, or name another with --solver".into(),
        Failure::Unexpected(line) => {
            let quoted: String = line.chars().take(LONGEST_QUOTED).collect();
            format!("answered `{}`, which is no verdict; check --solver", sanitised(&quoted))
        }
    };
    format!("{} {problem}", sanitised(solver))
}

fn refuted(state: Sample, confirmed: bool) -> Verdict {
    Verdict::Refuted(Counterexample { state, confirmed, meaning: String::new() })
}
