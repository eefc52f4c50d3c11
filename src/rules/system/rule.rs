//! Judgements, rules and properties. In `Γ ⊢ e : T` with `gives T`, the inputs are `Γ` and `e`, and the output is `T`.

use std::borrow::Cow;

use super::{JudgementId, Line, Premise, Test};
use crate::kernel::data::Name;
use crate::kernel::semantics::{self, RuleRef};
use crate::rules::file::Passage;
use crate::rules::syntax::{Computed, Grammar, Head, Origin, Path, Pattern, Term, Var};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleId(pub usize);

pub struct Judgement {
    pub id: JudgementId,
    pub name: Name,
    pub head: Head,
    /// For each part, whether a derivation works it out.
    pub is_output: Vec<bool>,
    pub is_aside: bool,
    pub start: Option<StartLine>,
    /// The shape of a final configuration. A judgement is a step exactly if it has one.
    pub final_shape: Option<Template>,
    pub rules: Vec<RuleId>,
    /// The path to the term that the judgement is about, such as the `e` of `⟨e, σ⟩ → C`.
    pub subject: Path,
    /// For each head, the rules that may fit a goal whose subject has that head.
    pub rules_by_head: Vec<Vec<RuleId>>,
    /// Whether its derivations may hold unknowns.
    pub infers: bool,
    /// Whether it is known to have at most one answer for each goal.
    pub is_deterministic: bool,
}

/// The first goal of a run, with the metavariable that the program replaces.
pub struct StartLine {
    pub goal: Template,
    pub program: Var,
}

/// A pattern outside any rule, which has metavariables of its own.
pub struct Template {
    pub pattern: Pattern,
    pub slots: usize,
    pub text: String,
}

pub struct Rule {
    pub id: RuleId,
    /// The rule as it is shown.
    pub text: semantics::Rule,
    pub place: Passage,
    pub judgement: JudgementId,
    /// The conclusion as it is written.
    pub conclusion: Pattern,
    /// The conclusion's inputs, each with its position. They are matched first.
    pub inputs: Vec<(usize, Pattern)>,
    pub lines: Vec<Line>,
    /// The conclusion's outputs, each with its position. They are built last.
    pub outputs: Vec<(usize, Pattern)>,
    /// The metavariable of each slot. A slot that the compiler added has none.
    pub letters: Vec<Option<Name>>,
    /// The sign that each of its `op`s stands for.
    pub signs: Vec<(Name, Name)>,
    /// Whether it builds a term from a metavariable that has no value yet.
    pub makes_unknowns: bool,
    /// Whether its outputs are exactly those of its last premise, whatever they are.
    pub passes_answer_on: bool,
}

pub struct Property {
    pub name: String,
    /// There is one variant for each choice of the signs that its `op`s stand for.
    pub variants: Vec<Variant>,
}

pub struct Variant {
    pub letters: Vec<Option<Name>>,
    pub signs: Vec<(Name, Name)>,
    /// The metavariables that range over their whole sorts.
    pub quantified: Vec<Var>,
    pub given: Vec<Clause>,
    /// The `then` and `or` lines, one of which must hold.
    pub claims: Vec<Clause>,
}

pub struct Clause {
    /// The clause as it is shown, with its `where` if it has one.
    pub text: String,
    pub lines: Vec<Line>,
}

impl Judgement {
    pub fn is_step(&self) -> bool {
        self.final_shape.is_some()
    }

    pub fn has_outputs(&self) -> bool {
        self.is_output.contains(&true)
    }

    pub fn inputs<'a, T>(&'a self, parts: &'a [T]) -> impl Iterator<Item = &'a T> {
        parts.iter().zip(&self.is_output).filter(|(_, is_output)| !**is_output).map(|(part, _)| part)
    }

    pub fn outputs<'a, T>(&'a self, parts: &'a [T]) -> impl Iterator<Item = &'a T> {
        parts.iter().zip(&self.is_output).filter(|(_, is_output)| **is_output).map(|(part, _)| part)
    }

    /// Returns the goal with `?` for each of its outputs.
    pub fn without_outputs(&self, grammar: &Grammar, goal: &Term) -> Term {
        let blank = |(part, is_output): (&Term, &bool)| if *is_output { Term::Unset } else { part.clone() };
        goal.with_parts(grammar, goal.parts().iter().zip(&self.is_output).map(blank).collect())
    }

    /// Builds the goal `configuration → ?` of a step.
    pub fn step_goal(&self, grammar: &Grammar, configuration: Term, origin: Origin) -> Term {
        let outputs = self.is_output[1..].iter().map(|_| Term::Unset);
        Term::node(grammar, self.head, [configuration].into_iter().chain(outputs).collect(), origin)
    }

    /// The term that a goal is about. A configuration of another form than that of `start` is its own subject.
    pub fn subject_of<'a>(&self, goal: &'a Term) -> &'a Term {
        self.subject.iter().fold(goal, |term, nth| term.parts().get(usize::from(*nth)).unwrap_or(term))
    }

    /// With inference, a goal may already say what an output must be. This yields the rule's patterns for those.
    pub fn required_outputs<'a>(&self, rule: &'a Rule, goal: &Term) -> impl Iterator<Item = &'a (usize, Pattern)> {
        rule.outputs.iter().filter(|(nth, output)| self.infers && goal.parts()[*nth].is_set() && output.is_plain())
    }

    /// The rules that may fit the goal, in the order of the file.
    #[inline]
    pub fn candidates(&self, goal: &Term) -> &[RuleId] {
        &self.rules_by_head[self.subject_of(goal).head().index()]
    }
}

impl Rule {
    pub fn name(&self) -> &str {
        &self.text.name
    }

    pub fn shown(&self) -> RuleRef {
        Cow::Owned(self.text.clone())
    }

    pub fn premises(&self) -> impl Iterator<Item = &Premise> {
        self.lines.iter().filter_map(Line::premise)
    }

    pub fn letter(&self, slot: usize) -> &'static str {
        self.letters[slot].map_or("…", |letter| letter.as_str())
    }

    pub fn occurrences(&self, var: Var) -> usize {
        let conclusion = self.inputs.iter().chain(&self.outputs).map(|(_, part)| part);
        let all = conclusion.chain(self.lines.iter().flat_map(|line| line.work.patterns()));
        all.flat_map(Pattern::vars).filter(|other| *other == var).count()
    }

    /// The keys that the rule's lookups read, given the values of its metavariables.
    pub fn keys_read(&self, slots: &[Term]) -> Vec<Term> {
        let key = |line: &Line| if let Test::Lookup { key, .. } = line.test()? { key.var() } else { None };
        self.lines.iter().filter_map(key).map(|key| slots[key.slot].clone()).collect()
    }

    pub fn substitutes(&self) -> bool {
        let built = self.outputs.iter().map(|(_, part)| part).chain(self.premises().flat_map(|premise| &premise.parts));
        built.flat_map(Pattern::descendants).any(|part| matches!(part.computed(), Some(Computed::Substitution { .. })))
    }
}

impl Clause {
    pub fn premises(&self) -> impl Iterator<Item = &Premise> {
        self.lines.iter().filter_map(Line::premise)
    }
}
