//! e ::= n | b | e op e | if e then e else e | l := e | !l | skip | e; e | while e do e
//!     | fn x:T ⇒ e | e e | x | let x:T = e in e end | let rec f:T → T = (fn y:T ⇒ e) in e end
//!     | (e, e) | nil | e :: e | nothing | just e | fst e | snd e | hd e | tl e | isempty e | match e with …
//!     | e |> e | raise | try e with e | for (e; e; e) do e | print e | read ()
//!
//! Substitution is put off: a term is a piece of the program with the values that its variables stand for.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::kernel::data::{Digest, Env, Int, Name, Op, Scalar, Slot, Store};
use crate::kernel::semantics::{Ending, ParseReport, Settings, Wording};
use crate::kernel::syntax::{Id, Source, Tree};
use crate::kernel::text::{Class, Doc};
use crate::kernel::types::Type;
use crate::lang::shared::compound::{Compound, Family, Part, Selector, Shape};
use std::cell::{OnceCell, RefCell};

/// A variable that no program can spell.
pub const PIPED: &str = "|>";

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
    Fn(Name, Option<Type>, Id),
    App(Id, Id),
    Let(Name, Option<Type>, Id, Id),
    /// `function` is an `Fn`. `is_unfolded` marks the copy that LETREC puts inside the function.
    LetRec {
        name: Name,
        ty: Option<Type>,
        function: Id,
        body: Id,
        is_unfolded: bool,
    },
    Build(Shape, SmallVec<[Id; 2]>),
    Select(Selector, Id),
    /// `names` are for the parts of a subject that has any, and are bound in `full`.
    Match {
        family: Family,
        subject: Id,
        empty: Id,
        names: SmallVec<[Name; 2]>,
        full: Id,
    },
    /// Unfolds to `e₂ v`, with [`PIPED`] for v.
    Pipe(Id, Id),
    Raise,
    Try(Id, Id),
    /// Unfolds to `e₁; while e₂ do (e₄; e₃)`.
    For([Id; 4]),
    Print(Id),
    Read,
}

#[derive(Clone)]
#[repr(u64)]
pub enum Value {
    Int(Int),
    Bool(bool),
    Skip,
    Loc(Slot),
    /// An `Expr::Fn`, and what has been substituted into it. In big steps it is a closure, and may be an `Expr::LetRec`.
    Fn(Id, Substitution),
    Compound(Compound<Value>),
}

pub type Substitution = Env<Value>;

pub struct L2 {
    pub source: Rc<Source>,
    pub tree: Tree<Expr>,
    pub root: Id,
    pub store: Store<Value>,
    pub functions: Functions,
    /// Locations and unbound variables.
    pub free_names: FxHashSet<Name>,
    /// Whether it names or allocates any location.
    pub has_store: bool,
    /// Whether it has a `new`.
    pub allocates: bool,
    pub prints: bool,
    /// The types that are written for `nil` or `nothing`. They are checked, and not printed.
    pub ascriptions: FxHashMap<Id, Type>,
    /// The same for the bodies of functions whose parameters have none.
    pub results: FxHashMap<Id, Type>,
    pub settings: Settings,
    pub wording: Rc<Wording>,
    pub report: ParseReport,
}

pub struct Functions {
    /// The names that `let` gives to functions.
    pub names: FxHashMap<Id, Name>,
    /// For the `fn y` of `fn x => fn y => e`, the `fn x`. If that is recursive, it is the `let rec` that defines it.
    pub enclosing: FxHashMap<Id, Id>,
    pub free_variables: RefCell<FxHashMap<Id, Option<Rc<[Name]>>>>,
    pub any_captures: OnceCell<bool>,
}

impl L2 {
    /// The ending of a run whose exception, raised at that phrase, is never caught.
    pub fn uncaught(&self, raised: Id) -> Box<Ending> {
        let span = self.tree.span(raised);
        let (line, _) = self.source.position(span.start());
        Ending::uncaught(&format!(
            "`{}` on line {line}",
            Doc::text(self.source.slice(span).replace('\n', " "), Class::Name)
        ))
    }
}

impl Expr {
    /// What its first operand must evaluate to.
    pub fn operand(&self) -> &'static str {
        match self {
            Expr::Op(op, ..) => op.operands(),
            Expr::Not(_) | Expr::If(..) | Expr::While(..) => "a truth value",
            Expr::Seq(..) => "skip before the `;`",
            Expr::Assign(..) | Expr::Deref(_) => "a location",
            Expr::Select(selector, _) => selector.operand(),
            Expr::Match { family, .. } => family.described(),
            Expr::Print(_) => "an integer",
            _ => "a function",
        }
    }

    /// What most rules call its [parts](super::print::Printer::parts).
    pub fn letters(&self, tree: &Tree<Expr>) -> &'static str {
        match self {
            Expr::Int(_) => "n",
            Expr::Bool(_) => "b",
            Expr::Var(_) => "x",
            Expr::Loc(_) => "l",
            Expr::Skip | Expr::Raise | Expr::Read => "",
            Expr::Not(_) | Expr::Deref(_) | Expr::New(_) | Expr::Select(..) | Expr::Print(_) => "e",
            Expr::Build(Shape::Just, _) => "e",
            Expr::Fn(_, Some(_), _) => "x T e",
            Expr::Fn(..) => "x e",
            Expr::Let(_, Some(_), ..) => "x T e₁ e₂",
            Expr::Let(..) => "x e₁ e₂",
            Expr::LetRec { ty, function, .. } => {
                match (ty.is_some(), matches!(tree[*function], Expr::Fn(_, Some(_), _))) {
                    (true, true) => "f _ y T₁ e₁ e₂",
                    (true, false) => "f _ y e₁ e₂",
                    (false, true) => "f y T₁ e₁ e₂",
                    (false, false) => "f y e₁ e₂",
                }
            }
            Expr::Match { family: Family::List, .. } => "e e₁ x y e₂",
            Expr::Match { .. } => "e e₁ x e₂",
            _ => "e₁ e₂ e₃ e₄",
        }
    }
}

impl Value {
    /// A cell that holds an integer takes only integers.
    #[inline(always)]
    pub fn may_become(&self, new: &Value) -> bool {
        matches!(new, Value::Int(_)) || !matches!(self, Value::Int(_))
    }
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

impl Part for Value {
    #[inline]
    fn as_compound(&self) -> Option<&Compound<Value>> {
        if let Value::Compound(compound) = self { Some(compound) } else { None }
    }
}

impl Digest for Value {
    #[inline]
    fn digest(&self) -> u64 {
        match self {
            Value::Int(n) => n.digest(),
            Value::Bool(b) => u64::from(*b),
            Value::Loc(slot) => slot.index() as u64,
            Value::Compound(compound) => compound.digest(),
            Value::Skip | Value::Fn(..) => 0,
        }
    }
}
