//! What a run starts from, besides its program.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use super::{Choices, Course};
use crate::kernel::data::{Int, Name};
use crate::kernel::syntax::{Source, without_brace_comments};

/// What the user may choose without touching the program.
#[derive(Clone, Default)]
pub struct Settings {
    /// The start state that `--set` gives.
    pub start: Vec<(Name, Int)>,
    pub window: Window,
    pub solver: Solver,
    /// The integers that `read` takes, in order.
    pub input: Vec<Int>,
    pub choices: Choices,
    /// The value of `--max-steps`. It also limits the work that is done within one step.
    pub max_steps: Option<u64>,
    pub course: Rc<Course>,
}

/// The start states over which a loop's iterates are tabulated.
#[derive(Clone, Default)]
pub struct Window {
    /// Which loop of the text is shown. Loops count from 1.
    pub nth_loop: Option<usize>,
    pub variable: Option<Name>,
    pub range: Option<RangeInclusive<i64>>,
}

#[derive(Clone)]
pub struct Solver {
    /// The solver's executable. With `None`, semtui looks for one on PATH.
    pub program: Option<PathBuf>,
    /// The time that the solver may take for each condition.
    pub time_limit: Duration,
}

impl Default for Solver {
    fn default() -> Solver {
        Solver { program: None, time_limit: Duration::from_secs(5) }
    }
}

impl Settings {
    /// The most steps that `run` takes, unless the user says otherwise.
    pub const RUN_LIMIT: u64 = 10_000_000;

    pub fn step_limit(&self) -> u64 {
        self.max_steps.unwrap_or(Settings::RUN_LIMIT)
    }

    /// Returns the names that the start state sets.
    pub fn given(&self) -> impl Iterator<Item = Name> {
        self.start.iter().map(|(name, _)| *name)
    }

    /// Keeps only the course. The result is for reading a text about this run, such as one of its configurations.
    pub fn of_course(&self) -> Settings {
        Settings { course: self.course.clone(), ..Settings::default() }
    }

    /// If the course has comments in braces, this replaces them with spaces.
    pub fn uncommented(&self, source: &Rc<Source>) -> Rc<Source> {
        if self.course.has_brace_comments { Rc::new(without_brace_comments(source)) } else { source.clone() }
    }

    /// Adds a list such as `3,4` to the end of the input.
    pub fn add_input(&mut self, items: &str) -> Result<(), String> {
        let item =
            |item: &str| integer(item).ok_or_else(|| format!("`{item}` is not an integer; write the input like `3,4`"));
        let items = items.split([',', ' ', '\n']).filter(|item| !item.is_empty());
        self.input.extend(items.map(item).collect::<Result<Vec<_>, _>>()?);
        Ok(())
    }

    /// Reads `x=3,y=4` into the start state.
    pub fn set(&mut self, assignments: &str) -> Result<(), String> {
        for assignment in assignments.split(',').map(str::trim).filter(|assignment| !assignment.is_empty()) {
            let wrong = || format!("`{assignment}` does not set a name to an integer; write it like `x=3`");
            let (name, value) = assignment.split_once('=').ok_or_else(wrong)?;
            let name = crate::kernel::data::identifier(name.trim()).ok_or_else(wrong)?;
            let value = integer(value).ok_or_else(wrong)?;
            match self.start.iter_mut().find(|(known, _)| *known == name) {
                Some(entry) => entry.1 = value,
                None => self.start.push((name, value)),
            }
        }
        Ok(())
    }
}

fn integer(text: &str) -> Option<Int> {
    Int::parse(&text.trim().trim_start_matches('+').replace(['−', '–'], "-"))
}

impl Window {
    const MOST_STATES: i64 = 40;

    /// Reads `x=0..6`, `x` or `0..6`.
    pub fn set(&mut self, text: &str) -> Result<(), String> {
        let wrong = || format!("`{text}` is not a variable with a range of at most 40 values; write it like `x=0..6`");
        let (name, range) = text.split_once('=').unwrap_or(if text.contains("..") { ("", text) } else { (text, "") });
        if !range.is_empty() {
            let (low, high) = range.split_once("..").ok_or_else(wrong)?;
            let (Ok(low), Ok(high)) = (low.trim().parse::<i64>(), high.trim().parse::<i64>()) else {
                return Err(wrong());
            };
            high.checked_sub(low).filter(|span| (0..Window::MOST_STATES).contains(span)).ok_or_else(wrong)?;
            self.range = Some(low..=high);
        }
        if !name.is_empty() {
            self.variable = Some(crate::kernel::data::identifier(name.trim()).ok_or_else(wrong)?);
        }
        Ok(())
    }
}
