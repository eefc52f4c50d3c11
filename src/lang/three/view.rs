//! Shows a derivation: its judgements, the values of its metavariables, the environment and the picture.

use std::rc::Rc;

use super::natural::{Goal, Natural};
use super::rules::IF_FALSE;
use super::syntax::{Scope, Value};
use crate::kernel::data::{Name, Rows, mix};
use crate::kernel::semantics::{
    Binding, Configuration, Describe, Evaluation, GoalState, Judgement, Letters, Listing, Next, Picture, Probe, View,
};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Application, Doc, doc};
use crate::lang::shared::calculus::{self, Expr};
use crate::lang::shared::picture::{Memory, boxes};

impl Describe for Natural {
    fn judgement(&self, Goal { id, c, .. }: &Goal, value: Option<&Value>) -> Judgement {
        let subject = Doc::angled([self.term(*id).written_out(), self.printer().environment(c).doc()]);
        Judgement::new(subject, " → ", value.map(|v| self.value(v)))
    }

    fn result(&self, _: &Self::Goal, value: &Value) -> Option<Doc> {
        Some(self.value(value))
    }

    fn letters(
        &self,
        GoalState { goal: Goal { id, c, .. }, answers, .. }: GoalState<Self>,
        next: &Next<Self>,
    ) -> Letters {
        let (printer, mut letters, parts) = (self.printer(), Letters::default(), calculus::parts(&self.terms, *id));
        let mut values = answers.iter().chain(next.answer()).map(|v| printer.value(v));
        let (subterms, results) = match &self.terms.tree[*id] {
            Expr::Int(_) | Expr::Bool(_) => ("", "n"),
            Expr::Var(_) => ("v", ""),
            Expr::Fn(..) => ("x E", ""),
            Expr::Let(..) => ("x E₁ E₂", "v₁ v₂"),
            Expr::If(..) if next.rule() == IF_FALSE => ("E₁ E₂ E₃", "b v₃"),
            Expr::If(..) => ("E₁ E₂ E₃", "b v₂"),
            Expr::App(..) => {
                if let Some(Value::Fn(function, captured)) = answers.first() {
                    letters.set_each("x E₃", calculus::parts(&self.terms, *function));
                    letters.set("C′", printer.environment(captured));
                } else {
                    letters.set_each("x E₃ C′", []);
                }
                values.next();
                ("E₁ E₂", "v₁ v₂")
            }
            Expr::Op(..) | Expr::Not(_) => ("E₁ E₂", "v₁ v₂"),
        };
        letters.set_each(subterms, parts);
        letters.set_each(results, values);
        letters.set("C", printer.environment(c));
        letters
    }

    fn origin(&self, goal: &Goal) -> Span {
        self.terms.tree.span(goal.id)
    }

    fn configuration(&self, goal_state: GoalState<Self>) -> Configuration {
        Configuration::of_term(self.term(goal_state.goal.id))
    }

    fn fill(&self, goal_state @ GoalState { goal: Goal { id, c, .. }, .. }: GoalState<Self>, view: &mut View) {
        let (printer, looked_up) =
            (self.printer(), if let Expr::Var(x) = self.terms.tree[*id] { Some(x) } else { None });
        if let (Some(instance), Some((x, v))) = (&mut view.rule, looked_up.and_then(|x| Some((x, c.get(x)?)))) {
            instance.workings.push(doc!["lookup(", x, ", ", printer.environment(c).doc(), ") = ", self.value(v)]);
        }
        let whole = printer.environment(c);
        let listing = Listing::environment(c, looked_up, move |x, v| doc![x, " ↦ ", printer.value(v).doc()]);
        view.listings.push(listing.called(&whole));
        view.picture = self.terms.captures().then(|| self.picture(goal_state, looked_up));
    }
}

impl Evaluation<Self> for Natural {
    fn value_of(&self, goal_state: GoalState<Self>, name: Name) -> Option<Doc> {
        goal_state.goal.c.get(name).map(|value| self.value(value))
    }

    fn probe(&self, goal_state: GoalState<Self>, probe: &mut Probe) {
        probe.calls = matches!((&self.terms.tree[goal_state.goal.id], goal_state.answers), (Expr::App(..), [Value::Fn(f, _), _])
            if self.terms.takes_last_argument(*f));
        // The first argument of `mix` keeps values of different kinds apart.
        probe.result_hash = match goal_state.answer {
            Some(Value::Int(n)) => mix(1, n.digest()),
            Some(Value::Bool(b)) => mix(2, u64::from(*b)),
            Some(Value::Fn(id, _) | Value::Abrupt(id)) => mix(3, u64::from(*id)),
            None => 0,
        };
    }

    fn binding(&self, goal_state: GoalState<Self>, depth: usize) -> Option<Binding> {
        match (&self.terms.tree[goal_state.goal.id], goal_state.answers) {
            (Expr::Let(x, ..), [value]) => Some(Binding::Let(*x, self.value(value))),
            (Expr::App(..), [function @ Value::Fn(id, _), argument]) => {
                let [function, argument] = [function, argument].map(|value| self.printer().value(value));
                self.terms.binding(*id, Application { function, argument }, depth)
            }
            _ => None,
        }
    }
}

impl Natural {
    fn picture(&self, goal_state: GoalState<Self>, looked_up: Option<Name>) -> Picture {
        let (printer, Goal { c, calls, .. }) = (self.printer(), goal_state.goal.clone());
        let waiting = goal_state
            .answer
            .map_or(goal_state.all_answers.rows().reversed(), |result| Rows::from_iter([result.clone()]));
        let boxes = Rc::new(move || {
            let (frames, waiting) = (calls.frames(&c), waiting.clone());
            boxes(&printer, &Memory { frames, waiting, cells: Rows::default(), looked_up, touched: None })
        });
        Picture { has_closures: self.scope == Scope::Static, has_cells: false, writes: None, written: None, boxes }
    }
}
