//! An abstract syntax tree. Its nodes are in one array, so a small number names a term, and freeing needs no recursion.

use std::ops::{Index, IndexMut};

use super::{Node, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub struct Id(u32);

impl Id {
    /// Every tree has this node, so it can be a placeholder until the real node is known.
    pub const FIRST: Id = Id(0);

    pub fn position(self) -> usize {
        self.0 as usize
    }
}

impl From<Id> for u64 {
    fn from(id: Id) -> u64 {
        id.0.into()
    }
}

#[derive(Clone)]
pub struct Tree<E> {
    nodes: Vec<E>,
    spans: Vec<Span>,
    outer_spans: Vec<Span>,
    unfoldings: Vec<Id>,
    is_derived: Vec<bool>,
}

impl<E> Tree<E> {
    pub fn new() -> Self {
        Tree { nodes: vec![], spans: vec![], outer_spans: vec![], unfoldings: vec![], is_derived: vec![] }
    }

    pub fn add(&mut self, node: E, span: Span) -> Id {
        let id = Id(self.nodes.len() as u32);
        self.nodes.push(node);
        self.spans.push(span);
        self.outer_spans.push(span);
        self.unfoldings.push(id);
        self.is_derived.push(false);
        id
    }

    /// Adds a node that a rule makes. Its span says where it comes from, though the text there is not its own.
    pub fn derive(&mut self, node: E, span: Span) -> Id {
        let id = self.add(node, span);
        self.is_derived[id.position()] = true;
        id
    }

    pub fn is_derived(&self, id: Id) -> bool {
        self.is_derived[id.position()]
    }

    pub fn span(&self, id: Id) -> Span {
        self.spans[id.0 as usize]
    }

    /// Returns the node's span, including any brackets that were written around it.
    pub fn outer_span(&self, id: Id) -> Span {
        self.outer_spans[id.0 as usize]
    }

    /// Returns the span of a construct. If its `last` part is a body that was cut short, the construct ends there too.
    pub fn span_up_to(&self, node: Node, last: Option<Id>) -> Span {
        let end = last.filter(|_| node.optional("closer").is_none()).map(|last| self.outer_span(last).end());
        Span::new(node.span().start(), end.unwrap_or(node.span().end()))
    }

    pub fn set_outer_span(&mut self, id: Id, span: Span) {
        self.outer_spans[id.0 as usize] = span;
    }

    /// Returns what a loop, a recursive definition or a piece of sugar is rewritten to. That depends only on
    /// the text, so it is built once, when the program is read.
    #[inline]
    pub fn unfolding(&self, id: Id) -> Id {
        self.unfoldings[id.0 as usize]
    }

    pub fn set_unfolding(&mut self, id: Id, unfolding: Id) {
        self.unfoldings[id.0 as usize] = unfolding;
    }

    /// Returns the node that was added in that position. A node's subterms are added before it.
    pub fn id(&self, position: usize) -> Option<Id> {
        (position < self.nodes.len()).then_some(Id(position as u32))
    }

    pub fn ids(&self) -> impl Iterator<Item = Id> {
        (0..).map_while(|position| self.id(position))
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = &E> {
        self.nodes.iter()
    }
}

impl<E> Index<Id> for Tree<E> {
    type Output = E;

    #[inline]
    fn index(&self, id: Id) -> &E {
        &self.nodes[id.0 as usize]
    }
}

impl<E> IndexMut<Id> for Tree<E> {
    fn index_mut(&mut self, id: Id) -> &mut E {
        &mut self.nodes[id.0 as usize]
    }
}
