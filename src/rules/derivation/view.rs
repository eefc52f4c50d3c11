//! Describes a derivation for the panes: the tree so far, the rule at work, and the maps of the goal.

use std::rc::Rc;

use super::Deriving;
use crate::kernel::data::Rows;
use crate::kernel::semantics::{Configuration, Derivation, Instance, Letters, OpenGoal, Progress, View};
use crate::kernel::text::{Doc, alternatives};
use crate::rules::explain::Explainer;
use crate::rules::print::Printer;
use crate::rules::search::{Attempt, Goal};
use crate::rules::syntax::Term;
use crate::rules::system::{Line, System};

impl Deriving {
    pub(super) fn describe(&self) -> Configuration {
        let (printer, goal) = (self.printer(), &self.top().term);
        let with_judgement = |shown, rest| Configuration {
            whole: printer.judgement(shown),
            judgement: Some(printer.judgement_parts(shown)),
            ..rest
        };
        if let Some(answer) = &self.search.answer {
            let result = self.result(&printer, &answer.conclusion);
            return with_judgement(&answer.conclusion, Configuration { term: None, ..result });
        }
        let store = self.latest_map(true).and_then(|map| printer.configuration(map, false).store);
        let subject = Configuration::of_term(printer.plain(self.judgement().subject_of(goal)).doc());
        with_judgement(self.closed.as_ref().unwrap_or(goal), Configuration { store, ..subject })
    }

    /// Finds the current store or environment. The store is the one that a goal has just been closed with, if any.
    pub(super) fn latest_map(&self, is_store: bool) -> Option<&Term> {
        let (system, root) = (&self.info.system, self.info.system.judgement(self.root));
        let goals = self.search.goals.iter().take(1 + View::SUMMARISED_FRAMES).map(|goal| &goal.term);
        let terms = self.closed.iter().filter(|_| is_store).chain(goals);
        let parts = || terms.clone().flat_map(|goal| system.outer_parts(goal).rev());
        let mut heads = system.start_maps(root).filter(|head| system.is_store(root, *head) == is_store);
        heads.find_map(|head| parts().find(|part| part.head() == head))
    }

    pub(super) fn show(&self) -> View {
        let (printer, attempt, system) = (self.printer(), self.attempt(), &self.info.system);
        let keys = attempt.map_or(Vec::new(), |attempt| system.rule(attempt.rule).keys_read(&attempt.values.slots));
        let listing = |(title, is_store)| {
            let map = self.latest_map(is_store)?;
            let conclusion = attempt.and_then(Attempt::conclusion).filter(|_| is_store);
            let after = conclusion.and_then(|own| system.outer_parts(own).rfind(|part| part.head() == map.head()));
            Some(printer.listing(title, map.as_map()?, after.and_then(Term::as_map), &keys).called(&printer.term(map)))
        };
        let is_failing = attempt.is_none() && self.is_at_top();
        let reasons = if is_failing { Explainer::new(&self.info).reasons(self.top()) } else { Vec::new() };
        let backtracking = reasons.first().filter(|_| self.search.can_backtrack()).map(|first| {
            let mut instance = Instance::new(system.rule(first.rule).shown(), Letters::default());
            instance.workings =
                vec![first.words.clone().into(), "The search goes back, and tries the next rule.".into()];
            instance
        });
        View {
            origin: self.place(&reasons).filter(|_| !self.is_finished()),
            rule: attempt.map(|attempt| self.instance(attempt)).or(backtracking),
            derivation: self.derivation(printer.clone()),
            listings: [("Environment", false), ("Store", true)].into_iter().filter_map(listing).collect(),
            way: attempt.and_then(Attempt::premise).map(|goal| printer.judgement(goal)),
            ..View::default()
        }
    }

    fn instance(&self, attempt: &Attempt) -> Instance {
        let (system, printer) = (&self.info.system, Printer::knowing(&self.info, &attempt.values.bindings));
        let rule = system.rule(attempt.rule);
        let mut instance = printer.instance(rule, &attempt.values.slots, Letters::default(), true);
        let premises_done = rule.lines[..attempt.line].iter().filter_map(Line::premise);
        let done = premises_done.filter(|premise| !system.judgement(premise.judgement).is_aside).count();
        instance.progress = Some(attempt.premise().map_or(Progress::Finished, |_| Progress::FromLeft(done)));
        let others =
            self.top().attempts.iter().filter(|other| other.rule != rule.id && attempt.shares_premise_with(other));
        let others: Vec<_> = others.map(|other| system.rule(other.rule).name()).collect();
        if !others.is_empty() {
            instance.workings.push(Doc::from(format!("by its answer, the rule may be {}", alternatives(others))));
        }
        instance
    }

    fn derivation(&self, printer: Printer) -> Option<Derivation> {
        if let Some(answer) = &self.search.answer {
            return answer.proof.clone().map(|proof| Derivation::finished(move || printer.tree(&proof, 1, None)));
        }
        let (system, goals) = (self.info.system.clone(), Rc::new(self.search.goals.clone()));
        Some(Derivation::growing(self.top().depth - 1, self.closed.is_some(), move |count| {
            let callers: Vec<_> = goals.callers().take(count - 1).cloned().collect();
            let (system, printer, goals) = (system.clone(), printer.clone(), goals.clone());
            Rows::new(count, move |height| match height.checked_sub(1).map(|nth| &callers[nth].goal) {
                Some(caller) => open_goal(&system, &printer, caller, !caller.shares_premise),
                None => open_goal(&system, &printer, &goals.top, !goals.top.is_fresh && goals.top.attempts.len() <= 1),
            })
        }))
    }
}

fn open_goal(system: &System, printer: &Printer, goal: &Goal, is_rule_chosen: bool) -> OpenGoal {
    let attempt = goal.attempts.first().or(goal.misses.first().map(|miss| &miss.attempt));
    OpenGoal {
        rule: attempt.filter(|_| is_rule_chosen).map(|attempt| system.rule(attempt.rule).shown()),
        judgement: printer.judgement(&goal.term),
        number: goal.number,
        closed: printer.trees(attempt.map_or(Vec::new(), |attempt| attempt.proofs.to_vec()), goal.number + 1, None),
        works_backward: false,
    }
}
