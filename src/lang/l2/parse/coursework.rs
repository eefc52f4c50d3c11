//! Lowers the constructs that the coursework adds.

use smallvec::{SmallVec, smallvec};

use super::{Lowering, mistakes};
use crate::kernel::data::Name;
use crate::kernel::semantics::Edition;
use crate::kernel::syntax::{Id, Node, Parsed, Span};
use crate::kernel::types::{Constructor, Type};
use crate::lang::l2::syntax::{Expr, PIPED};
use crate::lang::shared::compound::{Family, Selector, Shape};

/// One arm of a `match`.
struct Arm<'a> {
    /// The shape that the pattern matches, or `None` if the pattern is `_`.
    shape: Option<Shape>,
    names: SmallVec<[Name; 2]>,
    pattern: Node<'a>,
    body: Node<'a>,
}

impl<'a> Lowering<'a> {
    pub(super) fn coursework(&mut self, node: Node<'a>) -> Parsed<Id> {
        // Before the coursework, `fst x` was already a program, in which `fst` was a name.
        let reads_as_names = ["primitive", "read", "raise", "empty", "try"].contains(&node.kind());
        self.needs(if reads_as_names { Edition::NewMeaning } else { Edition::NewSyntax });
        let (expr, last) = match node.kind() {
            "raise" => (Expr::Raise, None),
            "read" => (Expr::Read, None),
            "empty" if node.field("keyword").kind() == "nothing" => {
                return Ok(self.empty(node, Shape::Nothing, Constructor::Maybe));
            }
            "empty" | "list" => return self.list(node),
            "pair" => (Expr::Build(Shape::Pair, self.halves(node)?), None),
            "cons" => {
                let (first, rest) = (self.field(node, "left")?, self.field(node, "right")?);
                (Expr::Build(Shape::Cons, smallvec![first, rest]), Some(rest))
            }
            "primitive" => {
                let operand = self.field(node, "operand")?;
                let expr = match node.field("keyword").kind() {
                    "fst" => Expr::Select(Selector::Fst, operand),
                    "snd" => Expr::Select(Selector::Snd, operand),
                    "hd" | "head" => Expr::Select(Selector::Hd, operand),
                    "tl" | "tail" => Expr::Select(Selector::Tl, operand),
                    "isempty" => Expr::Select(Selector::IsEmpty, operand),
                    "just" => Expr::Build(Shape::Just, smallvec![operand]),
                    "print" => Expr::Print(operand),
                    other => unreachable!("the grammar's `{other}` needs an arm here"),
                };
                (expr, Some(operand))
            }
            "try" => {
                let (guarded, handler) = (self.field(node, "operand")?, self.reach(node, node.field("body"))?);
                (Expr::Try(guarded, handler), Some(handler))
            }
            "pipe" => return self.pipe(node),
            "for" => return self.counted_loop(node),
            "match" => return self.matching(node),
            other => unreachable!("the grammar's `{other}` needs an arm here"),
        };
        Ok(self.tree.add(expr, self.tree.span_up_to(node, last)))
    }

    fn halves(&mut self, pair: Node<'a>) -> Parsed<SmallVec<[Id; 2]>> {
        if let Some(third) = pair.children().nth(2) {
            return Err(third
                .error("a pair has two parts, and this is a third")
                .hint("nest them, as in `(1, (2, 3))`"));
        }
        let is_sigma = |half: &Node| half.text().starts_with('σ') && self.scope.get(half.name()).is_none();
        if let Some(sigma) = pair.children().nth(1).filter(is_sigma) {
            return Err(sigma
                .error("a store has to be written out")
                .hint("write it like `{l ↦ 0}`, or `{}` if it is empty"));
        }
        pair.children().map(|half| self.whole(half)).collect()
    }

    /// Lowers `nil` or `nothing`. In `nil : T`, T is the list's type if it is a list type, and otherwise the elements' type.
    fn empty(&mut self, node: Node, shape: Shape, constructor: Constructor) -> Id {
        let id = self.tree.add(Expr::Build(shape, SmallVec::new()), node.span());
        if let Some(ty) = node.optional("type").map(|ty| self.type_of(ty)) {
            self.needs(Edition::NewSyntax);
            self.ascriptions.insert(id, if ty.parts(constructor).is_some() { ty } else { Type::of(constructor, [ty]) });
        }
        id
    }

    /// In a list without commas, `;` separates the elements.
    fn list(&mut self, node: Node<'a>) -> Parsed<Id> {
        let elements = match node.children().filter(|part| part.kind() == "sequence").collect::<Vec<_>>()[..] {
            [] => return Ok(self.empty(node, Shape::Nil, Constructor::List)),
            [sequence] => {
                let extent = self.statements.whole(sequence);
                self.statements_in(extent)?
            }
            ref each => each.iter().map(|element| self.whole(*element)).collect::<Parsed<_>>()?,
        };
        let closer = node.parts().last().unwrap_or(node).span();
        let nil = self.tree.add(Expr::Build(Shape::Nil, SmallVec::new()), closer);
        let last = elements.last().map_or(closer, |last| self.tree.outer_span(*last));
        let cons = |rest, (nth, first): (usize, Id)| {
            let span = if nth == 0 { node.span() } else { self.tree.outer_span(first).to(last) };
            self.tree.add(Expr::Build(Shape::Cons, smallvec![first, rest]), span)
        };
        Ok(elements.into_iter().enumerate().rev().fold(nil, cons))
    }

    fn pipe(&mut self, node: Node<'a>) -> Parsed<Id> {
        let (argument, function) = (self.field(node, "left")?, self.field(node, "right")?);
        let (span, applied) = (
            self.tree.span_up_to(node, Some(function)),
            node.field("operator").span().to(self.tree.outer_span(function)),
        );
        let piped = self.tree.derive(Expr::Var(Name::new(PIPED)), applied);
        let (id, unfolding) = (
            self.tree.add(Expr::Pipe(argument, function), span),
            self.tree.derive(Expr::App(function, piped), applied),
        );
        self.tree.set_unfolding(id, unfolding);
        Ok(id)
    }

    /// The parser has taken `(test) (body)` for an application, and all that follows for more of the test.
    pub(super) fn loop_without_do(&mut self, node: Node<'a>) -> Parsed<(Id, Id)> {
        let first = self.statements.first_of(node.field("test"));
        let is_bracketed = |part: Node| ["group", "block", "skip"].contains(&part.kind()) && part.text() != "skip";
        if first.kind() != "application" || !first.children().all(is_bracketed) {
            return Err(mistakes::missing_do(node, first, self.source));
        }
        self.needs(Edition::NewSyntax);
        Ok((self.field(first, "function")?, self.field(first, "argument")?))
    }

    fn counted_loop(&mut self, node: Node<'a>) -> Parsed<Id> {
        let (header, body) = (node.field("head"), node.field("body"));
        let extent = self.statements.whole(header.child());
        let [first, test, next] = self.statements_in(extent)?[..] else {
            let error = header.error("a `for` has three parts in its brackets").label("expected start, test and step");
            return Err(
                error.hint("write `for (i := 0; !i < 9; i := !i + 1) do …`, with `skip` for a part that does nothing")
            );
        };
        let body = if body.kind() == "sequence" { self.body(node, "do", "body")? } else { self.expr(body)? };
        let (span, head) = (self.tree.span_up_to(node, Some(body)), node.span().start());
        let turn = self.tree.derive(Expr::Seq(body, next), self.tree.span(body));
        let head = Span::new(head, header.span().end());
        let repetition = self.add_loop(test, turn, head, head);
        let unfolding = self.tree.derive(Expr::Seq(first, repetition), head);
        let id = self.tree.add(Expr::For([first, test, next, body]), span);
        self.tree.set_unfolding(id, unfolding);
        Ok(id)
    }

    fn matching(&mut self, node: Node<'a>) -> Parsed<Id> {
        let subject = self.field(node, "operand")?;
        let arms = node.fields("pattern").zip(node.fields("arm")).map(|(pattern, body)| Arm::new(pattern, body));
        let [first, mut second] =
            <[Arm; 2]>::try_from(arms.collect::<Parsed<Vec<_>>>()?).ok().expect("a `match` has two arms");
        let family = family_of(&first, &mut second)?;
        let (earlier, last) = (self.arm(node, &first, &first.names)?, self.arm(node, &second, &second.names)?);
        let (empty, names, full) =
            if first.names.is_empty() { (earlier, second.names, last) } else { (last, first.names, earlier) };
        Ok(self.tree.add(Expr::Match { family, subject, empty, names, full }, self.tree.span_up_to(node, Some(last))))
    }

    fn arm(&mut self, node: Node<'a>, arm: &Arm<'a>, names: &[Name]) -> Parsed<Id> {
        let Some((name, rest)) = names.split_first() else { return self.reach(node, arm.body) };
        self.within(*name, *name, |this| this.arm(node, arm, rest))
    }
}

impl<'a> Arm<'a> {
    fn new(pattern: Node<'a>, body: Node<'a>) -> Parsed<Arm<'a>> {
        let inner = pattern.descendants().filter(|part| part.kind() == "pattern").last().unwrap_or(pattern);
        let shape = match inner.optional("keyword").map(Node::kind) {
            Some("nil" | "[") => Some(Shape::Nil),
            Some("nothing") => Some(Shape::Nothing),
            Some("just") => Some(Shape::Just),
            Some(_) => Some(Shape::Cons),
            None if inner.text() == "_" => None,
            None => {
                let error = pattern.error(format!("`{}` is no pattern", inner.text())).label("expected a pattern");
                return Err(error.hint("write `nil`, `x :: y`, `nothing`, `just x` or `_`"));
            }
        };
        Ok(Arm { shape, names: inner.children().filter(|_| shape.is_some()).map(Node::name).collect(), pattern, body })
    }
}

/// Checks that the two patterns go together. If the second is `_`, it gets the shape that the first lacks.
fn family_of(first: &Arm, second: &mut Arm) -> Parsed<Family> {
    let other = |family: Family| {
        let [empty, full] = family.shapes();
        [(empty, full), (full, empty)]
            .into_iter()
            .find(|(own, _)| first.shape == Some(*own))
            .map(|(_, other)| (family, other))
    };
    match [Family::List, Family::Maybe].into_iter().find_map(other) {
        Some((family, other)) if second.shape.is_none_or(|shape| shape == other) => {
            second.names.resize(other.arity(), Name::new("_"));
            Ok(family)
        }
        _ => {
            let error =
                second.pattern.error("these two patterns don't go together").related(first.pattern.span(), "the first");
            Err(error.hint("a list has `nil` and `x :: y`, and a maybe has `nothing` and `just x`"))
        }
    }
}
