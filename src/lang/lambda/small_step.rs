//! ρ ⊢ e → e′
//!
//! The term is kept as a redex inside a stack of frames. Each frame has the environment that is in force there.

use std::rc::Rc;

use super::rules::*;
use crate::kernel::data::{ArithmeticError, BindingId, Env, Int, Scalar, Stack};
use crate::kernel::semantics::{Branching, Configuration, Detail, Interfaces, Machine, Probe, Rule, Step, View};
use crate::kernel::syntax::{Id, Tree};
use crate::kernel::text::Notation;
use crate::lang::shared::calculus::{Expr, Terms};
use crate::lang::shared::call_stack::CallStack;

#[derive(Clone)]
pub struct SmallStep {
    pub terms: Rc<Terms>,
    pub frames: Stack<Frame>,
    pub at: Id,
    pub rho: Env<Value>,
    pub redex: Redex,
    latest: BindingId,
    /// The open calls. Only the picture needs them, so they are kept only if the steps are shown.
    pub calls: Option<CallStack<Value>>,
}

#[derive(Clone)]
pub enum Value {
    Int(Int),
    Bool(bool),
    /// An `Expr::Fn`, and the environment that it captured.
    Closure(Id, Env<Value>),
}

#[derive(Clone)]
pub struct Frame {
    pub at: Id,
    pub rho: Env<Value>,
    pub hole: Hole,
}

/// The part of a construct that is being evaluated, with the values of the parts before it.
#[derive(Clone)]
pub enum Hole {
    Left,
    Right(Value),
    Operand,
    Test,
    Argument,
    Function(Value),
    /// The `Expr::Fn` that was called, and its environment with the argument bound.
    Body(Id, Env<Value>),
}

/// The values that the construct at `at` has got from its parts.
#[derive(Clone)]
pub enum Redex {
    /// A variable, a function or a `let` needs no value.
    Ready,
    Op(Value, Value),
    /// A `not` or an `if`.
    Tested(Value),
    /// The body of this function has become a value, in this environment.
    Return(Id, Env<Value>, Value),
    NotAFunction(Value, Value),
    /// The whole term is this value.
    Finished(Value),
}

pub enum Term {
    Value(Value),
    Expr(Id),
}

impl SmallStep {
    pub fn new(terms: &Rc<Terms>, detail: Detail) -> SmallStep {
        let (mut frames, mut latest) = (Stack::new(), BindingId::NONE);
        let mut rho = Env::given(&mut latest, terms.given.iter().map(|(name, n)| (*name, Value::Int(n.clone()))));
        let (at, redex) = refocus(&terms.tree, &mut frames, &mut rho, &mut latest, Term::Expr(terms.root));
        let calls = (detail == Detail::Full).then(CallStack::new);
        SmallStep { terms: terms.clone(), frames, at, rho, redex, latest, calls }
    }

    /// If the next step gives the closure that a call is waiting for, returns that closure, its function and the
    /// argument. The step after that is in the function's body.
    pub fn entering(&self) -> Option<(Value, Id, &Value)> {
        let Hole::Function(argument) = &self.frames.peek(0)?.hole else { return None };
        let (_, Term::Value(closure @ Value::Closure(function, _))) = self.contract().ok()? else { return None };
        Some((closure, function, argument))
    }

    /// The open calls after the next step.
    #[cold]
    fn calls_after(&self, calls: &CallStack<Value>) -> CallStack<Value> {
        let is_written = |function: &Id| !self.terms.tree.is_derived(*function);
        let is_leaving = matches!(&self.redex, Redex::Return(function, ..) if is_written(function));
        let calls = if is_leaving { calls.leaving() } else { calls.clone() };
        match (self.entering(), self.frames.peek(0)) {
            (Some((ref closure @ Value::Closure(_, ref captured), function, argument)), Some(caller))
                if is_written(&function)
                    && let Expr::Fn(x, _) = self.terms.tree[function] =>
            {
                calls.entering(closure, &captured.bind(x, argument.clone()), &caller.rho)
            }
            _ => calls,
        }
    }

    /// The computation rules. The error is `None` if no rule fits.
    #[inline(always)]
    pub fn contract(&self) -> Result<(&'static Rule, Term), Option<ArithmeticError>> {
        let (tree, rho) = (&self.terms.tree, &self.rho);
        Ok(match (&tree[self.at], &self.redex) {
            (_, Redex::Finished(_)) => return Err(None),
            // ρ ⊢ x → ρ(x)
            (Expr::Var(x), _) if let Some(v) = rho.get(*x) => (VAR, Term::Value(v.clone())),
            // ρ ⊢ λx. e → closure(x, e, ρ)
            (Expr::Fn(..), _) => (CLOSURE, Term::Value(Value::Closure(self.at, rho.clone()))),
            // ρ ⊢ let x = e₁ in e₂ → (λx. e₂) e₁
            (Expr::Let(..), _) => (LET, Term::Expr(tree.unfolding(self.at))),
            // ρ ⊢ v₁ o v₂ → v
            (Expr::Op(op, ..), Redex::Op(Value::Int(n1), Value::Int(n2))) if !op.is_logical() => {
                match op.on_integers(n1, n2)? {
                    Scalar::Int(n) => (OP, Term::Value(Value::Int(n))),
                    Scalar::Bool(b) => (OP, Term::Value(Value::Bool(b))),
                }
            }
            (Expr::Op(op, ..), Redex::Op(Value::Bool(b1), Value::Bool(b2))) if op.is_logical() => {
                (OP, Term::Value(Value::Bool(op.on_booleans(*b1, *b2))))
            }
            // ρ ⊢ not b → ¬b
            (Expr::Not(_), Redex::Tested(Value::Bool(b))) => (NOT, Term::Value(Value::Bool(!b))),
            // ρ ⊢ if true then e₁ else e₂ → e₁, and likewise e₂ for false
            (Expr::If(_, e1, _), Redex::Tested(Value::Bool(true))) => (IF_TRUE, Term::Expr(*e1)),
            (Expr::If(_, _, e2), Redex::Tested(Value::Bool(false))) => (IF_FALSE, Term::Expr(*e2)),
            // ρ ⊢ closure(x, v′, ρₑ) v → v′
            (_, Redex::Return(_, _, v)) => (APP_RETURN, Term::Value(v.clone())),
            // No rule fits these values, so the term is stuck.
            (Expr::Int(_) | Expr::Bool(_) | Expr::Var(_), _) => return Err(None),
            (Expr::Op(..) | Expr::Not(_) | Expr::If(..) | Expr::App(..), _) => return Err(None),
        })
    }
}

/// The congruence rules. This finds the next redex, and sets `rho` to the environment there.
#[inline(always)]
fn refocus(
    tree: &Tree<Expr>,
    frames: &mut Stack<Frame>,
    rho: &mut Env<Value>,
    latest: &mut BindingId,
    mut term: Term,
) -> (Id, Redex) {
    loop {
        let v = match term {
            Term::Value(v) => v,
            Term::Expr(mut at) => loop {
                let (hole, part) = match &tree[at] {
                    Expr::Int(n) => break Value::Int(n.clone()),
                    Expr::Bool(b) => break Value::Bool(*b),
                    Expr::Var(_) | Expr::Fn(..) | Expr::Let(..) => return (at, Redex::Ready),
                    Expr::Op(_, e1, _) => (Hole::Left, e1),
                    Expr::Not(e) => (Hole::Operand, e),
                    Expr::If(e, ..) => (Hole::Test, e),
                    Expr::App(_, e2) => (Hole::Argument, e2),
                };
                frames.push(Frame { at, rho: rho.clone(), hole });
                at = *part;
            },
        };
        let Some(Frame { at, rho: outer, hole }) = frames.pop() else { return (Id::FIRST, Redex::Finished(v)) };
        *rho = outer.clone();
        let (hole, part) = match (hole, &tree[at]) {
            (Hole::Left, Expr::Op(_, _, e2)) => (Hole::Right(v), *e2),
            (Hole::Argument, Expr::App(e1, _)) => (Hole::Function(v), *e1),
            (Hole::Function(argument), _) => match &v {
                Value::Closure(function, captured) if let Expr::Fn(x, e) = tree[*function] => {
                    *rho = captured.bind_at(latest.advance(), x, argument);
                    (Hole::Body(*function, rho.clone()), e)
                }
                _ => return (at, Redex::NotAFunction(v, argument)),
            },
            (Hole::Right(v1), _) => return (at, Redex::Op(v1, v)),
            (Hole::Body(function, inner), _) => return (at, Redex::Return(function, inner, v)),
            (Hole::Operand | Hole::Test, _) => return (at, Redex::Tested(v)),
            (Hole::Left | Hole::Argument, _) => unreachable!("only an operator or an application has this hole"),
        };
        frames.push(Frame { at, rho: outer, hole });
        term = Term::Expr(part);
    }
}

impl Frame {
    pub fn rule(&self) -> &'static Rule {
        match self.hole {
            Hole::Left => OP_LEFT,
            Hole::Right(_) => OP_RIGHT,
            Hole::Operand => NOT_OPERAND,
            Hole::Test => IF_TEST,
            Hole::Argument => APP_ARGUMENT,
            Hole::Function(_) => APP_FUNCTION,
            Hole::Body(..) => APP_BODY,
        }
    }

    /// Distinguishes a frame from the one that replaces it when the hole moves to the next part.
    pub fn key(&self) -> u64 {
        let parts_done = match self.hole {
            Hole::Left | Hole::Operand | Hole::Test | Hole::Argument => 0,
            Hole::Right(_) | Hole::Function(_) => 1,
            Hole::Body(..) => 2,
        };
        u64::from(self.at) << 32 | parts_done
    }
}

/// The machine does not look for cycles. A call that never returns stays in the term, so no configuration comes back.
impl Machine for SmallStep {
    #[inline(always)]
    fn step(&mut self) -> Step {
        let (_, term) = self.contract().map_err(|error| self.ending(error))?;
        if let Some(calls) = &self.calls {
            self.calls = Some(self.calls_after(calls));
        }
        (self.at, self.redex) = refocus(&self.terms.tree, &mut self.frames, &mut self.rho, &mut self.latest, term);
        Ok(())
    }

    fn probe(&self) -> Probe {
        let rule = self.contract().ok().map(|(rule, _)| rule.shared());
        let returns = matches!(self.redex, Redex::Return(..));
        let calls = self.entering().is_some_and(|(_, function, _)| self.terms.takes_last_argument(function));
        Probe { rule, origin: self.origin().filter(|_| !returns), calls, ..Probe::default() }
    }

    fn configuration(&self, _: Notation) -> Configuration {
        Configuration::of_term(self.term())
    }

    fn view(&self) -> View {
        self.next_step_view()
    }

    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { calls: Some(self), ..Interfaces::new(self) }
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        None
    }
}
