//! The free variables of a program's subterms. The printer finds them, because it already knows every binder.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::print::Printer;
use super::syntax::{Expr, L2};
use crate::kernel::data::Name;
use crate::kernel::syntax::Id;
use crate::kernel::text::Notation;

impl L2 {
    /// Returns `None` if the subterm is too long to search.
    pub fn free_variables(self: &Rc<Self>, id: Id) -> Option<Rc<[Name]>> {
        let known = self.functions.free_variables.borrow().get(&id).cloned();
        known.unwrap_or_else(|| {
            let free = Printer::new(self, Notation::default()).bare(id).free_variables().map(Rc::from);
            self.functions.free_variables.borrow_mut().insert(id, free.clone());
            free
        })
    }

    /// Whether any function uses a variable from outside itself.
    pub fn captures(self: &Rc<Self>) -> bool {
        *self.functions.any_captures.get_or_init(|| {
            // The `fn` of a `let rec` uses its own name, but only its unfolding becomes a value.
            let recursive = |expr: &Expr| if let Expr::LetRec { function, .. } = expr { Some(*function) } else { None };
            let recursive: FxHashSet<_> = self.tree.nodes().filter_map(recursive).collect();
            let mut functions =
                self.tree.ids().filter(|id| matches!(self.tree[*id], Expr::Fn(..)) && !recursive.contains(id));
            functions.any(|function| self.free_variables(function).is_none_or(|free| !free.is_empty()))
        })
    }
}
