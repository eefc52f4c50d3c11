//! ⟨S, s⟩ → s′, or ρ, π ⊢ ⟨S, s⟩ → s′ in a program with blocks. The rules are in `step.rs` and `blocks.rs`.
//!
//! Every rule passes its newest state on to its next premise. So the machine holds one current state, and a goal holds
//! only the number of its state, such as the 2 of s₂.

mod blocks;
mod print;
mod progress;
mod scope;
mod step;
mod view;

use std::rc::Rc;

use self::scope::Environments;
pub use self::scope::ScopeRule;
use super::halt::Halt;
use super::rules::DIV_NS;
use super::syntax::{Iterations, State, Stm, While};
use crate::kernel::data::{BindingId, Channels, Fingerprint, Int, Slot, Stack};
use crate::kernel::semantics::{
    ConfigurationId, Detail, Ending, Evaluation, Goals, Next, Rule, RuleChoices, Rules, Step,
};
use crate::kernel::syntax::Id;

#[derive(Clone)]
pub struct Natural {
    program: Rc<While>,
    scope: ScopeRule,
    /// The state that the next statement starts in.
    current: State,
    channels: Channels,
    /// Every state so far, with the cell that was set to make it. They are kept only if the steps are shown.
    states: Option<Stack<(State, Option<Slot>)>>,
    newest: StateNumber,
    /// The values that open goals need later: the bounds of a `for`, and the old values of a block's variables. Each is
    /// paired with a fingerprint of the stack up to it.
    saved: Stack<(Int, Fingerprint)>,
    /// The environments that the program starts with.
    globals: Environments,
    latest_variable: BindingId,
    latest_procedure: BindingId,
    /// How many `try`s are waiting for their bodies.
    handlers: usize,
    /// The branch to take at the next `or`.
    way: usize,
    /// The number of steps that `sos` would have taken by now. See `progress.rs`.
    progress: u64,
}

type StateNumber = usize;

#[derive(Clone)]
pub struct Goal {
    statement: Id,
    part: Part,
    s: StateNumber,
    env: Environments,
}

/// The part of its statement that a goal is about.
#[derive(Clone)]
enum Part {
    Whole,
    /// The iterations of a `for` that are still to run.
    Iterations(Rc<Iterations>),
    /// The variable declarations of a block, from this position on.
    Variables(usize),
}

#[derive(Clone)]
pub struct Answer {
    s: StateNumber,
    /// Whether the statement ends in a division by zero, which a `try` will catch.
    fails: bool,
    /// The environments that result from declarations.
    env: Environments,
}

type Decided = Result<Next<Natural>, Halt>;

pub fn start(program: &Rc<While>, root: Id, scope: ScopeRule, detail: Detail) -> Goals<Natural> {
    let mut latest_variable = BindingId::NONE;
    let (globals, current) = Environments::at_start(program, scope, &mut latest_variable);
    let natural = Natural {
        program: program.clone(),
        scope,
        channels: program.channels(),
        states: (detail == Detail::Full).then(|| [(current.clone(), None)].into_iter().collect()),
        current,
        newest: 0,
        saved: Stack::new(),
        globals: globals.clone(),
        latest_variable,
        latest_procedure: BindingId::NONE,
        handlers: 0,
        way: 0,
        progress: 0,
    };
    Goals::new(natural, Goal { statement: root, part: Part::Whole, s: 0, env: globals }, detail)
}

impl Goal {
    /// A goal for another statement, in the same environments.
    #[inline(always)]
    fn on(&self, statement: Id, s: StateNumber) -> Goal {
        Goal { statement, part: Part::Whole, s, env: self.env.clone() }
    }
}

#[inline(always)]
fn ends(rule: &'static Rule, s: StateNumber) -> Next<Natural> {
    Next::Conclude(rule, Answer { s, fails: false, env: Environments::NONE })
}

fn fails(rule: &'static Rule, s: StateNumber) -> Next<Natural> {
    Next::Conclude(rule, Answer { s, fails: true, env: Environments::NONE })
}

impl Natural {
    #[inline(always)]
    fn set(&mut self, cell: Slot, n: Int) -> StateNumber {
        self.current.set(cell, n);
        self.number_state(Some(cell))
    }

    #[inline(always)]
    fn number_state(&mut self, changed: Option<Slot>) -> StateNumber {
        self.states.iter_mut().for_each(|states| states.push((self.current.clone(), changed)));
        self.newest += 1;
        self.newest
    }

    fn save(&mut self, n: Int) {
        let fingerprint = Fingerprint::of((self.saved.peek(0).map(|(_, below)| below), &n));
        self.saved.push((n, fingerprint));
    }

    fn restore_saved(&mut self) -> Int {
        self.saved.pop().expect("the goal saved a value when it was opened").0
    }
}

impl Rules for Natural {
    type Goal = Goal;
    type Answer = Answer;

    #[inline(always)]
    fn next(&mut self, goal: &Goal, answers: &[Answer]) -> Step<Next<Self>> {
        let next = self.decide(goal, answers).or_else(|halt| match halt.division() {
            // ⟨S, s⟩ → fail s  if  S divides by zero at once, inside a `try`
            Some(_) if self.handlers > 0 => Ok(fails(DIV_NS, goal.s)),
            _ => Err(Box::<Ending>::from(halt)),
        })?;
        if self.states.is_some() {
            self.progress += progress::sos_steps(&self.program.tree[goal.statement], answers, &next);
        }
        Ok(next)
    }

    fn finish(&mut self, _: &Goal, _: &Answer) -> Step {
        Err(Ending::done(None))
    }

    fn evaluation(&self) -> Option<&dyn Evaluation<Self>> {
        Some(self)
    }

    fn choices(&self) -> Option<&dyn RuleChoices<Self>> {
        Some(self)
    }

    fn choices_mut(&mut self) -> Option<&mut dyn RuleChoices<Self>> {
        Some(self)
    }
}

impl RuleChoices<Self> for Natural {
    fn has_choices(&self) -> bool {
        self.program.uses.choices
    }

    fn rules_for(&self, goal: &Goal) -> usize {
        if matches!(self.program.tree[goal.statement], Stm::Or(..)) { 2 } else { 1 }
    }

    fn aim(&mut self, nth: usize) {
        self.way = nth;
    }

    fn fingerprint(&self, goal: &Goal, answers: &[Answer]) -> Fingerprint {
        let (statement, declared) = match &goal.part {
            Part::Whole => (self.program.fingerprint(goal.statement), None),
            Part::Iterations(iterations) => (self.program.fingerprint_of_iterations(iterations), None),
            Part::Variables(nth) => (self.program.fingerprint(goal.statement), Some(nth)),
        };
        Fingerprint::of((statement, declared, goal.env.fingerprint(), answers.len()))
    }

    fn identity(&self) -> ConfigurationId {
        let saved = self.saved.peek(0).map(|(_, all)| all);
        let configuration = Fingerprint::of((&self.current, saved, self.channels.taken));
        ConfigurationId { configuration, output: self.channels.fingerprint() }
    }
}
