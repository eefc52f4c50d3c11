//! ⟨S, s⟩ ⇒ ⟨S′, s′⟩ and ⟨S, s⟩ ⇒ s′
//!
//! The statement is held as the part that is at work, and the frames round that.

mod protect;
mod term;
mod threads;
mod view;
mod watch;

use std::rc::Rc;

use self::protect::Protection;
use self::term::{Frame, Term, handler};
use self::watch::Passed;
use super::halt::{For, Halt};
use super::print;
use super::rules::*;
use super::syntax::{State, Stm, Turns, While};
use crate::kernel::data::{Channels, Fingerprint, Item, Name, Stack, mix};
use crate::kernel::semantics::{
    Branching, Calls, Configuration, Cycles, Detail, Ending, Fork, Identity, Inspect, Machine, Outcome, Probe, Rule,
    Scope, Step, View,
};
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, Mark, Notation};
use crate::lang::am::{Due, Leader};

#[derive(Clone)]
pub struct Sos {
    program: Rc<While>,
    frames: Stack<Frame>,
    /// `None` in a final configuration.
    first: Option<Term>,
    pub state: State,
    channels: Channels,
    /// How many of the frames are of `par`, and how many of `try`.
    threads: usize,
    handlers: usize,
    /// Which derivation is to come, among all the threads', and which among those of the part at work.
    aimed: usize,
    alternative: usize,
    /// The steps so far that did more than unfold a piece of sugar.
    progress: u64,
    protection: Protection,
    /// Kept only where the program has assertions and someone is watching.
    passed: Option<Box<Passed>>,
}

/// The rule, and what is left of the statement, if anything.
type Contracted = Result<(&'static Rule, Option<Term>), Halt>;

impl Sos {
    pub fn new(program: &Rc<While>, state: State, detail: Detail) -> Sos {
        let is_watched = detail == Detail::Full && !program.annotations.assertions.is_empty();
        let passed = is_watched.then(|| Box::new(Passed::new(program, &state)));
        Sos::at(program, program.root, state, program.channels(), Protection::default(), passed)
    }

    fn at(
        program: &Rc<While>,
        statement: Option<Id>,
        state: State,
        channels: Channels,
        protection: Protection,
        passed: Option<Box<Passed>>,
    ) -> Sos {
        let (program, frames) = (program.clone(), Stack::new());
        let mut sos = Sos {
            program,
            frames,
            first: None,
            state,
            channels,
            threads: 0,
            handlers: 0,
            aimed: 0,
            alternative: 0,
            progress: 0,
            protection,
            passed,
        };
        sos.go_on(statement.map(Term::Written));
        sos
    }

    /// The notes' axioms.
    #[inline(always)]
    fn contract(&mut self, id: Id) -> Contracted {
        let (tree, s) = (&self.program.tree, &mut self.state);
        Ok(match &tree[id] {
            // ⟨x := a, s⟩ ⇒ s[x ↦ A⟦a⟧s]
            Stm::Assign(_, x, a) => {
                s.set(*x, For(ASS_SOS, s).number(a)?);
                (ASS_SOS, None)
            }
            // ⟨skip, s⟩ ⇒ s
            Stm::Skip => (SKIP_SOS, None),
            Stm::If(b, s1, s2) => match For(IF_TT_SOS, s).truth(b)? {
                true => (IF_TT_SOS, Some(Term::Written(*s1))),
                false => (IF_FF_SOS, Some(Term::Written(*s2))),
            },
            // ⟨while b do S, s⟩ ⇒ ⟨if b then (S; while b do S) else skip, s⟩
            Stm::While(..) => (WHILE_SOS, Some(Term::Written(tree.unfolding(id)))),
            _ => return self.contract_coursework(id),
        })
    }

    /// The axioms that the courses add.
    #[inline(never)]
    fn contract_coursework(&mut self, id: Id) -> Contracted {
        let Sos { program, state: s, channels, .. } = self;
        let next = |id: Id| Some(Term::Written(id));
        Ok(match &program.tree[id] {
            sugar if sugar.is_sugar() => {
                (for_sugar(sugar, [REPEAT_SOS, DO_SOS, FOR_SOS]), next(program.tree.unfolding(id)))
            }
            // ⟨for x := a₁ to a₂ do S, s⟩ ⇒ ⟨S; for x := n to n₂ do S, s[x ↦ n₁]⟩
            Stm::ForTo(_, x, written @ [a1, _], body) => {
                let known = self.first.as_ref().and_then(Term::turns).map(|turns| Ok(turns.bounds.clone()));
                let bounds = known.unwrap_or_else(|| For(FOR_TT_SOS, s).bounds(written))?;
                let Some(later) = For(FOR_TT_SOS, s).later_turns(&bounds, a1)? else { return Ok((FOR_FF_SOS, None)) };
                let ([n1, _], rest) = (bounds, Term::of_turns(Turns { statement: id, bounds: later }));
                s.set(*x, n1);
                (FOR_TT_SOS, Some(Frame::Seq(rest).filled(Term::Written(*body))))
            }
            Stm::Abort => return Err(Halt::on_purpose(program, id, None)),
            Stm::Assert(b, body) => {
                let rule = if body.is_some() { BEFORE_SOS } else { ASSERT_SOS };
                if !For(rule, s).truth(b)? {
                    return Err(Halt::on_purpose(program, id, Some(rule)));
                }
                (rule, body.map(Term::Written))
            }
            Stm::Read(_, x) => {
                s.set(*x, channels.read().ok_or_else(|| Halt::for_input(program, id, READ_SOS))?);
                (READ_SOS, None)
            }
            Stm::Write(e) => {
                channels.print(For(WRITE_SOS, s).item(e)?);
                (WRITE_SOS, None)
            }
            Stm::WriteItem(item) => {
                channels.print(item.clone());
                (if *item == Item::NewLine { WRITELN_SOS } else { WRITE_SOS }, None)
            }
            Stm::Or(s1, _) if self.alternative == 0 => (OR1_SOS, next(*s1)),
            Stm::Or(_, s2) => (OR2_SOS, next(*s2)),
            Stm::Protect(body) => {
                let body = *body;
                return self.run_protected(id, body).map(|()| (PROTECT_SOS, None));
            }
            _ => unreachable!("the rest are taken apart first, or have no structural rules"),
        })
    }

    /// The rules for `;`, `par` and `try`: finds the first part of what is left.
    #[inline(always)]
    fn go_on(&mut self, left: Option<Term>) {
        if self.passed.is_some() {
            self.pass_assertions(left.as_ref());
        }
        self.first = left.or_else(|| self.what_follows());
        if self.aimed > 0 {
            return self.aim_at(0);
        }
        while let Some((frame, inner)) = self.first.as_ref().and_then(|term| term.split(&self.program)) {
            self.enter(frame);
            self.first = Some(inner);
        }
    }

    /// Takes off the frames that end with the part at work, and gives what is left of the last.
    #[inline(always)]
    fn what_follows(&mut self) -> Option<Term> {
        loop {
            if let Frame::Seq(other) | Frame::Left(other) | Frame::Right(other) = self.leave()? {
                return Some(other);
            }
        }
    }

    #[inline(always)]
    fn enter(&mut self, frame: Frame) {
        self.threads += usize::from(frame.is_par());
        self.handlers += usize::from(matches!(frame, Frame::Try(_)));
        self.frames.push(frame);
    }

    #[inline(always)]
    fn leave(&mut self) -> Option<Frame> {
        let frame = self.frames.pop()?;
        self.threads -= usize::from(frame.is_par());
        self.handlers -= usize::from(matches!(frame, Frame::Try(_)));
        Some(frame)
    }

    /// Makes the frame round the part at work part of it.
    fn widen(&mut self) {
        self.first = self.leave().zip(self.first.take()).map(|(frame, inner)| frame.filled(inner));
    }

    /// Where the next step divides by zero under a `try`, makes that `try` the part at work, and gives its handler.
    #[cold]
    fn catch(&mut self, halt: &Halt) -> Option<Term> {
        halt.division().filter(|_| self.handlers > 0)?;
        let outside = self.handlers - 1;
        while self.handlers > outside {
            self.widen();
        }
        Some(Term::Written(handler(&self.program, self.statement()?)))
    }

    #[inline(always)]
    pub fn statement(&self) -> Option<Id> {
        self.first.as_ref()?.statement()
    }

    #[cold]
    fn ending(&self) -> Box<Ending> {
        if self.protection.has_failed() {
            return Ending::new(Outcome::Abrupt, "");
        }
        let failed = self.verdicts().into_iter().find(|(_, holds, _)| *holds == Some(false));
        let message = failed.map(|(span, ..)| {
            format!("the assertion on line {} failed", self.program.source.line_of(span.start()) + 1)
        });
        Ending::new(Outcome::Done, message.unwrap_or_default())
    }

    /// The rule of the step to come, if there is one.
    fn next_rule(&self) -> Option<&'static Rule> {
        match self.clone().contract(self.statement()?) {
            Ok((rule, _)) => Some(rule),
            Err(halt) => halt.division().filter(|_| self.handlers > 0).map(|_| CATCH_SOS),
        }
    }

    fn fingerprint(&self) -> Fingerprint {
        let (program, frames) = (&*self.program, self.frames.topmost(self.frames.len()).rev());
        let first = self.first.as_ref().map(|first| first.fingerprint(program));
        let term = first.map(|first| frames.fold(first, |inner, frame| frame.fingerprint(program, inner)));
        Fingerprint::of((term, &self.state, self.channels.taken, self.protection.has_failed()))
    }
}

impl Machine for Sos {
    #[inline(always)]
    fn step(&mut self) -> Step {
        let id = self.statement().ok_or_else(|| self.ending())?;
        self.protection.afford(self.progress, &self.program)?;
        let left = match self.contract(id) {
            Ok((_, left)) => left,
            Err(halt) if let Some(handler) = self.catch(&halt) => Some(handler),
            Err(halt) => return self.fail_within_protect(halt),
        };
        self.progress += u64::from(!self.program.tree[id].is_sugar());
        self.go_on(left);
        Ok(())
    }

    fn probe(&self) -> Probe {
        let rule = self.next_rule();
        Probe {
            rule: rule.map(Rule::shared),
            origin: self.statement().map(|id| self.program.head(id)),
            loops: rule.is_some_and(|rule| [WHILE_SOS, FOR_TT_SOS].contains(&rule)),
            progress: self.progress,
            ..Probe::default()
        }
    }

    fn configuration(&self, _: Notation) -> Configuration {
        Configuration::with_store(self.term(self.focus(Mark::Anchor), self.frames.len()), print::cells(&self.state))
            .with_channels(&self.channels, self.program.uses.output)
    }

    fn view(&self) -> View {
        self.show()
    }

    fn inspect(&self) -> &dyn Inspect {
        self
    }

    fn calls(&self) -> Option<&dyn Calls> {
        None
    }

    #[inline]
    fn cycles(&self) -> Option<&dyn Cycles> {
        Some(self)
    }

    fn branching(&self) -> Option<&dyn Branching> {
        Some(self)
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        Some(self)
    }
}

impl Inspect for Sos {
    fn scope(&self, levels_out: usize) -> Scope {
        Scope::under(&self.frames, levels_out, key)
    }

    fn is_within(&self, scope: Scope) -> bool {
        scope.holds(&self.frames, key)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.state.find(name).map(Doc::from)
    }
}

impl Cycles for Sos {
    /// Among threads, the one at work may be stuck while another goes round.
    #[inline(always)]
    fn landmark(&self) -> Option<u64> {
        if self.threads > 0 {
            return Some(self.fingerprint().digest());
        }
        self.statement()
            .filter(|id| matches!(self.program.tree[*id], Stm::While(..)))
            .map(|id| mix(id.into(), self.state.digest()))
    }
}

impl Branching for Sos {
    fn fork(&self) -> Option<Fork> {
        self.program.uses.choices.then(|| Fork::Steps(self.derivations()))
    }

    fn aim(&mut self, nth: usize) {
        if nth != self.aimed {
            self.aim_at(nth);
        }
    }

    fn identity(&mut self) -> Option<Identity> {
        Some(Identity { configuration: self.fingerprint(), output: self.channels.fingerprint() })
    }
}

/// What tells a frame from the next at its height.
fn key(frame: &Frame) -> u64 {
    match frame {
        Frame::Seq(other) => other.statement().map_or(u64::MAX, u64::from),
        Frame::Try(id) => u64::from(*id),
        Frame::Left(_) | Frame::Right(_) => u64::MAX,
    }
}

impl Leader for Sos {
    #[inline(always)]
    fn due(&self) -> Due {
        match self.statement() {
            None => Due::End,
            Some(id) if self.program.tree[id].is_sugar() => Due::Ahead,
            Some(_) if self.handlers > 0 && self.next_rule() == Some(CATCH_SOS) => Due::Catch,
            Some(_) => Due::Work,
        }
    }
}
