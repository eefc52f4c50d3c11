//! e ⇒ z

use std::rc::Rc;

use super::evaluation::Contractum;
use super::print::Printer;
use super::rules::{CANONICAL, V_TUPLE};
use super::sugar::Prepared;
use super::syntax::{Expr, Term};
use crate::data::Name;
use crate::semantics::{Configuration, Detail, Ending, Goals, Next, Probe, Rules, Scene, Step, View};
use crate::syntax::{Id, Span};
use crate::text::{Doc, Notation, doc};

#[derive(Clone)]
pub struct BigStep {
    program: Rc<Prepared>,
    /// How many steps the reduction sequence would have taken by now.
    reductions: u64,
}

/// A term, and the phrase that it stands in place of.
type Goal = (Term, Id);

pub fn start(program: Rc<Prepared>, detail: Detail) -> Goals<BigStep> {
    let root = (program.fun.start(), program.fun.root);
    Goals::new(BigStep { program, reductions: 0 }, root, detail)
}

impl Rules for BigStep {
    type Goal = Goal;
    type Answer = Term;

    #[inline(always)]
    fn next(&mut self, (e, _): &Goal, results: &[Term]) -> Step<Next<Self>> {
        let program = &*self.program;
        let (id, s) = match e {
            Term::Code(id, s) if !program.is_canonical(e) => (*id, s),
            z => return Ok(Next::Conclude(CANONICAL, z.clone())),
        };
        let [expected, _] = program.expected_rule(id);
        if let Some(operand) = program.operand(id, results) {
            return Ok(Next::Premise(expected, (program.fun.term(operand, s), operand)));
        }
        if let Some(z) = program.construct(id, results) {
            return Ok(Next::Conclude(expected, z));
        }
        let ([rule, _], contractum) =
            program.contract(id, s, results).map_err(|error| program.stuck(id, s, results, error, expected))?;
        self.reductions += 1;
        Ok(match contractum {
            Contractum::Canonical(z) => Next::Conclude(rule, z),
            Contractum::Pending(e) => Next::Last(rule, (e, id)),
        })
    }

    fn next_of_many(&mut self, (e, _): &Goal, answered: usize) -> Option<Next<Self>> {
        let Term::Code(id, s) = e else { return None };
        let part = self.program.component(*id, answered)?;
        Some(Next::Premise(V_TUPLE, (self.program.fun.term(part, s), part)))
    }

    fn finish(&mut self, _: &Goal, z: &Term) -> Step {
        Err(Ending::done(Some(self.print(z, Notation::default()))))
    }

    fn judgement(&self, (e, _): &Goal, z: Option<&Term>, notation: Notation) -> Doc {
        doc![self.print(e, notation), " ⇒ ", z.map_or("?".into(), |z| self.print(z, notation))]
    }

    fn origin(&self, (e, place): &Goal) -> Span {
        let is_at_work = !self.program.is_canonical(e);
        self.program.fun.head(if let (Term::Code(id, _), true) = (e, is_at_work) { *id } else { *place })
    }

    fn configuration(&self, scene: Scene<Self>, notation: Notation) -> Configuration {
        Configuration::of_term(self.print(&scene.goal.0, notation))
    }

    fn furnish(&self, scene: Scene<Self>, notation: Notation, view: &mut View) {
        let (Some(instance), Term::Code(id, s)) = (&mut view.rule, &scene.goal.0) else { return };
        match scene.ahead(self).1 {
            Some(Next::Last(rule, (unfolding, _))) if rule.is_sugar() && scene.answers.is_empty() => {
                *instance = rule.instance(
                    Vec::new(),
                    doc![self.print(&scene.goal.0, notation), " ≐ ", self.print(&unfolding, notation)],
                    None,
                );
            }
            _ => instance.workings.extend(Printer::new(&self.program.fun, notation).substitution(
                *id,
                s,
                scene.answers,
                self.program.strategy,
            )),
        }
    }

    fn value_of(&self, scene: Scene<Self>, name: Name) -> Option<Doc> {
        let Term::Code(_, s) = &scene.goal.0 else { return None };
        s.get(name).map(|term| self.print(term, Notation::default()))
    }

    fn probe(&self, scene: Scene<Self>, probe: &mut Probe) {
        probe.progress = self.reductions;
        let is_call = matches!(&scene.goal.0, Term::Code(id, _) if matches!(self.program.fun.tree[*id], Expr::App(..)));
        probe.calls = is_call && scene.answers.is_empty() && scene.answer.is_none();
    }
}

impl BigStep {
    fn print(&self, term: &Term, notation: Notation) -> Doc {
        Printer::new(&self.program.fun, notation).term(term).doc()
    }
}
