//! Code and values as text that reads back.

use std::rc::Rc;

use super::syntax::{Code, Instr, Pc, Value};
use crate::data::{Env, Rows, Slot};
use crate::semantics::Assembly;
use crate::text::{Charset, Class, Doc, Mark, Notation, doc};

/// Deeper code is indented no further, or a long `else if` chain would print in quadratic space.
const DEEPEST_INDENT: usize = 20;

impl Code {
    pub fn assembly(self: &Rc<Self>) -> Assembly {
        let listed = (0..self.rows as Pc)
            .take_while(|pc| self.line(*pc).punctuation.is_some() || self.line(*pc).instr.rule().is_some());
        let rows =
            listed.map(|pc| format!("{}{}\n", "  ".repeat(self.indent(pc)), self.row(pc).print(Charset::Unicode)));
        let indented = Some(rows.collect::<String>()).filter(|rows| !rows.is_empty()).unwrap_or("ε\n".into());
        Assembly { one_line: self.sequence(0, None, Mark::None), indented }
    }

    pub(super) fn indent(&self, pc: Pc) -> usize {
        (self.line(pc).depth as usize).min(DEEPEST_INDENT)
    }

    /// A line as the listing has it: the code inside it is on the rows that follow.
    pub(super) fn row(&self, pc: Pc) -> Doc {
        let line = self.line(pc);
        match (line.punctuation, &line.instr) {
            (Some(punctuation), _) => punctuation.into(),
            (None, Instr::End) => "ε".into(),
            (None, Instr::Branch { .. } | Instr::Loop { .. }) => doc![self.head(pc), "("],
            (None, Instr::Closure { function, parameter }) => {
                doc![self.head(pc), "(", function.map_or(Doc::EMPTY, |f| doc![f, ", "]), *parameter, ","]
            }
            _ => self.head(pc),
        }
    }

    /// An instruction's name, with its operand if that is no code.
    pub(super) fn head(&self, pc: Pc) -> Doc {
        let instr = &self.line(pc).instr;
        let name = Doc::keyword(instr.rule().map_or("", |rule| rule.name));
        match instr {
            Instr::Push(n) => doc![name, "-", Doc::from(n).bracketed_if(n.is_negative())],
            Instr::Fetch(slot) | Instr::Store(slot) | Instr::Loc(slot) => doc![name, "-", self.location(*slot)],
            Instr::Access(x) | Instr::Bind(x) => doc![name, "-", *x],
            _ => name,
        }
    }

    pub(super) fn instruction(self: &Rc<Self>, pc: Pc) -> Doc {
        let line = self.line(pc);
        let parts = match line.instr {
            Instr::Branch { yes, no } => vec![self.lazily(yes, Some(line.after)), self.lazily(no, Some(line.after))],
            Instr::Loop { test, branch, again } => {
                vec![self.lazily(test, Some(branch)), self.lazily(branch + 1, Some(again))]
            }
            Instr::Closure { .. } => self.function(pc),
            _ => return self.head(pc),
        };
        doc![self.head(pc), "(", Doc::list(parts.into_iter().collect(), ", ".into()), ")"]
    }

    /// The code from `start` up to `stop`, with `mark` on its first instruction.
    pub(super) fn sequence(self: &Rc<Self>, start: Pc, stop: Option<Pc>, mark: Mark) -> Doc {
        let ends_at = |pc| Some(pc) == stop || matches!(self.line(pc).instr, Instr::End);
        match self.line(start).after {
            _ if ends_at(start) => "ε".into(),
            after if ends_at(after) => self.instruction(start).marked(mark),
            after => doc![self.instruction(start).marked(mark), ":", self.lazily(after, stop)],
        }
    }

    fn lazily(self: &Rc<Self>, start: Pc, stop: Option<Pc>) -> Doc {
        let code = self.clone();
        Doc::lazy(move || code.sequence(start, stop, Mark::None))
    }

    fn function(self: &Rc<Self>, pc: Pc) -> Vec<Doc> {
        let Instr::Closure { function, parameter } = self.line(pc).instr else { return Vec::new() };
        function.into_iter().chain([parameter]).map(Doc::from).chain([self.lazily(pc + 1, None)]).collect()
    }

    pub(super) fn location(&self, slot: Slot) -> Doc {
        Doc::text(self.locations.name(slot), Class::Name)
    }

    pub(super) fn value(self: &Rc<Self>, value: &Value, notation: Notation) -> Doc {
        let (code, suspension) = (self.clone(), value.clone());
        let suspended = move || match &suspension {
            Value::Closure(pc, env) => match code.line(*pc).instr {
                Instr::Closure { function: Some(f), .. } if notation.fold_functions => {
                    Doc::Word(f.as_str(), Class::Folded)
                }
                Instr::Closure { function, .. } => {
                    let parts = code.function(*pc).into_iter().chain([code.environment(env, notation)]);
                    suspension_of(if function.is_some() { "rec" } else { "closure" }, parts)
                }
                _ => Doc::EMPTY,
            },
            Value::Return(pc, env) => {
                suspension_of("return", [code.lazily(*pc, None), code.environment(env, notation)])
            }
            _ => Doc::EMPTY,
        };
        match value {
            Value::Int(z) => z.into(),
            Value::Bool(t) => Doc::constant(if *t { "tt" } else { "ff" }),
            Value::Unit => Doc::constant("skip"),
            Value::Loc(slot) => self.location(*slot),
            Value::Closure(..) | Value::Return(..) => Doc::lazy(suspended),
        }
    }

    /// A value as the program that was compiled would show it.
    pub(super) fn result(self: &Rc<Self>, value: &Value, notation: Notation) -> Doc {
        match value {
            Value::Bool(b) if self.gives_value => Doc::constant(if *b { "true" } else { "false" }),
            _ => self.value(value, notation),
        }
    }

    /// Oldest first, shadowed bindings included, since `UNBIND` brings them back.
    pub(super) fn environment(self: &Rc<Self>, env: &Env<Value>, notation: Notation) -> Doc {
        let (code, env) = (self.clone(), env.clone());
        Doc::lazy(move || {
            let (code, bindings) =
                (code.clone(), env.iter().map(|(name, value)| (name, value.clone())).collect::<Rows<_>>());
            Doc::bindings(
                "{",
                bindings.reversed().map(move |_, (name, value)| (name.to_string(), code.value(&value, notation))),
                "}",
            )
        })
    }
}

fn suspension_of(name: &'static str, parts: impl IntoIterator<Item = Doc>) -> Doc {
    doc![name, "(", Doc::joined(parts, &", ".into()), ")"]
}
