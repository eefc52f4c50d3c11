//! The states in which we look for a counterexample without a solver.
//!
//! The candidate values are 0, 1, -1, 2, -2 and so on, with the formula's own numerals early among them. For the
//! variables x and y, the first state is (0, 0). The states that also use 1 come next: (1, 0), (0, 1) and (1, 1).
//! Then come those that also use -1. With many variables this order never reaches larger values, so the last quarter
//! of the states is pseudo-random.

use crate::kernel::data::{Int, Name, mix};
use crate::kernel::text::Doc;
use crate::lang::while_::assertions::{BINDING_WORK, Values, holds};
use crate::lang::while_::budget::Budget;
use crate::lang::while_::formula::{Form, Formula};

pub const MOST_STATES: usize = 20_000;
/// The number of the formula's own numerals that become candidate values.
const MOST_NUMERALS: usize = 16;

/// A value for each variable.
pub type Sample = Vec<(Name, Int)>;

pub fn evaluate(formula: &Formula, state: &Sample, budget: Option<&Budget>) -> Option<bool> {
    budget.inspect(|budget| budget.spend(state.len() * BINDING_WORK));
    holds(formula, &Values { state: None, named: state.iter().cloned().collect(), budget })
}

pub fn sample_doc(state: &Sample) -> Doc {
    Doc::store(state.iter().map(|(name, n)| (name.to_string(), Doc::from(n))).collect())
}

/// The free variables of the formulas, in alphabetical order.
pub fn variables(formulas: &[&Formula]) -> Vec<Name> {
    let mut names: Vec<_> = formulas.iter().flat_map(|formula| formula.variables()).map(|(name, _)| name).collect();
    names.sort_by_key(|name| name.as_str());
    names.dedup();
    names
}

pub fn samples<'a>(variables: &'a [Name], formula: &Formula) -> impl Iterator<Item = Sample> + use<'a> {
    let numerals = formula.nodes().filter_map(|part| if let Form::Int(n) = &part.form { n.small() } else { None });
    let around = numerals.take(MOST_NUMERALS).flat_map(|n| [n, n.saturating_add(1), n.saturating_sub(1)]);
    let small = |sizes: std::ops::RangeInclusive<i64>| sizes.flat_map(|n| [n, -n]);
    let mut candidates = vec![0];
    for n in small(1..=4).chain(around).chain(small(5..=100)) {
        if !candidates.contains(&n) {
            candidates.push(n);
        }
    }
    let (count, scattered) = (variables.len() as u32, candidates.clone());
    // These states use only the first `size` candidates, and use the last of those at least once.
    let states_using = move |size: usize| {
        let digits = move |code: usize| {
            (0..count).map(move |place| size.checked_pow(place).map_or(0, |weight| code / weight % size))
        };
        (0..size.saturating_pow(count))
            .map(move |code| digits(code).collect::<Vec<_>>())
            .filter(move |digits| size == 1 || digits.contains(&(size - 1)))
    };
    let in_order = (1..=candidates.len())
        .flat_map(states_using)
        .take(MOST_STATES * 3 / 4)
        .map(move |digits| digits.iter().map(|digit| candidates[*digit]).collect());
    let pick =
        move |seed: u64, place: u64| scattered[(mix(mix(seed, place), seed) >> 40) as usize % (3 + seed as usize % 24)];
    let random = (0..if count > 2 { u64::MAX } else { 0 })
        .map(move |seed| (0..count).map(|place| pick(seed, place.into())).collect::<Vec<i64>>());
    in_order
        .chain(random)
        .map(|values: Vec<i64>| variables.iter().copied().zip(values.into_iter().map(Int::Small)).collect())
}
