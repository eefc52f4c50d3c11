//! Reads texts by a grammar that is known only at run time.

mod automaton;
mod glr;
mod mistakes;
mod productions;
mod scanner;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::automaton::Automaton;
use self::glr::{Forest, Stop};
use self::mistakes::Critic;
pub use self::productions::{Action, Mode, Start, Terminal};
use self::scanner::{Scanner, Vocabulary};
use super::grammar::Grammar;
use crate::kernel::data::{Int, Name};
use crate::kernel::syntax::{Diagnostic, Parsed, Source, Span};
use crate::kernel::text::Class;

pub struct Parser {
    automaton: Automaton,
    /// A program has only the keywords that it can hold.
    vocabularies: RefCell<FxHashMap<Option<Start>, Rc<Vocabulary>>>,
}

#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub source: &'a Source,
    pub span: Span,
    /// The sign that each `op` stands for.
    pub signs: &'a [(Name, Name)],
    /// Whether `[]` is a hole.
    pub is_context: bool,
}

pub struct Tree<'a> {
    /// Which of the starts read it.
    pub start: Start,
    automaton: &'a Automaton,
    source: &'a Source,
    forest: Forest,
    root: u32,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree<'a>,
    id: u32,
}

pub enum Syntax<'a> {
    Leaf(Terminal),
    /// With the parts of its form that are not written.
    Branch(Action, &'a [usize]),
}

impl Parser {
    pub fn new(grammar: &Grammar, mode: Mode) -> Parser {
        Parser { automaton: Automaton::new(grammar, mode), vocabularies: RefCell::default() }
    }

    /// By the first start that reads it. Otherwise the error is that of the first to get furthest.
    pub fn parse<'a>(
        &'a self,
        grammar: &Grammar,
        text: Text<'a>,
        starts: impl IntoIterator<Item = Start>,
    ) -> Parsed<Tree<'a>> {
        let mut furthest: Option<(usize, Diagnostic)> = None;
        for start in starts {
            let (vocabulary, mut forest) = (self.vocabulary(start), Forest::default());
            let Text { source, span, signs, is_context } = text;
            let scanner =
                &Scanner { grammar, vocabulary: &vocabulary, text: &source.text()[..span.end()], signs, is_context };
            let parsed = glr::parse(&self.automaton, start, scanner, span.start(), &mut forest);
            let critic = Critic { automaton: &self.automaton, scanner, forest: &forest };
            match parsed {
                Ok(root) if let Some(phrase) = forest.ambiguity(root) => return Err(critic.two_readings(phrase)),
                Ok(root) => return Ok(Tree { start, automaton: &self.automaton, source, forest, root }),
                Err(Stop::At { offset, .. }) if furthest.as_ref().is_some_and(|(known, _)| *known >= offset) => {}
                Err(stop @ Stop::At { offset, .. }) => furthest = Some((offset, critic.explain(stop))),
                Err(stop) => return Err(critic.explain(stop)),
            }
        }
        let nothing =
            || Diagnostic::syntax(text.span, "no sort can read this").hint("declare one, as in `e ::= n | e + e`");
        Err(furthest.map_or_else(nothing, |(_, error)| error))
    }

    pub fn classes(&self, grammar: &Grammar, start: Start, text: &str) -> Vec<Class> {
        Scanner { grammar, vocabulary: &self.vocabulary(start), text, signs: &[], is_context: false }.classes()
    }

    fn vocabulary(&self, start: Start) -> Rc<Vocabulary> {
        let start = (self.automaton.mode == Mode::Program).then_some(start);
        self.vocabularies
            .borrow_mut()
            .entry(start)
            .or_insert_with(|| Rc::new(Vocabulary::new(&self.automaton, start)))
            .clone()
    }
}

impl Tree<'_> {
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, id: self.root }.ungrouped()
    }
}

impl<'a> Node<'a> {
    pub fn syntax(self) -> Syntax<'a> {
        let (automaton, symbol) = (self.tree.automaton, self.tree.forest.get(self.id).symbol as usize);
        automaton
            .production(symbol)
            .map_or_else(|| Syntax::Leaf(automaton.terminals[symbol]), |own| Syntax::Branch(own.action, &own.omitted))
    }

    pub fn span(self) -> Span {
        self.tree.forest.get(self.id).span
    }

    pub fn text(self) -> &'a str {
        self.tree.source.slice(self.span())
    }

    /// Without its keywords, and without the brackets round each.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'a>> {
        self.tree.forest.children(self.id).iter().map(move |id| Node { id: *id, ..self }.ungrouped())
    }

    /// Those of a production that always has so many.
    pub fn exactly<const N: usize>(self) -> [Node<'a>; N] {
        let mut children = self.children();
        std::array::from_fn(|_| children.next().expect("the production has so many parts"))
    }

    /// Those of a map: the one that it extends, if any, and its keys and values in turn.
    pub fn map_parts(self) -> (Option<Node<'a>>, Vec<[Node<'a>; 2]>) {
        let (mut node, mut older, mut entries) = (self, None, Vec::new());
        loop {
            let mut children: Vec<_> = node.children().collect();
            if children.len() > 1
                && !matches!(children[children.len() - 1].syntax(), Syntax::Branch(Action::Entries, _))
            {
                entries.extend(children.pop().zip(children.pop()).map(|(value, key)| [key, value]));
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
        let too_long = || {
            Diagnostic::syntax(self.span(), "this numeral passes the limit of 100,000 digits").hint("use a smaller one")
        };
        Int::parse(&self.text().replace(['−', '–'], "-")).ok_or_else(too_long)
    }

    fn ungrouped(mut self) -> Node<'a> {
        while let (Syntax::Branch(Action::Group, _), [inner]) = (self.syntax(), self.tree.forest.children(self.id)) {
            self.id = *inner;
        }
        self
    }
}
