//! The whole language, as its files define it.

use std::cell::OnceCell;
use std::collections::VecDeque;

use fixedbitset::FixedBitSet;

use super::{Judgement, JudgementId, Property, Rule, RuleId, StartLine};
use crate::kernel::data::Name;
use crate::kernel::syntax::Diagnostic;
use crate::rules::parser::{Mode, Parser};
use crate::rules::syntax::{Grammar, Item, Term};

/// The name of the judgement that `check` uses.
const TYPES: &str = "types";

#[derive(Default)]
pub struct System {
    pub grammar: Grammar,
    pub judgements: Vec<Judgement>,
    pub rules: Vec<Rule>,
    pub properties: Vec<Property>,
    pub warnings: Vec<Diagnostic>,
    /// The heads of the forms that are loops, such as `while`.
    pub loops: FixedBitSet,
    program_parser: OnceCell<Parser>,
}

impl System {
    pub fn new(grammar: Grammar, judgements: Vec<Judgement>) -> System {
        System { grammar, judgements, ..System::default() }
    }

    pub fn judgement(&self, id: JudgementId) -> &Judgement {
        &self.judgements[id.0]
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }

    /// Returns the judgement of a goal or of a conclusion.
    pub fn judgement_of(&self, goal: &Term) -> &Judgement {
        self.judgements.iter().find(|own| own.head == goal.head()).expect("a goal has the form of a judgement")
    }

    pub fn judgement_called(&self, name: &str) -> Option<&Judgement> {
        self.judgements.iter().find(|judgement| judgement.name.as_str() == name)
    }

    pub fn rules_of<'a>(&'a self, judgement: &'a Judgement) -> impl Iterator<Item = &'a Rule> {
        judgement.rules.iter().map(|id| self.rule(*id))
    }

    /// The judgements that a run can start from. The first is the default.
    pub fn semantics(&self) -> impl Iterator<Item = (&Judgement, &StartLine)> {
        self.judgements.iter().filter_map(|judgement| Some((judgement, judgement.start.as_ref()?)))
    }

    pub fn types(&self) -> Option<&Judgement> {
        self.judgement_called(TYPES).filter(|types| types.start.is_some() && !types.is_step())
    }

    pub fn is_types(&self, id: JudgementId) -> bool {
        self.types().is_some_and(|types| types.id == id)
    }

    /// Returns these judgements, and then all that their premises lead to, each once.
    pub fn with_premises(&self, judgements: impl Iterator<Item = JudgementId>) -> Vec<&Judgement> {
        let (mut reached, mut pending) = (Vec::<&Judgement>::new(), judgements.collect::<VecDeque<_>>());
        while let Some(next) = pending.pop_front().map(|id| self.judgement(id)) {
            if reached.iter().all(|known| known.id != next.id) {
                reached.push(next);
                pending.extend(self.rules_of(next).flat_map(Rule::premises).map(|premise| premise.judgement));
            }
        }
        reached
    }

    /// The signs between the two configurations of a step.
    pub fn arrow(&self, step: &Judgement) -> &'static str {
        let after_first = self.grammar.form(step.head).symbols().skip_while(|item| *item != Item::Part(0)).skip(1);
        Name::new(after_first.map_while(Item::keyword).collect::<String>()).as_str()
    }

    pub fn program_parser(&self) -> &Parser {
        self.program_parser.get_or_init(|| Parser::new(&self.grammar, Mode::Program))
    }
}
