//! Each semantics has one rule for each binary operator.

use crate::kernel::data::Op;
use crate::kernel::semantics::{Rule, Sheet};

/// The rules of one semantics for the operators, in the order of [`Op::ALL`].
pub struct OperatorRules([&'static Rule; Op::ALL.len()]);

impl OperatorRules {
    /// The notes have only `+` and `≥`, so the other operators are on a sheet of their own.
    pub const fn new(notes: &Sheet, more: &Sheet) -> OperatorRules {
        let (&[add, ge], &[sub, mul, div, rem, eq, ne, lt, le, gt, and, or]) = (notes.rules, more.rules) else {
            panic!("the two sheets have one rule for each operator")
        };
        OperatorRules([add, sub, mul, div, rem, eq, ne, lt, le, gt, ge, and, or])
    }

    #[inline]
    pub fn of(&self, op: Op) -> &'static Rule {
        self.0[op as usize]
    }
}
