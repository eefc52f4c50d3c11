//! Decides one condition: by a search of our own for a small counterexample, and then by a solver.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::smt::{Options, Query};
use crate::host::clock::Deadline;
use crate::host::solver::{self, Answer, Failure};
use crate::kernel::data::{Int, Name, mix};
use crate::kernel::semantics::{Counterexample, Solver, Verdict};
use crate::kernel::text::{counted, harmless};
use crate::lang::while_::assertions::{Names, holds};
use crate::lang::while_::formula::{Form, Formula};

const MOST_STATES: usize = 20_000;
const PLAIN_STATES: usize = 1_000;
const SEARCH_TIME: Duration = Duration::from_millis(400);
/// Only so many characters of a strange answer are quoted.
const LONGEST_QUOTED: usize = 60;
const NO_SOLVER: &str =
    "no solver is installed; install z3 (`apt install z3`, `brew install z3` or `pip install z3-solver`) to prove it";

pub type Values = Vec<(Name, Int)>;

pub fn decide(condition: &Formula, solver: &Solver, cancelled: &AtomicBool) -> Verdict {
    let variables = variables(&[condition]);
    let (deadline, mut tried) = (Deadline::after(SEARCH_TIME), 0);
    for state in states(&variables, condition).take(MOST_STATES) {
        tried += 1;
        match evaluate(condition, &state) {
            Some(false) => return refuted(state, true),
            Some(true) if variables.is_empty() => return Verdict::Proved,
            _ if deadline.has_passed() || cancelled.load(Ordering::Relaxed) => break,
            _ => {}
        }
    }
    let verdict = ask(condition, &Query::new(condition, variables), solver, cancelled);
    verdict.unwrap_or_else(|reason| Verdict::Unknown(format!("not refuted in {}; {reason}", counted(tried, "state"))))
}

/// Whether one of the smallest states refutes it, as far as can be seen by the deadline.
pub fn is_plainly_false(condition: &Formula, deadline: Deadline) -> bool {
    let variables = variables(&[condition]);
    let mut small = states(&variables, condition).take(PLAIN_STATES).take_while(|_| !deadline.has_passed());
    small.any(|state| evaluate(condition, &state) == Some(false))
}

/// The error says why there is no verdict.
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
    let is_false = |state: &Values| evaluate(condition, state) == Some(false);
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
        if query.has_loose_divisor && !is_false(&state) {
            return Err(format!("{name}'s counterexample may rest on a division by zero; {advice}"));
        }
    }
    if evaluate(condition, &state) == Some(true) {
        return Err(format!("{name} gave a counterexample that is none; check --solver"));
    }
    let is_large =
        |bound: &u32| state.iter().any(|(_, n)| n.small().is_none_or(|n| n.unsigned_abs() > u64::from(*bound)));
    let smaller = |bound| model(Options { bound: Some(bound), ..options }, solver.time_limit / 5).ok().flatten();
    let is_as_good = |smaller: &Values| evaluate(condition, smaller) == evaluate(condition, &state);
    let state =
        [10, 100, 10_000].into_iter().filter(is_large).filter_map(smaller).find(is_as_good).unwrap_or(state.clone());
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
            format!("answered `{}`, which is no verdict; check --solver", harmless(&quoted))
        }
    };
    format!("{} {problem}", harmless(solver))
}

fn refuted(state: Values, confirmed: bool) -> Verdict {
    Verdict::Refuted(Counterexample { state, confirmed, meaning: String::new() })
}

pub fn evaluate(formula: &Formula, state: &Values) -> Option<bool> {
    holds(formula, &Names { state: None, named: state.iter().cloned().collect() })
}

/// In alphabetical order.
pub fn variables(formulas: &[&Formula]) -> Vec<Name> {
    let mut names: Vec<_> = formulas.iter().flat_map(|formula| formula.variables()).map(|(name, _)| name).collect();
    names.sort_by_key(|name| name.as_str());
    names.dedup();
    names
}

/// Every state over the smallest numbers first, then a scatter over more, with the formula's own numerals among them.
pub fn states<'a>(variables: &'a [Name], formula: &Formula) -> impl Iterator<Item = Values> + use<'a> {
    let numerals =
        formula.nodes().filter_map(|part| if let Form::Int(n) = &part.form { n.small() } else { None }).take(16);
    let around = numerals.flat_map(|n| [n, n.saturating_add(1), n.saturating_sub(1)]);
    let small = |sizes: std::ops::RangeInclusive<i64>| sizes.flat_map(|n| [n, -n]);
    let mut candidates = vec![0];
    for n in small(1..=4).chain(around).chain(small(5..=100)) {
        if !candidates.contains(&n) {
            candidates.push(n);
        }
    }
    let (count, scattered) = (variables.len() as u32, candidates.clone());
    let shell = move |size: usize| {
        let digits = move |code: usize| {
            (0..count).map(move |place| size.checked_pow(place).map_or(0, |weight| code / weight % size))
        };
        (0..size.saturating_pow(count))
            .map(move |code| digits(code).collect::<Vec<_>>())
            .filter(move |digits| size == 1 || digits.contains(&(size - 1)))
    };
    let orderly = (1..=candidates.len())
        .flat_map(shell)
        .take(MOST_STATES * 3 / 4)
        .map(move |digits| digits.iter().map(|digit| candidates[*digit]).collect());
    let pick =
        move |seed: u64, place: u64| scattered[(mix(mix(seed, place), seed) >> 40) as usize % (3 + seed as usize % 24)];
    let random = (0..if count > 2 { u64::MAX } else { 0 })
        .map(move |seed| (0..count).map(|place| pick(seed, place.into())).collect::<Vec<i64>>());
    orderly
        .chain(random)
        .map(|values: Vec<i64>| variables.iter().copied().zip(values.into_iter().map(Int::Small)).collect())
}
