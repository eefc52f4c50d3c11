//! Values and environments. The notes call an environment a context. The terms are those of `calculus`.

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
    /// An `Expr::Fn`. Under static scope, it has the environment that it was made in.
    Fn(Id, Environment),
    /// ⟨abrupt, dividebyzero⟩, with the division that caused it.
    Abrupt(Id),
}

pub type Environment = Env<Value>;
