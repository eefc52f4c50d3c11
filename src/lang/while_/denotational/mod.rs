//! The denotational semantics, in the order of a lecture. The steps first show the equations one by one, then the
//! iterates of a loop, and then apply the meaning to the start state.

mod application;
mod iterates;
mod meaning;
mod print;
mod view;

use std::rc::Rc;

use self::application::Application;
use self::iterates::Table;
use self::meaning::Meanings;
use super::print::cells;
use super::rules::{FIX, ITERATE, TURN};
use super::syntax::While;
use crate::kernel::data::Name;
use crate::kernel::semantics::{
    Branching, Configuration, Ending, Inspect, Interfaces, Machine, Probe, Scope, Step, View,
};
use crate::kernel::syntax::{Id, Parsed};
use crate::kernel::text::{Doc, Notation, doc, superscripted};

const EQUATIONS_SCOPE: Scope = Scope { depth: 0, key: 1 };
const ITERATES_SCOPE: Scope = Scope { depth: 0, key: 2 };

#[derive(Clone)]
pub struct Denotational {
    meanings: Rc<Meanings>,
    table: Option<Rc<Table>>,
    /// The number of equations and iterates that have been shown.
    shown: usize,
    /// The number of equations and iterates in all.
    preamble: usize,
    application: Application,
}

enum Phase {
    Equation(usize),
    Iterate(usize),
    Applying,
}

pub fn start(program: &Rc<While>, root: Id) -> Parsed<Denotational> {
    program.require_room_to_unfold()?;
    let meanings = Rc::new(Meanings::new(program, root));
    let table = Table::new(&meanings)?.map(Rc::new);
    let preamble = meanings.equations.len() + table.as_ref().map_or(0, |table| table.last as usize + 1);
    let application = Application::new(meanings.whole(), program.store.clone());
    Ok(Denotational { meanings, table, shown: 0, preamble, application })
}

impl Denotational {
    fn phase(&self) -> Phase {
        match self.shown.checked_sub(self.meanings.equations.len()) {
            None => Phase::Equation(self.shown),
            Some(n) if self.shown < self.preamble => Phase::Iterate(n),
            Some(_) => Phase::Applying,
        }
    }
}

/// The machine does not look for cycles. If no iterate within the limit is defined, that is all that it reports.
impl Machine for Denotational {
    #[inline(always)]
    fn step(&mut self) -> Step {
        if self.shown < self.preamble {
            self.shown += 1;
        } else if self.application.step(&self.meanings)?.is_none() {
            return Err(Box::new(Ending { approximant: Some(self.application.approximant), ..*Ending::done(None) }));
        }
        Ok(())
    }

    fn probe(&self) -> Probe {
        let (rule, origin) =
            self.next_step().map(|step| (step.instance.rule, self.meanings.program.head(step.statement))).unzip();
        let loops = rule.as_deref().is_some_and(|rule| [ITERATE, FIX, TURN].contains(&rule));
        Probe { rule, origin, loops, ..Probe::default() }
    }

    fn configuration(&self, _: Notation) -> Configuration {
        let state = Configuration::with_store(None, cells(&self.application.state));
        let whole = match (self.phase(), &self.table, self.next_step()) {
            (Phase::Iterate(0), Some(table), _) => doc![table.heading(&self.meanings), "   (", table.caption(), ")"],
            (Phase::Iterate(n), Some(table), _) => table.row(&self.meanings, n, false),
            (Phase::Applying, _, Some(step)) => doc![step.equation, "   where s = ", state.whole],
            (_, _, Some(step)) => doc![step.equation, step.functional.map_or(Doc::EMPTY, |f| doc!["   where ", f])],
            _ => state.whole,
        };
        Configuration { whole, ..state }
    }

    fn view(&self) -> View {
        self.next_step_view()
    }

    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces::new(self)
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        None
    }
}

impl Inspect for Denotational {
    fn scope(&self, levels_out: usize) -> Scope {
        match self.phase() {
            Phase::Equation(_) => EQUATIONS_SCOPE,
            Phase::Iterate(_) => ITERATES_SCOPE,
            Phase::Applying => Scope::under(&self.application.pending, levels_out + 1, |(g, _)| u64::from(*g)),
        }
    }

    fn is_within(&self, scope: Scope) -> bool {
        let pending = &self.application.pending;
        match self.phase() {
            Phase::Applying => pending.len() > scope.depth && scope.holds(pending, |(g, _)| u64::from(*g)),
            _ => self.scope(0) == scope,
        }
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.application.state.find(name).map(Doc::from)
    }

    fn unfinished(&self) -> Option<String> {
        let reached = superscripted("F", self.application.approximant.saturating_sub(1));
        Some(format!("no iterate up to {reached}⊥ defines the result"))
    }
}
