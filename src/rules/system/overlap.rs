//! Decides before a run whether two rules can fit the same goal. If it can't tell, it answers that they can.

use super::{Expression, Line, Rule, System, Test, Work};
use crate::kernel::data::Op;
use crate::rules::syntax::{Grammar, Pattern, Var};

/// A subset is replaced by its shapes at most this many times. After that, two patterns are assumed to overlap.
const UNFOLDINGS: usize = 4;

/// Returns `false` only if no term can match both patterns.
pub fn overlap(grammar: &Grammar, ours: &Pattern, theirs: &Pattern) -> bool {
    overlap_within(grammar, ours, theirs, UNFOLDINGS)
}

fn overlap_within(grammar: &Grammar, ours: &Pattern, theirs: &Pattern, unfoldings: usize) -> bool {
    let sort = |var: &Var| grammar.sort(var.sort);
    let is_any = |pattern: &Pattern| pattern.matches_anything() || pattern.computed().is_some();
    match (ours, theirs) {
        _ if is_any(ours) || is_any(theirs) || ours == theirs => true,
        (Pattern::Var(var), other) | (other, Pattern::Var(var)) if sort(var).subset().is_some() => {
            let shapes = &sort(var).shapes;
            unfoldings == 0 || shapes.iter().any(|shape| overlap_within(grammar, shape, other, unfoldings - 1))
        }
        (Pattern::Var(one), Pattern::Var(other)) => !sort(one).heads.is_disjoint(&sort(other).heads),
        (Pattern::Var(var), other) | (other, Pattern::Var(var)) => other.head().is_none_or(|head| sort(var).has(head)),
        (Pattern::Form { .. }, Pattern::Form { .. }) if ours.head() == theirs.head() => {
            ours.parts().iter().zip(theirs.parts()).all(|(one, other)| overlap_within(grammar, one, other, unfoldings))
        }
        _ => false,
    }
}

/// Yields each pair of items once, with the earlier item first.
pub fn pairs<T>(all: &[T]) -> impl Iterator<Item = (&T, &T)> {
    all.iter().enumerate().flat_map(|(nth, later)| all[..nth].iter().map(move |earlier| (earlier, later)))
}

impl System {
    /// Whether at most one of the two rules can derive any goal.
    pub fn exclude_each_other(&self, ours: &Rule, theirs: &Rule) -> bool {
        let disjoint = |(ours, theirs)| !overlap(&self.grammar, ours, theirs);
        if ours.inputs.iter().zip(&theirs.inputs).map(|((_, ours), (_, theirs))| (ours, theirs)).any(disjoint) {
            return true;
        }
        // While two rules have the same inputs and the same lines, their metavariables have the same values.
        let mut lines = ours.lines.iter().zip(&theirs.lines).map(|(ours, theirs)| (&ours.work, &theirs.work));
        match lines.find(|(ours, theirs)| ours != theirs).filter(|_| ours.inputs == theirs.inputs) {
            Some((Work::Premise(ours), Work::Premise(theirs))) if ours.judgement == theirs.judgement => {
                let judgement = self.judgement(ours.judgement);
                judgement.inputs(&ours.parts).eq(judgement.inputs(&theirs.parts))
                    && judgement.outputs(&ours.parts).zip(judgement.outputs(&theirs.parts)).any(disjoint)
            }
            Some((Work::Test(ours), Work::Test(theirs))) => contradict(&self.grammar, ours, theirs),
            _ => false,
        }
    }

    pub fn hold_in_one_way(&self, lines: &[Line]) -> bool {
        lines.iter().all(|line| match &line.work {
            Work::Premise(premise) => self.judgement(premise.judgement).is_deterministic,
            Work::Test(_) => true,
            Work::Find(_) => false,
        })
    }
}

fn contradict(grammar: &Grammar, ours: &Test, theirs: &Test) -> bool {
    let is_true = |result: &Pattern| matches!(result, Pattern::Literal(term) if term.as_boolean() == Some(true));
    match (ours, theirs) {
        (Test::Calculate { result: one, expression: ours }, Test::Calculate { result: other, expression: theirs }) => {
            is_true(one) && is_true(other) && are_never_both_true(ours, theirs)
        }
        (
            Test::Lookup { map, key, value: one, is_negated: false },
            Test::Lookup { map: same_map, key: same_key, value: other, is_negated: false },
        ) => (map, key) == (same_map, same_key) && !overlap(grammar, one, other),
        _ => negation(ours.clone()).as_ref() == Some(theirs),
    }
}

fn negation(mut test: Test) -> Option<Test> {
    match &mut test {
        Test::Match { is_negated, .. } | Test::Lookup { is_negated, .. } => *is_negated ^= true,
        Test::InDomain { is_negated, .. } | Test::IsFree { is_negated, .. } => *is_negated ^= true,
        Test::Fresh { .. } | Test::Calculate { .. } => return None,
    }
    Some(test)
}

fn are_never_both_true(ours: &Expression, theirs: &Expression) -> bool {
    /// The comparisons that hold when the left operand is less than, equal to, and greater than the right one.
    const HOLDING: [[Op; 3]; 3] = [[Op::Lt, Op::Le, Op::Ne], [Op::Eq, Op::Le, Op::Ge], [Op::Gt, Op::Ge, Op::Ne]];
    let can_hold_together = |one, other| HOLDING.iter().any(|ops| ops.contains(one) && ops.contains(other));
    let is_comparison = |op| HOLDING.as_flattened().contains(op);
    match (ours, theirs) {
        (Expression::Not(negated), other) | (other, Expression::Not(negated)) => **negated == *other,
        (Expression::Operator(one, ours), Expression::Operator(other, theirs)) => {
            ours == theirs && is_comparison(one) && is_comparison(other) && !can_hold_together(one, other)
        }
        _ => false,
    }
}
