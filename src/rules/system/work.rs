//! What a rule does between matching its conclusion and building its result: premises and side conditions.

use std::rc::Rc;

use crate::kernel::data::Op;
use crate::rules::syntax::{Pattern, Var};

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct JudgementId(pub usize);

/// One piece of work. A premise or a `where` of the file compiles to one line or to several.
#[derive(Clone)]
pub struct Line {
    pub work: Work,
    /// The premise or the condition that the line comes from, as it is shown.
    pub text: Rc<str>,
}

#[derive(Clone, PartialEq)]
pub enum Work {
    Premise(Premise),
    Test(Test),
    Find(Find),
}

#[derive(Clone, PartialEq)]
pub struct Premise {
    pub judgement: JudgementId,
    /// The inputs are built to make a goal, and the outputs are matched with its answer.
    pub parts: Vec<Pattern>,
}

/// A condition that holds in at most one way.
#[derive(Clone, PartialEq)]
pub enum Test {
    /// `known = pattern`
    Match { known: Pattern, pattern: Pattern, is_negated: bool },
    /// `map(key) = value`
    Lookup { map: Pattern, key: Pattern, value: Pattern, is_negated: bool },
    /// `key ∈ Dom(map)`
    InDomain { key: Pattern, map: Pattern, is_negated: bool },
    /// `name ∈ FV(term)`
    IsFree { name: Pattern, term: Pattern, is_negated: bool },
    /// Invents a name for the slot, so that the key is in none of the maps and the name is free in none of the terms.
    Fresh { slot: usize, key: Pattern, maps: Vec<Pattern>, terms: Vec<Pattern> },
    /// `result = expression`. For a condition such as `n > 0`, the result is `true`.
    Calculate { result: Pattern, expression: Expression },
}

/// A condition that may hold in several ways.
#[derive(Clone, PartialEq)]
pub enum Find {
    /// Finds an entry of the map. `rest` matches the map without that entry.
    Entry { map: Pattern, key: Pattern, value: Option<Pattern>, rest: Option<Pattern> },
    /// Splits `whole` into `context[inner]`.
    Context { whole: Var, context: Var, inner: Pattern },
}

#[derive(Clone, PartialEq)]
pub enum Expression {
    Term(Pattern),
    Lookup { map: Pattern, key: Pattern },
    Not(Box<Expression>),
    Operator(Op, Box<[Expression; 2]>),
}

impl Line {
    pub fn premise(&self) -> Option<&Premise> {
        if let Work::Premise(premise) = &self.work { Some(premise) } else { None }
    }

    pub fn test(&self) -> Option<&Test> {
        if let Work::Test(test) = &self.work { Some(test) } else { None }
    }
}

impl Work {
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Work::Premise(premise) => premise.parts.iter().collect(),
            Work::Test(test) => test.patterns(),
            Work::Find(Find::Entry { map, key, value, rest }) => {
                [map, key].into_iter().chain(value).chain(rest).collect()
            }
            Work::Find(Find::Context { inner, .. }) => vec![inner],
        }
    }
}

impl Test {
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Test::Match { known, pattern, .. } => vec![known, pattern],
            Test::Lookup { map, key, value, .. } => vec![map, key, value],
            Test::InDomain { key, map, .. } => vec![key, map],
            Test::IsFree { name, term, .. } => vec![name, term],
            Test::Fresh { key, maps, terms, .. } => [key].into_iter().chain(maps).chain(terms).collect(),
            Test::Calculate { result, expression } => [vec![result], expression.patterns()].concat(),
        }
    }
}

impl Expression {
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Expression::Term(pattern) => vec![pattern],
            Expression::Lookup { map, key } => vec![map, key],
            Expression::Not(operand) => operand.patterns(),
            Expression::Operator(_, operands) => operands.iter().flat_map(Expression::patterns).collect(),
        }
    }
}
