//! ⟨E, C⟩ → v

use std::rc::Rc;

use super::print::Printer;
use super::rules::*;
use super::syntax::{Environment, Scope, Value};
use crate::kernel::data::{ArithmeticError, BindingId, Env, Op, Scalar};
use crate::kernel::semantics::{Detail, Ending, Evaluation, Goals, Next, Outcome, Rule, Rules, Step};
use crate::kernel::syntax::Id;
use crate::kernel::text::Doc;
use crate::lang::shared::calculus::{self, Expr, Terms};
use crate::lang::shared::call_stack::CallStack;

#[derive(Clone)]
pub struct Natural {
    pub terms: Rc<Terms>,
    pub scope: Scope,
    latest: BindingId,
    /// Whether goals know their open calls. Only the picture needs that.
    keeps_calls: bool,
}

#[derive(Clone)]
pub struct Goal {
    pub id: Id,
    pub c: Environment,
    pub calls: CallStack<Value>,
}

pub fn start(terms: &Rc<Terms>, scope: Scope, detail: Detail) -> Goals<Natural> {
    let mut latest = BindingId::NONE;
    let c = Env::given(&mut latest, terms.given.iter().map(|(name, n)| (*name, Value::Int(n.clone()))));
    let root = Goal { id: terms.root, c, calls: CallStack::new() };
    Goals::new(Natural { terms: terms.clone(), scope, latest, keeps_calls: detail == Detail::Full }, root, detail)
}

impl Rules for Natural {
    type Goal = Goal;
    type Answer = Value;

    #[inline(always)]
    fn next(&mut self, Goal { id, c, calls }: &Goal, values: &[Value]) -> Step<Next<Self>> {
        let (tree, rule, is_static) = (&self.terms.tree, self.rule(*id), self.scope == Scope::Static);
        let premise = |id: &Id| Goal { id: *id, c: c.clone(), calls: calls.clone() };
        Ok(match (&tree[*id], values) {
            // Every rule passes an abrupt result on.
            (_, [.., abrupt @ Value::Abrupt(_)]) => Next::Conclude(rule, abrupt.clone()),
            // ⟨const(n), C⟩ → eval(n)
            (Expr::Int(n), _) => Next::Conclude(CONST, Value::Int(n.clone())),
            (Expr::Bool(b), _) => Next::Conclude(CONST, Value::Bool(*b)),
            // ⟨var(v), C⟩ → lookup(v, C)
            (Expr::Var(x), _) if let Some(v) = c.get(*x) => Next::Conclude(VAR, v.clone()),
            // ⟨plus(E₁, E₂), C⟩ → v₁ + v₂, and likewise for the other operators
            (Expr::Op(_, e, _), []) | (Expr::Op(_, _, e), [_]) => Next::Premise(rule, premise(e)),
            (Expr::Op(op, ..), [Value::Int(v1), Value::Int(v2)]) => match op.on_integers(v1, v2) {
                Ok(Scalar::Int(n)) => Next::Conclude(rule, Value::Int(n)),
                Ok(Scalar::Bool(b)) => Next::Conclude(rule, Value::Bool(b)),
                Err(ArithmeticError::DivisionByZero) => Next::Conclude(rule, Value::Abrupt(*id)),
                Err(error) => return Err(Ending::arithmetic(error, rule, &self.term(*id))),
            },
            // ⟨let(x, E₁, E₂), C⟩ → v₂  if  ⟨E₁, C⟩ → v₁ and ⟨E₂, bind(x, v₁) :: C⟩ → v₂
            (Expr::Let(_, e1, _), []) => Next::Premise(LET, premise(e1)),
            (Expr::Let(x, _, e2), [v1]) => {
                let c = c.bind_at(self.latest.advance(), *x, v1.clone());
                Next::Last(LET, Goal { id: *e2, c, calls: calls.clone() })
            }
            // ⟨if(E₁, E₂, E₃), C⟩ → v  if  ⟨E₁, C⟩ → b, and the branch that b chooses gives v
            (Expr::If(e1, ..), []) => Next::Premise(IF, premise(e1)),
            (Expr::If(_, e2, _), [Value::Bool(true)]) => Next::Last(IF_TRUE, premise(e2)),
            (Expr::If(_, _, e3), [Value::Bool(false)]) => Next::Last(IF_FALSE, premise(e3)),
            // ⟨fn(x, E), C⟩ → (x, C, E)
            (Expr::Fn(..), _) if is_static => Next::Conclude(STATIC_FN, Value::Fn(*id, c.clone())),
            // ⟨fn(x, E), C⟩ → (x, E)
            (Expr::Fn(..), _) => Next::Conclude(DYNAMIC_FN, Value::Fn(*id, Env::new())),
            // ⟨apply(E₁, E₂), C⟩ → v₂. The body runs in the function's C′ under static scope, and otherwise in C.
            (Expr::App(e, _), []) | (Expr::App(_, e), [Value::Fn(..)]) => Next::Premise(rule, premise(e)),
            (Expr::App(..), [f @ Value::Fn(function, captured), v1]) if let Expr::Fn(x, e3) = tree[*function] => {
                let inner = if is_static { captured } else { c }.bind_at(self.latest.advance(), x, v1.clone());
                let calls = if self.keeps_calls { calls.entering(f, &inner, c) } else { CallStack::new() };
                Next::Last(rule, Goal { id: e3, c: inner, calls })
            }
            // No rule fits these values.
            _ => return Err(self.stuck(*id, values)),
        })
    }

    fn finish(&mut self, _: &Self::Goal, value: &Value) -> Step {
        let Value::Abrupt(division) = value else {
            return Err(Ending::done(Some(self.value(value))));
        };
        let (line, _) = self.terms.source.position(self.terms.tree.span(*division).start());
        let message = format!("⟨abrupt, dividebyzero⟩: `{}` on line {line} divides by zero", self.term(*division));
        Err(Ending::new(Outcome::Abrupt, message))
    }

    fn evaluation(&self) -> Option<&dyn Evaluation<Self>> {
        Some(self)
    }
}

impl Natural {
    /// The rule for a construct, as far as it is known before any premise has a value.
    #[inline(always)]
    fn rule(&self, id: Id) -> &'static Rule {
        match (&self.terms.tree[id], self.scope) {
            (Expr::Int(_) | Expr::Bool(_), _) => CONST,
            (Expr::Var(_), _) => VAR,
            (Expr::Op(Op::Add, ..), _) => PLUS,
            (Expr::Op(Op::Sub, ..), _) => MINUS,
            (Expr::Op(Op::Mul, ..), _) => TIMES,
            (Expr::Op(Op::Div, ..), _) => DIVIDE,
            (Expr::Op(Op::Lt, ..), _) => LESS,
            (Expr::Op(..) | Expr::Not(_), _) => unreachable!("the parser refuses every other operator"),
            (Expr::If(..), _) => IF,
            (Expr::Let(..), _) => LET,
            (Expr::Fn(..), Scope::Static) => STATIC_FN,
            (Expr::Fn(..), Scope::Dynamic) => DYNAMIC_FN,
            (Expr::App(..), Scope::Static) => STATIC_APPLY,
            (Expr::App(..), Scope::Dynamic) => DYNAMIC_APPLY,
        }
    }

    #[cold]
    fn stuck(&self, id: Id, values: &[Value]) -> Box<Ending> {
        let (rule, found) = (self.rule(id), values.iter().map(|v| format!("`{}`", self.value(v))));
        let wanted = match self.terms.tree[id] {
            Expr::Var(x) => return Ending::stuck(rule, &self.term(id), format!("the context does not bind `{x}`")),
            Expr::If(..) => "true or false",
            Expr::App(..) => "a function",
            _ => "two numbers",
        };
        let found = found.collect::<Vec<_>>().join(" and ");
        Ending::stuck(rule, &self.term(id), format!("{} needs {wanted}, but has {found}", rule.name))
    }

    pub fn term(&self, id: Id) -> Doc {
        calculus::term(&self.terms, id).doc()
    }

    pub fn printer(&self) -> Printer {
        Printer { terms: self.terms.clone(), scope: self.scope }
    }

    pub fn value(&self, value: &Value) -> Doc {
        self.printer().value(value).doc()
    }
}
