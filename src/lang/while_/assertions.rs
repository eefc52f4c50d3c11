//! Whether an assertion holds in a state, as far as evaluation can tell.

use super::budget::Budget;
use super::formula::{Form, Formula, Quantifier, Valuation};
use super::syntax::{State, While};
use crate::kernel::data::{Env, Int, Name, Op, Slot};

/// How many values of bound variables are tried for one assertion.
const MOST_TRIES: usize = 4_000;
/// A bound variable that has no bounds is tried up to this distance from 0.
const UNBOUNDED_RANGE: i64 = 12;

/// The work of binding one variable.
pub const BINDING_WORK: usize = 4;

/// The values of an assertion's variables. A variable in `named` hides the one in the state.
pub struct Values<'a> {
    pub state: Option<&'a State>,
    pub named: Env<Int>,
    pub budget: Option<&'a Budget>,
}

impl Values<'_> {
    fn spend(&self, work: usize) {
        self.budget.inspect(|budget| budget.spend(work));
    }
}

impl Valuation for Values<'_> {
    fn value(&self, name: Name, slot: Option<Slot>) -> Option<Int> {
        self.named.get(name).or_else(|| self.state?.get(slot?)).cloned()
    }

    fn budget(&self) -> Option<&Budget> {
        self.budget
    }
}

/// Returns `None` if the answer depends on a division by zero, on a variable without a value, or on too many values of
/// a bound variable.
pub fn holds(formula: &Formula, values: &Values) -> Option<bool> {
    truth_of(formula, values, &mut { MOST_TRIES })
}

fn truth_of(formula: &Formula, values: &Values, tries_left: &mut usize) -> Option<bool> {
    let mut part = |part: &Formula| formula.descend(|| truth_of(part, values, tries_left));
    let either =
        |a: Option<bool>, b: Option<bool>| if a == Some(true) || b == Some(true) { Some(true) } else { a.and(b) };
    let not = |truth: Option<bool>| truth.map(|truth| !truth);
    match &formula.form {
        Form::Not(operand) => not(part(operand)),
        Form::Op(Op::Or, left, right) => either(part(left), part(right)),
        Form::Op(Op::And, left, right) => not(either(not(part(left)), not(part(right)))),
        Form::Agree(op, left, right) => Some((part(left)? == part(right)?) == (*op == Op::Eq)),
        Form::Implies(left, right) => either(not(part(left)), part(right)),
        Form::Quantified(quantifier, x, body) => {
            let decisive = *quantifier == Quantifier::Some;
            values.spend(formula.size);
            let bounds = bounds(*quantifier, *x, body, values);
            let nearby = body.variables().into_iter().filter_map(|(y, slot)| values.value(y, slot)?.small()).take(8);
            let unbounded = (-UNBOUNDED_RANGE..=UNBOUNDED_RANGE)
                .chain(nearby.flat_map(|n| [n.saturating_sub(1), n, n.saturating_add(1)]));
            let candidates: Vec<i64> = bounds.map_or_else(|| unbounded.collect(), |(low, high)| (low..=high).collect());
            let mut all_known = bounds.is_some();
            for n in candidates {
                *tries_left = tries_left.checked_sub(1)?;
                values.spend(BINDING_WORK);
                let inner = Values { named: values.named.bind(*x, Int::Small(n)), ..*values };
                match formula.descend(|| truth_of(body, &inner, tries_left)) {
                    Some(truth) if truth == decisive => return Some(decisive),
                    truth => all_known &= truth.is_some(),
                }
            }
            all_known.then_some(!decisive)
        }
        _ => {
            values.spend(formula.size);
            formula.truth(values).ok()
        }
    }
}

/// Finds a short range outside which `x` cannot decide `∀x. guard ⇒ …` or `∃x. guard ∧ …`. For example, the guard `0 ≤
/// x ∧ x < n` gives the range from 0 to the value of `n`.
fn bounds(quantifier: Quantifier, x: Name, body: &Formula, values: &Values) -> Option<(i64, i64)> {
    let guard = match (quantifier, &body.form) {
        (Quantifier::All, Form::Implies(guard, _)) => guard,
        (Quantifier::All, _) => return None,
        (Quantifier::Some, _) => body,
    };
    let (mut low, mut high) = (None, None);
    for conjunct in guard.conjuncts() {
        let Form::Op(op, left, right) = &conjunct.form else { continue };
        for (variable, other, is_left) in [(left, right, true), (right, left, false)] {
            if !matches!(variable.form, Form::Var(y, _) if y == x) || other.mentions(x) {
                continue;
            }
            let bound = other.number(values).ok().and_then(|n| n.small());
            match (op, is_left) {
                (Op::Eq, _) => (low, high) = (bound.or(low), bound.or(high)),
                (Op::Le | Op::Lt, true) | (Op::Ge | Op::Gt, false) => high = bound.or(high),
                (Op::Le | Op::Lt, false) | (Op::Ge | Op::Gt, true) => low = bound.or(low),
                _ => {}
            }
        }
    }
    low.zip(high).filter(|(low, high)| high.saturating_sub(*low) < MOST_TRIES as i64)
}

/// The values that equations like `x = n` in the precondition give to logical variables.
pub fn logical_values(program: &While, start: &State) -> Env<Int> {
    let mut values = Values { state: Some(start), named: Env::new(), budget: None };
    let preconditions = program.root.map_or(&[][..], |root| program.annotations.before(root));
    for conjunct in preconditions.iter().flat_map(|assertion| program.annotations.formula(*assertion).conjuncts()) {
        let Form::Op(Op::Eq, left, right) = &conjunct.form else { continue };
        for (variable, other) in [(left, right), (right, left)] {
            if let (Form::Var(name, None), Err(_), Ok(value)) =
                (&variable.form, variable.number(&values), other.number(&values))
            {
                values.named = values.named.bind(*name, value);
            }
        }
    }
    values.named
}
