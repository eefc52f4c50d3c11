//! What the code says about its functions. Each is known by the `CLOSURE` or `REC` that makes its closures.

use std::rc::Rc;

use super::syntax::{Code, Instr, Pc, SourceProgram, Value};
use crate::kernel::data::{Env, Name};
use crate::kernel::semantics::Written;
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, doc};
use crate::lang::shared::call_stack::Frame;

/// The variables of a longer function are not looked for.
const LONGEST_SEARCHED: usize = 2_000;

impl Code {
    /// The function's node in the program that the code was compiled from.
    pub(super) fn source_of(&self, made: Pc) -> Option<(&dyn SourceProgram, Id)> {
        self.program.as_deref().zip(self.functions.get(&made).copied())
    }

    /// The variable that the function is defined as.
    pub(super) fn variable(&self, made: Pc) -> Option<Name> {
        match self.line(made).instr {
            Instr::Closure { function: Some(f), .. } => Some(f),
            _ => self.source_of(made).and_then(|(program, node)| program.variable(node)),
        }
    }

    /// `None` if the function is too long to tell. In code that was written by hand, a variable that the function
    /// binds anywhere does not count.
    pub(super) fn free_variables(&self, made: Pc) -> Option<Rc<[Name]>> {
        if let Some((program, node)) = self.source_of(made) {
            return program.free_variables(node);
        }
        let lines = &self.lines[made as usize..=self.line(made).last_row as usize];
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

    pub(super) fn captures(&self) -> bool {
        *self.captures.get_or_init(|| {
            let mut functions = (0..self.rows as Pc).filter(|pc| matches!(self.line(*pc).instr, Instr::Closure { .. }));
            functions.any(|made| self.free_variables(made).is_none_or(|free| !free.is_empty()))
        })
    }

    pub(super) fn written(&self, made: Pc) -> Written {
        let parameter =
            if let Instr::Closure { parameter, .. } = self.line(made).instr { parameter.into() } else { Doc::EMPTY };
        Written { head: doc![Doc::leading("fn"), parameter], place: self.line(made).origin }
    }

    /// Whether applying the function gives it its last argument. If not, its body only makes a closure and returns it.
    pub(super) fn takes_last_argument(&self, made: Pc) -> bool {
        let first = self.line(Code::body_of(made));
        !matches!((&first.instr, &self.line(first.after).instr), (Instr::Closure { function: None, .. }, Instr::Return))
    }

    /// The function whose whole body makes this one.
    pub(super) fn enclosing(&self, made: Pc) -> Option<Pc> {
        let is_function = |outer: &Pc| matches!(self.line(*outer).instr, Instr::Closure { .. });
        let outer = self.line(made).parent.filter(is_function)?;
        (Code::body_of(outer) == made && !self.takes_last_argument(outer)).then_some(outer)
    }

    /// The call of the function `made` whose body started in `env`.
    pub(super) fn call_of(&self, made: Pc, env: &Env<Value>) -> Option<Frame<Value>> {
        let Instr::Closure { function, parameter } = self.line(made).instr else { return None };
        let (_, argument) = env.newest().filter(|(x, _)| *x == parameter)?;
        let captured = if function.is_some() { env.older().older() } else { env.older() };
        let (function, argument) = (Value::Closure(made, captured.clone()), argument.clone());
        Some(Frame { function, argument, env: env.clone(), inherited: env.older().len() })
    }

    /// The call that is running the code at `pc` in `env`.
    pub(super) fn call_at(&self, pc: Pc, env: &Env<Value>) -> Option<Frame<Value>> {
        let (made, added) = self.function_at(pc)?;
        let at_entry = (0..added).fold(env, |env, _| env.older());
        Some(Frame { env: env.clone(), ..self.call_of(made, at_entry)? })
    }

    fn body_of(made: Pc) -> Pc {
        made + 1
    }
}
