//! e ::= n | b | e op e | if e then e else e | l := e | !l | skip | e; e | while e do e
//!     | fn x:T ⇒ e | e e | x | let x:T = e in e end | let rec f:T → T = (fn y:T ⇒ e) in e end
//!     | (e, e) | nil | e :: e | nothing | just e | fst e | snd e | hd e | tl e | isempty e | match e with …
//!     | e |> e | raise | try e with e | for (e; e; e) do e | print e | read ()
//!
//! Substitution is delayed. A term is a node of the program, together with the values of its variables.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::kernel::data::{Env, Int, Name, Op, Scalar, Slot, Store};
use crate::kernel::semantics::{Ending, ParseReport, Settings, Wording};
use crate::kernel::syntax::{Id, Source, Tree};
use crate::kernel::text::{Class, Doc};
use crate::kernel::types::Type;
use crate::lang::shared::compound::{Compound, Family, Selector, Shape, impl_part};

/// The variable that holds a piped value. No program can use this name.
pub const PIPED: &str = "|>";

/// One node of a program. Its subterms are `Id`s in the program's [`Tree`].
#[repr(u32)] // A tag of its own is quicker to read than one that is packed into a field.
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
    /// `empty` is the arm for `nil` or `nothing`. `full` is the other arm, and `names` are bound in it.
    Match {
        family: Family,
        subject: Id,
        empty: Id,
        names: SmallVec<[Name; 2]>,
        full: Id,
    },
    /// `v |> e₂` unfolds to `e₂ v`, with [`PIPED`] for v.
    Pipe(Id, Id),
    Raise,
    Try(Id, Id),
    /// `for (e₁; e₂; e₃) do e₄` unfolds to `e₁; while e₂ do (e₄; e₃)`.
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
    /// An `Expr::Fn` with its substitution. In big steps this is a closure, and the node may be an `Expr::LetRec`.
    Fn(Id, Substitution),
    Compound(Compound<Value>),
}

pub type Substitution = Env<Value>;

/// A program, as the parser builds it.
pub struct L2 {
    pub source: Rc<Source>,
    pub tree: Tree<Expr>,
    pub root: Id,
    pub store: Store<Value>,
    pub functions: Functions,
    /// The names of the locations and of the unbound variables.
    pub free_names: FxHashSet<Name>,
    /// Whether the program names or allocates any location.
    pub has_store: bool,
    /// Whether the program has a `new`.
    pub allocates: bool,
    pub prints: bool,
    /// The types that are written for `nil` or `nothing`. They are checked, but not printed.
    pub ascriptions: FxHashMap<Id, Type>,
    /// The result types that are written for functions with an untyped parameter. The key is the function's body.
    pub results: FxHashMap<Id, Type>,
    pub settings: Settings,
    pub wording: Rc<Wording>,
    pub report: ParseReport,
}

pub struct Functions {
    /// The names that `let` gives to functions.
    pub names: FxHashMap<Id, Name>,
    /// Maps the `fn y` of `fn x => fn y => e` to the `fn x`, or to its `let rec` if it is recursive.
    pub enclosing: FxHashMap<Id, Id>,
    /// A cache for [`L2::free_variables`].
    pub free_variables: RefCell<FxHashMap<Id, Option<Rc<[Name]>>>>,
    /// A cache for [`L2::captures`].
    pub any_captures: OnceCell<bool>,
}

impl L2 {
    /// The ending of a run in which nothing catches the exception from the subterm `raised`.
    pub fn uncaught(&self, raised: Id) -> Box<Ending> {
        let span = self.tree.span(raised);
        let (line, _) = self.source.position(span.start());
        let subterm = Doc::text(self.source.slice(span).replace('\n', " "), Class::Name);
        Ending::uncaught(&format!("`{subterm}` on line {line}"))
    }
}

impl Expr {
    /// What the construct needs its operand to be, for the message when a run is stuck.
    pub fn operand(&self) -> &'static str {
        match self {
            Expr::Op(op, ..) => op.operands(),
            Expr::Not(_) | Expr::If(..) | Expr::While(..) => "a truth value",
            Expr::Seq(..) => "skip before the `;`",
            Expr::Assign(..) | Expr::Deref(_) => "a location",
            Expr::Select(selector, _) => selector.operand(),
            Expr::Match { family, .. } => family.described(),
            Expr::Print(_) => "an integer",
            Expr::App(..) | Expr::Pipe(..) => "a function",
            // These constructs accept any operand, or have none.
            Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Var(_) | Expr::Loc(_) | Expr::Fn(..) => "a value",
            Expr::New(_) | Expr::Let(..) | Expr::LetRec { .. } | Expr::Build(..) => "a value",
            Expr::Raise | Expr::Try(..) | Expr::For(_) | Expr::Read => "a value",
        }
    }

    /// The metavariables that most rules use for the construct's [parts](super::print::Printer::parts), in order.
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
            Expr::Match { family: Family::Maybe, .. } => "e e₁ x e₂",
            Expr::Op(..) | Expr::Seq(..) | Expr::While(..) | Expr::Assign(..) | Expr::App(..) => "e₁ e₂",
            Expr::Build(..) | Expr::Pipe(..) | Expr::Try(..) => "e₁ e₂",
            Expr::If(..) => "e₁ e₂ e₃",
            Expr::For(_) => "e₁ e₂ e₃ e₄",
        }
    }
}

impl Value {
    /// A cell that holds an integer takes only integers.
    #[inline]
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

impl_part!(Value);
