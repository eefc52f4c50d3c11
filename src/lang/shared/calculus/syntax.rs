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
    /// Unfolds to `(λx. e₂) e₁`, whose own unfolding leads back here.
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
    /// For the `λy` of `λx. λy. e`, the `λx`.
    pub enclosing: FxHashMap<Id, Id>,
    /// Whether any function uses a variable from outside itself. It is found when someone first looks.
    pub captures: OnceCell<bool>,
    /// The first variable that nothing binds.
    pub unbound: Option<Diagnostic>,
}
