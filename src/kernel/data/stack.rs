//! A stack that is as fast as a `Vec`, and cheap to clone. A clone copies only the top few items, and shares the rest.

use rpds::Vector;

use super::Rows;

#[derive(Clone)]
pub struct Stack<T> {
    /// The lower items, in chunks of `CHUNK`, from the bottom up.
    shared: Vector<Vec<T>>,
    top: Vec<T>,
}

const CHUNK: usize = 32;

impl<T: Clone> Stack<T> {
    pub fn new() -> Self {
        Stack { shared: Vector::new(), top: Vec::new() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.shared.len() * CHUNK + self.top.len()
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.top.len() == self.top.capacity() {
            self.make_room();
        }
        self.top.push(item);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.expose(1);
        self.top.pop()
    }

    /// Returns the top of the stack, with the topmost item last. It has at least `count` items, if the stack does.
    #[inline(always)]
    pub fn expose(&mut self, count: usize) -> &mut [T] {
        if self.top.len() < count && !self.shared.is_empty() {
            self.unshare(count);
        }
        &mut self.top
    }

    /// Returns exactly the topmost `count` items. The stack must have that many.
    #[inline(always)]
    pub fn top(&mut self, count: usize) -> &[T] {
        let exposed = self.expose(count);
        &exposed[exposed.len() - count..]
    }

    #[inline]
    pub fn discard(&mut self, count: usize) {
        let kept = self.expose(count).len().saturating_sub(count);
        self.top.truncate(kept);
    }

    /// The `index` counts from the bottom.
    pub fn get(&self, index: usize) -> &T {
        match self.shared.get(index / CHUNK) {
            Some(chunk) => &chunk[index % CHUNK],
            None => &self.top[index - self.shared.len() * CHUNK],
        }
    }

    /// The `depth` counts from the top.
    #[inline]
    pub fn peek(&self, depth: usize) -> Option<&T> {
        self.len().checked_sub(depth + 1).map(|index| self.get(index))
    }

    /// The topmost `count` items, from the bottom up.
    pub fn topmost(&self, count: usize) -> impl DoubleEndedIterator<Item = &T> {
        (self.len().saturating_sub(count)..self.len()).map(|index| self.get(index))
    }

    /// All the items, from the bottom up.
    pub fn rows(&self) -> Rows<T>
    where
        T: 'static,
    {
        let stack = self.clone();
        Rows::new(self.len(), move |index| stack.get(index).clone())
    }

    /// Moves only half of a full top to `shared`, so that alternate pushes and pops do not copy a chunk each time.
    #[cold]
    fn make_room(&mut self) {
        if self.top.len() >= 2 * CHUNK {
            self.shared.push_back_mut(self.top.drain(..CHUNK).collect());
        }
        self.top.reserve_exact((2 * CHUNK).saturating_sub(self.top.len()));
    }

    #[cold]
    fn unshare(&mut self, count: usize) {
        let kept = self.len().saturating_sub(count) / CHUNK;
        let copied: Vec<_> = (kept..self.shared.len()).flat_map(|chunk| &self.shared[chunk]).cloned().collect();
        self.top.splice(..0, copied);
        (kept..self.shared.len()).for_each(|_| _ = self.shared.drop_last_mut());
    }
}

impl<T: Clone> FromIterator<T> for Stack<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut stack = Stack::new();
        items.into_iter().for_each(|item| stack.push(item));
        stack
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_keeps_its_items_while_the_original_moves_on() {
        let mut stack: Stack<_> = (0..1000).collect();
        let clone = stack.clone();
        assert!((0..1000).rev().all(|n| stack.pop() == Some(n)));
        assert_eq!(stack.pop(), None);
        assert!(clone.topmost(2000).copied().eq(0..1000));
    }
}
