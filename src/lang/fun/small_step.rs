//! e → e′
//!
//! The term is kept as a redex inside a stack of frames. The rules are those of `evaluation.rs`.

use std::rc::Rc;

use super::evaluation::Contractum;
use super::letters::Evaluating;
use super::print::Printer;
use super::rules::*;
use super::sugar::Prepared;
use super::syntax::{Expr, Substitution, Term};
use crate::kernel::data::{BindingId, Name, Stack, mix};
use crate::kernel::semantics::{
    Binding, Branching, Calls, Configuration, Cycles, Ending, EvaluationContext, Inspect, Interfaces, Machine, Probe,
    Reduction, Rule, Scope, Step, View,
};
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, Mark, Notation, Phrase, doc};
use crate::lang::shared::type_as_printed;

#[derive(Clone)]
pub struct SmallStep {
    program: Rc<Prepared>,
    frames: Stack<Frame>,
    /// This is `None` once the whole term is canonical. That term is then the only item of `operands`.
    redex: Option<Frame>,
    /// The evaluated parts of every frame, and of the redex.
    operands: Stack<Term>,
    steps: u64,
}

/// A construct whose first `done` parts are evaluated. Their results are in `operands`, from position `base` on.
#[derive(Clone)]
struct Frame {
    id: Id,
    s: Substitution,
    base: usize,
    done: usize,
}

impl SmallStep {
    pub fn new(program: Rc<Prepared>) -> SmallStep {
        let (mut frames, mut operands) = (Stack::new(), Stack::new());
        let redex = refocus(&program, &mut frames, &mut operands, program.fun.start());
        SmallStep { program, frames, redex, operands, steps: 0 }
    }

    fn parts(&self, frame: &Frame) -> Vec<Term> {
        (frame.base..frame.base + frame.done).map(|index| self.operands.get(index).clone()).collect()
    }

    fn contract(&self) -> Option<(&'static Rule, Term)> {
        let redex = self.redex.as_ref()?;
        let ([_, rule], Contractum::Canonical(term) | Contractum::Pending(term)) =
            self.program.contract(redex.id, &redex.s, &self.parts(redex), BindingId::nth(self.steps + 1)).ok()?;
        Some((rule, term))
    }

    fn print(&self, printer: &Printer, frame: &Frame, hole: Option<Phrase>) -> Phrase {
        printer.form(frame.id, &frame.s, self.parts(frame).iter().map(|z| printer.term(z)).chain(hole).collect())
    }

    /// Prints the term as its evaluation context and its redex.
    fn split(&self, printer: &Printer) -> (Rc<EvaluationContext<Frame>>, Phrase) {
        let (machine, for_frames) = (self.clone(), printer.clone());
        let wrap = move |frame: &Frame, hole| machine.print(&for_frames, frame, Some(hole));
        let redex = self.redex.as_ref().map(|redex| self.print(printer, redex, None));
        let redex = redex.unwrap_or_else(|| printer.term(self.operands.get(0)));
        (EvaluationContext::new(&self.frames, wrap), redex.grouped())
    }
}

/// Finds the next redex, starting from the place of the last one.
#[inline(always)]
fn refocus(program: &Prepared, frames: &mut Stack<Frame>, operands: &mut Stack<Term>, mut term: Term) -> Option<Frame> {
    loop {
        let mut frame = match term {
            Term::Code(id, s) if !program.canonical[id.position()] => Frame { id, s, base: operands.len(), done: 0 },
            z => {
                operands.push(z);
                let frame = frames.pop()?;
                Frame { done: frame.done + 1, ..frame }
            }
        };
        term = loop {
            let component = program.component(frame.id, frame.done);
            let Some(operand) = component.or_else(|| program.operand(frame.id, operands.top(frame.done))) else {
                let Some(z) = program.construct(frame.id, operands.top(frame.done)) else { return Some(frame) };
                operands.discard(frame.done);
                break z;
            };
            let part = program.fun.term(operand, &frame.s);
            if !program.is_canonical(&part) {
                frames.push(frame);
                break part;
            }
            operands.push(part);
            frame.done += 1;
        };
    }
}

impl Frame {
    /// The congruence rule that passes a step through this frame.
    fn rule(&self, program: &Prepared) -> &'static Rule {
        use Expr::*;
        match (&program.fun.tree[self.id], self.done) {
            (App(..), 0) => IN_FUNCTION,
            (App(..), _) => IN_ARGUMENT,
            (Op(..), 0) | (Neg(_) | Not(_) | Project(..), _) => IN_OPERAND,
            (Op(..), _) => IN_RIGHT,
            (If(..), _) => IN_TEST,
            (SumCase(..) | ListCase(..), _) => IN_CASE,
            (Tuple(_) | Inject(..) | Cons(..), _) => IN_COMPONENT,
            (Int(_) | Bool(_) | Var(_) | Free(_) | Nil | Fn(..) | Let(..) | LetRec { .. } | Rec(_), _) => {
                unreachable!("no part of this construct is evaluated before it is")
            }
        }
    }

    fn key(&self) -> u64 {
        u64::from(self.id) << 32 | self.done as u64
    }
}

/// A term has no record of a call, so we treat the subterm at the depth of the call's redex as the call.
impl Calls for SmallStep {
    fn binding(&self) -> Option<Binding> {
        let redex = self.redex.as_ref()?;
        self.program.binding(redex.id, &redex.s, &self.parts(redex), self.frames.len())
    }

    /// Takes the step inside the call's subterm only, and checks whether that subterm is then canonical.
    fn result(&self, depth: usize) -> Option<Doc> {
        let (inside, (_, term)) = (self.frames.len().checked_sub(depth)?, self.contract()?);
        let (mut frames, mut operands) = (self.frames.topmost(inside).cloned().collect(), self.operands.clone());
        operands.discard(self.redex.as_ref()?.done);
        let is_canonical = refocus(&self.program, &mut frames, &mut operands, term).is_none();
        let value = operands.peek(0).filter(|_| is_canonical)?;
        Some(Printer::plain(&self.program.fun).term(value).doc())
    }
}

impl Machine for SmallStep {
    #[inline(always)]
    fn step(&mut self) -> Step {
        let (program, Some(Frame { id, s, done, .. })) = (&*self.program, &self.redex) else {
            return Err(Ending::done(self.configuration(Notation::default()).term));
        };
        let operands = self.operands.top(*done);
        let stuck = |error| {
            let [_, rule] = program.expected_rule(*id);
            program.stuck(*id, s, operands, error, rule)
        };
        let (_, Contractum::Canonical(term) | Contractum::Pending(term)) =
            program.contract(*id, s, operands, BindingId::nth(self.steps + 1)).map_err(stuck)?;
        self.operands.discard(*done);
        self.redex = refocus(program, &mut self.frames, &mut self.operands, term);
        self.steps += 1;
        Ok(())
    }

    fn probe(&self) -> Probe {
        let rule = self.contract().map(|(rule, _)| rule.shared());
        let origin = self.redex.as_ref().map(|redex| self.program.fun.head(redex.id));
        let calls = self.redex.as_ref().is_some_and(|redex| self.program.is_call(redex.id, &self.parts(redex)));
        Probe { rule, origin, calls, progress: self.steps, ..Probe::default() }
    }

    fn configuration(&self, notation: Notation) -> Configuration {
        let (context, redex) = self.split(&Printer::new(&self.program.fun, notation));
        Configuration::of_term(context.whole(redex.marked(Mark::Anchor)))
    }

    fn view(&self) -> View {
        let (printer, program) = (Printer::plain(&self.program.fun), self.program.clone());
        let ((context, redex), origin) = (self.split(&printer), self.probe().origin);
        let (Some((rule, term)), Some(frame)) = (self.contract(), &self.redex) else {
            let mark = if origin.is_some() { Mark::Error } else { Mark::Result };
            return View { origin, ..context.final_view(redex, mark) };
        };
        let note = printer.substitution(frame.id, &frame.s, &self.parts(frame), program.strategy);
        let results = &self.parts(frame);
        let (letters, tied) =
            Evaluating { program: &program, printer: &printer, id: frame.id, s: &frame.s, results }.in_reduction();
        let congruences = context.rules(move |frame| frame.rule(&program));
        let arrow = if rule.is_sugar() { "≐" } else { "→" };
        let judgement = Rc::new(move |_, e, e2| doc![e, " ", arrow, " ", e2]);
        let (instance, contractum) = (rule.with(letters), printer.term(&term));
        let step = Reduction { instance, arrow, contractum, condition: None, congruences, judgement };
        View { origin, ..context.reducing([redex, tied], step, note) }
    }

    #[inline]
    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { calls: Some(self), cycles: Some(self), ..Interfaces::new(self) }
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        None
    }
}

impl Inspect for SmallStep {
    fn scope(&self, levels_out: usize) -> Scope {
        Scope::under(&self.frames, levels_out, Frame::key)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        Some(Printer::plain(&self.program.fun).term(self.redex.as_ref()?.s.get(name)?).doc())
    }

    fn term_type(&self) -> Option<Doc> {
        type_as_printed(&super::LANGUAGE, &Default::default(), &self.configuration(Notation::default()).whole)
    }
}

impl Cycles for SmallStep {
    #[inline(always)]
    fn landmark(&self) -> Option<u64> {
        let redex = self.redex.as_ref().filter(|redex| matches!(self.program.fun.tree[redex.id], Expr::App(..)))?;
        let last = match self.operands.peek(0) {
            Some(Term::Int(n)) => n.digest(),
            Some(Term::Code(id, _)) => u64::from(*id),
            _ => 0,
        };
        Some(mix(u64::from(redex.id) << 32 | self.frames.len() as u64, last))
    }
}
