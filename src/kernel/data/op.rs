//! The binary operators, which mean the same in every language.

use super::{ArithmeticError, Int};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum Op {
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
}

/// The result of an operator.
#[derive(Clone, PartialEq, Eq, Debug)]
pub enum Scalar {
    Int(Int),
    Bool(bool),
}

impl Op {
    pub const ALL: [Op; 13] = {
        use Op::*;
        [Add, Sub, Mul, Div, Mod, Eq, Ne, Lt, Le, Gt, Ge, And, Or]
    };

    /// The symbol that is printed. The grammars use it as the operator's name.
    pub const fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "%", "=", "≠", "<", "≤", ">", "≥", "∧", "∨"][self as usize]
    }

    /// The operator's name in abstract syntax.
    pub const fn constructor(self) -> &'static str {
        [
            "plus", "minus", "times", "divide", "modulo", "equal", "unequal", "less", "at_most", "greater", "at_least",
            "and", "or",
        ][self as usize]
    }

    pub const fn is_logical(self) -> bool {
        matches!(self, Op::And | Op::Or)
    }

    pub const fn is_arithmetic(self) -> bool {
        matches!(self, Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod)
    }

    /// Returns the argument that matches the operator's kind.
    pub fn by_kind<T>(self, arithmetic: T, comparison: T, logical: T) -> T {
        match self {
            _ if self.is_arithmetic() => arithmetic,
            Op::And | Op::Or => logical,
            _ => comparison,
        }
    }

    /// Computes `n₁ op n₂`. The operator must not be a logical one.
    #[inline(always)]
    pub fn on_integers(self, n1: &Int, n2: &Int) -> Result<Scalar, ArithmeticError> {
        Ok(match self {
            Op::Add => Scalar::Int(n1.add(n2)?),
            Op::Sub => Scalar::Int(n1.sub(n2)?),
            Op::Mul => Scalar::Int(n1.mul(n2)?),
            Op::Div => Scalar::Int(n1.div(n2)?),
            Op::Mod => Scalar::Int(n1.rem(n2)?),
            _ => Scalar::Bool(self.compare(n1, n2).expect("a logical operator takes truth values")),
        })
    }

    /// Returns `None` if the operator is not a comparison.
    #[inline(always)]
    fn compare<N: Ord>(self, n1: &N, n2: &N) -> Option<bool> {
        Some(match self {
            Op::Eq => n1 == n2,
            Op::Ne => n1 != n2,
            Op::Lt => n1 < n2,
            Op::Le => n1 <= n2,
            Op::Gt => n1 > n2,
            Op::Ge => n1 >= n2,
            _ => return None,
        })
    }

    /// Computes `b₁ op b₂`. The operator must be a logical one.
    #[inline]
    pub fn on_booleans(self, b1: bool, b2: bool) -> bool {
        if self == Op::And { b1 && b2 } else { b1 || b2 }
    }

    /// Describes the operands that the operator needs, for messages.
    pub const fn operands(self) -> &'static str {
        if self.is_logical() { "two booleans" } else { "two integers" }
    }
}
