//! Lowers functions, `let` and types.

use super::{Lowering, Wildcards};
use crate::kernel::data::{Name, deep, primed};
use crate::kernel::semantics::Edition;
use crate::kernel::syntax::{Id, Node, Parsed, Span};
use crate::kernel::types::{Constructor, Type};
use crate::lang::l2::syntax::Expr;

impl<'a> Lowering<'a> {
    /// If a parameter has the name of the `recursive` function, it is renamed. Otherwise LETREC would confuse the two.
    pub(super) fn function(
        &mut self,
        node: Node<'a>,
        parameters: &[Node<'a>],
        body: Node<'a>,
        recursive: Option<Name>,
    ) -> Parsed<Id> {
        let Some((first, rest)) = parameters.split_first() else { return self.reach(node, body) };
        let (written, ty) = self.parameter(*first);
        let name = if recursive == Some(written) {
            primed(written, |fresh| self.source.plain_text().contains(fresh))
        } else {
            written
        };
        let body = self.within(written, name, |this| deep(|| this.function(node, rest, body, None)))?;
        Ok(self.tree.add(Expr::Fn(name, ty, body), Span::new(node.span().start(), self.tree.outer_span(body).end())))
    }

    pub(super) fn within<T>(&mut self, written: Name, name: Name, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.scope = self.scope.bind(written, name);
        let lowered = lower(self);
        self.scope = self.scope.older().clone();
        lowered
    }

    pub(super) fn definition(&mut self, node: Node<'a>) -> Parsed<Id> {
        let (name, declared) = self.binder(node);
        let (parameters, value) = (node.fields("parameter").collect::<Vec<_>>(), node.field("value"));
        let from: Option<Vec<_>> = parameters.iter().map(|node| self.parameter(*node).1).collect();
        let ty = declared
            .clone()
            .zip(from)
            .map(|(to, from)| from.into_iter().rev().fold(to, |to, from| Type::function(from, to)));
        let is_recursive = node.optional("rec").is_some();
        let function = if is_recursive {
            let (node, parameters, body) =
                if parameters.is_empty() { recursive_function(value)? } else { (node, parameters.clone(), value) };
            self.within(name, name, |this| this.function(node, &parameters, body, Some(name)))?
        } else {
            self.function(node, &parameters, value, None)?
        };
        if let (Some(result), None) = (declared, &ty) {
            let body = |id: Id, _| if let Expr::Fn(_, _, body) = self.tree[id] { body } else { id };
            self.results.insert(parameters.iter().fold(function, body), result);
        }
        if matches!(self.tree[function], Expr::Fn(..)) {
            self.function_names.insert(function, name);
        }
        let body = self.within(name, name, |this| this.reach(node, node.field("body")))?;
        let span = self.tree.span_up_to(node, Some(body));
        let (true, Expr::Fn(y, from, e1)) = (is_recursive, &self.tree[function]) else {
            return Ok(self.tree.add(Expr::Let(name, ty, function, body), span));
        };
        let (y, from, e1) = (*y, from.clone(), *e1);
        if ty.is_none() {
            self.needs(Edition::NewSyntax);
        }
        let head = Span::new(span.start(), node.field("name").span().end());
        let inner =
            self.tree.derive(Expr::LetRec { name, ty: ty.clone(), function, body: e1, is_unfolded: true }, head);
        let unfolding = self.tree.add(Expr::Fn(y, from, inner), self.tree.span(function));
        let outer = self.tree.add(Expr::LetRec { name, ty, function, body, is_unfolded: false }, span);
        self.function_names.insert(unfolding, name);
        [inner, outer].into_iter().for_each(|id| self.tree.set_unfolding(id, unfolding));
        Ok(outer)
    }

    /// Returns the name that a `let` or a parameter binds, and the type that is written for it.
    fn binder(&mut self, node: Node) -> (Name, Option<Type>) {
        match (node.field("name"), node.optional("type").map(|ty| self.type_of(ty))) {
            (unit, ty) if unit.kind() == "unit_pattern" => (Name::new("_"), ty.or(Some(Type::Unit))),
            (name, ty) => (name.name(), ty),
        }
    }

    fn parameter(&mut self, node: Node) -> (Name, Option<Type>) {
        let (name, ty) = self.binder(node);
        let is_wildcard = ty.is_none() && name.as_str() == "_";
        self.has_wildcards |= is_wildcard;
        let ty = ty.or((is_wildcard && self.wildcards == Wildcards::Unit).then_some(Type::Unit));
        if ty.is_none() {
            self.needs(if is_wildcard { Edition::NewMeaning } else { Edition::NewSyntax });
        }
        (name, ty)
    }

    pub(super) fn type_of(&mut self, node: Node) -> Type {
        let parts: Vec<_> = node.children().map(|part| deep(|| self.type_of(part))).collect();
        if ["product_type", "data_type"].contains(&node.kind()) {
            self.needs(Edition::NewSyntax);
        }
        match (node.kind(), node.text()) {
            ("function_type", _) => {
                parts.into_iter().rev().reduce(|to, from| Type::function(from, to)).expect("an arrow has two sides")
            }
            ("reference_type", _) => Type::of(Constructor::Reference, parts),
            ("product_type", _) => Type::of(Constructor::Product, parts),
            ("data_type", _) if node.field("former").kind() == "list" => Type::of(Constructor::List, parts),
            ("data_type", _) => Type::of(Constructor::Maybe, parts),
            (_, "intref") => Type::of(Constructor::Reference, [Type::Int]),
            (_, "int") => Type::Int,
            (_, "bool") => Type::Bool,
            _ => Type::Unit,
        }
    }
}

/// Finds the `fn` of a `let rec` inside any brackets, and returns it with its parameters and its body.
fn recursive_function(value: Node<'_>) -> Parsed<(Node<'_>, Vec<Node<'_>>, Node<'_>)> {
    let mut node = value;
    while ["sequence", "group", "block"].contains(&node.kind()) && node.children().count() == 1 {
        node = node.child();
    }
    if node.kind() != "function" {
        let error = value.error("`let rec` defines a function, and this is not one").label("expected `fn`");
        return Err(error.hint("write `(fn y:int => …)` here, or drop `rec`"));
    }
    Ok((node, node.fields("parameter").collect(), node.field("body")))
}
