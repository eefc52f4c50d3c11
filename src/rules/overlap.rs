//! What can be told of rules before they run: whether two can fit one goal, and so whether there is ever a choice.

use super::grammar::Grammar;
use super::pattern::Pattern;
use super::rule::{Expression, Judgement, Rule, Test, Work};
use super::term::Term;
use crate::kernel::data::Op;

/// Subsets are unfolded so many times. After that, two patterns are taken to overlap.
const UNFOLDINGS: usize = 4;

/// `false` only if no term can match both.
pub fn overlap(grammar: &Grammar, ours: &Pattern, theirs: &Pattern) -> bool {
    overlap_within(grammar, ours, theirs, UNFOLDINGS)
}

fn overlap_within(grammar: &Grammar, ours: &Pattern, theirs: &Pattern, unfoldings: usize) -> bool {
    let is_subset = |pattern: &Pattern| pattern.var().filter(|var| grammar.sort(var.sort).subset().is_some());
    let is_any = |pattern: &Pattern| pattern.var().map_or(pattern.computed().is_some(), |var| !var.is_narrow);
    match (ours, theirs) {
        _ if is_any(ours) || is_any(theirs) || ours == theirs => true,
        (subset, other) | (other, subset) if let Some(var) = is_subset(subset) => {
            unfoldings == 0
                || grammar
                    .sort(var.sort)
                    .shapes
                    .iter()
                    .any(|shape| overlap_within(grammar, shape, other, unfoldings - 1))
        }
        (Pattern::Var(one), Pattern::Var(other)) => {
            !grammar.sort(one.sort).heads.is_disjoint(&grammar.sort(other.sort).heads)
        }
        (Pattern::Var(var), other) | (other, Pattern::Var(var)) => {
            other.head().is_none_or(|head| grammar.sort(var.sort).has(head))
        }
        (Pattern::Form(one), Pattern::Form(other)) => {
            one.head == other.head
                && one
                    .parts
                    .iter()
                    .zip(&other.parts)
                    .all(|(one, other)| overlap_within(grammar, one, other, unfoldings))
        }
        _ => false,
    }
}

/// Whether at most one of the two can derive a goal.
pub fn exclude_each_other(grammar: &Grammar, judgements: &[Judgement], ours: &Rule, theirs: &Rule) -> bool {
    if ours.given.iter().zip(&theirs.given).any(|((_, ours), (_, theirs))| !overlap(grammar, ours, theirs)) {
        return true;
    }
    // With the same conclusion and the same lines so far, their metavariables stand for the same.
    let parting = ours
        .lines
        .iter()
        .zip(&theirs.lines)
        .map(|(ours, theirs)| (&ours.work, &theirs.work))
        .find(|(ours, theirs)| ours != theirs);
    ours.given == theirs.given
        && match parting {
            Some((Work::Premise(ours), Work::Premise(theirs))) if ours.judgement == theirs.judgement => {
                let judgement = &judgements[ours.judgement];
                judgement.given(&ours.parts).eq(judgement.given(&theirs.parts))
                    && judgement
                        .results(&ours.parts)
                        .zip(judgement.results(&theirs.parts))
                        .any(|(ours, theirs)| !overlap(grammar, ours, theirs))
            }
            Some((Work::Test(ours), Work::Test(theirs))) => contradict(grammar, ours, theirs),
            _ => false,
        }
}

/// Whether it derives a goal in at most one way, if its premises do.
pub fn is_single(rule: &Rule, judgements: &[Judgement]) -> bool {
    rule.lines.iter().all(|line| match &line.work {
        Work::Premise(premise) => judgements[premise.judgement].is_deterministic,
        Work::Test(_) => true,
        Work::Find(_) => false,
    })
}

/// Takes each judgement but a step to be deterministic, until its rules show otherwise.
pub fn settle_determinism(grammar: &Grammar, judgements: &mut [Judgement], rules: &[Rule]) {
    for nth in 0..judgements.len() {
        let own: Vec<_> = judgements[nth].rules.iter().map(|rule| &rules[*rule]).collect();
        judgements[nth].is_deterministic = !judgements[nth].is_step()
            && pairs(&own).all(|(ours, theirs)| exclude_each_other(grammar, judgements, ours, theirs));
    }
    while let Some(rule) =
        rules.iter().find(|rule| judgements[rule.judgement].is_deterministic && !is_single(rule, judgements))
    {
        judgements[rule.judgement].is_deterministic = false;
    }
}

pub fn pairs<T>(all: &[T]) -> impl Iterator<Item = (&T, &T)> {
    all.iter().enumerate().flat_map(|(nth, later)| all[..nth].iter().map(move |earlier| (earlier, later)))
}

fn contradict(grammar: &Grammar, ours: &Test, theirs: &Test) -> bool {
    let denied = |test: &Test| {
        let mut denial = test.clone();
        match &mut denial {
            Test::Match { is_denied, .. }
            | Test::Lookup { is_denied, .. }
            | Test::InDomain { is_denied, .. }
            | Test::IsFree { is_denied, .. } => *is_denied ^= true,
            Test::Fresh { .. } | Test::Calculate { .. } => return None,
        }
        Some(denial)
    };
    // Whether it holds where the left operand is less than, equal to and greater than the right.
    let orders = |op| {
        [[Op::Lt, Op::Le, Op::Ne], [Op::Eq, Op::Le, Op::Ge], [Op::Gt, Op::Ge, Op::Ne]]
            .map(|holding| holding.contains(op))
    };
    let is_asserted =
        |result: &Pattern| matches!(result, Pattern::Literal(literal) if Term::as_boolean(literal) == Some(true));
    match (ours, theirs) {
        (Test::Calculate { result: one, expression: ours }, Test::Calculate { result: other, expression: theirs }) => {
            is_asserted(one)
                && is_asserted(other)
                && match (ours, theirs) {
                    (Expression::Not(denied), other) | (other, Expression::Not(denied)) => **denied == *other,
                    (Expression::Operator(one, ours), Expression::Operator(other, theirs)) => {
                        let [one, other] = [one, other].map(orders);
                        ours == theirs
                            && one.contains(&true)
                            && other.contains(&true)
                            && !one.into_iter().zip(other).any(|(one, other)| one && other)
                    }
                    _ => false,
                }
        }
        (
            Test::Lookup { map, key, value: one, is_denied: false },
            Test::Lookup { map: same_map, key: same_key, value: other, is_denied: false },
        ) => (map, key) == (same_map, same_key) && !overlap(grammar, one, other),
        _ => denied(ours).as_ref() == Some(theirs),
    }
}
