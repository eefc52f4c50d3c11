//! The AM as a [`Machine`]: how a state, its next step and the end of a run are shown.

use std::rc::Rc;

use super::machine::{Am, Halt};
use super::syntax::{Instr, Value};
use super::values::Printer;
use crate::kernel::data::{Rows, Slot};
use crate::kernel::semantics::{
    Branching, Companion, Configuration, Derivation, DerivationTree, Effect, Ending, Instance, Interfaces, Letters,
    Listing, Machine, Probe, Row, RowKind, Rule, Step, Transition, View,
};
use crate::kernel::text::{Doc, Mark, Notation, Phrase, doc};
use crate::lang::shared::compound::Selector;

impl Machine for Am {
    #[inline(always)]
    fn step(&mut self) -> Step {
        self.state.execute(&self.code).map_err(|halt| self.ending(&halt))
    }

    fn probe(&self) -> Probe {
        let (instr, below_top) = (&self.line().instr, self.state.stack.peek(1));
        let loops = matches!(instr, Instr::Loop { .. });
        let calls = matches!((instr, below_top), (Instr::Apply | Instr::TailApply, Some(Value::Closure(function, _)))
            if self.code.takes_last_argument(*function));
        let tidies = matches!(instr, Instr::End | Instr::Return | Instr::Unbind | Instr::Pop | Instr::EndTry);
        let (rule, origin) = (instr.rule().map(Rule::shared), (!tidies).then_some(self.line().origin));
        Probe { rule, origin, loops, calls, progress: self.state.work, ..Probe::default() }
    }

    fn configuration(&self, _: Notation) -> Configuration {
        let configuration = Configuration {
            term: Some(self.code.sequence(self.state.pc, None, Mark::None)),
            store: Some(self.results()),
            stack: Some(self.stack()),
            environment: self.code.has_environment.then(|| self.printer().environment(&self.state.env).doc()),
            ..Configuration::of_term(self.whole(Mark::None, (0, Mark::None)))
        };
        configuration.with_channels(&self.state.channels, self.code.prints)
    }

    fn view(&self) -> View {
        let (line, mut next) = (self.line(), self.clone());
        let (runs, has_code) = (next.try_step(), line.instr.rule().is_some());
        let (pops, _) = line.instr.arity();
        let pushes = (next.state.stack.len() + pops).saturating_sub(self.state.stack.len());
        // `READ` is not at fault when it only waits for more input.
        let mark = if runs || matches!(line.instr, Instr::Read) { Mark::Focus } else { Mark::Error };
        let before = self.whole(mark, (pops, Mark::Read));
        let unmarked = self.whole(Mark::Anchor, (0, Mark::None));
        let jumps = matches!(line.instr, Instr::Loop { .. } | Instr::Branch { .. } | Instr::TailApply);
        let after = runs.then(|| next.whole(if jumps { Mark::Result } else { Mark::Anchor }, (pushes, Mark::Result)));
        let (printer, stack) = (self.printer(), self.stack_listing(&self.printer()));
        let instance = if runs { self.instance(&next, stack.clone()) } else { None };
        let (rule, stack) = instance.map_or((None, stack), |(rule, stack)| (Some(rule), stack));
        let mark_pushed = move |depth, row| Row { mark: if depth < pushes { Mark::Result } else { Mark::None }, ..row };
        let effect = runs.then(|| Effect {
            cause: self.code.head(self.state.pc),
            rows: next.cells_of_stack(&printer).map(mark_pushed),
        });
        let derivation = rule.as_ref().map(|instance| {
            let [from, to] = [self, &next].map(|am| am.whole(Mark::None, (0, Mark::None)));
            let judgement = doc![from, " ▷ ", to];
            let (rule, premises) = (Some(instance.rule.clone()), Rows::default());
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
        let store = self.with_aliases(Listing::store(self.cells(), reads, writes));
        let mut listings: Vec<_> =
            (self.code.has_store || self.code.locations.any()).then_some(store).into_iter().collect();
        let is_printing = matches!(line.instr, Instr::Print | Instr::Write(_));
        listings.extend(self.code.prints.then(|| Listing::output(&self.state.channels, is_printing)));
        listings.extend(self.environment_listing(&printer));
        listings.extend([Listing { effect, ..stack }, self.code_listing()]);
        let transition = Some(Transition { before, unmarked, arrow: "▷", after, note: None });
        let (origin, picture) = (has_code.then_some(line.origin), self.picture(&printer));
        View { origin, transition, rule, derivation, listings, picture, ..View::default() }
    }

    #[inline]
    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { calls: self.code.has_environment.then_some(self), cycles: Some(self), ..Interfaces::new(self) }
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        None
    }
}

impl Am {
    pub(super) fn printer(&self) -> Printer {
        Printer { code: self.code.clone(), follows_leader: false }
    }

    pub(super) fn as_companion(&self) -> Companion {
        let next = self.line().instr.rule().map(|_| self.code.instruction(self.state.pc));
        Companion { next, stack: self.stack(), store: self.results() }
    }

    #[cold]
    fn ending(&self, halt: &Halt) -> Box<Ending> {
        let instr = &self.line().instr;
        let (Some(rule), head) = (instr.rule(), self.code.head(self.state.pc)) else {
            let value = self.printer().result(self.state.stack.peek(0).unwrap_or(&Value::Unit)).doc();
            return Ending::done(self.code.gives_value.then_some(value));
        };
        let has = match self.stack() {
            stack if stack.is_empty() => "the stack is empty".into(),
            stack => format!("the stack has {}", Doc::stack(stack)),
        };
        let why = match halt {
            Halt::Arithmetic(error) => return Ending::arithmetic(*error, rule, &head),
            Halt::NoInput => return Ending::out_of_input(rule, &head),
            Halt::Uncaught => return Ending::uncaught(&format!("`{}`", self.code.head(self.line().row))),
            Halt::Aborted => match self.code.assertions.get(&self.state.pc) {
                Some(statement) => format!("the test of `{statement}` is false"),
                None if matches!(instr, Instr::Assert) => "the assertion fails, since ff is on top".into(),
                None => "`abort` stops the program".into(),
            },
            Halt::NoCell(slot) => format!("the store has no location {}", self.code.location(*slot)),
            Halt::NotAnInteger(slot) => format!("{} takes only an integer, but {has}", self.code.location(*slot)),
            Halt::Unbound => "the environment has no such binding".into(),
            Halt::Operands | Halt::NoCode => format!("it wants {} on the stack, but {has}", instr.wants()),
        };
        Ending::stuck(rule, &head, why)
    }

    fn cells(&self) -> Rows<(String, Doc)> {
        let printer = self.printer();
        self.state.store.rows(move |value| printer.value(value))
    }

    /// The store as the source program would show it.
    fn results(&self) -> Rows<(String, Doc)> {
        let printer = self.printer();
        self.state.store.rows(move |value| printer.result(value).doc())
    }

    fn stack(&self) -> Rows<Doc> {
        let printer = self.printer();
        self.state.stack.rows().reversed().map(move |_, value| printer.operand(&value))
    }

    /// The cell that the next instruction reads, and the cell that it writes.
    pub(super) fn cells_touched(&self) -> (Option<Slot>, Option<Slot>) {
        match (&self.line().instr, self.state.stack.peek(0), self.state.stack.peek(1)) {
            (Instr::Fetch(slot), ..) | (Instr::Deref, Some(Value::Loc(slot)), _) => (Some(*slot), None),
            (Instr::Store(slot), ..) | (Instr::Assign, _, Some(Value::Loc(slot))) => (None, Some(*slot)),
            (Instr::New, ..) => (None, Some(self.state.store.next_slot())),
            _ => (None, None),
        }
    }

    /// Prints ⟨c, e, s⟩, with marks on the next instruction and on the top `count` values.
    fn whole(&self, instruction: Mark, (count, mark): (usize, Mark)) -> Doc {
        let stack = self.stack().map(move |nth, value| if nth < count { value.marked(mark) } else { value });
        let env = self.code.has_environment.then(|| self.printer().environment(&self.state.env).doc());
        let code = self.code.sequence(self.state.pc, None, instruction);
        Doc::angled([code, Doc::stack(stack), Doc::store(self.cells())].into_iter().chain(env))
    }

    /// Returns the rule for the next instruction, and the stack's listing with the operands tied to the rule's letters.
    fn instance(&self, next: &Am, stack: Listing) -> Option<(Instance, Listing)> {
        let (instr, printer, mut letters) = (&self.line().instr, self.printer(), Letters::default());
        let (of_operands, of_stack) = match (instr, self.state.stack.peek(0)) {
            (Instr::Raise, Some(Value::Handler(..) | Value::Return(..))) => ("", ""),
            _ => instr.letters(),
        };
        letters.set_each(of_operands, self.code.operands(self.state.pc));
        let (count, (pops, pushes)) = (of_stack.split_whitespace().count(), instr.arity());
        let taken = letters.tie_each(of_stack, self.stack().iter().take(count).map(Phrase::atom));
        let result = next.stack().iter().next().filter(|_| pushes > 0).unwrap_or(Doc::EMPTY);
        let (mut rho, mut working) = (&self.state.env, None);
        // Some rules also have letters for the result, or for the parts of the deepest value that they take.
        match (instr, self.state.stack.peek(pops.saturating_sub(1))) {
            (Instr::Apply | Instr::TailApply, Some(Value::Closure(function, captured))) => {
                letters.set_each("c′ x", self.code.operands(*function).into_iter().rev());
                letters.set("ρ′", printer.environment(captured));
            }
            (Instr::Return, Some(Value::Return(pc, env)))
            | (Instr::Raise | Instr::EndTry, Some(Value::Handler(pc, env))) => {
                letters.set_each("c′ ρ′", [self.code.inner(*pc, None), printer.environment(env)]);
            }
            (Instr::Unbind, _) => {
                let (x, v) = rho.newest()?;
                letters.set_each("x v", [x.into(), Phrase::atom(printer.value(v))]);
                rho = rho.older();
            }
            (Instr::Branch { yes, no, .. }, Some(Value::Bool(t))) => {
                letters.set("cᵢ", self.code.inner(if *t { *yes } else { *no }, Some(self.line().after)));
            }
            (Instr::New | Instr::Read | Instr::Select(Selector::IsEmpty), _) => {
                ["l", "z", "t"].into_iter().for_each(|letter| letters.set(letter, Phrase::atom(result.clone())));
            }
            (Instr::Select(_) | Instr::Branch { .. }, Some(Value::Compound(compound))) => {
                letters.set_each("v₁ v₂", compound.parts().iter().map(|part| Phrase::atom(printer.operand(part))));
            }
            (Instr::Access(x), _) => working = Some(doc!["ρ(", *x, ") = ", result]),
            (Instr::Fetch(slot), _) | (Instr::Deref, Some(Value::Loc(slot))) => {
                working = Some(doc!["s ", self.code.location(*slot), " = ", result]);
            }
            _ => {}
        }
        letters.set("ρ", printer.environment(rho));
        let is_exceptional = match self.state.stack.peek(0) {
            Some(Value::Compound(compound)) if !matches!(instr, Instr::Raise) => compound.parts().is_empty(),
            Some(Value::Handler(..)) => true,
            _ => self.line().raise == Some(next.state.pc),
        };
        let mut instance = instr.exceptional_rule().filter(|_| is_exceptional).or(instr.rule())?.with(letters);
        instance.workings.extend(working);
        let tied = move |depth, row: Row| match taken.get(depth) {
            Some(value) if row.kind == RowKind::Item => Row { doc: Phrase::doc(value), ..row },
            _ => row,
        };
        Some((instance, Listing { rows: stack.rows.map(tied), ..stack }))
    }
}
