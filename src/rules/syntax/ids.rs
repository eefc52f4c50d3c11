//! The numbers by which a term refers to its grammar.

#[derive(Clone, Copy, PartialEq, Eq, Hash, Default, Debug)]
pub struct SortId(pub u16);

/// What is outermost in a term: a form, the sort of a map, or a kind of leaf.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Head(pub u16);

/// A set of the sorts that are declared with `⊆`, with one bit for each.
pub type Subsets = u32;

impl SortId {
    pub fn index(self) -> usize {
        self.0.into()
    }
}

impl Head {
    pub const INTEGER: Head = Head(0);
    pub const TRUE: Head = Head(1);
    pub const FALSE: Head = Head(2);
    pub const NAME: Head = Head(3);
    pub const HOLE: Head = Head(4);
    pub const UNKNOWN: Head = Head(5);
    pub const FIRST_DECLARED: Head = Head(6);

    pub fn index(self) -> usize {
        self.0.into()
    }
}
