//! ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v, σ′⟩

mod premises;
pub mod rules;
mod view;

use std::rc::Rc;

use self::view::Printer;
use super::functions::{parts, takes_last_argument};
use super::syntax::{Expr, L2, Value};
use crate::kernel::data::{BindingId, Channels, Env, LineEnds, Link, Name, Store};
use crate::kernel::semantics::{
    Binding, Configuration, Describe, Detail, Ending, Entered, Evaluation, Goals, Judgement, Letters, Next, Probe,
    Rules, Scene, Step, View,
};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Application, Doc};
use crate::lang::shared::call_stack::CallStack;

#[derive(Clone)]
pub struct Natural {
    program: Rc<L2>,
    store: Store<Value>,
    /// The store as judgements show it. It is kept only where a tree is.
    state: State,
    channels: Channels,
    latest: BindingId,
    /// Whether goals know their open calls. Only the picture needs that.
    keeps_calls: bool,
    /// How many instructions that do a step's work the machine would have run by now.
    work: u64,
}

type State = Link<Snapshot>;

struct Snapshot {
    number: u64,
    store: Store<Value>,
}

#[derive(Clone)]
pub struct Goal {
    e: Id,
    rho: Env<Value>,
    sigma: State,
    /// Whether a `try` is round it.
    is_guarded: bool,
    calls: CallStack<Value>,
}

#[derive(Clone)]
pub struct Answer {
    /// Or else the phrase that raised an exception.
    value: Result<Value, Id>,
    sigma: State,
}

pub fn start(program: &Rc<L2>, detail: Detail) -> Goals<Natural> {
    let (store, channels) = (program.store.clone(), Channels::new(&program.settings.input, LineEnds::EveryItem));
    let is_shown = detail == Detail::Full && program.has_store;
    let state = if is_shown { Link::new(Snapshot { number: 0, store: store.clone() }) } else { Link::end() };
    let root =
        Goal { e: program.root, rho: Env::new(), sigma: state.clone(), is_guarded: false, calls: CallStack::new() };
    let (program, keeps_calls) = (program.clone(), detail == Detail::Full);
    Goals::new(Natural { program, store, state, channels, latest: BindingId::NONE, keeps_calls, work: 0 }, root, detail)
}

impl Natural {
    fn printer(&self) -> Printer {
        Printer(self.program.clone())
    }
}

impl Rules for Natural {
    type Goal = Goal;
    type Answer = Answer;

    #[inline(always)]
    fn next(&mut self, goal: &Goal, answers: &[Answer]) -> Step<Next<Self>> {
        self.by_the_rules(goal, answers)
    }

    fn finish(&mut self, _: &Goal, answer: &Answer) -> Step {
        Err(match &answer.value {
            Ok(value) => Ending::done(Some(self.printer().value(value).doc())),
            Err(raised) => self.program.uncaught(*raised),
        })
    }

    fn evaluation(&self) -> Option<&dyn Evaluation<Self>> {
        Some(self)
    }
}

impl Describe for Natural {
    fn judgement(&self, goal: &Goal, answer: Option<&Answer>) -> Judgement {
        self.printer().judgement(goal, answer)
    }

    fn result(&self, _: &Goal, answer: &Answer) -> Option<Doc> {
        Some(self.printer().outcome(answer).doc())
    }

    fn letters(&self, scene: Scene<Self>, next: &Next<Self>) -> Letters {
        self.printer().letters(scene, next)
    }

    fn origin(&self, goal: &Goal) -> Span {
        self.program.tree.span(goal.e)
    }

    fn configuration(&self, scene: Scene<Self>) -> Configuration {
        let term = scene.answer.is_none().then(|| self.printer().term(scene.goal.e).doc());
        Configuration::with_store(term, self.printer().cells(&self.store))
            .with_channels(&self.channels, self.program.prints)
    }

    fn fill(&self, scene: Scene<Self>, view: &mut View) {
        self.show(scene, view);
    }
}

impl Evaluation<Self> for Natural {
    fn value_of(&self, scene: Scene<Self>, name: Name) -> Option<Doc> {
        scene.goal.rho.get(name).or_else(|| self.store.find(name)).map(|value| self.printer().value(value).doc())
    }

    fn probe(&self, scene: Scene<Self>, probe: &mut Probe) {
        let construct = &self.program.tree[scene.goal.e];
        probe.loops = matches!((construct, scene.answers), (Expr::While(..), []));
        probe.calls = matches!(self.application(scene.goal, scene.answers), Some((Value::Fn(made, _), _))
            if takes_last_argument(&self.program.tree, *made));
        probe.progress = self.work;
    }

    fn binding(&self, Scene { goal, answers, .. }: Scene<Self>, depth: usize) -> Option<Binding> {
        let (tree, printer) = (&self.program.tree, self.printer());
        if let (Expr::Let(x, ..), [answer]) = (&tree[goal.e], answers) {
            return Some(Binding::Let(*x, printer.outcome(answer).doc()));
        }
        let (function @ Value::Fn(made, _), argument) = self.application(goal, answers)? else { return None };
        Some(Binding::Argument(Entered {
            application: Application { function: printer.value(function), argument: printer.value(argument) },
            parameter: Some(parts(tree, *made).1),
            is_call: takes_last_argument(tree, *made),
            depth,
        }))
    }
}
