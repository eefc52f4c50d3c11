//! Builds the term that each construct is rewritten to. This is done once, before the run starts.
//!
//! Sugar unfolds to ordinary syntax. Some rules build a term from other terms, as `sumcase` builds `eₖ z`. Such a rule
//! gets a template, here `$0 $1`, and binds its variables to those terms when it applies.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::syntax::{Definitions, Expr, Fun, Pattern, Strategy};
use crate::kernel::data::{Name, Op, primed};
use crate::kernel::syntax::{Diagnostic, Id, Parsed, Span};

/// A program that is ready to run.
pub struct Prepared {
    pub fun: Rc<Fun>,
    pub strategy: Strategy,
    /// Whether each node is a canonical form, whatever is substituted into it.
    pub canonical: Vec<bool>,
    /// `$0`, `$1`, …
    pub holes: Vec<Name>,
    /// The functions that only bind variables: those that a `let` unfolds to, and the branches of a case.
    pub binders: FxHashSet<Id>,
}

pub fn prepare(fun: &Fun, strategy: Strategy) -> Parsed<Rc<Prepared>> {
    let v = Name::new("v");
    let fresh = if fun.names.contains(&v) { primed(v, |name| fun.names.contains(&Name::new(name))) } else { v };
    let mut builder = Builder {
        fun: fun.clone(),
        strategy,
        canonical: Vec::new(),
        holes: Vec::new(),
        binders: FxHashSet::default(),
        fresh,
        at: Span::default(),
    };
    // An unfolding is added at the end of the tree, so this loop reaches it later.
    while let Some(id) = builder.fun.tree.id(builder.canonical.len()) {
        let is_canonical = builder.is_canonical(id);
        builder.canonical.push(is_canonical);
        builder.at = builder.fun.tree.span(id);
        if !is_canonical
            && builder.fun.tree.unfolding(id) == id
            && let Some(unfolding) = builder.unfold(id)?
        {
            builder.fun.tree.set_unfolding(id, unfolding);
        }
    }
    let Builder { fun, canonical, holes, binders, .. } = builder;
    Ok(Rc::new(Prepared { fun: Rc::new(fun), strategy, canonical, holes, binders }))
}

struct Builder {
    fun: Fun,
    strategy: Strategy,
    canonical: Vec<bool>,
    holes: Vec<Name>,
    binders: FxHashSet<Id>,
    /// The `v` of a pattern's unfolding.
    fresh: Name,
    /// The span that new nodes get.
    at: Span,
}

impl Builder {
    fn is_canonical(&self, id: Id) -> bool {
        let part = |id: &Id| self.strategy == Strategy::ByName || self.canonical[id.position()];
        match &self.fun.tree[id] {
            // By value, only canonical forms are substituted. By name, a variable is replaced by its term before this
            // is asked.
            Expr::Int(_) | Expr::Bool(_) | Expr::Nil | Expr::Var(_) => true,
            Expr::Fn(pattern, _) => matches!(self.fun.tree[*pattern], Expr::Var(_)),
            Expr::Tuple(parts) => parts.iter().all(part),
            Expr::Inject(_, e) => part(e),
            Expr::Cons(e1, e2) => part(e1) && part(e2),
            Expr::Free(_) | Expr::Neg(_) | Expr::Not(_) | Expr::Op(..) | Expr::If(..) | Expr::App(..) => false,
            Expr::Project(..) | Expr::SumCase(..) | Expr::ListCase(..) => false,
            Expr::Let(..) | Expr::LetRec { .. } | Expr::Rec(_) => false,
        }
    }

    fn unfold(&mut self, id: Id) -> Parsed<Option<Id>> {
        let expr = match (self.fun.tree[id].clone(), self.strategy) {
            // let p₁ ≡ e₁, …, pₙ ≡ eₙ in e ≐ (λp₁ … pₙ. e) e₁ … eₙ
            (Expr::Let(definitions, e), _) => {
                self.at = self.fun.head(id);
                let function = self.abstraction(&definitions, e);
                let applied = definitions.iter().fold(function, |function, (_, e)| self.add(Expr::App(function, *e)));
                return Ok(Some(applied));
            }
            // λ⟨p₁, …, pₙ⟩. e ≐ λv. let p₁ ≡ v.1, …, pₙ ≡ v.n in e
            (Expr::Fn(pattern, e), _) if let Expr::Tuple(parts) = self.fun.tree[pattern].clone() => {
                self.at = self.fun.tree.span(pattern);
                let v = self.add(Expr::Var(self.fresh));
                let definitions =
                    (1..).zip(parts.iter()).map(|(k, part)| (*part, self.add(Expr::Project(v, k)))).collect();
                let body = if parts.is_empty() { e } else { self.add(Expr::Let(definitions, e)) };
                let unfolding = self.add(Expr::Fn(v, body));
                self.name_like(unfolding, id);
                if self.binders.contains(&id) {
                    self.binders.insert(unfolding);
                }
                return Ok(Some(unfolding));
            }
            (Expr::Not(e), Strategy::ByName) => Expr::If(e, self.add(Expr::Bool(false)), self.add(Expr::Bool(true))),
            (Expr::Op(Op::Or, e1, e2), Strategy::ByName) => Expr::If(e1, self.add(Expr::Bool(true)), e2),
            (Expr::Op(Op::And, e1, e2), Strategy::ByName) => Expr::If(e1, e2, self.add(Expr::Bool(false))),
            (Expr::LetRec { definitions, body, .. }, Strategy::ByName) => {
                self.at = self.fun.head(id);
                Expr::Let(self.fixed_point(&definitions), body)
            }
            (Expr::LetRec { definitions, body, .. }, Strategy::ByValue) => {
                self.at = self.fun.head(id);
                return self.letrec(definitions, body).map(Some);
            }
            (Expr::Rec(_), Strategy::ByValue) => return Err(only_by_name(self.at, "`rec`")),
            // e (rec e)
            (Expr::Rec(_), Strategy::ByName) => {
                let e = self.hole(0);
                let again = self.add(Expr::Rec(e));
                let unfolding = self.add(Expr::App(e, again));
                self.fun.tree.set_unfolding(again, unfolding);
                self.name_like(again, id);
                return Ok(Some(unfolding));
            }
            (Expr::SumCase(_, branches), _) => {
                branches.iter().for_each(|branch| self.note_branch(*branch, 1));
                return Ok(Some(self.application(1)));
            }
            (Expr::ListCase(_, _, branch), _) => {
                self.note_branch(branch, 2);
                return Ok(Some(self.application(2)));
            }
            (Expr::Tuple(parts), _) => Expr::Tuple((0..parts.len()).map(|nth| self.hole(nth)).collect()),
            (Expr::Inject(k, _), _) => Expr::Inject(k, self.hole(0)),
            (Expr::Cons(..), _) => Expr::Cons(self.hole(0), self.hole(1)),
            _ => return Ok(None),
        };
        Ok(Some(self.add(expr)))
    }

    /// `p ≡ rec (λp. e)`, with tuples for several definitions.
    fn fixed_point(&mut self, definitions: &Definitions) -> Definitions {
        let (patterns, values): (Vec<_>, Vec<_>) = definitions.iter().copied().unzip();
        let [pattern, value] = [patterns, values]
            .map(|parts| if let [only] = parts[..] { only } else { self.add(Expr::Tuple(parts.into())) });
        let function = self.add(Expr::Fn(pattern, value));
        let fixed_point = self.add(Expr::Rec(function));
        self.binders.insert(function);
        if let Expr::Var(name) = self.fun.tree[pattern] {
            // The name is for the fixed point, and not for the function that it unfolds to.
            self.fun.function_names.remove(&value);
            self.fun.function_names.insert(fixed_point, name);
            self.fun.fixed_points.insert(value, name);
        }
        Rc::new([(pattern, fixed_point)])
    }

    /// Builds the tuple `⟨$0 $1 … $n, λv₁ … vₙ. e, λu₁. e₁*, …, λuₙ. eₙ*⟩`. Its first part is a template, and the
    /// others fill that template's holes.
    fn letrec(&mut self, definitions: Definitions, body: Id) -> Parsed<Id> {
        let (mut functions, mut copies) = (Vec::new(), Vec::new());
        for (name, value) in definitions.iter().copied() {
            let (Expr::Var(_), &Expr::Fn(u, e)) = (&self.fun.tree[name], &self.fun.tree[value]) else {
                return Err(only_by_name(self.fun.tree.span(value), "a `letrec` of anything but named functions"));
            };
            let copy = self.add(Expr::LetRec { definitions: definitions.clone(), body: e, is_unfolded: true });
            let function = self.fun.tree.add(Expr::Fn(u, copy), self.fun.tree.span(value));
            self.name_like(function, value);
            self.fun.enclosing.entry(e).and_modify(|outer| *outer = function);
            functions.push(function);
            copies.push((copy, e));
        }
        let template = self.application(definitions.len());
        let unfolding = |builder: &mut Builder, e| {
            let parts =
                [template, builder.abstraction(&definitions, e)].into_iter().chain(functions.iter().copied()).collect();
            builder.add(Expr::Tuple(parts))
        };
        for (copy, e) in copies {
            let parts = unfolding(self, e);
            self.fun.tree.set_unfolding(copy, parts);
        }
        Ok(unfolding(self, body))
    }

    fn abstraction(&mut self, definitions: &[(Pattern, Id)], body: Id) -> Id {
        definitions.iter().rev().fold(body, |body, (pattern, _)| {
            let function = self.add(Expr::Fn(*pattern, body));
            self.binders.insert(function);
            function
        })
    }

    /// Records that the first `count` λs of a branch only bind the parts of the value that the case inspects.
    fn note_branch(&mut self, branch: Id, count: usize) {
        if let (Expr::Fn(_, body), 1..) = (self.fun.tree[branch].clone(), count) {
            self.binders.extend([branch, self.fun.tree.unfolding(branch)]);
            self.fun.enclosing.remove(&body);
            self.note_branch(body, count - 1);
        }
    }

    /// `$0 $1 … $n`
    fn application(&mut self, n: usize) -> Id {
        let function = self.hole(0);
        (1..=n).fold(function, |function, nth| {
            let argument = self.hole(nth);
            self.add(Expr::App(function, argument))
        })
    }

    fn hole(&mut self, nth: usize) -> Id {
        self.holes.extend((self.holes.len()..=nth).map(|nth| Name::new(format!("${nth}"))));
        self.add(Expr::Var(self.holes[nth]))
    }

    fn name_like(&mut self, id: Id, original: Id) {
        if let Some(name) = self.fun.function_names.get(&original).copied() {
            self.fun.function_names.insert(id, name);
        }
    }

    fn add(&mut self, expr: Expr) -> Id {
        self.fun.tree.derive(expr, self.at)
    }
}

fn only_by_name(place: Span, what: &str) -> Diagnostic {
    let error = Diagnostic::syntax(place, format!("{what} exists only under call by name"))
        .label("call by value has no rule for this");
    error.hint("use -s cbn or -s cbn-steps, or write `letrec f ≡ λx. …`")
}
