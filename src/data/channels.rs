//! What a program reads and prints.

use std::rc::Rc;

use super::{Int, Rows, Stack};

#[derive(Clone)]
pub struct Channels {
    input: Rc<[Int]>,
    /// How much of the input is used up.
    pub taken: usize,
    output: Stack<Int>,
}

impl Channels {
    pub fn new(input: &[Int]) -> Channels {
        Channels { input: input.into(), taken: 0, output: Stack::new() }
    }

    pub fn read(&mut self) -> Option<Int> {
        let next = self.input.get(self.taken)?.clone();
        self.taken += 1;
        Some(next)
    }

    pub fn print(&mut self, item: Int) {
        self.output.push(item);
    }

    /// Oldest first.
    pub fn output(&self) -> Rows<Int> {
        self.output.rows()
    }
}
