//! What there is to show of a small step.

use std::rc::Rc;

use super::rules::*;
use super::small_step::{Frame, Hole, Redex, SmallStep, Term, Value};
use crate::data::{ArithmeticError, Env, Rows};
use crate::lang::calculus::{self, Expr, Terms};
use crate::semantics::{Configuration, Context, Ending, Listing, Reduction, View};
use crate::syntax::{Id, Span};
use crate::text::{Class, Doc, Mark, Notation, Phrase, doc};

#[derive(Clone)]
struct Printer {
    terms: Rc<Terms>,
    notation: Notation,
    /// Writes a closure as its function under a `let` for each binding. Typing that is what rule :CL does.
    as_lets: bool,
}

impl SmallStep {
    pub fn describe(&self, notation: Notation) -> Configuration {
        let printer = self.printer(notation, false);
        Configuration::of_term(self.context(&printer).whole(self.redex(&printer).marked(Mark::Anchor)))
    }

    /// The term as a program with the same type.
    pub fn without_closures(&self) -> Doc {
        let printer = self.printer(Notation::default(), true);
        let given = self.terms.given.iter().map(|(name, n)| doc!["let ", *name, " = ", n, " in "]);
        doc![given.collect::<Doc>(), self.context(&printer).whole(self.redex(&printer))]
    }

    pub fn show(&self, notation: Notation) -> View {
        let printer = self.printer(notation, false);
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
                let (machine, printer) = (self.clone(), printer.clone());
                let judgement = Rc::new(move |height: usize, e, e2| {
                    let frame = height.checked_sub(1).and_then(|depth| machine.frames.peek(depth));
                    doc![printer.environment(frame.map_or(&machine.rho, |frame| &frame.rho)), " ⊢ ", e, " → ", e2]
                });
                let congruences = context.rules(Frame::rule);
                context.reducing(
                    redex,
                    Reduction { rule, arrow: "→", contractum, condition, congruences, judgement },
                    None,
                )
            }
        };
        view.origin = self.origin();
        view.listings
            .push(Listing::environment(&self.rho, looked_up, move |x, v| doc![x, " ↦ ", printer.value(v).doc()]));
        view
    }

    pub fn print(&self, value: &Value) -> Doc {
        self.printer(Notation::default(), false).value(value).doc()
    }

    pub fn origin(&self) -> Option<Span> {
        let tree = &self.terms.tree;
        let at = if matches!(tree[self.at], Expr::Let(..)) { tree.unfolding(self.at) } else { self.at };
        (!matches!(self.redex, Redex::None(_))).then(|| tree.span(at))
    }

    #[cold]
    pub fn ending(&self, error: Option<ArithmeticError>) -> Box<Ending> {
        let redex = self.redex(&self.printer(Notation::default(), false)).doc();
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

    fn printer(&self, notation: Notation, as_lets: bool) -> Printer {
        Printer { terms: self.terms.clone(), notation, as_lets }
    }

    fn redex(&self, printer: &Printer) -> Phrase {
        let value = |v| Some(printer.value(v));
        let redex = match &self.redex {
            Redex::None(v) => printer.value(v),
            Redex::Return(function, inner, v) => printer.call(*function, inner, printer.value(v)),
            Redex::Itself => printer.form(self.at, [None, None]),
            Redex::Op(v1, v2) | Redex::NotAFunction(v1, v2) => printer.form(self.at, [value(v1), value(v2)]),
            Redex::Tested(v) => printer.form(self.at, [value(v), None]),
        };
        redex.grouped()
    }

    fn context(&self, printer: &Printer) -> Rc<Context<Frame>> {
        let printer = printer.clone();
        Context::new(&self.frames, move |Frame { at, hole, .. }, inner| match hole {
            Hole::Left | Hole::Operand | Hole::Test => printer.form(*at, [Some(inner), None]),
            Hole::Right(v) => printer.form(*at, [Some(printer.value(v)), Some(inner)]),
            Hole::Argument => printer.form(*at, [None, Some(inner)]),
            Hole::Function(v) => printer.form(*at, [Some(inner), Some(printer.value(v))]),
            Hole::Body(function, rho) => printer.call(*function, rho, inner),
        })
    }
}

impl Printer {
    fn form(&self, id: Id, [first, second]: [Option<Phrase>; 2]) -> Phrase {
        match self.terms.tree.unfolding(id) {
            // The name is as polymorphic after `let` has unfolded as it was before.
            folded if self.as_lets && folded != id && second.is_some() => {
                calculus::form(&self.terms, folded, [second, None])
            }
            _ => calculus::form(&self.terms, id, [first, second]),
        }
    }

    fn value(&self, value: &Value) -> Phrase {
        match value {
            Value::Int(n) => Phrase::integer(n),
            Value::Bool(b) => Phrase::boolean(*b),
            Value::Closure(id, rho) => match self.terms.function_names.get(id).filter(|_| self.notation.fold_functions)
            {
                Some(name) => Phrase::atom(Doc::Word(name.as_str(), Class::Folded)),
                None if self.as_lets => self.lets(rho, calculus::term(&self.terms, *id)),
                None => self.closure(*id, rho, None),
            },
        }
    }

    /// A closure applied to the newest value of `rho`, with what its body has become.
    fn call(&self, function: Id, rho: &Env<Value>, body: Phrase) -> Phrase {
        match rho.newest() {
            Some((_, argument)) if !self.as_lets => {
                Phrase::application(self.closure(function, rho.older(), Some(body)), self.value(argument))
            }
            _ => self.lets(rho, body),
        }
    }

    fn closure(&self, function: Id, rho: &Env<Value>, body: Option<Phrase>) -> Phrase {
        let Expr::Fn(x, e) = self.terms.tree[function] else { unreachable!("a closure is made from a function") };
        let body = body.unwrap_or_else(|| calculus::term(&self.terms, e));
        Phrase::atom(doc!["closure(", x, ", ", body.doc(), ",", Doc::Break(2), self.environment(rho), ")"])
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

    fn environment(&self, rho: &Env<Value>) -> Doc {
        if rho.is_empty() {
            return "{}".into();
        }
        let (printer, rho) = (self.clone(), rho.clone());
        Doc::lazy(move || {
            let printer = printer.clone();
            Doc::bindings(
                "{",
                Rows::from_iter(rho.visible()).map(move |_, (x, v)| (x.to_string(), printer.value(&v).doc())),
                "}",
            )
        })
    }
}
