//! ⟨S, s⟩ ⇒ ⟨S′, s′⟩ and ⟨S, s⟩ ⇒ s′
//!
//! The rules are in `step.rs`. This file makes a machine of them, and adds two layers that are not part of the rules:
//! the checks for `protect`, and the monitor of assertions.

mod monitor;
mod protect;
mod step;
mod term;
mod threads;
mod view;

use std::rc::Rc;

use self::monitor::Monitor;
use self::protect::Protection;
use self::term::{Frame, Term};
use super::print;
use super::rules::{CATCH_SOS, FOR_TT_SOS, WHILE_SOS};
use super::syntax::{State, Stm, While};
use crate::kernel::data::{Channels, Fingerprint, Name, Stack, mix};
use crate::kernel::semantics::{
    Branching, Configuration, ConfigurationId, Cycles, Detail, Ending, Fork, Inspect, Interfaces, Machine, Outcome,
    Probe, Rule, Scope, Step, View,
};
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, Mark, Notation};
use crate::lang::am::{Due, Leader};

#[derive(Clone)]
pub struct Sos {
    program: Rc<While>,
    /// The evaluation context, with the innermost frame on top.
    frames: Stack<Frame>,
    /// The statement inside the frames, which takes the next step. It is `None` in a final configuration.
    redex: Option<Term>,
    pub state: State,
    channels: Channels,
    /// The number of `par` frames.
    threads: usize,
    /// The number of `try` frames.
    handlers: usize,
    /// The derivation that the next step uses, counted over all threads.
    aimed: usize,
    /// The same derivation, counted only among those of the redex.
    alternative: usize,
    /// The number of steps so far, without those that only unfold `repeat`, `do` or `for`.
    progress: u64,
    protection: Protection,
    /// There is a monitor only if the program has assertions and its steps are shown.
    monitor: Option<Box<Monitor>>,
}

impl Sos {
    pub fn new(program: &Rc<While>, state: State, detail: Detail) -> Sos {
        let (mut sos, root) = (Sos::finished(program, state, program.channels()), program.root.map(Term::Written));
        if detail == Detail::Full && !program.annotations.assertions.is_empty() {
            sos.start_monitor(root.as_ref());
        }
        sos.continue_with(root);
        sos
    }

    /// A final configuration, which has no statement.
    fn finished(program: &Rc<While>, state: State, channels: Channels) -> Sos {
        Sos {
            program: program.clone(),
            frames: Stack::new(),
            redex: None,
            state,
            channels,
            threads: 0,
            handlers: 0,
            aimed: 0,
            alternative: 0,
            progress: 0,
            protection: Protection::default(),
            monitor: None,
        }
    }

    /// The written statement that the redex comes from.
    #[inline(always)]
    pub fn statement(&self) -> Option<Id> {
        self.redex.as_ref()?.statement()
    }

    #[inline(always)]
    fn push_frame(&mut self, frame: Frame) {
        self.threads += usize::from(frame.is_par());
        self.handlers += usize::from(matches!(frame, Frame::Try(_)));
        self.frames.push(frame);
    }

    #[inline(always)]
    fn pop_frame(&mut self) -> Option<Frame> {
        let frame = self.frames.pop()?;
        self.threads -= usize::from(frame.is_par());
        self.handlers -= usize::from(matches!(frame, Frame::Try(_)));
        Some(frame)
    }

    /// Moves the innermost frame into the redex.
    fn widen_redex(&mut self) {
        self.redex = self.pop_frame().zip(self.redex.take()).map(|(frame, inner)| frame.filled(inner));
    }

    #[cold]
    fn ending(&self) -> Box<Ending> {
        if self.protection.has_failed() {
            return Ending::new(Outcome::Abrupt, "");
        }
        Ending::new(Outcome::Done, self.failed_assertion().unwrap_or_default())
    }

    fn next_rule(&self) -> Option<&'static Rule> {
        match self.clone().axiom(self.statement()?) {
            Ok((rule, _)) => Some(rule),
            Err(halt) => self.catches(&halt).then_some(CATCH_SOS),
        }
    }

    fn fingerprint(&self) -> Fingerprint {
        let (program, frames) = (&*self.program, self.frames.topmost(self.frames.len()).rev());
        let redex = self.redex.as_ref().map(|redex| redex.fingerprint(program));
        let term = redex.map(|redex| frames.fold(redex, |inner, frame| frame.fingerprint(program, inner)));
        Fingerprint::of((term, &self.state, self.channels.taken, self.protection.has_failed()))
    }
}

impl Machine for Sos {
    #[inline(always)]
    fn step(&mut self) -> Step {
        let id = self.statement().ok_or_else(|| self.ending())?;
        self.protection.check_limit(self.progress, &self.program)?;
        let reduced = if self.monitor.is_none() { self.reduce(id) } else { self.reduce_and_monitor(id) };
        if let Err(halt) = reduced {
            return self.fail_within_protect(halt);
        }
        self.progress += u64::from(!self.program.tree[id].is_sugar());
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
        Configuration::with_store(
            self.term(self.redex_phrase(Mark::Anchor), self.frames.len()),
            print::cells(&self.state),
        )
        .with_channels(&self.channels, self.program.uses.output)
    }

    fn view(&self) -> View {
        self.next_step_view()
    }

    #[inline]
    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { cycles: Some(self), branching: Some(self), ..Interfaces::new(self) }
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        Some(self)
    }
}

impl Inspect for Sos {
    fn scope(&self, levels_out: usize) -> Scope {
        Scope::under(&self.frames, levels_out, key)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.state.find(name).map(Doc::from)
    }
}

impl Cycles for Sos {
    /// With threads, every configuration is a landmark, because the redex may be stuck while another thread loops.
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

    fn identity(&mut self) -> Option<ConfigurationId> {
        Some(ConfigurationId { configuration: self.fingerprint(), output: self.channels.fingerprint() })
    }
}

/// Distinguishes a frame from the one that replaces it at the same depth.
fn key(frame: &Frame) -> u64 {
    match frame {
        Frame::Seq(other) => other.statement().map_or(u64::MAX, u64::from),
        Frame::Try(id) => u64::from(*id),
        Frame::ParLeft(_) | Frame::ParRight(_) => u64::MAX,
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
