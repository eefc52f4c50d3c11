//! A language, as its files define it.

use std::cell::OnceCell;
use std::collections::VecDeque;

use super::file::Declarations;
use super::grammar::{Grammar, Head};
use super::overlap::settle_determinism;
use super::parser::{Mode, Parser};
use super::rule::{Judgement, Property, Rule};
use super::steps::Plan;
use super::term::Term;
use crate::kernel::syntax::Diagnostic;

/// The judgement that `check` uses.
const TYPES: &str = "types";

pub struct System {
    pub grammar: Grammar,
    pub judgements: Vec<Judgement>,
    pub rules: Vec<Rule>,
    pub properties: Vec<Property>,
    pub warnings: Vec<Diagnostic>,
    /// Its sorts, a line at a time, as they are written.
    pub grammar_lines: Vec<String>,
    /// By a judgement's head and then its subject's, the rules that may fit.
    index: Vec<Vec<Vec<usize>>>,
    plans: Vec<OnceCell<Plan>>,
    parser: OnceCell<Parser>,
}

impl System {
    pub fn new(all: &Declarations, grammar: Grammar, mut judgements: Vec<Judgement>, rules: Vec<Rule>) -> System {
        settle_determinism(&grammar, &mut judgements, &rules);
        let mut index = vec![Vec::new(); grammar.forms.len()];
        for judgement in &judgements {
            let fits = |head: Head, nth: usize| {
                let subject = rules[nth].conclusion.at(&judgement.subject).and_then(|subject| subject.head());
                head == Head::UNKNOWN || subject.is_none_or(|own| own == head)
            };
            let heads = (0..grammar.forms.len() as u16).map(Head);
            index[judgement.head.index()] =
                heads.map(|head| judgement.rules.iter().copied().filter(|nth| fits(head, *nth)).collect()).collect();
        }
        let (plans, grammar_lines) = (judgements.iter().map(|_| OnceCell::new()).collect(), all.grammar_lines());
        System {
            grammar,
            judgements,
            rules,
            properties: Vec::new(),
            warnings: Vec::new(),
            grammar_lines,
            index,
            plans,
            parser: OnceCell::new(),
        }
    }

    #[inline]
    pub fn candidates(&self, judgement: &Judgement, subject: &Term) -> &[usize] {
        &self.index[judgement.head.index()][subject.head().index()]
    }

    /// That of a step.
    #[inline]
    pub fn plan(&self, judgement: usize) -> &Plan {
        self.plans[judgement].get_or_init(|| Plan::new(self, judgement))
    }

    /// For programs.
    pub fn parser(&self) -> &Parser {
        self.parser.get_or_init(|| Parser::new(&self.grammar, Mode::Program))
    }

    /// Those that a run can start from, the default first.
    pub fn semantics(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.judgements.len()).filter(|nth| self.judgements[*nth].start.is_some())
    }

    /// These judgements, and then those that their rules rest on, each once.
    pub fn with_premises(&self, judgements: impl Iterator<Item = usize>) -> Vec<usize> {
        let (mut reached, mut pending) = (Vec::new(), judgements.collect::<VecDeque<_>>());
        while let Some(nth) = pending.pop_front() {
            if !reached.contains(&nth) {
                reached.push(nth);
                pending.extend(
                    self.judgements[nth]
                        .rules
                        .iter()
                        .flat_map(|rule| self.rules[*rule].premises())
                        .map(|own| own.judgement),
                );
            }
        }
        reached
    }

    pub fn called(&self, name: &str) -> Option<usize> {
        self.judgements.iter().position(|own| own.name.as_str() == name)
    }

    pub fn types(&self) -> Option<usize> {
        self.called(TYPES).filter(|nth| self.judgements[*nth].start.is_some() && !self.judgements[*nth].is_step())
    }
}
