//! Facts about functions and closures that both Lambda and Three need for names, calls and the picture.

use std::rc::Rc;

use super::{Dialect, Expr, Terms};
use crate::kernel::data::{Env, Name};
use crate::kernel::semantics::{Binding, Entered, FunctionSource};
use crate::kernel::syntax::Id;
use crate::kernel::text::{Application, Doc, Phrase, TermId, TermInfo, doc};
use crate::lang::shared::picture::Contents;

/// The free variables of a function are found only if it has at most this many nodes.
const MOST_PARTS: usize = 1_500;

impl Terms {
    /// Describes a closure of the function at `id` for the naming. `value` prints a value, and `closure` builds one.
    pub fn about_closure<V>(
        &self,
        id: Id,
        env: &Env<V>,
        value: impl Fn(&V) -> Phrase,
        closure: impl Fn(Id, Env<V>) -> V,
    ) -> TermInfo {
        let application = self.enclosing.get(&id).zip(env.newest()).map(|(outer, (_, argument))| Application {
            function: value(&closure(*outer, env.older().clone())),
            argument: value(argument),
        });
        let free = self.free_variables(id);
        let about = TermInfo::written(id, self.tree.span(id)).under(env, free.as_deref(), |_| true, |v| value(v).doc());
        // A closure is printed with its whole environment, so closures with different environments get different names.
        TermInfo { identity: TermId::Node(id.into(), env.binding_id()), application, ..about }
    }

    pub fn closure_contents<V>(&self, id: Id, env: &Env<V>) -> Contents<V> {
        let binder = if self.dialect == Dialect::Lambda { Doc::keyword("λ") } else { Doc::leading("fn") };
        let head = doc![binder, self.parameter(id).map_or(Doc::EMPTY, Doc::from)];
        let function = FunctionSource { head, place: self.tree.span(id) };
        Contents::Closure { env: env.clone(), free: self.free_variables(id), function }
    }

    /// The binding that results from applying the function at `id`. A function that comes from a `let` counts as that
    /// `let`.
    pub fn binding(&self, id: Id, application: Application, depth: usize) -> Option<Binding> {
        let parameter = self.parameter(id)?;
        Some(match self.tree.is_derived(id) {
            true => Binding::Let(parameter, application.argument.doc()),
            false => {
                let is_call = self.takes_last_argument(id);
                Binding::Argument(Entered { application, parameter: Some(parameter), is_call, depth })
            }
        })
    }

    /// Whether applying the function at `id` is a call.
    pub fn takes_last_argument(&self, id: Id) -> bool {
        matches!(self.tree[id], Expr::Fn(_, body) if !matches!(self.tree[body], Expr::Fn(..)))
            && !self.tree.is_derived(id)
    }

    /// Whether any function uses a variable from outside itself.
    pub fn captures(&self) -> bool {
        *self.captures.get_or_init(|| {
            let mut functions =
                self.tree.ids().filter(|id| self.parameter(*id).is_some() && !self.tree.is_derived(*id));
            functions.any(|function| self.free_variables(function).is_none_or(|free| !free.is_empty()))
        })
    }

    fn parameter(&self, id: Id) -> Option<Name> {
        if let Expr::Fn(x, _) = self.tree[id] { Some(x) } else { None }
    }

    /// Returns `None` if the term is too large to search.
    fn free_variables(&self, id: Id) -> Option<Rc<[Name]>> {
        let (mut pending, mut free) = (vec![(id, Env::new())], Vec::new());
        for _ in 0..MOST_PARTS {
            let Some((id, bound)) = pending.pop() else { return Some(free.into()) };
            let within = |part| (part, bound.clone());
            match self.tree[id] {
                Expr::Int(_) | Expr::Bool(_) => {}
                Expr::Var(x) => free.extend(bound.get(x).is_none().then_some(x)),
                Expr::Not(e) => pending.push(within(e)),
                Expr::Op(_, e1, e2) | Expr::App(e1, e2) => pending.extend([e1, e2].map(within)),
                Expr::If(e1, e2, e3) => pending.extend([e1, e2, e3].map(within)),
                Expr::Fn(x, e) => pending.push((e, bound.bind(x, ()))),
                Expr::Let(x, e1, e2) => pending.extend([within(e1), (e2, bound.bind(x, ()))]),
            }
        }
        None
    }
}
