//! How a big-step derivation is shown. Nothing is substituted in big steps, so terms print as they were written.

use std::borrow::Cow;
use std::rc::Rc;

use super::rules::{PROPAGATE, without_store};
use super::{Answer, Goal, Natural, State};
use crate::kernel::data::{Env, Name, Rows, Store};
use crate::kernel::semantics::{
    Binding, Configuration, Describe, Evaluation, FunctionSource, GoalState, Judgement, Letters, Listing, Next,
    Picture, Probe, View,
};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Application, Doc, NameableKind, Notation, Phrase, TermId, TermInfo, doc};
use crate::lang::l2::functions::function_parts;
use crate::lang::l2::print::{self, raise};
use crate::lang::l2::syntax::{Expr, L2, Value};
use crate::lang::shared::picture::{Contents, Memory, Values, boxes};

#[derive(Clone)]
pub struct Printer(Rc<L2>);

impl Natural {
    pub(super) fn printer(&self) -> Printer {
        Printer(self.program.clone())
    }
}

impl Describe for Natural {
    fn judgement(&self, goal: &Goal, answer: Option<&Answer>) -> Judgement {
        let (printer, has_store) = (self.printer(), self.program.has_store);
        let with =
            |phrase: Doc, sigma| if has_store { Doc::angled([phrase, printer.state(sigma).doc()]) } else { phrase };
        let result = answer.map(|answer| with(printer.outcome(answer).doc(), &answer.sigma));
        Judgement::new(with(printer.term(goal.e).doc().written_out(), &goal.sigma), " ⇓ ", result)
            .under(Some(printer.environment(&goal.rho).doc()))
    }

    fn letters(&self, GoalState { goal, answers, .. }: GoalState<Self>, next: &Next<Self>) -> Letters {
        use Expr::*;
        let (tree, printer, mut letters) = (&self.program.tree, self.printer(), Letters::default());
        let construct = &tree[goal.e];
        letters.set("ρ", printer.environment(&goal.rho));
        if next.rule() == PROPAGATE {
            letters.set("e", printer.term(goal.e));
            return letters;
        }
        letters.set_each(construct.letters(tree), printer.terms().parts(goal.e, &Env::new(), [None, None]));
        let mut values: Vec<_> = answers.iter().filter_map(|answer| answer.value.as_ref().ok()).collect();
        // These letters stand for the values of the premises, and for the value of the conclusion.
        let (of_premises, of_result) = match (construct, &values[..]) {
            (Op(op, ..), _) => {
                letters.set("op", Phrase::atom(op.symbol().into()));
                op.by_kind(("n₁ n₂", "n"), ("n₁ n₂", "b"), ("b₁ b₂", "b"))
            }
            (Not(_), _) => ("b", "b′"),
            (Deref(_) | Assign(..), _) => ("l v₂", "v"),
            (New(_), _) => ("v₁", "l"),
            (Print(_) | Read, _) => (if values.is_empty() { "" } else { "n" }, "n"),
            (Select(..) | Match { .. }, [Value::Compound(compound), ..]) => {
                values = compound.parts().iter().collect();
                ("v₁ v₂", "v")
            }
            (App(..), [Value::Fn(function, rho), ..]) | (Pipe(..), [_, Value::Fn(function, rho), ..]) => {
                let (itself, x, e) = function_parts(tree, *function);
                letters.set("f", itself.map(Phrase::from));
                letters.set_each("x e ρ′", [x.into(), printer.term(e), printer.environment(rho)]);
                ("v₁ v₂", "v")
            }
            (Int(_) | Bool(_) | Skip | Var(_) | Loc(_) | Fn(..) | Raise, _) => ("", "v"),
            (If(..) | Seq(..) | While(..) | App(..) | Let(..) | LetRec { .. }, _) => ("v₁ v₂", "v"),
            (Build(..) | Select(..) | Match { .. } | Pipe(..) | Try(..) | For(_), _) => ("v₁ v₂", "v"),
        };
        letters.set_each(of_premises, values.into_iter().map(|value| printer.value(value)));
        letters.set_each(of_result, next.answer().map(|answer| printer.outcome(answer)));
        if self.program.has_store {
            let states = [&goal.sigma].into_iter().chain(answers.iter().map(|answer| &answer.sigma));
            letters.set_each("σ σ′ σ″ σ‴", states.map(|sigma| printer.state(sigma)));
        }
        letters
    }

    fn result(&self, _: &Goal, answer: &Answer) -> Option<Doc> {
        Some(self.printer().outcome(answer).doc())
    }

    fn origin(&self, goal: &Goal) -> Span {
        self.program.tree.span(goal.e)
    }

    fn configuration(&self, goal_state: GoalState<Self>) -> Configuration {
        let term = goal_state.answer.is_none().then(|| self.printer().term(goal_state.goal.e).doc());
        Configuration::with_store(term, self.printer().cells(&self.store))
            .with_channels(&self.channels, self.program.prints)
    }

    fn fill(&self, goal_state: GoalState<Self>, view: &mut View) {
        let (GoalState { goal, answers, .. }, printer) = (goal_state, self.printer());
        let construct = Some(&self.program.tree[goal.e]).filter(|_| goal_state.answer.is_none());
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
                (self.printer(), goal.clone(), self.store.clone(), goal_state.all_answers.rows());
            let result = goal_state.answer.cloned();
            let boxes = Rc::new(move || {
                // An exception is counted as `skip`, because neither points to a box.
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

impl Evaluation<Self> for Natural {
    fn value_of(&self, goal_state: GoalState<Self>, name: Name) -> Option<Doc> {
        goal_state.goal.rho.get(name).or_else(|| self.store.find(name)).map(|value| self.printer().value(value).doc())
    }

    fn probe(&self, GoalState { goal, answers, .. }: GoalState<Self>, probe: &mut Probe) {
        probe.loops = matches!((&self.program.tree[goal.e], answers), (Expr::While(..), []));
        probe.calls = self.application(goal, answers).is_some_and(|(f, _)| self.program.takes_last_argument(f));
        probe.progress = self.work;
    }

    fn binding(&self, GoalState { goal, answers, .. }: GoalState<Self>, depth: usize) -> Option<Binding> {
        if let (Expr::Let(x, ..), [answer]) = (&self.program.tree[goal.e], answers) {
            return Some(Binding::Let(*x, self.printer().outcome(answer).doc()));
        }
        let (function, argument) = self.application(goal, answers)?;
        self.program.entered(function, argument, depth, |v| self.printer().value(v))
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
            Value::Fn(id, rho) => {
                let (tree, node) = (&self.0.tree, self.0.tree.unfolding(*id));
                let (_, parameter, _) = function_parts(tree, node);
                let function = FunctionSource { head: doc![Doc::leading("fn"), parameter], place: tree.span(node) };
                Contents::Closure { env: rho.clone(), free: self.0.free_variables(node), function }
            }
            Value::Int(_) | Value::Bool(_) | Value::Skip => Contents::Nothing,
        }
    }
}

impl Printer {
    pub fn term(&self, id: Id) -> Phrase {
        self.terms().term(id, &Env::new())
    }

    fn outcome(&self, answer: &Answer) -> Phrase {
        answer.value.as_ref().map_or_else(|_| raise(), |value| self.value(value))
    }

    pub fn value(&self, value: &Value) -> Phrase {
        let printer = self.clone();
        match value {
            Value::Compound(compound) => compound.phrase(move |part| printer.value(part)),
            Value::Fn(id, rho) => {
                let called = self.0.functions.names.get(&self.0.tree.unfolding(*id)).copied();
                let about = |(printer, id, rho): &(Printer, Id, Env<Value>)| Some(printer.about_closure(*id, rho));
                Phrase::nameable(
                    NameableKind::Closure(called),
                    (printer, *id, rho.clone()),
                    |(printer, id, rho)| printer.closure(*id, rho),
                    about,
                )
            }
            _ => self.terms().value(value),
        }
    }

    fn cells(&self, store: &Store<Value>) -> Rows<(String, Doc)> {
        let printer = self.clone();
        store.rows(move |value| printer.value(value).doc())
    }

    fn terms(&self) -> print::Printer {
        print::Printer::new(&self.0, Notation::default()).with_closures()
    }

    /// Prints `⟨x, e, ρ⟩`, or `⟨f, x, e, ρ⟩` for a recursive function.
    fn closure(&self, id: Id, rho: &Env<Value>) -> Phrase {
        let (itself, x, e) = function_parts(&self.0.tree, id);
        let names = itself.into_iter().chain([x]).map(Doc::from);
        Phrase::atom(Doc::angled(names.chain([self.term(e).doc(), self.environment(rho).doc()])))
    }

    /// A closure is identified by the same node as in the small steps, so it gets the same name there.
    fn about_closure(&self, id: Id, rho: &Env<Value>) -> TermInfo {
        let (tree, function) = (&self.0.tree, self.0.tree.unfolding(id));
        let application = self.0.partial_application(id, rho).map(|partial| {
            // A recursive function binds its own name before its parameter.
            let is_recursive = matches!(tree[partial.function], Expr::LetRec { .. });
            let captured = if is_recursive { partial.env.older() } else { partial.env };
            let function = self.value(&Value::Fn(partial.function, captured.clone()));
            Application { function, argument: self.value(partial.argument) }
        });
        let written = TermInfo { application, ..TermInfo::written(function, tree.span(function)) };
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
        let about = |(_, sigma): &(Printer, State)| Some(TermId::Numbered(sigma.number).into());
        Phrase::nameable(NameableKind::Environment("σ"), (self.clone(), sigma.clone()), definition, about)
    }
}
