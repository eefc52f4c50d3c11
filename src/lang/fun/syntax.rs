//! e ::= v | λp. e | e e | n | True | False | ¬e | -e | e bop e | if e then e else e | ⟨e, …, e⟩ | e.k
//!     | @k e | sumcase e of (e, …, e) | nil | e :: e | listcase e of (e, e)
//!     | let p ≡ e, …, p ≡ e in e | letrec p ≡ e, …, p ≡ e in e | rec e
//!
//! Substitution is delayed. A term is a node of the program, together with the terms that its variables stand for.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::data::{Env, Int, Name, Op};
use crate::kernel::semantics::ParseReport;
use crate::kernel::syntax::{Diagnostic, Id, Source, Span, Tree};

#[derive(Clone)]
pub enum Expr {
    Int(Int),
    Bool(bool),
    Var(Name),
    /// A variable that nothing binds.
    Free(Name),
    Neg(Id),
    Not(Id),
    Op(Op, Id, Id),
    If(Id, Id, Id),
    Fn(Pattern, Id),
    App(Id, Id),
    Tuple(Rc<[Id]>),
    Project(Id, Tag),
    Inject(Tag, Id),
    SumCase(Id, Rc<[Id]>),
    Nil,
    Cons(Id, Id),
    ListCase(Id, Id, Id),
    Let(Definitions, Id),
    /// `is_unfolded` marks the copy that call by value puts inside each function.
    LetRec {
        definitions: Definitions,
        body: Id,
        is_unfolded: bool,
    },
    Rec(Id),
}

/// A `Var`, or a `Tuple` of patterns.
pub type Pattern = Id;
pub type Definitions = Rc<[(Pattern, Id)]>;
/// The number of a component or an alternative. It counts from 1.
pub type Tag = usize;

#[derive(Clone)]
pub enum Term {
    Int(Int),
    Bool(bool),
    /// A node under a substitution. The node is never a numeral, a truth value or a bound variable.
    Code(Id, Substitution),
}

pub type Substitution = Env<Term>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    ByValue,
    ByName,
}

#[derive(Clone)]
pub struct Fun {
    pub source: Rc<Source>,
    pub tree: Tree<Expr>,
    pub root: Id,
    /// Variables that the user has set.
    pub given: Vec<(Name, Int)>,
    pub report: ParseReport,
    /// Every name in the text. A fresh name must differ from all of them.
    pub names: FxHashSet<Name>,
    pub free_names: FxHashSet<Name>,
    /// The names that `let` and `letrec` give to functions.
    pub function_names: FxHashMap<Id, Name>,
    /// Maps the `λy` of `λx. λy. e` to the `λx`.
    pub enclosing: FxHashMap<Id, Id>,
    /// Under call by name, the variable with which a `letrec` defines each function. That variable stands for a `rec`
    /// term.
    pub fixed_points: FxHashMap<Id, Name>,
    /// The first variable that nothing binds.
    pub unbound: Option<Diagnostic>,
}

impl Fun {
    /// A pattern's variables, from left to right.
    pub fn variables(&self, pattern: Pattern) -> Vec<Name> {
        let (mut names, mut pending) = (Vec::new(), vec![pattern]);
        while let Some(pattern) = pending.pop() {
            match &self.tree[pattern] {
                Expr::Tuple(parts) => pending.extend(parts.iter().rev()),
                Expr::Var(name) => names.push(*name),
                _ => {}
            }
        }
        names
    }

    /// The term for the node `id` under the substitution.
    #[inline(always)]
    pub fn term(&self, id: Id, s: &Substitution) -> Term {
        match &self.tree[id] {
            Expr::Int(n) => Term::Int(n.clone()),
            Expr::Bool(b) => Term::Bool(*b),
            Expr::Var(x) if let Some(term) = s.get(*x) => term.clone(),
            _ => Term::Code(id, s.clone()),
        }
    }

    /// Where a construct is in the source. The body of a `let` is left out, because it may be the whole program.
    pub fn head(&self, id: Id) -> Span {
        let whole = self.tree.span(id);
        let (Expr::Let(definitions, _) | Expr::LetRec { definitions, .. }) = &self.tree[id] else { return whole };
        let up_to = |last: Id| Span::new(whole.start(), self.tree.span(last).end().max(whole.start()));
        definitions.last().map_or(whole, |(_, last)| up_to(*last))
    }

    pub fn start(&self) -> Term {
        self.term(self.root, &self.given.iter().map(|(name, n)| (*name, Term::Int(n.clone()))).collect())
    }
}

/// A name that no program can contain. In a substitution, it marks the point where a `letrec` was unfolded.
pub fn letrec_mark() -> Name {
    symbol_table::static_symbol!("$letrec")
}

/// The substitution as it was when the enclosing function's `letrec` was unfolded, without the parameter.
pub fn at_letrec(mut s: &Substitution) -> &Substitution {
    let mark = letrec_mark();
    while s.newest().is_some_and(|(name, _)| name != mark) {
        s = s.older();
    }
    s
}
