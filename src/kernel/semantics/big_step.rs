//! What a language provides for a big-step semantics. `Goals` makes a machine from it.
//!
//! Take the goal `1 + 2 ⇓ ?`. [`Rules::next`] is called three times for it. With no answers it opens the premise
//! `1 ⇓ ?`. With the answers `[1]` it opens `2 ⇓ ?`. With `[1, 2]` it concludes `3`.

use super::{Binding, Configuration, ConfigurationId, Judgement, Letters, Probe, Rule, Step, View};
use crate::kernel::data::{Fingerprint, Name, Stack};
use crate::kernel::syntax::Span;
use crate::kernel::text::Doc;

/// A set of big-step rules, together with any state that passes through a derivation, such as a store.
pub trait Rules: Clone + 'static {
    type Goal: Clone;
    type Answer: Clone;

    /// Decides what to do about `goal`, given the answers to its premises so far.
    fn next(&mut self, goal: &Self::Goal, answers: &[Self::Answer]) -> Step<Next<Self>>;

    /// A shortcut for `next`, for a rule with any number of premises. It gets only the number of answers, so a tuple
    /// with thousands of parts does not copy its answers at every step.
    fn next_of_many(&mut self, _goal: &Self::Goal, _answered: usize) -> Option<Next<Self>> {
        None
    }

    /// Is called once the root is closed. It ends the run, or takes one step of the work that is left.
    fn finish(&mut self, goal: &Self::Goal, answer: &Self::Answer) -> Step;

    /// Returns `None` if the rules do not run the program, as in a typing or a proof.
    fn evaluation(&self) -> Option<&dyn Evaluation<Self>> {
        None
    }

    /// Returns `None` if only one rule ever fits a goal.
    fn choices(&self) -> Option<&dyn RuleChoices<Self>> {
        None
    }

    fn choices_mut(&mut self) -> Option<&mut dyn RuleChoices<Self>> {
        None
    }
}

/// How a derivation by these rules is shown.
pub trait Describe: Rules {
    /// An open goal has no answer yet, and its judgement shows `?` there.
    fn judgement(&self, goal: &Self::Goal, answer: Option<&Self::Answer>) -> Judgement;

    /// The text that replaces the `?`, in a judgement that has one.
    fn result(&self, _goal: &Self::Goal, _answer: &Self::Answer) -> Option<Doc> {
        None
    }

    fn side_condition(&self, _goal_state: GoalState<Self>) -> Option<Doc> {
        None
    }

    /// The values of the metavariables in the goal's rule, as far as they are known at the step `next`.
    fn letters(&self, goal_state: GoalState<Self>, next: &Next<Self>) -> Letters;

    fn origin(&self, goal: &Self::Goal) -> Span;

    /// The goal's term, and the state if there is one.
    fn configuration(&self, goal_state: GoalState<Self>) -> Configuration;

    /// Adds the listings to the view, and anything else that only these rules show.
    fn fill(&self, goal_state: GoalState<Self>, view: &mut View);

    /// Whether the goal's premises are opened from right to left.
    fn works_backward(&self, _goal: &Self::Goal) -> bool {
        false
    }
}

/// What rules that run a program can tell about its variables and its calls.
pub trait Evaluation<R: Rules> {
    fn value_of(&self, goal_state: GoalState<R>, name: Name) -> Option<Doc>;

    /// Fills in the fields of the probe other than the rule and the origin.
    fn probe(&self, goal_state: GoalState<R>, probe: &mut Probe);

    /// What the next step binds. If the step enters a function, it does so at this `depth`.
    fn binding(&self, goal_state: GoalState<R>, depth: usize) -> Option<Binding>;
}

/// What rules offer when several of them may fit one goal. `Goals` builds its `Branching` from this.
pub trait RuleChoices<R: Rules> {
    /// Whether this program has a choice anywhere.
    fn has_choices(&self) -> bool;

    /// The number of rules that fit a goal that has just been opened.
    fn rules_for(&self, goal: &R::Goal) -> usize;

    /// Makes the next choice take the `nth` of those rules.
    fn aim(&mut self, nth: usize);

    /// Distinguishes an open goal, with its answers so far, from every other.
    fn fingerprint(&self, goal: &R::Goal, answers: &[R::Answer]) -> Fingerprint;

    /// Distinguishes the state that passes through the derivation from every other.
    fn identity(&self) -> ConfigurationId;
}

pub enum Next<R: Rules> {
    Premise(&'static Rule, R::Goal),
    /// The last premise, whose answer is also the conclusion's.
    Last(&'static Rule, R::Goal),
    Conclude(&'static Rule, R::Answer),
    /// A step that leaves the tree as it is.
    Aside(&'static Rule),
}

impl<R: Rules> Next<R> {
    pub fn rule(&self) -> &'static Rule {
        let (Next::Premise(rule, _) | Next::Last(rule, _) | Next::Conclude(rule, _) | Next::Aside(rule)) = self;
        rule
    }

    /// The goal that the step opens.
    pub fn premise(&self) -> Option<&R::Goal> {
        if let Next::Premise(_, goal) | Next::Last(_, goal) = self { Some(goal) } else { None }
    }

    /// The answer with which the step closes the goal.
    pub fn answer(&self) -> Option<&R::Answer> {
        if let Next::Conclude(_, answer) = self { Some(answer) } else { None }
    }
}

/// A goal, with the answers that it has so far.
pub struct GoalState<'a, R: Rules> {
    pub goal: &'a R::Goal,
    pub answers: &'a [R::Answer],
    pub answer: Option<&'a R::Answer>,
    /// The answers to the finished premises of all the open goals.
    pub all_answers: &'a Stack<R::Answer>,
    /// The goal's rule, once its [`Next::Last`] premise has been opened. The rules are then not asked again.
    pub(super) passes_on: Option<&'static Rule>,
}

impl<R: Rules> GoalState<'_, R> {
    /// The state of the rules after the next step, and what that step does to the tree.
    pub fn ahead(self, rules: &R) -> (R, Option<Next<R>>) {
        let mut after = rules.clone();
        let next = match self.answer {
            Some(answer) => after.finish(self.goal, answer).ok().and(None),
            None => decide(&mut after, self.goal, self.passes_on, self.answers).ok(),
        };
        (after, next)
    }
}

#[inline(always)]
pub(super) fn decide<R: Rules>(
    rules: &mut R,
    goal: &R::Goal,
    passes_on: Option<&'static Rule>,
    answers: &[R::Answer],
) -> Step<Next<R>> {
    match (passes_on, answers.last()) {
        (Some(rule), Some(answer)) => Ok(Next::Conclude(rule, answer.clone())),
        _ => rules.next(goal, answers),
    }
}

impl<R: Rules> Copy for GoalState<'_, R> {}

impl<R: Rules> Clone for GoalState<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}
