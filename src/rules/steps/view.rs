//! Describes a configuration and its next step for the panes.

use std::rc::Rc;

use smallvec::smallvec;

use super::Steps;
use super::reduction::Reduction;
use super::zipper::{Frame, Zipper};
use crate::kernel::data::{Link, Rows};
use crate::kernel::semantics::{
    Configuration, Derivation, EvaluationContext, Letters, Listing, Role, RuleRef, Transition, View,
};
use crate::kernel::text::{Doc, Mark, Notation, Phrase, doc};
use crate::rules::matching::Slots;
use crate::rules::print::{LISTING_TITLES, Printer};
use crate::rules::search::Proof;
use crate::rules::syntax::{Computed, Map, Pattern, Term};
use crate::rules::system::Rule;

impl Steps {
    pub(super) fn describe(&self, notation: Notation) -> Configuration {
        let (printer, at) = (Printer::new(&self.info).in_notation(notation), &self.at);
        let term = || self.context(at, &printer).whole(printer.written_out(&at.subject).marked(Mark::Anchor));
        match (self.plan.wrapper, notation != Notation::Nameless) {
            (Some(wrapper), true) if at.is_split => {
                let mut parts = printer.plain_parts(&at.rest);
                parts.insert(wrapper.position, (&at.subject, Phrase::atom(term())));
                printer.configuration_of(wrapper.head, parts)
            }
            (None, true) if !at.frames.is_empty() => Configuration::of_term(term()),
            (wrapper, _) => printer.configuration(&self.whole(), wrapper.is_some()),
        }
    }

    pub(super) fn show(&self) -> View {
        self.reduction().map_or_else(|| self.final_view(), |step| self.reducing(step))
    }

    fn context(&self, at: &Zipper, printer: &Printer) -> Rc<EvaluationContext<Frame>> {
        let (printer, plan) = (printer.clone(), self.plan.clone());
        let around = move |frame: &Frame, inner| printer.around(&frame.term, &plan.descent(frame.descent).path, inner);
        EvaluationContext::new(&at.frames, around)
    }

    /// There is a listing for each map of the `start` line. If this configuration lacks one, its pane keeps its place.
    fn listings(&self, printer: &Printer, after: &[Term], keys_read: &[Term]) -> Vec<Listing> {
        let mut maps = self.at.outer_parts(&self.plan).iter().filter_map(Term::as_map);
        let changed = |map: &Map| after.iter().filter_map(Term::as_map).find(|later| later.head == map.head);
        let listing = |(title, _)| match maps.next() {
            Some(map) => printer.listing(title, map, changed(map), keys_read),
            None => Listing::new(title, Role::Values, Rows::<Doc>::default(), "none here"),
        };
        LISTING_TITLES.into_iter().zip(self.plan.system.start_maps(self.plan.judgement())).map(listing).collect()
    }

    fn final_view(&self) -> View {
        let printer = Printer::new(&self.info);
        let is_final = self.found().answers.limit.is_none() && self.has_final_shape();
        let at = if is_final { Zipper::new(&self.plan, &self.whole()) } else { self.innermost_failure().0 };
        let mark = if is_final { Mark::Result } else { Mark::Error };
        let view = self.context(&at, &printer).final_view(printer.written_out(&at.subject), mark);
        let origin = self.info.span(at.subject.origin()).filter(|_| !is_final);
        View { origin, listings: self.listings(&printer, &[], &[]), ..view }
    }

    fn reducing(&self, step: Reduction) -> View {
        let (plan, printer) = (&*self.plan, Printer::knowing(&self.info, &step.bindings));
        let (proof, subject, context) = (step.proof(), &step.at.subject, self.context(&step.at, &printer));
        let (rule, mut letters) = (plan.system.rule(proof.rule), Letters::default());
        let plain = printer.written_out(subject);
        let redex = step.pattern.as_ref().map(|pattern| printer.tied(rule, pattern, subject, &mut letters).grouped());
        let mut slots = proof.slots.clone();
        if let Some(found) = plan.context_of(rule).filter(|_| plan.has_context) {
            letters.set(rule.letter(found.context.slot), Phrase::atom(context.whole(printer.term(&Term::Hole))));
            slots[found.context.slot] = Term::Unset;
        }
        // A store has a pane of its own, so it is not repeated among the metavariables.
        let (before, after) = (self.at.outer_parts(plan), step.after.outer_parts(plan));
        let is_store =
            |term: &Term| term.as_map().is_some() && before.iter().chain(after).any(|own| own.is_shared_with(term));
        slots.iter_mut().filter(|term| is_store(term)).for_each(|term| *term = Term::Unset);
        let contractum = printer.term(&step.after.subject).unnamed().marked(Mark::Result);
        let transition = Transition {
            before: context.whole(redex.unwrap_or(plain.clone()).marked(Mark::Focus)),
            unmarked: context.whole(plain.clone().marked(Mark::Anchor)),
            arrow: plan.system.arrow(plan.judgement()),
            after: Some(self.context(&step.after, &printer).whole(contractum)),
            note: substitution(&printer, rule, &proof.slots),
        };
        let outer_rules = self.rules_around(&step);
        View {
            origin: self.info.span(subject.origin()),
            transition: Some(transition),
            rule: Some(printer.instance(rule, &slots, letters, false)),
            premises: self.rules_above(proof),
            listings: self.listings(&printer, after, &rule.keys_read(&proof.slots)),
            way: Some(plain.doc()),
            derivation: Some(self.derivation(step, outer_rules.len(), printer)),
            context: outer_rules,
            ..View::default()
        }
    }

    /// The rules that carry the step from the redex to the whole term, innermost first.
    fn rules_around(&self, step: &Reduction) -> Rows<RuleRef> {
        let frames = if self.plan.has_context { Rows::default() } else { step.searched.frames.rows().reversed() };
        let plan = self.plan.clone();
        let inner: Vec<_> = step.chain.iter().rev().skip(1).map(|proof| proof.rule).collect();
        Rows::new(inner.len() + frames.len(), move |nth| {
            let rule = inner.get(nth).copied().or_else(|| plan.descent(frames.get(nth - inner.len()).descent).rule);
            plan.system.rule(rule.expect("without a context, each frame comes from a rule")).shown()
        })
    }

    /// The rules that derive the premises of a proof, in reading order.
    fn rules_above(&self, proof: &Link<Proof>) -> Rows<RuleRef> {
        let (system, mut pending) = (self.plan.system.clone(), vec![proof]);
        let proofs = std::iter::from_fn(|| pending.pop().inspect(|next| pending.extend(next.premises.iter().rev())));
        Rows::from_iter(proofs.skip(1).map(|proof| proof.rule)).map(move |_, rule| system.rule(rule).shown())
    }

    fn derivation(&self, step: Reduction, depth: usize, printer: Printer) -> Derivation {
        let machine = self.clone();
        let below = move |height: usize| {
            let proof = match (height + 1).checked_sub(step.chain.len()) {
                Some(levels) => machine.proof_under_frames(&step, levels),
                None => step.chain[step.chain.len() - 1 - height].clone(),
            };
            printer.tree(&proof, (depth - height) as u64 + 1, Some(depth as u64 + 1))
        };
        Derivation { depth, below: Rc::new(below) }
    }

    /// Extends the proof by some of the frames that the search did not see. A context's frames all go into one rule.
    fn proof_under_frames(&self, step: &Reduction, levels: usize) -> Link<Proof> {
        let (plan, mut proof) = (&*self.plan, step.chain[0].clone());
        let (mut before, mut after) = (step.searched.clone(), step.searched.clone());
        after.set(plan, &proof.conclusion.parts()[1]);
        for _ in 0..if plan.has_context { before.frames.len() } else { levels } {
            let rule = before.rise(plan).and_then(|descent| plan.descent(descent).rule);
            after.rise(plan);
            let sides = smallvec![before.configuration(plan), after.configuration(plan)];
            let (conclusion, size) = (proof.conclusion.with_parts(&plan.system.grammar, sides), proof.size + 1);
            proof = Link::new(match rule {
                Some(rule) => Proof { rule, conclusion, slots: Slots::new(), size, premises: smallvec![proof] },
                None => Proof { conclusion, ..Proof::clone(&proof) },
            });
        }
        proof
    }
}

/// Prints the first substitution that the rule makes from two of its metavariables, as in `{5/y}`.
fn substitution(printer: &Printer, rule: &Rule, slots: &Slots) -> Option<Doc> {
    rule.conclusion.descendants().find_map(|pattern| match pattern.computed()? {
        Computed::Substitution { value: Pattern::Var(value), name: Pattern::Var(name), .. } => {
            Some(doc!["{", printer.term(&slots[value.slot]).doc(), "/", printer.term(&slots[name.slot]).doc(), "}"])
        }
        _ => None,
    })
}
