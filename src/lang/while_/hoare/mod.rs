//! {φ} S {ψ}: the proof, stepped through in the order in which a lecturer finds it.

mod aim;
mod decide;
mod named;
mod proof;
mod prover;
mod smt;
mod tableaux;
mod variant;

use std::rc::Rc;

use self::named::Assertions;
use self::proof::Triple;
use self::prover::{Prover, state_doc};
pub use self::tableaux::best_conditions as verify;
use super::formula::Formula;
use super::print;
use super::rules::*;
use super::syntax::{Stm, While};
use crate::kernel::data::Rows;
use crate::kernel::semantics::{
    Annotation, Condition, Configuration, Correctness, Describe, Detail, Ending, Goals, Judgement, Letters, Listing,
    Next, Placement, Role, Row, Rules, Scene, Step, View,
};
use crate::kernel::syntax::{Parsed, Span};
use crate::kernel::text::{Charset, Class, Doc, Level, Mark, Phrase, counted, doc};

/// How many of the latest triples have their assertions set into the source.
const OUTLINED: usize = 120;
/// How many of the latest conditions are listed.
const LISTED: usize = 60;

#[derive(Clone)]
pub struct Hoare {
    prover: Rc<Prover>,
    assertions: Assertions,
    /// How many of the proof's triples are finished.
    finished: usize,
}

pub fn start(program: &Rc<While>, detail: Detail) -> Parsed<Goals<Hoare>> {
    let prover = Rc::new(tableaux::likeliest(program)?);
    let root = prover.proof.triples.len() - 1;
    Ok(Goals::new(Hoare { assertions: Assertions::of(&prover), prover, finished: 0 }, root, detail))
}

impl Rules for Hoare {
    type Goal = usize;
    type Answer = ();

    fn next(&mut self, goal: &usize, done: &[()]) -> Step<Next<Self>> {
        let Triple { rule, premises, .. } = &self.prover.proof.triples[*goal];
        self.finished += usize::from(done.len() == premises.len());
        Ok(premises.get(done.len()).map_or(Next::Conclude(rule, ()), |premise| Next::Premise(rule, *premise)))
    }

    fn finish(&mut self, _: &usize, (): &()) -> Step {
        let message = match self.prover.proof.implications.len() {
            0 => "the triple is proved, with no condition to check".into(),
            count => format!(
                "the tree is complete, and rests on {} that `verify` decides",
                counted(count as u64, "condition")
            ),
        };
        Err(Box::new(Ending { message, ..*Ending::done(None) }))
    }
}

impl Describe for Hoare {
    fn judgement(&self, goal: &usize, answer: Option<&()>) -> Judgement {
        let Triple { statement, post, .. } = self.triple(*goal);
        let [open, close] = self.brackets();
        let braced = |assertion: Doc| doc![open, assertion, close];
        let pre = self.precondition(*goal, answer.is_some()).map_or("?".into(), |pre| pre.doc());
        let statement = print::statement(&self.prover.program, *statement).looked_into().doc();
        Judgement::statement(Doc::joined(
            [braced(pre), statement, braced(self.assertions.print(post).doc())],
            &Doc::Break(0),
        ))
    }

    fn result(&self, goal: &usize, (): &()) -> Option<Doc> {
        Some(self.assertions.print(&self.triple(*goal).pre).doc())
    }

    fn letters(&self, Scene { goal, answers, .. }: Scene<Self>, next: &Next<Self>) -> Letters {
        let (Triple { rule, statement, post, premises, .. }, program) = (self.triple(*goal), &self.prover.program);
        let (mut letters, mut parts) = (Letters::default(), print::parts(program, *statement));
        let pre = self.precondition(*goal, next.answer().is_some());
        // What the premise that is worked first starts from.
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
        letters.set(
            "θ",
            if *rule == COMP_P { inner.clone() } else { Some(self.assertions.print(&self.triple(*goal).pre)) },
        );
        letters.set("φ", if *rule == BEFORE_P { inner } else { pre });
        program
            .annotations
            .variants
            .get(statement)
            .into_iter()
            .for_each(|(variant, _)| letters.set("V", print::formula(variant)));
        if let (Stm::Assign(_, _, a), true) = (&program.tree[*statement], *rule == ASS_T) {
            letters.set("δ", a.definedness().as_ref().map(print::formula));
        }
        letters.set("ψ", self.assertions.print(post));
        letters
    }

    fn side_condition(&self, scene: Scene<Self>) -> Option<Doc> {
        let own = &self.prover.proof.implications[self.needed_by(*scene.goal)..self.needed_by(scene.goal + 1)];
        let each = own.iter().rev().map(|implication| self.assertions.print(&implication.formula).doc());
        (scene.answer.is_some() && !own.is_empty()).then(|| Doc::joined(each, &"  and  ".into()))
    }

    fn origin(&self, goal: &usize) -> Span {
        self.prover.program.tree.span(self.triple(*goal).statement)
    }

    fn configuration(&self, scene: Scene<Self>) -> Configuration {
        Configuration::of_term(print::statement(&self.prover.program, self.triple(*scene.goal).statement).doc())
    }

    fn works_backward(&self, goal: &usize) -> bool {
        self.triple(*goal).rule == COMP_P
    }

    fn fill(&self, scene: Scene<Self>, view: &mut View) {
        let Triple { rule, pre, statement, post, .. } = self.triple(*scene.goal);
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
        view.verdict = scene.answer.map(|()| (overall(), self.correctness()));
        if let Some(instance) = view.rule.as_mut().filter(|_| self.correctness() == Correctness::Total) {
            instance.rule = instance.rule.respelt(|line| line.replace('{', "[").replace('}', "]"));
        }
        view.origin = view.origin.or(refuted.map(|(nth, _)| self.prover.proof.implications[nth].place));
        view.spinoff = refuted.map(|(nth, state)| {
            let Triple { pre, statement, post, .. } = self.triple(self.prover.proof.implications[nth].triple);
            let piece = doc![
                print::assertion(pre),
                " ",
                print::statement(&self.prover.program, *statement).doc(),
                " ",
                print::assertion(post)
            ];
            let [piece, state] = [piece, state_doc(state)]
                .map(|doc| doc.print(Charset::Unicode).replace("} ", "}\n ").replace(" {", "\n {"));
            format!("⟨{piece},\n {state}⟩")
        });
    }
}

impl Hoare {
    fn correctness(&self) -> Correctness {
        self.prover.program.annotations.correctness
    }

    fn brackets(&self) -> [&'static str; 2] {
        if self.correctness() == Correctness::Total { ["[", "]"] } else { ["{", "}"] }
    }

    fn triple(&self, index: usize) -> &Triple {
        &self.prover.proof.triples[index]
    }

    /// One that was written, or handed down, is known before the proof reaches it.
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
                outline.push(Annotation {
                    offset,
                    placement: Placement::OwnLine,
                    label: Some(whole),
                    doc: doc.marked(mark),
                });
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
            rows.extend(
                [self.assertions.print(&self.prover.proof.implications[nth].formula).doc()]
                    .into_iter()
                    .chain(details)
                    .map(|doc| Row { indent: 2, ..doc.into() }),
            );
        }
        Listing {
            focus: Some(focus),
            ..Listing::new("Conditions", Role::Text, rows.into_iter().collect::<Rows<Row>>(), "none yet")
        }
    }
}
