//! Follows every move of the automaton at once, on stacks that share their bottoms and their tops (Tomita's method).

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::automaton::{Automaton, State, StateId, Symbol};
use super::productions::{Expectation, Start, Terminal, TerminalKind};
use super::scanner::{Scanner, Token};
use crate::host::memory::Gauge;
use crate::kernel::syntax::{MAX_BRACKETS, Span};

/// A text may take so many reductions for each of its tokens, and so many besides. Only one with many readings needs more.
const EFFORT: (usize, usize) = (40, 2_000_000);
const TOKENS_BETWEEN_READINGS: usize = 50_000;

/// Every phrase that was found, those of readings that came to nothing too.
#[derive(Default)]
pub struct Forest {
    phrases: Vec<Phrase>,
    children: Vec<u32>,
}

pub struct Phrase {
    pub symbol: u32,
    pub span: Span,
    children: Range<u32>,
    /// Another reading of the same text.
    pub rival: Option<u32>,
}

pub enum Stop {
    /// No reading goes on with the token that starts here.
    At {
        offset: usize,
        states: Vec<Rc<State>>,
        earlier: Vec<Token>,
    },
    OpenComment(Span),
    TooDeep(Span),
    TooLarge,
    /// With a phrase that has two readings, if one has been seen.
    TooManyReadings(Option<u32>),
}

struct Vertex {
    state: StateId,
    edges: SmallVec<[Edge; 1]>,
}

/// The phrase that lies between a vertex and the one below it.
#[derive(Clone, Copy)]
struct Edge {
    below: u32,
    phrase: u32,
}

struct Run<'a> {
    automaton: &'a Automaton,
    forest: &'a mut Forest,
    vertices: Vec<Vertex>,
    tops: Vec<u32>,
    effort: usize,
    accepted: Option<u32>,
}

impl Forest {
    pub fn get(&self, id: u32) -> &Phrase {
        &self.phrases[id as usize]
    }

    /// Keywords are not among them.
    pub fn children(&self, id: u32) -> &[u32] {
        let Range { start, end } = self.get(id).children;
        &self.children[start as usize..end as usize]
    }

    fn add(&mut self, symbol: Symbol, span: Span, children: impl Iterator<Item = u32>) -> u32 {
        let start = self.children.len() as u32;
        self.children.extend(children);
        self.phrases.push(Phrase {
            symbol: symbol as u32,
            span,
            children: start..self.children.len() as u32,
            rival: None,
        });
        self.phrases.len() as u32 - 1
    }

    /// The shortest phrase under the root that has two readings.
    pub fn ambiguity(&self, root: u32) -> Option<u32> {
        let mut pending = vec![root];
        self.shortest_with_rival(std::iter::from_fn(|| pending.pop().inspect(|id| pending.extend(self.children(*id)))))
    }

    fn shortest_with_rival(&self, ids: impl Iterator<Item = u32>) -> Option<u32> {
        ids.filter(|id| self.get(*id).rival.is_some()).min_by_key(|id| (Range::from(self.get(*id).span).len(), *id))
    }
}

/// Gives the root.
pub fn parse(
    automaton: &Automaton,
    start: Start,
    scanner: &Scanner,
    mut offset: usize,
    forest: &mut Forest,
) -> Result<u32, Stop> {
    const REMEMBERED: usize = 40;
    let vertices = vec![Vertex { state: automaton.first_state(start), edges: SmallVec::new() }];
    let mut run = Run { automaton, forest, vertices, tops: vec![0], effort: 0, accepted: None };
    let (mut earlier, mut depth, mut memory) = (std::collections::VecDeque::<Token>::new(), 0_usize, None);
    for count in 1.. {
        offset = scanner.next_start(offset).map_err(Stop::OpenComment)?;
        let follows_operand = earlier.back().is_some_and(|last| scanner.vocabulary.ends_operand(last.terminal));
        let usable = |token: Token| {
            automaton.symbol(token.terminal).filter(|symbol| run.takes(*symbol)).map(|symbol| (token, symbol))
        };
        let Some((token, symbol)) = scanner.tokens(offset, follows_operand).into_iter().find_map(usable) else {
            return Err(Stop::At { offset, states: run.states().collect(), earlier: earlier.into() });
        };
        if !run.reduce(symbol, EFFORT.0 * count + EFFORT.1) {
            return Err(Stop::TooManyReadings(run.forest.shortest_with_rival(0..run.forest.phrases.len() as u32)));
        }
        if let Some(root) = run.accepted {
            return Ok(root);
        }
        let states = run.tops.clone();
        if !run.shift(symbol, token.span) {
            run.tops = states;
            return Err(Stop::At { offset, states: run.states().collect(), earlier: earlier.into() });
        }
        match token.terminal {
            Terminal::Keyword(word) if ["(", "{", "[", "⟨"].contains(&word.as_str()) => depth += 1,
            Terminal::Keyword(word) if [")", "}", "]", "⟩"].contains(&word.as_str()) => {
                depth = depth.saturating_sub(1)
            }
            _ => {}
        }
        if depth > MAX_BRACKETS {
            return Err(Stop::TooDeep(token.span));
        }
        if count % TOKENS_BETWEEN_READINGS == 0 && memory.get_or_insert_with(Gauge::for_running).is_full() {
            return Err(Stop::TooLarge);
        }
        earlier.drain(..earlier.len().saturating_sub(REMEMBERED));
        earlier.push_back(token);
        offset = token.span.end();
    }
    unreachable!("a text has an end")
}

impl Run<'_> {
    fn state(&self, vertex: u32) -> Rc<State> {
        self.automaton.state(self.vertices[vertex as usize].state)
    }

    fn states(&self) -> impl Iterator<Item = Rc<State>> {
        self.tops.iter().map(|top| self.state(*top))
    }

    fn takes(&self, symbol: Symbol) -> bool {
        self.states().any(|state| state.viable.contains(symbol))
    }

    /// Gives whether any stack goes on.
    fn shift(&mut self, symbol: Symbol, span: Span) -> bool {
        let phrase = self.forest.add(symbol, span, [].into_iter());
        for below in std::mem::take(&mut self.tops) {
            if let Some(state) = self.automaton.after(&self.state(below), symbol) {
                self.join(state, Edge { below, phrase });
            }
        }
        !self.tops.is_empty()
    }

    /// Makes every reduction that the next symbol allows. Gives whether that was within the effort.
    fn reduce(&mut self, ahead: Symbol, most_effort: usize) -> bool {
        let edges = |top: &u32| {
            self.vertices[*top as usize].edges.iter().map(|edge| (*top, *edge)).collect::<SmallVec<[_; 2]>>()
        };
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

    /// Makes one phrase of those on the path, and gives the edge for it if that is new.
    fn finish(&mut self, nth: usize, path: &[Edge]) -> Option<(u32, Edge)> {
        let (production, symbol) = (&self.automaton.productions[nth], self.automaton.symbol_of_production(nth));
        let span = path.iter().map(|edge| self.forest.get(edge.phrase).span).reduce(Span::to)?;
        let is_part =
            |item: &Expectation| !matches!(item, Expectation::Terminal(Terminal::Keyword(_) | Terminal::Negation));
        let parts = path.iter().zip(&production.items).filter(|(_, item)| is_part(item)).map(|(edge, _)| edge.phrase);
        let (phrase, below) = (self.forest.add(symbol, span, parts), path.first()?.below);
        if let TerminalKind::Start(_) = production.yields {
            let first = *self.accepted.get_or_insert(phrase);
            self.forest.phrases[first as usize].rival = Some(phrase).filter(|phrase| *phrase != first);
            return None;
        }
        let state = self.automaton.after(&self.state(below), symbol)?;
        self.join(state, Edge { below, phrase })
    }

    fn join(&mut self, state: StateId, edge: Edge) -> Option<(u32, Edge)> {
        let top =
            self.tops.iter().copied().find(|top| self.vertices[*top as usize].state == state).unwrap_or_else(|| {
                self.vertices.push(Vertex { state, edges: SmallVec::new() });
                self.tops.push(self.vertices.len() as u32 - 1);
                self.vertices.len() as u32 - 1
            });
        let edges = &mut self.vertices[top as usize].edges;
        // Only the latest edges can be to the same place, unless the text has many readings, and then one of those is enough.
        if let Some(known) = edges.iter().rev().take(64).find(|known| known.below == edge.below) {
            self.forest.phrases[known.phrase as usize].rival.get_or_insert(edge.phrase);
            return None;
        }
        edges.push(edge);
        Some((top, edge))
    }
}
