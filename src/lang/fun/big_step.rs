//! e ⇒ z
//!
//! The rules are those of `evaluation.rs`. Each operand is a premise, and a pending contractum is the last premise.

use std::rc::Rc;

use super::evaluation::Contractum;
use super::letters::Evaluating;
use super::print::Printer;
use super::rules::{CANONICAL, V_TUPLE};
use super::sugar::Prepared;
use super::syntax::Term;
use crate::kernel::data::{BindingId, Name};
use crate::kernel::semantics::{
    Binding, Configuration, Describe, Detail, Ending, Evaluation, GoalState, Goals, Judgement, Letters, Next, Probe,
    Rules, Step, View,
};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Doc, doc};

#[derive(Clone)]
pub struct BigStep {
    program: Rc<Prepared>,
    /// How many steps the reduction sequence would have taken by now.
    reductions: u64,
}

/// A term, and the node of the source that it has replaced.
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
        let ([rule, _], contractum) = program
            .contract(id, s, results, BindingId::nth(self.reductions + 1))
            .map_err(|error| program.stuck(id, s, results, error, expected))?;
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
        Err(Ending::done(Some(self.print(z))))
    }

    fn evaluation(&self) -> Option<&dyn Evaluation<Self>> {
        Some(self)
    }
}

impl Describe for BigStep {
    fn judgement(&self, (e, _): &Goal, z: Option<&Term>) -> Judgement {
        let e = if self.program.is_canonical(e) { self.print(e) } else { self.printer().term(e).unnamed().doc() };
        Judgement::new(e, " ⇒ ", z.map(|z| self.print(z)))
    }

    fn result(&self, _: &Goal, z: &Term) -> Option<Doc> {
        Some(self.print(z))
    }

    fn letters(&self, GoalState { goal: (e, _), answers, .. }: GoalState<Self>, next: &Next<Self>) -> Letters {
        let (printer, mut letters) = (&self.printer(), Letters::default());
        match e {
            Term::Code(id, s) if !self.program.is_canonical(e) => {
                letters = Evaluating { program: &self.program, printer, id: *id, s, results: answers }
                    .in_derivation(next.answer());
            }
            z => letters.set("z", printer.term(z)),
        }
        letters
    }

    fn origin(&self, (e, place): &Goal) -> Span {
        let is_evaluated = !self.program.is_canonical(e);
        self.program.fun.head(if let (Term::Code(id, _), true) = (e, is_evaluated) { *id } else { *place })
    }

    fn configuration(&self, goal_state: GoalState<Self>) -> Configuration {
        Configuration::of_term(self.print(&goal_state.goal.0))
    }

    fn fill(&self, goal_state: GoalState<Self>, view: &mut View) {
        if let (Some(instance), (_, Some(Next::Last(rule, (unfolding, _))))) = (&mut view.rule, goal_state.ahead(self))
            && rule.is_sugar()
            && goal_state.answers.is_empty()
        {
            instance.workings.push(doc!["it is short for ", self.printer().term(&unfolding).unnamed().doc()]);
        }
    }
}

impl Evaluation<Self> for BigStep {
    fn value_of(&self, goal_state: GoalState<Self>, name: Name) -> Option<Doc> {
        let Term::Code(_, s) = &goal_state.goal.0 else { return None };
        s.get(name).map(|term| self.print(term))
    }

    fn probe(&self, goal_state: GoalState<Self>, probe: &mut Probe) {
        probe.progress = self.reductions;
        probe.calls = matches!(&goal_state.goal.0, Term::Code(id, _) if self.program.is_call(*id, goal_state.answers));
    }

    fn binding(&self, goal_state: GoalState<Self>, depth: usize) -> Option<Binding> {
        let Term::Code(id, s) = &goal_state.goal.0 else { return None };
        self.program.binding(*id, s, goal_state.answers, depth)
    }
}

impl BigStep {
    fn printer(&self) -> Printer {
        Printer::plain(&self.program.fun)
    }

    fn print(&self, term: &Term) -> Doc {
        self.printer().term(term).doc()
    }
}
