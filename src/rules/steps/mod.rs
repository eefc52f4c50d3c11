//! A judgement that is a step, as a machine. An axiom at the redex is applied at once, and all else is left to the search.

mod calls;
mod code;
mod plan;
mod stuck;
mod view;
mod zipper;

use std::cell::OnceCell;
use std::rc::Rc;

use smallvec::smallvec;

use self::code::{Axiom, Contracted, Redex};
use self::plan::Action;
pub use self::plan::Plan;
use self::zipper::Zipper;
use super::engine::{Answer, Bindings, Halt, Manner, Search, Serials};
use super::program::Script;
use super::rule::Rule;
use super::term::{Parts, Term};
use crate::kernel::data::{Fingerprint, Name, mix};
use crate::kernel::semantics::{
    Branching, Calls, Configuration, Cycles, Ending, Fork, Identity, Inspect, Machine, Outcome, Probe, Scope, Step,
    View,
};
use crate::kernel::text::{Doc, Notation};

#[derive(Clone)]
pub struct Steps {
    script: Rc<Script>,
    judgement: usize,
    at: Zipper,
    /// The axiom to try first, by its position among the entries for the term in the hole.
    ready: Option<usize>,
    way: usize,
    /// What the search has found from here: its first answer, and all of them.
    first: OnceCell<Rc<Found>>,
    all: OnceCell<Rc<Found>>,
}

struct Found {
    /// How many frames out from the hole the answers are.
    levels: usize,
    answers: Vec<Answer>,
    /// Why there may be others.
    limit: Option<Rc<str>>,
}

/// The rule that the step to come applies, and the subterm that it is applied to.
struct Applied<'a> {
    rule: &'a Rule,
    subject: Term,
    /// How many frames are around that subterm.
    depth: usize,
}

impl Steps {
    pub fn new(script: &Rc<Script>, judgement: usize, configuration: &Term) -> Steps {
        let (plan, grammar) = (script.system.plan(judgement), &script.system.grammar);
        let mut at = Zipper::new(plan, configuration);
        let ready = at.seek(plan, grammar);
        Steps { script: script.clone(), judgement, at, ready, way: 0, first: OnceCell::new(), all: OnceCell::new() }
    }

    #[inline(always)]
    fn plan(&self) -> &Plan {
        self.script.system.plan(self.judgement)
    }

    /// The axiom that is ready, if it applies, and what it gives.
    #[inline(always)]
    fn contract<'a>(&self, plan: &'a Plan) -> Option<(&'a Axiom, Contracted)> {
        let (at, grammar) = (&self.at, &self.script.system.grammar);
        let Action::Apply(axiom) = plan.action(at.subject.head(), self.ready.filter(|_| self.way == 0)?) else {
            return None;
        };
        let contracted =
            axiom.apply(&Redex { grammar, subject: &at.subject, rest: &at.rest, origin: at.subject.origin() })?;
        at.admits_term(plan, grammar, &contracted.0).then_some((axiom, contracted))
    }

    fn applied(&self) -> Option<Applied<'_>> {
        let at = |rule, at: &Zipper| Applied {
            rule: &self.script.system.rules[rule],
            subject: at.subject.clone(),
            depth: at.frames.len(),
        };
        let at_once = self.contract(self.plan()).map(|(axiom, _)| at(axiom.rule, &self.at));
        at_once.or_else(|| self.reduction().map(|step| at(step.proof().rule, &step.at)))
    }

    fn search_at(&self, at: &Zipper, manner: Manner) -> Search {
        let (system, judgement) = (&*self.script.system, &self.script.system.judgements[self.judgement]);
        let mut parts: Parts = smallvec![Term::Unset; judgement.gives.len()];
        parts[0] = at.configuration(self.plan(), &system.grammar);
        let goal = Term::node(&system.grammar, judgement.head, parts, at.subject.origin());
        Search::new(system, self.judgement, goal, Bindings::default(), Serials::default(), manner)
    }

    /// Searches in the hole, and goes out only as far as it must.
    fn find(&self, most: usize) -> Found {
        let (system, plan, grammar) = (&*self.script.system, self.plan(), &self.script.system.grammar);
        let manner = Manner { keeps_proofs: false, folds_asides: false, fuel: self.script.fuel };
        let (mut risen, mut levels) = (None::<Zipper>, 0);
        loop {
            let at = risen.as_ref().unwrap_or(&self.at);
            if !at.frames.is_empty() && plan.needs_whole(grammar, &at.subject) {
                (risen, levels) = (Some(at.risen(plan, grammar, at.frames.len())), self.at.frames.len());
                continue;
            }
            let is_inert = at.is_split && plan.is_inert(grammar, &at.subject);
            let (answers, halt) =
                if is_inert { (Vec::new(), Halt::Failed) } else { self.search_at(at, manner).answers(system, most) };
            let limit = if let Halt::Limit(why) = halt { Some(why) } else { None };
            let fits = |answer: &Answer| at.admits(plan, grammar, &answer.conclusion.parts()[1]);
            if at.frames.is_empty() && answers.is_empty() {
                return Found { levels: 0, answers, limit };
            }
            if at.frames.is_empty() || (answers.iter().all(fits) && (!answers.is_empty() || limit.is_some())) {
                return Found { levels, answers, limit };
            }
            let at = risen.get_or_insert_with(|| self.at.clone());
            if answers.is_empty() {
                // A rule further out may ask for a shape that can't step, and that we did not know for one.
                let is_other = |at: &Zipper, from| {
                    plan.fitting(grammar, &at.subject).any(|own| !matches!(own, Action::Descend(same) if *same == from))
                };
                loop {
                    let Some(from) = at.rise(plan, grammar) else { return Found { levels: 0, answers, limit } };
                    levels += 1;
                    if is_other(at, from) {
                        break;
                    }
                }
            } else {
                levels += (0..=levels).map_while(|_| at.rise(plan, grammar)).count();
            }
        }
    }

    /// As much as the way that it is aimed at needs.
    fn found(&self) -> &Rc<Found> {
        if self.way > 0 || self.all.get().is_some() {
            self.all()
        } else {
            self.first.get_or_init(|| Rc::new(self.find(1)))
        }
    }

    fn all(&self) -> &Rc<Found> {
        self.all.get_or_init(|| Rc::new(self.find(usize::MAX)))
    }

    #[inline(never)]
    fn step_by_search(&mut self) -> Step {
        let (script, found) = (self.script.clone(), self.found().clone());
        let (plan, grammar) = (script.system.plan(self.judgement), &script.system.grammar);
        let Some(answer) = found.answers.get(self.way) else {
            return Err(found.limit.as_ref().map_or_else(|| self.ending(), |why| Ending::new(Outcome::Limit, &**why)));
        };
        (0..found.levels).for_each(|_| _ = self.at.rise(plan, grammar));
        self.at.set(plan, &script.closed(&answer.conclusion.parts()[1], &answer.bindings));
        (self.ready, self.way) = (self.at.seek(plan, grammar), 0);
        (self.first, self.all) = Default::default();
        Ok(())
    }

    /// The whole configuration.
    pub fn whole(&self) -> Term {
        let (plan, grammar) = (self.plan(), &self.script.system.grammar);
        self.at.risen(plan, grammar, self.at.frames.len()).configuration(plan, grammar)
    }
}

impl Machine for Steps {
    #[inline(always)]
    fn step(&mut self) -> Step {
        let (plan, grammar) = (self.script.system.plan(self.judgement), &self.script.system.grammar);
        let Some((_, (subject, write))) = self.contract(plan) else { return self.step_by_search() };
        self.at.subject = subject;
        if let Some((position, part)) = write {
            self.at.rest[position] = part;
        }
        self.ready = self.at.seek(plan, grammar);
        if self.first.get().is_some() || self.all.get().is_some() {
            (self.first, self.all) = Default::default();
        }
        Ok(())
    }

    fn probe(&self) -> Probe {
        let Some(Applied { rule, subject, .. }) = self.applied() else { return Probe::default() };
        let loops = rule.loops(&self.script.system.judgements[rule.judgement]);
        Probe {
            rule: Some(rule.shown()),
            origin: self.script.span(subject.origin()),
            loops,
            calls: !loops && rule.substitutes() && self.script.may_be_call(&subject),
            ..Probe::default()
        }
    }

    fn configuration(&self, notation: Notation) -> Configuration {
        self.describe(notation)
    }

    fn view(&self) -> View {
        self.show()
    }

    fn inspect(&self) -> &dyn Inspect {
        self
    }

    fn calls(&self) -> Option<&dyn Calls> {
        Some(self)
    }

    #[inline]
    fn cycles(&self) -> Option<&dyn Cycles> {
        Some(self)
    }

    fn branching(&self) -> Option<&dyn Branching> {
        Some(self)
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        Some(self)
    }
}

impl Inspect for Steps {
    fn scope(&self, levels_out: usize) -> Scope {
        Scope::under(&self.at.frames, levels_out, |frame| frame.number)
    }

    fn is_within(&self, scope: Scope) -> bool {
        scope.holds(&self.at.frames, |frame| frame.number)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.script.printer().value_of(self.outer_parts(), name)
    }

    fn term_type(&self) -> Option<Doc> {
        /// A larger term is not checked afresh at each step.
        const LARGEST: usize = 500;
        let whole = (self.at.frames.len() < LARGEST && self.at.is_split).then(|| self.whole())?;
        let subject = self.plan().wrapper.map_or(&whole, |(_, position)| &whole.parts()[position]);
        subject.is_smaller_than(LARGEST).then(|| self.script.type_of(subject))?
    }
}

impl Cycles for Steps {
    #[inline(always)]
    fn landmark(&self) -> Option<u64> {
        let mut landmark = mix(self.at.frames.len() as u64, self.at.subject.summary().digest.into());
        for part in &self.at.rest {
            landmark = mix(landmark, part.summary().digest.into());
        }
        Some(landmark)
    }
}

impl Branching for Steps {
    fn fork(&self) -> Option<Fork> {
        (!self.plan().is_deterministic)
            .then(|| Fork::Steps((self.all().answers.len() + usize::from(self.all().limit.is_some())).max(1)))
    }

    fn aim(&mut self, nth: usize) {
        self.way = nth;
    }

    fn identity(&mut self) -> Option<Identity> {
        let configuration =
            (!self.plan().is_deterministic).then(|| self.whole().fingerprint(&self.script.system.grammar))?;
        Some(Identity { configuration, output: Fingerprint::default() })
    }
}
