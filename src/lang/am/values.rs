//! Values and environments as text that reads back.

use std::rc::Rc;

use super::syntax::{Code, Instr, Pc, Value};
use crate::data::{Birth, Env, Name, Rows};
use crate::syntax::Id;
use crate::text::{About, Doc, Identity, Kind, Level, Phrase, doc};

/// Gives those of a function of the source, if they are known.
pub type FreeVariables = dyn Fn(Id) -> Option<Vec<Name>>;

#[derive(Clone)]
pub(super) struct Printer {
    pub code: Rc<Code>,
    /// Where the machine follows another semantics, a closure goes by the name of that one's function.
    pub leader: Option<Rc<FreeVariables>>,
}

impl Printer {
    pub fn value(&self, value: &Value) -> Doc {
        self.phrase(value).doc()
    }

    /// Where `:` stands between values.
    pub fn operand(&self, value: &Value) -> Doc {
        if let Value::Compound(_) = value { self.phrase(value).inside(Level::Atom) } else { self.value(value) }
    }

    fn phrase(&self, value: &Value) -> Phrase {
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
                let called = match self.code.line(*pc).instr {
                    Instr::Closure { function: Some(f), .. } => Some(f),
                    _ => self.code.functions.get(pc).and_then(|function| function.called),
                };
                let subject = (self.clone(), *pc, env.clone());
                let about = |(printer, pc, env): &(Printer, Pc, Env<Value>)| printer.about_closure(*pc, env);
                let kind = if self.leader.is_some() { Kind::Counterpart(called) } else { Kind::Closure(called) };
                Phrase::thing(kind, subject, |(printer, pc, env)| printer.closure(*pc, env), about).doc()
            }
            Value::Return(pc, env) | Value::Handler(pc, env) => {
                let name = if let Value::Return(..) = value { "return" } else { "handler" };
                let (printer, pc, env) = (self.clone(), *pc, env.clone());
                Doc::lazy(move || suspension(name, [printer.code.inner(pc, None), printer.environment(&env)]))
            }
        })
    }

    /// A value as the program that was compiled would show it.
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

    /// Oldest first, shadowed bindings included, since `UNBIND` brings them back.
    pub fn environment(&self, env: &Env<Value>) -> Phrase {
        let definition = |(printer, env): &(Printer, Env<Value>)| {
            let (printer, bindings) = (printer.clone(), env.iter().map(|(x, v)| (x, v.clone())).collect::<Rows<_>>());
            let bindings = bindings.reversed().map(move |_, (x, v)| (x.to_string(), printer.value(&v)));
            Phrase::atom(Doc::bindings("{", bindings, "}"))
        };
        let about = |(printer, env): &(Printer, Env<Value>)| {
            let (x, v) = env.newest()?;
            let update = doc![printer.environment(env.older()).doc(), "[", x, " ↦ ", printer.value(v), "]"];
            Some(About { update: Some(update), ..Identity::Numbered(env.birth().ordinal()?).into() })
        };
        Phrase::thing(Kind::Environment("ρ"), (self.clone(), env.clone()), definition, about)
    }

    /// The call that is running the code at `pc` in `env`, as `FAT 4`.
    pub fn call(&self, pc: Pc, env: &Env<Value>) -> Option<Doc> {
        let (made, added) = self.code.function_at(pc)?;
        let Instr::Closure { function, parameter } = self.code.line(made).instr else { return None };
        let at_entry = (0..added).fold(env, |env, _| env.older());
        let (_, argument) = at_entry.newest().filter(|(x, _)| *x == parameter)?;
        let captured = if function.is_some() { at_entry.older().older() } else { at_entry.older() };
        let is_negative = matches!(argument, Value::Int(n) if n.is_negative());
        Some(doc![
            self.value(&Value::Closure(made, captured.clone())),
            " ",
            self.operand(argument).bracketed_if(is_negative)
        ])
    }

    fn closure(&self, pc: Pc, env: &Env<Value>) -> Phrase {
        let is_recursive = matches!(self.code.line(pc).instr, Instr::Closure { function: Some(_), .. });
        let parts = self.code.operands(pc).into_iter().chain([self.environment(env)]);
        Phrase::atom(suspension(if is_recursive { "rec" } else { "closure" }, parts))
    }

    fn about_closure(&self, pc: Pc, env: &Env<Value>) -> Option<About> {
        let (origin, function) = (self.code.line(pc).origin, self.code.functions.get(&pc));
        if let (Some(free_variables), Some(function)) = (&self.leader, function) {
            let written = About::written(function.node, origin);
            return Some(written.under(env, || free_variables(function.node), |_| true, |value| self.value(value)));
        }
        // The environments of a configuration that was written out have no births to tell them apart.
        let place = function.map_or(pc.into(), |function| function.node.into());
        let about =
            About { origin: env.is_empty().then(|| origin.into()), ..Identity::Made(place, env.birth()).into() };
        (env.is_empty() || env.birth() != Birth::NONE).then_some(about)
    }
}

fn suspension(name: &'static str, parts: impl IntoIterator<Item = Phrase>) -> Doc {
    doc![name, "(", Doc::joined(parts.into_iter().map(|part| part.doc()), &", ".into()), ")"]
}
