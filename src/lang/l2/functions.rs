//! What the program's text says about its functions. All three ways to run it name them from this.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashMap;

use super::syntax::{Expr, Functions, L2};
use crate::kernel::data::{Env, Name};
use crate::kernel::syntax::{Id, Tree};

/// A function that took one argument, and gave back a function that waits for the next.
pub struct Earlier<'a, V: 'static> {
    /// A `fn`, or a `let rec`.
    pub made: Id,
    pub argument: &'a V,
    /// As it was before the argument was bound.
    pub env: &'a Env<V>,
}

impl Functions {
    pub fn new(tree: &Tree<Expr>, names: FxHashMap<Id, Name>) -> Functions {
        // A `let rec` comes after its `fn` in the tree, and so takes its place here.
        let enclosing = tree.ids().filter_map(|made| match tree[made] {
            Expr::Fn(..) | Expr::LetRec { is_unfolded: false, .. } => {
                let (_, _, body) = parts(tree, made);
                matches!(tree[body], Expr::Fn(..)).then_some((body, made))
            }
            _ => None,
        });
        Functions {
            names,
            enclosing: enclosing.collect(),
            free_variables: RefCell::default(),
            any_captures: OnceCell::new(),
        }
    }
}

/// The name that a function has for itself if it is recursive, its parameter, and its body. `made` is a `fn` or a
/// `let rec`.
#[inline]
pub fn parts(tree: &Tree<Expr>, made: Id) -> (Option<Name>, Name, Id) {
    let (itself, function) =
        if let Expr::LetRec { name, function, .. } = tree[made] { (Some(name), function) } else { (None, made) };
    let Expr::Fn(x, _, e) = tree[function] else { unreachable!("a closure is made from a function") };
    (itself, x, e)
}

/// Whether applying the function gives it its last argument.
pub fn takes_last_argument(tree: &Tree<Expr>, made: Id) -> bool {
    let (_, _, body) = parts(tree, made);
    let body = if let Expr::LetRec { is_unfolded: true, body, .. } = tree[body] { body } else { body };
    !matches!(tree[body], Expr::Fn(..))
}

impl L2 {
    /// The application that gave back the `fn` at `id`, if that is the whole body of another `fn`.
    pub fn earlier<'a, V>(&self, id: Id, env: &'a Env<V>) -> Option<Earlier<'a, V>> {
        let made = *self.functions.enclosing.get(&id)?;
        let (argument, env) = env.split_at(parts(&self.tree, made).1)?;
        Some(Earlier { made, argument, env })
    }
}
