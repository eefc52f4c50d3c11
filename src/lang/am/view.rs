//! What there is to show of the machine.

use std::rc::Rc;

use super::machine::{Am, Halt};
use super::syntax::{Fork, Instr, Value};
use super::values::Printer;
use crate::kernel::data::{Rows, Slot};
use crate::kernel::semantics::{
    Companion, Configuration, Derivation, DerivationTree, Effect, Ending, Instance, Letters, Listing, Row, RowKind,
    Transition, View,
};
use crate::kernel::text::{Doc, Mark, Phrase, doc};
use crate::lang::shared::compound::{Selector, Shape};

impl Am {
    pub(super) fn printer(&self) -> Printer {
        Printer { code: self.code.clone(), follows_leader: false }
    }

    pub(super) fn describe(&self) -> Configuration {
        let configuration = Configuration {
            term: Some(self.code.sequence(self.state.pc, None, Mark::None)),
            store: Some(self.results()),
            stack: Some(self.stack()),
            environment: self.code.has_environment.then(|| self.printer().environment(&self.state.env).doc()),
            ..Configuration::of_term(self.whole(Mark::None, (0, Mark::None)))
        };
        configuration.with_channels(&self.state.channels, self.code.prints)
    }

    pub(super) fn as_companion(&self) -> Companion {
        let next = self.line().instr.rule().map(|_| self.code.instruction(self.state.pc));
        Companion { next, stack: self.stack(), store: self.results() }
    }

    pub(super) fn show(&self) -> View {
        let (line, mut next) = (self.line(), self.clone());
        let (runs, has_code) = (next.execute().is_ok(), line.instr.rule().is_some());
        let (pops, _) = line.instr.arity();
        let pushes = (next.state.stack.len() + pops).saturating_sub(self.state.stack.len());
        let before = self.whole(
            if runs || matches!(line.instr, Instr::Read) { Mark::Focus } else { Mark::Error },
            (pops, Mark::Read),
        );
        let unmarked = self.whole(Mark::Anchor, (0, Mark::None));
        let jumps = matches!(line.instr, Instr::Loop { .. } | Instr::Branch { .. } | Instr::TailApply);
        let after = runs.then(|| next.whole(if jumps { Mark::Result } else { Mark::Anchor }, (pushes, Mark::Result)));
        let (printer, stack) = (self.printer(), self.stack_listing(&self.printer()));
        let (rule, stack) = runs
            .then(|| self.instance(&next, stack.clone()))
            .flatten()
            .map_or((None, stack), |(rule, stack)| (Some(rule), stack));
        let left = move |depth, row| Row { mark: if depth < pushes { Mark::Result } else { Mark::None }, ..row };
        let effect = runs
            .then(|| Effect { cause: self.code.head(self.state.pc), rows: next.cells_of_stack(&printer).map(left) });
        let derivation = rule.as_ref().map(|instance| {
            let judgement = doc![self.describe().whole, " ▷ ", next.describe().whole];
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

    #[cold]
    pub(super) fn ending(&self, halt: &Halt) -> Box<Ending> {
        let instr = &self.line().instr;
        let (Some(rule), head) = (instr.rule(), self.code.head(self.state.pc)) else {
            let value = self.printer().result(self.state.stack.peek(0).unwrap_or(&Value::Unit)).doc();
            return Ending::done(self.code.gives_value.then_some(value));
        };
        let has = match self.stack() {
            stack if stack.is_empty() => "the stack is empty".into(),
            stack => format!("the stack has {}", Doc::stack(stack)),
        };
        let wants = match instr {
            Instr::Op(op) => op.operands(),
            Instr::And => "two truth values",
            Instr::Branch { fork: Fork::Match(family), .. } => family.described(),
            Instr::Neg | Instr::Assert | Instr::Branch { .. } => "a truth value",
            Instr::Select(selector) => selector.operand(),
            Instr::Swap | Instr::Build(Shape::Pair | Shape::Cons) => "two values",
            Instr::EndTry => "a value over a handler",
            Instr::Pop => "skip",
            Instr::Apply | Instr::TailApply => "an argument over a function",
            Instr::Return => "a value over a return frame",
            Instr::Deref => "a location",
            Instr::Assign => "a value over a location",
            Instr::Store(_) | Instr::Print => "an integer",
            Instr::Write(_) => "an integer or a truth value",
            _ => "a value",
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
            Halt::Operands | Halt::NoCode => format!("it wants {wants} on the stack, but {has}"),
        };
        Ending::stuck(rule, &head, why)
    }

    fn cells(&self) -> Rows<(String, Doc)> {
        let printer = self.printer();
        self.state.store.rows(move |value| printer.value(value))
    }

    /// The store as the program that was compiled would show it.
    fn results(&self) -> Rows<(String, Doc)> {
        let printer = self.printer();
        self.state.store.rows(move |value| printer.result(value).doc())
    }

    fn stack(&self) -> Rows<Doc> {
        let printer = self.printer();
        self.state.stack.rows().reversed().map(move |_, value| printer.operand(&value))
    }

    pub(super) fn cells_touched(&self) -> (Option<Slot>, Option<Slot>) {
        match (&self.line().instr, self.state.stack.peek(0), self.state.stack.peek(1)) {
            (Instr::Fetch(slot), ..) | (Instr::Deref, Some(Value::Loc(slot)), _) => (Some(*slot), None),
            (Instr::Store(slot), ..) | (Instr::Assign, _, Some(Value::Loc(slot))) => (None, Some(*slot)),
            (Instr::New, ..) => (None, Some(self.state.store.next_slot())),
            _ => (None, None),
        }
    }

    /// ⟨c, e, s⟩, with marks on the next instruction and on so many values.
    fn whole(&self, instruction: Mark, (count, mark): (usize, Mark)) -> Doc {
        let stack = self.stack().map(move |nth, value| if nth < count { value.marked(mark) } else { value });
        let env = self.code.has_environment.then(|| self.printer().environment(&self.state.env).doc());
        let code = self.code.sequence(self.state.pc, None, instruction);
        Doc::angled([code, Doc::stack(stack), Doc::store(self.cells())].into_iter().chain(env))
    }

    /// The rule for the next instruction, and the listing of the stack with what it takes tied to the rule's letters.
    fn instance(&self, next: &Am, stack: Listing) -> Option<(Instance, Listing)> {
        let (instr, printer, mut letters) = (&self.line().instr, self.printer(), Letters::default());
        let (of_operands, of_stack) = match instr {
            Instr::Push(_) => ("n", ""),
            Instr::Op(_) => ("", "z₁ z₂"),
            Instr::And => ("", "t₁ t₂"),
            Instr::Neg => ("", "t"),
            Instr::Fetch(_) | Instr::Access(_) => ("x", ""),
            Instr::Store(_) => ("x", "z"),
            Instr::Branch { fork: Fork::Branch, .. } => ("c₁ c₂", "t"),
            Instr::Branch { .. } | Instr::Loop { .. } => ("c₁ c₂", ""),
            Instr::Build(Shape::Pair | Shape::Cons) => ("", "v₂ v₁"),
            Instr::Build(Shape::Just) | Instr::EndTry | Instr::Select(Selector::IsEmpty) => ("", "v"),
            Instr::Raise if !matches!(self.state.stack.peek(0), Some(Value::Handler(..) | Value::Return(..))) => {
                ("", "v")
            }
            Instr::Print => ("", "z"),
            Instr::Write(None) => ("", "v"),
            Instr::Write(Some(_)) => ("w", ""),
            Instr::Swap => ("", "v₁ v₂"),
            Instr::Bind(_) => ("x", "v"),
            Instr::Closure { function: None, .. } => ("x c′", ""),
            Instr::Closure { .. } => ("f x c′", ""),
            Instr::Apply | Instr::TailApply | Instr::Return | Instr::New => ("", "v"),
            Instr::Loc(_) => ("l", ""),
            Instr::Deref => ("", "l"),
            Instr::Assign => ("", "v l"),
            _ => ("", ""),
        };
        letters.set_each(of_operands, self.code.operands(self.state.pc));
        let (count, (pops, pushes)) = (of_stack.split_whitespace().count(), instr.arity());
        let taken = letters.tie_each(of_stack, self.stack().iter().take(count).map(Phrase::atom));
        let result = next.stack().iter().next().filter(|_| pushes > 0).unwrap_or(Doc::EMPTY);
        let (mut rho, mut working) = (&self.state.env, None);
        match (instr, self.state.stack.peek(pops.saturating_sub(1))) {
            (Instr::Apply | Instr::TailApply, Some(Value::Closure(made, captured))) => {
                letters.set_each("c′ x", self.code.operands(*made).into_iter().rev());
                letters.set("ρ′", printer.environment(captured));
            }
            (Instr::Return, Some(Value::Return(pc, env)))
            | (Instr::Raise | Instr::EndTry, Some(Value::Handler(pc, env))) => {
                letters.set_each("c′ ρ′", [self.code.inner(*pc, None), printer.environment(env)]);
            }
            (Instr::Unbind, _) => {
                letters.set_each(
                    "x v",
                    rho.newest().into_iter().flat_map(|(x, v)| [x.into(), Phrase::atom(printer.value(v))]),
                );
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
        let finds_nothing = match self.state.stack.peek(0) {
            Some(Value::Compound(compound)) if !matches!(instr, Instr::Raise) => compound.parts().is_empty(),
            Some(Value::Handler(..)) => true,
            _ => self.line().raise == Some(next.state.pc),
        };
        let mut instance = instr.other_rule().filter(|_| finds_nothing).or(instr.rule())?.with(letters);
        instance.workings.extend(working);
        let tied = move |depth, row: Row| match taken.get(depth) {
            Some(value) if row.kind == RowKind::Item => Row { doc: Phrase::doc(value), ..row },
            _ => row,
        };
        Some((instance, Listing { rows: stack.rows.map(tied), ..stack }))
    }
}
