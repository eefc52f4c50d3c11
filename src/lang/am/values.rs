//! Prints values and environments as text that the parser can read back.

use std::rc::Rc;

use super::syntax::{Code, Instr, Pc, Value};
use crate::kernel::data::{BindingId, Env, Rows};
use crate::kernel::text::{Application, Doc, Level, NameableKind, Phrase, TermId, TermInfo, doc};

#[derive(Clone)]
pub(super) struct Printer {
    pub code: Rc<Code>,
    /// Whether the AM runs beside a leader. A closure then has the name that the leader gives its function.
    pub follows_leader: bool,
}

impl Printer {
    pub fn value(&self, value: &Value) -> Doc {
        self.phrase(value).doc()
    }

    /// Prints a value that stands between the `:`s of a stack, so a compound may need parentheses.
    pub fn operand(&self, value: &Value) -> Doc {
        if let Value::Compound(_) = value { self.phrase(value).inside(Level::Atom) } else { self.value(value) }
    }

    pub fn phrase(&self, value: &Value) -> Phrase {
        Phrase::atom(match value {
            Value::Compound(compound) => {
                let printer = self.clone();
                return compound.phrase(move |part| printer.phrase(part));
            }
            Value::Int(z) => z.into(),
            Value::Bool(t) => Doc::constant(if *t { "tt" } else { "ff" }),
            Value::Unit => Doc::constant("skip"),
            Value::Loc(slot) => self.code.location(*slot),
            Value::Closure(pc, env) => {
                let (called, subject) = (self.code.variable(*pc), (self.clone(), *pc, env.clone()));
                let about = |(printer, pc, env): &(Printer, Pc, Env<Value>)| printer.about_closure(*pc, env);
                let kind = if self.follows_leader {
                    NameableKind::CompanionClosure(called)
                } else {
                    NameableKind::Closure(called)
                };
                Phrase::nameable(kind, subject, |(printer, pc, env)| printer.closure(*pc, env), about).doc()
            }
            Value::Return(pc, env) | Value::Handler(pc, env) => {
                let name = if let Value::Return(..) = value { "return" } else { "handler" };
                let (printer, pc, env) = (self.clone(), *pc, env.clone());
                Doc::lazy(move || suspension(name, [printer.code.inner(pc, None), printer.environment(&env)]))
            }
        })
    }

    /// Prints a value as the source program would show it.
    pub fn result(&self, value: &Value) -> Phrase {
        let printer = self.clone();
        match value {
            _ if !self.code.gives_value => self.phrase(value),
            Value::Int(n) => Phrase::integer(n),
            Value::Bool(b) => Phrase::boolean(*b),
            Value::Compound(compound) => compound.phrase(move |part| printer.result(part)),
            _ => self.phrase(value),
        }
    }

    /// Prints the oldest binding first. Shadowed bindings are printed too, because `UNBIND` brings them back.
    pub fn environment(&self, env: &Env<Value>) -> Phrase {
        let definition = |(printer, env): &(Printer, Env<Value>)| {
            let (printer, bindings) = (printer.clone(), env.iter().map(|(x, v)| (x, v.clone())).collect::<Rows<_>>());
            let bindings = bindings.reversed().map(move |_, (x, v)| (x.to_string(), printer.value(&v)));
            Phrase::atom(Doc::bindings("{", bindings, "}"))
        };
        let about = |(printer, env): &(Printer, Env<Value>)| {
            let (x, v) = env.newest()?;
            let update = doc![printer.environment(env.older()).doc(), "[", x, " ↦ ", printer.value(v), "]"];
            Some(TermInfo { update: Some(update), ..TermId::Numbered(env.binding_id().ordinal()?).into() })
        };
        Phrase::nameable(NameableKind::Environment("ρ"), (self.clone(), env.clone()), definition, about)
    }

    /// Prints the call that is running the code at `pc` in `env`, such as `FAT 4`.
    pub fn call(&self, pc: Pc, env: &Env<Value>) -> Option<Doc> {
        let call = self.code.call_at(pc, env)?;
        let is_negative = matches!(&call.argument, Value::Int(n) if n.is_negative());
        Some(doc![self.value(&call.function), " ", self.operand(&call.argument).parenthesised_if(is_negative)])
    }

    fn closure(&self, pc: Pc, env: &Env<Value>) -> Phrase {
        let is_recursive = matches!(self.code.line(pc).instr, Instr::Closure { function: Some(_), .. });
        let parts = self.code.operands(pc).into_iter().chain([self.environment(env)]);
        Phrase::atom(suspension(if is_recursive { "rec" } else { "closure" }, parts))
    }

    /// A compiled function is identified by its node in the source, so it has the same name under every semantics.
    fn about_closure(&self, pc: Pc, env: &Env<Value>) -> Option<TermInfo> {
        // The environments that a user writes in a configuration have no binding ids, so they can't be told apart.
        if !env.is_empty() && env.binding_id() == BindingId::NONE {
            return None;
        }
        let earlier = self.code.enclosing(pc).and_then(|outer| self.code.call_of(outer, env));
        let application = earlier
            .map(|call| Application { function: self.result(&call.function), argument: self.result(&call.argument) });
        let place = self.code.source_of(pc).map_or(pc.into(), |(_, node)| u64::from(node));
        let written = TermInfo { application, ..TermInfo::written(place, self.code.line(pc).origin) };
        let about = written.closed_over(env, self.code.free_variables(pc).as_deref(), |value| self.value(value));
        Some(if self.follows_leader { TermInfo { unused_bindings: BindingId::NONE, ..about } } else { about })
    }
}

fn suspension(name: &'static str, parts: impl IntoIterator<Item = Phrase>) -> Doc {
    doc![name, "(", Doc::joined(parts.into_iter().map(|part| part.doc()), &", ".into()), ")"]
}
