//! e ::= x | n | b | e op e | not e | if e then e else e | λx. e | e e | let x = e in e

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::kernel::data::{Int, Name, Op};
use crate::kernel::semantics::ParseReport;
use crate::kernel::syntax::{Diagnostic, Id, Source, Tree};

pub enum Expr {
    Int(Int),
    Bool(bool),
    Var(Name),
    Op(Op, Id, Id),
    Not(Id),
    If(Id, Id, Id),
    Fn(Name, Id),
    App(Id, Id),
    /// `let x = e₁ in e₂` unfolds to `(λx. e₂) e₁`. The unfolding of that application is this `let` again.
    Let(Name, Id, Id),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Lambda,
    Three,
}

pub struct Terms {
    pub dialect: Dialect,
    pub source: Rc<Source>,
    pub tree: Tree<Expr>,
    pub root: Id,
    /// Variables that the user has set.
    pub given: Vec<(Name, Int)>,
    pub report: ParseReport,
    /// The names that `let` gives to functions.
    pub function_names: FxHashMap<Id, Name>,
    /// Maps the `λy` of `λx. λy. e` to the `λx`.
    pub enclosing: FxHashMap<Id, Id>,
    /// The cached result of [`Terms::captures`].
    pub captures: OnceCell<bool>,
    /// The first variable that nothing binds.
    pub unbound: Option<Diagnostic>,
}
