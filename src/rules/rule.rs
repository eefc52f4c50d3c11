//! Judgements and rules, in the form in which they are run.

use std::borrow::Cow;
use std::rc::Rc;

use super::file::Passage;
use super::grammar::{Grammar, Head};
use super::pattern::{Computed, Path, Pattern, Var};
use super::term::Term;
use crate::kernel::data::{Name, Op};
use crate::kernel::semantics::{self, RuleRef};

pub struct Judgement {
    pub name: Name,
    pub head: Head,
    /// For each part, whether a derivation works it out.
    pub gives: Vec<bool>,
    pub is_aside: bool,
    pub start: Option<Opening>,
    /// That of a configuration that has ended, if the judgement is a step.
    pub last: Option<Scheme>,
    pub rules: Vec<usize>,
    /// The part, and the way into it, that its rules differ most by: the term that it is about.
    pub subject: Path,
    /// Whether its derivations may hold unknowns.
    pub infers: bool,
    /// Whether it is known to give at most one answer.
    pub is_deterministic: bool,
}

/// The first goal of a run, with a metavariable for the program.
pub struct Opening {
    pub scheme: Scheme,
    pub program: Var,
}

/// A pattern that stands by itself.
pub struct Scheme {
    pub pattern: Pattern,
    pub slots: usize,
    pub text: String,
}

#[derive(Clone)]
pub struct Rule {
    /// As it is shown.
    pub text: semantics::Rule,
    pub place: Passage,
    pub judgement: usize,
    /// The conclusion as it is written.
    pub conclusion: Pattern,
    /// Its given parts, which are matched first, and those that it gives, which are made last. Each has its position.
    pub given: Vec<(usize, Pattern)>,
    pub gives: Vec<(usize, Pattern)>,
    pub lines: Vec<Line>,
    /// The metavariable of each slot. A slot that we add has none.
    pub letters: Vec<Option<Name>>,
    /// What its `op`s stand for.
    pub signs: Vec<(Name, Name)>,
    /// Whether it only hands on what its last premise gives.
    pub passes_on: bool,
}

#[derive(Clone)]
pub struct Line {
    pub work: Work,
    /// The premise or the condition that it is part of, as that is shown.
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
    pub judgement: usize,
    /// Its given parts are made, and the others are matched with the answer.
    pub parts: Vec<Pattern>,
}

/// What holds in at most one way.
#[derive(Clone, PartialEq)]
pub enum Test {
    Match {
        known: Pattern,
        pattern: Pattern,
        is_denied: bool,
    },
    Lookup {
        map: Pattern,
        key: Pattern,
        value: Pattern,
        is_denied: bool,
    },
    InDomain {
        key: Pattern,
        map: Pattern,
        is_denied: bool,
    },
    IsFree {
        name: Pattern,
        term: Pattern,
        is_denied: bool,
    },
    /// The name of the slot is made up, to be in none of these maps and free in none of these terms.
    Fresh {
        slot: usize,
        key: Pattern,
        maps: Vec<Pattern>,
        terms: Vec<Pattern>,
    },
    Calculate {
        result: Pattern,
        expression: Expression,
    },
}

/// What may hold in several.
#[derive(Clone, PartialEq)]
pub enum Find {
    /// An entry of a map, and the map without it.
    Entry { map: Pattern, key: Pattern, value: Option<Pattern>, rest: Option<Pattern> },
    /// A context, with something of this shape in its hole.
    Context { whole: Var, context: Var, inner: Pattern },
}

#[derive(Clone, PartialEq)]
pub enum Expression {
    Term(Pattern),
    Lookup(Box<[Pattern; 2]>),
    Not(Box<Expression>),
    Operator(Op, Box<[Expression; 2]>),
}

pub struct Property {
    pub name: String,
    /// One for each choice of the signs that its `op`s stand for.
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub letters: Vec<Option<Name>>,
    pub signs: Vec<(Name, Name)>,
    /// The metavariables that range over their sorts.
    pub ranged: Vec<Var>,
    pub given: Vec<Clause>,
    /// One of these must hold.
    pub claims: Vec<Clause>,
}

pub struct Clause {
    /// As it is shown, with any `where`.
    pub text: String,
    pub lines: Vec<Line>,
}

/// A premise or a `where`, as it is written.
#[derive(Clone)]
pub enum Claim {
    Judgement(Premise),
    Equal { sides: [Pattern; 2], is_denied: bool },
    HasValue { map: Pattern, key: Pattern, value: Pattern, is_denied: bool },
    InDomain { key: Pattern, map: Pattern, is_denied: bool },
    IsFree { name: Pattern, term: Pattern, is_denied: bool },
    Holds(Expression),
}

impl Judgement {
    pub fn is_step(&self) -> bool {
        self.last.is_some()
    }

    pub fn given<'a, T>(&'a self, parts: &'a [T]) -> impl Iterator<Item = &'a T> {
        parts.iter().zip(&self.gives).filter(|(_, gives)| !**gives).map(|(part, _)| part)
    }

    pub fn results<'a, T>(&'a self, parts: &'a [T]) -> impl Iterator<Item = &'a T> {
        parts.iter().zip(&self.gives).filter(|(_, gives)| **gives).map(|(part, _)| part)
    }

    /// The goal, without its results.
    pub fn asking(&self, grammar: &Grammar, goal: &Term) -> Term {
        goal.with_parts(
            grammar,
            goal.parts()
                .iter()
                .zip(&self.gives)
                .map(|(part, gives)| if *gives { Term::Unset } else { part.clone() })
                .collect(),
        )
    }

    /// The term that a goal is about. A configuration of another shape is its own.
    pub fn subject_of<'a>(&self, goal: &'a Term) -> &'a Term {
        self.subject.iter().fold(goal, |term, nth| term.parts().get(usize::from(*nth)).unwrap_or(term))
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        (self.slot, self.sort) == (other.slot, other.sort)
    }
}

impl Line {
    pub fn premise(&self) -> Option<&Premise> {
        if let Work::Premise(premise) = &self.work { Some(premise) } else { None }
    }

    pub fn test(&self) -> Option<&Test> {
        if let Work::Test(test) = &self.work { Some(test) } else { None }
    }
}

impl Rule {
    pub fn premises(&self) -> impl Iterator<Item = &Premise> {
        self.lines.iter().filter_map(Line::premise)
    }

    /// The metavariable of a slot.
    pub fn letter(&self, slot: usize) -> &'static str {
        self.letters[slot].map_or("…", |letter| letter.as_str())
    }

    pub fn shown(&self) -> RuleRef {
        Cow::Owned(self.text.clone())
    }

    /// How often the metavariable occurs in it.
    pub fn uses(&self, var: Var) -> usize {
        let sides = self.given.iter().chain(&self.gives).map(|(_, part)| part);
        sides
            .chain(self.lines.iter().flat_map(|line| line.work.patterns()))
            .flat_map(Pattern::vars)
            .filter(|own| *own == var)
            .count()
    }

    pub fn substitutes(&self) -> bool {
        let made =
            self.gives.iter().map(|(_, pattern)| pattern).chain(self.premises().flat_map(|premise| &premise.parts));
        made.flat_map(Pattern::descendants)
            .any(|pattern| matches!(pattern.computed(), Some(Computed::Substitution { .. })))
    }

    /// Whether it makes again the very term that it is about.
    pub fn loops(&self, judgement: &Judgement) -> bool {
        let subject = self.given.iter().find(|(nth, _)| Some(*nth as u8) == judgement.subject.first().copied());
        let subject = subject.and_then(|(_, pattern)| pattern.at(judgement.subject.get(1..)?));
        matches!(subject, Some(Pattern::Form(shape)) if shape.alias.is_some())
    }
}

impl Test {
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Test::Match { known: one, pattern: other, .. }
            | Test::InDomain { key: one, map: other, .. }
            | Test::IsFree { name: one, term: other, .. } => vec![one, other],
            Test::Lookup { map, key, value, .. } => vec![map, key, value],
            Test::Fresh { key, maps, terms, .. } => [key].into_iter().chain(maps).chain(terms).collect(),
            Test::Calculate { result, expression } => [vec![result], expression.patterns()].concat(),
        }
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

impl Expression {
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Expression::Term(pattern) => vec![pattern],
            Expression::Lookup(parts) => parts.iter().collect(),
            Expression::Not(operand) => operand.patterns(),
            Expression::Operator(_, operands) => operands.iter().flat_map(Expression::patterns).collect(),
        }
    }
}

impl Claim {
    pub fn patterns(&self) -> Vec<&Pattern> {
        match self {
            Claim::Judgement(premise) => premise.parts.iter().collect(),
            Claim::Equal { sides, .. } => sides.iter().collect(),
            Claim::HasValue { map, key, value, .. } => vec![map, key, value],
            Claim::InDomain { key, map, .. } => vec![key, map],
            Claim::IsFree { name, term, .. } => vec![name, term],
            Claim::Holds(expression) => expression.patterns(),
        }
    }
}
