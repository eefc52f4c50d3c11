//! The questions that the stepper and the trace ask about one state: its scopes, its calls and its cycles.

use super::machine::{Am, State};
use super::syntax::{Instr, Pc, Value};
use crate::kernel::data::{Digest, Name, mix};
use crate::kernel::semantics::{Binding, Calls, Cycles, Entered, Inspect, Scope};
use crate::kernel::text::{Application, Doc};

/// The depth of a scope is the number of open calls. Its key is one more than the line of the instruction that holds
/// the running code, or 0 for the whole body of a function.
impl Inspect for Am {
    fn scope(&self, levels_out: usize) -> Scope {
        let mut enclosing = std::iter::successors(Some(self.state.pc), |pc| self.code.line(*pc).parent);
        // The lines of a loop's unfolding belong to the loop itself.
        let levels_out = levels_out + usize::from(self.line().separator.is_some());
        let is_in_body = |pc: &Pc| levels_out == 0 || !matches!(self.code.line(*pc).instr, Instr::Closure { .. });
        let key = enclosing.nth(levels_out).filter(is_in_body).map_or(0, |pc| u64::from(pc) + 1);
        Scope { depth: self.state.calls, key }
    }

    fn is_within(&self, Scope { depth, key }: Scope) -> bool {
        let holds = |pc: Pc| (self.code.line(pc).row..=self.code.line(pc).last_row).contains(&self.line().row);
        self.state.calls > depth || (self.state.calls == depth && key.checked_sub(1).is_none_or(|pc| holds(pc as Pc)))
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.state.env.get(name).or_else(|| self.state.store.find(name)).map(|value| self.printer().value(value))
    }
}

/// The depth of a call is the number of return frames on the stack.
impl Calls for Am {
    fn binding(&self) -> Option<Binding> {
        let (instr, stack, printer) = (&self.line().instr, &self.state.stack, self.printer());
        match (instr, stack.peek(0)?, stack.peek(1)) {
            (Instr::Bind(x), value, _) => Some(Binding::Let(*x, printer.value(value))),
            (Instr::Apply | Instr::TailApply, argument, Some(function @ Value::Closure(pc, _))) => {
                let Instr::Closure { parameter, .. } = self.code.line(*pc).instr else { return None };
                Some(Binding::Argument(Entered {
                    application: Application { function: printer.result(function), argument: printer.result(argument) },
                    parameter: Some(parameter),
                    is_call: self.code.takes_last_argument(*pc),
                    depth: self.state.calls + usize::from(matches!(instr, Instr::Apply)),
                }))
            }
            _ => None,
        }
    }

    fn result(&self, depth: usize) -> Option<Doc> {
        match (&self.line().instr, self.state.stack.peek(0).filter(|_| self.state.calls == depth)?) {
            (Instr::Return, value) => Some(self.printer().result(value).doc()),
            (Instr::Raise, Value::Return(..)) => Some(Doc::keyword("raise")),
            _ => None,
        }
    }
}

impl Cycles for Am {
    #[inline(always)]
    fn landmark(&self) -> Option<u64> {
        let State { pc, stack, store, channels, .. } = &self.state;
        matches!(self.line().instr, Instr::Loop { .. } | Instr::Apply | Instr::TailApply).then(|| {
            let (place, top) = (u64::from(*pc) << 32 | stack.len() as u64, stack.peek(0).map_or(0, Value::digest));
            mix(mix(place, store.digest()), top) ^ channels.taken as u64
        })
    }
}
