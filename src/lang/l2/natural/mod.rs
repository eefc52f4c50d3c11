//! ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v, σ′⟩

mod premises;
pub mod rules;
mod view;

use std::rc::Rc;

use self::view::Printer;
use super::syntax::{Expr, L2, Value};
use crate::data::{Birth, Channels, Env, LineEnds, Link, Name, Store};
use crate::semantics::{Configuration, Detail, Ending, Goals, Letters, Next, Probe, Rules, Scene, Step, View};
use crate::syntax::{Id, Span};
use crate::text::Doc;

#[derive(Clone)]
pub struct Natural {
    program: Rc<L2>,
    store: Store<Value>,
    /// The store as judgements show it. It is kept only where a tree is.
    state: State,
    channels: Channels,
    latest: Birth,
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
    let root = Goal { e: program.root, rho: Env::new(), sigma: state.clone(), is_guarded: false };
    Goals::new(Natural { program: program.clone(), store, state, channels, latest: Birth::NONE, work: 0 }, root, detail)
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

    fn judgement(&self, goal: &Goal, answer: Option<&Answer>) -> Doc {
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

    fn furnish(&self, scene: Scene<Self>, view: &mut View) {
        self.show(scene, view);
    }

    fn value_of(&self, scene: Scene<Self>, name: Name) -> Option<Doc> {
        scene.goal.rho.get(name).or_else(|| self.store.find(name)).map(|value| self.printer().value(value).doc())
    }

    fn probe(&self, scene: Scene<Self>, probe: &mut Probe) {
        let construct = &self.program.tree[scene.goal.e];
        probe.loops = matches!((construct, scene.answers), (Expr::While(..), []));
        probe.calls = matches!((construct, scene.answers), (Expr::App(..) | Expr::Pipe(..), [_, _]));
        probe.progress = self.work;
    }
}
