//! Values and contexts. The terms are those of `calculus`.

use crate::kernel::data::{Env, Int};
use crate::kernel::syntax::Id;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Static,
    Dynamic,
}

#[derive(Clone)]
pub enum Value {
    Int(Int),
    Bool(bool),
    /// An `Expr::Fn`, and under static scope the context that it was made in.
    Fn(Id, Context),
    /// ⟨abrupt, dividebyzero⟩, with the division that caused it.
    Abrupt(Id),
}

pub type Context = Env<Value>;
