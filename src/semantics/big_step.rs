//! What a language provides for a big-step semantics. `Goals` makes a machine of it.

use super::{Binding, Configuration, Identity, Letters, Probe, Rule, Step, View};
use crate::data::{Fingerprint, Name, Stack};
use crate::syntax::Span;
use crate::text::Doc;

/// A set of big-step rules, with whatever state is threaded through a derivation.
pub trait Rules: Clone + 'static {
    type Goal: Clone;
    type Answer: Clone;

    /// What to do about `goal`, given the answers to its premises so far.
    fn next(&mut self, goal: &Self::Goal, answers: &[Self::Answer]) -> Step<Next<Self>>;

    /// The same, where the number of answers is enough to tell. It saves laying out thousands of them at every step.
    fn next_of_many(&mut self, _goal: &Self::Goal, _answered: usize) -> Option<Next<Self>> {
        None
    }

    /// Ends the run once the root is closed, or takes a step of whatever work is left.
    fn finish(&mut self, goal: &Self::Goal, answer: &Self::Answer) -> Step;

    /// Has `?` where an open goal's answer will be.
    fn judgement(&self, goal: &Self::Goal, answer: Option<&Self::Answer>) -> Doc;

    /// What stands for the `?`, in judgements that have one.
    fn result(&self, _goal: &Self::Goal, _answer: &Self::Answer) -> Option<Doc> {
        None
    }

    fn side_condition(&self, _scene: Scene<Self>) -> Option<Doc> {
        None
    }

    /// What the metavariables of the rule for the goal stand for, as far as that is known with the step `next`.
    fn letters(&self, scene: Scene<Self>, next: &Next<Self>) -> Letters;

    fn origin(&self, goal: &Self::Goal) -> Span;

    /// The goal's term, and the state if there is one.
    fn configuration(&self, scene: Scene<Self>) -> Configuration;

    /// Adds the listings, and whatever else is particular to these rules.
    fn furnish(&self, scene: Scene<Self>, view: &mut View);

    fn value_of(&self, _scene: Scene<Self>, _name: Name) -> Option<Doc> {
        None
    }

    /// Fills in what a search needs beyond the rule and the origin.
    fn probe(&self, _scene: Scene<Self>, _probe: &mut Probe) {}

    /// What the step to come binds. If it enters a function, it does so at this `depth`.
    fn binding(&self, _scene: Scene<Self>, _depth: usize) -> Option<Binding> {
        None
    }

    /// Whether the premises are worked from right to left.
    fn works_backward(&self, _goal: &Self::Goal) -> bool {
        false
    }

    fn has_choices(&self) -> bool {
        false
    }

    /// How many rules there are to choose from, for a goal that has just been opened.
    fn rules_for(&self, _goal: &Self::Goal) -> usize {
        1
    }

    /// Makes the next choice the `nth` of those.
    fn aim(&mut self, _nth: usize) {}

    /// Tells an open goal, and its answers so far, from every other. Rules that may have choices must.
    fn fingerprint(&self, _goal: &Self::Goal, _answers: &[Self::Answer]) -> Fingerprint {
        Fingerprint::default()
    }

    /// The same for the state that the rules thread.
    fn identity(&self) -> Option<Identity> {
        None
    }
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

    /// The goal that it opens.
    pub fn premise(&self) -> Option<&R::Goal> {
        if let Next::Premise(_, goal) | Next::Last(_, goal) = self { Some(goal) } else { None }
    }

    /// What it closes the goal with.
    pub fn answer(&self) -> Option<&R::Answer> {
        if let Next::Conclude(_, answer) = self { Some(answer) } else { None }
    }
}

/// A goal, and how far it has come.
pub struct Scene<'a, R: Rules> {
    pub goal: &'a R::Goal,
    pub answers: &'a [R::Answer],
    pub answer: Option<&'a R::Answer>,
    /// The answers that all the open goals have got so far.
    pub all_answers: &'a Stack<R::Answer>,
    /// The rule, once only its last premise is left. The rules are then not asked again.
    pub(super) passes_on: Option<&'static Rule>,
}

impl<R: Rules> Scene<'_, R> {
    /// The rules' state after the step to come, and what that step does to the tree.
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

impl<R: Rules> Copy for Scene<'_, R> {}

impl<R: Rules> Clone for Scene<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}
