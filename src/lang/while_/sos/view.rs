//! What there is to show of a structural step.

use std::rc::Rc;

use super::Sos;
use super::term::{Frame, Term};
use crate::kernel::data::Rows;
use crate::kernel::semantics::{
    Derivation, DerivationTree, EvaluationContext, Instance, Letters, Listing, Rule, Transition, View,
};
use crate::kernel::text::{Doc, Mark, Phrase, doc};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::print;
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::{State, Stm};

/// The step to come.
struct Reduction {
    /// The configuration before it, with the redex as the part at work.
    at: Sos,
    rule: &'static Rule,
    left: Option<Term>,
    after: State,
    prints: bool,
    /// What divides by zero, if the step catches that.
    culprit: Option<Formula>,
}

impl Sos {
    pub(super) fn show(&self) -> View {
        let (step, height) = (self.reduction().map(Rc::new), self.frames.len());
        let whole = |mark| {
            self.term(self.focus(mark), height)
                .unwrap_or_else(|| Doc::store(print::cells(&self.state)).marked(Mark::Result))
        };
        let statement = self.statement().map(|id| &self.program.tree[id]);
        let before = whole(if matches!(statement, Some(Stm::Read(..))) { Mark::Focus } else { Mark::Error });
        let transition = Transition { before, unmarked: whole(Mark::Anchor), arrow: "⇒", after: None, note: None };
        let is_idle = step.as_ref().is_some_and(|step| step.rule == WHILE_SOS);
        let mut store = print::store_listing(statement.filter(|_| !is_idle), &self.state);
        store.writes.take_if(|_| step.as_ref().is_some_and(|step| [CATCH_SOS, FOR_FF_SOS].contains(&step.rule)));
        let prints = step.as_ref().is_some_and(|step| step.prints);
        let output = self.program.uses.output.then(|| Listing::output(&self.channels, prints));
        let view = View {
            origin: self.statement().map(|id| self.program.head(id)),
            listings: [store].into_iter().chain(output).collect(),
            annotations: self.annotations(),
            ..View::default()
        };
        match step {
            Some(step) => step.shown(view, transition),
            None => View { transition: Some(transition), ..view },
        }
    }

    fn reduction(&self) -> Option<Reduction> {
        let (mut at, mut next) = (self.clone(), self.clone());
        let (rule, left, culprit) = match next.contract(self.statement()?) {
            Ok((rule, left)) => (rule, left, None),
            Err(halt) => (CATCH_SOS, Some(at.catch(&halt)?), halt.division().cloned()),
        };
        let prints = next.channels.fingerprint() != self.channels.fingerprint();
        Some(Reduction { at, rule, left, after: next.state, prints, culprit })
    }

    /// The statement made of `first` and the innermost `height` frames. `None` is a finished statement.
    pub(super) fn term(&self, first: Option<Phrase>, mut height: usize) -> Option<Doc> {
        let (program, mut frames) = (self.program.clone(), self.frames.clone());
        let mut first = first;
        while first.is_none() {
            height = height.checked_sub(1)?;
            if let Frame::Seq(other) | Frame::Left(other) | Frame::Right(other) = frames.pop()? {
                first = Some(other.phrase(&program).looked_into().grouped().marked(Mark::Anchor));
            }
        }
        Some(EvaluationContext::new(&frames, move |frame, inner| frame.wrap(&program, inner)).under(height, first?))
    }

    pub(super) fn focus(&self, mark: Mark) -> Option<Phrase> {
        self.first.as_ref().map(|first| first.form(&self.program).grouped().marked(mark))
    }

    fn under(&self, first: Option<Phrase>, height: usize, state: &State) -> Doc {
        let state = Doc::store(print::cells(state));
        self.term(first, height).map_or(state.clone(), |term| Doc::angled([term, state]))
    }
}

impl Reduction {
    fn shown(self: Rc<Self>, view: View, mut transition: Transition) -> View {
        let (Sos { program, frames, first, .. }, mut letters) = (&self.at, Letters::default());
        let (redex, id) = first.as_ref().zip(self.at.statement()).expect("there is a step");
        let parts = letters.tie_each(print::letters(&program.tree[id]), redex.parts(program));
        let tied = print::assemble(program, id, parts).grouped().marked(Mark::Focus);
        let left = self.left.as_ref().map(|left| left.phrase(program).looked_into());
        let final_state = Doc::store(print::cells(&self.after));
        transition.before = self.at.term(Some(tied), frames.len()).unwrap_or(transition.before);
        let after = self.at.term(left.clone().map(|left| left.grouped().marked(Mark::Result)), frames.len());
        transition.after = Some(after.unwrap_or(final_state.clone().marked(Mark::Result)));
        let way = match &program.tree[id] {
            Stm::Or(..) => left.map(|left| left.doc()),
            Stm::Protect(_) => Some(doc![redex.phrase(program).doc(), " ⇒ ", final_state]),
            _ => Some(redex.phrase(program).doc()),
        };
        let (for_context, for_tree, depth) = (self.clone(), self.clone(), frames.len());
        View {
            transition: Some(transition),
            rule: Some(self.instance(&program.tree[id], redex, letters)),
            derivation: Some(Derivation { depth, below: Rc::new(move |height| for_tree.tree(height)) }),
            context: Rows::new(depth, move |height| for_context.congruence(height).shared()),
            way,
            ..view
        }
    }

    fn instance(&self, statement: &Stm, redex: &Term, mut letters: Letters) -> Instance {
        let set = statement.target().and_then(|(_, slot)| self.after.get(slot)).map(Phrase::integer);
        let later = self.left.as_ref().and_then(|left| left.split(&self.at.program));
        match (statement, later) {
            (Stm::Read(..), _) => letters.set("n", set),
            (Stm::ForTo(..), Some((Frame::Seq(rest), _))) => {
                let later = rest.turns().into_iter().flat_map(|turns| &turns.bounds).map(Phrase::integer);
                letters.set_each("n₁ n n₂", set.into_iter().chain(later));
            }
            (Stm::Protect(_), _) => letters.set("s′", Phrase::atom(Doc::store(print::cells(&self.after)))),
            _ => {}
        }
        let mut instance = self.rule.with(letters);
        let is_worked_out = self.rule != WHILE_SOS && redex.turns().is_none();
        let evaluated = statement.expressions().iter().filter(|_| is_worked_out);
        instance.workings.extend(evaluated.map(|e| print::working(e, &self.at.state, "s".into())));
        instance.workings.extend(self.culprit.iter().map(|e| doc![print::formula(e).doc(), " divides by zero"]));
        instance
    }

    /// The rule for the frame so far out from the redex.
    fn congruence(&self, height: usize) -> &'static Rule {
        let frame = |height| self.at.frames.peek(height).expect("the height is within the frames");
        let has_finished = self.left.is_none() && (0..height).all(|inner| matches!(frame(inner), Frame::Try(_)));
        let [goes_on, finishes] = match frame(height) {
            Frame::Seq(_) => [COMP1_SOS, COMP2_SOS],
            Frame::Left(_) => [PAR1_SOS, PAR2_SOS],
            Frame::Right(_) => [PAR3_SOS, PAR4_SOS],
            Frame::Try(_) => [TRY1_SOS, TRY2_SOS],
        };
        if has_finished { finishes } else { goes_on }
    }

    fn tree(self: &Rc<Self>, height: usize) -> DerivationTree {
        let (at, step) = (&self.at, self.clone());
        let left = self.left.as_ref().map(|left| left.form(&at.program).grouped().marked(Mark::Anchor));
        DerivationTree {
            rule: Some(height.checked_sub(1).map_or(self.rule, |frame| self.congruence(frame)).shared()),
            judgement: doc![
                at.under(at.focus(Mark::Anchor), height, &at.state),
                " ⇒ ",
                at.under(left, height, &self.after)
            ],
            condition: None,
            premises: Rows::new(height.min(1), move |_| step.tree(height - 1)),
            number: (at.frames.len() - height) as u64 + 1,
            size: Some(height as u64 + 1),
            mark: if height == 0 { Mark::Focus } else { Mark::None },
        }
    }
}
