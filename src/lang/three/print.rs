//! Values and environments in the notes' notation.

use std::rc::Rc;

use super::syntax::{Environment, Scope, Value};
use crate::kernel::data::{Name, Rows};
use crate::kernel::syntax::Id;
use crate::kernel::text::{Class, Doc, NameableKind, Phrase, TermId, TermInfo, doc};
use crate::lang::shared::calculus::{self, Terms};
use crate::lang::shared::picture::{Contents, Values};

/// The number of bindings that are printed. Under dynamic scope, the environment grows with every call.
const MOST_BINDINGS: usize = 200;

#[derive(Clone)]
pub struct Printer {
    pub terms: Rc<Terms>,
    pub scope: Scope,
}

impl Printer {
    pub fn value(&self, value: &Value) -> Phrase {
        match value {
            Value::Int(n) => Phrase::integer(n),
            Value::Bool(b) => Phrase::boolean(*b),
            Value::Abrupt(_) => Phrase::atom(Doc::Word("⟨abrupt, dividebyzero⟩", Class::Bad)),
            Value::Fn(id, c) => Phrase::nameable(
                NameableKind::Function(self.terms.function_names.get(id).copied()),
                (self.clone(), *id, c.clone()),
                |(printer, id, c)| printer.function(*id, c),
                |(printer, id, c)| Some(printer.terms.about_closure(*id, c, |v| printer.value(v), Value::Fn)),
            ),
        }
    }

    /// `(x, C, E)`, or `(x, E)`.
    fn function(&self, id: Id, c: &Environment) -> Phrase {
        let mut parts = calculus::parts(&self.terms, id);
        if self.scope == Scope::Static {
            parts.insert(1, self.environment(c));
        }
        Phrase::atom(doc!["(", Doc::joined(parts.iter().map(Phrase::doc), &", ".into()), ")"])
    }

    /// `bind(x, 3) :: bind(y, 4) :: nil`
    pub fn environment(&self, c: &Environment) -> Phrase {
        if c.is_empty() {
            return Phrase::atom(Doc::constant("nil"));
        }
        let about = |(printer, c): &(Printer, Environment)| {
            let update =
                c.newest().map(|(x, v)| doc![printer.binding(x, v), " :: ", printer.environment(c.older()).doc()]);
            Some(TermInfo { update, ..TermId::Numbered(c.binding_id().ordinal()?).into() })
        };
        Phrase::nameable(
            NameableKind::Environment("C"),
            (self.clone(), c.clone()),
            |(printer, c)| printer.bindings(c),
            about,
        )
    }

    fn bindings(&self, c: &Environment) -> Phrase {
        let (printer, near) = (self.clone(), c.iter().take(MOST_BINDINGS).map(|(x, v)| (x, v.clone())));
        let bindings = near.collect::<Rows<_>>().map(move |_, (x, v)| printer.binding(x, &v));
        let end = if c.len() > MOST_BINDINGS { "…".into() } else { Doc::constant("nil") };
        Phrase::atom(doc![Doc::list(bindings, " :: ".into()), " :: ", end])
    }

    fn binding(&self, x: Name, v: &Value) -> Doc {
        doc!["bind(", x, ", ", self.value(v).doc(), ")"]
    }
}

impl Values for Printer {
    type Value = Value;

    fn phrase(&self, value: &Value) -> Phrase {
        self.value(value)
    }

    fn contents(&self, value: &Value) -> Contents<Value> {
        if let Value::Fn(id, c) = value { self.terms.closure_contents(*id, c) } else { Contents::Nothing }
    }
}
