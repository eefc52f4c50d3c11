//! Types, unification, and inference by constraints. Every typed built-in language uses these.

mod inference;
mod print;
mod substitution;

use smallvec::SmallVec;

pub use inference::{Inference, SOLVING, Wanted, infer, inference};
pub use print::{Dialect, TypePrinter};
pub use substitution::{Clash, Substitution};

use crate::kernel::data::{Link, Op};

#[derive(Clone)]
pub enum Type {
    Int,
    Bool,
    Unit,
    Var(Var),
    Compound(Link<Compound>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Var(usize);

pub struct Compound {
    pub constructor: Constructor,
    pub parts: SmallVec<[Type; 2]>,
    /// Stands for any further parts of a product or a sum whose length is not yet known.
    pub rest: Option<Var>,
}

/// A type constructor.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Constructor {
    Function,
    Reference,
    List,
    Maybe,
    Product,
    Sum,
}

/// A polymorphic type. Each use of it gets fresh variables in place of the `general` ones.
#[derive(Clone)]
pub struct Scheme {
    pub general: std::rc::Rc<[Var]>,
    pub ty: Type,
}

impl From<Type> for Scheme {
    fn from(ty: Type) -> Scheme {
        Scheme { general: Default::default(), ty }
    }
}

impl Type {
    pub fn of(constructor: Constructor, parts: impl IntoIterator<Item = Type>) -> Type {
        Type::open(constructor, parts, None)
    }

    pub fn open(constructor: Constructor, parts: impl IntoIterator<Item = Type>, rest: Option<Var>) -> Type {
        Type::Compound(Link::new(Compound { constructor, parts: parts.into_iter().collect(), rest }))
    }

    pub fn function(from: Type, to: Type) -> Type {
        Type::of(Constructor::Function, [from, to])
    }

    /// Returns `None` unless the type is built by `constructor`.
    pub fn parts(&self, constructor: Constructor) -> Option<&[Type]> {
        match self {
            Type::Compound(compound) if compound.constructor == constructor => Some(&compound.parts),
            _ => None,
        }
    }

    /// The type of an operator's operands, and of its result.
    pub fn of_operator(op: Op) -> (Type, Type) {
        (if op.is_logical() { Type::Bool } else { Type::Int }, if op.is_arithmetic() { Type::Int } else { Type::Bool })
    }
}
