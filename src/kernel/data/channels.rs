//! What a program reads and prints.

use std::rc::Rc;
use std::sync::Arc;

use super::{Fingerprint, Int, Rows, Stack};

#[derive(Clone)]
pub struct Channels {
    input: Rc<[Int]>,
    /// The number of input values that have been read.
    pub taken: usize,
    output: Rc<Log>,
}

/// What one step prints.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Item {
    Int(Int),
    Bool(bool),
    Text(Arc<str>),
    NewLine,
}

/// What ends a line of output.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnds {
    EveryItem,
    NewLine,
}

#[derive(Clone)]
struct Log {
    items: Stack<Item>,
    ends: LineEnds,
    /// The position of each line's first item.
    line_starts: Stack<usize>,
    fingerprint: Fingerprint,
}

impl Channels {
    pub fn new(input: &[Int], ends: LineEnds) -> Channels {
        let output = Log { items: Stack::new(), ends, line_starts: Stack::new(), fingerprint: Fingerprint::default() };
        Channels { input: input.into(), taken: 0, output: Rc::new(output) }
    }

    pub fn read(&mut self) -> Option<Int> {
        let next = self.input.get(self.taken)?.clone();
        self.taken += 1;
        Some(next)
    }

    pub fn print(&mut self, item: Item) {
        let starts_line = self.next_line() == self.output.line_starts.len();
        let log = Rc::make_mut(&mut self.output);
        if starts_line {
            log.line_starts.push(log.items.len());
        }
        log.fingerprint = Fingerprint::of((log.fingerprint, &item));
        log.items.push(item);
    }

    /// The number of the line on which the next item will be printed, counting from 0.
    pub fn next_line(&self) -> usize {
        let Log { items, ends, line_starts, .. } = &*self.output;
        let is_open = *ends == LineEnds::NewLine && items.peek(0).is_some_and(|last| *last != Item::NewLine);
        line_starts.len() - usize::from(is_open)
    }

    /// The items that have been printed, oldest first.
    pub fn output(&self) -> Rows<Item> {
        self.output.items.rows()
    }

    pub fn lines(&self) -> Rows<Rows<Item>> {
        let log = self.output.clone();
        Rows::new(log.line_starts.len(), move |line| {
            let start_of =
                |line| if line < log.line_starts.len() { *log.line_starts.get(line) } else { log.items.len() };
            let (start, end, log) = (start_of(line), start_of(line + 1), log.clone());
            let is_ended = *log.items.get(end - 1) == Item::NewLine;
            Rows::new(end - start - usize::from(is_ended), move |nth| log.items.get(start + nth).clone())
        })
    }

    /// The fingerprint of the output. It does not cover the input.
    pub fn fingerprint(&self) -> Fingerprint {
        self.output.fingerprint
    }
}
