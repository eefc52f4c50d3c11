//! What there is to show of a step. The search derives it again, this time with its proof.

use std::rc::Rc;

use smallvec::smallvec;

use super::Steps;
use super::zipper::{Frame, Zipper};
use crate::kernel::data::{Link, Rows};
use crate::kernel::semantics::{
    Configuration, Derivation, EvaluationContext, Letters, Listing, Role, Transition, View,
};
use crate::kernel::text::{Doc, Mark, Notation, Phrase, doc};
use crate::rules::engine::{Bindings, Manner, Proof, Slots};
use crate::rules::pattern::{Computed, Pattern};
use crate::rules::print::Printer;
use crate::rules::rule::Rule;
use crate::rules::term::Term;

pub struct Reduction {
    /// At the redex.
    pub at: Zipper,
    /// Where the search was made.
    searched: Zipper,
    /// The proofs from there in to the redex's.
    chain: Vec<Link<Proof>>,
    /// The frames that the step leaves as they are, with what it puts in their hole.
    after: Zipper,
    /// The redex as its rule has it.
    pattern: Option<Pattern>,
    bindings: Bindings,
}

impl Reduction {
    pub fn proof(&self) -> &Proof {
        self.chain.last().expect("a step has a proof")
    }
}

impl Steps {
    pub(super) fn reduction(&self) -> Option<Reduction> {
        let (system, plan, grammar) = (&*self.script.system, self.plan(), &self.script.system.grammar);
        let levels = if self.contract(plan).is_some() {
            0
        } else {
            self.found().answers.get(self.way).map(|_| self.found().levels)?
        };
        let searched = self.at.risen(plan, grammar, levels);
        let manner = Manner { keeps_proofs: true, folds_asides: false, fuel: self.script.fuel };
        let answer = self.search_at(&searched, manner).answers(system, self.way + 1).0.into_iter().nth(self.way)?;
        let (mut at, mut after, mut chain) = (searched.clone(), searched.clone(), vec![answer.proof.clone()?]);
        after.set(plan, &self.script.closed(&answer.conclusion.parts()[1], &answer.bindings));
        let mut is_in_step = true;
        let mut descend = |at: &mut Zipper, descent: usize, is_pure: bool| {
            at.descend(plan, descent);
            is_in_step &= is_pure && after.is_split;
            is_in_step.then(|| after.descend(plan, descent));
        };
        loop {
            let proof = chain.last()?.clone();
            let rule = &system.rules[proof.rule];
            let is_own = rule.judgement == self.judgement;
            let mut pattern =
                if is_own { plan.subject_of(rule) } else { rule.conclusion.parts().first() }.filter(|_| at.is_split);
            if let Some(descent) = plan.descent_of.get(&proof.rule) {
                descend(&mut at, *descent, plan.descents[*descent].is_pure);
                chain.push(proof.premises.first()?.clone());
                continue;
            }
            if let Some((context, inner, refills)) =
                plan.context_of(rule).filter(|(.., refills)| is_own && (*refills || plan.has_context))
            {
                let spine = std::iter::successors(Some(&proof.slots[context.slot]), |term| {
                    Some(&term.parts()[term.toward_hole(grammar)?])
                });
                spine
                    .filter_map(|term| term.toward_hole(grammar))
                    .for_each(|position| descend(&mut at, position, refills));
                pattern = Some(inner);
            }
            // `e ↝ e′` over `E[e] → E[e′]` has the rule that does the work.
            match &proof.premises[..] {
                [only]
                    if pattern.is_some_and(|own| own.var().is_some())
                        && only.conclusion.parts()[0] == at.subject
                        && system.rules[only.rule].judgement != rule.judgement =>
                {
                    chain.push(only.clone());
                }
                _ => {
                    return Some(Reduction {
                        at,
                        searched,
                        chain,
                        after,
                        pattern: pattern.cloned(),
                        bindings: answer.bindings,
                    });
                }
            }
        }
    }

    /// The parts of the configuration that may be its store.
    pub(super) fn outer_parts(&self) -> &[Term] {
        outer_parts(&self.at, self.plan().wrapper.is_some())
    }

    pub(super) fn describe(&self, notation: Notation) -> Configuration {
        let printer = self.script.printer().in_notation(notation);
        let (plan, at) = (self.plan(), &self.at);
        let Some((head, position)) = plan.wrapper.filter(|_| at.is_split && notation != Notation::Nameless) else {
            let is_open = plan.wrapper.is_none() && !at.frames.is_empty() && notation != Notation::Nameless;
            return if is_open {
                Configuration::of_term(self.term(&printer))
            } else {
                printer.configuration(&self.whole(), plan.wrapper.is_some())
            };
        };
        let mut parts: Vec<_> = at.rest.iter().map(|part| (part, printer.plain(part))).collect();
        parts.insert(position, (&at.subject, Phrase::atom(self.term(&printer))));
        printer.configuration_of(head, parts)
    }

    fn term(&self, printer: &Printer) -> Doc {
        self.context(&self.at, printer).whole(printer.written_out(&self.at.subject).marked(Mark::Anchor))
    }

    fn context(&self, at: &Zipper, printer: &Printer) -> Rc<EvaluationContext<Frame>> {
        let (printer, judgement) = (printer.clone(), self.judgement);
        EvaluationContext::new(&at.frames, move |frame, inner| {
            printer.round(&frame.term, &printer.system().plan(judgement).descents[frame.descent].path, inner)
        })
    }

    pub(super) fn show(&self) -> View {
        let mut view = self.reduction().map_or_else(|| self.at_rest(), |step| self.reducing(step));
        if view.listings.is_empty() {
            view.listings = self.script.printer().listings(self.outer_parts(), &[], &[]);
        }
        // A configuration of another form may lack a map, whose pane must still keep its place.
        let due = self.script.maps_of(self.judgement).len();
        let titles = Printer::LISTINGS.into_iter().take(due).skip(view.listings.len());
        view.listings
            .extend(titles.map(|title| Listing::new(title, Role::Values, Rows::<Doc>::default(), "none here")));
        view.listings.truncate(due);
        view
    }

    fn at_rest(&self) -> View {
        let (printer, is_final) = (self.script.printer(), self.found().limit.is_none() && self.is_final());
        let at = if is_final { Zipper::new(self.plan(), &self.whole()) } else { self.innermost_failure().0 };
        let view = self
            .context(&at, &printer)
            .at_rest(printer.written_out(&at.subject), if is_final { Mark::Result } else { Mark::Error });
        View { origin: self.script.span(at.subject.origin()).filter(|_| !is_final), ..view }
    }

    fn reducing(&self, step: Reduction) -> View {
        let (system, plan, printer) =
            (&*self.script.system, self.plan(), self.script.printer().knowing(&step.bindings));
        let (proof, at, context) = (step.proof(), &step.at, self.context(&step.at, &printer));
        let (rule, mut letters) = (&system.rules[proof.rule], Letters::default());
        let plain = printer.written_out(&at.subject);
        let redex = step
            .pattern
            .as_ref()
            .map_or(plain.clone(), |pattern| printer.tied(rule, pattern, &at.subject, &mut letters).grouped());
        let mut slots = proof.slots.clone();
        if let Some((var, ..)) = plan.context_of(rule).filter(|_| plan.has_context) {
            letters.set(rule.letter(var.slot), Phrase::atom(context.whole(printer.term(&Term::Hole))));
            slots[var.slot] = Term::Unset;
        }
        let is_split = plan.wrapper.is_some();
        let (before, after) = (self.outer_parts(), outer_parts(&step.after, is_split));
        let is_store =
            |term: &Term| term.as_map().is_some() && before.iter().chain(after).any(|own| own.is_shared_with(term));
        slots.iter_mut().filter(|term| is_store(term)).for_each(|term| *term = Term::Unset);
        let contractum = printer.term(&step.after.subject).looked_into().marked(Mark::Result);
        let transition = Transition {
            before: context.whole(redex.marked(Mark::Focus)),
            unmarked: context.whole(plain.clone().marked(Mark::Anchor)),
            arrow: self.script.arrow(self.judgement),
            after: Some(self.context(&step.after, &printer).whole(contractum)),
            note: substitution(&printer, rule, &proof.slots),
        };
        let (script, judgement) = (self.script.clone(), self.judgement);
        let frames = if plan.has_context { Rows::default() } else { step.searched.frames.rows() };
        let inner: Vec<_> = step.chain.iter().rev().skip(1).map(|proof| proof.rule).collect();
        let context = Rows::new(inner.len() + frames.len(), move |nth| {
            let of_frame = || {
                script.system.plan(judgement).descents[frames.get(frames.len() + inner.len() - 1 - nth).descent].rule
            };
            script.system.rules[inner.get(nth).copied().or_else(of_frame).expect("each such frame is a rule's")].shown()
        });
        let mut pending: Vec<_> = proof.premises.iter().rev().collect();
        let premises: Vec<_> =
            std::iter::from_fn(|| pending.pop().inspect(|own| pending.extend(own.premises.iter().rev())))
                .map(|own| own.rule)
                .collect();
        let script = self.script.clone();
        View {
            origin: self.script.span(at.subject.origin()),
            transition: Some(transition),
            rule: Some(printer.instance(rule, &slots, letters, false)),
            premises: Rows::from_iter(premises).map(move |_, rule| script.system.rules[rule].shown()),
            listings: printer.listings(before, after, &printer.keys_read(rule, &proof.slots)),
            way: Some(plain.doc()),
            derivation: Some(self.derivation(step, context.len(), printer)),
            context,
            ..View::default()
        }
    }

    fn derivation(&self, step: Reduction, depth: usize, printer: Printer) -> Derivation {
        let machine = self.clone();
        let below = move |height: usize| {
            let (nth, outer) =
                (step.chain.len().saturating_sub(height + 1), (height + 1).saturating_sub(step.chain.len()));
            let proof = if nth > 0 { step.chain[nth].clone() } else { machine.lifted(&step, outer) };
            printer.tree(&proof, (depth - height) as u64 + 1, Some(depth as u64 + 1))
        };
        Derivation { depth, below: Rc::new(below) }
    }

    /// The proof of the step under so many of the frames that the search did not see. A context's frames all go into one.
    fn lifted(&self, step: &Reduction, levels: usize) -> Link<Proof> {
        let (plan, grammar, mut proof) = (self.plan(), &self.script.system.grammar, step.chain[0].clone());
        let (mut before, mut after) = (step.searched.clone(), step.searched.clone());
        after.set(plan, &proof.conclusion.parts()[1]);
        for _ in 0..if plan.has_context { before.frames.len() } else { levels } {
            let rule = before.rise(plan, grammar).and_then(|descent| plan.descents[descent].rule);
            after.rise(plan, grammar);
            let conclusion = proof
                .conclusion
                .with_parts(grammar, [&before, &after].map(|at| at.configuration(plan, grammar)).into_iter().collect());
            proof = Link::new(match rule {
                Some(rule) => {
                    Proof { rule, conclusion, slots: Slots::new(), size: proof.size + 1, premises: smallvec![proof] }
                }
                None => Proof { conclusion, ..Proof::clone(&proof) },
            });
        }
        proof
    }
}

fn outer_parts(at: &Zipper, has_wrapper: bool) -> &[Term] {
    match &at.subject {
        _ if at.is_split => &at.rest,
        Term::Node(node) if has_wrapper => &node.parts,
        whole => std::slice::from_ref(whole),
    }
}

/// `{5/y}`, for the first that the rule makes of two of its metavariables.
fn substitution(printer: &Printer, rule: &Rule, slots: &Slots) -> Option<Doc> {
    rule.conclusion.descendants().find_map(|own| match own.computed()? {
        Computed::Substitution { value: Pattern::Var(value), name: Pattern::Var(name), .. } => {
            Some(doc!["{", printer.term(&slots[value.slot]).doc(), "/", printer.term(&slots[name.slot]).doc(), "}"])
        }
        _ => None,
    })
}
