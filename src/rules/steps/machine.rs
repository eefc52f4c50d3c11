//! Takes the steps, and implements the interfaces of a machine.

use super::Steps;
use super::reduction::Applied;
use crate::kernel::data::{Fingerprint, Name, mix};
use crate::kernel::semantics::{
    Branching, Configuration, ConfigurationId, Cycles, Ending, Fork, Inspect, Interfaces, Machine, Outcome, Probe,
    Scope, Step, View,
};
use crate::kernel::text::{Doc, Notation};
use crate::rules::matching::{Bindings, MapNumbers};
use crate::rules::print::Printer;
use crate::rules::search::{Budget, Search, SearchOptions};

/// The type is shown at each step only if the term has at most this many nodes, and the type is found quickly.
const LARGEST_TYPED: usize = 500;
const TYPING_BUDGET: Budget = Budget { goals: 5_000 };

impl Steps {
    #[inline(never)]
    fn step_by_search(&mut self) -> Step {
        let found = self.found().clone();
        let result = self.result_of(found.answers.found.get(self.way).ok_or_else(|| self.ending())?);
        (0..found.levels).for_each(|_| _ = self.at.rise(&self.plan));
        self.at.set(&self.plan, &result);
        (self.ready, self.way) = (self.at.seek(&self.plan), 0);
        (self.first, self.all) = Default::default();
        Ok(())
    }

    #[cold]
    fn ending(&self) -> Box<Ending> {
        match &self.found().answers.limit {
            Some(why) => Ending::new(Outcome::Limit, &**why),
            None if self.has_final_shape() => Ending::done(self.describe(Notation::default()).term),
            None => self.stuck(),
        }
    }
}

impl Machine for Steps {
    #[inline(always)]
    fn step(&mut self) -> Step {
        let Some((_, contractum)) = self.contract() else { return self.step_by_search() };
        self.at.subject = contractum.subject;
        if let Some((position, part)) = contractum.write {
            self.at.rest[position] = part;
        }
        self.ready = self.at.seek(&self.plan);
        if self.first.get().is_some() || self.all.get().is_some() {
            (self.first, self.all) = Default::default();
        }
        Ok(())
    }

    fn probe(&self) -> Probe {
        let Some(Applied { rule, subject, .. }) = self.applied() else { return Probe::default() };
        let loops = self.plan.system.repeats_subject(rule);
        let calls = !loops && rule.substitutes() && self.info.may_be_call(&subject);
        Probe { rule: Some(rule.shown()), origin: self.info.span(subject.origin()), loops, calls, ..Probe::default() }
    }

    fn configuration(&self, notation: Notation) -> Configuration {
        self.describe(notation)
    }

    fn view(&self) -> View {
        self.show()
    }

    #[inline]
    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { inspect: self, calls: Some(self), cycles: Some(self), branching: Some(self) }
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        Some(self)
    }
}

impl Inspect for Steps {
    fn scope(&self, levels_out: usize) -> Scope {
        Scope::under(&self.at.frames, levels_out, |frame| frame.number)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        Printer::new(&self.info).value_of(self.at.outer_parts(&self.plan), name)
    }

    fn term_type(&self) -> Option<Doc> {
        let (system, types) = (&self.plan.system, self.plan.system.types()?);
        let whole = (self.at.frames.len() < LARGEST_TYPED && self.at.is_split).then(|| self.whole())?;
        let subject = self.plan.wrapper.map_or(&whole, |wrapper| &whole.parts()[wrapper.position]);
        let subject = Some(subject).filter(|subject| subject.has_at_most(LARGEST_TYPED))?;
        let goal = self.info.start_goal(types, subject, &mut MapNumbers::default())?;
        let answer =
            Search::new(system, goal, Bindings::default(), SearchOptions::new(TYPING_BUDGET)).first_answer(system)?;
        let ty = types.outputs(answer.conclusion.parts()).next()?;
        Some(Printer::knowing(&self.info, &answer.bindings).lettering([ty]).plain(ty).doc())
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
        let answers = (!self.plan.is_deterministic).then(|| &self.all().answers)?;
        Some(Fork::Steps((answers.found.len() + usize::from(answers.limit.is_some())).max(1)))
    }

    fn aim(&mut self, nth: usize) {
        self.way = nth;
    }

    fn identity(&mut self) -> Option<ConfigurationId> {
        let whole = (!self.plan.is_deterministic).then(|| self.whole())?;
        Some(ConfigurationId {
            configuration: whole.fingerprint(&self.plan.system.grammar),
            output: Fingerprint::default(),
        })
    }
}
