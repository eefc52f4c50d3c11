//! What to do at each shape of term, so that a run can go on from its last redex.

mod planner;

use rustc_hash::FxHashMap;

use super::code::{Axiom, Check};
use crate::rules::grammar::{Grammar, Head, SortId, Subsets};
use crate::rules::pattern::{Computed, Path, Pattern, Var};
use crate::rules::rule::Rule;
use crate::rules::term::Term;

pub struct Plan {
    /// The form of a configuration, and where its term stands in that. `None` if it is only a term.
    pub wrapper: Option<(Head, usize)>,
    /// The first few are one for each position of a part, for the frames of a context that was found by search.
    pub descents: Vec<Descent>,
    /// The descent that each rule is.
    pub descent_of: FxHashMap<usize, usize>,
    /// Whether the frames on the stack are those of an evaluation context, and so are no rules.
    pub has_context: bool,
    pub is_deterministic: bool,
    /// Whether some descent has a `sort`.
    pub has_narrow_hole: bool,
    /// By the head of the term, in the order in which they are tried.
    cases: Vec<Vec<Case>>,
    /// The terms that no rule can step.
    inert_subsets: Subsets,
    inert_heads: Vec<bool>,
}

#[derive(Clone)]
pub struct Descent {
    pub path: Path,
    pub rule: Option<usize>,
    /// The sort of what stands in its hole, unless that is whatever can.
    pub sort: Option<SortId>,
    /// Whether it puts the result back where the subterm was. Its twin, such as `comp2`, does something else with it.
    pub is_pure: bool,
}

/// A rule or a context's shape, for terms whose head is known to fit.
struct Case {
    /// Each with the position of the part that it is on.
    checks: Box<[(usize, Check)]>,
    /// On the whole term, if the pattern is no form.
    check: Option<Check>,
    hole: Option<Path>,
    action: Action,
}

#[derive(Clone)]
pub enum Action {
    Descend(usize),
    Apply(Axiom),
    Search,
    /// The rule drops its context, or looks at it, so the search must start from the whole term.
    SearchWhole,
}

/// A configuration's pattern, as its term and the rest.
struct Split<'a> {
    subject: &'a Pattern,
    rest: Vec<&'a Pattern>,
}

impl Plan {
    #[inline(always)]
    pub fn is_inert(&self, grammar: &Grammar, term: &Term) -> bool {
        self.inert_heads[term.head().index()] || term.subsets(grammar) & self.inert_subsets != 0
    }

    /// What is done by those that may apply to the term, as far as its shape tells.
    pub fn fitting<'a>(&'a self, grammar: &'a Grammar, term: &Term) -> impl Iterator<Item = &'a Action> {
        self.cases[term.head().index()]
            .iter()
            .filter(move |case| self.fits(grammar, case, term))
            .map(|case| &case.action)
    }

    /// The first of them, with its position.
    #[inline(always)]
    pub fn first_fitting(&self, grammar: &Grammar, term: &Term) -> Option<(usize, &Action)> {
        for (position, case) in self.cases[term.head().index()].iter().enumerate() {
            if self.fits(grammar, case, term) {
                return Some((position, &case.action));
            }
        }
        None
    }

    #[inline(always)]
    fn fits(&self, grammar: &Grammar, case: &Case, term: &Term) -> bool {
        let parts = term.parts();
        for (nth, check) in &case.checks {
            if !check.passes(grammar, &parts[*nth]) {
                return false;
            }
        }
        match (&case.hole, &case.check) {
            (Some(hole), _) => !self.is_inert(grammar, term.at(hole)),
            (None, Some(check)) => check.passes(grammar, term),
            (None, None) => true,
        }
    }

    pub fn needs_whole(&self, grammar: &Grammar, term: &Term) -> bool {
        self.has_context && self.fitting(grammar, term).any(|action| matches!(action, Action::SearchWhole))
    }

    #[inline(always)]
    pub fn action(&self, head: Head, position: usize) -> &Action {
        &self.cases[head.index()][position].action
    }

    fn split<'a>(&self, configuration: &'a Pattern) -> Option<Split<'a>> {
        let Some((head, position)) = self.wrapper else {
            return Some(Split { subject: configuration, rest: Vec::new() });
        };
        let mut rest: Vec<_> = configuration.parts().iter().collect();
        (configuration.head() == Some(head)).then(|| Split { subject: rest.remove(position), rest })
    }

    /// The term of a rule's left side, as it is written.
    pub fn subject_of<'a>(&self, rule: &'a Rule) -> Option<&'a Pattern> {
        Some(self.split(&rule.conclusion.parts()[0])?.subject)
    }

    /// The context that the rule finds its redex in, the redex, and whether the result goes back in the hole.
    pub fn context_of<'a>(&self, rule: &'a Rule) -> Option<(Var, &'a Pattern, bool)> {
        let plug = |part: &'a Pattern| match self.split(part)?.subject.computed()? {
            Computed::Plug { context, inner } => Some((context.var()?, inner)),
            _ => None,
        };
        let (context, inner) = plug(&rule.conclusion.parts()[0])?;
        Some((context, inner, plug(&rule.conclusion.parts()[1]).is_some_and(|(again, _)| again == context)))
    }
}
