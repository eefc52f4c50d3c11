//! Takes all the steps of a small operand such as `!l + 1` at once, where nobody will look between them.
//!
//! They are uses of DEREF and of the operators' rules on machine words, and so change nothing but the term.

use crate::kernel::data::{Int, Op, Store};
use crate::kernel::syntax::{Id, Tree};
use crate::lang::l2::syntax::{Expr, Substitution, Value};

/// How far into an operand it looks, so that a failure costs little.
const DEEPEST: u32 = 3;

pub struct Arithmetic<'a> {
    pub tree: &'a Tree<Expr>,
    pub store: &'a Store<Value>,
    /// The steps that it may still take.
    pub spare: u64,
}

impl Arithmetic<'_> {
    /// `None`, with no step taken, unless the steps to an integer are all of its kind and can be spared.
    #[inline(always)]
    pub fn integer(&mut self, e: Id, s: &Substitution) -> Option<Int> {
        let (n, steps) = self.word(e, s, DEEPEST)?;
        self.spare = self.spare.checked_sub(steps)?;
        Some(Int::Small(n))
    }

    /// The same for a comparison.
    #[inline(always)]
    pub fn truth(&mut self, e: Id, s: &Substitution) -> Option<bool> {
        let Expr::Op(op, e1, e2) = self.tree[e] else { return None };
        let (n1, n2, steps) = self.operands(e1, e2, s, DEEPEST)?;
        let b = op.compare(&n1, &n2)?;
        self.spare = self.spare.checked_sub(steps + 1)?;
        Some(b)
    }

    /// With the steps that lead to it.
    #[inline(always)]
    fn word(&self, e: Id, s: &Substitution, depth: u32) -> Option<(i64, u64)> {
        let small = |v: &Value| if let Value::Int(n) = v { n.small() } else { None };
        match self.tree[e] {
            Expr::Int(ref n) => Some((n.small()?, 0)),
            Expr::Var(x) => Some((small(s.get(x)?)?, 0)),
            Expr::Deref(l) if let Expr::Loc(l) = self.tree[l] => Some((small(self.store.get(l)?)?, 1)),
            Expr::Op(op, e1, e2) if depth > 0 => self.operation(op, e1, e2, s, depth - 1),
            _ => None,
        }
    }

    fn operation(&self, op: Op, e1: Id, e2: Id, s: &Substitution, depth: u32) -> Option<(i64, u64)> {
        let (n1, n2, steps) = self.operands(e1, e2, s, depth)?;
        Some((op.on_words(n1, n2)?, steps + 1))
    }

    #[inline(always)]
    fn operands(&self, e1: Id, e2: Id, s: &Substitution, depth: u32) -> Option<(i64, i64, u64)> {
        let ((n1, first), (n2, second)) = (self.word(e1, s, depth)?, self.word(e2, s, depth)?);
        Some((n1, n2, first + second))
    }
}
