//! Turns big-step rules into a machine. A step opens a goal, or closes one with its answer.
//!
//! When only the result is wanted, a last premise whose answer is also the conclusion's takes the place of its goal.
//! A loop then runs in constant memory. The skipped goals are still counted, and each is closed by a step that does
//! nothing, so the number of steps does not depend on the detail.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::big_step::{Describe, GoalState, Next, Rules, decide};
use super::{
    Binding, Branching, Calls, Configuration, ConfigurationId, Derivation, DerivationTree, Detail, Ending, Fork,
    Inspect, Interfaces, Machine, OpenGoal, Probe, Progress, Question, Rule, Scope, Step, View,
};
use crate::kernel::data::{Fingerprint, Link, Name, Rows, Stack};
use crate::kernel::text::{Doc, Mark, Notation};

#[derive(Clone)]
pub struct Goals<R: Rules> {
    rules: R,
    detail: Detail,
    open: Stack<Open<R>>,
    /// The answers to the closed premises of every open goal.
    answers: Stack<R::Answer>,
    /// The subtree of each of those answers, if the detail is full.
    closed: Stack<Link<Closed<R>>>,
    /// The root and its answer, once it is closed.
    root: Option<(R::Goal, R::Answer)>,
    /// The number of skipped goals that the next steps must close.
    closings_due: u64,
    /// The number of goals that have been opened so far.
    opened: u64,
    just_closed: bool,
    /// For each open goal, its number and the fingerprint of the goals outside it. `fingerprint` brings it up to date.
    outer_fingerprints: Stack<(u64, Fingerprint)>,
}

#[derive(Clone)]
struct Open<R: Rules> {
    goal: R::Goal,
    rule: Option<&'static Rule>,
    number: u64,
    /// The position in `answers` at which this goal's answers start.
    first_answer: usize,
    /// Whether the open premise is the last one, whose answer is also this goal's.
    awaits_last: bool,
    /// The number of goals whose place this one has taken.
    skipped: u64,
}

impl<R: Rules> Open<R> {
    #[inline(always)]
    fn passes_on(&self) -> Option<&'static Rule> {
        self.rule.filter(|_| self.awaits_last)
    }
}

struct Closed<R: Rules> {
    goal: R::Goal,
    answer: R::Answer,
    rule: &'static Rule,
    premises: SmallVec<[Link<Closed<R>>; 2]>,
    number: u64,
    size: u64,
}

impl<R: Describe> Goals<R> {
    pub fn new(rules: R, root: R::Goal, detail: Detail) -> Self {
        let mut goals = Goals {
            rules,
            detail,
            open: Stack::new(),
            answers: Stack::new(),
            closed: Stack::new(),
            root: None,
            closings_due: 0,
            opened: 0,
            just_closed: false,
            outer_fingerprints: Stack::new(),
        };
        goals.open(root);
        goals
    }

    /// Runs to the end. It returns the rules' state, the root's answer if there is one, and the ending.
    pub fn conclude(rules: R, root: R::Goal) -> (R, Option<R::Answer>, Box<Ending>) {
        let mut goals = Goals::new(rules, root, Detail::Result);
        loop {
            if let Err(ending) = goals.step() {
                return (goals.rules, goals.root.map(|(_, answer)| answer), ending);
            }
        }
    }

    #[inline(always)]
    fn open(&mut self, goal: R::Goal) {
        self.opened += 1;
        let first_answer = self.answers.len();
        self.open.push(Open { goal, rule: None, number: self.opened, first_answer, awaits_last: false, skipped: 0 });
    }

    #[inline(always)]
    fn close(&mut self, rule: &'static Rule, answer: R::Answer) {
        let Some(Open { goal, number, first_answer, skipped, .. }) = self.open.pop() else { return };
        let count = self.answers.len() - first_answer;
        self.answers.discard(count);
        self.closings_due = skipped;
        if self.detail == Detail::Full {
            let premises = self.closed.topmost(count).cloned().collect();
            self.closed.discard(count);
            let (goal, answer, size) = (goal.clone(), answer.clone(), self.opened - number + 1);
            self.closed.push(Link::new(Closed { goal, answer, rule, premises, number, size }));
        }
        if self.open.is_empty() { self.root = Some((goal, answer)) } else { self.answers.push(answer) }
    }

    /// Calls `look` with the current goal, and with what the next step will do to it.
    fn with_scene<T>(&self, look: impl FnOnce(GoalState<R>, Option<&Next<R>>) -> T) -> T {
        let all_answers = &self.answers;
        let Some(open) = self.open.peek(0) else {
            let (goal, answer) = self.root.as_ref().expect("the root is either open or closed");
            return look(GoalState { goal, answers: &[], answer: Some(answer), all_answers, passes_on: None }, None);
        };
        let answers: SmallVec<[_; 4]> = self.answers.topmost(self.answers.len() - open.first_answer).cloned().collect();
        let next = decide(&mut self.rules.clone(), &open.goal, open.passes_on(), &answers).ok();
        let goal_state =
            GoalState { goal: &open.goal, answers: &answers, answer: None, all_answers, passes_on: open.passes_on() };
        look(goal_state, next.as_ref())
    }

    /// The positions in `answers` that belong to the open goal at `index`, counted from the root.
    fn answers_of(&self, index: usize) -> Range<usize> {
        let is_current = index + 1 == self.open.len();
        let end = if is_current { self.answers.len() } else { self.open.get(index + 1).first_answer };
        self.open.get(index).first_answer..end
    }

    /// The fingerprint of the open goals. Those outside a goal can't change while it is open, so each is hashed once.
    fn fingerprint(&mut self) -> Fingerprint {
        while let Some((number, _)) = self.outer_fingerprints.peek(0)
            && let index = self.outer_fingerprints.len() - 1
            && (index >= self.open.len() || self.open.get(index).number != *number)
        {
            self.outer_fingerprints.pop();
        }
        for index in self.outer_fingerprints.len()..self.open.len() {
            self.outer_fingerprints.push((self.open.get(index).number, self.fingerprint_of_outermost(index)));
        }
        self.fingerprint_of_outermost(self.open.len())
    }

    fn fingerprint_of_outermost(&self, count: usize) -> Fingerprint {
        let Some(index) = count.checked_sub(1) else { return Fingerprint::default() };
        let (open, (_, outer)) = (self.open.get(index), self.outer_fingerprints.get(index));
        let answers: SmallVec<[_; 2]> = self.answers_of(index).map(|nth| self.answers.get(nth).clone()).collect();
        let own = self.rules.choices().map(|rules| rules.fingerprint(&open.goal, &answers));
        Fingerprint::of((outer, own, open.awaits_last))
    }

    /// Returns the current goal, if none of its premises has been opened yet.
    fn fresh_goal(&self) -> Option<&R::Goal> {
        let open = self.open.peek(0)?;
        (self.closings_due == 0 && open.first_answer == self.answers.len()).then_some(&open.goal)
    }

    fn describe_open(self: &Rc<Self>, index: usize) -> OpenGoal {
        let (open, answers, goals) = (self.open.get(index), self.answers_of(index), self.clone());
        OpenGoal {
            rule: open.rule.map(Rule::shared),
            judgement: self.rules.judgement(&open.goal, None).doc(),
            number: open.number,
            closed: Rows::new(answers.len(), move |nth| goals.describe_closed(goals.closed.get(answers.start + nth))),
            works_backward: self.rules.works_backward(&open.goal),
        }
    }

    fn describe_closed(self: &Rc<Self>, closed: &Link<Closed<R>>) -> DerivationTree {
        let answers: Vec<_> = closed.premises.iter().map(|premise| premise.answer.clone()).collect();
        let (answer, all_answers) = (Some(&closed.answer), &self.answers);
        let goal_state = GoalState { goal: &closed.goal, answers: &answers, answer, all_answers, passes_on: None };
        let (goals, parent) = (self.clone(), closed.clone());
        let premises = Rows::new(answers.len(), move |nth| goals.describe_closed(&parent.premises[nth]));
        DerivationTree {
            rule: Some(closed.rule.shared()),
            judgement: self.rules.judgement(&closed.goal, goal_state.answer).doc(),
            condition: self.rules.side_condition(goal_state),
            premises: if self.rules.works_backward(&closed.goal) { premises.reversed() } else { premises },
            number: closed.number,
            size: Some(closed.size),
            mark: Mark::None,
        }
    }

    fn derivation(&self) -> Derivation {
        let (goals, depth) = (Rc::new(self.clone()), self.open.len().saturating_sub(1));
        if let Some(root) = self.closed.peek(0).filter(|_| self.open.is_empty()).cloned() {
            return Derivation::finished(move || goals.describe_closed(&root));
        }
        Derivation::growing(depth, self.just_closed, move |count| {
            let goals = goals.clone();
            Rows::new(count, move |height| goals.describe_open(depth - height))
        })
    }
}

impl<R: Describe> Calls for Goals<R> {
    fn binding(&self) -> Option<Binding> {
        self.with_scene(|goal_state, next| {
            next?.premise().and_then(|_| self.rules.evaluation()?.binding(goal_state, self.open.len()))
        })
    }

    fn result(&self, depth: usize) -> Option<Doc> {
        let at_depth = |_: &&R::Answer| self.open.len() == depth;
        self.with_scene(|goal_state, next| self.rules.result(goal_state.goal, next?.answer().filter(at_depth)?))
    }
}

/// From this number of answers on, `Rules::next_of_many` is tried before the answers are gathered.
const MANY_ANSWERS: usize = 16;

impl<R: Describe> Machine for Goals<R> {
    #[inline(always)]
    fn step(&mut self) -> Step {
        if self.closings_due > 0 {
            self.closings_due -= 1;
            return Ok(());
        }
        let Some(open) = self.open.expose(1).last_mut() else {
            let (goal, answer) = self.root.as_ref().expect("the root is either open or closed");
            return self.rules.finish(goal, answer);
        };
        let count = self.answers.len() - open.first_answer;
        let next = match count {
            MANY_ANSWERS.. if let Some(next) = self.rules.next_of_many(&open.goal, count) => next,
            _ => decide(&mut self.rules, &open.goal, open.passes_on(), self.answers.top(count))?,
        };
        self.just_closed = matches!(next, Next::Conclude(..));
        match next {
            Next::Last(_, goal) if self.detail == Detail::Result => {
                (open.goal, open.skipped) = (goal, open.skipped + 1);
                self.answers.discard(count);
            }
            Next::Last(rule, goal) => {
                (open.rule, open.awaits_last) = (Some(rule), true);
                self.open(goal);
            }
            Next::Premise(rule, goal) => {
                open.rule = Some(rule);
                self.open(goal);
            }
            Next::Conclude(rule, answer) => self.close(rule, answer),
            Next::Aside(_) => {}
        }
        Ok(())
    }

    fn probe(&self) -> Probe {
        self.with_scene(|goal_state, next| {
            let fresh = goal_state.answers.is_empty() && goal_state.answer.is_none();
            let mut probe = Probe { origin: fresh.then(|| self.rules.origin(goal_state.goal)), ..Probe::default() };
            // A rule counts as used only at the step that chooses it.
            let chosen = self.open.peek(0).and_then(|open| open.rule);
            probe.rule = next.map(Next::rule).filter(|rule| chosen != Some(rule)).map(Rule::shared);
            let answer = next.and_then(Next::answer).or(goal_state.answer);
            self.rules.evaluation().inspect(|rules| rules.probe(GoalState { answer, ..goal_state }, &mut probe));
            probe
        })
    }

    fn configuration(&self, _: Notation) -> Configuration {
        self.with_scene(|goal_state, _| {
            let judgement = match self.closed.peek(0).filter(|_| self.just_closed) {
                Some(closed) => self.rules.judgement(&closed.goal, Some(&closed.answer)),
                None => self.rules.judgement(goal_state.goal, goal_state.answer),
            };
            Configuration { whole: judgement.doc(), judgement: Some(judgement), ..self.rules.configuration(goal_state) }
        })
    }

    fn view(&self) -> View {
        self.with_scene(|goal_state, next| {
            let mut view = View {
                origin: goal_state.answer.is_none().then(|| self.rules.origin(goal_state.goal)),
                ..View::default()
            };
            view.derivation = (self.detail == Detail::Full).then(|| self.derivation());
            view.rule = next.and_then(|next| {
                let progress = match next {
                    Next::Aside(_) => return None,
                    Next::Conclude(..) => Progress::Finished,
                    Next::Last(..) => Progress::AtLast,
                    _ if self.rules.works_backward(goal_state.goal) => Progress::FromRight(goal_state.answers.len()),
                    _ => Progress::FromLeft(goal_state.answers.len()),
                };
                let mut instance = next.rule().with(self.rules.letters(goal_state, next));
                instance.progress = Some(progress);
                Some(instance)
            });
            self.rules.fill(goal_state, &mut view);
            view
        })
    }

    /// Only a full tree keeps a goal open until its last premise is closed.
    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces {
            calls: (self.detail == Detail::Full).then_some(self),
            branching: self.rules.choices().is_some().then_some(self),
            ..Interfaces::new(self)
        }
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        self.rules.choices().is_some().then_some(self)
    }
}

impl<R: Describe> Inspect for Goals<R> {
    fn scope(&self, levels_out: usize) -> Scope {
        Scope::under(&self.open, levels_out, |open| open.number)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.with_scene(|goal_state, _| self.rules.evaluation()?.value_of(goal_state, name))
    }

    fn question(&self) -> Question {
        self.with_scene(|goal_state, next| match next {
            Some(Next::Premise(..) | Next::Last(..)) => Question::Goal,
            Some(Next::Conclude(_, answer)) => {
                let (after, _) = goal_state.ahead(&self.rules);
                after.result(goal_state.goal, answer).map_or(Question::Nothing, Question::Result)
            }
            _ => Question::Nothing,
        })
    }
}

impl<R: Describe> Branching for Goals<R> {
    fn fork(&self) -> Option<Fork> {
        let rules = self.rules.choices().filter(|rules| rules.has_choices())?;
        Some(Fork::Rules(self.fresh_goal().map_or(1, |goal| rules.rules_for(goal))))
    }

    fn aim(&mut self, nth: usize) {
        self.rules.choices_mut().into_iter().for_each(|rules| rules.aim(nth));
    }

    fn identity(&mut self) -> Option<ConfigurationId> {
        self.fresh_goal()?;
        let state = self.rules.choices()?.identity();
        Some(ConfigurationId { configuration: Fingerprint::of((state.configuration, self.fingerprint())), ..state })
    }
}
