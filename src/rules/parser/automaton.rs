//! An LR(1) automaton. A state is built only when a text first reaches it. At a conflict, it offers both moves.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::productions::{Expected, Mode, Nonterminal, Production, Start, Terminal, productions};
use crate::rules::syntax::Grammar;

/// The number of a terminal or of a production. The terminals come first.
pub type Symbol = usize;
pub type StateId = u32;

pub struct Automaton {
    pub mode: Mode,
    pub terminals: Vec<Terminal>,
    pub productions: Vec<Production>,
    symbols: FxHashMap<Terminal, Symbol>,
    /// For each production, the number of each thing that it expects. Equal expectations have the same number.
    numbered: Vec<Vec<usize>>,
    /// For each expectation, the symbols that meet it.
    meets: Vec<FixedBitSet>,
    /// For each expectation, the terminals that it may start with.
    firsts: Vec<FixedBitSet>,
    states: RefCell<Vec<Rc<State>>>,
    known: RefCell<FxHashMap<Vec<Item>, StateId>>,
}

/// An LR item: a production, how much of it has been read, and the terminals that may follow it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Item {
    pub production: usize,
    pub dot: usize,
    pub ahead: FixedBitSet,
}

pub struct State {
    /// The kernel items come first.
    pub items: Vec<Item>,
    /// The terminals for which the state has a move.
    pub viable: FixedBitSet,
    pub finished: Vec<Item>,
    next: Vec<OnceCell<Option<StateId>>>,
}

impl Automaton {
    pub fn new(grammar: &Grammar, mode: Mode) -> Automaton {
        let productions = productions(grammar, mode);
        let mut terminals =
            vec![Terminal::End, Terminal::Integer, Terminal::Boolean(true), Terminal::Boolean(false), Terminal::Hole];
        match mode {
            Mode::Program => terminals.extend([Terminal::Name, Terminal::Blank]),
            Mode::Rules => terminals.extend(grammar.sort_ids().map(Terminal::Metavariable)),
        }
        let mut expectations: Vec<Expected> = Vec::new();
        let mut number = |item: &Expected| {
            if let Expected::Terminal(terminal) = item {
                position_or_push(&mut terminals, terminal);
            }
            position_or_push(&mut expectations, item)
        };
        let numbered: Vec<Vec<_>> = productions.iter().map(|own| own.items.iter().map(&mut number).collect()).collect();
        let meeting = |expectation: &Expected| match *expectation {
            Expected::Terminal(wanted) => terminals.iter().position(|own| *own == wanted).into_iter().collect(),
            Expected::Slot(kind, least) => {
                let leaves = terminals.iter().map(|terminal| terminal.may_stand_in(grammar, kind));
                let all =
                    leaves.chain(productions.iter().map(|production| production.may_stand_in(grammar, kind, least)));
                all.enumerate().filter(|(_, meets)| *meets).map(|(symbol, _)| symbol).collect()
            }
        };
        let meets: Vec<FixedBitSet> = expectations.iter().map(meeting).collect();
        let (symbols, (firsts, states, known)) = (terminals.iter().copied().zip(0..).collect(), Default::default());
        let mut automaton = Automaton { mode, terminals, productions, symbols, numbered, meets, firsts, states, known };
        automaton.find_firsts();
        automaton
    }

    pub fn symbol(&self, terminal: Terminal) -> Option<Symbol> {
        self.symbols.get(&terminal).copied()
    }

    pub fn symbol_of_production(&self, production: usize) -> Symbol {
        self.terminals.len() + production
    }

    pub fn production(&self, symbol: Symbol) -> Option<&Production> {
        self.productions.get(symbol.checked_sub(self.terminals.len())?)
    }

    pub fn state(&self, id: StateId) -> Rc<State> {
        self.states.borrow()[id as usize].clone()
    }

    pub fn first_state(&self, start: Start) -> StateId {
        let ahead = self.terminal_set(self.symbol(Terminal::End));
        let item = |production| Item { production, dot: 0, ahead: ahead.clone() };
        self.state_with(self.starting(start).map(item).collect())
    }

    pub fn after(&self, state: &State, symbol: Symbol) -> Option<StateId> {
        *state.next[symbol].get_or_init(|| {
            let is_met = |item: &&Item| self.awaited(item).is_some_and(|awaited| self.meets[awaited].contains(symbol));
            let met = state.items.iter().filter(is_met);
            let moved: Vec<_> = met.map(|item| Item { dot: item.dot + 1, ..item.clone() }).collect();
            (!moved.is_empty()).then(|| self.state_with(moved))
        })
    }

    /// The terminals that may come next in the item. Returns `None` if the item is finished.
    pub fn firsts(&self, item: &Item) -> Option<&FixedBitSet> {
        self.awaited(item).map(|awaited| &self.firsts[awaited])
    }

    /// The terminals that can occur in a text with this start.
    pub fn terminals_under(&self, start: Start) -> Vec<Terminal> {
        let mut reached = FixedBitSet::with_capacity(self.terminals.len() + self.productions.len());
        let mut pending: Vec<_> =
            self.starting(start).map(|production| self.symbol_of_production(production)).collect();
        while let Some(symbol) = pending.pop() {
            if let (false, Some(production)) = (reached.put(symbol), symbol.checked_sub(self.terminals.len())) {
                pending.extend(self.numbered[production].iter().flat_map(|own| self.meets[*own].difference(&reached)));
            }
        }
        reached.ones().filter_map(|symbol| self.terminals.get(symbol)).copied().collect()
    }

    fn starting(&self, start: Start) -> impl Iterator<Item = usize> {
        (0..self.productions.len()).filter(move |nth| self.productions[*nth].result == Nonterminal::Start(start))
    }

    fn awaited(&self, item: &Item) -> Option<usize> {
        self.numbered[item.production].get(item.dot).copied()
    }

    fn productions_meeting(&self, expectation: usize) -> impl Iterator<Item = usize> {
        self.meets[expectation].ones().filter_map(|symbol| symbol.checked_sub(self.terminals.len()))
    }

    fn terminal_set(&self, symbols: impl IntoIterator<Item = Symbol>) -> FixedBitSet {
        let mut set = FixedBitSet::with_capacity(self.terminals.len());
        set.extend(symbols.into_iter().filter(|symbol| *symbol < self.terminals.len()));
        set
    }

    fn find_firsts(&mut self) {
        let mut firsts: Vec<_> = self.meets.iter().map(|meets| self.terminal_set(meets.ones())).collect();
        loop {
            let grown = |(nth, own): (usize, &FixedBitSet)| {
                let mut own = own.clone();
                self.productions_meeting(nth)
                    .for_each(|production| own.union_with(&firsts[self.numbered[production][0]]));
                own
            };
            let next: Vec<_> = firsts.iter().enumerate().map(grown).collect();
            if next == firsts {
                return self.firsts = firsts;
            }
            firsts = next;
        }
    }

    fn state_with(&self, kernel: Vec<Item>) -> StateId {
        if let Some(id) = self.known.borrow().get(&kernel) {
            return *id;
        }
        let items = self.closure(&kernel);
        let mut viable = self.terminal_set([]);
        items.iter().for_each(|item| viable.union_with(self.firsts(item).unwrap_or(&item.ahead)));
        let finished = kernel.iter().filter(|item| self.awaited(item).is_none()).cloned().collect();
        let next = vec![OnceCell::new(); self.terminals.len() + self.productions.len()];
        let mut states = self.states.borrow_mut();
        let id = states.len() as StateId;
        states.push(Rc::new(State { items, viable, finished, next }));
        self.known.borrow_mut().insert(kernel, id);
        id
    }

    /// Adds an item for each production that may begin here.
    fn closure(&self, kernel: &[Item]) -> Vec<Item> {
        let follows =
            |production: usize, dot: usize| self.numbered[production].get(dot + 1).map(|next| &self.firsts[*next]);
        let ahead_of = |item: &Item| follows(item.production, item.dot).unwrap_or(&item.ahead).clone();
        let mut pending: Vec<_> =
            kernel.iter().filter_map(|item| Some((self.awaited(item)?, ahead_of(item)))).collect();
        // These hold the lookahead found so far for each production, and for each expectation.
        let mut begun: Vec<Option<FixedBitSet>> = vec![None; self.productions.len()];
        let mut served: Vec<Option<FixedBitSet>> = vec![None; self.meets.len()];
        while let Some((expectation, ahead)) = pending.pop() {
            let own = served[expectation].get_or_insert_with(|| self.terminal_set([]));
            if ahead.is_subset(own) {
                continue;
            }
            own.union_with(&ahead);
            for production in self.productions_meeting(expectation) {
                if begun[production].is_none()
                    && let Some(next) = follows(production, 0)
                {
                    pending.push((self.numbered[production][0], next.clone()));
                }
                begun[production].get_or_insert_with(|| self.terminal_set([])).union_with(&ahead);
            }
        }
        let item = |(production, ahead): (usize, Option<_>)| Some(Item { production, dot: 0, ahead: ahead? });
        kernel.iter().cloned().chain(begun.into_iter().enumerate().filter_map(item)).collect()
    }
}

fn position_or_push<T: PartialEq + Copy>(all: &mut Vec<T>, item: &T) -> usize {
    all.iter().position(|own| own == item).unwrap_or_else(|| {
        all.push(*item);
        all.len() - 1
    })
}
