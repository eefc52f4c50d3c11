//! The box-and-arrow picture of one step: its open calls, closures and cells, and what points to what.

use std::cell::LazyCell;
use std::rc::Rc;

use crate::kernel::data::{BindingId, Name, Slot};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Doc, Mark};

/// The boxes are found only when someone looks at them.
#[derive(Clone)]
pub struct Picture {
    /// Whether the program can make closures that capture something. This and `has_cells` hold for the whole run.
    pub has_closures: bool,
    pub has_cells: bool,
    /// The cell that the next step writes.
    pub writes: Option<Slot>,
    /// The cell that the previous step wrote.
    pub written: Option<Slot>,
    pub boxes: Rc<dyn Fn() -> Boxes>,
}

/// Each list has the oldest box first.
#[derive(Clone, Default)]
pub struct Boxes {
    /// The main program, and then the newest of the open calls.
    pub calls: Vec<Node>,
    /// The number of calls that are left out after the main program.
    pub more_calls: usize,
    pub closures: Vec<Node>,
    pub cells: Vec<Node>,
    pub more_cells: usize,
}

/// One box.
#[derive(Clone)]
pub struct Node {
    /// Nothing points to a call, so a call has no address.
    pub address: Option<Address>,
    pub title: Doc,
    /// A call's argument, which follows the title if there is room. The first field shows it too.
    pub argument: Option<Doc>,
    pub function: Option<FunctionSource>,
    pub fields: Vec<Field>,
    /// The number of older fields that are left out.
    pub more_fields: usize,
    /// Whether the next step works in this call, or uses this closure or cell.
    pub is_in_use: bool,
    /// Whether the box is a cell that can no longer be reached.
    pub is_garbage: bool,
}

/// How a closure's function starts, and where it is in the source.
#[derive(Clone)]
pub struct FunctionSource {
    /// The start of the function, such as `fn u`.
    pub head: Doc,
    pub place: Span,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Address {
    /// The newest binding of the closure's environment, and its function's node in the program.
    Closure(BindingId, u64),
    /// The cell's position in the store.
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
    /// Applies `change` to each document. A screen asks for the boxes several times, so the result is kept.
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
