//! A list whose items are built only when someone asks for them. A pane shows ten rows of a huge store at little cost.

use std::rc::Rc;

pub struct Rows<T> {
    len: usize,
    item: Rc<dyn Fn(usize) -> T>,
}

impl<T: 'static> Rows<T> {
    pub fn new(len: usize, item: impl Fn(usize) -> T + 'static) -> Self {
        Rows { len, item: Rc::new(item) }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn get(&self, index: usize) -> T {
        (self.item)(index)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator {
        (0..self.len).map(|index| self.get(index))
    }

    pub fn reversed(self) -> Rows<T> {
        Rows::new(self.len, move |index| self.get(self.len - 1 - index))
    }

    pub fn map<U: 'static>(self, change: impl Fn(usize, T) -> U + 'static) -> Rows<U> {
        Rows::new(self.len, move |index| change(index, self.get(index)))
    }
}

impl<T> Clone for Rows<T> {
    fn clone(&self) -> Self {
        Rows { len: self.len, item: self.item.clone() }
    }
}

impl<T: Clone + 'static> FromIterator<T> for Rows<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items: Vec<T> = items.into_iter().collect();
        Rows::new(items.len(), move |index| items[index].clone())
    }
}

impl<T: 'static> Default for Rows<T> {
    fn default() -> Self {
        Rows::new(0, |_| unreachable!("an empty list has no item"))
    }
}
