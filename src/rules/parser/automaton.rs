//! An LR(1) automaton whose states are made only when a text comes to them. Where it has a conflict, it offers both moves.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::productions::{Expectation, Mode, Production, Start, Terminal, TerminalKind, productions};
use crate::rules::grammar::Grammar;

/// A terminal's number, or after those a production's.
pub type Symbol = usize;
pub type StateId = u32;

pub struct Automaton {
    pub mode: Mode,
    pub terminals: Vec<Terminal>,
    pub productions: Vec<Production>,
    symbols: FxHashMap<Terminal, Symbol>,
    /// The number of each production's expectations. Equal ones share it.
    numbered: Vec<Vec<usize>>,
    /// By that number: the symbols that meet it, and the terminals that those start with.
    meets: Vec<FixedBitSet>,
    firsts: Vec<FixedBitSet>,
    states: RefCell<Vec<Rc<State>>>,
    known: RefCell<FxHashMap<Vec<Item>, StateId>>,
}

/// A production, how far it has come, and the terminals that may follow it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Item {
    pub production: usize,
    pub dot: usize,
    pub ahead: FixedBitSet,
}

pub struct State {
    /// Those that have been begun come first.
    pub items: Vec<Item>,
    /// The terminals for which it has a move.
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
        let mut expectations: Vec<Expectation> = Vec::new();
        let mut number = |item: &Expectation| {
            if let Expectation::Terminal(terminal) = item {
                position_or_push(&mut terminals, terminal);
            }
            position_or_push(&mut expectations, item)
        };
        let numbered: Vec<Vec<_>> = productions.iter().map(|own| own.items.iter().map(&mut number).collect()).collect();
        let meeting = |expectation: &Expectation| match *expectation {
            Expectation::Terminal(wanted) => terminals.iter().position(|own| *own == wanted).into_iter().collect(),
            Expectation::Slot(kind, least) => {
                let leaves = terminals.iter().map(|terminal| terminal.may_stand_in(grammar, kind, mode));
                let all =
                    leaves.chain(productions.iter().map(|production| production.may_stand_in(grammar, kind, least)));
                all.enumerate().filter(|(_, meets)| *meets).map(|(symbol, _)| symbol).collect()
            }
        };
        let meets: Vec<FixedBitSet> = expectations.iter().map(meeting).collect();
        let symbols = terminals.iter().copied().zip(0..).collect();
        let mut automaton = Automaton {
            mode,
            terminals,
            productions,
            symbols,
            numbered,
            meets,
            firsts: Vec::new(),
            states: RefCell::default(),
            known: RefCell::default(),
        };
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
        self.state_with(
            self.starting(start).map(|production| Item { production, dot: 0, ahead: ahead.clone() }).collect(),
        )
    }

    pub fn after(&self, state: &State, symbol: Symbol) -> Option<StateId> {
        *state.next[symbol].get_or_init(|| {
            let meeting = state
                .items
                .iter()
                .filter(|item| self.awaited(item).is_some_and(|own| self.meets[own].contains(symbol)));
            let moved: Vec<_> = meeting.map(|item| Item { dot: item.dot + 1, ..item.clone() }).collect();
            (!moved.is_empty()).then(|| self.state_with(moved))
        })
    }

    /// The terminals that what the item awaits may start with.
    pub fn firsts(&self, item: &Item) -> Option<&FixedBitSet> {
        self.awaited(item).map(|awaited| &self.firsts[awaited])
    }

    /// The terminals that such a text may hold.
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
        (0..self.productions.len()).filter(move |nth| self.productions[*nth].yields == TerminalKind::Start(start))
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
        let items = self.closed(&kernel);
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

    /// With an item for each production that may begin here.
    fn closed(&self, kernel: &[Item]) -> Vec<Item> {
        let follows =
            |production: usize, dot: usize| self.numbered[production].get(dot + 1).map(|next| &self.firsts[*next]);
        let awaiting = |item: &Item| {
            Some((self.awaited(item)?, follows(item.production, item.dot).unwrap_or(&item.ahead).clone()))
        };
        let mut pending: Vec<_> = kernel.iter().filter_map(awaiting).collect();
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
        let begun = begun
            .into_iter()
            .enumerate()
            .filter_map(|(production, ahead)| Some(Item { production, dot: 0, ahead: ahead? }));
        kernel.iter().cloned().chain(begun).collect()
    }
}

fn position_or_push<T: PartialEq + Copy>(all: &mut Vec<T>, item: &T) -> usize {
    all.iter().position(|own| own == item).unwrap_or_else(|| {
        all.push(*item);
        all.len() - 1
    })
}
