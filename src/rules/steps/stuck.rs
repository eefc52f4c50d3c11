//! How a run of steps ends: in a final configuration, or at the innermost term that no rule applies to.

use smallvec::smallvec;

use super::Steps;
use super::zipper::Zipper;
use crate::kernel::semantics::Ending;
use crate::kernel::text::Notation;
use crate::rules::engine::{Attempt, Bench, Bindings, Manner, Search, Slots, decompositions};
use crate::rules::term::Term;
use crate::rules::why::{Inquiry, Reason};

impl Steps {
    #[cold]
    pub(super) fn ending(&self) -> Box<Ending> {
        let judgement = &self.script.system.judgements[self.judgement];
        if self.is_final() {
            return Ending::done(self.describe(Notation::default()).term);
        }
        let (at, search) = self.innermost_failure();
        let (printer, reasons) = (self.script.printer(), self.reasons(&search));
        let last = judgement.last.as_ref().map_or("", |last| &last.text);
        let why = match Reason::joined(&reasons) {
            Some(why) => why,
            None if at.frames.is_empty() => {
                format!("no rule of `{}` has its form, and a run ends only in `{last}`", judgement.name)
            }
            None => format!("no rule of `{}` has its form", judgement.name),
        };
        let (rule, place) = (
            reasons.first().map(|first| self.script.system.rules[first.rule].shown()),
            self.script.span(at.subject.origin()),
        );
        Box::new(Ending { rule, place, ..*Ending::stuck(None, &printer.term(&at.subject).doc(), why) })
    }

    /// Given that there is no step.
    pub(super) fn is_final(&self) -> bool {
        let system = &self.script.system;
        system.judgements[self.judgement].last.as_ref().is_some_and(|last| {
            let mut slots: Slots = smallvec![Term::Unset; last.slots];
            Bench::outside_run(&system.grammar, &mut slots, &mut Bindings::default(), |bench| {
                bench.matches(&last.pattern, &self.whole())
            })
        })
    }

    /// Follows each descent whose subterm could have been expected to step.
    pub(super) fn innermost_failure(&self) -> (Zipper, Search) {
        let (plan, mut at) = (self.plan(), self.at.clone());
        let grammar = &self.script.system.grammar;
        let mut contexts = self.script.system.judgements[self.judgement]
            .rules
            .iter()
            .filter_map(|rule| plan.context_of(&self.script.system.rules[*rule]));
        if let Some((context, ..)) = contexts.find(|(.., refills)| *refills).filter(|_| at.is_split) {
            let mut deepest = Vec::new();
            decompositions(grammar, context.sort, &at.subject, |path, held| {
                if path.len() > deepest.len() && !held.parts().is_empty() && held.subsets(grammar) == 0 {
                    deepest = path.to_vec();
                }
            });
            deepest.into_iter().for_each(|position| at.descend(plan, position.into()));
        }
        loop {
            let search =
                self.search_at(&at, Manner { keeps_proofs: false, folds_asides: true, fuel: self.script.fuel });
            let descents = search.top.attempts.iter().filter(|attempt| !self.steps_inert_term(attempt));
            match descents.filter_map(|attempt| plan.descent_of.get(&attempt.rule)).next().filter(|_| at.is_split) {
                Some(descent) => at.descend(plan, *descent),
                None => return (at, search),
            }
        }
    }

    fn steps_inert_term(&self, attempt: &Attempt) -> bool {
        let (system, plan) = (&self.script.system, self.plan());
        let context = plan.context_of(&system.rules[attempt.rule]).map(|(context, ..)| &attempt.slots[context.slot]);
        context.is_some_and(|context| *context != Term::Hole)
            || attempt.goal().filter(|(judgement, _)| *judgement == self.judgement).is_some_and(|(_, goal)| {
                let premise = Zipper::new(plan, &goal.parts()[0]);
                premise.is_split && plan.is_inert(&system.grammar, &premise.subject)
            })
    }

    /// That a value does not step is no news, so it is left out unless there is nothing else to say.
    fn reasons(&self, search: &Search) -> Vec<Reason> {
        let inquiry = Inquiry { script: &self.script };
        let (dull, telling): (Vec<_>, Vec<_>) =
            search.top.attempts.iter().cloned().partition(|attempt| self.steps_inert_term(attempt));
        let descends = |rule: usize| self.plan().descent_of.contains_key(&rule);
        let mut reasons = inquiry.of_attempts(search, &telling);
        reasons.extend(inquiry.of_opening(search).into_iter().filter(|reason| !descends(reason.rule)));
        reasons.sort_by_key(|reason| reason.rule);
        if reasons.is_empty() { inquiry.of_attempts(search, &dull) } else { reasons }
    }
}
