//! Turns a grammar into productions. It adds those that every language has, such as parentheses and maps, and those
//! that rules need, such as substitutions and side conditions.
//!
//! No production is empty, and there is no unit production such as `e → n`. Instead, a slot accepts every production
//! and every terminal that may stand in it. That is also how precedence is decided.

use crate::kernel::data::{Name, Op};
use crate::rules::syntax::{Grammar, Head, Item, MapSort, Side, SortId, SortKind};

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
    /// A judgement without its arrow and its outputs. The number is the position of the first output.
    Question(Head, usize),
    /// A lookup, or a test with `∈`.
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
    /// The `?` that stands for an output of a judgement.
    Blank,
    /// A minus in a place where an operand is expected.
    Negation,
    End,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Expected {
    Terminal(Terminal),
    /// A place for a phrase, with the loosest level that may stand in it.
    Slot(Nonterminal, u32),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Nonterminal {
    Sort(SortId),
    /// A term of any sort that has forms.
    Term,
    /// A context's letter, a hole, or a term in parentheses.
    Context,
    Entries(SortId),
    Calculation,
    Start(Start),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    Form(Head),
    /// The phrase means the same as its only part.
    Group,
    /// `-e` means `0 - e`. The head is the form of that subtraction.
    Negate(Head),
    /// A key and a value, perhaps after earlier entries.
    Entries,
    /// A map. If it `extends` an older map, that is its first part.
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
    Condition {
        relation: Relation,
        is_negated: bool,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    HasValue,
    InDomain,
    IsFree,
}

#[derive(Clone)]
pub struct Production {
    pub result: Nonterminal,
    pub level: u32,
    pub items: Vec<Expected>,
    pub action: Action,
    /// The parts of its form that are not written: empty maps, and the outputs of a question.
    pub omitted: Vec<usize>,
}

/// At most this many empty maps of one form may be left out, because each one doubles the number of productions.
const MOST_OMITTED: usize = 4;
/// These are levels of precedence. A higher level binds tighter.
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
    for kind in [Nonterminal::Term, Nonterminal::Context] {
        builder.add(kind, Action::Group, [key("("), slot(Nonterminal::Term), key(")")]);
    }
    if mode == Mode::Rules {
        builder.calculations();
    }
    builder.all
}

fn key(word: &str) -> Expected {
    Expected::Terminal(Terminal::Keyword(Name::new(word)))
}

fn slot(kind: Nonterminal) -> Expected {
    Expected::Slot(kind, 0)
}

fn metavariable(sort: SortId) -> Expected {
    Expected::Terminal(Terminal::Metavariable(sort))
}

impl Builder<'_> {
    fn add(&mut self, result: Nonterminal, action: Action, items: impl Into<Vec<Expected>>) -> &mut Production {
        self.all.push(Production { result, level: ATOM, items: items.into(), action, omitted: Vec::new() });
        self.all.last_mut().expect("one has just been added")
    }

    fn kind(&self, sort: SortId) -> Nonterminal {
        let is_context = self.grammar.sort(sort).is_context();
        if is_context { Nonterminal::Context } else { Nonterminal::Sort(self.grammar.base(sort)) }
    }

    fn of(&self, sort: SortId) -> Expected {
        slot(self.kind(sort))
    }

    fn form(&mut self, head: Head, mode: Mode) {
        let (grammar, form) = (self.grammar, self.grammar.form(head));
        let may_be_blank = |nth: &usize| grammar.sort(form.parts[*nth].sort).map().is_some_and(|map| !map.has_braces);
        let mut omissions = vec![Vec::new()];
        for nth in (0..form.parts.len()).filter(may_be_blank).take(MOST_OMITTED) {
            omissions.extend(omissions.clone().into_iter().map(|omitted| [omitted, vec![nth]].concat()));
        }
        for omitted in omissions {
            let least_level =
                |nth| form.fixity.zip(grammar.side_of(form, nth)).map_or(0, |(own, side)| own.least(side));
            let expect = |item: &Item| match *item {
                Item::Part(nth) if omitted.contains(&nth) => None,
                Item::Part(nth) => Some(Expected::Slot(self.kind(form.parts[nth].sort), least_level(nth))),
                other => other.keyword().map(key),
            };
            let expected: Vec<_> = form.items.iter().map(|item| (*item, expect(item))).collect();
            let may_be_question = grammar.sort(form.sort).is_implicit && mode == Mode::Program;
            for first in (1..form.parts.len()).filter(|_| may_be_question) {
                let before = expected.iter().take_while(|(item, _)| *item != Item::Part(first));
                let mut items: Vec<_> = before.filter_map(|(_, expected)| *expected).collect();
                // This drops the arrow, and any brackets that open after it.
                while items.pop().is_some_and(|last| matches!(last.keyword(), Some("⟨" | "<" | "("))) {}
                if items.len() > 1 {
                    let question =
                        self.add(Nonterminal::Start(Start::Question(head, first)), Action::Form(head), items);
                    question.omitted = omitted.iter().copied().chain(first..form.parts.len()).collect();
                }
            }
            let items: Vec<_> = expected.into_iter().filter_map(|(_, expected)| expected).collect();
            if !matches!(items[..], [] | [Expected::Slot(..)]) {
                self.add(Nonterminal::Sort(form.sort), Action::Form(head), items).omitted = omitted;
            }
        }
    }

    fn sort(&mut self, id: SortId, mode: Mode) {
        let (sort, own, kind) = (self.grammar.sort(id), self.of(id), Nonterminal::Sort(id));
        self.add(Nonterminal::Start(Start::Term(id)), Action::Group, [own]);
        if !sort.is_context() {
            self.add(kind, Action::Group, [key("("), own, key(")")]);
        }
        sort.map().into_iter().for_each(|map| self.map(id, map, mode));
        if let Some(minus) = self.subtraction_for_negation(id) {
            self.add(kind, Action::Negate(minus), [Expected::Terminal(Terminal::Negation), Expected::Slot(kind, ATOM)]);
        }
        if mode == Mode::Rules && !sort.is_implicit {
            self.computed_terms(id);
            self.conditions(id);
        }
    }

    /// A sort that has integers and a subtraction also reads `-e`, unless it has a form of its own for that.
    fn subtraction_for_negation(&self, id: SortId) -> Option<Head> {
        let (grammar, sort) = (self.grammar, self.grammar.sort(id));
        let written = |skeleton: &'static str| {
            let own_heads = sort.each_head().filter(move |head| grammar.form(*head).sort == id);
            own_heads.filter(move |head| grammar.form(*head).skeleton().replace('−', "-") == skeleton)
        };
        let minus = written("_-_").find(|head| grammar.edge(grammar.form(*head), Side::Right).is_some());
        minus.filter(|_| sort.has(Head::INTEGER) && written("-_").next().is_none())
    }

    fn computed_terms(&mut self, id: SortId) {
        let (grammar, kind, term) = (self.grammar, Nonterminal::Sort(id), slot(Nonterminal::Term));
        let names = grammar.sort_ids().filter(|names| grammar.sort(*names).is_name()).map(metavariable);
        for name in names.filter(|_| grammar.sort(id).has_declared_forms()) {
            let action = |has_value_first| Action::Substitution { sort: id, has_value_first };
            self.add(kind, action(true), [key("{"), term, key("/"), name, key("}"), Expected::Slot(kind, ATOM)]);
            self.add(kind, action(false), [key("["), name, key("↦"), term, key("]"), Expected::Slot(kind, ATOM)]);
        }
        if grammar.sort(id).is_context() {
            self.add(Nonterminal::Term, Action::Plug, [metavariable(id), key("["), term, key("]")]);
        }
    }

    fn conditions(&mut self, id: SortId) {
        let (sort, own, condition) = (self.grammar.sort(id), self.of(id), Nonterminal::Start(Start::Condition));
        for (is_negated, equals, within) in [(false, key("="), key("∈")), (true, key("≠"), key("∉"))] {
            let (action, open, close) = (|relation| Action::Condition { relation, is_negated }, key("("), key(")"));
            self.add(Nonterminal::Start(Start::Equality(id)), action(Relation::Equal), [own, equals, own]);
            if let Some(map) = sort.map() {
                let (keys, value) = (self.of(map.key), self.of(map.value));
                self.add(condition, action(Relation::HasValue), [own, open, keys, close, equals, value]);
                self.add(condition, action(Relation::InDomain), [keys, within, key("Dom"), open, own, close]);
            }
            if sort.is_name() {
                let items = [own, within, key("FV"), open, slot(Nonterminal::Term), close];
                self.add(condition, action(Relation::IsFree), items);
            }
        }
    }

    fn map(&mut self, id: SortId, map: &MapSort, mode: Mode) {
        let (kind, own, entries) = (Nonterminal::Sort(id), self.of(id), slot(Nonterminal::Entries(id)));
        let (keys, value) = (self.of(map.key), self.of(map.value));
        let [fresh, extended] = [false, true].map(|extends| Action::Map { head: map.head, extends });
        let separator = key(map.separator.as_str().trim());
        for sign in [key("↦")].into_iter().chain((!map.has_braces).then_some(separator)) {
            self.add(Nonterminal::Entries(id), Action::Entries, [keys, sign, value]);
            self.add(Nonterminal::Entries(id), Action::Entries, [entries, key(","), keys, sign, value]);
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
            self.add(Nonterminal::Calculation, Action::Lookup, [metavariable(id), key("("), keys, key(")")]);
        }
    }

    fn calculations(&mut self) {
        let (kind, at) = (Nonterminal::Calculation, |level| Expected::Slot(Nonterminal::Calculation, level));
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
        self.add(Nonterminal::Start(Start::Calculation), Action::Group, [at(0)]);
        for id in self.grammar.sort_ids().filter(|id| matches!(self.grammar.sort(*id).kind, SortKind::Boolean)) {
            self.add(Nonterminal::Start(Start::Truth), Action::Operator(Op::Eq), [metavariable(id), key("="), at(0)]);
        }
    }
}

impl Production {
    pub fn may_stand_in(&self, grammar: &Grammar, kind: Nonterminal, least: u32) -> bool {
        let has_forms = |id| grammar.sort(id).has_declared_forms();
        match (self.action, self.result, kind) {
            (Action::Form(head), Nonterminal::Sort(_), Nonterminal::Sort(outer)) => {
                grammar.sort(outer).has(head)
                    && grammar.fixity_in(grammar.form(head), outer).is_none_or(|fixity| fixity.level >= least)
            }
            (Action::Form(_) | Action::Substitution { .. }, Nonterminal::Sort(own), Nonterminal::Term) => {
                has_forms(own)
            }
            (Action::Map { .. } | Action::Negate(_), Nonterminal::Sort(own), Nonterminal::Sort(outer)) => {
                grammar.includes(outer, own)
            }
            (Action::Plug, _, Nonterminal::Sort(outer)) => has_forms(outer),
            _ => self.result == kind && self.level >= least,
        }
    }
}

impl Expected {
    pub fn keyword(self) -> Option<&'static str> {
        if let Expected::Terminal(terminal) = self { terminal.keyword() } else { None }
    }
}

impl Terminal {
    pub fn keyword(self) -> Option<&'static str> {
        if let Terminal::Keyword(word) = self { Some(word.as_str()) } else { None }
    }

    pub fn may_stand_in(self, grammar: &Grammar, kind: Nonterminal) -> bool {
        if kind == Nonterminal::Context {
            return self == Terminal::Hole
                || matches!(self, Terminal::Metavariable(own) if grammar.sort(own).is_context());
        }
        let Nonterminal::Sort(outer) = kind else {
            let is_term = !matches!(self, Terminal::Keyword(_) | Terminal::Blank | Terminal::Negation | Terminal::End);
            return is_term
                && (kind == Nonterminal::Term || (kind == Nonterminal::Calculation && self != Terminal::Hole));
        };
        let (sort, has_forms) = (grammar.sort(outer), matches!(grammar.sort(outer).kind, SortKind::Forms));
        match self {
            Terminal::Integer => sort.has(Head::INTEGER),
            Terminal::Boolean(truth) => sort.has(if truth { Head::TRUE } else { Head::FALSE }),
            Terminal::Name => sort.has(Head::NAME),
            Terminal::Metavariable(own) if grammar.sort(own).is_context() => has_forms,
            Terminal::Metavariable(own) => grammar.includes(outer, own),
            Terminal::Hole => has_forms,
            Terminal::Blank => true,
            Terminal::Keyword(_) | Terminal::Negation | Terminal::End => false,
        }
    }
}
