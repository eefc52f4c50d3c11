//! Shows a small step: the term, its rule, the environment and the picture.

use std::rc::Rc;

use super::print::Printer;
use super::rules::*;
use super::small_step::{Frame, Hole, Redex, SmallStep, Term, Value};
use crate::kernel::data::{ArithmeticError, Name, Rows};
use crate::kernel::semantics::{
    Binding, Calls, Ending, EvaluationContext, Inspect, Letters, Listing, Picture, Reduction, Scope, View,
};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Application, Doc, Mark, Phrase, doc};
use crate::lang::shared::calculus::{self, Expr};
use crate::lang::shared::picture::{Memory, boxes};
use crate::lang::shared::type_as_printed;

impl SmallStep {
    pub fn term(&self) -> Doc {
        let printer = self.printer();
        self.context(&printer).whole(self.redex(&printer).marked(Mark::Anchor))
    }

    pub fn next_step_view(&self) -> View {
        let printer = self.printer();
        let (context, redex) = (self.context(&printer), self.redex(&printer));
        let looked_up = self.origin().and(if let Expr::Var(x) = self.terms.tree[self.at] { Some(x) } else { None });
        let mut view = match self.contract() {
            Err(_) => context.final_view(redex, if self.origin().is_some() { Mark::Error } else { Mark::Result }),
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
                let instance = rule.with(letters);
                let step = Reduction { instance, arrow: "→", contractum, condition, congruences, judgement };
                context.reducing([redex, tied], step, None)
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
                Redex::Finished(value) => (&machine.rho, Some(value)),
                _ => (&machine.rho, None),
            };
            let held = machine.frames.topmost(View::SUMMARISED_FRAMES).rev().filter_map(|frame| match &frame.hole {
                Hole::Right(value) | Hole::Function(value) => Some(value),
                _ => None,
            });
            let (frames, waiting) = (calls.frames(env), result.into_iter().chain(held).cloned().collect());
            boxes(&machine.printer(), &Memory { frames, waiting, cells: Rows::default(), looked_up, touched: None })
        });
        Some(Picture { has_closures: true, has_cells: false, writes: None, written: None, boxes })
    }

    fn print(&self, value: &Value) -> Doc {
        self.printer().value(value).doc()
    }

    pub fn origin(&self) -> Option<Span> {
        let tree = &self.terms.tree;
        let at = if matches!(tree[self.at], Expr::Let(..)) { tree.unfolding(self.at) } else { self.at };
        (!matches!(self.redex, Redex::Finished(_))).then(|| tree.span(at))
    }

    #[cold]
    pub fn ending(&self, error: Option<ArithmeticError>) -> Box<Ending> {
        let redex = self.redex(&self.printer()).doc();
        let (rule, why) = match (&self.redex, &self.terms.tree[self.at], error) {
            (Redex::Finished(v), ..) => return Ending::done(Some(self.print(v))),
            (_, _, Some(error)) => return Ending::arithmetic(error, OP, &redex),
            (_, Expr::Op(op, ..), _) => (OP, format!("the operator needs {}", op.operands())),
            (_, Expr::Not(_), _) => (NOT, "the operand is not a truth value".into()),
            (_, Expr::If(..), _) => (IF_TRUE, "the test is not a truth value".into()),
            (Redex::NotAFunction(v, _), ..) => (APP_BODY, format!("`{}` is not a closure", self.print(v))),
            (_, Expr::Var(_), _) => (VAR, "the environment does not bind it".into()),
            (_, Expr::Int(_) | Expr::Bool(_) | Expr::Fn(..) | Expr::Let(..) | Expr::App(..), _) => {
                unreachable!("a rule fits this redex")
            }
        };
        Ending::stuck(rule, &redex, why)
    }

    fn printer(&self) -> Printer {
        Printer { terms: self.terms.clone(), as_lets: false }
    }

    fn redex(&self, printer: &Printer) -> Phrase {
        let redex = match &self.redex {
            Redex::Finished(v) => printer.value(v),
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

    /// The metavariables of the rule that applies, and the redex with its parts tied to them.
    fn letters(&self, printer: &Printer, result: &Phrase) -> (Letters, Phrase) {
        let mut letters = Letters::default();
        letters.set("ρ", printer.environment(&self.rho));
        if let Redex::Return(function, inner, v) = &self.redex
            && let Some((x, argument)) = inner.newest()
        {
            letters.set("x", Phrase::from(x));
            let (body, captured) =
                (letters.tie("v′", printer.value(v)), letters.tie("ρₑ", printer.environment(inner.older())));
            let argument = letters.tie("v", printer.value(argument));
            return (letters, Phrase::application(printer.closure(*function, body, captured), argument).grouped());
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
            Expr::Int(_) | Expr::Bool(_) | Expr::Var(_) | Expr::App(..) => "x",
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

/// A call stays in the term until it returns, so its depth is the depth of its frame.
impl Calls for SmallStep {
    fn binding(&self) -> Option<Binding> {
        let ((closure, function, argument), printer) = (self.entering()?, self.printer());
        let application = Application { function: printer.value(&closure), argument: printer.value(argument) };
        self.terms.binding(function, application, self.frames.len())
    }

    fn result(&self, depth: usize) -> Option<Doc> {
        let Redex::Return(_, _, value) = &self.redex else { return None };
        (self.frames.len() + 1 == depth).then(|| self.print(value))
    }
}

impl Inspect for SmallStep {
    fn scope(&self, levels_out: usize) -> Scope {
        Scope::under(&self.frames, levels_out, Frame::key)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.rho.get(name).map(|value| self.print(value))
    }

    fn term_type(&self) -> Option<Doc> {
        // A program cannot contain a closure, so we check a program that has `let`s in place of closures.
        let printer = Printer { as_lets: true, ..self.printer() };
        let given = self.terms.given.iter().map(|(name, n)| doc!["let ", *name, " = ", n, " in "]);
        let program = doc![given.collect::<Doc>(), self.context(&printer).whole(self.redex(&printer))];
        type_as_printed(&super::LANGUAGE, &Default::default(), &program)
    }
}
