//! The state of a run, and the two ways to find its next step: by an axiom, or by the search.

use std::cell::OnceCell;
use std::rc::Rc;

use super::zipper::Zipper;
use crate::kernel::data::Name;
use crate::rules::info::ProgramInfo;
use crate::rules::matching::Bindings;
use crate::rules::plan::{Action, Axiom, Contractum, Plan, Redex};
use crate::rules::print::Printer;
use crate::rules::search::{Answer, Answers, Search, SearchOptions};
use crate::rules::syntax::Term;

#[derive(Clone)]
pub struct Steps {
    pub(super) info: Rc<ProgramInfo>,
    pub(super) plan: Rc<Plan>,
    pub(super) at: Zipper,
    /// The axiom to try first, as its position among the cases for the term in the hole.
    pub(super) ready: Option<usize>,
    /// Which of the possible steps to take.
    pub(super) way: usize,
    /// The first step that the search finds from here, once someone has asked for it.
    pub(super) first: OnceCell<Rc<Found>>,
    pub(super) all: OnceCell<Rc<Found>>,
}

pub(super) struct Found {
    /// The number of frames that the search had to rise through to find the answers.
    pub levels: usize,
    pub answers: Answers,
}

impl Steps {
    pub fn new(info: &Rc<ProgramInfo>, plan: Rc<Plan>, configuration: &Term) -> Steps {
        let mut at = Zipper::new(&plan, configuration);
        let ready = at.seek(&plan);
        Steps { info: info.clone(), plan, at, ready, way: 0, first: OnceCell::new(), all: OnceCell::new() }
    }

    /// The whole configuration.
    pub fn whole(&self) -> Term {
        self.at.risen(&self.plan, self.at.frames.len()).configuration(&self.plan)
    }

    /// Returns the axiom that is ready and its result, if it applies.
    #[inline(always)]
    pub(super) fn contract(&self) -> Option<(&Axiom, Contractum)> {
        let (plan, subject, rest) = (&*self.plan, &self.at.subject, &self.at.rest);
        let Action::Apply(axiom) = plan.action(subject.head(), self.ready.filter(|_| self.way == 0)?) else {
            return None;
        };
        let contractum =
            axiom.apply(&Redex { grammar: &plan.system.grammar, subject, rest, origin: subject.origin() })?;
        self.at.accepts_term(plan, &contractum.subject).then_some((axiom, contractum))
    }

    pub(super) fn search_at(&self, at: &Zipper, options: SearchOptions) -> Search {
        let (plan, system) = (&self.plan, &self.plan.system);
        let goal = plan.judgement().step_goal(&system.grammar, at.configuration(plan), at.subject.origin());
        Search::new(system, goal, Bindings::default(), options)
    }

    /// Searches for steps of the term in the hole, and rises only as far as it must.
    fn find(&self, most: usize) -> Found {
        let (plan, options) = (&*self.plan, SearchOptions::new(self.info.budget));
        let (mut risen, mut levels) = (None::<Zipper>, 0);
        loop {
            let at = risen.as_ref().unwrap_or(&self.at);
            if !at.frames.is_empty() && plan.needs_whole(&at.subject) {
                (risen, levels) = (Some(at.risen(plan, at.frames.len())), self.at.frames.len());
                continue;
            }
            let search = || self.search_at(at, options).answers(&plan.system, most);
            let answers = if at.is_inert(plan) { Answers::default() } else { search() };
            let has_result = !answers.found.is_empty() || answers.limit.is_some();
            let fits = |answer: &Answer| at.accepts(plan, &answer.conclusion.parts()[1]);
            if at.frames.is_empty() || (has_result && answers.found.iter().all(fits)) {
                return Found { levels, answers };
            }
            let at = risen.get_or_insert_with(|| self.at.clone());
            if has_result {
                // The frame can't take a result. Doubling the distance keeps the total work linear.
                levels += (0..=levels).map_while(|_| at.rise(plan)).count();
                continue;
            }
            // A rule further out may need a subterm that can't step, although the plan did not know it to be inert.
            loop {
                let Some(undone) = at.rise(plan) else { return Found { levels, answers } };
                levels += 1;
                if plan.fitting(&at.subject).any(|action| !matches!(action, Action::Descend(same) if *same == undone)) {
                    break;
                }
            }
        }
    }

    /// Searches only as far as the chosen way needs.
    pub(super) fn found(&self) -> &Rc<Found> {
        let needs_all = self.way > 0 || self.all.get().is_some();
        if needs_all { self.all() } else { self.first.get_or_init(|| Rc::new(self.find(1))) }
    }

    pub(super) fn all(&self) -> &Rc<Found> {
        self.all.get_or_init(|| Rc::new(self.find(usize::MAX)))
    }

    /// The configuration that a step leads to. It outlives the search, so each unknown in it becomes a name.
    pub(super) fn result_of(&self, answer: &Answer) -> Term {
        let (grammar, result) = (&self.plan.system.grammar, &answer.conclusion.parts()[1]);
        if !result.has_unknown() {
            return result.clone();
        }
        let printer = Printer::knowing(&self.info, &answer.bindings).lettering([result]);
        let mut bindings = answer.bindings.clone();
        for number in bindings.unknowns(result) {
            bindings.assign(number, grammar.name(Name::new(printer.unknown(number))));
        }
        bindings.resolve(grammar, result)
    }
}
