//! The small steps as a [`Machine`]: how a state, its next step and the end of a run are shown.

use std::rc::Rc;

use super::SmallStep;
use super::computation::{Contraction, Effect, Halt};
use super::congruence::{Operand, congruence};
use super::redex::{Frame, Redex, Status, Term};
use super::rules::*;
use crate::kernel::data::{Env, Slot};
use crate::kernel::semantics::{
    Branching, Configuration, Ending, EvaluationContext, Interfaces, Letters, Listing, Machine, Probe, Reduction, Rule,
    Step, View,
};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Doc, Mark, Notation, Phrase, doc};
use crate::kernel::types::Constructor;
use crate::lang::am::{Due, Leader};
use crate::lang::l2::print::{Printer, raise, type_phrase};
use crate::lang::l2::syntax::{Expr, Substitution, Value};
use crate::lang::shared::compound::{Family, Part};

impl Machine for SmallStep {
    #[inline(always)]
    fn step(&mut self) -> Step {
        self.reduce().ok_or_else(|| self.ending())
    }

    fn probe(&self) -> Probe {
        let rule = self.look_ahead().map_or_else(|halt| halt.rule(), |contraction| Some(contraction.rule));
        let origin = self.origin().filter(|_| !matches!(self.due(), Due::AfterSemicolon | Due::Nothing | Due::End));
        let loops = matches!(self.ready(), Some((Expr::While(..), _)));
        let calls = matches!(self.ready(), Some((Expr::App(..), [f, _])) if self.program.takes_last_argument(f));
        Probe { rule: rule.map(Rule::shared), origin, loops, calls, ..Probe::default() }
    }

    fn configuration(&self, notation: Notation) -> Configuration {
        let printer = Printer::new(&self.program, notation);
        let term = self.context(&printer).whole(self.redex_phrase(&printer).marked(Mark::Anchor));
        Configuration::with_store(Some(term), printer.cells(&self.store))
            .with_channels(&self.channels, self.program.prints)
    }

    fn view(&self) -> View {
        let (printer, next) = (self.printer(), self.look_ahead());
        let final_view = |mark| self.context(&printer).final_view(self.redex_phrase(&printer), mark);
        let mut view = match &next {
            Ok(contraction) => self.reduction(&printer, contraction),
            Err(Halt::NoInput) => final_view(Mark::Focus),
            Err(Halt::Done) => final_view(Mark::Result),
            Err(_) => final_view(Mark::Error),
        };
        view.origin = self.origin();
        let (reads, writes) = self.cells_touched();
        view.listings.extend(self.program.has_store.then(|| Listing::store(printer.cells(&self.store), reads, writes)));
        let is_printing = matches!(next, Ok(Contraction { effect: Effect::Print(_), .. }));
        view.listings.extend(self.program.prints.then(|| Listing::output(&self.channels, is_printing)));
        view
    }

    #[inline]
    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { calls: Some(self), cycles: Some(self), ..Interfaces::new(self) }
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        None
    }
}

impl SmallStep {
    pub(super) fn printer(&self) -> Printer {
        Printer::new(&self.program, Notation::default())
    }

    pub(super) fn print(&self, value: &Value) -> Doc {
        if let Value::Int(n) = value { n.into() } else { self.printer().value(value).doc() }
    }

    /// The view of a state from which a step is possible.
    fn reduction(&self, printer: &Printer, Contraction { rule, term, effect }: &Contraction) -> View {
        let (context, redex, program) = (self.context(printer), self.redex_phrase(printer), self.program.clone());
        let (contractum, note) = match term {
            Term::Value(v) => (printer.value(v), None),
            Term::Expr(e) => (printer.term(*e, &self.redex.s), None),
            Term::Substituted(e, s) => (printer.term(*e, s), self.substitution_made(printer, s)),
            Term::Raise(_) => (raise(), None),
        };
        let ((reads, writes), result) = (self.cells_touched(), contractum.doc());
        let condition = match (self.ready(), reads.or(writes).map(|l| printer.location(l))) {
            (Some((Expr::Op(..) | Expr::Not(_), _)), _) if *rule != DIVIDE_BY_ZERO => {
                Some(doc![result, " = ", redex.doc()])
            }
            (Some((Expr::Deref(_), _)), Some(l)) => Some(doc![&l, " ∈ Dom(σ)   σ(", &l, ") = ", result]),
            (Some((Expr::New(_), _)), Some(l)) => Some(doc![l, " ∉ Dom(σ)"]),
            (_, l) => l.map(|l| doc![l, " ∈ Dom(σ)"]),
        };
        let store_after = match (writes, effect) {
            (Some(l), Effect::Write(_, v) | Effect::Allocate(v)) => {
                doc!["σ[", printer.location(l), " ↦ ", printer.value(v).doc(), "]"]
            }
            _ => "σ".into(),
        };
        let judgement =
            Rc::new(move |_, e, e2| doc![Doc::angled([e, "σ".into()]), " → ", Doc::angled([e2, store_after.clone()])]);
        let congruences = context.rules(move |frame| frame.rule(&program.tree));
        let (letters, tied) = self.letters(printer, rule, &contractum);
        let instance = self.untyped_rule().unwrap_or(rule).with(letters);
        let reduction = Reduction { instance, arrow: "→", contractum, condition, congruences, judgement };
        context.reducing([redex, tied], reduction, note)
    }

    /// Prints `{v/x}` for the bindings that the step adds. They are the newest ones of `after`.
    fn substitution_made(&self, printer: &Printer, after: &Substitution) -> Option<Doc> {
        let count = match &self.program.tree[self.redex.at] {
            // The variable that holds a piped value is not shown.
            Expr::Pipe(..) => return None,
            Expr::Match { names, .. } => names.len(),
            _ => 1,
        };
        let made: Vec<_> =
            after.iter().take(count).map(|(x, v)| doc!["{", printer.value(v).doc(), "/", x, "}"]).collect();
        Some(made.into_iter().rev().collect())
    }

    /// If the redex leaves its types out, this returns the form of its rule that has no types.
    fn untyped_rule(&self) -> Option<&'static Rule> {
        let is_untyped = |id| matches!(self.program.tree[id], Expr::Fn(_, None, _));
        match self.ready()? {
            (Expr::App(..), [Value::Fn(function, _), _]) if is_untyped(*function) => Some(BETA_UNTYPED),
            (Expr::Let(_, None, ..), _) => Some(LET1_UNTYPED),
            (Expr::LetRec { ty, function, .. }, _) if ty.is_none() || is_untyped(*function) => Some(LETREC_UNTYPED),
            _ => None,
        }
    }

    /// The values of the rule's metavariables, and the redex with its parts tied to them.
    fn letters(&self, printer: &Printer, rule: &Rule, result: &Phrase) -> (Letters, Phrase) {
        let (tree, Redex { at, operands: [first, _], status, .. }) = (&self.program.tree, &self.redex);
        let (mut letters, mut parts) = (Letters::default(), self.parts(printer, raise()));
        if let (Status::Ready, Expr::Select(..) | Expr::Match { .. }) = (status, &tree[*at])
            && let Some(compound) = first.as_compound()
        {
            let spellings = if compound.parts().len() == 1 { "v" } else { "v₁ v₂" };
            let inside = letters.tie_each(spellings, compound.parts().iter().map(|part| printer.value(part)));
            parts[0] = compound.shape().phrase(inside);
        }
        // Each part of the redex has one letter, or `_` if the rule writes that part out.
        let (of_parts, of_result) = match &tree[*at] {
            _ if rule == TRY2 => ("_ e", ""),
            _ if rule == RAISE => {
                letters.set("F", printer.assemble(*at, self.parts(printer, Phrase::atom("□".into()))));
                ("", "")
            }
            Expr::Op(op, ..) if rule == DIVIDE_BY_ZERO => {
                letters.set("op", Phrase::atom(op.symbol().into()));
                ("n₁", "")
            }
            Expr::Op(op, ..) => op.by_kind(("n₁ n₂", "n"), ("n₁ n₂", "b"), ("b₁ b₂", "b")),
            Expr::If(..) => ("_ e₂ e₃", ""),
            Expr::Seq(..) => ("_ e₂", ""),
            Expr::Assign(..) => ("l n", ""),
            Expr::Deref(_) => ("l", "n"),
            Expr::While(..) => ("e₁ e₂", ""),
            Expr::App(..) => {
                if let Value::Fn(function, s) = first {
                    let inside =
                        letters.tie_each(tree[*function].letters(tree), printer.parts(*function, s, [None, None]));
                    parts[0] = parts[0].clone().written_as(printer.assemble(*function, inside));
                }
                ("_ v", "")
            }
            Expr::Let(_, Some(_), ..) => ("x T v e₂", ""),
            Expr::Let(_, None, ..) => ("x v e₂", ""),
            definition @ Expr::LetRec { ty, .. } => {
                letters.set("T₂", ty.as_ref().and_then(|ty| ty.parts(Constructor::Function)?.last()).map(type_phrase));
                (definition.letters(tree), "")
            }
            Expr::Not(_) => ("b", "b′"),
            Expr::New(_) => ("v", "l"),
            Expr::Select(..) => ("_", ""),
            Expr::Match { family: Family::List, .. } => ("_ e₁ x y e₂", ""),
            Expr::Match { family: Family::Maybe, .. } => ("_ e₁ x e₂", ""),
            Expr::Pipe(..) | Expr::Try(..) => ("v e", ""),
            Expr::For(_) => ("e₁ e₂ e₃ e₄", ""),
            Expr::Print(_) => ("n", ""),
            Expr::Read => ("", "n"),
            // No computation rule applies to these.
            Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Loc(_) | Expr::Fn(..) => ("", ""),
            Expr::Var(_) | Expr::Build(..) | Expr::Raise => ("", ""),
        };
        let parts = letters.tie_each(of_parts, parts);
        letters.set_each(of_result, [result.clone()]);
        (letters, printer.assemble(*at, parts).grouped())
    }

    /// Finds out again why no rule applies. A step is faster if it does not carry the reason.
    #[cold]
    fn ending(&self) -> Box<Ending> {
        let Err(halt) = self.look_ahead() else { unreachable!("the run has ended") };
        let redex = self.redex_phrase(&self.printer()).doc();
        match halt {
            Halt::Done => Ending::done(Some(self.print(&self.redex.operands[0]))),
            Halt::Uncaught => self.program.uncaught(self.redex.at),
            Halt::Unbound => Ending::stuck(None, &redex, "nothing binds this variable"),
            Halt::Operands(rule) => Ending::stuck(rule, &redex, self.why_not(rule)),
            Halt::Arithmetic(rule, error) => Ending::arithmetic(error, rule, &redex),
            Halt::NoInput => Ending::out_of_input(READ, &redex),
        }
    }

    /// Explains why the rule does not accept the operands of the redex.
    fn why_not(&self, rule: &Rule) -> String {
        let (construct, wording) = (&self.program.tree[self.redex.at], &self.program.wording);
        let needs = |what, v| format!("{} needs {what}, but has `{}`", wording.name(rule), self.print(v));
        match (construct, &self.redex.operands) {
            // The first operand fits, so the second is at fault.
            (Expr::Op(op, ..), [Value::Int(_), v2]) if !op.is_logical() => needs(construct.operand(), v2),
            (Expr::Op(op, ..), [Value::Bool(_), v2]) if op.is_logical() => needs(construct.operand(), v2),
            (Expr::If(..), [v, _]) => {
                let [yes, no] = [IF1, IF2].map(|rule| wording.name(rule));
                format!("{yes} needs true and {no} needs false, but the test is `{}`", self.print(v))
            }
            (Expr::Assign(..) | Expr::Deref(_), [Value::Loc(l), _]) if self.store.get(*l).is_none() => {
                let l = self.printer().location(*l);
                format!("the premise {l} ∈ Dom(σ) fails; give it a value in the store, or with --set")
            }
            (Expr::Assign(..), [Value::Loc(_), v]) => needs("an integer for a cell that holds one", v),
            (_, [v1, _]) => needs(construct.operand(), v1),
        }
    }

    /// The part of the source that the step works on.
    fn origin(&self) -> Option<Span> {
        let (tree, at) = (&self.program.tree, self.redex.at);
        let up_to = |part: &_| Span::new(tree.span(at).start(), tree.outer_span(*part).end());
        Some(match &tree[at] {
            _ if let Status::Done = self.redex.status => return None,
            // The rest of these constructs may be most of the program, and marking all of it would say nothing.
            Expr::Seq(e1, _) => tree.outer_span(*e1),
            Expr::Let(_, _, e1, _) | Expr::LetRec { function: e1, is_unfolded: false, .. } => up_to(e1),
            Expr::Match { subject, .. } => up_to(subject),
            Expr::For(_) => tree.span(tree.unfolding(at)),
            _ => tree.span(at),
        })
    }

    /// The cell that the step reads, and the cell that it writes.
    fn cells_touched(&self) -> (Option<Slot>, Option<Slot>) {
        match self.ready() {
            Some((Expr::Deref(_), [Value::Loc(l), _])) => (Some(*l), None),
            Some((Expr::Assign(..), [Value::Loc(l), _])) => (None, Some(*l)),
            Some((Expr::New(_), _)) => (None, Some(self.store.next_slot())),
            _ => (None, None),
        }
    }

    fn redex_phrase(&self, printer: &Printer) -> Phrase {
        match self.redex.status {
            Status::Done => printer.value(&self.redex.operands[0]),
            Status::Uncaught => raise(),
            Status::Ready | Status::Raised(..) => {
                printer.assemble(self.redex.at, self.parts(printer, raise())).grouped()
            }
        }
    }

    /// The parts of the redex. If an operand has raised an exception, `exception` stands in its place.
    fn parts(&self, printer: &Printer, exception: Phrase) -> Vec<Phrase> {
        let Redex { at, s, operands, status, .. } = &self.redex;
        let evaluated = |operand| match status {
            Status::Raised(hole, _) if *hole == operand => Some(exception.clone()),
            Status::Raised(Operand::First, _) => None,
            _ => congruence(&self.program.tree[*at], operand).map(|_| printer.value(&operands[operand as usize])),
        };
        printer.parts(*at, s, [Operand::First, Operand::Second].map(evaluated))
    }

    fn context(&self, printer: &Printer) -> Rc<EvaluationContext<Frame>> {
        let printer = printer.clone();
        EvaluationContext::new(&self.frames, move |frame, hole| {
            let parts = match frame {
                Frame::First(at, s) => printer.parts(*at, s, [Some(hole), None]),
                Frame::Second(at, v) => printer.parts(*at, &Env::new(), [Some(printer.value(v)), Some(hole)]),
            };
            printer.assemble(frame.at(), parts)
        })
    }
}
