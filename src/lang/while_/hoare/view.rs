//! Shows a step of the proof: its rule, the assertions found so far, and the conditions.

use super::Hoare;
use super::proof::Triple;
use super::samples::{Sample, sample_doc};
use crate::kernel::data::Rows;
use crate::kernel::semantics::{
    Annotation, Condition, Configuration, Correctness, Describe, GoalState, Judgement, Letters, Listing, Next,
    Placement, Role, Row, View,
};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Charset, Class, Doc, Level, Mark, Phrase, doc};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::print;
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::Stm;

/// How many of the latest triples have their assertions shown in the source.
const OUTLINED: usize = 120;
/// How many of the latest conditions are listed.
const LISTED: usize = 60;

impl Describe for Hoare {
    fn judgement(&self, goal: &usize, answer: Option<&()>) -> Judgement {
        let Triple { statement, post, .. } = self.triple(*goal);
        let [open, close] = self.brackets();
        let braced = |assertion: Doc| doc![open, assertion, close];
        let pre = self.precondition(*goal, answer.is_some()).map_or("?".into(), |pre| pre.doc());
        let statement = print::statement(&self.prover.program, *statement).unnamed().doc();
        let post = self.assertions.print(post).doc();
        Judgement::statement(Doc::joined([braced(pre), statement, braced(post)], &Doc::Break(0)))
    }

    fn result(&self, goal: &usize, (): &()) -> Option<Doc> {
        Some(self.assertions.print(&self.triple(*goal).pre).doc())
    }

    fn letters(&self, GoalState { goal, answers, .. }: GoalState<Self>, next: &Next<Self>) -> Letters {
        let (Triple { rule, statement, post, premises, .. }, program) = (self.triple(*goal), &self.prover.program);
        let (mut letters, mut parts) = (Letters::default(), print::parts(program, *statement));
        let pre = self.precondition(*goal, next.answer().is_some());
        // This is the precondition of the premise that is proved first.
        let inner = premises.first().and_then(|first| self.precondition(*first, !answers.is_empty()));
        let of_statement = match (&program.tree[*statement], premises.first()) {
            (_, Some(premise)) if *rule == CONS_P => {
                parts = vec![print::statement(program, *statement)];
                letters.set("φ′", pre.clone());
                letters.set("φ", inner.clone());
                letters.set_each("ψ ψ′", [&self.triple(*premise).post, post].map(|post| self.assertions.print(post)));
                "S"
            }
            (Stm::Assign(..), _) => "x e",
            (other, _) => print::letters(other),
        };
        letters.set_each(of_statement, parts);
        let theta = if *rule == COMP_P { inner.clone() } else { Some(self.assertions.print(&self.triple(*goal).pre)) };
        letters.set("θ", theta);
        letters.set("φ", if *rule == BEFORE_P { inner } else { pre });
        if let Some((variant, _)) = program.annotations.variants.get(statement) {
            letters.set("V", print::formula(variant));
        }
        if let (Stm::Assign(_, _, a), true) = (&program.tree[*statement], *rule == ASS_T) {
            letters.set("δ", a.definedness().as_ref().map(print::formula));
        }
        letters.set("ψ", self.assertions.print(post));
        letters
    }

    fn side_condition(&self, goal_state: GoalState<Self>) -> Option<Doc> {
        let own =
            &self.prover.proof.implications[self.needed_by(*goal_state.goal)..self.needed_by(goal_state.goal + 1)];
        let each = own.iter().rev().map(|implication| self.assertions.print(&implication.formula).doc());
        (goal_state.answer.is_some() && !own.is_empty()).then(|| Doc::joined(each, &"  and  ".into()))
    }

    fn origin(&self, goal: &usize) -> Span {
        self.prover.program.tree.span(self.triple(*goal).statement)
    }

    fn configuration(&self, goal_state: GoalState<Self>) -> Configuration {
        Configuration::of_term(print::statement(&self.prover.program, self.triple(*goal_state.goal).statement).doc())
    }

    fn works_backward(&self, goal: &usize) -> bool {
        self.triple(*goal).rule == COMP_P
    }

    fn fill(&self, goal_state: GoalState<Self>, view: &mut View) {
        let Triple { rule, pre, statement, post, .. } = self.triple(*goal_state.goal);
        if let (Some(instance), Stm::Assign(x, _, a), true) =
            (&mut view.rule, &self.prover.program.tree[*statement], *rule == ASS_P)
        {
            let substitution =
                doc![self.assertions.print(post).inside(Level::Atom), "[", print::formula(a).doc(), "/", *x, "]"];
            let result = self.assertions.print(pre).doc().written_out().marked(Mark::Result);
            instance.workings = vec![doc![substitution, " is", Doc::Break(2), result]];
        }
        let count = self.needed_by(self.finished);
        let refuted = self.prover.refuted(count);
        (view.annotations, view.listings) = (self.outline(), vec![self.conditions(count, refuted.map(|(nth, _)| nth))]);
        view.pending = count > 0 && self.prover.is_busy();
        let overall = || Condition::overall(&(0..count).map(|nth| self.prover.condition(nth)).collect::<Vec<_>>());
        view.verdict = goal_state.answer.map(|()| (overall(), self.correctness()));
        if let Some(instance) = view.rule.as_mut().filter(|_| self.correctness() == Correctness::Total) {
            instance.rule = instance.rule.with_lines_changed(|line| line.replace('{', "[").replace('}', "]"));
        }
        view.origin = view.origin.or(refuted.map(|(nth, _)| self.prover.proof.implications[nth].place));
        view.counterexample_program = refuted.map(|(nth, state)| self.counterexample_program(nth, state));
    }
}

impl Hoare {
    /// The text of a configuration that runs the triple of the `nth` condition from its counterexample.
    fn counterexample_program(&self, nth: usize, state: &Sample) -> String {
        let Triple { pre, statement, post, .. } = self.triple(self.prover.proof.implications[nth].triple);
        let statement = print::statement(&self.prover.program, *statement).doc();
        let triple = doc![print::assertion(pre), " ", statement, " ", print::assertion(post)];
        let in_lines = |doc: Doc| doc.print(Charset::Unicode).replace("} ", "}\n ").replace(" {", "\n {");
        format!("⟨{},\n {}⟩", in_lines(triple), in_lines(sample_doc(state)))
    }

    fn correctness(&self) -> Correctness {
        self.prover.program.annotations.correctness
    }

    fn brackets(&self) -> [&'static str; 2] {
        if self.correctness() == Correctness::Total { ["[", "]"] } else { ["{", "}"] }
    }

    fn triple(&self, index: usize) -> &Triple {
        &self.prover.proof.triples[index]
    }

    /// Returns `None` until the proof finds the precondition. A written one, and the root's, are known from the start.
    fn precondition(&self, index: usize, is_finished: bool) -> Option<Phrase> {
        let pre = &self.triple(index).pre;
        let is_known = is_finished || pre.span != Span::default() || index + 1 == self.prover.proof.triples.len();
        is_known.then(|| self.assertions.print(pre))
    }

    /// How many implications the first `count` triples need.
    fn needed_by(&self, count: usize) -> usize {
        self.prover.proof.implications.partition_point(|implication| implication.triple < count)
    }

    /// The assertions found so far that the source does not have already.
    fn outline(&self) -> Vec<Annotation> {
        let (tree, mut outline) = (&self.prover.program.tree, Vec::<Annotation>::new());
        let [open, close] = self.brackets().map(|bracket| Doc::Word(bracket, Class::Type));
        let mut previous: Option<&Formula> = None;
        for index in (self.finished.saturating_sub(OUTLINED)..self.finished).rev() {
            let Triple { rule, pre, statement, post, .. } = self.triple(index);
            let mark = if index + 1 == self.finished { Mark::Read } else { Mark::None };
            let mut set = |offset, formula: &Formula| {
                let whole = self.assertions.print(formula).doc();
                let doc = doc![&open, whole.clone().written_out(), &close];
                let (label, doc) = (Some(whole), doc.marked(mark));
                outline.push(Annotation { offset, placement: Placement::OwnLine, label, doc });
            };
            if [WHILE_P, WHILE_T].contains(rule) {
                set(tree.outer_span(*statement).end(), post);
            }
            if pre.span == Span::default()
                && *rule != COMP_P
                && !tree.is_derived(*statement)
                && previous.is_none_or(|previous| !previous.is(pre))
            {
                set(tree.span(*statement).start(), pre);
                previous = Some(pre);
            }
        }
        outline
    }

    fn conditions(&self, count: usize, refuted: Option<usize>) -> Listing {
        let (mut rows, mut focus) = (Vec::new(), 0);
        for nth in refuted.filter(|nth| nth + LISTED < count).into_iter().chain(count.saturating_sub(LISTED)..count) {
            let condition = self.prover.condition(nth);
            focus = if refuted.is_none_or(|refuted| refuted == nth) { rows.len() } else { focus };
            rows.push(condition.heading().into());
            let details = condition.verdict.details().into_iter().map(|detail| Doc::text(detail, Class::Name));
            let formula = self.assertions.print(&self.prover.proof.implications[nth].formula).doc();
            rows.extend([formula].into_iter().chain(details).map(|doc| Row { indent: 2, ..doc.into() }));
        }
        let rows: Rows<Row> = rows.into_iter().collect();
        Listing { focus: Some(focus), ..Listing::new("Conditions", Role::Text, rows, "none yet") }
    }
}
