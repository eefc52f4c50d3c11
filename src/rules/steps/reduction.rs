//! Finds the rule that does the work of the next step, and its redex. The search derives the step again, with a proof.

use super::Steps;
use super::zipper::Zipper;
use crate::kernel::data::Link;
use crate::rules::matching::Bindings;
use crate::rules::plan::DescentId;
use crate::rules::search::{Proof, SearchOptions};
use crate::rules::syntax::{Pattern, Term};
use crate::rules::system::{Rule, RuleId};

pub struct Reduction {
    /// The configuration, opened at the redex.
    pub at: Zipper,
    /// The configuration, opened where the search started.
    pub searched: Zipper,
    /// The proofs from there inward. The last is the proof of the redex.
    pub chain: Vec<Link<Proof>>,
    /// The frames that the step leaves unchanged, with the term that it puts in their hole.
    pub after: Zipper,
    /// The redex as its rule writes it.
    pub pattern: Option<Pattern>,
    pub bindings: Bindings,
}

/// The rule that the next step applies, and the subterm that it is applied to.
pub struct Applied<'a> {
    pub rule: &'a Rule,
    pub subject: Term,
    /// The number of frames around that subterm.
    pub depth: usize,
}

impl Reduction {
    pub fn proof(&self) -> &Link<Proof> {
        self.chain.last().expect("a step has a proof")
    }
}

impl Steps {
    pub(super) fn applied(&self) -> Option<Applied<'_>> {
        let applied = |rule: RuleId, at: &Zipper| Applied {
            rule: self.plan.system.rule(rule),
            subject: at.subject.clone(),
            depth: at.frames.len(),
        };
        let by_axiom = self.contract().map(|(axiom, _)| applied(axiom.rule, &self.at));
        by_axiom.or_else(|| self.reduction().map(|step| applied(step.proof().rule, &step.at)))
    }

    pub(super) fn reduction(&self) -> Option<Reduction> {
        let (plan, system) = (&*self.plan, &*self.plan.system);
        let levels_searched = || self.found().answers.found.get(self.way).map(|_| self.found().levels);
        let searched = self.at.risen(plan, self.contract().map(|_| 0).or_else(levels_searched)?);
        let options = SearchOptions { keeps_proofs: true, ..SearchOptions::new(self.info.budget) };
        let answer =
            self.search_at(&searched, options).answers(system, self.way + 1).found.into_iter().nth(self.way)?;
        let (mut at, mut after, mut chain) = (searched.clone(), searched.clone(), vec![answer.proof.clone()?]);
        after.set(plan, &self.result_of(&answer));
        // `after` follows `at` for as long as the step leaves the frames unchanged.
        let mut is_following = true;
        let mut descend = |at: &mut Zipper, descent: DescentId, is_pure: bool| {
            at.descend(plan, descent);
            is_following &= is_pure && after.is_split;
            is_following.then(|| after.descend(plan, descent));
        };
        let pattern = loop {
            let proof = chain.last()?.clone();
            if let Some(descent) = plan.descent_of.get(&proof.rule) {
                descend(&mut at, *descent, plan.descent(*descent).is_pure);
                chain.push(proof.premises.first()?.clone());
                continue;
            }
            let rule = system.rule(proof.rule);
            let is_step = rule.judgement == plan.judgement().id;
            let written = if is_step { plan.subject_of(rule) } else { rule.conclusion.parts().first() };
            let mut pattern = written.filter(|_| at.is_split);
            let context = is_step.then(|| plan.context_of(rule)).flatten();
            if let Some(found) = context.filter(|found| found.refills || plan.has_context) {
                let path = proof.slots[found.context.slot].path_to_hole(&system.grammar);
                path.into_iter().for_each(|nth| descend(&mut at, DescentId::for_part(nth), found.refills));
                pattern = Some(found.redex);
            }
            // If `E[e] → E[e′]` rests on `e ↝ e′`, the rule for `↝` does the work.
            let is_elsewhere = |only: &Proof| {
                only.conclusion.parts()[0] == at.subject && system.rule(only.rule).judgement != rule.judgement
            };
            match (pattern, &proof.premises[..]) {
                (Some(Pattern::Var(_)), [only]) if is_elsewhere(only) => chain.push(only.clone()),
                _ => break pattern.cloned(),
            }
        };
        Some(Reduction { at, searched, chain, after, pattern, bindings: answer.bindings })
    }
}
