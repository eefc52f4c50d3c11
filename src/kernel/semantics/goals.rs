//! Turns big-step rules into a machine: a step opens a goal, or closes one with its answer.

use std::rc::Rc;

use smallvec::SmallVec;

use super::big_step::{Describe, Next, Rules, Scene, decide};
use super::{
    Binding, Branching, Calls, Configuration, Cycles, Derivation, DerivationTree, Detail, Ending, Fork, Identity,
    Inspect, Machine, Probe, Progress, Question, Rule, Scope, Step, View,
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
    /// Their subtrees, when those are kept.
    closed: Stack<Link<Closed<R>>>,
    /// The root, once it is closed.
    root: Option<(R::Goal, R::Answer)>,
    /// Closings still to count for goals that were dropped in favour of their last premise.
    owed: u64,
    opened: u64,
    just_closed: bool,
    /// For each open goal, its number and the fingerprint of all below it. Brought up to date only on demand.
    below: Stack<(u64, Fingerprint)>,
}

#[derive(Clone)]
struct Open<R: Rules> {
    goal: R::Goal,
    rule: Option<&'static Rule>,
    number: u64,
    /// Where its answers start.
    base: usize,
    awaits_last: bool,
    /// How many goals it has taken the place of.
    replaced: u64,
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
        let (open, answers, closed, below) = (Stack::new(), Stack::new(), Stack::new(), Stack::new());
        let mut goals =
            Goals { rules, detail, open, answers, closed, root: None, owed: 0, opened: 0, just_closed: false, below };
        goals.open(root, 0);
        goals
    }

    /// Runs to the end, and gives back the rules' state with the root's answer, if it has one.
    pub fn conclude(rules: R, root: R::Goal) -> (R, Option<R::Answer>, Box<Ending>) {
        let mut goals = Goals::new(rules, root, Detail::Result);
        loop {
            if let Err(ending) = goals.step() {
                return (goals.rules, goals.root.map(|(_, answer)| answer), ending);
            }
        }
    }

    #[inline(always)]
    fn open(&mut self, goal: R::Goal, replaced: u64) {
        self.opened += 1;
        self.open.push(Open {
            goal,
            rule: None,
            number: self.opened,
            base: self.answers.len(),
            awaits_last: false,
            replaced,
        });
    }

    #[inline(always)]
    fn close(&mut self, rule: &'static Rule, answer: R::Answer) {
        let Some(Open { goal, number, base, replaced, .. }) = self.open.pop() else { return };
        let count = self.answers.len() - base;
        self.answers.discard(count);
        self.owed = replaced;
        if self.detail == Detail::Full {
            let premises = self.closed.topmost(count).cloned().collect();
            self.closed.discard(count);
            let (goal, answer, size) = (goal.clone(), answer.clone(), self.opened - number + 1);
            self.closed.push(Link::new(Closed { goal, answer, rule, premises, number, size }));
        }
        if self.open.is_empty() { self.root = Some((goal, answer)) } else { self.answers.push(answer) }
    }

    /// Shows `look` the goal at work, and what the next step will make of it.
    fn look<T>(&self, look: impl FnOnce(Scene<R>, Option<&Next<R>>) -> T) -> T {
        let all_answers = &self.answers;
        let Some(open) = self.open.peek(0) else {
            let (goal, answer) = self.root.as_ref().expect("the root is either open or closed");
            return look(Scene { goal, answers: &[], answer: Some(answer), all_answers, passes_on: None }, None);
        };
        let answers: SmallVec<[_; 4]> = self.answers.topmost(self.answers.len() - open.base).cloned().collect();
        let next = decide(&mut self.rules.clone(), &open.goal, open.passes_on(), &answers).ok();
        let scene =
            Scene { goal: &open.goal, answers: &answers, answer: None, all_answers, passes_on: open.passes_on() };
        look(scene, next.as_ref())
    }

    /// That of the open goals. Those below a goal can't change while it is open, so each is hashed once.
    fn fingerprint(&mut self) -> Fingerprint {
        while let Some((number, _)) = self.below.peek(0)
            && (self.below.len() > self.open.len() || self.open.get(self.below.len() - 1).number != *number)
        {
            self.below.pop();
        }
        for index in self.below.len()..self.open.len() {
            let below = index.checked_sub(1).map(|outer| self.fingerprint_up_to(outer)).unwrap_or_default();
            self.below.push((self.open.get(index).number, below));
        }
        self.open.len().checked_sub(1).map(|innermost| self.fingerprint_up_to(innermost)).unwrap_or_default()
    }

    fn fingerprint_up_to(&self, index: usize) -> Fingerprint {
        let (open, (_, below)) = (self.open.get(index), self.below.get(index));
        let end = if index + 1 < self.open.len() { self.open.get(index + 1).base } else { self.answers.len() };
        let answers: SmallVec<[_; 2]> = (open.base..end).map(|nth| self.answers.get(nth).clone()).collect();
        Fingerprint::of((
            below,
            self.rules.choices().map(|rules| rules.fingerprint(&open.goal, &answers)),
            open.awaits_last,
        ))
    }

    /// The goal at work, if no premise of it has been taken up.
    fn fresh_goal(&self) -> Option<&R::Goal> {
        self.open.peek(0).filter(|open| self.owed == 0 && open.base == self.answers.len()).map(|open| &open.goal)
    }

    fn open_tree(self: &Rc<Self>, index: usize) -> DerivationTree {
        let (open, inner) = (self.open.get(index), (index + 1 < self.open.len()).then(|| self.open.get(index + 1)));
        let (base, closed) = (open.base, inner.map_or(self.closed.len(), |inner| inner.base) - open.base);
        let (goals, at_work) = (self.clone(), inner.is_none());
        let premises = Rows::new(closed + usize::from(!at_work), move |nth| match nth {
            _ if nth == closed => goals.open_tree(index + 1),
            _ => {
                let mark = if at_work && goals.just_closed && nth + 1 == closed { Mark::Result } else { Mark::None };
                DerivationTree { mark, ..goals.closed_tree(goals.closed.get(base + nth)) }
            }
        });
        DerivationTree {
            rule: open.rule.map(Rule::shared),
            judgement: self.rules.judgement(&open.goal, None).doc(),
            condition: None,
            premises: if self.rules.works_backward(&open.goal) { premises.reversed() } else { premises },
            number: open.number,
            size: None,
            mark: if at_work { Mark::Focus } else { Mark::None },
        }
    }

    fn closed_tree(self: &Rc<Self>, closed: &Link<Closed<R>>) -> DerivationTree {
        let answers: Vec<_> = closed.premises.iter().map(|premise| premise.answer.clone()).collect();
        let (answer, all_answers) = (Some(&closed.answer), &self.answers);
        let scene = Scene { goal: &closed.goal, answers: &answers, answer, all_answers, passes_on: None };
        let (goals, parent) = (self.clone(), closed.clone());
        let premises = Rows::new(answers.len(), move |nth| goals.closed_tree(&parent.premises[nth]));
        DerivationTree {
            rule: Some(closed.rule.shared()),
            judgement: self.rules.judgement(&closed.goal, scene.answer).doc(),
            condition: self.rules.side_condition(scene),
            premises: if self.rules.works_backward(&closed.goal) { premises.reversed() } else { premises },
            number: closed.number,
            size: Some(closed.size),
            mark: Mark::None,
        }
    }

    fn derivation(&self) -> Derivation {
        let (goals, depth) = (Rc::new(self.clone()), self.open.len().saturating_sub(1));
        let below = move |height| match goals.closed.peek(0) {
            Some(root) if goals.open.is_empty() => goals.closed_tree(root),
            _ => goals.open_tree(depth - height),
        };
        Derivation { depth, below: Rc::new(below) }
    }
}

impl<R: Describe> Calls for Goals<R> {
    fn binding(&self) -> Option<Binding> {
        self.look(|scene, next| next?.premise().and_then(|_| self.rules.evaluation()?.binding(scene, self.open.len())))
    }

    fn result(&self, depth: usize) -> Option<Doc> {
        let at_depth = |_: &&R::Answer| self.open.len() == depth;
        self.look(|scene, next| self.rules.result(scene.goal, next?.answer().filter(at_depth)?))
    }
}

/// With this many answers, a goal is first asked whether their number is enough.
const MANY: usize = 16;

impl<R: Describe> Machine for Goals<R> {
    #[inline(always)]
    fn step(&mut self) -> Step {
        if self.owed > 0 {
            self.owed -= 1;
            return Ok(());
        }
        let Some(open) = self.open.expose(1).last_mut() else {
            let (goal, answer) = self.root.as_ref().expect("the root is either open or closed");
            return self.rules.finish(goal, answer);
        };
        let count = self.answers.len() - open.base;
        let next = match count {
            MANY.. if let Some(next) = self.rules.next_of_many(&open.goal, count) => next,
            _ => decide(&mut self.rules, &open.goal, open.passes_on(), self.answers.top(count))?,
        };
        self.just_closed = matches!(next, Next::Conclude(..));
        match next {
            Next::Last(_, goal) if self.detail == Detail::Result => {
                (open.goal, open.replaced) = (goal, open.replaced + 1);
                self.answers.discard(count);
            }
            Next::Last(rule, goal) => {
                (open.rule, open.awaits_last) = (Some(rule), true);
                self.open(goal, 0);
            }
            Next::Premise(rule, goal) => {
                open.rule = Some(rule);
                self.open(goal, 0);
            }
            Next::Conclude(rule, answer) => self.close(rule, answer),
            Next::Aside(_) => {}
        }
        Ok(())
    }

    fn probe(&self) -> Probe {
        self.look(|scene, next| {
            let fresh = scene.answers.is_empty() && scene.answer.is_none();
            let mut probe = Probe { origin: fresh.then(|| self.rules.origin(scene.goal)), ..Probe::default() };
            // A rule counts as used at the step that settles it.
            let settled = self.open.peek(0).and_then(|open| open.rule);
            probe.rule = next.map(Next::rule).filter(|rule| settled != Some(rule)).map(Rule::shared);
            let answer = next.and_then(Next::answer).or(scene.answer);
            self.rules.evaluation().inspect(|rules| rules.probe(Scene { answer, ..scene }, &mut probe));
            probe
        })
    }

    fn configuration(&self, _: Notation) -> Configuration {
        self.look(|scene, _| {
            let judgement = match self.closed.peek(0).filter(|_| self.just_closed) {
                Some(closed) => self.rules.judgement(&closed.goal, Some(&closed.answer)),
                None => self.rules.judgement(scene.goal, scene.answer),
            };
            Configuration { whole: judgement.doc(), judgement: Some(judgement), ..self.rules.configuration(scene) }
        })
    }

    fn view(&self) -> View {
        self.look(|scene, next| {
            let mut view =
                View { origin: scene.answer.is_none().then(|| self.rules.origin(scene.goal)), ..View::default() };
            view.derivation = (self.detail == Detail::Full).then(|| self.derivation());
            view.rule = next.and_then(|next| {
                let progress = match next {
                    Next::Aside(_) => return None,
                    Next::Conclude(..) => Progress::Finished,
                    Next::Last(..) => Progress::AtLast,
                    _ if self.rules.works_backward(scene.goal) => Progress::FromRight(scene.answers.len()),
                    _ => Progress::FromLeft(scene.answers.len()),
                };
                let mut instance = next.rule().with(self.rules.letters(scene, next));
                instance.progress = Some(progress);
                Some(instance)
            });
            self.rules.fill(scene, &mut view);
            view
        })
    }

    fn inspect(&self) -> &dyn Inspect {
        self
    }

    /// Only a full tree keeps a goal open until its last premise is closed.
    fn calls(&self) -> Option<&dyn Calls> {
        (self.detail == Detail::Full).then_some(self)
    }

    fn cycles(&self) -> Option<&dyn Cycles> {
        None
    }

    fn branching(&self) -> Option<&dyn Branching> {
        self.rules.choices().is_some().then_some(self)
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        self.rules.choices().is_some().then_some(self)
    }
}

impl<R: Describe> Inspect for Goals<R> {
    fn scope(&self, levels_out: usize) -> Scope {
        Scope::under(&self.open, levels_out, |open| open.number)
    }

    fn is_within(&self, scope: Scope) -> bool {
        scope.holds(&self.open, |open| open.number)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.look(|scene, _| self.rules.evaluation()?.value_of(scene, name))
    }

    fn question(&self) -> Question {
        self.look(|scene, next| match next {
            Some(Next::Premise(..) | Next::Last(..)) => Question::Goal,
            Some(Next::Conclude(_, answer)) => {
                let (after, _) = scene.ahead(&self.rules);
                after.result(scene.goal, answer).map_or(Question::Nothing, Question::Result)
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

    fn identity(&mut self) -> Option<Identity> {
        self.fresh_goal()?;
        let state = self.rules.choices()?.identity();
        Some(Identity { configuration: Fingerprint::of((state.configuration, self.fingerprint())), ..state })
    }
}
