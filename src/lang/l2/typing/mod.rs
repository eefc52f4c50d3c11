//! Γ; Δ ⊢ e : T
//!
//! A type that is left out starts as an unknown, and each rule unifies its types as soon as a premise gives them.

mod checks;
mod mismatch;
mod premises;
pub mod rules;
mod view;

use std::rc::Rc;

use rpds::HashTrieMap;

use super::syntax::{Expr, L2, Value};
use crate::kernel::data::{BindingId, Env, deep};
use crate::kernel::semantics::{Detail, Ending, Goals, Next, Rules, Step};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Id, Parsed, Span};
use crate::kernel::text::Doc;
use crate::kernel::types::{Constructor, Dialect, Scheme, Substitution, Type, TypePrinter};
use crate::lang::shared::compound::Shape;

/// The number of parts of types that inference may make or visit.
const EFFORT: u64 = 1_000_000;
/// The limit grows by one more `EFFORT` for this many nodes of the program.
const NODES_FOR_MORE_EFFORT: u64 = 20_000;

#[derive(Clone)]
pub struct Checker {
    program: Rc<L2>,
    /// The type of each cell. The cells of a configuration may refer to each other, so these start as unknowns.
    delta: Rc<[Type]>,
    substitution: Substitution,
    /// The first type of each parameter or recursive function that has no written type.
    assumed: HashTrieMap<Id, Type>,
    /// Whether the program leaves any type out.
    infers: bool,
    latest: BindingId,
}

#[derive(Clone)]
pub struct Goal {
    gamma: Env<Scheme>,
    e: Id,
    /// The number of definitions around the goal whose types will be generalised.
    level: u32,
    /// If the goal is the tail of a list, this is the `::` before it and the type of that element.
    follows: Option<(Id, Type)>,
}

pub fn derivation(program: &Rc<L2>, detail: Detail) -> Parsed<Goals<Checker>> {
    Ok(Goals::new(Checker::new(program)?, Goal::closed(program.root), detail))
}

pub fn check(program: &Rc<L2>) -> Parsed<Doc> {
    let (mut checker, ty) = Checker::new(program)?.type_of(program.root)?;
    Ok(checker.finished(&ty))
}

impl Goal {
    fn closed(e: Id) -> Goal {
        Goal { gamma: Env::new(), e, level: 0, follows: None }
    }

    fn on(&self, e: Id) -> Goal {
        Goal { gamma: self.gamma.clone(), e, level: self.level, follows: None }
    }
}

impl Rules for Checker {
    type Goal = Goal;
    type Answer = Type;

    fn next(&mut self, goal: &Goal, types: &[Type]) -> Step<Next<Self>> {
        if self.infers {
            self.substitution.check_effort(EFFORT * (1 + self.program.tree.len() as u64 / NODES_FOR_MORE_EFFORT))?;
        }
        self.decide(goal, types)
    }

    fn finish(&mut self, _: &Goal, ty: &Type) -> Step {
        Err(Ending::typed(self.clone().finished(ty)))
    }
}

impl Checker {
    fn new(program: &Rc<L2>) -> Parsed<Checker> {
        let mut substitution = Substitution::new();
        let delta = program.store.values().map(|value| match value {
            Value::Int(_) => Type::Int,
            _ => Type::Var(substitution.fresh(0, None)),
        });
        let leaves_type_out = |id: Id| match &program.tree[id] {
            Expr::Fn(_, None, _) | Expr::LetRec { ty: None, .. } | Expr::Raise => true,
            Expr::Build(_, parts) => parts.is_empty() && !program.ascriptions.contains_key(&id),
            _ => false,
        };
        let (delta, infers) = (delta.collect(), program.tree.ids().any(leaves_type_out));
        let mut checker = Checker {
            program: program.clone(),
            delta,
            substitution,
            assumed: HashTrieMap::new(),
            infers,
            latest: BindingId::NONE,
        };
        for (value, cell) in program.store.values().zip(checker.delta.clone().iter()) {
            checker.check_stored(value, cell)?;
        }
        Ok(checker)
    }

    /// Checks that a value of the first store has the type `wanted`.
    fn check_stored(&mut self, value: &Value, wanted: &Type) -> Parsed<()> {
        let ty = match value {
            Value::Int(_) => Type::Int,
            Value::Bool(_) => Type::Bool,
            Value::Skip => Type::Unit,
            Value::Loc(l) => {
                Type::of(Constructor::Reference, [self.delta.get(l.index()).cloned().unwrap_or(Type::Int)])
            }
            Value::Fn(id, _) => {
                let ty;
                (*self, ty) = self.clone().type_of(*id)?;
                ty
            }
            Value::Compound(compound) => {
                let (first, second) = (self.unknown(0), self.unknown(0));
                let (whole, second) = match compound.shape() {
                    Shape::Pair => (Type::of(Constructor::Product, [first.clone(), second.clone()]), second),
                    Shape::Nil | Shape::Cons => [(); 2].map(|()| Type::of(Constructor::List, [first.clone()])).into(),
                    Shape::Nothing | Shape::Just => (Type::of(Constructor::Maybe, [first.clone()]), second),
                };
                for (part, ty) in compound.parts().iter().zip([first, second]) {
                    deep(|| self.check_stored(part, &ty))?;
                }
                whole
            }
        };
        self.substitution.unify(wanted, &ty, Span::default()).map_err(|_| {
            let span = self.program.tree.span(self.program.root);
            let error = Diagnostic::new(DiagnosticKind::Type, span, "the cells of this store have no types that fit");
            error.hint("look for a cell that refers to itself, or a stored function that misuses another cell")
        })
    }

    fn type_of(self, id: Id) -> Parsed<(Checker, Type)> {
        let (checker, ty, ending) = Goals::conclude(self, Goal::closed(id));
        let Ending { error, message, .. } = *ending;
        ty.map(|ty| (checker, ty))
            .ok_or_else(|| error.unwrap_or_else(|| Diagnostic::new(DiagnosticKind::Limit, None, message)))
    }

    fn finished(&mut self, ty: &Type) -> Doc {
        self.substitution.default_to_unit(ty);
        TypePrinter::finished(Dialect::Lower, &self.substitution, ty)
    }

    fn unknown(&mut self, level: u32) -> Type {
        Type::Var(self.substitution.fresh(level, None))
    }
}
