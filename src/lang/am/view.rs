//! What there is to show of the machine.

use std::rc::Rc;

use super::machine::{Am, Halt};
use super::syntax::{Instr, Pc, Value};
use crate::data::{Rows, Slot};
use crate::semantics::{
    Companion, Configuration, Derivation, DerivationTree, Ending, Instance, Listing, Row, Shape, Transition, View,
};
use crate::text::{Class, Doc, Mark, Notation, doc};

/// How many bindings are searched for names of a cell.
const SEARCHED_FOR_ALIASES: usize = 64;

impl Am {
    pub(super) fn describe(&self, notation: Notation) -> Configuration {
        Configuration {
            whole: self.whole(Mark::None, (0, Mark::None), notation),
            term: Some(self.code.sequence(self.state.pc, None, Mark::None)),
            store: Some(self.results(notation)),
            stack: Some(self.stack(notation)),
            environment: self.code.has_environment.then(|| self.code.environment(&self.state.env, notation)),
            companion: None,
        }
    }

    pub(super) fn as_companion(&self, notation: Notation) -> Companion {
        let next = self.line().instr.rule().map(|_| self.code.instruction(self.state.pc));
        Companion { next, stack: self.stack(notation), store: self.results(notation) }
    }

    pub(super) fn show(&self, notation: Notation) -> View {
        let (line, mut next) = (self.line(), self.clone());
        let (pops, pushes) = line.instr.arity();
        let (runs, has_code) = (next.execute().is_ok(), line.instr.rule().is_some());
        let before = self.whole(if runs { Mark::Focus } else { Mark::Error }, (pops, Mark::Read), notation);
        let unmarked = self.whole(Mark::Anchor, (0, Mark::None), notation);
        let jumps = matches!(line.instr, Instr::Loop { .. } | Instr::Branch { .. } | Instr::TailApply);
        let after =
            runs.then(|| next.whole(if jumps { Mark::Result } else { Mark::Anchor }, (pushes, Mark::Result), notation));
        let rule = self.instance(&next, notation).filter(|_| runs);
        let derivation = rule.as_ref().map(|instance| {
            let judgement = doc![self.describe(notation).whole, " ▷ ", next.describe(notation).whole];
            let (rule, premises) = (Some(instance.rule), Rows::default());
            let tree = DerivationTree {
                rule,
                judgement,
                condition: None,
                premises,
                number: 1,
                size: Some(1),
                mark: Mark::Focus,
            };
            Derivation { depth: 0, below: Rc::new(move |_| tree.clone()) }
        });
        let (reads, writes) = self.cells_touched();
        let store = self.with_aliases(Listing::store(self.cells(notation), reads, writes));
        let mut listings: Vec<_> =
            (self.code.has_store || self.code.locations.any()).then_some(store).into_iter().collect();
        listings.extend(self.listings(notation));
        listings.last_mut().expect("the stack is listed").writes =
            (pushes > 0 && next.line().instr.arity().0 == 0).then_some(0);
        let transition = Some(Transition { before, unmarked, arrow: "▷", after, note: None });
        View { origin: has_code.then_some(line.origin), transition, rule, derivation, listings, ..View::default() }
    }

    /// The environment if the code has one, the code, and the stack.
    pub(super) fn listings(&self, notation: Notation) -> Vec<Listing> {
        let (code, pc, line) = (self.code.clone(), self.state.pc, self.line());
        let rows = Rows::new(self.code.rows, move |row| {
            let (row, next) = (row as Pc, code.line(pc));
            // What a LOOP unfolds to is named only when its turn comes.
            let is_implied = row == next.row && next.punctuation.is_some() && next.instr.rule().is_some();
            let doc = if is_implied { doc![code.row(row), " ", code.head(pc)] } else { code.row(row) };
            Row { indent: 2 * code.indent(row), ..doc.into() }
        });
        let mut code = Listing::new("AM code", Shape::Tall, rows, "ε").marking(line.row as usize, Mark::Focus);
        code.focus = code.focus.or(self.code.rows.checked_sub(1));
        let stack = Listing::new("AM stack", Shape::Small, self.stack(notation), "ε");
        let stack = (0..line.instr.arity().0).fold(stack, |stack, row| stack.marking(row, Mark::Read));
        let (printer, accessed) = (self.code.clone(), if let Instr::Access(x) = line.instr { Some(x) } else { None });
        let env =
            Listing::environment(&self.state.env, accessed, move |x, v| doc![x, " ↦ ", printer.value(v, notation)]);
        self.code.has_environment.then_some(env).into_iter().chain([code, stack]).collect()
    }

    /// Names, beside each cell, the variables that refer to it.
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
            if names.is_empty() { row } else { Row { doc: doc![row.doc, Doc::faint("  ← "), aliases], ..row } }
        });
        Listing { rows, ..store }
    }

    #[cold]
    pub(super) fn ending(&self, halt: &Halt) -> Box<Ending> {
        let (instr, notation) = (&self.line().instr, Notation::default());
        let (Some(rule), head) = (instr.rule(), self.code.head(self.state.pc)) else {
            let value = self.code.result(self.state.stack.peek(0).unwrap_or(&Value::Unit), notation);
            return Ending::done(self.code.gives_value.then_some(value));
        };
        let has = match self.stack(notation) {
            stack if stack.is_empty() => "the stack is empty".into(),
            stack => format!("the stack has {}", Doc::stack(stack)),
        };
        let wants = match instr {
            Instr::Op(op) => op.operands(),
            Instr::And => "two truth values",
            Instr::Neg | Instr::Branch { .. } => "a truth value",
            Instr::Swap => "two values",
            Instr::Pop => "skip",
            Instr::Apply | Instr::TailApply => "an argument over a function",
            Instr::Return => "a value over a return frame",
            Instr::Deref => "a location",
            Instr::Assign => "a value over a location",
            Instr::Store(_) => "an integer",
            _ => "a value",
        };
        let why = match halt {
            Halt::Arithmetic(error) => return Ending::arithmetic(*error, rule, &head),
            Halt::NoCell(slot) => format!("the store has no location {}", self.code.location(*slot)),
            Halt::NotAnInteger(slot) => format!("{} takes only an integer, but {has}", self.code.location(*slot)),
            Halt::Unbound => "the environment has no such binding".into(),
            Halt::Operands | Halt::NoCode => format!("it wants {wants} on the stack, but {has}"),
        };
        Ending::stuck(rule, &head, why)
    }

    fn cells(&self, notation: Notation) -> Rows<(String, Doc)> {
        let code = self.code.clone();
        self.state.store.rows(move |value| code.value(value, notation))
    }

    /// The store as the program that was compiled would show it.
    fn results(&self, notation: Notation) -> Rows<(String, Doc)> {
        let code = self.code.clone();
        self.state.store.rows(move |value| code.result(value, notation))
    }

    fn stack(&self, notation: Notation) -> Rows<Doc> {
        let code = self.code.clone();
        self.state.stack.rows().reversed().map(move |_, value| code.value(&value, notation))
    }

    fn cells_touched(&self) -> (Option<Slot>, Option<Slot>) {
        match (&self.line().instr, self.state.stack.peek(0), self.state.stack.peek(1)) {
            (Instr::Fetch(slot), ..) | (Instr::Deref, Some(Value::Loc(slot)), _) => (Some(*slot), None),
            (Instr::Store(slot), ..) | (Instr::Assign, _, Some(Value::Loc(slot))) => (None, Some(*slot)),
            (Instr::New, ..) => (None, Some(self.state.store.next_slot())),
            _ => (None, None),
        }
    }

    /// ⟨c, e, s⟩, with marks on the next instruction and on so many values.
    fn whole(&self, instruction: Mark, (count, mark): (usize, Mark), notation: Notation) -> Doc {
        let stack = self.stack(notation).map(move |nth, value| if nth < count { value.marked(mark) } else { value });
        let env = self.code.has_environment.then(|| self.code.environment(&self.state.env, notation));
        let code = self.code.sequence(self.state.pc, None, instruction);
        Doc::angled([code, Doc::stack(stack), Doc::store(self.cells(notation))].into_iter().chain(env))
    }

    /// The rule with this instruction and its operands, and with `c`, `e` and `s` for the rest.
    fn instance(&self, next: &Am, notation: Notation) -> Option<Instance> {
        let instr = &self.line().instr;
        let top =
            |am: &Am, count| doc![am.stack(notation).iter().take(count).map(|v| doc![v, ":"]).collect::<Doc>(), "e"];
        let (pops, pushes) = instr.arity();
        let code = match instr {
            Instr::Branch { .. } | Instr::Loop { .. } if next.state.pc == self.line().after => "c".into(),
            Instr::Branch { .. } | Instr::Loop { .. } => {
                doc![self.code.sequence(next.state.pc, Some(self.line().after), Mark::None), ":c"]
            }
            Instr::Apply | Instr::TailApply | Instr::Return => self.code.sequence(next.state.pc, None, Mark::None),
            _ => "c".into(),
        };
        let written = self.cells_touched().1.map(|slot| next.cells(notation).get(slot.index()));
        let state =
            written.map_or("s".into(), |(name, value)| doc!["s[", Doc::text(name, Class::Name), " ↦ ", value, "]"]);
        let rule = instr.rule()?;
        let env = |am: &Am| rule.conclusion.contains('ρ').then(|| self.code.environment(&am.state.env, notation));
        let before = [doc![self.code.instruction(self.state.pc), ":c"], top(self, pops), "s".into()]
            .into_iter()
            .chain(env(self));
        let after = [code, top(next, pushes), state].into_iter().chain(env(next));
        Some(rule.instance(Vec::new(), doc![Doc::angled(before), " ▷ ", Doc::angled(after)], None))
    }
}
