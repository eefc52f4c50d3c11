//! Describes the AM's calls, closures and cells for the picture.

use std::rc::Rc;

use super::machine::Am;
use super::syntax::{Instr, Pc, Value};
use super::values::Printer;
use crate::kernel::data::Env;
use crate::kernel::semantics::Picture;
use crate::kernel::text::Phrase;
use crate::lang::shared::call_stack::{Frames, MOST_FRAMES};
use crate::lang::shared::picture::{Contents, Memory, Values, boxes};

/// How many cells at each end of the stack are searched for return frames.
const SEARCHED: usize = 256;

impl Am {
    pub(super) fn picture(&self, printer: &Printer) -> Option<Picture> {
        let (has_closures, (reads, writes)) = (self.code.captures(), self.cells_touched());
        (has_closures || self.code.allocates).then(|| {
            let (am, printer) = (self.clone(), printer.clone());
            let boxes = Rc::new(move || {
                let (waiting, cells) = (am.state.stack.rows().reversed(), am.state.store.rows(Value::clone));
                let looked_up = if let Instr::Access(x) = am.line().instr { Some(x) } else { None };
                boxes(&printer, &Memory { frames: am.frames(), waiting, cells, looked_up, touched: reads.or(writes) })
            });
            let has_cells = self.code.has_store || self.code.locations.any();
            Picture { has_closures, has_cells, writes, written: None, boxes }
        })
    }

    /// Each return frame holds the code and the environment of a caller. The lowest one holds the main program's.
    fn frames(&self) -> Frames<Value> {
        fn suspended(cell: &Value) -> Option<(Pc, &Env<Value>)> {
            if let Value::Return(pc, env) = cell { Some((*pc, env)) } else { None }
        }
        let (stack, running) = (&self.state.stack, self.running());
        let open = [running].into_iter().chain(stack.topmost(SEARCHED).rev().filter_map(suspended));
        let calls: Vec<_> =
            open.take(self.state.calls.min(MOST_FRAMES)).map_while(|(pc, env)| self.code.call_at(pc, env)).collect();
        let lowest = (0..stack.len().min(SEARCHED)).find_map(|position| suspended(stack.get(position)));
        let main = if self.state.calls == 0 { Some(running) } else { lowest };
        Frames { main: main.map_or(Env::new(), |(_, env)| env.clone()), more: self.state.calls - calls.len(), calls }
    }
}

impl Values for Printer {
    type Value = Value;

    fn phrase(&self, value: &Value) -> Phrase {
        if self.follows_leader { self.result(value) } else { Printer::phrase(self, value) }
    }

    fn contents(&self, value: &Value) -> Contents<Value> {
        match value {
            Value::Loc(slot) => Contents::Cell(*slot),
            Value::Compound(compound) => Contents::Parts(compound.parts().to_vec()),
            Value::Closure(pc, env) => {
                let (free, function) = (self.code.free_variables(*pc), self.code.written(*pc));
                Contents::Closure { env: env.clone(), free, function }
            }
            Value::Int(_) | Value::Bool(_) | Value::Unit | Value::Return(..) | Value::Handler(..) => Contents::Nothing,
        }
    }
}
