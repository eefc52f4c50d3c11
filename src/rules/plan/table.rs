//! The finished plan: a table that says what to do at each shape of term.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::axiom::{Axiom, Check, Split};
use crate::rules::syntax::{Computed, Head, Path, Pattern, SortId, Subsets, Term, Var};
use crate::rules::system::{Judgement, JudgementId, Rule, RuleId, System};

pub struct Plan {
    pub system: Rc<System>,
    pub(super) judgement: JudgementId,
    /// This is `None` if a configuration is only a term.
    pub wrapper: Option<Wrapper>,
    pub(super) descents: Vec<Descent>,
    pub descent_of: FxHashMap<RuleId, DescentId>,
    /// Whether the descents are the shapes of an evaluation context, and not rules.
    pub has_context: bool,
    pub is_deterministic: bool,
    /// Whether some descent has a `sort`.
    pub has_narrow_hole: bool,
    /// For each head, the cases in the order in which they are tried.
    pub(super) cases: Vec<Vec<Case>>,
    pub(super) inert_subsets: Subsets,
    pub(super) inert_heads: Vec<bool>,
}

/// The form of a configuration, such as `⟨e, σ⟩`, and the position of the term in it.
#[derive(Clone, Copy)]
pub struct Wrapper {
    pub head: Head,
    pub position: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct DescentId(pub(super) usize);

/// A rule that only carries a step into a subterm, or a shape of an evaluation context.
#[derive(Clone)]
pub struct Descent {
    pub path: Path,
    pub rule: Option<RuleId>,
    /// The sort that the subterm must keep. It is `None` if every term that can stand there will do.
    pub sort: Option<SortId>,
    /// Whether the result goes back where the subterm was. WHILE's `comp1` is pure, and its twin `comp2` is not.
    pub is_pure: bool,
}

/// A rule or a shape of a context, for the terms whose head is known to fit.
pub(super) struct Case {
    /// Each check has the position of the part that it tests.
    pub part_checks: Box<[(usize, Check)]>,
    /// A check on the whole term, if the pattern is not a form.
    pub whole_check: Option<Check>,
    /// The subterm that must be able to step.
    pub hole: Option<Path>,
    pub action: Action,
}

#[derive(Clone)]
pub enum Action {
    Descend(DescentId),
    Apply(Axiom),
    Search,
    /// The rule drops its context or looks at it, so the search must start from the whole term.
    SearchWhole,
}

/// A rule whose left side is `context[redex]`.
pub struct InContext<'a> {
    pub context: Var,
    pub redex: &'a Pattern,
    /// Whether the result goes back into the same context.
    pub refills: bool,
}

impl DescentId {
    /// Every plan starts with one descent for each position of a part. They follow a context that the search found.
    pub fn for_part(nth: u8) -> DescentId {
        DescentId(nth.into())
    }
}

impl Descent {
    pub(super) fn without_rule(path: Path) -> Descent {
        Descent { path, rule: None, sort: None, is_pure: true }
    }
}

impl Plan {
    pub fn judgement(&self) -> &Judgement {
        self.system.judgement(self.judgement)
    }

    #[inline]
    pub fn descent(&self, id: DescentId) -> &Descent {
        &self.descents[id.0]
    }

    /// Whether the plan knows that no rule can step the term.
    #[inline(always)]
    pub fn is_inert(&self, term: &Term) -> bool {
        self.inert_heads[term.head().index()] || term.subsets(&self.system.grammar) & self.inert_subsets != 0
    }

    /// Yields the action of each case that fits the shape of the term.
    pub fn fitting(&self, term: &Term) -> impl Iterator<Item = &Action> {
        self.cases[term.head().index()].iter().filter(move |case| self.fits(case, term)).map(|case| &case.action)
    }

    /// Returns the first of those actions, with the position of its case.
    #[inline(always)]
    pub fn first_fitting(&self, term: &Term) -> Option<(usize, &Action)> {
        for (position, case) in self.cases[term.head().index()].iter().enumerate() {
            if self.fits(case, term) {
                return Some((position, &case.action));
            }
        }
        None
    }

    #[inline(always)]
    fn fits(&self, case: &Case, term: &Term) -> bool {
        let (grammar, parts) = (&self.system.grammar, term.parts());
        for (nth, check) in &case.part_checks {
            if !check.passes(grammar, &parts[*nth]) {
                return false;
            }
        }
        match (&case.hole, &case.whole_check) {
            (Some(hole), _) => !self.is_inert(term.at(hole)),
            (None, Some(check)) => check.passes(grammar, term),
            (None, None) => true,
        }
    }

    pub fn needs_whole(&self, term: &Term) -> bool {
        self.has_context && self.fitting(term).any(|action| matches!(action, Action::SearchWhole))
    }

    #[inline(always)]
    pub fn action(&self, head: Head, position: usize) -> &Action {
        &self.cases[head.index()][position].action
    }

    /// Returns `None` if the pattern does not have the form of the wrapper.
    pub(super) fn split<'a>(&self, configuration: &'a Pattern) -> Option<Split<'a>> {
        let Some(wrapper) = self.wrapper else { return Some(Split { subject: configuration, rest: Vec::new() }) };
        let mut rest: Vec<_> = configuration.parts().iter().collect();
        (configuration.head() == Some(wrapper.head)).then(|| Split { subject: rest.remove(wrapper.position), rest })
    }

    /// The term on the left side of a rule, as it is written.
    pub fn subject_of<'a>(&self, rule: &'a Rule) -> Option<&'a Pattern> {
        Some(self.split(&rule.conclusion.parts()[0])?.subject)
    }

    pub fn context_of<'a>(&self, rule: &'a Rule) -> Option<InContext<'a>> {
        let plug = |side: usize| match self.split(&rule.conclusion.parts()[side])?.subject.computed()? {
            Computed::Plug { context, inner } => Some((context.var()?, inner)),
            _ => None,
        };
        let (context, redex) = plug(0)?;
        Some(InContext { context, redex, refills: plug(1).is_some_and(|(again, _)| again == context) })
    }
}
