//! A shared pointer for chains that may have millions of nodes.
//!
//! Dropping a chain of plain `Rc`s recurses once for each node, and overflows the stack. A [`Link`] recurses only
//! `DEEPEST_DROP` levels. It puts deeper nodes on a list, which the outermost drop then empties.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;

pub struct Link<T: 'static>(Option<Rc<T>>);

const DEEPEST_DROP: u32 = 64;

thread_local! {
    static DEPTH: Cell<u32> = const { Cell::new(0) };
    static ANY_POSTPONED: Cell<bool> = const { Cell::new(false) };
    static POSTPONED: RefCell<Vec<Rc<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

impl<T> Link<T> {
    pub fn new(value: T) -> Self {
        Link(Some(Rc::new(value)))
    }

    /// A link to nothing, which ends a chain. It must be read only through `get`.
    pub const fn end() -> Self {
        Link(None)
    }

    #[inline]
    pub fn get(&self) -> Option<&T> {
        self.0.as_deref()
    }

    /// Copies the value first if another link shares it.
    #[inline]
    pub fn make_mut(&mut self) -> &mut T
    where
        T: Clone,
    {
        Rc::make_mut(self.0.as_mut().expect("the end of a chain is only read through `get`"))
    }

    /// Returns `None` if another link shares the value.
    #[inline]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.as_mut().and_then(Rc::get_mut)
    }

    /// Returns `None` at the end of a chain.
    pub fn into_inner(mut self) -> Option<T>
    where
        T: Clone,
    {
        self.0.take().map(Rc::unwrap_or_clone)
    }

    /// Two links have the same address only if they share one node.
    pub fn address(&self) -> usize {
        self.0.as_ref().map_or(0, |rc| Rc::as_ptr(rc) as usize)
    }
}

impl<T> Deref for Link<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.get().expect("the end of a chain is only read through `get`")
    }
}

impl<T> Clone for Link<T> {
    #[inline]
    fn clone(&self) -> Self {
        Link(self.0.clone())
    }
}

impl<T> Drop for Link<T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(last) = self.0.take().filter(|rc| Rc::strong_count(rc) == 1) {
            release(last);
        }
    }
}

#[inline(never)]
fn release<T: 'static>(last: Rc<T>) {
    let depth = DEPTH.get();
    if depth == DEEPEST_DROP {
        ANY_POSTPONED.set(true);
        return POSTPONED.with_borrow_mut(|postponed| postponed.push(last));
    }
    DEPTH.set(depth + 1);
    drop(last);
    if depth == 0 && ANY_POSTPONED.get() {
        while let Some(next) = POSTPONED.with_borrow_mut(Vec::pop) {
            drop(next);
        }
        ANY_POSTPONED.set(false);
    }
    DEPTH.set(depth);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_chain_is_freed_to_its_end() {
        struct Node {
            _next: Link<Node>,
            _witness: Rc<()>,
        }
        let witness = Rc::new(());
        let link = |next, _| Link::new(Node { _next: next, _witness: witness.clone() });
        drop((0..1_000_000).fold(Link::end(), link));
        assert_eq!(Rc::strong_count(&witness), 1);
    }
}
