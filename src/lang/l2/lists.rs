//! Prints a term such as `1 :: 2 :: 3 :: nil` as `[1, 2, 3]`, if all its elements are values.

use super::print::Printer;
use super::syntax::{Expr, Substitution, Value};
use crate::kernel::syntax::Id;
use crate::kernel::text::Doc;
use crate::lang::shared::compound::{Compound, Part, Shape};

/// A list with more parts than this is left as it is written.
const MOST_PARTS: usize = 2_000;

/// The part of a list that is not yet printed. A list may start in the program, and go on in a substituted value.
#[derive(Clone)]
enum Rest {
    Written(Id),
    Value(Compound<Value>),
}

impl Printer {
    /// Returns `None` unless the term is a list of values.
    pub(super) fn list(&self, id: Id, env: &Substitution) -> Option<Doc> {
        let (tree, mut rest, mut items) = (&self.program.tree, id, Vec::new());
        while let Expr::Build(Shape::Cons, parts) = &tree[rest]
            && let [head, tail] = parts[..]
            && items.len() < MOST_PARTS
        {
            items.push(head);
            rest = tail;
        }
        let ends_in_nil = matches!(tree[rest], Expr::Build(Shape::Nil, _))
            || self.substituted(rest, env).and_then(Value::as_compound).is_some_and(Compound::is_list);
        let (printer, env) = (self.clone(), env.clone());
        (ends_in_nil && self.are_values(items, &env))
            .then(|| Doc::bracketed_list(Rest::Written(id), move |rest| printer.next_item(rest, &env)))
    }

    fn are_values(&self, mut pending: Vec<Id>, env: &Substitution) -> bool {
        for _ in 0..MOST_PARTS {
            let Some(id) = pending.pop() else { return true };
            match &self.program.tree[id] {
                Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Loc(_) | Expr::Fn(..) => {}
                Expr::Build(_, parts) => pending.extend(parts),
                _ if self.substituted(id, env).is_some() => {}
                _ => return false,
            }
        }
        false
    }

    fn next_item(&self, rest: &Rest, env: &Substitution) -> Option<(Doc, Rest)> {
        let list = match rest {
            Rest::Written(id) if let Expr::Build(_, parts) = &self.program.tree[*id] => {
                let [head, tail] = parts[..] else { return None };
                return Some((self.term(head, env).doc(), Rest::Written(tail)));
            }
            Rest::Written(id) => self.substituted(*id, env)?.as_compound()?,
            Rest::Value(list) => list,
        };
        list.head_and_tail().map(|(head, tail)| (self.value(head).doc(), Rest::Value(tail.clone())))
    }
}
