//! ⟨E, C⟩ → v

use std::rc::Rc;

use super::rules::*;
use crate::data::{ArithmeticError, Env, Int, Name, Op, Rows, Scalar, mix};
use crate::lang::calculus::{self, Expr, Terms};
use crate::semantics::{
    Configuration, Detail, Ending, Goals, Listing, Next, Outcome, Probe, Rule, Rules, Scene, Step, View,
};
use crate::syntax::{Id, Span};
use crate::text::{Class, Doc, Notation, Phrase, doc};

/// Under dynamic scope the context grows with every call, and printing all of it would make a step's cost grow too.
const LONGEST_CONTEXT: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    Static,
    Dynamic,
}

#[derive(Clone)]
pub struct Natural {
    terms: Rc<Terms>,
    scope: Scope,
}

#[derive(Clone)]
pub enum Value {
    Int(Int),
    Bool(bool),
    /// An `Expr::Fn`, and under static scope the context that it was made in.
    Fn(Id, Context),
    /// ⟨abrupt, dividebyzero⟩, with the division that caused it.
    Abrupt(Id),
}

type Context = Env<Value>;

pub fn start(terms: &Rc<Terms>, scope: Scope, detail: Detail) -> Goals<Natural> {
    let context = terms.given.iter().map(|(name, n)| (*name, Value::Int(n.clone()))).collect();
    Goals::new(Natural { terms: terms.clone(), scope }, (terms.root, context), detail)
}

impl Rules for Natural {
    type Goal = (Id, Context);
    type Answer = Value;

    #[inline(always)]
    fn next(&mut self, (id, c): &(Id, Context), values: &[Value]) -> Step<Next<Self>> {
        let (tree, rule, is_static) = (&self.terms.tree, self.rule(*id), self.scope == Scope::Static);
        Ok(match (&tree[*id], values) {
            (_, [.., abrupt @ Value::Abrupt(_)]) => Next::Conclude(rule, abrupt.clone()),
            (Expr::Int(n), _) => Next::Conclude(rule, Value::Int(n.clone())),
            (Expr::Bool(b), _) => Next::Conclude(rule, Value::Bool(*b)),
            (Expr::Var(x), _) if let Some(v) = c.get(*x) => Next::Conclude(rule, v.clone()),
            (Expr::Fn(..), _) => Next::Conclude(rule, Value::Fn(*id, if is_static { c.clone() } else { Env::new() })),
            (Expr::Op(_, e1, _) | Expr::If(e1, ..) | Expr::Let(_, e1, _) | Expr::App(e1, _), []) => {
                Next::Premise(rule, (*e1, c.clone()))
            }
            (Expr::Op(_, _, e2), [_]) | (Expr::App(_, e2), [Value::Fn(..)]) => Next::Premise(rule, (*e2, c.clone())),
            (Expr::Op(op, ..), [Value::Int(v1), Value::Int(v2)]) => match op.on_integers(v1, v2) {
                Ok(Scalar::Int(n)) => Next::Conclude(rule, Value::Int(n)),
                Ok(Scalar::Bool(b)) => Next::Conclude(rule, Value::Bool(b)),
                Err(ArithmeticError::DivisionByZero) => Next::Conclude(rule, Value::Abrupt(*id)),
                Err(error) => return Err(Ending::arithmetic(error, rule, &self.term(*id))),
            },
            (Expr::If(_, e2, _), [Value::Bool(true)]) => Next::Last(IF_TRUE, (*e2, c.clone())),
            (Expr::If(_, _, e3), [Value::Bool(false)]) => Next::Last(IF_FALSE, (*e3, c.clone())),
            (Expr::Let(x, _, e2), [v1]) => Next::Last(rule, (*e2, c.bind(*x, v1.clone()))),
            (Expr::App(..), [Value::Fn(function, captured), v1]) if let Expr::Fn(x, e3) = tree[*function] => {
                Next::Last(rule, (e3, if is_static { captured } else { c }.bind(x, v1.clone())))
            }
            _ => return Err(self.stuck(*id, values)),
        })
    }

    fn finish(&mut self, _: &Self::Goal, value: &Value) -> Step {
        let Value::Abrupt(division) = value else {
            return Err(Ending::done(Some(self.value(value, Notation::default()))));
        };
        let (line, _) = self.terms.source.position(self.terms.tree.span(*division).start());
        Err(Ending::new(
            Outcome::Abrupt,
            format!("⟨abrupt, dividebyzero⟩: `{}` on line {line} divides by zero", self.term(*division)),
        ))
    }

    fn judgement(&self, (id, c): &Self::Goal, value: Option<&Value>, notation: Notation) -> Doc {
        doc![
            Doc::angled([self.term(*id), self.context_for(*id, c, notation)]),
            " → ",
            value.map_or("?".into(), |v| self.value(v, notation))
        ]
    }

    fn origin(&self, (id, _): &Self::Goal) -> Span {
        self.terms.tree.span(*id)
    }

    fn configuration(&self, scene: Scene<Self>, _: Notation) -> Configuration {
        Configuration::of_term(self.term(scene.goal.0))
    }

    fn furnish(&self, Scene { goal: (id, c), .. }: Scene<Self>, notation: Notation, view: &mut View) {
        let (rules, looked_up) = (self.clone(), if let Expr::Var(x) = self.terms.tree[*id] { Some(x) } else { None });
        view.listings.push(Listing::environment(c, looked_up, move |x, v| doc![x, " ↦ ", rules.value(v, notation)]));
    }

    fn value_of(&self, scene: Scene<Self>, name: Name) -> Option<Doc> {
        scene.goal.1.get(name).map(|value| self.value(value, Notation::default()))
    }

    fn probe(&self, scene: Scene<Self>, probe: &mut Probe) {
        probe.calls = matches!((&self.terms.tree[scene.goal.0], scene.answers), (Expr::App(..), [_, _]));
        probe.finding = match scene.answer {
            Some(Value::Int(n)) => mix(1, n.digest()),
            Some(Value::Bool(b)) => mix(2, u64::from(*b)),
            Some(Value::Fn(id, _) | Value::Abrupt(id)) => mix(3, u64::from(*id)),
            None => 0,
        };
    }
}

impl Natural {
    #[inline(always)]
    fn rule(&self, id: Id) -> &'static Rule {
        match (&self.terms.tree[id], self.scope) {
            (Expr::Int(_) | Expr::Bool(_), _) => CONST,
            (Expr::Var(_), _) => VAR,
            (Expr::Op(Op::Add, ..), _) => PLUS,
            (Expr::Op(Op::Sub, ..), _) => MINUS,
            (Expr::Op(Op::Mul, ..), _) => TIMES,
            (Expr::Op(Op::Div, ..), _) => DIVIDE,
            // Reading the program refused every other operator.
            (Expr::Op(..) | Expr::Not(_), _) => LESS,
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
        let (rule, found) = (self.rule(id), values.iter().map(|v| format!("`{}`", self.value(v, Notation::default()))));
        let wanted = match self.terms.tree[id] {
            Expr::Var(x) => return Ending::stuck(rule, &self.term(id), format!("the context does not bind `{x}`")),
            Expr::If(..) => "true or false",
            Expr::App(..) => "a function",
            _ => "two numbers",
        };
        Ending::stuck(
            rule,
            &self.term(id),
            format!("{} needs {wanted}, but has {}", rule.name, found.collect::<Vec<_>>().join(" and ")),
        )
    }

    fn term(&self, id: Id) -> Doc {
        calculus::term(&self.terms, id).doc()
    }

    fn value(&self, value: &Value, notation: Notation) -> Doc {
        match value {
            Value::Int(n) => n.into(),
            Value::Bool(b) => Phrase::boolean(*b).doc(),
            Value::Abrupt(_) => Doc::Word("⟨abrupt, dividebyzero⟩", Class::Bad),
            Value::Fn(id, c) => match (&self.terms.tree[*id], self.terms.function_names.get(id)) {
                (_, Some(name)) if notation.fold_functions => Doc::Word(name.as_str(), Class::Folded),
                (Expr::Fn(x, e), _) => {
                    let context =
                        if self.scope == Scope::Static { doc![self.context(c, notation), ", "] } else { Doc::EMPTY };
                    doc!["(", *x, ", ", context, self.term(*e), ")"]
                }
                _ => Doc::EMPTY,
            },
        }
    }

    /// For a variable, the binding that it finds is not elided, if that is near.
    fn context_for(&self, id: Id, c: &Context, notation: Notation) -> Doc {
        let is_wanted = |(name, _): (Name, _)| matches!(self.terms.tree[id], Expr::Var(x) if x == name);
        let Some(newer) = c.iter().take(3).position(is_wanted) else { return self.context(c, notation) };
        let near = c.iter().take(newer + 1).enumerate().map(|(nth, (x, v))| {
            let binding = self.binding(x, v, notation);
            doc![if nth == newer { binding } else { Doc::lazy(move || binding.clone()) }, " :: "]
        });
        doc![near.collect::<Doc>(), self.context((0..=newer).fold(c, |c, _| c.older()), notation)]
    }

    fn binding(&self, x: Name, v: &Value, notation: Notation) -> Doc {
        doc!["bind(", x, ", ", self.value(v, notation), ")"]
    }

    /// `bind(x, 3) :: bind(y, 4) :: nil`
    fn context(&self, c: &Context, notation: Notation) -> Doc {
        if c.is_empty() {
            return Doc::constant("nil");
        }
        let (rules, c) = (self.clone(), c.clone());
        Doc::lazy(move || {
            let (rules, bindings) =
                (rules.clone(), c.iter().take(LONGEST_CONTEXT).map(|(x, v)| (x, v.clone())).collect::<Rows<_>>());
            let bindings = bindings.map(move |_, (x, v)| rules.binding(x, &v, notation));
            doc![
                Doc::list(bindings, " :: ".into()),
                " :: ",
                if c.len() > LONGEST_CONTEXT { "…".into() } else { Doc::constant("nil") }
            ]
        })
    }
}
