//! The view of a small step. The frames round the redex are the rules that derive it.

use std::rc::Rc;

use super::{Derivation, DerivationTree, Instance, Rule, RuleRef, Transition, View};
use crate::kernel::data::{Rows, Stack};
use crate::kernel::text::{Doc, Mark, Phrase, plug};

/// An evaluation context, with how to read its frames.
pub struct EvaluationContext<F> {
    frames: Stack<F>,
    wrap: Wrap<F>,
}

type Wrap<F> = Rc<dyn Fn(&F, Phrase) -> Phrase>;

/// One step, at its redex.
pub struct Reduction {
    pub instance: Instance,
    pub arrow: &'static str,
    pub contractum: Phrase,
    /// The side condition, as a derivation has it.
    pub condition: Option<Doc>,
    /// The rule of the frame at each height, innermost first.
    pub congruences: Rows<RuleRef>,
    /// Makes the judgement that holds under so many frames, from the terms before and after.
    pub judgement: Rc<dyn Fn(usize, Doc, Doc) -> Doc>,
}

impl<F: Clone + 'static> EvaluationContext<F> {
    pub fn new(frames: &Stack<F>, wrap: impl Fn(&F, Phrase) -> Phrase + 'static) -> Rc<Self> {
        Rc::new(EvaluationContext { frames: frames.clone(), wrap: Rc::new(wrap) })
    }

    pub fn whole(&self, hole: Phrase) -> Doc {
        self.under(self.frames.len(), hole)
    }

    pub fn under(&self, height: usize, hole: Phrase) -> Doc {
        let wrap = self.wrap.clone();
        plug(&self.frames, height, hole, move |frame, inner| wrap(frame, inner))
    }

    /// The rule of each frame, innermost first.
    pub fn rules(&self, rule: impl Fn(&F) -> &'static Rule + 'static) -> Rows<RuleRef> {
        self.frames.rows().reversed().map(move |_, frame| rule(&frame).shared())
    }

    /// The view where no step follows. `mark` says whether that is well or ill.
    pub fn at_rest(&self, focus: Phrase, mark: Mark) -> View {
        let (before, unmarked) = (self.whole(focus.clone().marked(mark)), self.whole(focus.marked(Mark::Anchor)));
        View {
            transition: Some(Transition { before, unmarked, arrow: "", after: None, note: None }),
            ..View::default()
        }
    }

    /// `redex` has its parts tied to the rule's letters, and `plain` has not.
    pub fn reducing(self: &Rc<Self>, [plain, redex]: [Phrase; 2], step: Reduction, note: Option<Doc>) -> View {
        let step = Reduction { contractum: step.contractum.looked_into(), ..step };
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
        let derived = derived.clone();
        DerivationTree {
            rule: Some(
                height.checked_sub(1).map_or_else(|| step.instance.rule.clone(), |frame| step.congruences.get(frame)),
            ),
            judgement: (step.judgement)(height, context.under(height, before), context.under(height, after)),
            condition: step.condition.clone().filter(|_| height == 0),
            premises: Rows::new(height.min(1), move |_| EvaluationContext::tree(&derived, height - 1)),
            number: (context.frames.len() - height) as u64 + 1,
            size: Some(height as u64 + 1),
            mark: if height == 0 { Mark::Focus } else { Mark::None },
        }
    }
}
