//! Lowers the loops, with their invariants and variants, and builds what each unfolds to.

use super::Lowering;
use super::expressions::is_truth_value;
use crate::kernel::data::Env;
use crate::kernel::syntax::{Id, Node, Parsed, Span};
use crate::lang::while_::formula::{Form, Formula};
use crate::lang::while_::syntax::{Invariant, Stm};

/// The annotations of a loop.
struct Claims {
    invariant: Option<Invariant>,
    variant: Option<(Formula, Span)>,
}

impl<'a> Lowering<'a> {
    pub(super) fn repetition(&mut self, node: Node<'a>) -> Parsed<Id> {
        match node.kind() {
            "while" => {
                let b = self.evaluated(node.field("test"), true)?;
                let (body, claims) = self.loop_body(node)?;
                let span = self.tree.span_up_to(node, Some(body));
                Ok(self.plain_loop(b, body, claims, span))
            }
            "for_to" => {
                let bounds = [self.evaluated(node.field("from"), false)?, self.evaluated(node.field("to"), false)?];
                let (x, slot) = self.assigned(node.field("name"));
                let (body, _) = self.loop_body(node)?;
                Ok(self.add(Stm::ForTo(x, slot, bounds, body), node, self.tree.span_up_to(node, Some(body))))
            }
            // This unfolds to `S₁; while b do (S; S₂)`.
            "for" => {
                let (start, b) = (self.statement(node.field("start"))?, self.evaluated(node.field("test"), true)?);
                let ((body, claims), step) = (self.loop_body(node)?, self.statement(node.field("step"))?);
                let (span, head) = (self.tree.span_up_to(node, Some(body)), b.span);
                let turn = self.tree.derive(Stm::Seq(body, step), span);
                let rest = self.derived_loop(b.clone(), turn, claims, head);
                Ok(self.sugar(Stm::For(start, b, step, body), start, rest, span))
            }
            // `repeat` unfolds to `S; while ¬b do S`, and `do` to `S; while b do S`.
            kind => {
                let ((body, claims), b) = (self.loop_body(node)?, self.evaluated(node.field("test"), true)?);
                let word = node.parts().find(|part| ["until", "while"].contains(&part.kind())).unwrap_or(node);
                let (statement, test) = match kind {
                    "repeat" => (Stm::Repeat(body, b.clone()), Formula::new(Form::Not(b.clone()), b.span)),
                    _ => (Stm::DoWhile(body, b.clone()), b.clone()),
                };
                let rest = self.derived_loop(test, body, claims, word.span().to(b.span));
                Ok(self.sugar(statement, body, rest, node.span()))
            }
        }
    }

    fn loop_body(&mut self, node: Node<'a>) -> Parsed<(Id, Claims)> {
        let sequence = node.field("body");
        let is_variant = |own: &Node| own.text().starts_with('[') && !is_truth_value(own.child());
        let leading = sequence.children().take_while(|item| item.kind() == "assertion");
        let variant = node.fields("annotation").chain(leading).find(is_variant);
        let mut written =
            node.fields("annotation").filter(|own| variant.is_none_or(|variant| variant.span() != own.span()));
        let invariant = written.next().map(|invariant| self.assertion(invariant)).transpose()?;
        if let Some(surplus) = written.next() {
            return Err(surplus
                .error("a loop has one invariant, and one variant")
                .hint("join two assertions with `∧`"));
        }
        let enclosing = self.set_aside.len();
        self.set_aside.extend(variant.map(Node::span));
        let is_closed = ["repeat", "do_while"].contains(&node.kind());
        let body = if is_closed { self.whole(sequence)? } else { self.body(node, "do", sequence)? };
        self.set_aside.truncate(enclosing);
        if node.kind() == "while" {
            self.statements.end_loop(node, self.tree.outer_span(body));
        }
        let lowered = |own: Node| Ok((self.expression(own.child(), false, Some(&Env::new()))?, own.span()));
        let variant = variant.map(lowered).transpose()?;
        let invariant = invariant.map(Invariant::Plain).or_else(|| self.invariant_in(body, node.kind() == "while"));
        Ok((body, Claims { invariant, variant }))
    }

    /// Takes the invariant from the assertions inside the body, as in `while b do {I} S`.
    fn invariant_in(&mut self, body: Id, may_be_tableau: bool) -> Option<Invariant> {
        let first = *self.annotations.before(body).first()?;
        Some(match self.annotations.after(body).last() {
            Some(last) if may_be_tableau => Invariant::Tableau { first, last: *last },
            _ => Invariant::Plain(self.annotations.before.get_mut(&body)?.remove(0)),
        })
    }

    fn plain_loop(&mut self, b: Formula, body: Id, claims: Claims, span: Span) -> Id {
        let copies = [(); 2].map(|()| self.tree.add(Stm::While(b.clone(), body), span));
        self.unfold(copies, b, body, claims)
    }

    fn derived_loop(&mut self, b: Formula, body: Id, claims: Claims, span: Span) -> Id {
        let copies = [(); 2].map(|()| self.tree.derive(Stm::While(b.clone(), body), span));
        self.unfold(copies, b, body, claims)
    }

    /// Later iterations use a copy of the loop, `again`, because the assertions before the loop hold only the first time.
    fn unfold(&mut self, [id, again]: [Id; 2], b: Formula, body: Id, claims: Claims) -> Id {
        let head = Span::new(self.tree.span(id).start(), b.span.end());
        let (turn, skip) = (self.tree.derive(Stm::Seq(body, again), head), self.tree.add(Stm::Skip, head));
        let unfolding = self.tree.derive(Stm::If(b, turn, skip), head);
        for copy in [id, again] {
            self.tree.set_unfolding(copy, unfolding);
            self.annotations.invariants.extend(claims.invariant.map(|invariant| (copy, invariant)));
        }
        self.annotations.variants.extend(claims.variant.map(|variant| (id, variant)));
        self.finishes(skip, id);
        self.loops.push(id);
        id
    }

    /// Adds a statement that unfolds to `first; rest`.
    fn sugar(&mut self, statement: Stm, first: Id, rest: Id, span: Span) -> Id {
        let unfolding = self.tree.derive(Stm::Seq(first, rest), span);
        let id = self.tree.add(statement, span);
        self.tree.set_unfolding(id, unfolding);
        self.finishes(rest, id);
        id
    }
}
