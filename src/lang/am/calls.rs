//! Where calls begin and end. A call's depth is the number of return frames under it.

use super::machine::Am;
use super::syntax::{Instr, Value};
use crate::kernel::semantics::{Binding, Calls, Entered};
use crate::kernel::text::{Application, Doc};

impl Calls for Am {
    fn binding(&self) -> Option<Binding> {
        let (instr, stack, printer) = (&self.line().instr, &self.state.stack, self.printer());
        match (instr, stack.peek(0)?, stack.peek(1)) {
            (Instr::Bind(x), value, _) => Some(Binding::Let(*x, printer.value(value))),
            (Instr::Apply | Instr::TailApply, argument, Some(function @ Value::Closure(made, _))) => {
                let Instr::Closure { parameter, .. } = self.code.line(*made).instr else { return None };
                Some(Binding::Argument(Entered {
                    application: Application { function: printer.result(function), argument: printer.result(argument) },
                    parameter: Some(parameter),
                    is_call: self.code.takes_last_argument(*made),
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
