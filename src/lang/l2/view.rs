//! What there is to show of a small step.

use std::rc::Rc;

use super::print::{Printer, type_phrase};
use super::rules::{self, *};
use super::small_step::{Frame, Redex, SmallStep, Stuck, Term, contract};
use super::syntax::{Expr, Value};
use crate::data::{Env, Slot};
use crate::semantics::{Configuration, Context, Ending, Letters, Listing, Reduction, Rule, View};
use crate::syntax::Span;
use crate::text::{Doc, Mark, Notation, Phrase, doc};
use crate::types::Former;

impl SmallStep {
    pub fn describe(&self, notation: Notation) -> Configuration {
        let printer = Printer::new(&self.program, notation);
        let term = self.context(&printer).whole(self.redex(&printer).marked(Mark::Anchor));
        Configuration::with_store(Some(term), printer.cells(&self.store))
    }

    pub fn show(&self) -> View {
        let printer = Printer::new(&self.program, Notation::default());
        let (context, redex, mut store) = (self.context(&printer), self.redex(&printer), self.store.clone());
        let (reads, writes) = self.cells_touched();
        let mut view = match contract(&self.program.tree, self.at, &self.redex, &mut store, &mut { self.latest }) {
            Err(_) => context.at_rest(redex, if self.origin().is_some() { Mark::Error } else { Mark::Result }),
            Ok((rule, term)) => {
                let (contractum, note) = match &term {
                    Term::Value(v) => (printer.value(v), None),
                    Term::Expr(id, s) => {
                        let bound = s
                            .newest()
                            .filter(|_| matches!(self.redex, Redex::App(..) | Redex::Let(..) | Redex::LetRec(_)));
                        (printer.term(*id, s), bound.map(|(x, v)| doc!["{", printer.value(v).doc(), "/", x, "}"]))
                    }
                };
                let (result, touched) = (contractum.doc(), reads.or(writes).map(|l| printer.location(l)));
                let condition = match (&self.redex, &touched) {
                    (Redex::Op(..) | Redex::Not(_), _) => Some(doc![&result, " = ", redex.doc()]),
                    (Redex::Deref(_), Some(l)) => Some(doc![l, " ∈ Dom(σ)   σ(", l, ") = ", &result]),
                    (Redex::New(_), Some(l)) => Some(doc![l, " ∉ Dom(σ)"]),
                    (_, l) => l.as_ref().map(|l| doc![l, " ∈ Dom(σ)"]),
                };
                let written = writes.and_then(|l| {
                    Some(doc!["σ[", printer.location(l), " ↦ ", printer.value(store.get(l)?).doc(), "]"])
                });
                let after = written.unwrap_or("σ".into());
                let judgement = Rc::new(move |_, e, e2| {
                    doc![Doc::angled([e, "σ".into()]), " → ", Doc::angled([e2, after.clone()])]
                });
                let congruences = context.rules(|frame| frame.rule().0);
                let (letters, tied) = self.letters(&printer, &contractum);
                context.reducing(
                    [redex, tied],
                    Reduction {
                        instance: rule.with(letters),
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
        view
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
            Redex::Unbound | Redex::None(_) => return None,
        })
    }

    #[cold]
    pub fn ending(&self, stuck: &Stuck) -> Box<Ending> {
        let printer = Printer::new(&self.program, Notation::default());
        let (redex, rule) = (self.redex(&printer).doc(), self.nearest_rule());
        let needs = |what: &str, v: &Value| {
            format!("{} needs {what}, but has `{}`", rule.map_or("", |rule| &rule.name), self.print(v))
        };
        let why = match (&self.redex, stuck, rule) {
            (Redex::None(v), ..) => return Ending::done(Some(self.print(v))),
            (_, Stuck::Arithmetic(error), Some(rule)) => return Ending::arithmetic(*error, rule, &redex),
            (Redex::Op(op, v1, v2), ..) => {
                let fits = if op.is_logical() { matches!(v1, Value::Bool(_)) } else { matches!(v1, Value::Int(_)) };
                needs(op.operands(), if fits { v2 } else { v1 })
            }
            (Redex::Not(v), ..) => needs("a truth value", v),
            (Redex::If(v, _), ..) => format!("IF1 needs true and IF2 needs false, but the test is `{}`", self.print(v)),
            (Redex::Seq(v, _), ..) => needs("skip before the `;`", v),
            (Redex::App(v, _), ..) => needs("a function", v),
            (Redex::Assign(Value::Loc(l), _) | Redex::Deref(Value::Loc(l)), ..) if self.store.get(*l).is_none() => {
                format!(
                    "the premise {} ∈ Dom(σ) fails; give it a value in the store, or with --set",
                    printer.location(*l)
                )
            }
            (Redex::Assign(Value::Loc(_), v), ..) => needs("an integer for a cell that holds one", v),
            (Redex::Assign(v, _) | Redex::Deref(v), ..) => needs("a location", v),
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
            Redex::Unbound | Redex::None(_) => (&none, [None, None]),
        };
        printer.parts(self.at, s, operands)
    }

    /// The letters of the rule that applies, and the redex with its parts tied to them.
    fn letters(&self, printer: &Printer, result: &Phrase) -> (Letters, Phrase) {
        let (mut letters, mut parts) = (Letters::default(), self.parts(printer));
        let (in_redex, of_result) = match (&self.redex, &self.program.tree[self.at]) {
            (Redex::Op(op, ..), _) if op.is_logical() => ("b₁ b₂", "b"),
            (Redex::Op(op, ..), _) => ("n₁ n₂", if op.is_arithmetic() { "n" } else { "b" }),
            (Redex::Not(_), _) => ("b", "b′"),
            (Redex::If(..), _) => ("_ e₂ e₃", ""),
            (Redex::Seq(..), _) => ("_ e₂", ""),
            (Redex::Assign(..), _) => ("l n", ""),
            (Redex::Deref(_), _) => ("l", "n"),
            (Redex::New(_), _) => ("v", "l"),
            (Redex::While(_), _) => ("e₁ e₂", ""),
            (Redex::App(Value::Fn(function, s), _), _) => {
                let inside = letters.tie_each("x T e", printer.parts(*function, s, [None, None]));
                parts[0] = parts[0].clone().written_as(printer.assemble(*function, inside));
                ("_ v", "")
            }
            (_, Expr::Let(_, Some(_), ..)) => ("x T v e₂", ""),
            (_, Expr::Let(..)) => ("x v e₂", ""),
            (_, Expr::LetRec { ty, .. }) => {
                letters.set("T₂", ty.parts(Former::Function).and_then(<[_]>::last).map(type_phrase));
                ("f _ y T₁ e₁ e₂", "")
            }
            _ => ("", ""),
        };
        let parts = letters.tie_each(in_redex, parts);
        letters.set_each(of_result, [result.clone()]);
        (letters, printer.assemble(self.at, parts).grouped())
    }

    fn context(&self, printer: &Printer) -> Rc<Context<Frame>> {
        let printer = printer.clone();
        Context::new(&self.frames, move |frame, hole| match frame {
            Frame::Op2(at, _, v) | Frame::Atr2(at, v) | Frame::App1(at, v) => {
                printer.form(*at, &Env::new(), [Some(printer.value(v)), Some(hole)])
            }
            Frame::Not2(at) | Frame::Deref2(at) | Frame::New2(at) => printer.form(*at, &Env::new(), [Some(hole), None]),
            Frame::Op1(at, s) | Frame::If3(at, s) | Frame::Seq2(at, s) => printer.form(*at, s, [Some(hole), None]),
            Frame::Atr3(at, s) | Frame::App2(at, s) | Frame::Let2(at, s) => printer.form(*at, s, [Some(hole), None]),
        })
    }
}
