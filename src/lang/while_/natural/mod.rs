//! ⟨S, s⟩ → s′, and ρ, π ⊢ ⟨S, s⟩ → s′ for a program with blocks.

mod blocks;
mod scope;
mod view;

use std::rc::Rc;

pub use self::scope::ScopeRule;
use self::scope::{Environments, Visible};
use super::formula::Formula;
use super::halt::{For, Halt};
use super::rules::*;
use super::syntax::{State, Stm, Turns, While};
use crate::kernel::data::{BindingId, Channels, Fingerprint, Int, Item, Name, Slot, Stack};
use crate::kernel::semantics::{
    Binding, Configuration, Describe, Detail, Ending, Entered, Evaluation, Goals, Identity, Judgement, Letters, Next,
    Probe, Rule, RuleChoices, Rules, Scene, Step, View,
};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Application, Doc, Phrase};

#[derive(Clone)]
pub struct Natural {
    program: Rc<While>,
    rule: ScopeRule,
    /// The state that the next statement starts in. Every rule hands on the state that it was last given.
    current: State,
    channels: Channels,
    /// Each state so far and the cell set to make it, if they are kept. Goals and answers are positions in this.
    states: Option<Stack<(State, Option<Slot>)>>,
    newest: Named,
    /// What open goals need of the states that they started in, each with the fingerprint of all up to it.
    kept: Stack<(Int, Fingerprint)>,
    /// Those that the program starts with.
    globals: Environments,
    latest_variable: BindingId,
    latest_procedure: BindingId,
    /// How many `try`s are waiting for their bodies.
    handlers: usize,
    /// The way to take at the next `or`.
    way: usize,
    /// How many steps the structural semantics would have taken by now.
    progress: u64,
}

/// The n of sₙ.
type Named = usize;

#[derive(Clone)]
pub struct Goal {
    statement: Id,
    part: Part,
    s: Named,
    env: Environments,
}

/// What of its statement a goal is about.
#[derive(Clone)]
enum Part {
    Whole,
    /// The turns of a `for` that are still to come.
    Turns(Rc<Turns>),
    /// The variables of a block, from this one on.
    Variables(usize),
}

#[derive(Clone)]
pub struct Answer {
    s: Named,
    /// Whether it ends in a division by zero, which a `try` is to catch.
    fails: bool,
    /// What declarations have made of the environments.
    env: Environments,
}

type Decided = Result<Next<Natural>, Halt>;

pub fn start(program: &Rc<While>, root: Id, rule: ScopeRule, detail: Detail) -> Goals<Natural> {
    let mut latest_variable = BindingId::NONE;
    let (globals, current) = Environments::at_start(program, rule, &mut latest_variable);
    let natural = Natural {
        program: program.clone(),
        rule,
        channels: program.channels(),
        states: (detail == Detail::Full).then(|| [(current.clone(), None)].into_iter().collect()),
        current,
        newest: 0,
        kept: Stack::new(),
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
    /// Another statement, in the same environments.
    #[inline(always)]
    fn on(&self, statement: Id, s: Named) -> Goal {
        Goal { statement, part: Part::Whole, s, env: self.env.clone() }
    }
}

#[inline(always)]
fn ends(rule: &'static Rule, s: Named) -> Next<Natural> {
    Next::Conclude(rule, Answer { s, fails: false, env: Environments::NONE })
}

fn fails(rule: &'static Rule, s: Named) -> Next<Natural> {
    Next::Conclude(rule, Answer { s, fails: true, env: Environments::NONE })
}

impl Natural {
    /// The notes' rules.
    #[inline(always)]
    fn decide(&mut self, goal: &Goal, answers: &[Answer]) -> Decided {
        let (s, state) = (goal.s, &goal.env.over(&self.current));
        let (next, steps) = match (&self.program.tree[goal.statement], answers) {
            (Stm::Seq(..) | Stm::While(..), [first]) if first.fails => (fails(FAIL_NS, first.s), 0),
            (Stm::Assign(name, x, a), _) => {
                let (cell, n) = (state.cell(*name, *x), For(ASS_NS, state).number(a)?);
                (ends(ASS_NS, self.set(cell, n)), 1)
            }
            (Stm::Skip, _) => (ends(SKIP_NS, s), 1),
            (Stm::Seq(s1, _), []) => (Next::Premise(COMP_NS, goal.on(*s1, s)), 0),
            (Stm::Seq(_, s2), [between, ..]) => (Next::Last(COMP_NS, goal.on(*s2, between.s)), 0),
            (Stm::If(b, s1, s2), _) => match For(IF_TT_NS, state).truth(b)? {
                true => (Next::Last(IF_TT_NS, goal.on(*s1, s)), 1),
                false => (Next::Last(IF_FF_NS, goal.on(*s2, s)), 1),
            },
            (Stm::While(b, body), []) => match For(WHILE_TT_NS, state).truth(b)? {
                true => (Next::Premise(WHILE_TT_NS, goal.on(*body, s)), 2),
                false => (ends(WHILE_FF_NS, s), 3),
            },
            (Stm::While(..), [between, ..]) => (Next::Last(WHILE_TT_NS, goal.on(goal.statement, between.s)), 0),
            _ => return self.decide_coursework(goal, answers),
        };
        self.progress += steps;
        Ok(next)
    }

    /// The rules that the courses add.
    #[inline(never)]
    fn decide_coursework(&mut self, goal: &Goal, answers: &[Answer]) -> Decided {
        let (program, id, s) = (self.program.clone(), goal.statement, goal.s);
        let state = &goal.env.over(&self.current);
        let next = match (&program.tree[id], answers) {
            (sugar, _) if sugar.is_sugar() => {
                let rule = for_sugar(sugar, [REPEAT_NS, DO_NS, FOR_NS]);
                return Ok(Next::Last(rule, goal.on(program.tree.unfolding(id), s)));
            }
            (Stm::ForTo(name, x, written @ [a1, _], body), []) => {
                let bounds = self.bounds(goal, written, state)?;
                match For(FOR_TT_NS, state).later_turns(&bounds, a1)? {
                    Some(later) => {
                        let ([n1, _], cell) = (bounds, state.cell(*name, *x));
                        later.into_iter().for_each(|n| self.keep(n));
                        Next::Premise(FOR_TT_NS, goal.on(*body, self.set(cell, n1)))
                    }
                    None => ends(FOR_FF_NS, s),
                }
            }
            (Stm::ForTo(..), [between, ..]) => {
                let (last, next) = (self.take_back(), self.take_back());
                let part = Part::Turns(Rc::new(Turns { statement: id, bounds: [next, last] }));
                let later = Next::Last(FOR_TT_NS, Goal { part, ..goal.on(id, between.s) });
                return Ok(if between.fails { fails(FAIL_NS, between.s) } else { later });
            }
            (Stm::Abort, _) => return Err(Halt::on_purpose(&program, id, None)),
            (Stm::Assert(b, body), _) => {
                let rule = if body.is_some() { BEFORE_NS } else { ASSERT_NS };
                if !For(rule, state).truth(b)? {
                    return Err(Halt::on_purpose(&program, id, Some(rule)));
                }
                body.map_or(ends(rule, s), |body| Next::Last(rule, goal.on(body, s)))
            }
            (Stm::Read(name, x), _) => {
                let cell = state.cell(*name, *x);
                let n = self.channels.read().ok_or_else(|| Halt::for_input(&program, id, READ_NS))?;
                ends(READ_NS, self.set(cell, n))
            }
            (Stm::Write(e), _) => {
                self.channels.print(For(WRITE_NS, state).item(e)?);
                ends(WRITE_NS, s)
            }
            (Stm::WriteItem(item), _) => {
                self.channels.print(item.clone());
                ends(if *item == Item::NewLine { WRITELN_NS } else { WRITE_NS }, s)
            }
            (Stm::Try(s1, _), []) => {
                self.handlers += 1;
                return Ok(Next::Premise(TRY_NS, goal.on(*s1, s)));
            }
            (Stm::Try(_, s2), [body, ..]) => {
                self.handlers -= 1;
                if !body.fails {
                    return Ok(ends(TRY_NS, body.s));
                }
                Next::Last(CATCH_NS, goal.on(*s2, body.s))
            }
            (Stm::Or(s1, s2), _) => match std::mem::take(&mut self.way) {
                0 => Next::Last(OR1_NS, goal.on(*s1, s)),
                _ => Next::Last(OR2_NS, goal.on(*s2, s)),
            },
            (Stm::Block(block), _) => return self.block(goal, block, answers),
            (Stm::Call(p), _) => return self.call(goal, *p),
            _ => unreachable!("the rest have no natural semantics"),
        };
        self.progress += 1;
        Ok(next)
    }

    fn bounds(&self, goal: &Goal, written: &[Formula; 2], state: &Visible) -> Result<[Int; 2], Halt> {
        if let Part::Turns(turns) = &goal.part {
            Ok(turns.bounds.clone())
        } else {
            For(FOR_TT_NS, state).bounds(written)
        }
    }

    #[inline(always)]
    fn set(&mut self, cell: Slot, n: Int) -> Named {
        self.current.set(cell, n);
        self.name_state(Some(cell))
    }

    #[inline(always)]
    fn name_state(&mut self, changed: Option<Slot>) -> Named {
        self.states.iter_mut().for_each(|states| states.push((self.current.clone(), changed)));
        self.newest += 1;
        self.newest
    }

    fn keep(&mut self, n: Int) {
        let fingerprint = Fingerprint::of((self.kept.peek(0).map(|(_, below)| below), &n));
        self.kept.push((n, fingerprint));
    }

    fn take_back(&mut self) -> Int {
        self.kept.pop().expect("the goal kept it when it was opened").0
    }
}

impl Rules for Natural {
    type Goal = Goal;
    type Answer = Answer;

    #[inline(always)]
    fn next(&mut self, goal: &Goal, answers: &[Answer]) -> Step<Next<Self>> {
        self.decide(goal, answers).or_else(|halt| {
            if self.handlers == 0 || halt.division().is_none() {
                return Err(halt.into());
            }
            // The structural semantics unfolds a loop before it tries the test.
            self.progress += u64::from(matches!(self.program.tree[goal.statement], Stm::While(..)));
            Ok(fails(DIV_NS, goal.s))
        })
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

impl Describe for Natural {
    fn judgement(&self, goal: &Goal, answer: Option<&Answer>) -> Judgement {
        self.print_judgement(goal, answer)
    }

    fn result(&self, goal: &Goal, answer: &Answer) -> Option<Doc> {
        Some(self.print_answer(goal, answer))
    }

    fn side_condition(&self, scene: Scene<Self>) -> Option<Doc> {
        self.print_test(scene.goal)
    }

    fn letters(&self, scene: Scene<Self>, next: &Next<Self>) -> Letters {
        self.print_letters(scene, next)
    }

    fn origin(&self, goal: &Goal) -> Span {
        match goal.part {
            Part::Variables(nth) if let Some(variable) = self.program.block(goal.statement).variables.get(nth) => {
                variable.span
            }
            _ => self.program.tree.span(goal.statement),
        }
    }

    fn configuration(&self, scene: Scene<Self>) -> Configuration {
        let term = scene.answer.is_none().then(|| self.phrase(scene.goal).doc());
        Configuration::with_store(term, self.global_cells()).with_channels(&self.channels, self.program.uses.output)
    }

    fn fill(&self, scene: Scene<Self>, view: &mut View) {
        self.show(scene, view);
    }
}

impl Evaluation<Self> for Natural {
    fn value_of(&self, scene: Scene<Self>, name: Name) -> Option<Doc> {
        scene.goal.env.over(&self.current).find(name).map(Doc::from)
    }

    fn probe(&self, scene: Scene<Self>, probe: &mut Probe) {
        let (statement, is_fresh) = (&self.program.tree[scene.goal.statement], probe.origin.is_some());
        probe.progress = self.progress;
        probe.loops = is_fresh && matches!(statement, Stm::While(..) | Stm::ForTo(..));
        probe.calls = is_fresh && matches!(statement, Stm::Call(_));
        if is_fresh && self.program.uses.blocks {
            probe.finding = self.finding(scene.goal).digest();
        }
    }

    fn binding(&self, scene: Scene<Self>, depth: usize) -> Option<Binding> {
        let Stm::Call(procedure) = self.program.tree[scene.goal.statement] else { return None };
        let application = Application { function: Phrase::atom(Doc::keyword("call")), argument: procedure.into() };
        Some(Binding::Argument(Entered { application, parameter: None, is_call: true, depth }))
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
            Part::Turns(turns) => (self.program.fingerprint_of_turns(turns), None),
            Part::Variables(nth) => (self.program.fingerprint(goal.statement), Some(nth)),
        };
        Fingerprint::of((statement, declared, goal.env.fingerprint(), answers.len()))
    }

    fn identity(&self) -> Identity {
        let kept = self.kept.peek(0).map(|(_, all)| all);
        let configuration = Fingerprint::of((&self.current, kept, self.channels.taken));
        Identity { configuration, output: self.channels.fingerprint() }
    }
}
