//! What the program's text says about its functions. All the semantics name functions and count calls from this.

use rustc_hash::FxHashMap;

use super::syntax::{Expr, Functions, L2, Value};
use crate::kernel::data::{Env, Name};
use crate::kernel::semantics::{Binding, Entered};
use crate::kernel::syntax::{Id, Tree};
use crate::kernel::text::{Application, Phrase};

/// An application such as `add 1`, which returned a function that waits for the next argument.
pub struct PartialApplication<'a> {
    /// The `fn` or the `let rec` that was applied.
    pub function: Id,
    pub argument: &'a Value,
    /// The environment before the argument was bound.
    pub env: &'a Env<Value>,
}

impl Functions {
    pub fn new(tree: &Tree<Expr>, names: FxHashMap<Id, Name>) -> Functions {
        // A `let rec` comes after its `fn` in the tree, so it replaces that `fn` in the map.
        let enclosing = tree.ids().filter_map(|function| match tree[function] {
            Expr::Fn(..) | Expr::LetRec { is_unfolded: false, .. } => {
                let (_, _, body) = function_parts(tree, function);
                matches!(tree[body], Expr::Fn(..)).then_some((body, function))
            }
            _ => None,
        });
        let (enclosing, (free_variables, any_captures)) = (enclosing.collect(), Default::default());
        Functions { names, enclosing, free_variables, any_captures }
    }
}

/// Takes a `fn` or a `let rec`. Returns the function's own name if it is recursive, its parameter, and its body.
#[inline]
pub fn function_parts(tree: &Tree<Expr>, id: Id) -> (Option<Name>, Name, Id) {
    let (itself, function) =
        if let Expr::LetRec { name, function, .. } = tree[id] { (Some(name), function) } else { (None, id) };
    let Expr::Fn(x, _, e) = tree[function] else { unreachable!("a closure is made from a function") };
    (itself, x, e)
}

impl L2 {
    /// Whether the value is a function whose body does more than return another function.
    pub fn takes_last_argument(&self, function: &Value) -> bool {
        let Value::Fn(id, _) = function else { return false };
        let (_, _, body) = function_parts(&self.tree, *id);
        let body = if let Expr::LetRec { is_unfolded: true, body, .. } = self.tree[body] { body } else { body };
        !matches!(self.tree[body], Expr::Fn(..))
    }

    /// Describes the step that enters the function's body. Returns `None` if `function` is not a function.
    pub fn entered(
        &self,
        function: &Value,
        v: &Value,
        depth: usize,
        print: impl Fn(&Value) -> Phrase,
    ) -> Option<Binding> {
        let Value::Fn(id, _) = function else { return None };
        let (_, parameter, _) = function_parts(&self.tree, *id);
        let application = Application { function: print(function), argument: print(v) };
        let is_call = self.takes_last_argument(function);
        Some(Binding::Argument(Entered { application, parameter: Some(parameter), is_call, depth }))
    }

    /// If the `fn` at `id` is the whole body of another `fn`, this finds the application that returned it.
    pub fn partial_application<'a>(&self, id: Id, env: &'a Env<Value>) -> Option<PartialApplication<'a>> {
        let function = *self.functions.enclosing.get(&id)?;
        let (_, parameter, _) = function_parts(&self.tree, function);
        let (argument, env) = env.split_at(parameter)?;
        Some(PartialApplication { function, argument, env })
    }
}
