//! When there is no step, the configuration is final, or it is stuck at the innermost term that no rule applies to.

use super::Steps;
use super::zipper::Zipper;
use crate::kernel::semantics::Ending;
use crate::rules::explain::{Explainer, Reason};
use crate::rules::matching::{Assignment, Bindings};
use crate::rules::plan::DescentId;
use crate::rules::print::Printer;
use crate::rules::search::{Attempt, Search};
use crate::rules::syntax::{Term, decompositions};

impl Steps {
    pub(super) fn has_final_shape(&self) -> bool {
        self.plan.judgement().final_shape.as_ref().is_some_and(|shape| {
            let mut values = Assignment::unset(shape.slots, Bindings::default());
            values.matcher(&self.plan.system.grammar).matches(&shape.pattern, &self.whole())
        })
    }

    pub(super) fn stuck(&self) -> Box<Ending> {
        let (judgement, (at, search)) = (self.plan.judgement(), self.innermost_failure());
        let (reasons, no_rule) = (self.reasons(&search), format!("no rule of `{}` has its form", judgement.name));
        let why = match (Reason::joined(&reasons), &judgement.final_shape) {
            (Some(why), _) => why,
            (None, Some(shape)) if at.frames.is_empty() => {
                format!("{no_rule}, and a run ends only in `{}`", shape.text)
            }
            (None, _) => no_rule,
        };
        let rule = reasons.first().map(|first| self.plan.system.rule(first.rule).shown());
        let ending = Ending::stuck(None, &Printer::new(&self.info).term(&at.subject).doc(), why);
        Box::new(Ending { rule, place: self.info.span(at.subject.origin()), ..*ending })
    }

    /// Follows each descent whose subterm could have been expected to step.
    pub(super) fn innermost_failure(&self) -> (Zipper, Search) {
        let (plan, grammar, mut at) = (&*self.plan, &self.plan.system.grammar, self.at.clone());
        let mut contexts = plan.system.rules_of(plan.judgement()).filter_map(|rule| plan.context_of(rule));
        if let Some(found) = contexts.find(|found| found.refills).filter(|_| at.is_split) {
            let mut deepest = Vec::new();
            decompositions(grammar, found.context.sort, &at.subject, |path, subterm| {
                if path.len() > deepest.len() && !subterm.parts().is_empty() && subterm.subsets(grammar) == 0 {
                    deepest = path.to_vec();
                }
            });
            deepest.into_iter().for_each(|nth| at.descend(plan, DescentId::for_part(nth)));
        }
        loop {
            let search = self.search_at(&at, self.info.visible_search());
            let hopeful = search.goals.top.attempts.iter().filter(|attempt| !self.steps_inert_term(attempt));
            match hopeful.filter_map(|attempt| plan.descent_of.get(&attempt.rule)).next().filter(|_| at.is_split) {
                Some(descent) => at.descend(plan, *descent),
                None => return (at, search),
            }
        }
    }

    fn steps_inert_term(&self, attempt: &Attempt) -> bool {
        let plan = &*self.plan;
        let context = plan.context_of(plan.system.rule(attempt.rule));
        let step = attempt.premise().filter(|goal| goal.head() == plan.judgement().head);
        context.is_some_and(|found| attempt.values.slots[found.context.slot] != Term::Hole)
            || step.is_some_and(|goal| Zipper::new(plan, &goal.parts()[0]).is_inert(plan))
    }

    /// It is obvious that a value does not step, so that reason is given only if there is no other.
    fn reasons(&self, search: &Search) -> Vec<Reason> {
        let (explainer, attempts) = (Explainer::new(&self.info), search.goals.top.attempts.iter().cloned());
        let (obvious, others): (Vec<_>, Vec<_>) = attempts.partition(|attempt| self.steps_inert_term(attempt));
        let mut reasons = explainer.follow_attempts(search, &others);
        let missed = explainer.reasons(&search.top_with_all_misses(&self.plan.system));
        reasons.extend(missed.into_iter().filter(|reason| !self.plan.descent_of.contains_key(&reason.rule)));
        reasons.sort_by_key(|reason| reason.rule);
        if reasons.is_empty() { explainer.follow_attempts(search, &obvious) } else { reasons }
    }
}
