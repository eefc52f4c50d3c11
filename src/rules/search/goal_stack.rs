//! The open goals, from the one at work down to the root. A clone shares every goal but the top one.

use std::cell::OnceCell;

use super::attempt::Attempts;
use super::ids::{ChoicePointId, GoalId};
use super::last_premise::SkippedGoals;
use super::repeats::Watch;
use super::{Attempt, Miss, Proof};
use crate::kernel::data::{Fingerprint, Link};
use crate::rules::matching::Bindings;
use crate::rules::syntax::Term;
use crate::rules::system::JudgementId;

#[derive(Clone)]
pub struct GoalStack {
    pub top: Goal,
    callers: Link<Caller>,
}

#[derive(Clone, Default)]
pub struct Goal {
    pub id: GoalId,
    pub term: Term,
    pub judgement: JudgementId,
    /// The bindings before the attempts last ran.
    pub bindings: Bindings,
    /// Below the top of the stack, a goal has exactly one attempt: the one that waits for the goal above it.
    pub attempts: Attempts,
    /// The misses are kept only if no attempt is left.
    pub misses: Vec<Miss>,
    /// Its position in the stack. The root has depth 1.
    pub depth: usize,
    /// Its position in the derivation tree, in reading order. Unlike the id, it does not count failed goals.
    pub number: u64,
    /// Whether the goal has just been opened.
    pub is_fresh: bool,
    /// Whether other attempts wait for the same premise as the one that was taken last.
    pub shares_premise: bool,
    /// The number of steps that lead here, without those that backtracking has undone.
    pub(super) progress: u64,
    /// The goals whose place this one has taken.
    pub(super) skipped: SkippedGoals,
    pub(super) watch: Watch,
}

/// A goal that waits for the goal above it.
#[derive(Clone)]
pub struct Caller {
    pub goal: Goal,
    /// The choice point that holds the goal's other attempts, if it has any.
    choice_point: Option<ChoicePointId>,
    /// The fingerprint of this goal and of all below it, once someone has asked for it.
    fingerprint: OnceCell<Fingerprint>,
    below: Link<Caller>,
}

impl Goal {
    pub(super) fn root(id: GoalId, term: Term, judgement: JudgementId, bindings: Bindings) -> Goal {
        let watch = Watch::of_root(&term, id);
        Goal { id, term, judgement, bindings, depth: 1, number: 1, is_fresh: true, watch, ..Goal::default() }
    }

    /// Makes the goal for the premise that the attempt waits for.
    pub(super) fn premise(&self, id: GoalId, term: Term, judgement: JudgementId, attempt: &Attempt) -> Goal {
        let (depth, progress, watch) = (self.depth + 1, self.progress + 1, self.watch.of_premise(&term, id));
        let number = self.number + 1 + Proof::total_size(&attempt.proofs);
        let bindings = attempt.values.bindings.clone();
        Goal { id, term, judgement, bindings, depth, number, is_fresh: true, progress, watch, ..Goal::default() }
    }
}

impl GoalStack {
    pub(super) fn new(root: Goal) -> GoalStack {
        GoalStack { top: root, callers: Link::end() }
    }

    pub(super) fn push(&mut self, premise: Goal, waiting: Attempt, choice_point: Option<ChoicePointId>) {
        let mut goal = std::mem::replace(&mut self.top, premise);
        goal.attempts.push(waiting);
        let below = std::mem::replace(&mut self.callers, Link::end());
        self.callers = Link::new(Caller { goal, choice_point, fingerprint: OnceCell::new(), below });
    }

    pub(super) fn replace_top(&mut self, premise: Goal) {
        self.top = Goal { depth: self.top.depth, skipped: self.top.skipped.and_one_more(), ..premise };
    }

    /// Undoes `push`, and returns the attempt that waited and its choice point. The root is never popped.
    pub(super) fn pop(&mut self) -> Option<(Attempt, Option<ChoicePointId>)> {
        let Caller { goal, choice_point, below, .. } =
            std::mem::replace(&mut self.callers, Link::end()).into_inner()?;
        (self.top, self.callers) = (Goal { progress: self.top.progress + 1, is_fresh: false, ..goal }, below);
        Some((self.top.attempts.pop()?, choice_point))
    }

    /// Yields the goals below the top one, nearest first.
    pub fn callers(&self) -> impl Iterator<Item = &Link<Caller>> + Clone {
        let links = std::iter::successors(Some(&self.callers), |caller| Some(&caller.get()?.below));
        links.filter(|caller| caller.get().is_some())
    }

    /// Yields the goals from the top down to the root.
    pub fn iter(&self) -> impl Iterator<Item = &Goal> + Clone {
        [&self.top].into_iter().chain(self.callers().map(|caller| &caller.goal))
    }

    /// Combines the fingerprints of the goals below the top one. They can't change, so each is hashed only once.
    pub fn fingerprint_of_callers(&self, of_goal: impl Fn(&Goal) -> Fingerprint) -> Fingerprint {
        let known = |link: &Link<Caller>| link.get().and_then(|caller| caller.fingerprint.get().copied());
        for caller in Vec::from_iter(self.callers().take_while(|caller| known(caller).is_none())).into_iter().rev() {
            _ = caller.fingerprint.set(Fingerprint::of((known(&caller.below), of_goal(&caller.goal))));
        }
        known(&self.callers).unwrap_or_default()
    }
}
