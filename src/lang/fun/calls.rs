//! Decides which applications are calls. A `let` and a case also become applications, but they only bind variables.

use super::print::Printer;
use super::sugar::Prepared;
use super::syntax::Strategy::{ByName, ByValue};
use super::syntax::{Expr, Substitution, Term};
use crate::kernel::semantics::{Binding, Entered};
use crate::kernel::syntax::Id;
use crate::kernel::text::Application;

impl Prepared {
    /// Whether the construct at `id` is a call that is ready to be made, now that its `operands` are evaluated.
    pub fn is_call(&self, id: Id, operands: &[Term]) -> bool {
        self.applied(id, operands)
            .is_some_and(|(function, _)| !self.binders.contains(&function) && self.takes_last_argument(function))
    }

    /// What the construct binds, if it is an application that is ready.
    pub fn binding(&self, id: Id, s: &Substitution, operands: &[Term], depth: usize) -> Option<Binding> {
        let ((function, inner), printer) = (self.applied(id, operands)?, Printer::plain(&self.fun));
        let (Expr::App(_, e2), Expr::Fn(pattern, _)) = (&self.fun.tree[id], &self.fun.tree[function]) else {
            return None;
        };
        let argument = printer.term(&operands.get(1).cloned().unwrap_or_else(|| self.fun.term(*e2, s)));
        // The variable that a pattern unfolds to is not in the source, so it would be a useless name.
        let parameter = self.fun.variables(*pattern).pop().filter(|_| !self.fun.tree.is_derived(*pattern));
        if self.binders.contains(&function) {
            return Some(Binding::Let(parameter?, argument.doc()));
        }
        let application = Application { function: printer.applied(function, inner), argument };
        Some(Binding::Argument(Entered { application, parameter, is_call: self.takes_last_argument(function), depth }))
    }

    fn applied<'a>(&self, id: Id, operands: &'a [Term]) -> Option<(Id, &'a Substitution)> {
        let ((Expr::App(..), [Term::Code(function, inner), _], ByValue)
        | (Expr::App(..), [Term::Code(function, inner)], ByName)) = (&self.fun.tree[id], operands, self.strategy)
        else {
            return None;
        };
        matches!(self.fun.tree[*function], Expr::Fn(..)).then_some((*function, inner))
    }

    /// This looks at the body in the source, and skips the `let`s that sugar has put around it.
    fn takes_last_argument(&self, function: Id) -> bool {
        let Expr::Fn(_, mut body) = self.fun.tree[function] else { return false };
        while let Expr::Let(_, inner) | Expr::LetRec { body: inner, .. } = self.fun.tree[body]
            && self.fun.tree.is_derived(body)
        {
            body = inner;
        }
        !matches!(self.fun.tree[body], Expr::Fn(..))
    }
}
