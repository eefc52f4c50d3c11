//! Makes a single run from a machine that has choices, by following a list such as the one that `--choose` gives.
//!
//! Take `(x := 1 or x := 2); (y := 1 or y := 2)` with `--choose 2`. Before each step, the chooser counts the ways. At
//! the first choice it aims the machine at way 2. The list is then used up, so the second choice takes way 1.
//!
//! Every trace runs a `Chooser`. For a program without choices, it only passes each call on.

use super::machine::run;
use super::ways::{derivation_to_report, ways};
use super::{
    Branching, Choices, Configuration, ConfigurationId, CurrentChoice, Cycles, Detail, Ending, Fork, Interfaces,
    Listing, Machine, Outcome, Probe, Role, Row, Step, View, Watch,
};
use crate::kernel::data::Rows;
use crate::kernel::syntax::Diagnostic;
use crate::kernel::text::{Class, Doc, Mark, Notation, counted, doc, grouped};

#[derive(Clone)]
pub struct Chooser {
    inner: Box<dyn Machine>,
    choices: Choices,
    /// Choices past the end of the list are counted only under `Detail::Full`.
    detail: Detail,
    /// The number of choices that have been made.
    made: usize,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The program has no choice anywhere.
    Deterministic,
    /// The next step is not a choice.
    NoChoice,
    Choice,
    /// The list names a way that this choice does not have.
    NoSuchWay,
    /// The ways were not counted, because only the result is wanted. The first derivation that is not stuck is taken.
    Unchecked,
}

impl Chooser {
    pub fn new(inner: Box<dyn Machine>, choices: &Choices, detail: Detail) -> Chooser {
        let state = if inner.fork().is_some() { State::NoChoice } else { State::Deterministic };
        let mut chooser = Chooser { inner, choices: choices.clone(), detail, made: 0, state };
        chooser.prepare_step();
        chooser
    }

    /// Describes the choice at the next step. Returns `None` if the program never has a choice.
    pub fn current_choice(&self) -> Option<CurrentChoice> {
        self.inner.fork()?;
        let (ways, wanted) = (ways(&*self.inner).count(), self.choices.way_at(self.made));
        Some(CurrentChoice { made: self.made, ways, marked: if wanted < ways { wanted } else { 0 } })
    }

    /// Follows another list from here on. That list must agree with the choices that have been made.
    pub fn steer(&mut self, choices: &Choices) {
        self.choices = choices.clone();
        self.inner.aim(0);
        self.prepare_step();
    }

    /// Returns the inner machine, and the choices that led to its state.
    pub fn release(mut self) -> (Box<dyn Machine>, Choices) {
        self.inner.aim(0);
        (self.inner, self.choices.then(self.made, []))
    }

    pub fn choices_left(&self) -> usize {
        self.choices.len().saturating_sub(self.made)
    }

    /// Finds out whether the next step is a choice, and aims the machine as the list says.
    fn prepare_step(&mut self) {
        if self.state == State::Deterministic {
            return;
        }
        if self.detail == Detail::Result && self.choices_left() == 0 {
            self.state = State::Unchecked;
            return;
        }
        self.state = State::NoChoice;
        if self.inner.fork().is_some_and(|fork| fork.count() > 1) {
            let wanted = self.choices.way_at(self.made);
            let found = ways(&*self.inner).map(|way| way.derivation);
            let found: Vec<_> = found.take(wanted.saturating_add(1).max(2)).collect();
            self.state = match found.len() {
                0 | 1 => State::NoChoice,
                count if wanted < count || self.choices.is_lenient => State::Choice,
                _ => State::NoSuchWay,
            };
            let derivation = found.get(wanted).or(found.first()).copied();
            self.inner.aim(derivation.unwrap_or_else(|| derivation_to_report(&*self.inner)));
            if self.choices_left() > 0 {
                self.inner.commit();
            }
        }
    }

    /// If the first derivation was stuck, another one may not be.
    #[cold]
    fn step_by_another_derivation(&mut self, ending: Box<Ending>) -> Step {
        if ending.outcome != Outcome::Stuck || !matches!(self.inner.fork(), Some(Fork::Steps(2..))) {
            return Err(ending);
        }
        let first = ways(&*self.inner).next().map(|way| way.derivation);
        self.inner.aim(first.unwrap_or_else(|| derivation_to_report(&*self.inner)));
        self.inner.step()
    }

    #[cold]
    fn no_such_way(&self) -> Box<Ending> {
        let (count, asked) = (ways(&*self.inner).count() as u64, self.choices.way_at(self.made) as u64 + 1);
        let (asked, choice, ways) = (grouped(asked), self.made + 1, counted(count, "way"));
        let message = format!("--choose asks for way {asked} at choice {choice}, which has {ways}");
        let hint = format!("choose from 1 to {count} there; `semtui explore` gives the list for each ending");
        Ending::error(None, Diagnostic::input(message).hint(hint))
    }

    fn listing(&self, current_choice: CurrentChoice) -> Listing {
        let is_choice = current_choice.ways > 1;
        let derivations: Rows<_> = ways(&*self.inner).map(|way| way.derivation).filter(|_| is_choice).collect();
        let inner = self.inner.clone();
        let rows = derivations.map(move |nth, derivation| {
            let mut machine = inner.clone();
            machine.aim(derivation);
            Row { label: Some(Doc::text(format!("{:2}", nth + 1), Class::Strong)), ..describe_way(machine).into() }
        });
        let caption = is_choice.then(|| format!("{} of {}", current_choice.marked + 1, current_choice.ways).into());
        let listing =
            Listing::new("Ways", Role::Text, rows, "no choice here").marking(current_choice.marked, Mark::Read);
        Listing { caption, is_ahead: true, ..listing }
    }
}

/// Shows the result of a way, and the rules that it uses.
fn describe_way(mut machine: Box<dyn Machine>) -> Doc {
    let view = machine.view();
    let rules = Doc::text(view.rules_summary(), Class::Rule);
    let gives = view.way.unwrap_or_else(|| match machine.step() {
        Ok(()) => machine.configuration(Notation::default()).whole,
        Err(ending) => ending.message.into(),
    });
    doc![gives, " ", Doc::Break(2), Doc::faint("by "), rules]
}

impl Machine for Chooser {
    fn step(&mut self) -> Step {
        match self.state {
            State::Deterministic => return self.inner.step(),
            State::NoSuchWay => return Err(self.no_such_way()),
            State::Unchecked => self.inner.step().or_else(|ending| self.step_by_another_derivation(ending))?,
            State::NoChoice | State::Choice => self.inner.step()?,
        }
        self.made += usize::from(self.state == State::Choice);
        self.prepare_step();
        Ok(())
    }

    fn run(&mut self, count: u64, watch: Watch) -> (u64, Option<Box<Ending>>) {
        if self.state == State::Deterministic { self.inner.run(count, watch) } else { run(self, count, watch) }
    }

    fn probe(&self) -> Probe {
        self.inner.probe()
    }

    fn configuration(&self, notation: Notation) -> Configuration {
        Configuration { choices_left: self.choices_left(), ..self.inner.configuration(notation) }
    }

    fn view(&self) -> View {
        let mut view = self.inner.view();
        view.listings.extend(self.current_choice().map(|current_choice| self.listing(current_choice)));
        view
    }

    fn interfaces(&self) -> Interfaces<'_> {
        let inner = self.inner.interfaces();
        if self.state == State::Deterministic { inner } else { Interfaces { cycles: Some(self), ..inner } }
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        if self.state == State::Deterministic { self.inner.branching_mut() } else { Some(self) }
    }
}

impl Cycles for Chooser {
    /// A configuration that comes back with fewer choices left may continue differently, so it is not a cycle.
    fn landmark(&self) -> Option<u64> {
        Some(self.inner.interfaces().cycles?.landmark()?.wrapping_add(self.choices_left() as u64))
    }

    fn surroundings(&self) -> u64 {
        self.inner.interfaces().cycles.map_or(0, Cycles::surroundings)
    }
}

impl Branching for Chooser {
    fn fork(&self) -> Option<Fork> {
        self.inner.fork()
    }

    /// The caller has made this choice, so the list is not used for it.
    fn aim(&mut self, nth: usize) {
        self.inner.aim(nth);
        self.state = State::NoChoice;
    }

    fn commit(&mut self) {
        self.inner.commit();
    }

    fn identity(&mut self) -> Option<ConfigurationId> {
        self.inner.identity()
    }
}
