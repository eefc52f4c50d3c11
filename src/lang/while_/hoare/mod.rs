//! {φ} S {ψ}: the proof, stepped through in the order in which a lecturer finds it.

mod decide;
mod proof;
mod prover;
mod smt;

use std::rc::Rc;

use self::proof::Triple;
use self::prover::{Prover, state_doc};
use super::formula::Formula;
use super::print;
use super::rules::*;
use super::syntax::{Stm, While};
use crate::data::Rows;
use crate::semantics::{
    Annotation, Condition, Configuration, Detail, Ending, Goals, Listing, Next, Placement, Row, Rules, Scene, Shape,
    Step, View,
};
use crate::syntax::{Parsed, Span};
use crate::text::{Charset, Class, Doc, Mark, Notation, counted, doc};

/// How many of the latest triples have their assertions set into the source.
const OUTLINED: usize = 120;
/// How many of the latest conditions are listed.
const LISTED: usize = 60;

#[derive(Clone)]
pub struct Hoare {
    prover: Rc<Prover>,
    /// How many of the proof's triples are finished.
    finished: usize,
}

pub fn start(program: &Rc<While>, detail: Detail) -> Parsed<Goals<Hoare>> {
    let prover = Rc::new(Prover::new(program, proof::build(program)?));
    let root = prover.proof.triples.len() - 1;
    Ok(Goals::new(Hoare { prover, finished: 0 }, root, detail))
}

/// In the order of the text.
pub fn verify(program: &Rc<While>) -> Parsed<Vec<Condition>> {
    let prover = Prover::new(program, proof::build(program)?);
    prover.wait();
    let mut order: Vec<_> = (0..prover.proof.implications.len()).rev().collect();
    order.sort_by_key(|nth| prover.proof.implications[*nth].place.start());
    Ok(order.into_iter().map(|nth| prover.condition(nth)).collect())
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

    fn judgement(&self, goal: &usize, answer: Option<&()>, _: Notation) -> Doc {
        let Triple { pre, statement, post, .. } = self.triple(*goal);
        // A precondition that was written, or handed down, is known before the proof reaches it.
        let is_known = answer.is_some() || pre.span != Span::default() || goal + 1 == self.prover.proof.triples.len();
        let pre = if is_known { print::assertion(pre) } else { "{?}".into() };
        let statement = print::statement(&self.prover.program, *statement).doc();
        Doc::joined([pre, statement, print::assertion(post)], &Doc::Break(0))
    }

    fn side_condition(&self, scene: Scene<Self>, _: Notation) -> Option<Doc> {
        let own = &self.prover.proof.implications[self.needed_by(*scene.goal)..self.needed_by(scene.goal + 1)];
        let each = own.iter().rev().map(|implication| print::formula(&implication.formula).doc());
        (scene.answer.is_some() && !own.is_empty()).then(|| Doc::joined(each, &"  and  ".into()))
    }

    fn origin(&self, goal: &usize) -> Span {
        self.prover.program.tree.span(self.triple(*goal).statement)
    }

    fn configuration(&self, scene: Scene<Self>, _: Notation) -> Configuration {
        Configuration::of_term(print::statement(&self.prover.program, self.triple(*scene.goal).statement).doc())
    }

    fn works_backward(&self, goal: &usize) -> bool {
        self.triple(*goal).rule.name == COMP_P.name
    }

    fn furnish(&self, scene: Scene<Self>, _: Notation, view: &mut View) {
        let Triple { rule, pre, statement, post, .. } = self.triple(*scene.goal);
        if let (Some(instance), Stm::Assign(x, _, a), true) =
            (&mut view.rule, &self.prover.program.tree[*statement], rule.name == ASS_P.name)
        {
            let [post, a, pre] = [post, a, pre].map(|formula| print::formula(formula).doc());
            instance.workings = vec![doc!["   (", post, ")[", a, "/", *x, "]"], doc!["is  ", pre.marked(Mark::Result)]];
        }
        let count = self.needed_by(self.finished);
        let refuted = self.prover.refuted(count);
        (view.annotations, view.listings) = (self.outline(), vec![self.conditions(count, refuted.map(|(nth, _)| nth))]);
        view.pending = count > 0 && self.prover.is_busy();
        view.verdict = scene
            .answer
            .map(|()| Condition::overall(&(0..count).map(|nth| self.prover.condition(nth)).collect::<Vec<_>>()));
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
    fn triple(&self, index: usize) -> &Triple {
        &self.prover.proof.triples[index]
    }

    /// How many implications the first `count` triples need.
    fn needed_by(&self, count: usize) -> usize {
        self.prover.proof.implications.partition_point(|implication| implication.triple < count)
    }

    /// The assertions found so far that the source does not have already.
    fn outline(&self) -> Vec<Annotation> {
        let (tree, mut outline) = (&self.prover.program.tree, Vec::<Annotation>::new());
        let mut previous: Option<&Formula> = None;
        for index in (self.finished.saturating_sub(OUTLINED)..self.finished).rev() {
            let Triple { rule, pre, statement, post, .. } = self.triple(index);
            let mark = if index + 1 == self.finished { Mark::Read } else { Mark::None };
            let mut set = |offset, formula: &Formula| {
                let doc = doc![Doc::Word("{", Class::Type), print::formula(formula).doc(), Doc::Word("}", Class::Type)]
                    .marked(mark);
                outline.push(Annotation { offset, placement: Placement::OwnLine, doc });
            };
            if rule.name == WHILE_P.name {
                set(tree.outer_span(*statement).end(), post);
            }
            if pre.span == Span::default()
                && rule.name != COMP_P.name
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
            rows.extend([condition.formula].into_iter().chain(details).map(|doc| Row { indent: 2, ..doc.into() }));
        }
        Listing {
            focus: Some(focus),
            wraps: true,
            ..Listing::new("Conditions", Shape::Wide, rows.into_iter().collect::<Rows<Row>>(), "none yet")
        }
    }
}
