//! Parses programs and the lines of rules, by a grammar that is known only at run time.
//!
//! `productions` turns the grammar into productions, and `automaton` turns those into LR(1) states. `glr` runs the
//! automaton on the tokens from `scanner`, and gives a `tree`. If the text has no reading or two, `mistakes` says why.
//! We have a parser of our own because its messages must use the words of the user's grammar.

mod automaton;
mod glr;
mod mistakes;
mod productions;
mod scanner;
mod tree;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::automaton::Automaton;
use self::glr::{Forest, Stop};
use self::mistakes::Diagnoser;
pub use self::productions::{Action, Mode, Relation, Start, Terminal};
pub use self::scanner::Text;
use self::scanner::{Scanner, Vocabulary};
pub use self::tree::{Node, Syntax, Tree};
use super::syntax::Grammar;
use crate::kernel::syntax::{Diagnostic, Parsed, Span};
use crate::kernel::text::Class;

pub struct Parser {
    automaton: Automaton,
    /// A program reserves only the keywords that its start can reach, so each start has its own vocabulary.
    vocabularies: RefCell<FxHashMap<Option<Start>, Rc<Vocabulary>>>,
}

impl Parser {
    pub fn new(grammar: &Grammar, mode: Mode) -> Parser {
        Parser { automaton: Automaton::new(grammar, mode), vocabularies: RefCell::default() }
    }

    /// Uses the first start that can read the text. If none can, it reports the error that is furthest into the text.
    pub fn parse<'a>(&'a self, grammar: &Grammar, text: Text<'a>, starts: Vec<Start>) -> Parsed<Tree<'a>> {
        let mut furthest: Option<(usize, Diagnostic)> = None;
        for start in starts {
            let (vocabulary, mut forest) = (self.vocabulary(start), Forest::default());
            let scanner = &Scanner { grammar, vocabulary: &vocabulary, text };
            let parsed = glr::parse(&self.automaton, start, scanner, &mut forest);
            let diagnoser = Diagnoser { automaton: &self.automaton, scanner, forest: &forest };
            match parsed {
                Ok(root) if let Some(phrase) = forest.ambiguity(root) => return Err(diagnoser.two_readings(phrase)),
                Ok(root) => return Ok(Tree { start, automaton: &self.automaton, source: text.source, forest, root }),
                Err(Stop::At { offset, .. }) if furthest.as_ref().is_some_and(|(known, _)| *known >= offset) => {}
                Err(stop @ Stop::At { offset, .. }) => furthest = Some((offset, diagnoser.explain(stop))),
                Err(stop) => return Err(diagnoser.explain(stop)),
            }
        }
        let whole = Span::new(text.start, text.source.len());
        let nothing =
            || Diagnostic::syntax(whole, "no sort can read this").hint("declare one, as in `e ::= n | e + e`");
        Err(furthest.map_or_else(nothing, |(_, error)| error))
    }

    pub fn classes(&self, grammar: &Grammar, start: Start, source: &str) -> Vec<Class> {
        Scanner { grammar, vocabulary: &self.vocabulary(start), text: Text { source, ..Text::default() } }.classes()
    }

    fn vocabulary(&self, start: Start) -> Rc<Vocabulary> {
        let start = (self.automaton.mode == Mode::Program).then_some(start);
        let mut known = self.vocabularies.borrow_mut();
        known.entry(start).or_insert_with(|| Rc::new(Vocabulary::new(&self.automaton, start))).clone()
    }
}
