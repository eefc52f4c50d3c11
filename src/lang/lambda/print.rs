//! Prints values, environments, and terms whose parts have become values.

use std::rc::Rc;

use super::small_step::Value;
use crate::kernel::data::{Env, Rows};
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, NameableKind, Phrase, doc};
use crate::lang::shared::calculus::{self, Expr, Terms};
use crate::lang::shared::picture::{Contents, Values};

#[derive(Clone)]
pub struct Printer {
    pub terms: Rc<Terms>,
    /// Whether a closure is written as its function under a `let` for each binding. Rule :CL gives it the same type.
    pub as_lets: bool,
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
    /// Prints the construct at `id`. If one of its first two parts is given, that replaces the written part.
    pub fn form(&self, id: Id, [first, second]: [Option<Phrase>; 2]) -> Phrase {
        let (id, parts) = match self.terms.tree.unfolding(id) {
            // An unfolded `let` is printed as a `let` again, so that its variable stays polymorphic.
            folded if self.as_lets && folded != id && second.is_some() => (folded, [None, second]),
            _ => (id, [first, second]),
        };
        calculus::form(&self.terms, id, self.parts(id, parts))
    }

    pub fn parts(&self, id: Id, evaluated: [Option<Phrase>; 2]) -> Vec<Phrase> {
        let mut evaluated = evaluated.into_iter();
        calculus::parts(&self.terms, id).into_iter().map(|part| evaluated.next().flatten().unwrap_or(part)).collect()
    }

    pub fn value(&self, value: &Value) -> Phrase {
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

    /// Prints a closure that is applied to the newest value of `rho`, with what its body has become.
    pub fn call(&self, function: Id, rho: &Env<Value>, body: Phrase) -> Phrase {
        match rho.newest() {
            Some((_, argument)) if !self.as_lets => {
                Phrase::application(self.closure(function, body, self.environment(rho.older())), self.value(argument))
            }
            _ => self.lets(rho, body),
        }
    }

    pub fn closure(&self, function: Id, body: Phrase, rho: Phrase) -> Phrase {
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

    pub fn environment(&self, rho: &Env<Value>) -> Phrase {
        let printer = self.clone();
        Phrase::environment("ρ", rho, Rc::new(move |v| printer.value(v).doc()), |x, v| doc!["[", v, "/", x, "]"])
    }
}
