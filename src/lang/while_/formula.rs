//! Arithmetic and boolean expressions, and the assertions that extend them: A⟦a⟧s and B⟦b⟧s.
//!
//! A formula can be shared between threads, because conditions are decided in the background.

use std::ops::Deref;
use std::sync::Arc;

use super::budget::{Budget, multiplication_work};
use crate::kernel::data::{ArithmeticError, Int, Name, Op, Scalar, Slot, Store, deep, primed};
use crate::kernel::syntax::Span;

#[derive(Clone)]
pub struct Formula(Arc<Node>);

pub struct Node {
    pub form: Form,
    pub span: Span,
    /// The number of nodes. A shared node counts each time that it occurs.
    pub size: usize,
}

#[derive(Clone)]
pub enum Form {
    Int(Int),
    Bool(bool),
    /// A logical or bound variable has no slot.
    Var(Name, Option<Slot>),
    Op(Op, Formula, Formula),
    /// `=` or `≠` between truth values.
    Agree(Op, Formula, Formula),
    Not(Formula),
    Implies(Formula, Formula),
    Quantified(Quantifier, Name, Formula),
    Unary(Function, Formula),
    Binary(Function, Formula, Formula),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Quantifier {
    All,
    Some,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Function {
    Factorial,
    Abs,
    Power,
    Min,
    Max,
}

/// Why an expression has no value. `None` means that it is an assertion which evaluation cannot decide.
pub type Fault = Option<ArithmeticError>;

/// Gives variables their values.
pub trait Valuation {
    fn value(&self, name: Name, slot: Option<Slot>) -> Option<Int>;

    /// The budget that pays for factorials and powers, if the evaluation is part of a search.
    fn budget(&self) -> Option<&Budget> {
        None
    }
}

impl Valuation for Store<Int> {
    #[inline(always)]
    fn value(&self, _: Name, slot: Option<Slot>) -> Option<Int> {
        self.get(slot?).cloned()
    }
}

/// A recursion over a formula no larger than this needs no check on the stack.
const SHALLOW: usize = 100;
/// Larger factorials are left unknown, since an assertion must not make anyone wait.
const LARGEST_FACTORIAL: i64 = 3_000;

impl Formula {
    pub fn new(form: Form, span: Span) -> Formula {
        let size = form.parts().fold(1_usize, |size, part| size.saturating_add(part.size));
        Formula(Arc::new(Node { form, span, size }))
    }

    /// Builds a formula that has no place in the source.
    pub fn made(form: Form) -> Formula {
        Formula::new(form, Span::default())
    }

    pub fn op(&self, op: Op, other: &Formula) -> Formula {
        Formula::made(Form::Op(op, self.clone(), other.clone()))
    }

    pub fn and(&self, other: &Formula) -> Formula {
        self.op(Op::And, other)
    }

    pub fn implies(&self, other: &Formula) -> Formula {
        Formula::made(Form::Implies(self.clone(), other.clone()))
    }

    pub fn negated(&self) -> Formula {
        Formula::made(Form::Not(self.clone()))
    }

    /// Runs one level of a recursion over this formula, and guards the stack if the formula is large.
    #[inline(always)]
    pub fn descend<T>(&self, level: impl FnOnce() -> T) -> T {
        if self.size > SHALLOW { deep(level) } else { level() }
    }

    /// A⟦a⟧s
    #[inline(always)]
    pub fn number(&self, s: &impl Valuation) -> Result<Int, Fault> {
        match &self.form {
            Form::Int(n) => Ok(n.clone()),
            Form::Var(x, slot) => s.value(*x, *slot).ok_or(None),
            _ => match self.descend(|| self.evaluate(s))? {
                Scalar::Int(n) => Ok(n),
                Scalar::Bool(_) => Err(None),
            },
        }
    }

    /// B⟦b⟧s. Both sides of `∧` and `∨` are evaluated, as on the machine.
    #[inline(always)]
    pub fn truth(&self, s: &impl Valuation) -> Result<bool, Fault> {
        Ok(matches!(self.descend(|| self.evaluate(s))?, Scalar::Bool(true)))
    }

    pub fn evaluate(&self, s: &impl Valuation) -> Result<Scalar, Fault> {
        Ok(match &self.form {
            Form::Int(_) | Form::Var(..) => Scalar::Int(self.number(s)?),
            Form::Bool(b) => Scalar::Bool(*b),
            Form::Op(op, b1, b2) if op.is_logical() => Scalar::Bool(op.on_booleans(b1.truth(s)?, b2.truth(s)?)),
            Form::Op(op, a1, a2) => op.on_integers(&a1.number(s)?, &a2.number(s)?)?,
            Form::Agree(op, b1, b2) => Scalar::Bool((b1.truth(s)? == b2.truth(s)?) == (*op == Op::Eq)),
            Form::Not(b) => Scalar::Bool(!b.truth(s)?),
            Form::Unary(function, a) => Scalar::Int(function.apply(a.number(s)?, Int::ZERO, s.budget())?),
            Form::Binary(function, a1, a2) => Scalar::Int(function.apply(a1.number(s)?, a2.number(s)?, s.budget())?),
            Form::Implies(..) | Form::Quantified(..) => return Err(None),
        })
    }

    /// This formula and all its subformulas, parents first.
    pub fn nodes(&self) -> impl Iterator<Item = &Formula> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.form.parts().rev())))
    }

    /// Returns the name and the slot, if this formula is a variable of the program.
    pub fn as_variable(&self) -> Option<(Name, Slot)> {
        if let Form::Var(x, Some(slot)) = self.form { Some((x, slot)) } else { None }
    }

    /// The free variables in order of appearance, with repeats.
    pub fn variables(&self) -> Vec<(Name, Option<Slot>)> {
        let mut found = Vec::new();
        self.collect_variables(&mut found);
        found
    }

    fn collect_variables(&self, found: &mut Vec<(Name, Option<Slot>)>) {
        match &self.form {
            Form::Var(x, slot) => found.push((*x, *slot)),
            Form::Quantified(_, x, body) => {
                found.extend(self.descend(|| body.variables()).into_iter().filter(|(y, _)| y != x))
            }
            form => form.parts().for_each(|part| self.descend(|| part.collect_variables(found))),
        }
    }

    /// Returns the divisor if the root is a division whose divisor may be 0.
    pub fn doubtful_divisor(&self) -> Option<&Formula> {
        let Form::Op(Op::Div | Op::Mod, _, divisor) = &self.form else { return None };
        (!matches!(&divisor.form, Form::Int(n) if *n != Int::ZERO)).then_some(divisor)
    }

    pub fn may_divide_by_zero(&self) -> bool {
        self.nodes().any(|part| part.doubtful_divisor().is_some())
    }

    /// The assertion that no divisor is 0, with inner divisors first. Returns `None` if no divisor can be 0.
    pub fn definedness(&self) -> Option<Formula> {
        let divisors: Vec<_> = self.nodes().filter_map(Formula::doubtful_divisor).collect();
        let each = divisors.into_iter().rev().map(|divisor| divisor.op(Op::Ne, &Formula::made(Form::Int(Int::ZERO))));
        each.reduce(|all, next| all.and(&next))
    }

    pub fn mentions(&self, x: Name) -> bool {
        self.variables().iter().any(|(y, _)| *y == x)
    }

    /// φ[a/x], renaming a bound variable that would capture one of `a`'s.
    pub fn substituted(&self, a: &Formula, x: Name) -> Formula {
        let part = |part: &Formula| self.descend(|| part.substituted(a, x));
        let form = match &self.form {
            Form::Var(y, _) if *y == x => return a.clone(),
            Form::Int(_) | Form::Bool(_) | Form::Var(..) => return self.clone(),
            Form::Quantified(_, y, _) if *y == x => return self.clone(),
            Form::Quantified(quantifier, y, body) if a.mentions(*y) && body.mentions(x) => {
                let fresh = primed(*y, |name| [a, body].iter().any(|formula| formula.mentions(Name::new(name))));
                let renamed = self.descend(|| body.substituted(&Formula::made(Form::Var(fresh, None)), *y));
                Form::Quantified(*quantifier, fresh, part(&renamed))
            }
            Form::Quantified(quantifier, y, body) => Form::Quantified(*quantifier, *y, part(body)),
            Form::Op(op, left, right) => Form::Op(*op, part(left), part(right)),
            Form::Agree(op, left, right) => Form::Agree(*op, part(left), part(right)),
            Form::Not(operand) => Form::Not(part(operand)),
            Form::Implies(left, right) => Form::Implies(part(left), part(right)),
            Form::Unary(function, operand) => Form::Unary(*function, part(operand)),
            Form::Binary(function, left, right) => Form::Binary(*function, part(left), part(right)),
        };
        Formula::made(form)
    }

    /// Distinguishes this formula from an equal one that was built separately.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// Whether the two formulas have the same structure.
    pub fn is(&self, other: &Formula) -> bool {
        let same = |(a, b): (&Formula, &Formula)| match (&a.form, &b.form) {
            (Form::Int(a), Form::Int(b)) => a == b,
            (Form::Bool(a), Form::Bool(b)) => a == b,
            (Form::Var(a, _), Form::Var(b, _)) => a == b,
            (Form::Op(a, ..), Form::Op(b, ..)) | (Form::Agree(a, ..), Form::Agree(b, ..)) => a == b,
            (Form::Quantified(p, a, _), Form::Quantified(q, b, _)) => p == q && a == b,
            (Form::Unary(a, _), Form::Unary(b, _)) | (Form::Binary(a, ..), Form::Binary(b, ..)) => a == b,
            (Form::Not(_), Form::Not(_)) | (Form::Implies(..), Form::Implies(..)) => true,
            _ => false,
        };
        Arc::ptr_eq(&self.0, &other.0) || (self.size == other.size && self.nodes().zip(other.nodes()).all(same))
    }

    /// The parts that `∧` joins.
    pub fn conjuncts(&self) -> Vec<&Formula> {
        let (mut found, mut pending) = (Vec::new(), vec![self]);
        while let Some(next) = pending.pop() {
            match &next.form {
                Form::Op(Op::And, left, right) => pending.extend([right, left]),
                _ => found.push(next),
            }
        }
        found
    }
}

impl Form {
    pub fn parts(&self) -> impl DoubleEndedIterator<Item = &Formula> {
        let parts = match self {
            Form::Int(_) | Form::Bool(_) | Form::Var(..) => [None, None],
            Form::Not(only) | Form::Quantified(_, _, only) | Form::Unary(_, only) => [Some(only), None],
            Form::Op(_, left, right)
            | Form::Agree(_, left, right)
            | Form::Implies(left, right)
            | Form::Binary(_, left, right) => [Some(left), Some(right)],
        };
        parts.into_iter().flatten()
    }

    pub fn is_truth_value(&self) -> bool {
        match self {
            Form::Op(op, ..) => !op.is_arithmetic(),
            Form::Bool(_) | Form::Agree(..) | Form::Not(_) | Form::Implies(..) | Form::Quantified(..) => true,
            Form::Int(_) | Form::Var(..) | Form::Unary(..) | Form::Binary(..) => false,
        }
    }
}

impl Function {
    /// `n!` and `m ^ n` are 1 for n ≤ 0.
    #[cold]
    fn apply(self, m: Int, n: Int, budget: Option<&Budget>) -> Result<Int, Fault> {
        let times = |a: &Int, b: &Int| {
            budget.inspect(|budget| budget.spend(multiplication_work(a.words(), b.words())));
            a.mul(b)
        };
        Ok(match self {
            Function::Abs if m.is_negative() => m.negated(),
            Function::Abs => m,
            Function::Min => m.min(n),
            Function::Max => m.max(n),
            Function::Factorial => {
                let last = m.max(Int::ZERO).small().filter(|last| *last <= LARGEST_FACTORIAL).ok_or(None)?;
                (1..=last).try_fold(Int::ONE, |product, factor| times(&product, &Int::Small(factor)))?
            }
            Function::Power => {
                let exponent = n.max(Int::ZERO).small().ok_or(None)?;
                let square = |power: Int, bit: u32| {
                    times(&times(&power, &power)?, if exponent >> bit & 1 == 1 { &m } else { &Int::ONE })
                };
                (0..i64::BITS - exponent.leading_zeros()).rev().try_fold(Int::ONE, square)?
            }
        })
    }
}

impl Deref for Formula {
    type Target = Node;

    #[inline(always)]
    fn deref(&self) -> &Node {
        &self.0
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if self.size > SHALLOW {
            deep(|| self.form = Form::Bool(false));
        }
    }
}
