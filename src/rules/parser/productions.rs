//! A grammar's productions, with those that every language has: brackets, maps, and what rules add to terms.
//!
//! No production is empty, and none only leads from one sort to another: a slot takes every production that may stand in it.

use crate::kernel::data::{Name, Op};
use crate::rules::grammar::{Grammar, Head, Item, Leaning, MapSort, SortId, SortKind};

/// Whether a text is a program, or part of a rule.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Program,
    Rules,
}

/// What a whole text is to be read as.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Start {
    Term(SortId),
    /// A judgement up to its arrow, which comes before that part.
    Opening(Head, usize),
    /// A lookup, or `∈`.
    Condition,
    Equality(SortId),
    Calculation,
    /// `b = n₁ < n₂`
    Truth,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Terminal {
    Keyword(Name),
    Integer,
    Boolean(bool),
    Name,
    Metavariable(SortId),
    Hole,
    /// The `?` of a judgement that asks.
    Blank,
    /// A minus where an operand is due.
    Negation,
    End,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Expectation {
    Terminal(Terminal),
    /// With the loosest level that may stand in it.
    Slot(TerminalKind, u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum TerminalKind {
    Sort(SortId),
    /// A term of any sort that has forms.
    Term,
    /// A context's letter, a hole, or a term in brackets.
    Context,
    Entries(SortId),
    Calculation,
    Start(Start),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Form(Head),
    /// It stands for its one part.
    Group,
    /// `-e` is `0 - e`, by this form.
    Negate(Head),
    /// Keys and values, perhaps after earlier ones.
    Entries,
    /// Its parts are an older map if `extends`, and then entries.
    Map {
        head: Head,
        extends: bool,
    },
    Substitution {
        sort: SortId,
        has_value_first: bool,
    },
    Plug,
    Operator(Op),
    Not,
    Minus,
    Lookup,
    /// These have whether they are denied.
    HasValue(bool),
    InDomain(bool),
    IsFree(bool),
    Equality(bool),
}

#[derive(Clone)]
pub struct Production {
    pub yields: TerminalKind,
    pub level: u32,
    pub items: Vec<Expectation>,
    pub action: Action,
    /// The parts of its form that it leaves out: empty maps, and what a judgement is to give.
    pub omitted: Vec<usize>,
}

const ATOM: u32 = u32::MAX;
const NOT: u32 = 3;
const COMPARISON: u32 = 4;

struct Builder<'a> {
    grammar: &'a Grammar,
    all: Vec<Production>,
}

pub fn productions(grammar: &Grammar, mode: Mode) -> Vec<Production> {
    let mut builder = Builder { grammar, all: Vec::new() };
    grammar.declared_heads().filter(|head| grammar.map_sort(*head).is_none()).for_each(|head| builder.form(head, mode));
    for id in grammar.sort_ids().filter(|id| grammar.base(*id) == *id) {
        builder.sort(id, mode);
    }
    for kind in [TerminalKind::Term, TerminalKind::Context] {
        builder.add(kind, Action::Group, [key("("), slot(TerminalKind::Term), key(")")]);
    }
    if mode == Mode::Rules {
        builder.calculations();
    }
    builder.all
}

fn key(word: &str) -> Expectation {
    Expectation::Terminal(Terminal::Keyword(Name::new(word)))
}

fn slot(kind: TerminalKind) -> Expectation {
    Expectation::Slot(kind, 0)
}

fn metavariable(sort: SortId) -> Expectation {
    Expectation::Terminal(Terminal::Metavariable(sort))
}

impl Builder<'_> {
    fn add(&mut self, yields: TerminalKind, action: Action, items: impl Into<Vec<Expectation>>) -> &mut Production {
        self.all.push(Production { yields, level: ATOM, items: items.into(), action, omitted: Vec::new() });
        self.all.last_mut().expect("one has just been added")
    }

    fn kind(&self, sort: SortId) -> TerminalKind {
        if self.grammar.sort(sort).is_context() {
            TerminalKind::Context
        } else {
            TerminalKind::Sort(self.grammar.base(sort))
        }
    }

    fn of(&self, sort: SortId) -> Expectation {
        slot(self.kind(sort))
    }

    fn form(&mut self, head: Head, mode: Mode) {
        let (grammar, form) = (self.grammar, self.grammar.form(head));
        let may_be_blank = |nth: &usize| grammar.sort(form.parts[*nth].sort).map().is_some_and(|map| !map.has_braces);
        let mut omissions = vec![Vec::new()];
        for nth in (0..form.parts.len()).filter(may_be_blank).take(4) {
            omissions.extend(omissions.clone().into_iter().map(|omitted| [omitted, vec![nth]].concat()));
        }
        for omitted in omissions {
            let expectation = |item: &Item| match *item {
                Item::Keyword(word) => Some(Expectation::Terminal(Terminal::Keyword(word))),
                Item::Part(nth) if !omitted.contains(&nth) => {
                    Some(Expectation::Slot(self.kind(form.parts[nth].sort), grammar.least_level(form, nth)))
                }
                _ => None,
            };
            let items: Vec<_> = form.items.iter().filter_map(expectation).collect();
            let is_judgement = grammar.sort(form.sort).place.is_none();
            let mut openings = Vec::new();
            for first in (1..form.parts.len()).filter(|_| is_judgement && mode == Mode::Program) {
                let mut given: Vec<_> =
                    form.items.iter().take_while(|item| **item != Item::Part(first)).filter_map(expectation).collect();
                while given.pop().is_some_and(|last| ["⟨", "<", "("].map(key).contains(&last)) {}
                openings.extend((given.len() > 1).then_some((first, given)));
            }
            for (first, given) in openings {
                self.add(TerminalKind::Start(Start::Opening(head, first)), Action::Form(head), given).omitted =
                    omitted.iter().copied().chain(first..form.parts.len()).collect();
            }
            if !matches!(items[..], [] | [Expectation::Slot(..)]) {
                self.add(TerminalKind::Sort(form.sort), Action::Form(head), items).omitted = omitted;
            }
        }
    }

    fn sort(&mut self, id: SortId, mode: Mode) {
        let (grammar, own, kind) = (self.grammar, self.of(id), TerminalKind::Sort(id));
        let sort = grammar.sort(id);
        self.add(TerminalKind::Start(Start::Term(id)), Action::Group, [own]);
        if !sort.is_context() {
            self.add(kind, Action::Group, [key("("), own, key(")")]);
        }
        sort.map().into_iter().for_each(|map| self.map(id, map, mode));
        let spelt = |head: &Head, text: &str| {
            let shown = |item| if let Item::Keyword(word) = item { word.as_str() } else { "_" };
            grammar.form(*head).sort == id
                && grammar.form(*head).symbols().map(shown).collect::<String>().replace('−', "-") == text
        };
        if let Some(minus) = sort
            .each_head()
            .find(|head| spelt(head, "_-_") && grammar.edge(grammar.form(*head), Leaning::Right).is_some())
            && sort.has(Head::INTEGER)
            && !sort.each_head().any(|head| spelt(&head, "-_"))
        {
            self.add(
                kind,
                Action::Negate(minus),
                [Expectation::Terminal(Terminal::Negation), Expectation::Slot(kind, ATOM)],
            );
        }
        if mode == Mode::Program || sort.place.is_none() {
            return;
        }
        let names =
            grammar.sort_ids().filter(|names| matches!(grammar.sort(*names).kind, SortKind::Name)).map(metavariable);
        for name in names.filter(|_| matches!(sort.kind, SortKind::Forms)) {
            let (value, body) = (slot(TerminalKind::Term), Expectation::Slot(kind, ATOM));
            self.add(
                kind,
                Action::Substitution { sort: id, has_value_first: true },
                [key("{"), value, key("/"), name, key("}"), body],
            );
            self.add(
                kind,
                Action::Substitution { sort: id, has_value_first: false },
                [key("["), name, key("↦"), value, key("]"), body],
            );
        }
        if sort.is_context() {
            self.add(
                TerminalKind::Term,
                Action::Plug,
                [metavariable(id), key("["), slot(TerminalKind::Term), key("]")],
            );
        }
        for (is_denied, equals, within) in [(false, key("="), key("∈")), (true, key("≠"), key("∉"))] {
            let condition = TerminalKind::Start(Start::Condition);
            self.add(TerminalKind::Start(Start::Equality(id)), Action::Equality(is_denied), [own, equals, own]);
            if let Some(map) = sort.map() {
                let (keys, value) = (self.of(map.key), self.of(map.value));
                self.add(condition, Action::HasValue(is_denied), [own, key("("), keys, key(")"), equals, value]);
                self.add(condition, Action::InDomain(is_denied), [keys, within, key("Dom"), key("("), own, key(")")]);
            }
            if matches!(sort.kind, SortKind::Name) {
                self.add(
                    condition,
                    Action::IsFree(is_denied),
                    [own, within, key("FV"), key("("), slot(TerminalKind::Term), key(")")],
                );
            }
        }
    }

    fn map(&mut self, id: SortId, map: &MapSort, mode: Mode) {
        let (kind, own, entries) = (TerminalKind::Sort(id), self.of(id), slot(TerminalKind::Entries(id)));
        let (keys, value) = (self.of(map.key), self.of(map.value));
        let [fresh, extended] = [false, true].map(|extends| Action::Map { head: map.head, extends });
        let separator = key(map.separator.as_str().trim());
        for sign in [key("↦")].into_iter().chain((!map.has_braces).then_some(separator)) {
            self.add(TerminalKind::Entries(id), Action::Entries, [keys, sign, value]);
            self.add(TerminalKind::Entries(id), Action::Entries, [entries, key(","), keys, sign, value]);
        }
        self.add(kind, fresh, [key("∅")]);
        self.add(kind, fresh, [key("{"), key("}")]);
        self.add(kind, fresh, [key("{"), entries, key("}")]);
        if !map.has_braces {
            self.add(kind, fresh, [keys, separator, value]);
            self.add(kind, extended, [own, key(","), keys, separator, value]);
        }
        if mode == Mode::Rules {
            self.add(kind, extended, [own, key("["), entries, key("]")]);
            self.add(TerminalKind::Calculation, Action::Lookup, [metavariable(id), key("("), keys, key(")")]);
        }
    }

    fn calculations(&mut self) {
        let (kind, at) = (TerminalKind::Calculation, |level| Expectation::Slot(TerminalKind::Calculation, level));
        for op in Op::ALL {
            let level = match op {
                Op::Or => 1,
                Op::And => 2,
                Op::Add | Op::Sub => COMPARISON + 1,
                Op::Mul | Op::Div | Op::Mod => COMPARISON + 2,
                _ => COMPARISON,
            };
            let left = at(level + u32::from(level == COMPARISON));
            self.add(kind, Action::Operator(op), [left, key(op.symbol()), at(level + 1)]).level = level;
        }
        self.add(kind, Action::Not, [key("¬"), at(NOT)]).level = NOT;
        self.add(kind, Action::Minus, [key("-"), at(ATOM)]);
        self.add(kind, Action::Group, [key("("), at(0), key(")")]);
        self.add(TerminalKind::Start(Start::Calculation), Action::Group, [at(0)]);
        for id in self.grammar.sort_ids().filter(|id| matches!(self.grammar.sort(*id).kind, SortKind::Boolean)) {
            self.add(TerminalKind::Start(Start::Truth), Action::Operator(Op::Eq), [metavariable(id), key("="), at(0)]);
        }
    }
}

impl Production {
    pub fn may_stand_in(&self, grammar: &Grammar, kind: TerminalKind, least: u32) -> bool {
        let has_forms = |id| matches!(grammar.sort(id).kind, SortKind::Forms) && grammar.sort(id).place.is_some();
        match (self.action, self.yields, kind) {
            (Action::Form(head), TerminalKind::Sort(_), TerminalKind::Sort(outer)) => {
                grammar.sort(outer).has(head)
                    && grammar.fixity_in(grammar.form(head), outer).is_none_or(|fixity| fixity.level >= least)
            }
            (Action::Form(_) | Action::Substitution { .. }, TerminalKind::Sort(own), TerminalKind::Term) => {
                has_forms(own)
            }
            (Action::Map { .. } | Action::Negate(_), TerminalKind::Sort(own), TerminalKind::Sort(outer)) => {
                grammar.includes(outer, own)
            }
            (Action::Plug, _, TerminalKind::Sort(outer)) => has_forms(outer),
            _ => self.yields == kind && self.level >= least,
        }
    }
}

impl Terminal {
    pub fn may_stand_in(self, grammar: &Grammar, kind: TerminalKind, mode: Mode) -> bool {
        if kind == TerminalKind::Context {
            return self == Terminal::Hole
                || matches!(self, Terminal::Metavariable(own) if grammar.sort(own).is_context());
        }
        let TerminalKind::Sort(outer) = kind else {
            let is_term = !matches!(self, Terminal::Keyword(_) | Terminal::Blank | Terminal::Negation | Terminal::End);
            return is_term
                && (kind == TerminalKind::Term || (kind == TerminalKind::Calculation && self != Terminal::Hole));
        };
        let (sort, has_forms) = (grammar.sort(outer), matches!(grammar.sort(outer).kind, SortKind::Forms));
        match self {
            Terminal::Integer => sort.has(Head::INTEGER),
            Terminal::Boolean(truth) => sort.has(if truth { Head::TRUE } else { Head::FALSE }),
            Terminal::Name => sort.has(Head::NAME),
            Terminal::Metavariable(own) if grammar.sort(own).is_context() => has_forms,
            Terminal::Metavariable(own) => grammar.includes(outer, own),
            Terminal::Hole => has_forms,
            Terminal::Blank => mode == Mode::Program,
            Terminal::Keyword(_) | Terminal::Negation | Terminal::End => false,
        }
    }
}
