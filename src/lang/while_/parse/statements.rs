//! Lowers sequences, and the statements that are neither loops nor blocks.

use super::Lowering;
use super::expressions::{factorial_note, is_truth_value};
use crate::kernel::data::{Env, Item, Name, Slot};
use crate::kernel::syntax::{Diagnostic, Extent, Id, Node, Parsed, Span, is_in_name};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::syntax::Stm;

/// The parts of a sequence that need no `;` on either side.
const LOOSE_ITEMS: [&str; 6] = [";", "assertion", "joiner", "⇒", "→", "->>"];

impl<'a> Lowering<'a> {
    pub(super) fn whole(&mut self, sequence: Node<'a>) -> Parsed<Id> {
        let extent = self.statements.whole(sequence);
        self.sequence(sequence, extent, None)
    }

    pub(super) fn body(&mut self, construct: Node<'a>, keyword: &str, body: Node<'a>) -> Parsed<Id> {
        let extent = self.statements.body(construct, keyword, body);
        let id = self.sequence(body, extent, None)?;
        self.statements.check_tableau(construct, self.tree.outer_span(id));
        Ok(id)
    }

    /// `first` is an item that has been taken from the extent already.
    pub(super) fn sequence(&mut self, node: Node<'a>, mut extent: Extent, mut first: Option<Node<'a>>) -> Parsed<Id> {
        self.require_semicolons(node)?;
        let (mut parts, mut waiting) = (Vec::new(), Vec::new());
        while let Some(item) = first.take().or_else(|| self.statements.next(&mut extent)) {
            match item.kind() {
                "assertion" if self.set_aside.contains(&item.span()) => {}
                "assertion" => waiting.push(self.assertion(item)?),
                _ => parts.push((std::mem::take(&mut waiting), item.lowered(|| self.joined(item, &extent))?)),
            }
        }
        if parts.is_empty() {
            parts.push((std::mem::take(&mut waiting), self.tree.add(Stm::Skip, node.span())));
        }
        let mut rest = None;
        for (before, first) in parts.into_iter().rev() {
            let whole = rest.map_or(first, |rest| self.then(first, rest));
            if !before.is_empty() {
                self.annotations.before.entry(whole).or_default().splice(..0, before);
            }
            rest = Some(whole);
        }
        let whole = rest.expect("there is a part");
        if !waiting.is_empty() {
            self.annotations.after.entry(whole).or_default().extend(waiting);
        }
        Ok(whole)
    }

    fn then(&mut self, first: Id, rest: Id) -> Id {
        let whole = self.tree.add(Stm::Seq(first, rest), self.tree.outer_span(first).to(self.tree.outer_span(rest)));
        self.finishes(rest, whole);
        whole
    }

    /// Two statements need a `;` between them, unless the first ends with a brace or a closing word.
    pub(super) fn require_semicolons(&self, sequence: Node) -> Parsed<()> {
        let items: Vec<_> = sequence.parts().collect();
        for pair in items.windows(2).filter(|pair| pair.iter().all(|item| !LOOSE_ITEMS.contains(&item.kind()))) {
            let ends_closed = pair[0].text().ends_with(['}', ';'])
                || pair[0].optional("closer").is_some()
                || ["block", "protect"].contains(&pair[0].kind());
            if !ends_closed {
                let gap = Span::at(pair[0].span().end());
                return Err(Diagnostic::syntax(gap, "expected `;` after this statement")
                    .label("expected `;`")
                    .hint("statements are separated by `;`"));
            }
        }
        Ok(())
    }

    /// Lowers a statement, and the statements that `or` and `par` join to it. They associate to the right.
    fn joined(&mut self, mut node: Node<'a>, extent: &Extent) -> Parsed<Id> {
        let (mut earlier, mut last) = (Vec::new(), self.statement(node)?);
        while let Some([joiner, next]) = self.statements.joined(extent, node) {
            if !["or", "par"].contains(&joiner.text()) {
                let error = joiner.error(format!("`{}` joins truth values, and not statements", joiner.text()));
                return Err(error.hint("write `par` to interleave two statements, or `or` to choose between them"));
            }
            earlier.push((last, joiner));
            (node, last) = (next, self.statement(next)?);
        }
        Ok(earlier.into_iter().rev().fold(last, |right, (left, joiner)| {
            let statement = if joiner.text() == "or" { Stm::Or(left, right) } else { Stm::Par(left, right) };
            self.uses.note(&statement, joiner.span());
            let whole = self.tree.add(statement, self.tree.outer_span(left).to(self.tree.outer_span(right)));
            [left, right].into_iter().for_each(|part| self.finishes(part, whole));
            whole
        }))
    }

    pub(super) fn statement(&mut self, node: Node<'a>) -> Parsed<Id> {
        let statement = match node.kind() {
            "assignment" => {
                let a = self.evaluated(node.field("value"), false)?;
                let (x, slot) = self.assigned(node.field("name"));
                Stm::Assign(x, slot, a)
            }
            "skip" => Stm::Skip,
            "abort" => Stm::Abort,
            "protect" => Stm::Protect(self.whole(node.child())?),
            "procedure_call" => Stm::Call(self.scopes.call(node.child())),
            "if" => return self.conditional(node),
            "while" | "repeat" | "do_while" | "for" | "for_to" => return self.repetition(node),
            "assert" => {
                let b = self.evaluated(node.field("test"), true)?;
                let body = node.optional("body").map(|body| self.body(node, "before", body)).transpose()?;
                return Ok(self.add_up_to(Stm::Assert(b, body), node, body.as_slice()));
            }
            "try" => {
                let (s1, s2) = (self.whole(node.field("body"))?, self.body(node, "catch", node.field("handler"))?);
                return Ok(self.add_up_to(Stm::Try(s1, s2), node, &[s1, s2]));
            }
            "read" | "write" | "writeln" => return self.input_or_output(node),
            "variable" | "procedure" => {
                let error =
                    node.parts().next().unwrap_or(node).error("a declaration must stand at the start of a block");
                return Err(error.hint("write `begin var x := 1; proc p is S; … end`, with the variables first"));
            }
            "block" => return self.block(node),
            "joiner" => {
                return Err(node.error("expected a statement before this").hint("put the statement in brackets"));
            }
            _ => return self.whole(node.child()).inspect(|id| self.tree.set_outer_span(*id, node.span())),
        };
        Ok(self.add(statement, node, node.span()))
    }

    pub(super) fn add(&mut self, statement: Stm, node: Node, span: Span) -> Id {
        self.uses.note(&statement, node.parts().next().unwrap_or(node).span());
        self.tree.add(statement, span)
    }

    /// Adds a statement that finishes when any of its `parts` does. Its text ends with the last of them.
    fn add_up_to(&mut self, statement: Stm, node: Node, parts: &[Id]) -> Id {
        let id = self.add(statement, node, self.tree.span_up_to(node, parts.last().copied()));
        parts.iter().for_each(|part| self.finishes(*part, id));
        id
    }

    /// `write(a, b)` is `write a; write b`, and `writeln(a)` is `write a; writeln`.
    fn input_or_output(&mut self, node: Node) -> Parsed<Id> {
        let mut each = Vec::new();
        for mut operand in node.children() {
            while operand.kind() == "bracketed" && operand.child().kind() == "string" {
                operand = operand.child();
            }
            each.push(match operand.kind() {
                _ if node.kind() == "read" => {
                    let (x, slot) = self.assigned(operand);
                    Stm::Read(x, slot)
                }
                "string" => Stm::WriteItem(Item::Text(operand.unquoted().into())),
                _ => Stm::Write(self.evaluated(operand, is_truth_value(operand))?),
            });
        }
        each.extend((node.kind() == "writeln").then_some(Stm::WriteItem(Item::NewLine)));
        let each: Vec<_> = each.into_iter().map(|statement| self.add(statement, node, node.span())).collect();
        Ok(each.into_iter().rev().reduce(|rest, first| self.then(first, rest)).expect("the grammar gives an operand"))
    }

    fn conditional(&mut self, node: Node<'a>) -> Parsed<Id> {
        let b = self.evaluated(node.field("test"), true)?;
        let (s1, s2, last) = match node.optional("else") {
            Some(otherwise) => {
                self.statements.check_else(node);
                let (s1, s2) = (self.whole(node.field("then"))?, self.body(node, "else", otherwise)?);
                (s1, s2, s2)
            }
            None => {
                let s1 = self.body(node, "then", node.field("then"))?;
                (s1, self.tree.add(Stm::Skip, Span::new(node.span().start(), b.span.end())), s1)
            }
        };
        let id = self.tree.add(Stm::If(b, s1, s2), self.tree.span_up_to(node, Some(last)));
        [s1, s2].into_iter().for_each(|branch| self.finishes(branch, id));
        Ok(id)
    }

    pub(super) fn finishes(&mut self, part: Id, whole: Id) {
        self.annotations.finishes.insert(part, whole);
    }

    /// Lowers an expression that the program evaluates, and not an assertion.
    pub(super) fn evaluated(&mut self, node: Node, is_truth_value: bool) -> Parsed<Formula> {
        self.expression(node, is_truth_value, None).inspect(|formula| self.scopes.read(formula))
    }

    pub(super) fn assigned(&mut self, variable: Node) -> (Name, Slot) {
        self.scopes.assign(variable);
        (variable.name(), self.slot(variable))
    }

    pub(super) fn slot(&self, variable: Node) -> Slot {
        self.locations.slot(variable.name()).expect("every variable was collected")
    }

    pub(super) fn assertion(&mut self, node: Node) -> Parsed<usize> {
        if node.text().starts_with('[') && !is_truth_value(node.child()) {
            return Err(self.stray_variant(node));
        }
        let formula = self.expression(node.child(), true, Some(&Env::new()))?;
        self.warning = self.warning.take().or_else(|| factorial_note(self.source, node));
        self.annotations.assertions.push((formula, node.span()));
        Ok(self.annotations.assertions.len() - 1)
    }

    fn stray_variant(&self, node: Node) -> Diagnostic {
        if self.source.text()[..node.span().start()].ends_with(is_in_name) {
            return node.error("WHILE has no arrays").label("not part of WHILE").hint("its variables hold integers");
        }
        let error = node.error("expected a truth value, but this is a number").label("this is a number");
        error.hint("a variant stands after its loop's invariant, as in `while x > 0 {x ≥ 0} [x] do …`")
    }
}
