//! A GLR parser. It follows every move of the automaton at once, on stacks that share their bottoms and their tops.
//!
//! Take `e ::= n | e + e` without a mark, and the text `1 + 2 + 3`. At the second `+` the automaton may reduce or
//! shift, so the stack forks. At the end both stacks reach the same state over the same text, and are joined. The
//! phrase then has a second reading. With `@left 1` the automaton only reduces, so there is always one stack.

use std::collections::VecDeque;
use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::automaton::{Automaton, State, StateId, Symbol};
use super::productions::{Expected, Nonterminal, Start, Terminal};
use super::scanner::{Scanner, Token};
use crate::host::memory::Gauge;
use crate::kernel::syntax::{MAX_BRACKETS, Span};

/// These limit the number of reductions. Only a text with many readings needs more.
const EFFORT_PER_TOKEN: usize = 40;
const EXTRA_EFFORT: usize = 2_000_000;
const TOKENS_BETWEEN_MEMORY_CHECKS: usize = 50_000;
/// The number of earlier tokens that an error message may look at.
const TOKENS_REMEMBERED: usize = 40;
/// Only the latest edges of a vertex can lead to the same place, unless the text has many readings.
const EDGES_COMPARED: usize = 64;

pub type PhraseId = u32;
type VertexId = u32;

/// Every phrase that was found, including those of readings that later failed.
#[derive(Default)]
pub struct Forest {
    phrases: Vec<Phrase>,
    children: Vec<PhraseId>,
}

pub struct Phrase {
    pub symbol: u32,
    pub span: Span,
    children: Range<u32>,
    pub other_reading: Option<PhraseId>,
}

pub enum Stop {
    /// No reading can continue with the token that starts here.
    At {
        offset: usize,
        states: Vec<Rc<State>>,
        earlier: Vec<Token>,
    },
    OpenComment(Span),
    TooDeep(Span),
    TooLarge,
    /// This holds a phrase that has two readings, if one has been seen.
    TooManyReadings(Option<PhraseId>),
}

/// An entry of the stacks.
struct Vertex {
    state: StateId,
    edges: SmallVec<[Edge; 1]>,
}

/// The phrase that lies between a vertex and the one below it.
#[derive(Clone, Copy)]
struct Edge {
    below: VertexId,
    phrase: PhraseId,
}

struct Run<'a> {
    automaton: &'a Automaton,
    forest: &'a mut Forest,
    vertices: Vec<Vertex>,
    tops: Vec<VertexId>,
    effort: usize,
    accepted: Option<PhraseId>,
}

impl Forest {
    pub fn get(&self, id: PhraseId) -> &Phrase {
        &self.phrases[id as usize]
    }

    /// The children do not include keywords.
    pub fn children(&self, id: PhraseId) -> &[PhraseId] {
        let Range { start, end } = self.get(id).children;
        &self.children[start as usize..end as usize]
    }

    fn add(&mut self, symbol: Symbol, span: Span, children: impl Iterator<Item = PhraseId>) -> PhraseId {
        let start = self.children.len() as u32;
        self.children.extend(children);
        let children = start..self.children.len() as u32;
        self.phrases.push(Phrase { symbol: symbol as u32, span, children, other_reading: None });
        self.phrases.len() as u32 - 1
    }

    /// The shortest phrase under the root that has two readings.
    pub fn ambiguity(&self, root: PhraseId) -> Option<PhraseId> {
        let mut pending = vec![root];
        self.shortest_ambiguous(std::iter::from_fn(|| pending.pop().inspect(|id| pending.extend(self.children(*id)))))
    }

    fn shortest_ambiguous(&self, ids: impl Iterator<Item = PhraseId>) -> Option<PhraseId> {
        ids.filter(|id| self.get(*id).other_reading.is_some())
            .min_by_key(|id| (Range::from(self.get(*id).span).len(), *id))
    }
}

/// Returns the root of the parse tree.
pub fn parse(automaton: &Automaton, start: Start, scanner: &Scanner, forest: &mut Forest) -> Result<PhraseId, Stop> {
    let vertices = vec![Vertex { state: automaton.first_state(start), edges: SmallVec::new() }];
    let mut run = Run { automaton, forest, vertices, tops: vec![0], effort: 0, accepted: None };
    let (mut earlier, mut depth, mut memory) = (VecDeque::<Token>::new(), 0_usize, None);
    let mut offset = scanner.text.start;
    for count in 1.. {
        offset = scanner.next_start(offset).map_err(Stop::OpenComment)?;
        let follows_operand = earlier.back().is_some_and(|last| scanner.vocabulary.ends_operand(last.terminal));
        let mut tokens = scanner.tokens(offset, follows_operand).into_iter();
        let usable =
            |token: Token| Some((token, automaton.symbol(token.terminal).filter(|symbol| run.takes(*symbol))?));
        let Some((token, symbol)) = tokens.find_map(usable) else {
            return Err(Stop::At { offset, states: run.states().collect(), earlier: earlier.into() });
        };
        if !run.reduce(symbol, EFFORT_PER_TOKEN * count + EXTRA_EFFORT) {
            return Err(Stop::TooManyReadings(run.forest.shortest_ambiguous(0..run.forest.phrases.len() as u32)));
        }
        if let Some(root) = run.accepted {
            return Ok(root);
        }
        if !run.shift(symbol, token.span) {
            return Err(Stop::At { offset, states: run.states().collect(), earlier: earlier.into() });
        }
        match token.terminal.keyword() {
            Some("(" | "{" | "[" | "⟨") => depth += 1,
            Some(")" | "}" | "]" | "⟩") => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_BRACKETS {
            return Err(Stop::TooDeep(token.span));
        }
        if count % TOKENS_BETWEEN_MEMORY_CHECKS == 0 && memory.get_or_insert_with(Gauge::for_running).is_full() {
            return Err(Stop::TooLarge);
        }
        earlier.drain(..earlier.len().saturating_sub(TOKENS_REMEMBERED));
        earlier.push_back(token);
        offset = token.span.end();
    }
    unreachable!("a text has an end")
}

impl Run<'_> {
    fn state(&self, vertex: VertexId) -> Rc<State> {
        self.automaton.state(self.vertices[vertex as usize].state)
    }

    fn states(&self) -> impl Iterator<Item = Rc<State>> {
        self.tops.iter().map(|top| self.state(*top))
    }

    fn takes(&self, symbol: Symbol) -> bool {
        self.states().any(|state| state.viable.contains(symbol))
    }

    /// Returns whether any stack can take the symbol. If none can, the stacks stay as they were.
    fn shift(&mut self, symbol: Symbol, span: Span) -> bool {
        let (phrase, old_tops) = (self.forest.add(symbol, span, [].into_iter()), std::mem::take(&mut self.tops));
        for &below in &old_tops {
            if let Some(state) = self.automaton.after(&self.state(below), symbol) {
                self.join(state, Edge { below, phrase });
            }
        }
        if self.tops.is_empty() {
            self.tops = old_tops;
            return false;
        }
        true
    }

    /// Makes every reduction that the next symbol allows. Returns `false` if that takes too much effort.
    fn reduce(&mut self, ahead: Symbol, most_effort: usize) -> bool {
        let edges = |&top: &VertexId| self.vertices[top as usize].edges.iter().map(move |edge| (top, *edge));
        let mut pending: SmallVec<[_; 4]> = self.tops.iter().flat_map(edges).collect();
        while let Some((top, edge)) = pending.pop() {
            for item in self.state(top).finished.iter().filter(|item| item.ahead.contains(ahead)) {
                let mut paths: SmallVec<[_; 1]> = SmallVec::from_buf([SmallVec::<[Edge; 8]>::from_slice(&[edge])]);
                while let Some(mut path) = paths.pop() {
                    self.effort += 1;
                    while path.len() < item.dot {
                        let below = &self.vertices[path[path.len() - 1].below as usize].edges;
                        paths.extend(below[1..].iter().map(|edge| path.iter().chain([edge]).copied().collect()));
                        path.push(below[0]);
                    }
                    path.reverse();
                    pending.extend(self.finish(item.production, &path));
                    if self.effort > most_effort {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// Joins the phrases on the path into one, by the `nth` production. Returns its edge if that is new.
    fn finish(&mut self, nth: usize, path: &[Edge]) -> Option<(VertexId, Edge)> {
        let (production, symbol) = (&self.automaton.productions[nth], self.automaton.symbol_of_production(nth));
        let span = path.iter().map(|edge| self.forest.get(edge.phrase).span).reduce(Span::to)?;
        let is_part = |item: &Expected| !matches!(item, Expected::Terminal(Terminal::Keyword(_) | Terminal::Negation));
        let parts = path.iter().zip(&production.items).filter(|(_, item)| is_part(item)).map(|(edge, _)| edge.phrase);
        let (phrase, below) = (self.forest.add(symbol, span, parts), path.first()?.below);
        if let Nonterminal::Start(_) = production.result {
            let first = *self.accepted.get_or_insert(phrase);
            self.forest.phrases[first as usize].other_reading = Some(phrase).filter(|phrase| *phrase != first);
            return None;
        }
        let state = self.automaton.after(&self.state(below), symbol)?;
        self.join(state, Edge { below, phrase })
    }

    /// Adds the edge under the top that has this state. If an edge to the same place exists, the phrase is ambiguous.
    fn join(&mut self, state: StateId, edge: Edge) -> Option<(VertexId, Edge)> {
        let known = self.tops.iter().copied().find(|top| self.vertices[*top as usize].state == state);
        let top = known.unwrap_or(self.vertices.len() as VertexId);
        if known.is_none() {
            self.vertices.push(Vertex { state, edges: SmallVec::new() });
            self.tops.push(top);
        }
        let edges = &mut self.vertices[top as usize].edges;
        if let Some(known) = edges.iter().rev().take(EDGES_COMPARED).find(|known| known.below == edge.below) {
            self.forest.phrases[known.phrase as usize].other_reading.get_or_insert(edge.phrase);
            return None;
        }
        edges.push(edge);
        Some((top, edge))
    }
}
