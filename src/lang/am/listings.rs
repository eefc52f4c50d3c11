//! The panes of the AM: its code under labels, its stack as cells, and its environment.

use super::machine::Am;
use super::syntax::{Instr, Pc, Value};
use super::values::Printer;
use crate::kernel::data::{Env, Rows};
use crate::kernel::semantics::{Listing, Role, Row, RowKind};
use crate::kernel::text::{Class, Doc, Mark, doc};

/// How many bindings are searched for the variables that refer to a cell.
const SEARCHED_FOR_ALIASES: usize = 64;
/// How many cells of the stack are searched for a call's frame.
const SEARCHED_FOR_FRAMES: usize = 64;

impl Am {
    pub(super) fn code_listing(&self) -> Listing {
        let (code, pc, blocks) = (self.code.clone(), self.state.pc, self.code.blocks());
        let return_to = |value: &Value| {
            if let Value::Return(pc, _) | Value::Handler(pc, _) = value { Some(code.listed(*pc)) } else { None }
        };
        let awaited: Vec<_> = self.state.stack.topmost(SEARCHED_FOR_FRAMES).filter_map(return_to).collect();
        let rows = Rows::new(blocks.lines.len(), move |row| {
            let line = code.blocks().lines[row];
            let instruction = code.applied(line, code.operands(line).iter().map(|operand| operand.doc().labelled()));
            // An instruction of a loop's unfolding is shown only while it is next, as in `BRANCH of LOOP(…)`.
            let is_unfolded =
                line != pc && line == code.listed(pc) && !matches!(code.line(pc).instr, Instr::Loop { .. });
            let is_named = is_unfolded && code.line(pc).instr.rule().is_some();
            Row {
                kind: if awaited.contains(&line) { RowKind::ReturnPoint } else { RowKind::Item },
                label: code.blocks().starts.contains_key(&line).then(|| code.block(line).doc().labelled()),
                ..Row::from(if is_named { doc![code.head(pc), " of ", instruction] } else { instruction })
            }
        });
        let listing = Listing::new("AM code", Role::Code, rows, "ε");
        match self.line().instr.rule().and(blocks.rows.get(&self.code.listed(pc))) {
            Some(row) => Listing { summary: Some(self.code.head(pc)), ..listing.marking(*row, Mark::Focus) },
            None => listing,
        }
    }

    /// Marks the values that the next instruction takes.
    pub(super) fn stack_listing(&self, printer: &Printer) -> Listing {
        let (takes, _) = self.line().instr.arity();
        let mut cells = self.state.stack.topmost(SEARCHED_FOR_FRAMES).rev();
        let pinned = cells.position(|cell| matches!(cell, Value::Handler(..)));
        let stack = Listing { pinned, ..Listing::new("AM stack", Role::Stack, self.cells_of_stack(printer), "ε") };
        (0..takes).fold(stack, |stack, row| stack.marking(row, Mark::Read))
    }

    /// The top cell comes first. A return frame is drawn as a bar that says which call it waits for.
    pub(super) fn cells_of_stack(&self, printer: &Printer) -> Rows<Row> {
        let (am, printer) = (self.clone(), printer.clone());
        self.state.stack.rows().reversed().map(move |depth, value| {
            let (pc, env) = match &value {
                Value::Return(pc, env) => (pc, env),
                Value::Handler(pc, _) => return am.handler_cell(*pc),
                _ => return printer.value(&value).into(),
            };
            let call = am.running_above(depth).and_then(|(pc, env)| printer.call(pc, env));
            let next = if am.code.line(*pc).instr.rule().is_some() { am.code.head(*pc) } else { "ε".into() };
            // The caller's environment is left out beside a leader, and also where the picture has a box for it.
            let resumed = (!printer.follows_leader).then(|| match am.code.captures() || am.code.allocates {
                true => doc!["then ", next],
                false => doc!["then ", next, ", ", printer.environment(env).doc()],
            });
            Row { kind: RowKind::Bar, detail: resumed, ..call.unwrap_or("return".into()).into() }
        })
    }

    fn handler_cell(&self, pc: Pc) -> Row {
        let label =
            self.code.blocks().starts.contains_key(&pc).then(|| doc![" ", self.code.block(pc).doc().labelled()]);
        doc![Doc::Word("⚑ handler", Class::Strong), label.unwrap_or(Doc::EMPTY)].into()
    }

    /// The code and the environment of the call that will return to the frame at this depth of the stack.
    fn running_above(&self, depth: usize) -> Option<(Pc, &Env<Value>)> {
        let mut above = (0..depth).rev().take(SEARCHED_FOR_FRAMES).filter_map(|depth| self.state.stack.peek(depth));
        let waiting = above.find_map(|value| if let Value::Return(pc, env) = value { Some((*pc, env)) } else { None });
        waiting.or((depth <= SEARCHED_FOR_FRAMES).then_some(self.running()))
    }

    /// The code and the environment of the newest open call.
    pub(super) fn running(&self) -> (Pc, &Env<Value>) {
        self.state.unwound.as_ref().map_or((self.state.pc, &self.state.env), |(pc, env)| (*pc, env))
    }

    pub(super) fn environment_listing(&self, printer: &Printer) -> Option<Listing> {
        let accessed = if let Instr::Access(x) = self.line().instr { Some(x) } else { None };
        let (whole, printer) = (printer.environment(&self.state.env), printer.clone());
        let listing = Listing::environment(&self.state.env, accessed, move |x, v| doc![x, " ↦ ", printer.value(v)]);
        self.code.has_environment.then(|| listing.called(&whole))
    }

    /// Adds to each cell the variables that refer to it.
    pub(super) fn with_aliases(&self, store: Listing) -> Listing {
        let env = self.state.env.clone();
        let rows = store.rows.map(move |index, row| {
            let refers = |name| matches!(env.get(name), Some(Value::Loc(slot)) if slot.index() == index);
            let mut names = Vec::new();
            for (name, _) in env.iter().take(SEARCHED_FOR_ALIASES).filter(|(name, _)| refers(*name)) {
                if !names.contains(&name) {
                    names.insert(0, name);
                }
            }
            let aliases = Doc::list(names.iter().map(|name| Doc::from(*name)).collect(), ", ".into());
            if names.is_empty() { row } else { Row { detail: Some(doc![Doc::faint("← "), aliases]), ..row } }
        });
        Listing { rows, ..store }
    }
}
