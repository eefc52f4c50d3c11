//! What there is to show of a big step. Nothing is substituted here, so terms print as they were written.

use std::borrow::Cow;
use std::rc::Rc;

use super::rules::{PROPAGATE, without_store};
use super::{Answer, Goal, Natural, State};
use crate::kernel::data::{Env, Rows, Store};
use crate::kernel::semantics::{Judgement, Letters, Listing, Next, Picture, Scene, View, Written};
use crate::kernel::syntax::Id;
use crate::kernel::text::{About, Application, Doc, Identity, NameableKind, Notation, Phrase, doc};
use crate::lang::l2::functions::parts;
use crate::lang::l2::print::{self, raise};
use crate::lang::l2::syntax::{Expr, L2, Value};
use crate::lang::shared::picture::{Contents, Memory, Values, boxes};

#[derive(Clone)]
pub struct Printer(pub Rc<L2>);

impl Natural {
    pub(super) fn show(&self, scene: Scene<Self>, view: &mut View) {
        let (Scene { goal, answers, .. }, printer) = (scene, self.printer());
        let construct = Some(&self.program.tree[goal.e]).filter(|_| scene.answer.is_none());
        let (reads, writes) = match (construct, answers) {
            (Some(Expr::Deref(_)), [Answer { value: Ok(Value::Loc(l)), .. }]) => (Some(*l), None),
            (Some(Expr::Assign(..)), [Answer { value: Ok(Value::Loc(l)), .. }, Answer { value: Ok(_), .. }]) => {
                (None, Some(*l))
            }
            (Some(Expr::New(_)), [Answer { value: Ok(_), .. }]) => (None, Some(self.store.next_slot())),
            _ => (None, None),
        };
        if self.program.has_store {
            let store = Listing::store(printer.cells(&self.store), reads, writes);
            view.listings.push(store.called(&printer.state(&self.state)));
        } else if let Some(instance) = &mut view.rule {
            instance.rule = Cow::Owned(without_store(&instance.rule));
        }
        let is_printing = matches!((construct, answers), (Some(Expr::Print(_)), [Answer { value: Ok(_), .. }]));
        view.listings.extend(self.program.prints.then(|| Listing::output(&self.channels, is_printing)));
        let (whole, looked_up) =
            (printer.environment(&goal.rho), if let Some(Expr::Var(x)) = construct { Some(*x) } else { None });
        let listing = Listing::environment(&goal.rho, looked_up, move |x, v| doc![x, " ↦ ", printer.value(v).doc()]);
        view.listings.push(listing.called(&whole));
        let has_closures = self.program.captures();
        if has_closures || self.program.allocates {
            let (printer, goal, store, found) =
                (self.printer(), goal.clone(), self.store.clone(), scene.all_answers.rows());
            let result = scene.answer.cloned();
            let boxes = Rc::new(move || {
                // An exception holds no value, and `skip` points to nothing either.
                let value = |_, answer: Answer| answer.value.unwrap_or(Value::Skip);
                let waiting =
                    result.clone().map_or(found.clone().reversed(), |result| Rows::from_iter([result])).map(value);
                let (frames, cells) = (goal.calls.frames(&goal.rho), store.rows(Value::clone));
                boxes(&printer, &Memory { frames, waiting, cells, looked_up, touched: reads.or(writes) })
            });
            view.picture =
                Some(Picture { has_closures, has_cells: self.program.has_store, writes, written: None, boxes });
        }
    }
}

impl Values for Printer {
    type Value = Value;

    fn phrase(&self, value: &Value) -> Phrase {
        self.value(value)
    }

    fn contents(&self, value: &Value) -> Contents<Value> {
        match value {
            Value::Loc(slot) => Contents::Cell(*slot),
            Value::Compound(compound) => Contents::Parts(compound.parts().to_vec()),
            Value::Fn(made, rho) => {
                let (tree, node) = (&self.0.tree, self.0.tree.unfolding(*made));
                let (_, parameter, _) = parts(tree, node);
                let function = Written { head: doc![Doc::leading("fn"), parameter], place: tree.span(node) };
                Contents::Closure { env: rho.clone(), free: self.0.free_variables(node), function }
            }
            Value::Int(_) | Value::Bool(_) | Value::Skip => Contents::Nothing,
        }
    }
}

impl Printer {
    pub fn judgement(&self, goal: &Goal, answer: Option<&Answer>) -> Judgement {
        let with =
            |phrase: Doc, sigma| if self.0.has_store { Doc::angled([phrase, self.state(sigma).doc()]) } else { phrase };
        let result = answer.map(|answer| with(self.outcome(answer).doc(), &answer.sigma));
        Judgement::new(with(self.term(goal.e).doc().written_out(), &goal.sigma), " ⇓ ", result)
            .under(Some(self.environment(&goal.rho).doc()))
    }

    pub fn letters(&self, Scene { goal, answers, .. }: Scene<Natural>, next: &Next<Natural>) -> Letters {
        let (tree, mut letters) = (&self.0.tree, Letters::default());
        let construct = &tree[goal.e];
        letters.set("ρ", self.environment(&goal.rho));
        if next.rule() == PROPAGATE {
            letters.set("e", self.term(goal.e));
            return letters;
        }
        letters.set_each(construct.letters(tree), self.terms().parts(goal.e, &Env::new(), [None, None]));
        let mut values: Vec<_> = answers.iter().filter_map(|answer| answer.value.as_ref().ok()).collect();
        let (of_premises, of_result) = match (construct, &values[..]) {
            (Expr::Op(op, ..), _) => {
                letters.set("op", Phrase::atom(op.symbol().into()));
                (if op.is_logical() { "b₁ b₂" } else { "n₁ n₂" }, if op.is_arithmetic() { "n" } else { "b" })
            }
            (Expr::Not(_), _) => ("b", "b′"),
            (Expr::Deref(_) | Expr::Assign(..), _) => ("l v₂", "v"),
            (Expr::New(_), _) => ("v₁", "l"),
            (Expr::Print(_) | Expr::Read, _) => (if values.is_empty() { "" } else { "n" }, "n"),
            (Expr::Select(..) | Expr::Match { .. }, [Value::Compound(compound), ..]) => {
                values = compound.parts().iter().collect();
                ("v₁ v₂", "v")
            }
            (Expr::App(..), [Value::Fn(made, rho), ..]) | (Expr::Pipe(..), [_, Value::Fn(made, rho), ..]) => {
                let (itself, x, e) = parts(tree, *made);
                letters.set("f", itself.map(Phrase::from));
                letters.set_each("x e ρ′", [x.into(), self.term(e), self.environment(rho)]);
                ("v₁ v₂", "v")
            }
            _ => ("v₁ v₂", "v"),
        };
        letters.set_each(of_premises, values.into_iter().map(|value| self.value(value)));
        letters.set_each(of_result, next.answer().map(|answer| self.outcome(answer)));
        if self.0.has_store {
            let states = [&goal.sigma].into_iter().chain(answers.iter().map(|answer| &answer.sigma));
            letters.set_each("σ σ′ σ″ σ‴", states.map(|sigma| self.state(sigma)));
        }
        letters
    }

    pub fn term(&self, id: Id) -> Phrase {
        self.terms().term(id, &Env::new())
    }

    pub fn outcome(&self, answer: &Answer) -> Phrase {
        answer.value.as_ref().map_or_else(|_| raise(), |value| self.value(value))
    }

    pub fn value(&self, value: &Value) -> Phrase {
        let printer = self.clone();
        match value {
            Value::Compound(compound) => compound.phrase(move |part| printer.value(part)),
            Value::Fn(made, rho) => {
                let called = self.0.functions.names.get(&self.0.tree.unfolding(*made)).copied();
                let about = |(printer, made, rho): &(Printer, Id, Env<Value>)| Some(printer.about_closure(*made, rho));
                Phrase::nameable(
                    NameableKind::Closure(called),
                    (printer, *made, rho.clone()),
                    |(printer, made, rho)| printer.closure(*made, rho),
                    about,
                )
            }
            _ => self.terms().value(value),
        }
    }

    pub fn cells(&self, store: &Store<Value>) -> Rows<(String, Doc)> {
        let printer = self.clone();
        store.rows(move |value| printer.value(value).doc())
    }

    fn terms(&self) -> print::Printer {
        print::Printer::new(&self.0, Notation::default()).with_closures()
    }

    /// `⟨x, e, ρ⟩`, or `⟨f, x, e, ρ⟩`.
    fn closure(&self, made: Id, rho: &Env<Value>) -> Phrase {
        let (itself, x, e) = parts(&self.0.tree, made);
        let names = itself.into_iter().chain([x]).map(Doc::from);
        Phrase::atom(Doc::angled(names.chain([self.term(e).doc(), self.environment(rho).doc()])))
    }

    /// It is told by the same node as in the small steps, and so has the same name.
    fn about_closure(&self, made: Id, rho: &Env<Value>) -> About {
        let (tree, function) = (&self.0.tree, self.0.tree.unfolding(made));
        let application = self.0.earlier(made, rho).map(|earlier| {
            // A recursive function binds its own name before its parameter.
            let is_recursive = matches!(tree[earlier.made], Expr::LetRec { .. });
            let captured = if is_recursive { earlier.env.older() } else { earlier.env };
            let function = self.value(&Value::Fn(earlier.made, captured.clone()));
            Application { function, argument: self.value(earlier.argument) }
        });
        let written = About { application, ..About::written(function, tree.span(function)) };
        written.closed_over(rho, self.0.free_variables(function).as_deref(), |value| self.value(value).doc())
    }

    fn environment(&self, rho: &Env<Value>) -> Phrase {
        let printer = self.clone();
        Phrase::environment("ρ", rho, Rc::new(move |v| printer.value(v).doc()), |x, v| doc!["[", x, " ↦ ", v, "]"])
    }

    fn state(&self, sigma: &State) -> Phrase {
        if sigma.get().is_none() {
            return Phrase::atom("σ".into());
        }
        let definition =
            |(printer, sigma): &(Printer, State)| Phrase::atom(Doc::bindings("{", printer.cells(&sigma.store), "}"));
        let about = |(_, sigma): &(Printer, State)| Some(Identity::Numbered(sigma.number).into());
        Phrase::nameable(NameableKind::Environment("σ"), (self.clone(), sigma.clone()), definition, about)
    }
}
