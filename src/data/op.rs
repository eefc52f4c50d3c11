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

/// What an operator gives.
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

    /// How it is printed, and what the grammars call it.
    pub const fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "%", "=", "≠", "<", "≤", ">", "≥", "∧", "∨"][self as usize]
    }

    /// What abstract syntax calls it.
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

    /// Picks by whether it is arithmetic, a comparison or logical.
    pub fn by_kind<T>(self, arithmetic: T, comparison: T, logical: T) -> T {
        match self {
            _ if self.is_arithmetic() => arithmetic,
            Op::And | Op::Or => logical,
            _ => comparison,
        }
    }

    /// `n₁ op n₂`, for any operator but a logical one.
    #[inline(always)]
    pub fn on_integers(self, n1: &Int, n2: &Int) -> Result<Scalar, ArithmeticError> {
        Ok(match self {
            Op::Add => Scalar::Int(n1.add(n2)?),
            Op::Sub => Scalar::Int(n1.sub(n2)?),
            Op::Mul => Scalar::Int(n1.mul(n2)?),
            Op::Div => Scalar::Int(n1.div(n2)?),
            Op::Mod => Scalar::Int(n1.rem(n2)?),
            Op::Eq => Scalar::Bool(n1 == n2),
            Op::Ne => Scalar::Bool(n1 != n2),
            Op::Lt => Scalar::Bool(n1 < n2),
            Op::Le => Scalar::Bool(n1 <= n2),
            Op::Gt => Scalar::Bool(n1 > n2),
            Op::Ge => Scalar::Bool(n1 >= n2),
            Op::And | Op::Or => unreachable!("{self:?} takes truth values"),
        })
    }

    /// `b₁ op b₂`, for a logical operator.
    #[inline]
    pub fn on_booleans(self, b1: bool, b2: bool) -> bool {
        if self == Op::And { b1 && b2 } else { b1 || b2 }
    }

    /// What its operands must be, for messages.
    pub const fn operands(self) -> &'static str {
        if self.is_logical() { "two booleans" } else { "two integers" }
    }
}
