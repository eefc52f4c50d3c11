//! What there is to show of a small step.

use std::rc::Rc;

use super::rules::*;
use super::small_step::{Frame, Hole, Redex, SmallStep, Term, Value};
use crate::kernel::data::{ArithmeticError, Env, Name, Rows};
use crate::kernel::semantics::{
    Binding, Calls, Configuration, Ending, EvaluationContext, Letters, Listing, Picture, Reduction, View,
};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Application, Doc, Mark, NameableKind, Phrase, doc};
use crate::lang::shared::calculus::{self, Expr, Terms};
use crate::lang::shared::picture::{Contents, Memory, Values, boxes};

#[derive(Clone)]
struct Printer {
    terms: Rc<Terms>,
    /// Writes a closure as its function under a `let` for each binding. Typing that is what rule :CL does.
    as_lets: bool,
}

impl SmallStep {
    pub fn describe(&self) -> Configuration {
        let printer = self.printer(false);
        Configuration::of_term(self.context(&printer).whole(self.redex(&printer).marked(Mark::Anchor)))
    }

    /// The term as a program with the same type.
    pub fn without_closures(&self) -> Doc {
        let printer = self.printer(true);
        let given = self.terms.given.iter().map(|(name, n)| doc!["let ", *name, " = ", n, " in "]);
        doc![given.collect::<Doc>(), self.context(&printer).whole(self.redex(&printer))]
    }

    pub fn show(&self) -> View {
        let printer = self.printer(false);
        let (context, redex) = (self.context(&printer), self.redex(&printer));
        let looked_up = self.origin().and(if let Expr::Var(x) = self.terms.tree[self.at] { Some(x) } else { None });
        let mut view = match self.contract() {
            Err(_) => context.at_rest(redex, if self.origin().is_some() { Mark::Error } else { Mark::Result }),
            Ok((rule, term)) => {
                let contractum = match &term {
                    Term::Value(v) => printer.value(v),
                    Term::Expr(id) => calculus::term(&self.terms, *id),
                };
                let condition = (!rule.condition.is_empty()).then(|| match looked_up {
                    Some(x) => doc!["ρ(", x, ") = ", contractum.doc()],
                    None => doc![contractum.doc(), " = ", redex.doc()],
                });
                let (letters, tied) = self.letters(&printer, &contractum);
                let (machine, printer) = (self.clone(), printer.clone());
                let judgement = Rc::new(move |height: usize, e, e2| {
                    let frame = height.checked_sub(1).and_then(|depth| machine.frames.peek(depth));
                    doc![printer.environment(frame.map_or(&machine.rho, |frame| &frame.rho)).doc(), " ⊢ ", e, " → ", e2]
                });
                let congruences = context.rules(Frame::rule);
                context.reducing(
                    [redex, tied],
                    Reduction {
                        instance: rule.with(letters),
                        arrow: "→",
                        contractum,
                        condition,
                        congruences,
                        judgement,
                    },
                    None,
                )
            }
        };
        view.origin = self.origin();
        let whole = printer.environment(&self.rho);
        let listing = Listing::environment(&self.rho, looked_up, move |x, v| doc![x, " ↦ ", printer.value(v).doc()]);
        view.listings.push(listing.called(&whole));
        View { picture: self.picture(looked_up), ..view }
    }

    fn picture(&self, looked_up: Option<Name>) -> Option<Picture> {
        let (machine, calls) = (self.clone(), self.calls.clone().filter(|_| self.terms.captures())?);
        let boxes = Rc::new(move || {
            let (env, result) = match &machine.redex {
                Redex::Return(_, inner, value) => (inner, Some(value)),
                Redex::None(value) => (&machine.rho, Some(value)),
                _ => (&machine.rho, None),
            };
            let held = machine.frames.topmost(View::SUMMARISED_FRAMES).rev().filter_map(|frame| match &frame.hole {
                Hole::Right(value) | Hole::Function(value) => Some(value),
                _ => None,
            });
            let (frames, waiting) = (calls.frames(env), result.into_iter().chain(held).cloned().collect());
            boxes(
                &machine.printer(false),
                &Memory { frames, waiting, cells: Rows::default(), looked_up, touched: None },
            )
        });
        Some(Picture { has_closures: true, has_cells: false, writes: None, written: None, boxes })
    }

    pub fn print(&self, value: &Value) -> Doc {
        self.printer(false).value(value).doc()
    }

    pub fn origin(&self) -> Option<Span> {
        let tree = &self.terms.tree;
        let at = if matches!(tree[self.at], Expr::Let(..)) { tree.unfolding(self.at) } else { self.at };
        (!matches!(self.redex, Redex::None(_))).then(|| tree.span(at))
    }

    #[cold]
    pub fn ending(&self, error: Option<ArithmeticError>) -> Box<Ending> {
        let redex = self.redex(&self.printer(false)).doc();
        let (rule, why) = match (&self.redex, &self.terms.tree[self.at], error) {
            (Redex::None(v), ..) => return Ending::done(Some(self.print(v))),
            (_, _, Some(error)) => return Ending::arithmetic(error, OP, &redex),
            (_, Expr::Op(op, ..), _) => (OP, format!("the operator needs {}", op.operands())),
            (_, Expr::Not(_), _) => (NOT, "the operand is not a truth value".into()),
            (_, Expr::If(..), _) => (IF_TRUE, "the test is not a truth value".into()),
            (Redex::NotAFunction(v, _), ..) => (APP_BODY, format!("`{}` is not a closure", self.print(v))),
            _ => (VAR, "the environment does not bind it".into()),
        };
        Ending::stuck(rule, &redex, why)
    }

    fn printer(&self, as_lets: bool) -> Printer {
        Printer { terms: self.terms.clone(), as_lets }
    }

    fn redex(&self, printer: &Printer) -> Phrase {
        let redex = match &self.redex {
            Redex::None(v) => printer.value(v),
            Redex::Return(function, inner, v) => printer.call(*function, inner, printer.value(v)),
            _ => printer.form(self.at, self.operands(printer)),
        };
        redex.grouped()
    }

    fn operands(&self, printer: &Printer) -> [Option<Phrase>; 2] {
        let value = |v| Some(printer.value(v));
        match &self.redex {
            Redex::Op(v1, v2) | Redex::NotAFunction(v1, v2) => [value(v1), value(v2)],
            Redex::Tested(v) => [value(v), None],
            _ => [None, None],
        }
    }

    /// The letters of the rule that applies, and the redex with its parts tied to them.
    fn letters(&self, printer: &Printer, result: &Phrase) -> (Letters, Phrase) {
        let mut letters = Letters::default();
        letters.set("ρ", printer.environment(&self.rho));
        if let Redex::Return(function, inner, v) = &self.redex
            && let Some((x, argument)) = inner.newest()
        {
            letters.set("x", Phrase::from(x));
            let (body, captured) =
                (letters.tie("v′", printer.value(v)), letters.tie("ρₑ", printer.environment(inner.older())));
            let redex = Phrase::application(
                printer.closure(*function, body, captured),
                letters.tie("v", printer.value(argument)),
            );
            return (letters, redex.grouped());
        }
        let spellings = match self.terms.tree[self.at] {
            Expr::Op(op, ..) => {
                letters.set("o", Phrase::atom(calculus::symbol(op).into()));
                "v₁ v₂"
            }
            Expr::Not(_) => "b",
            Expr::If(..) => "_ e₁ e₂",
            Expr::Fn(..) => "x e",
            Expr::Let(..) => "x e₁ e₂",
            _ => "x",
        };
        let parts = letters.tie_each(spellings, printer.parts(self.at, self.operands(printer)));
        letters.set_each("v b′", [result.clone(), result.clone()]);
        (letters, calculus::form(&self.terms, self.at, parts).grouped())
    }

    fn context(&self, printer: &Printer) -> Rc<EvaluationContext<Frame>> {
        let printer = printer.clone();
        EvaluationContext::new(&self.frames, move |Frame { at, hole, .. }, inner| match hole {
            Hole::Left | Hole::Operand | Hole::Test => printer.form(*at, [Some(inner), None]),
            Hole::Right(v) => printer.form(*at, [Some(printer.value(v)), Some(inner)]),
            Hole::Argument => printer.form(*at, [None, Some(inner)]),
            Hole::Function(v) => printer.form(*at, [Some(inner), Some(printer.value(v))]),
            Hole::Body(function, rho) => printer.call(*function, rho, inner),
        })
    }
}

/// A call stays in the term until it returns, and its depth is that of its own frame.
impl Calls for SmallStep {
    fn binding(&self) -> Option<Binding> {
        let ((closure, function, argument), printer) = (self.entering()?, self.printer(false));
        let application = Application { function: printer.value(&closure), argument: printer.value(argument) };
        self.terms.binding(function, application, self.frames.len())
    }

    fn result(&self, depth: usize) -> Option<Doc> {
        let Redex::Return(_, _, value) = &self.redex else { return None };
        (self.frames.len() + 1 == depth).then(|| self.print(value))
    }
}

impl Values for Printer {
    type Value = Value;

    fn phrase(&self, value: &Value) -> Phrase {
        self.value(value)
    }

    fn contents(&self, value: &Value) -> Contents<Value> {
        if let Value::Closure(id, rho) = value { self.terms.closure_contents(*id, rho) } else { Contents::Nothing }
    }
}

impl Printer {
    /// The construct at `id`, with what its first two subterms have become, if they have been evaluated.
    fn form(&self, id: Id, [first, second]: [Option<Phrase>; 2]) -> Phrase {
        let (id, parts) = match self.terms.tree.unfolding(id) {
            // The name is as polymorphic after `let` has unfolded as it was before.
            folded if self.as_lets && folded != id && second.is_some() => (folded, [None, second]),
            _ => (id, [first, second]),
        };
        calculus::form(&self.terms, id, self.parts(id, parts))
    }

    fn parts(&self, id: Id, evaluated: [Option<Phrase>; 2]) -> Vec<Phrase> {
        let mut evaluated = evaluated.into_iter();
        calculus::parts(&self.terms, id).into_iter().map(|part| evaluated.next().flatten().unwrap_or(part)).collect()
    }

    fn value(&self, value: &Value) -> Phrase {
        match value {
            Value::Int(n) => Phrase::integer(n),
            Value::Bool(b) => Phrase::boolean(*b),
            Value::Closure(id, rho) if self.as_lets => self.lets(rho, calculus::term(&self.terms, *id)),
            Value::Closure(id, rho) => Phrase::nameable(
                NameableKind::Function(self.terms.function_names.get(id).copied()),
                (self.clone(), *id, rho.clone()),
                |(printer, id, rho)| {
                    let body = calculus::parts(&printer.terms, *id).pop().expect("a function has a body");
                    printer.closure(*id, body, printer.environment(rho))
                },
                |(printer, id, rho)| Some(printer.terms.about_closure(*id, rho, |v| printer.value(v), Value::Closure)),
            ),
        }
    }

    /// A closure applied to the newest value of `rho`, with what its body has become.
    fn call(&self, function: Id, rho: &Env<Value>, body: Phrase) -> Phrase {
        match rho.newest() {
            Some((_, argument)) if !self.as_lets => {
                Phrase::application(self.closure(function, body, self.environment(rho.older())), self.value(argument))
            }
            _ => self.lets(rho, body),
        }
    }

    fn closure(&self, function: Id, body: Phrase, rho: Phrase) -> Phrase {
        let Expr::Fn(x, _) = self.terms.tree[function] else { unreachable!("a closure is made from a function") };
        Phrase::atom(doc!["closure(", x, ", ", body.doc(), ",", Doc::Break(2), rho.doc(), ")"])
    }

    fn lets(&self, rho: &Env<Value>, body: Phrase) -> Phrase {
        let (printer, rho) = (self.clone(), rho.clone());
        Phrase::atom(Doc::lazy(move || {
            let printer = printer.clone();
            let lets = Rows::from_iter(rho.visible())
                .map(move |_, (x, v)| doc!["let ", x, " = ", printer.value(&v).doc(), " in "]);
            doc!["(", Doc::list(lets, Doc::EMPTY), body.doc(), ")"]
        }))
    }

    fn environment(&self, rho: &Env<Value>) -> Phrase {
        let printer = self.clone();
        Phrase::environment("ρ", rho, Rc::new(move |v| printer.value(v).doc()), |x, v| doc!["[", v, "/", x, "]"])
    }
}
