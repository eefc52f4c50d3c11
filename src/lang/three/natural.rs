//! ⟨E, C⟩ → v

use std::rc::Rc;

use super::print::Printer;
use super::rules::*;
use super::syntax::{Context, Scope, Value};
use crate::kernel::data::{ArithmeticError, BindingId, Env, Name, Op, Rows, Scalar, mix};
use crate::kernel::semantics::{
    Binding, Configuration, Describe, Detail, Ending, Evaluation, Goals, Judgement, Letters, Listing, Next, Outcome,
    Picture, Probe, Rule, Rules, Scene, Step, View,
};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Application, Doc, Phrase, doc};
use crate::lang::shared::calculus::{self, Expr, Terms};
use crate::lang::shared::call_stack::CallStack;
use crate::lang::shared::picture::{Memory, boxes};

#[derive(Clone)]
pub struct Natural {
    terms: Rc<Terms>,
    scope: Scope,
    latest: BindingId,
    /// Whether goals know their open calls. Only the picture needs that.
    keeps_calls: bool,
}

#[derive(Clone)]
pub struct Goal {
    id: Id,
    c: Context,
    calls: CallStack<Value>,
}

pub fn start(terms: &Rc<Terms>, scope: Scope, detail: Detail) -> Goals<Natural> {
    let mut latest = BindingId::NONE;
    let context = Env::given(&mut latest, terms.given.iter().map(|(name, n)| (*name, Value::Int(n.clone()))));
    let root = Goal { id: terms.root, c: context, calls: CallStack::new() };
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
            (_, [.., abrupt @ Value::Abrupt(_)]) => Next::Conclude(rule, abrupt.clone()),
            (Expr::Int(n), _) => Next::Conclude(rule, Value::Int(n.clone())),
            (Expr::Bool(b), _) => Next::Conclude(rule, Value::Bool(*b)),
            (Expr::Var(x), _) if let Some(v) = c.get(*x) => Next::Conclude(rule, v.clone()),
            (Expr::Fn(..), _) => Next::Conclude(rule, Value::Fn(*id, if is_static { c.clone() } else { Env::new() })),
            (Expr::Op(_, e1, _) | Expr::If(e1, ..) | Expr::Let(_, e1, _) | Expr::App(e1, _), []) => {
                Next::Premise(rule, premise(e1))
            }
            (Expr::Op(_, _, e2), [_]) | (Expr::App(_, e2), [Value::Fn(..)]) => Next::Premise(rule, premise(e2)),
            (Expr::Op(op, ..), [Value::Int(v1), Value::Int(v2)]) => match op.on_integers(v1, v2) {
                Ok(Scalar::Int(n)) => Next::Conclude(rule, Value::Int(n)),
                Ok(Scalar::Bool(b)) => Next::Conclude(rule, Value::Bool(b)),
                Err(ArithmeticError::DivisionByZero) => Next::Conclude(rule, Value::Abrupt(*id)),
                Err(error) => return Err(Ending::arithmetic(error, rule, &self.term(*id))),
            },
            (Expr::If(_, e2, _), [Value::Bool(true)]) => Next::Last(IF_TRUE, premise(e2)),
            (Expr::If(_, _, e3), [Value::Bool(false)]) => Next::Last(IF_FALSE, premise(e3)),
            (Expr::Let(x, _, e2), [v1]) => Next::Last(
                rule,
                Goal { id: *e2, c: c.bind_at(self.latest.advance(), *x, v1.clone()), calls: calls.clone() },
            ),
            (Expr::App(..), [f @ Value::Fn(function, captured), v1]) if let Expr::Fn(x, e3) = tree[*function] => {
                let inner = if is_static { captured } else { c }.bind_at(self.latest.advance(), x, v1.clone());
                let calls = if self.keeps_calls { calls.entering(f, &inner, c) } else { CallStack::new() };
                Next::Last(rule, Goal { id: e3, c: inner, calls })
            }
            _ => return Err(self.stuck(*id, values)),
        })
    }

    fn finish(&mut self, _: &Self::Goal, value: &Value) -> Step {
        let Value::Abrupt(division) = value else {
            return Err(Ending::done(Some(self.value(value))));
        };
        let (line, _) = self.terms.source.position(self.terms.tree.span(*division).start());
        Err(Ending::new(
            Outcome::Abrupt,
            format!("⟨abrupt, dividebyzero⟩: `{}` on line {line} divides by zero", self.term(*division)),
        ))
    }

    fn evaluation(&self) -> Option<&dyn Evaluation<Self>> {
        Some(self)
    }
}

impl Describe for Natural {
    fn judgement(&self, Goal { id, c, .. }: &Goal, value: Option<&Value>) -> Judgement {
        let subject = Doc::angled([self.term(*id).written_out(), self.printer().context(c).doc()]);
        Judgement::new(subject, " → ", value.map(|v| self.value(v)))
    }

    fn result(&self, _: &Self::Goal, value: &Value) -> Option<Doc> {
        Some(self.value(value))
    }

    fn letters(&self, Scene { goal: Goal { id, c, .. }, answers, .. }: Scene<Self>, next: &Next<Self>) -> Letters {
        let (printer, mut letters, parts) = (self.printer(), Letters::default(), calculus::parts(&self.terms, *id));
        let mut values = answers.iter().chain(next.answer()).map(|v| printer.value(v));
        let (subterms, results) = match &self.terms.tree[*id] {
            Expr::Int(_) | Expr::Bool(_) => ("", "n"),
            Expr::Var(_) => ("v", ""),
            Expr::Fn(..) => ("x E", ""),
            Expr::Let(..) => ("x E₁ E₂", "v₁ v₂"),
            Expr::If(..) if next.rule() == IF_FALSE => ("E₁ E₂ E₃", "b v₃"),
            Expr::If(..) => ("E₁ E₂ E₃", "b v₂"),
            Expr::App(..) => {
                let function = match answers.first() {
                    Some(Value::Fn(function, captured)) => {
                        [calculus::parts(&self.terms, *function), vec![printer.context(captured)]].concat()
                    }
                    _ => Vec::<Phrase>::new(),
                };
                letters.set_each("x E₃ C′", function);
                values.next();
                ("E₁ E₂", "v₁ v₂")
            }
            Expr::Op(..) | Expr::Not(_) => ("E₁ E₂", "v₁ v₂"),
        };
        letters.set_each(subterms, parts);
        letters.set_each(results, values);
        letters.set("C", printer.context(c));
        letters
    }

    fn origin(&self, goal: &Goal) -> Span {
        self.terms.tree.span(goal.id)
    }

    fn configuration(&self, scene: Scene<Self>) -> Configuration {
        Configuration::of_term(self.term(scene.goal.id))
    }

    fn fill(&self, scene @ Scene { goal: Goal { id, c, .. }, .. }: Scene<Self>, view: &mut View) {
        let (printer, looked_up) =
            (self.printer(), if let Expr::Var(x) = self.terms.tree[*id] { Some(x) } else { None });
        if let (Some(instance), Some((x, v))) = (&mut view.rule, looked_up.and_then(|x| Some((x, c.get(x)?)))) {
            instance.workings.push(doc!["lookup(", x, ", ", printer.context(c).doc(), ") = ", self.value(v)]);
        }
        let whole = printer.context(c);
        let listing = Listing::environment(c, looked_up, move |x, v| doc![x, " ↦ ", printer.value(v).doc()]);
        view.listings.push(listing.called(&whole));
        view.picture = self.terms.captures().then(|| self.picture(scene, looked_up));
    }
}

impl Evaluation<Self> for Natural {
    fn value_of(&self, scene: Scene<Self>, name: Name) -> Option<Doc> {
        scene.goal.c.get(name).map(|value| self.value(value))
    }

    fn probe(&self, scene: Scene<Self>, probe: &mut Probe) {
        probe.calls = matches!((&self.terms.tree[scene.goal.id], scene.answers), (Expr::App(..), [Value::Fn(f, _), _])
            if self.terms.takes_last_argument(*f));
        probe.finding = match scene.answer {
            Some(Value::Int(n)) => mix(1, n.digest()),
            Some(Value::Bool(b)) => mix(2, u64::from(*b)),
            Some(Value::Fn(id, _) | Value::Abrupt(id)) => mix(3, u64::from(*id)),
            None => 0,
        };
    }

    fn binding(&self, scene: Scene<Self>, depth: usize) -> Option<Binding> {
        match (&self.terms.tree[scene.goal.id], scene.answers) {
            (Expr::Let(x, ..), [value]) => Some(Binding::Let(*x, self.value(value))),
            (Expr::App(..), [function @ Value::Fn(id, _), argument]) => {
                let [function, argument] = [function, argument].map(|value| self.printer().value(value));
                self.terms.binding(*id, Application { function, argument }, depth)
            }
            _ => None,
        }
    }
}

impl Natural {
    fn picture(&self, scene: Scene<Self>, looked_up: Option<Name>) -> Picture {
        let (printer, Goal { c, calls, .. }) = (self.printer(), scene.goal.clone());
        let waiting =
            scene.answer.map_or(scene.all_answers.rows().reversed(), |result| Rows::from_iter([result.clone()]));
        let boxes = Rc::new(move || {
            let (frames, waiting) = (calls.frames(&c), waiting.clone());
            boxes(&printer, &Memory { frames, waiting, cells: Rows::default(), looked_up, touched: None })
        });
        Picture { has_closures: self.scope == Scope::Static, has_cells: false, writes: None, written: None, boxes }
    }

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
        let (rule, found) = (self.rule(id), values.iter().map(|v| format!("`{}`", self.value(v))));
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

    fn printer(&self) -> Printer {
        Printer { terms: self.terms.clone(), scope: self.scope }
    }

    fn value(&self, value: &Value) -> Doc {
        self.printer().value(value).doc()
    }
}
