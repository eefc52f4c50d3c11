//! What there is to show of a small step.

use std::rc::Rc;

use super::rules::{self, *};
use super::{Frame, Redex, SmallStep, Stuck, Term, coursework};
use crate::kernel::data::{Env, Int, Op, Slot};
use crate::kernel::semantics::{Configuration, Ending, EvaluationContext, Letters, Listing, Reduction, Rule, View};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Doc, Mark, Notation, Phrase, doc};
use crate::kernel::types::Former;
use crate::lang::l2::print::{Printer, raise, type_phrase};
use crate::lang::l2::syntax::{Expr, Substitution, Value};
use crate::lang::shared::compound::Family;

impl SmallStep {
    pub fn describe(&self, notation: Notation) -> Configuration {
        let printer = Printer::new(&self.program, notation);
        let term = self.context(&printer).whole(self.redex(&printer).marked(Mark::Anchor));
        Configuration::with_store(Some(term), printer.cells(&self.store))
            .with_channels(&self.channels, self.program.prints)
    }

    pub fn show(&self) -> View {
        let printer = Printer::new(&self.program, Notation::default());
        let (context, redex, mut next) = (self.context(&printer), self.redex(&printer), self.clone());
        let (reads, writes) = self.cells_touched();
        let mut view = match next.reduce() {
            Err(Stuck::NoInput) => context.at_rest(redex, Mark::Focus),
            Err(_) => context.at_rest(redex, if self.origin().is_some() { Mark::Error } else { Mark::Result }),
            Ok((rule, term)) => {
                let (contractum, note) = match &term {
                    Term::Value(v) => (printer.value(v), None),
                    Term::Expr(id, s) => (printer.term(*id, s), self.substitution_made(&printer, s)),
                    Term::Raise(_) => (raise(), None),
                };
                let (result, touched) = (contractum.doc(), reads.or(writes).map(|l| printer.location(l)));
                let condition = match (&self.redex, &touched) {
                    (Redex::Op(..) | Redex::Not(_), _) if rule != DIVIDE_BY_ZERO => {
                        Some(doc![&result, " = ", redex.doc()])
                    }
                    (Redex::Deref(_), Some(l)) => Some(doc![l, " ∈ Dom(σ)   σ(", l, ") = ", &result]),
                    (Redex::New(_), Some(l)) => Some(doc![l, " ∉ Dom(σ)"]),
                    (_, l) => l.as_ref().map(|l| doc![l, " ∈ Dom(σ)"]),
                };
                let written = writes.and_then(|l| {
                    Some(doc!["σ[", printer.location(l), " ↦ ", printer.value(next.store.get(l)?).doc(), "]"])
                });
                let after = written.unwrap_or("σ".into());
                let judgement = Rc::new(move |_, e, e2| {
                    doc![Doc::angled([e, "σ".into()]), " → ", Doc::angled([e2, after.clone()])]
                });
                let program = self.program.clone();
                let congruences = context.rules(move |frame| frame.rule(&program.tree));
                let (letters, tied) = self.letters(&printer, &contractum);
                context.reducing(
                    [redex, tied],
                    Reduction {
                        instance: self.as_written(rule).with(letters),
                        arrow: "→",
                        contractum,
                        condition,
                        congruences,
                        judgement,
                    },
                    note,
                )
            }
        };
        view.origin = self.origin();
        view.listings.extend(self.program.has_store.then(|| Listing::store(printer.cells(&self.store), reads, writes)));
        let is_printing = next.channels.output().len() > self.channels.output().len();
        view.listings.extend(self.program.prints.then(|| Listing::output(&self.channels, is_printing)));
        view
    }

    /// `{v/x}`, for a step that leads to the substitution `after`.
    fn substitution_made(&self, printer: &Printer, after: &Substitution) -> Option<Doc> {
        let count = match (&self.redex, &self.program.tree[self.at]) {
            (Redex::App(..) | Redex::Let(..) | Redex::LetRec(_), _) => 1,
            (Redex::Coursework(Some(Value::Compound(compound)), _), Expr::Match { .. }) => compound.parts().len(),
            _ => 0,
        };
        let made: Vec<_> =
            after.iter().take(count).map(|(x, v)| doc!["{", printer.value(v).doc(), "/", x, "}"]).collect();
        (count > 0).then(|| made.into_iter().rev().collect())
    }

    /// The form of the rule that has no types, where the redex has none.
    fn as_written(&self, rule: &'static Rule) -> &'static Rule {
        let (tree, is_untyped) = (&self.program.tree, |id| matches!(self.program.tree[id], Expr::Fn(_, None, _)));
        match (&self.redex, &tree[self.at]) {
            (Redex::App(Value::Fn(function, _), _), _) if is_untyped(*function) => BETA_UNTYPED,
            (Redex::Let(..), Expr::Let(_, None, ..)) => LET1_UNTYPED,
            (_, Expr::LetRec { ty, function, .. }) if ty.is_none() || is_untyped(*function) => LETREC_UNTYPED,
            _ => rule,
        }
    }

    pub fn print(&self, value: &Value) -> Doc {
        match value {
            Value::Int(n) => n.into(),
            _ => Printer::new(&self.program, Notation::default()).value(value).doc(),
        }
    }

    pub fn origin(&self) -> Option<Span> {
        let (tree, whole) = (&self.program.tree, self.program.tree.span(self.at));
        Some(match (&self.redex, &tree[self.at]) {
            (Redex::None(_), _) => return None,
            (_, Expr::Match { subject, .. }) => Span::new(whole.start(), tree.outer_span(*subject).end()),
            (_, Expr::For(_)) => tree.span(tree.unfolding(self.at)),
            // The rest of a sequence or a `let` may be the whole program, and marking it all would say nothing.
            (_, Expr::Seq(e1, _)) => tree.outer_span(*e1),
            (_, Expr::Let(_, _, e1, _) | Expr::LetRec { function: e1, is_unfolded: false, .. }) => {
                Span::new(whole.start(), tree.outer_span(*e1).end())
            }
            _ => whole,
        })
    }

    /// The rule that applies, or would if its premises held.
    pub fn nearest_rule(&self) -> Option<&'static Rule> {
        Some(match &self.redex {
            Redex::Op(Op::Div | Op::Mod, Value::Int(_), Value::Int(n)) if *n == Int::ZERO && self.is_under_try() => {
                DIVIDE_BY_ZERO
            }
            Redex::Op(op, ..) => rules::for_operator(*op, &OPERATORS, &MORE_OPERATORS),
            Redex::Not(_) => NOT1,
            Redex::If(Value::Bool(false), _) => IF2,
            Redex::If(..) => IF1,
            Redex::Seq(..) => SEQ1,
            Redex::Assign(..) => ATR1,
            Redex::Deref(_) => DEREF,
            Redex::New(_) => NEW1,
            Redex::While(_) => WHILE,
            Redex::App(..) => BETA,
            Redex::Let(..) => LET1,
            Redex::LetRec(_) => LETREC,
            Redex::Coursework(operand, _) => coursework::computation(&self.program.tree[self.at], operand.as_ref()),
            Redex::Raise(frame, _) if let Frame::Try3(..) = **frame => TRY2,
            Redex::Raise(..) => RAISE,
            Redex::Unbound | Redex::Uncaught(_) | Redex::None(_) => return None,
        })
    }

    #[cold]
    pub fn ending(&self, stuck: &Stuck) -> Box<Ending> {
        let printer = Printer::new(&self.program, Notation::default());
        let (redex, rule) = (self.redex(&printer).doc(), self.nearest_rule());
        let (operand, wording) = (self.program.tree[self.at].operand(), &self.program.wording);
        let needs = |what: &str, v: &Value| {
            format!("{} needs {what}, but has `{}`", rule.map_or("", |rule| wording.name(rule)), self.print(v))
        };
        let why = match (&self.redex, stuck, rule) {
            (Redex::None(v), ..) => return Ending::done(Some(self.print(v))),
            (Redex::Uncaught(raised), ..) => return self.program.uncaught(*raised),
            (_, Stuck::NoInput, Some(rule)) => return Ending::out_of_input(rule, &redex),
            (Redex::Coursework(Some(v), _), ..) => needs(operand, v),
            (_, Stuck::Arithmetic(error), Some(rule)) => return Ending::arithmetic(*error, rule, &redex),
            (Redex::Op(op, v1, v2), ..) => {
                let fits = if op.is_logical() { matches!(v1, Value::Bool(_)) } else { matches!(v1, Value::Int(_)) };
                needs(operand, if fits { v2 } else { v1 })
            }
            (Redex::If(v, _), ..) => {
                let [yes, no] = [IF1, IF2].map(|rule| wording.name(rule));
                format!("{yes} needs true and {no} needs false, but the test is `{}`", self.print(v))
            }
            (Redex::Not(v) | Redex::Seq(v, _) | Redex::App(v, _), ..) => needs(operand, v),
            (Redex::Assign(Value::Loc(l), _) | Redex::Deref(Value::Loc(l)), ..) if self.store.get(*l).is_none() => {
                format!(
                    "the premise {} ∈ Dom(σ) fails; give it a value in the store, or with --set",
                    printer.location(*l)
                )
            }
            (Redex::Assign(Value::Loc(_), v), ..) => needs("an integer for a cell that holds one", v),
            (Redex::Assign(v, _) | Redex::Deref(v), ..) => needs(operand, v),
            _ => "nothing binds this variable".into(),
        };
        Ending::stuck(rule, &redex, why)
    }

    fn cells_touched(&self) -> (Option<Slot>, Option<Slot>) {
        match self.redex {
            Redex::Deref(Value::Loc(l)) => (Some(l), None),
            Redex::Assign(Value::Loc(l), _) => (None, Some(l)),
            Redex::New(_) => (None, Some(self.store.next_slot())),
            _ => (None, None),
        }
    }

    fn redex(&self, printer: &Printer) -> Phrase {
        match &self.redex {
            Redex::None(v) => printer.value(v),
            Redex::Uncaught(_) => raise(),
            _ => printer.assemble(self.at, self.parts(printer)).grouped(),
        }
    }

    fn parts(&self, printer: &Printer) -> Vec<Phrase> {
        let (value, none) = (|v| Some(printer.value(v)), Env::new());
        let (s, operands) = match &self.redex {
            Redex::Op(_, v1, v2) | Redex::Assign(v1, v2) | Redex::App(v1, v2) => (&none, [value(v1), value(v2)]),
            Redex::Not(v) | Redex::Deref(v) | Redex::New(v) => (&none, [value(v), None]),
            Redex::If(v, s) | Redex::Seq(v, s) | Redex::Let(v, s) => (s, [value(v), None]),
            Redex::While(s) | Redex::LetRec(s) => (s, [None, None]),
            Redex::Coursework(operand, s) => (s, [operand.as_ref().and_then(value), None]),
            Redex::Raise(frame, _) => return frame.parts(printer, raise()),
            Redex::Unbound | Redex::Uncaught(_) | Redex::None(_) => (&none, [None, None]),
        };
        printer.parts(self.at, s, operands)
    }

    /// The letters of the rule that applies, and the redex with its parts tied to them.
    fn letters(&self, printer: &Printer, result: &Phrase) -> (Letters, Phrase) {
        let (mut letters, mut parts) = (Letters::default(), self.parts(printer));
        let (in_redex, of_result) = match (&self.redex, &self.program.tree[self.at]) {
            (Redex::Raise(frame, _), _) if let Frame::Try3(..) = **frame => ("_ e", ""),
            (Redex::Raise(frame, _), _) => {
                letters.set("F", printer.assemble(self.at, frame.parts(printer, Phrase::atom("□".into()))));
                ("", "")
            }
            (
                Redex::Coursework(Some(Value::Compound(compound)), _),
                construct @ (Expr::Select(..) | Expr::Match { .. }),
            ) => {
                let spellings = if compound.parts().len() == 1 { "v" } else { "v₁ v₂" };
                let inside = letters.tie_each(spellings, compound.parts().iter().map(|part| printer.value(part)));
                parts[0] = compound.shape().phrase(inside);
                match construct {
                    Expr::Match { family: Family::List, .. } => ("_ e₁ x y e₂", ""),
                    _ => ("_ e₁ x e₂", ""),
                }
            }
            (_, Expr::Pipe(..) | Expr::Try(..)) => ("v e", ""),
            (_, Expr::For(_)) => ("e₁ e₂ e₃ e₄", ""),
            (_, Expr::Print(_)) => ("n", ""),
            (_, Expr::Read) => ("", "n"),
            (Redex::Op(op, ..), _) if op.is_logical() => ("b₁ b₂", "b"),
            (Redex::Op(op, ..), _) if self.nearest_rule() == Some(DIVIDE_BY_ZERO) => {
                letters.set("op", Phrase::atom(op.symbol().into()));
                ("n₁", "")
            }
            (Redex::Op(op, ..), _) => ("n₁ n₂", if op.is_arithmetic() { "n" } else { "b" }),
            (Redex::Not(_), _) => ("b", "b′"),
            (Redex::If(..), _) => ("_ e₂ e₃", ""),
            (Redex::Seq(..), _) => ("_ e₂", ""),
            (Redex::Assign(..), _) => ("l n", ""),
            (Redex::Deref(_), _) => ("l", "n"),
            (Redex::New(_), _) => ("v", "l"),
            (Redex::While(_), _) => ("e₁ e₂", ""),
            (Redex::App(Value::Fn(function, s), _), _) => {
                let inside = letters.tie_each(
                    self.program.tree[*function].letters(&self.program.tree),
                    printer.parts(*function, s, [None, None]),
                );
                parts[0] = parts[0].clone().written_as(printer.assemble(*function, inside));
                ("_ v", "")
            }
            (_, Expr::Let(_, Some(_), ..)) => ("x T v e₂", ""),
            (_, Expr::Let(..)) => ("x v e₂", ""),
            (_, definition @ Expr::LetRec { ty, .. }) => {
                let result = ty.as_ref().and_then(|ty| ty.parts(Former::Function)?.last());
                letters.set("T₂", result.map(type_phrase));
                (definition.letters(&self.program.tree), "")
            }
            _ => ("", ""),
        };
        let parts = letters.tie_each(in_redex, parts);
        letters.set_each(of_result, [result.clone()]);
        (letters, printer.assemble(self.at, parts).grouped())
    }

    fn context(&self, printer: &Printer) -> Rc<EvaluationContext<Frame>> {
        let printer = printer.clone();
        EvaluationContext::new(&self.frames, move |frame, hole| {
            printer.assemble(frame.at(), frame.parts(&printer, hole))
        })
    }
}

impl Frame {
    /// Those of its construct, with `hole` for the operand that is being evaluated.
    fn parts(&self, printer: &Printer, hole: Phrase) -> Vec<Phrase> {
        use Frame::*;
        match self {
            Op2(at, _, v) | Atr2(at, v) | App1(at, v) | Second(at, v) => {
                printer.parts(*at, &Env::new(), [Some(printer.value(v)), Some(hole)])
            }
            Not2(at) | Deref2(at) | New2(at) => printer.parts(*at, &Env::new(), [Some(hole), None]),
            Op1(at, s)
            | If3(at, s)
            | Seq2(at, s)
            | Atr3(at, s)
            | App2(at, s)
            | Let2(at, s)
            | First(at, s)
            | Try3(at, s) => printer.parts(*at, s, [Some(hole), None]),
        }
    }
}
