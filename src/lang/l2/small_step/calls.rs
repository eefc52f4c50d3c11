//! Where calls begin and end. A term keeps no trace of a call, so a call is the subterm at the depth of its redex.

use super::arithmetic::Arithmetic;
use super::{Redex, SmallStep, refocus};
use crate::kernel::semantics::{Binding, Calls, Entered};
use crate::kernel::text::{Application, Doc, Notation};
use crate::lang::l2::functions::{parts, takes_last_argument};
use crate::lang::l2::print::{Printer, raise};
use crate::lang::l2::syntax::{Expr, Value};

impl Calls for SmallStep {
    fn binding(&self) -> Option<Binding> {
        let (tree, print) = (&self.program.tree, |value| Printer::new(&self.program, Notation::default()).value(value));
        match (&self.redex, &tree[self.at]) {
            (Redex::Let(value, _), Expr::Let(x, ..)) => Some(Binding::Let(*x, print(value).doc())),
            (Redex::App(function @ Value::Fn(made, _), argument), _) => Some(Binding::Argument(Entered {
                application: Application { function: print(function), argument: print(argument) },
                parameter: Some(parts(tree, *made).1),
                is_call: takes_last_argument(tree, *made),
                depth: self.frames.len(),
            })),
            _ => None,
        }
    }

    /// Takes the step in the call's own subterm, and sees whether that is then a value.
    fn result(&self, depth: usize) -> Option<Doc> {
        let (inside, mut next) = (self.frames.len().checked_sub(depth)?, self.clone());
        let (_, term) = next.reduce().ok()?;
        let arithmetic = &mut Arithmetic { tree: &self.program.tree, store: &next.store, spare: 0 };
        match refocus(&mut self.frames.topmost(inside).cloned().collect(), term, arithmetic) {
            (_, Redex::None(value)) => Some(self.print(&value)),
            (_, Redex::Uncaught(_)) => Some(raise().doc()),
            _ => None,
        }
    }
}
