//! e ::= n | b | e op e | if e then e else e | l := e | !l | skip | e; e | while e do e
//!     | fn x:T ⇒ e | e e | x | let x:T = e in e end | let rec f:T → T = (fn y:T ⇒ e) in e end
//!
//! Substitution is put off: a term is a piece of the program with the values that its variables stand for.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::data::{Digest, Env, Int, Name, Op, Scalar, Slot, Store};
use crate::syntax::{Diagnostic, Id, ShortLoop, Source, Tree};
use crate::types::Type;

#[repr(u32)]
pub enum Expr {
    Int(Int),
    Bool(bool),
    Skip,
    Var(Name),
    Loc(Slot),
    Op(Op, Id, Id),
    Not(Id),
    If(Id, Id, Id),
    Seq(Id, Id),
    While(Id, Id),
    Assign(Id, Id),
    Deref(Id),
    New(Id),
    Fn(Name, Type, Id),
    App(Id, Id),
    Let(Name, Option<Type>, Id, Id),
    /// `function` is an `Fn`. `is_unfolded` marks the copy that LETREC puts inside the function.
    LetRec {
        name: Name,
        ty: Type,
        function: Id,
        body: Id,
        is_unfolded: bool,
    },
}

#[derive(Clone)]
#[repr(u64)]
pub enum Value {
    Int(Int),
    Bool(bool),
    Skip,
    Loc(Slot),
    /// An `Expr::Fn`, and what has been substituted into it.
    Fn(Id, Substitution),
}

pub type Substitution = Env<Value>;

pub struct L2 {
    pub source: Rc<Source>,
    pub tree: Tree<Expr>,
    pub root: Id,
    pub store: Store<Value>,
    /// The names that `let` gives to functions.
    pub function_names: FxHashMap<Id, Name>,
    /// Locations and unbound variables.
    pub free_names: FxHashSet<Name>,
    /// Whether it names or allocates any location.
    pub has_store: bool,
    pub is_configuration: bool,
    pub notes: Vec<Diagnostic>,
    pub short_loops: Vec<ShortLoop>,
}

impl From<Scalar> for Value {
    #[inline]
    fn from(scalar: Scalar) -> Value {
        match scalar {
            Scalar::Int(n) => Value::Int(n),
            Scalar::Bool(b) => Value::Bool(b),
        }
    }
}

impl Digest for Value {
    #[inline]
    fn digest(&self) -> u64 {
        match self {
            Value::Int(n) => n.digest(),
            Value::Bool(b) => u64::from(*b),
            Value::Loc(slot) => slot.index() as u64,
            Value::Skip | Value::Fn(..) => 0,
        }
    }
}
