//! What the code says about its functions. A function is identified by the line of its `CLOSURE` or `REC`.

use std::rc::Rc;

use super::syntax::{Code, Instr, Pc, SourceProgram, Value};
use crate::kernel::data::{Env, Name};
use crate::kernel::semantics::FunctionSource;
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, doc};
use crate::lang::shared::call_stack::Frame;

/// A function with more lines than this is not searched for its variables.
const LONGEST_SEARCHED: usize = 2_000;

impl Code {
    /// The function's node in the source program.
    pub(super) fn source_of(&self, pc: Pc) -> Option<(&dyn SourceProgram, Id)> {
        self.program.as_deref().zip(self.functions.get(&pc).copied())
    }

    /// The variable that a `let` or a `REC` binds the function to.
    pub(super) fn variable(&self, pc: Pc) -> Option<Name> {
        match self.line(pc).instr {
            Instr::Closure { function: Some(f), .. } => Some(f),
            _ => self.source_of(pc).and_then(|(program, node)| program.variable(node)),
        }
    }

    /// Returns `None` if the function is too long to search. In AM code that has no source program, a variable that
    /// the function binds anywhere does not count as free.
    pub(super) fn free_variables(&self, pc: Pc) -> Option<Rc<[Name]>> {
        if let Some((program, node)) = self.source_of(pc) {
            return program.free_variables(node);
        }
        let lines = &self.lines[pc as usize..=self.line(pc).last_row as usize];
        let (mut used, mut bound) = (Vec::new(), Vec::new());
        for line in Some(lines).filter(|lines| lines.len() <= LONGEST_SEARCHED)? {
            match line.instr {
                Instr::Access(x) => used.push(x),
                Instr::Bind(x) => bound.push(x),
                Instr::Closure { function, parameter } => bound.extend(function.into_iter().chain([parameter])),
                _ => {}
            }
        }
        Some(used.into_iter().filter(|x| !bound.contains(x)).collect())
    }

    /// Whether any function uses a variable from outside itself.
    pub(super) fn captures(&self) -> bool {
        *self.captures.get_or_init(|| {
            let mut functions = (0..self.rows as Pc).filter(|pc| matches!(self.line(*pc).instr, Instr::Closure { .. }));
            functions.any(|pc| self.free_variables(pc).is_none_or(|free| !free.is_empty()))
        })
    }

    pub(super) fn written(&self, pc: Pc) -> FunctionSource {
        let parameter =
            if let Instr::Closure { parameter, .. } = self.line(pc).instr { parameter.into() } else { Doc::EMPTY };
        FunctionSource { head: doc![Doc::leading("fn"), parameter], place: self.line(pc).origin }
    }

    /// Whether the function's body does more than make a closure and return it.
    pub(super) fn takes_last_argument(&self, pc: Pc) -> bool {
        let first = self.line(Code::body_of(pc));
        !matches!((&first.instr, &self.line(first.after).instr), (Instr::Closure { function: None, .. }, Instr::Return))
    }

    /// Finds the function whose whole body is this one.
    pub(super) fn enclosing(&self, pc: Pc) -> Option<Pc> {
        let is_function = |outer: &Pc| matches!(self.line(*outer).instr, Instr::Closure { .. });
        let outer = self.line(pc).parent.filter(is_function)?;
        (Code::body_of(outer) == pc && !self.takes_last_argument(outer)).then_some(outer)
    }

    /// Reconstructs the call of the function at `pc` whose body started in `env`.
    pub(super) fn call_of(&self, pc: Pc, env: &Env<Value>) -> Option<Frame<Value>> {
        let Instr::Closure { function, parameter } = self.line(pc).instr else { return None };
        let (_, argument) = env.newest().filter(|(x, _)| *x == parameter)?;
        let captured = if function.is_some() { env.older().older() } else { env.older() };
        let (function, argument) = (Value::Closure(pc, captured.clone()), argument.clone());
        Some(Frame { function, argument, env: env.clone(), inherited: env.older().len() })
    }

    /// Reconstructs the call that is running the code at `pc` in `env`.
    pub(super) fn call_at(&self, pc: Pc, env: &Env<Value>) -> Option<Frame<Value>> {
        let (function, added) = self.function_at(pc)?;
        let at_entry = (0..added).fold(env, |env, _| env.older());
        Some(Frame { env: env.clone(), ..self.call_of(function, at_entry)? })
    }

    pub(super) fn body_of(pc: Pc) -> Pc {
        pc + 1
    }
}
