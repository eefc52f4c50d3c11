//! Shows a structural step: the statement before and after it, its rule, and its derivation.

use std::rc::Rc;

use super::Sos;
use super::step::{Rest, congruence};
use super::term::{Frame, Term};
use crate::kernel::data::Rows;
use crate::kernel::semantics::{EvaluationContext, Instance, Letters, Listing, Reduction, Rule, Transition, View};
use crate::kernel::text::{Doc, Mark, Phrase, doc};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::print;
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::{State, Stm};

struct NextStep {
    /// The configuration before the step. If the step catches a division by zero, its redex is the whole `try`.
    before: Sos,
    rule: &'static Rule,
    rest: Rest,
    after: State,
    prints: bool,
    /// The expression that divides by zero, if the step catches that.
    division: Option<Formula>,
}

impl Sos {
    pub(super) fn next_step_view(&self) -> View {
        let (step, height) = (self.next_step().map(Rc::new), self.frames.len());
        let whole = |mark| {
            self.term(self.redex_phrase(mark), height)
                .unwrap_or_else(|| Doc::store(print::cells(&self.state)).marked(Mark::Result))
        };
        let statement = self.statement().map(|id| &self.program.tree[id]);
        let before = whole(if matches!(statement, Some(Stm::Read(..))) { Mark::Focus } else { Mark::Error });
        let transition = Transition { before, unmarked: whole(Mark::Anchor), arrow: "⇒", after: None, note: None };
        let only_unfolds = step.as_ref().is_some_and(|step| step.rule == WHILE_SOS);
        let mut store = print::store_listing(statement.filter(|_| !only_unfolds), &self.state);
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
            Some(step) => step.view(view, transition),
            None => View { transition: Some(transition), ..view },
        }
    }

    fn next_step(&self) -> Option<NextStep> {
        let (mut before, mut next) = (self.clone(), self.clone());
        let (rule, rest, division) = match next.axiom(self.statement()?) {
            Ok((rule, rest)) => (rule, rest, None),
            Err(halt) => {
                let division = halt.division().cloned();
                (CATCH_SOS, Some(before.catch(halt).ok()?), division)
            }
        };
        let prints = next.channels.fingerprint() != self.channels.fingerprint();
        Some(NextStep { before, rule, rest, after: next.state, prints, division })
    }

    /// Puts `inner` inside the innermost `height` frames. `None` stands for a statement that has finished.
    pub(super) fn term(&self, mut inner: Option<Phrase>, mut height: usize) -> Option<Doc> {
        let mut outer = self.clone();
        while inner.is_none() {
            height = height.checked_sub(1)?;
            let (_, rest) = congruence(outer.pop_frame()?, None);
            inner = rest.map(|rest| rest.phrase(&self.program).unnamed().grouped().marked(Mark::Anchor));
        }
        Some(outer.context().under(height, inner?))
    }

    fn context(&self) -> Rc<EvaluationContext<Frame>> {
        let program = self.program.clone();
        EvaluationContext::new(&self.frames, move |frame, inner| frame.wrap(&program, inner))
    }

    pub(super) fn redex_phrase(&self, mark: Mark) -> Option<Phrase> {
        self.redex.as_ref().map(|redex| redex.form(&self.program).grouped().marked(mark))
    }
}

impl NextStep {
    fn view(self: Rc<Self>, view: View, mut transition: Transition) -> View {
        let (Sos { program, frames, redex, .. }, mut letters) = (&self.before, Letters::default());
        let (redex, id) = redex.as_ref().zip(self.before.statement()).expect("there is a step");
        let parts = letters.tie_each(print::letters(&program.tree[id]), redex.parts(program));
        let tied = print::assemble(program, id, parts).grouped().marked(Mark::Focus);
        let rest = self.rest.as_ref().map(|rest| rest.phrase(program).unnamed());
        let final_state = Doc::store(print::cells(&self.after));
        transition.before = self.before.term(Some(tied), frames.len()).unwrap_or(transition.before);
        let after = self.before.term(rest.clone().map(|rest| rest.grouped().marked(Mark::Result)), frames.len());
        transition.after = Some(after.unwrap_or(final_state.clone().marked(Mark::Result)));
        let way = match &program.tree[id] {
            Stm::Or(..) => rest.map(|rest| rest.doc()),
            Stm::Protect(_) => Some(doc![redex.phrase(program).doc(), " ⇒ ", final_state]),
            _ => Some(redex.phrase(program).doc()),
        };
        let (for_rules, for_judgements) = (self.clone(), self.clone());
        let step = Reduction {
            instance: self.instance(&program.tree[id], redex, letters),
            arrow: transition.arrow,
            contractum: Phrase::atom(Doc::EMPTY),
            condition: None,
            congruences: Rows::new(frames.len(), move |height| for_rules.frame_rule(height).shared()),
            judgement: Rc::new(move |height, before, _| for_judgements.judgement(height, before)),
        };
        // A finished statement takes frames away with it, so we print the right-hand sides ourselves.
        let plain = redex.form(program).grouped();
        let View { rule, derivation, context, .. } = self.before.context().reducing([plain.clone(), plain], step, None);
        View { transition: Some(transition), rule, derivation, context, way, ..view }
    }

    fn instance(&self, statement: &Stm, redex: &Term, mut letters: Letters) -> Instance {
        let set = statement.target().and_then(|(_, slot)| self.after.get(slot)).map(Phrase::integer);
        let later = self.rest.as_ref().and_then(|rest| rest.split(&self.before.program));
        match (statement, later) {
            (Stm::Read(..), _) => letters.set("n", set),
            (Stm::ForTo(..), Some((Frame::Seq(later), _))) => {
                let later = later.iterations().into_iter().flat_map(|later| &later.bounds).map(Phrase::integer);
                letters.set_each("n₁ n n₂", set.into_iter().chain(later));
            }
            (Stm::Protect(_), _) => letters.set("s′", Phrase::atom(Doc::store(print::cells(&self.after)))),
            _ => {}
        }
        let mut instance = self.rule.with(letters);
        let evaluates = self.rule != WHILE_SOS && redex.iterations().is_none();
        let evaluated = statement.expressions().iter().filter(|_| evaluates);
        instance.workings.extend(evaluated.map(|e| print::evaluation(e, &self.before.state, "s".into())));
        instance.workings.extend(self.division.iter().map(|e| doc![print::formula(e).doc(), " divides by zero"]));
        instance
    }

    /// The congruence rule of the frame that has `height` other frames inside it.
    fn frame_rule(&self, height: usize) -> &'static Rule {
        let frame = |height| self.before.frames.peek(height).expect("the height is within the frames").clone();
        // Only whether a statement is left matters, and once one is, it stays so.
        let premise = self.rest.clone().or_else(|| (0..height).find_map(|inner| congruence(frame(inner), None).1));
        congruence(frame(height), premise).0
    }

    /// The transition of `term`, which is the redex inside `height` frames.
    fn judgement(&self, height: usize, term: Doc) -> Doc {
        let [s, s2] = [&self.before.state, &self.after].map(|state| Doc::store(print::cells(state)));
        let rest = self.rest.as_ref().map(|rest| rest.form(&self.before.program).grouped().marked(Mark::Anchor));
        let after = self.before.term(rest, height).map_or(s2.clone(), |rest| Doc::angled([rest, s2]));
        doc![Doc::angled([term, s]), " ⇒ ", after]
    }
}
