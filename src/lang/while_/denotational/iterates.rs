//! The table of F⁰⊥, F¹⊥, F²⊥, … for one loop. Each row is an iterate, and each column is a start state.

use std::cell::OnceCell;

use unicode_width::UnicodeWidthStr;

use super::application::Application;
use super::meaning::{Equation, Meaning, Meanings};
use crate::kernel::data::{Int, Name, Slot};
use crate::kernel::semantics::Outcome;
use crate::kernel::syntax::{Diagnostic, Id, Parsed};
use crate::kernel::text::{Class, Doc, Mark, alternatives, doc, superscripted};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::syntax::{State, Stm, While};

/// The work that one cell may take. Arithmetic on large numbers counts for more.
const BUDGET: usize = 20_000;
const LAST_ITERATE: u64 = 60;
const WIDEST_CELL: usize = 18;
/// How many of the variables that the loop sets a cell shows.
const SHOWN_VARIABLES: usize = 4;
/// The number of variables that an error message suggests.
const SUGGESTED_VARIABLES: usize = 8;
/// The width of a row's label, such as `F¹²⊥`.
const LABEL_WIDTH: usize = 5;
/// The width of `⊥` in ASCII, where it is `_|_`.
const BOTTOM_WIDTH: usize = 3;

pub struct Table {
    pub statement: Id,
    /// The position of the loop's equation.
    pub equation: usize,
    fix: Id,
    /// The variable whose value differs from column to column.
    variable: Option<Name>,
    columns: Vec<(i64, State)>,
    /// The variables whose final values a cell shows.
    shown: Vec<(Name, Slot)>,
    /// The last iterate that is shown. It is the first one that defines nothing new.
    pub last: u64,
    cells: OnceCell<Vec<Vec<String>>>,
}

enum Entry {
    /// The final state, and the number of times that F was unfolded.
    Defined(State, u64),
    Undefined,
    /// An inner loop has used up the budget.
    Unknown,
}

impl Table {
    /// Returns `None` if the program has no loop.
    pub fn new(meanings: &Meanings) -> Parsed<Option<Table>> {
        let (program, window) = (&meanings.program, &meanings.program.settings.window);
        let Some(&statement) = program.loops.get(window.nth_loop.unwrap_or(1).wrapping_sub(1)) else {
            let Some(nth) = window.nth_loop else { return Ok(None) };
            let hint = format!("the program has {}", program.loops.len());
            return Err(Diagnostic::input(format!("there is no loop {nth}")).hint(hint));
        };
        let equation = meanings.equations.iter().position(|equation| equation.statement == statement);
        let equation = equation.expect("every statement has a meaning");
        let Equation { meaning: fix, size, .. } = meanings.equations[equation];
        let Stm::While(test, _) = &program.tree[statement] else { unreachable!("it is a loop") };
        let mut shown = Vec::new();
        for inner in &meanings.equations[equation..][..size] {
            if let Some((x, slot)) = program.tree[inner.statement].target()
                && !shown.contains(&(x, slot))
                && shown.len() < SHOWN_VARIABLES
            {
                shown.push((x, slot));
            }
        }
        let tested: Vec<_> = test.nodes().filter_map(Formula::as_variable).collect();
        let varied = match window.variable {
            Some(name) => Some((name, program.store.locations().slot(name).ok_or_else(|| unknown(program, name))?)),
            None => {
                tested.iter().find(|variable| shown.contains(variable)).or(tested.first()).or(shown.first()).copied()
            }
        };
        shown.extend(varied.filter(|_| shown.is_empty()));
        shown.sort_by_key(|(_, slot)| slot.index());
        let base = on_arrival(meanings, fix);
        let column = |value| {
            let mut state = base.clone();
            varied.into_iter().for_each(|(_, slot)| state.set(slot, Int::Small(value)));
            (value, state)
        };
        let columns: Vec<_> =
            if varied.is_some() { window.range.clone().unwrap_or(-1..=5) } else { 0..=0 }.map(column).collect();
        let needed = |(_, state): &(i64, State)| {
            if let Entry::Defined(_, n) = apply(meanings, fix, LAST_ITERATE - 1, state) { n } else { 1 }
        };
        let last = columns.iter().map(needed).max().unwrap_or(1) + 1;
        let variable = varied.map(|(name, _)| name);
        Ok(Some(Table { statement, equation, fix, variable, columns, shown, last, cells: OnceCell::new() }))
    }

    pub fn heading(&self, meanings: &Meanings) -> Doc {
        let heading = |nth| self.cell(meanings, nth, &self.label(nth), Class::Strong, Mark::None);
        doc![" ".repeat(LABEL_WIDTH), (0..self.columns.len()).map(heading).collect::<Doc>()]
    }

    fn label(&self, column: usize) -> String {
        let (value, _) = self.columns[column];
        self.variable.map_or("s".into(), |x| format!("{x}={value}"))
    }

    pub fn caption(&self) -> Doc {
        let names = Doc::joined(self.shown.iter().map(|(name, _)| Doc::from(*name)), &",".into());
        if self.shown.is_empty() {
            "the state is never changed".into()
        } else {
            doc!["each cell is the final ", names.parenthesised_if(self.shown.len() > 1)]
        }
    }

    /// The row of Fⁿ⊥. In the newest row, the cells that have just become defined are marked.
    pub fn row(&self, meanings: &Meanings, n: usize, is_newest: bool) -> Doc {
        let cells = self.cells(meanings);
        let cell = |(nth, text): (usize, &String)| {
            let is_new = is_newest && n > 0 && cells[n - 1][nth] != *text;
            let class = if text == "⊥" { Class::Faint } else { Class::Constant };
            self.cell(meanings, nth, text, class, if is_new { Mark::Result } else { Mark::None })
        };
        let label = superscripted("F", n as u64) + "⊥";
        doc![format!("{label:LABEL_WIDTH$}"), cells[n].iter().enumerate().map(cell).collect::<Doc>()]
    }

    fn cell(&self, meanings: &Meanings, column: usize, text: &str, class: Class, mark: Mark) -> Doc {
        let least = self.label(column).width().max(BOTTOM_WIDTH);
        let width = self.cells(meanings).iter().map(|row| row[column].width()).fold(least, usize::max);
        let (text, taken) = if text == "⊥" {
            (Doc::Symbol("  ⊥", "_|_"), BOTTOM_WIDTH)
        } else {
            (Doc::text(text, class), text.width())
        };
        doc![" ".repeat(width + 2 - taken), text.marked(mark)]
    }

    fn cells(&self, meanings: &Meanings) -> &[Vec<String>] {
        let text = |n, start: &State| match apply(meanings, self.fix, n, start) {
            Entry::Defined(_, _) if self.shown.is_empty() => "s".into(),
            Entry::Defined(state, _) => {
                let values: Vec<_> =
                    self.shown.iter().filter_map(|(_, slot)| state.get(*slot)).map(Int::to_string).collect();
                let text = if values.len() > 1 { format!("({})", values.join(",")) } else { values.concat() };
                if text.len() > WIDEST_CELL { format!("{}...", &text[..WIDEST_CELL - 3]) } else { text }
            }
            Entry::Undefined => "⊥".to_owned(),
            Entry::Unknown => "?".into(),
        };
        self.cells.get_or_init(|| {
            (0..=self.last).map(|n| self.columns.iter().map(|(_, start)| text(n, start)).collect()).collect()
        })
    }
}

fn unknown(program: &While, variable: Name) -> Diagnostic {
    let names = alternatives(program.store.rows(|_| ()).iter().take(SUGGESTED_VARIABLES).map(|(name, ())| name));
    Diagnostic::input(format!("the program has no variable `{variable}`")).hint(format!("choose {names}"))
}

/// (Fⁿ⊥) s
fn apply(meanings: &Meanings, fix: Id, n: u64, s: &State) -> Entry {
    let (mut application, mut spent, mut unfoldings) = (Application::new(fix, s.clone()), 0, 0);
    while spent < BUDGET {
        match application.unfolds(meanings).filter(|(unfolded, _)| *unfolded == fix) {
            Some((_, count)) if count > n => return Entry::Undefined,
            Some((_, count)) => unfoldings = count,
            None => {}
        }
        match step_within_budget(meanings, &mut application, &mut spent) {
            Some(true) => {}
            Some(false) => return Entry::Defined(application.state, unfoldings),
            None => return Entry::Undefined,
        }
    }
    Entry::Unknown
}

/// The state in which the program first comes to the loop, or else the start state.
fn on_arrival(meanings: &Meanings, fix: Id) -> State {
    let (mut application, mut spent) = (Application::new(meanings.whole(), meanings.program.store.clone()), 0);
    while application.unfolds(meanings).is_none_or(|(unfolded, _)| unfolded != fix) {
        if spent >= BUDGET || step_within_budget(meanings, &mut application, &mut spent) != Some(true) {
            return meanings.program.store.clone();
        }
    }
    application.state
}

/// Takes a step, and adds its cost to `spent`. Returns whether there was a step to take, or `None` if it is stuck.
fn step_within_budget(meanings: &Meanings, application: &mut Application, spent: &mut usize) -> Option<bool> {
    let next = application.pending.peek(0).map(|(next, _)| &meanings.tree[*next]);
    let outcome = application.step(meanings);
    *spent += match next {
        Some(Meaning::Update(_, slot, a)) => a.size + application.state.get(*slot).map_or(0, Int::words),
        Some(Meaning::Cond(b, ..)) => b.size,
        _ => 1,
    };
    match outcome {
        Ok(rule) => Some(rule.is_some()),
        Err(ending) if ending.outcome == Outcome::Stuck => None,
        Err(_) => {
            *spent = BUDGET;
            Some(true)
        }
    }
}
