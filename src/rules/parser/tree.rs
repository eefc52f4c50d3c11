//! The parse tree of a text that has exactly one reading.

use super::automaton::Automaton;
use super::glr::{Forest, PhraseId};
use super::{Action, Start, Terminal};
use crate::kernel::data::Int;
use crate::kernel::syntax::{Diagnostic, Parsed, Span};

pub struct Tree<'a> {
    /// The start that read the text.
    pub start: Start,
    pub(super) automaton: &'a Automaton,
    pub(super) source: &'a str,
    pub(super) forest: Forest,
    pub(super) root: PhraseId,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree<'a>,
    id: PhraseId,
}

pub enum Syntax<'a> {
    Leaf(Terminal),
    /// The production's action, and the parts of its form that are not written.
    Branch(Action, &'a [usize]),
}

impl Tree<'_> {
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, id: self.root }.parse_count()
    }
}

impl<'a> Node<'a> {
    pub fn syntax(self) -> Syntax<'a> {
        let (automaton, symbol) = (self.tree.automaton, self.tree.forest.get(self.id).symbol as usize);
        match automaton.production(symbol) {
            Some(production) => Syntax::Branch(production.action, &production.omitted),
            None => Syntax::Leaf(automaton.terminals[symbol]),
        }
    }

    pub fn span(self) -> Span {
        self.tree.forest.get(self.id).span
    }

    pub fn text(self) -> &'a str {
        &self.tree.source[std::ops::Range::from(self.span())]
    }

    /// The children do not include keywords, or the parentheses around a child.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'a>> {
        self.tree.forest.children(self.id).iter().map(move |id| Node { id: *id, ..self }.parse_count())
    }

    /// Returns the children of a production that always has `N` of them.
    pub fn exactly<const N: usize>(self) -> [Node<'a>; N] {
        let mut children = self.children();
        std::array::from_fn(|_| children.next().expect("the production has so many parts"))
    }

    pub fn only_child(self) -> Node<'a> {
        self.exactly::<1>()[0]
    }

    /// Takes a map apart into the older map that it extends, if there is one, and its keys with their values.
    pub fn map_parts(self) -> (Option<Node<'a>>, Vec<[Node<'a>; 2]>) {
        let (mut node, mut older, mut entries) = (self, None, Vec::new());
        loop {
            let mut children: Vec<_> = node.children().collect();
            if let [.., key, value] = children[..]
                && !matches!(value.syntax(), Syntax::Branch(Action::Entries, _))
            {
                entries.push([key, value]);
                children.truncate(children.len() - 2);
            }
            if let Syntax::Branch(Action::Map { extends: true, .. }, _) = node.syntax() {
                older = Some(children.remove(0));
            }
            let Some(earlier) = children.pop() else { break };
            node = earlier;
        }
        entries.reverse();
        (older, entries)
    }

    pub fn integer(self) -> Parsed<Int> {
        let too_long = || Diagnostic::syntax(self.span(), "this numeral passes the limit of 100,000 digits");
        Int::parse(&self.text().replace(['−', '–'], "-")).ok_or_else(|| too_long().hint("use a smaller one"))
    }

    fn parse_count(mut self) -> Node<'a> {
        while let (Syntax::Branch(Action::Group, _), [inner]) = (self.syntax(), self.tree.forest.children(self.id)) {
            self.id = *inner;
        }
        self
    }
}
