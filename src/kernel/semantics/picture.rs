//! What points to what: the open calls, the closures and the cells of one step, as boxes.

use std::cell::LazyCell;
use std::rc::Rc;

use crate::kernel::data::{BindingId, Name, Slot};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Doc, Mark};

/// The picture of one step. Its boxes are found only when someone looks.
#[derive(Clone)]
pub struct Picture {
    /// Whether the program can make closures that capture something. Like the next, it holds for the whole run.
    pub has_closures: bool,
    pub has_cells: bool,
    /// The cell that the step to come writes.
    pub writes: Option<Slot>,
    /// The cell that the step before wrote.
    pub written: Option<Slot>,
    pub boxes: Rc<dyn Fn() -> Boxes>,
}

/// Each list has the oldest box first.
#[derive(Clone, Default)]
pub struct Boxes {
    /// The main program, and then the newest of the open calls.
    pub calls: Vec<Node>,
    /// How many calls lie between the main program and those.
    pub more_calls: usize,
    pub closures: Vec<Node>,
    pub cells: Vec<Node>,
    pub more_cells: usize,
}

/// One box.
#[derive(Clone)]
pub struct Node {
    /// Nothing points to a call, so a call has none.
    pub address: Option<Address>,
    pub title: Doc,
    /// A call's title is its function, and this follows if there is room. The first field has it too.
    pub argument: Option<Doc>,
    pub function: Option<Written>,
    pub fields: Vec<Field>,
    /// How many older fields are left out.
    pub more_fields: usize,
    /// Whether the step to come works in it, or on it.
    pub is_in_use: bool,
    /// Whether it is a cell that nothing reaches any more.
    pub is_garbage: bool,
}

/// How a closure's function starts, and where it is in the source.
#[derive(Clone)]
pub struct Written {
    /// `fn u`
    pub head: Doc,
    pub place: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Address {
    /// The newest binding of its environment, and its function's place in the program.
    Closure(BindingId, u64),
    /// Its position in the store.
    Cell(usize),
}

/// A variable with its value, or the contents of a cell.
#[derive(Clone)]
pub struct Field {
    pub variable: Option<Name>,
    pub value: Doc,
    pub points_to: Option<Address>,
    pub mark: Mark,
    pub is_shadowed: bool,
}

impl Picture {
    /// With `change` made to every document in it. A screen asks for the boxes several times, so they are kept.
    pub fn map(self, change: impl Fn(Doc) -> Doc + 'static) -> Picture {
        let boxes = self.boxes.clone();
        let changed = LazyCell::new(move || {
            let mut boxes = boxes();
            for node in [&mut boxes.calls, &mut boxes.closures, &mut boxes.cells].into_iter().flatten() {
                node.title = change(node.title.clone());
                node.argument = node.argument.take().map(&change);
                node.fields.iter_mut().for_each(|field| field.value = change(field.value.clone()));
            }
            boxes
        });
        Picture { boxes: Rc::new(move || Boxes::clone(&changed)), ..self }
    }
}
