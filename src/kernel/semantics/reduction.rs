//! Shows a small step, given its redex and its evaluation context.
//!
//! A machine keeps the context as a stack of frames. For `(1 + 2) * 3; skip`, the redex is `1 + 2` and the frames are
//! `□ * 3` and `□; skip`. Putting the redex into the frames gives the whole term. Each frame is also one congruence
//! rule, so the same stack gives the derivation of the step.

use std::rc::Rc;

use super::{Derivation, DerivationTree, Instance, Rule, RuleRef, Transition, View};
use crate::kernel::data::{Rows, Stack};
use crate::kernel::text::{Doc, Level, Mark, Phrase, doc};

#[derive(Clone)]
pub struct EvaluationContext<F> {
    frames: Stack<F>,
    wrap: Wrap<F>,
}

/// Prints one frame around a term.
type Wrap<F> = Rc<dyn Fn(&F, Phrase) -> Phrase>;

/// What one step does at its redex.
pub struct Reduction {
    pub instance: Instance,
    pub arrow: &'static str,
    pub contractum: Phrase,
    /// The side condition that the derivation shows.
    pub condition: Option<Doc>,
    /// The rule of the frame at each height, innermost first.
    pub congruences: Rows<RuleRef>,
    /// Builds the judgement at a given height, from the terms before and after the step.
    pub judgement: Rc<dyn Fn(usize, Doc, Doc) -> Doc>,
}

impl<F: Clone + 'static> EvaluationContext<F> {
    pub fn new(frames: &Stack<F>, wrap: impl Fn(&F, Phrase) -> Phrase + 'static) -> Rc<Self> {
        Rc::new(EvaluationContext { frames: frames.clone(), wrap: Rc::new(wrap) })
    }

    pub fn whole(&self, hole: Phrase) -> Doc {
        self.under(self.frames.len(), hole)
    }

    /// Puts `hole` into the innermost `height` frames. If there is little room, the outer ones are elided.
    pub fn under(&self, height: usize, hole: Phrase) -> Doc {
        let context = Rc::new(self.clone());
        let print = move |shown| match context.clone().plug(shown, hole.clone()) {
            term if shown == height => term.doc(),
            term => doc![Doc::faint("… "), term.inside(Level::Atom), Doc::faint(" …")],
        };
        Doc::Frames(height, Rc::new(print))
    }

    fn plug(self: Rc<Self>, height: usize, hole: Phrase) -> Phrase {
        let Some(inner) = height.checked_sub(1) else { return hole };
        Phrase::new(move |place| {
            let (context, hole) = (self.clone(), hole.clone());
            let unfold = move || {
                let frame = context.frames.get(context.frames.len() - height);
                (context.wrap)(frame, context.clone().plug(inner, hole.clone())).at(place)
            };
            Doc::Spine(height, Rc::new(unfold))
        })
    }

    /// The rule of each frame, innermost first.
    pub fn rules(&self, rule: impl Fn(&F) -> &'static Rule + 'static) -> Rows<RuleRef> {
        self.frames.rows().reversed().map(move |_, frame| rule(&frame).shared())
    }

    /// The view of a state that has no next step. `mark` says whether `focus` is a result or an error.
    pub fn final_view(&self, focus: Phrase, mark: Mark) -> View {
        let (before, unmarked) = (self.whole(focus.clone().marked(mark)), self.whole(focus.marked(Mark::Anchor)));
        let transition = Transition { before, unmarked, arrow: "", after: None, note: None };
        View { transition: Some(transition), ..View::default() }
    }

    /// The view of a step. The parts of `redex` are tied to the rule's letters, and `plain` is a copy without ties.
    pub fn reducing(self: &Rc<Self>, [plain, redex]: [Phrase; 2], step: Reduction, note: Option<Doc>) -> View {
        let step = Reduction { contractum: step.contractum.unnamed(), ..step };
        let transition = Transition {
            before: self.whole(redex.marked(Mark::Focus)),
            unmarked: self.whole(plain.clone().marked(Mark::Anchor)),
            arrow: step.arrow,
            after: Some(self.whole(step.contractum.clone().marked(Mark::Result))),
            note,
        };
        let mut view = View { transition: Some(transition), rule: Some(step.instance.clone()), ..View::default() };
        view.context = step.congruences.clone();
        let derived = Rc::new((self.clone(), plain, step));
        let below = Rc::new(move |height| EvaluationContext::tree(&derived, height));
        view.derivation = Some(Derivation { depth: self.frames.len(), below });
        view
    }

    fn tree(derived: &Rc<(Rc<Self>, Phrase, Reduction)>, height: usize) -> DerivationTree {
        let (context, redex, step) = &**derived;
        let (before, after) = (redex.clone().marked(Mark::Anchor), step.contractum.clone().marked(Mark::Anchor));
        let rule = if height == 0 { step.instance.rule.clone() } else { step.congruences.get(height - 1) };
        let derived = derived.clone();
        DerivationTree {
            rule: Some(rule),
            judgement: (step.judgement)(height, context.under(height, before), context.under(height, after)),
            condition: step.condition.clone().filter(|_| height == 0),
            premises: Rows::new(height.min(1), move |_| EvaluationContext::tree(&derived, height - 1)),
            number: (context.frames.len() - height) as u64 + 1,
            size: Some(height as u64 + 1),
            mark: if height == 0 { Mark::Focus } else { Mark::None },
        }
    }
}
