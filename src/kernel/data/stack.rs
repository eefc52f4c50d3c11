//! A stack as fast as a `Vec`, whose clones share all but the top.

use rpds::Vector;

use super::Rows;

#[derive(Clone)]
pub struct Stack<T> {
    /// Chunks of `CHUNK` items, bottom first.
    frozen: Vector<Vec<T>>,
    top: Vec<T>,
}

const CHUNK: usize = 32;

impl<T: Clone> Stack<T> {
    pub fn new() -> Self {
        Stack { frozen: Vector::new(), top: Vec::new() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.frozen.len() * CHUNK + self.top.len()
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

    /// The top of the stack, topmost last: at least `count` items, if it has that many.
    #[inline(always)]
    pub fn expose(&mut self, count: usize) -> &mut [T] {
        if self.top.len() < count && !self.frozen.is_empty() {
            self.thaw(count);
        }
        &mut self.top
    }

    /// Exactly the topmost `count` items, which it must have.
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

    /// Counts from the bottom.
    pub fn get(&self, index: usize) -> &T {
        match self.frozen.get(index / CHUNK) {
            Some(chunk) => &chunk[index % CHUNK],
            None => &self.top[index - self.frozen.len() * CHUNK],
        }
    }

    /// Counts from the top.
    #[inline]
    pub fn peek(&self, depth: usize) -> Option<&T> {
        self.len().checked_sub(depth + 1).map(|index| self.get(index))
    }

    /// The topmost `count` items, lowest first.
    pub fn topmost(&self, count: usize) -> impl DoubleEndedIterator<Item = &T> {
        (self.len().saturating_sub(count)..self.len()).map(|index| self.get(index))
    }

    /// Bottom first.
    pub fn rows(&self) -> Rows<T>
    where
        T: 'static,
    {
        let stack = self.clone();
        Rows::new(self.len(), move |index| stack.get(index).clone())
    }

    /// Freezes only half of a full top, so that a push and a pop in turn don't copy a chunk each time.
    #[cold]
    fn make_room(&mut self) {
        if self.top.len() >= 2 * CHUNK {
            self.frozen.push_back_mut(self.top.drain(..CHUNK).collect());
        }
        self.top.reserve_exact((2 * CHUNK).saturating_sub(self.top.len()));
    }

    #[cold]
    fn thaw(&mut self, count: usize) {
        let kept = self.len().saturating_sub(count) / CHUNK;
        let thawed: Vec<_> = (kept..self.frozen.len()).flat_map(|chunk| &self.frozen[chunk]).cloned().collect();
        self.top.splice(..0, thawed);
        (kept..self.frozen.len()).for_each(|_| _ = self.frozen.drop_last_mut());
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
