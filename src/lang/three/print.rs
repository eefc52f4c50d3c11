//! Values and contexts in the notes' notation.

use std::rc::Rc;

use super::syntax::{Context, Scope, Value};
use crate::kernel::data::{Name, Rows};
use crate::kernel::syntax::Id;
use crate::kernel::text::{About, Class, Doc, Identity, NameableKind, Phrase, doc};
use crate::lang::shared::calculus::{self, Terms};
use crate::lang::shared::picture::{Contents, Values};

/// Under dynamic scope the context grows with every call, and printing all of it would make a step's cost grow too.
const LONGEST_CONTEXT: usize = 200;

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
    fn function(&self, id: Id, c: &Context) -> Phrase {
        let mut parts = calculus::parts(&self.terms, id);
        if self.scope == Scope::Static {
            parts.insert(1, self.context(c));
        }
        Phrase::atom(doc!["(", Doc::joined(parts.iter().map(Phrase::doc), &", ".into()), ")"])
    }

    /// `bind(x, 3) :: bind(y, 4) :: nil`
    pub fn context(&self, c: &Context) -> Phrase {
        if c.is_empty() {
            return Phrase::atom(Doc::constant("nil"));
        }
        let about = |(printer, c): &(Printer, Context)| {
            let update = c.newest().map(|(x, v)| doc![printer.binding(x, v), " :: ", printer.context(c.older()).doc()]);
            Some(About { update, ..Identity::Numbered(c.binding_id().ordinal()?).into() })
        };
        Phrase::nameable(
            NameableKind::Environment("C"),
            (self.clone(), c.clone()),
            |(printer, c)| printer.bindings(c),
            about,
        )
    }

    fn bindings(&self, c: &Context) -> Phrase {
        let (printer, near) = (self.clone(), c.iter().take(LONGEST_CONTEXT).map(|(x, v)| (x, v.clone())));
        let bindings = near.collect::<Rows<_>>().map(move |_, (x, v)| printer.binding(x, &v));
        let end = if c.len() > LONGEST_CONTEXT { "…".into() } else { Doc::constant("nil") };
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
