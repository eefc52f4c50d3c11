//! Prints a list of values in its short form, such as `[1, 2, 3]`.

use super::print::Printer;
use super::syntax::{Expr, Substitution, Term};
use crate::kernel::data::Rows;
use crate::kernel::syntax::Id;
use crate::kernel::text::Doc;

/// A list with more parts than this is left as it is written.
const MOST_PARTS: usize = 2_000;

/// A piece of the program, with the printer that knows which of its variables are bound around it.
type Piece = (Printer, Id, Substitution);

impl Printer {
    /// Returns `None` unless the term is a list of values. By name, a list may have parts that are not evaluated yet.
    pub(super) fn list_of_values(&self, id: Id, s: &Substitution) -> Option<Doc> {
        let (mut rest, mut items) = ((self.clone(), id, s.clone()), Vec::new());
        loop {
            let (printer, id, s) = resolved(rest)?;
            match self.fun.tree[id] {
                Expr::Nil => break,
                Expr::Cons(head, tail) if items.len() < MOST_PARTS => {
                    items.push((printer.clone(), head, s.clone()));
                    rest = (printer, tail, s);
                }
                _ => return None,
            }
        }
        let printed = self.are_values(items.clone()).then(|| Rows::from_iter(items))?;
        let item = move |nth: &usize| {
            let (printer, id, s) = (*nth < printed.len()).then(|| printed.get(*nth))?;
            Some((printer.part(id, &s).doc(), nth + 1))
        };
        Some(Doc::bracketed_list(0, item))
    }

    fn are_values(&self, mut pending: Vec<Piece>) -> bool {
        for _ in 0..MOST_PARTS {
            let Some(piece) = pending.pop() else { return true };
            let Some((printer, id, s)) = resolved(piece) else { continue };
            let within = |part: &Id| (printer.clone(), *part, s.clone());
            match &self.fun.tree[id] {
                Expr::Int(_) | Expr::Bool(_) | Expr::Nil | Expr::Fn(..) => {}
                Expr::Inject(_, e) => pending.push(within(e)),
                Expr::Cons(e1, e2) => pending.extend([e1, e2].map(within)),
                Expr::Tuple(parts) => pending.extend(parts.iter().map(within)),
                _ => return false,
            }
        }
        false
    }
}

/// Replaces a variable by the piece that was substituted for it. Returns `None` if that is a numeral or a truth value.
fn resolved((printer, id, s): Piece) -> Option<Piece> {
    match printer.substituted(id, &s) {
        Some(Term::Code(id, s)) => Some((printer.outside(), *id, s.clone())),
        Some(Term::Int(_) | Term::Bool(_)) => None,
        None => Some((printer, id, s)),
    }
}
