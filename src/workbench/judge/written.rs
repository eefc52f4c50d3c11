//! An answer in the language's own syntax. It is read like a program.

use std::collections::HashMap;
use std::rc::Rc;

use super::abbreviations::{Abbreviations, Parentheses, read_with_lists};
use super::locations::Locations;
use crate::kernel::data::Int;
use crate::kernel::semantics::{Configuration, Detail, Semantics};
use crate::kernel::syntax::{Parsed, Source, Span};
use crate::kernel::text::{Charset, Class, Doc, MAX_PRINTED, Notation};
use crate::workbench::load::{Loaded, is_machine, owner};

pub const WRONG_TERM: &str = "the term is not the one that the rules give";

/// A configuration or a bare term. Its bound variables are numbered by position, so their names do not matter.
pub struct Written {
    pub configuration: Configuration,
    /// Whether the answer is only a term, with no store or stack.
    pub is_bare: bool,
    has_total_state: bool,
}

/// One attempt to match an answer with a configuration of the run.
struct Matching<'a> {
    /// The answer's store, and the run's.
    written: HashMap<String, Doc>,
    expected: HashMap<String, Doc>,
    locations: &'a mut Locations,
}

impl Written {
    pub fn read(loaded: &Loaded, semantics: Semantics, text: &Source, names: &Abbreviations) -> Parsed<Written> {
        let (language, semantics) = owner(&loaded.language, semantics);
        // Machine code has no parentheses for grouping.
        let parentheses = if is_machine(&language) { Parentheses::Omit } else { Parentheses::Add };
        let expanded = Source::new(text.name(), &names.expand(text.text(), parentheses));
        let settings = loaded.settings.of_course();
        let read = |form: &str| Loaded::read(&language, &Rc::new(Source::new(text.name(), form)), &settings);
        let started = read_with_lists(expanded.text(), parentheses, read).and_then(|answer| {
            answer.admits(semantics)?;
            Ok((semantics.start(&*answer.program, Detail::Result)?, !answer.program.report().is_configuration))
        });
        // A position in the expanded text means nothing in the student's text.
        let (machine, is_bare) = started
            .map_err(|error| if expanded.text() == text.text() { error } else { error.moved_into(Span::at(0)) })?;
        let configuration = machine.configuration(Notation::Nameless);
        Ok(Written { configuration, is_bare, has_total_state: language.total_state })
    }

    pub fn difference_in_stack(&self, right: &Configuration) -> Option<String> {
        let stack = |side: &Configuration| Doc::stack(side.stack.clone().unwrap_or_default());
        (!stack(&self.configuration).compare(&stack(right), MAX_PRINTED).0).then(|| "the stack is wrong".into())
    }

    /// Says what is wrong with the answer, if anything. `right` must be in [`Notation::Nameless`] too.
    pub fn difference(&self, right: &Configuration, locations: &mut Locations) -> Option<String> {
        let answer = &self.configuration;
        let [written, expected] = [answer, right].map(|side| cells(side).collect());
        let mut matching = Matching { written, expected, locations };
        if !matching.agree(answer.term.as_ref(), right.term.as_ref()) {
            return Some(wrong_grouping(answer.term.as_ref().zip(right.term.as_ref())).unwrap_or(WRONG_TERM).into());
        }
        if self.is_bare {
            return None;
        }
        let [stack, right_stack] = [answer, right].map(|side| side.stack.clone().map(Doc::stack));
        if !matching.agree(stack.as_ref(), right_stack.as_ref()) {
            return Some("the stack is wrong".into());
        }
        if answer.environment.is_some() && !matching.agree(answer.environment.as_ref(), right.environment.as_ref()) {
            return Some("the environment is wrong".into());
        }
        let [names, right_names] = [answer, right].map(|side| cells(side).map(|(name, _)| name).collect());
        let unset = self.has_total_state.then_some(Doc::Int(Int::ZERO));
        matching.wrong_cell(names, right_names, unset).map(|name| format!("the store is wrong at `{name}`"))
    }
}

fn cells(configuration: &Configuration) -> impl Iterator<Item = (String, Doc)> {
    configuration.store.iter().flat_map(|store| store.iter())
}

/// Returns a message if two terms differ only in their parentheses. It compares printed text, as the student would.
fn wrong_grouping(terms: Option<(&Doc, &Doc)>) -> Option<&'static str> {
    let (written, right) = terms?;
    let written = written.print(Charset::Unicode);
    let right = right.print_within(2 * written.len(), Charset::Unicode).ok()?;
    let parse_count = |text: &str| text.replace(['(', ')'], "");
    (parse_count(&written) == parse_count(&right)).then_some(if written.contains(';') {
        "only the grouping differs, so check the brackets: `a; b; c` is `a; (b; c)`, and no rule turns `(a; b); c` into it"
    } else {
        "only the grouping differs, so check the brackets"
    })
}

impl Matching<'_> {
    /// Whether the two print the same, apart from the names of fresh locations.
    fn agree(&mut self, written: Option<&Doc>, right: Option<&Doc>) -> bool {
        let [written, right] = [written, right].map(|doc| doc.unwrap_or(&Doc::EMPTY).clone());
        let (same, _) = written.compare_by(&right, MAX_PRINTED, |(in_answer, class), (in_run, _)| {
            let is_fresh = self.expected.contains_key(in_run) && !self.locations.is_given(in_run);
            // A bare term has no store, so a free name in it may be a location.
            let is_name = self.written.contains_key(in_answer) || class == Class::Free;
            if is_fresh { is_name && self.locations.pair(in_answer, in_run) } else { in_answer == in_run }
        });
        same
    }

    /// Returns the answer's name for the first location that has the wrong value, or is in only one of the stores.
    fn wrong_cell(&mut self, in_answer: Vec<String>, mut in_run: Vec<String>, unset: Option<Doc>) -> Option<String> {
        // A cell's value may show what another location is called, so the unnamed locations are compared last.
        while !in_run.is_empty() {
            let (named, unnamed): (Vec<_>, Vec<_>) =
                in_run.into_iter().partition(|cell| self.locations.answer_name(cell).is_some());
            if let Some(cell) = unnamed.first().filter(|_| named.is_empty())
                && !self.name_cell(cell, &in_answer)
            {
                return Some(in_answer.iter().find(|name| !self.locations.is_taken(name)).unwrap_or(cell).clone());
            }
            for cell in named {
                let name = self.locations.answer_name(&cell)?.to_owned();
                let (written, expected) =
                    (self.written.get(&name).cloned().or(unset.clone()), self.expected.get(&cell).cloned());
                if !self.agree(written.as_ref(), expected.as_ref()) {
                    return Some(name);
                }
            }
            in_run = unnamed;
        }
        let is_unset =
            |name: &String| unset.as_ref().is_some_and(|unset| self.written[name].compare(unset, MAX_PRINTED).0);
        in_answer.into_iter().find(|name| !self.locations.is_taken(name) && !is_unset(name))
    }

    /// Pairs a cell of the run that nothing points to with a cell of the answer. It tries the same name first.
    fn name_cell(&mut self, cell: &String, in_answer: &[String]) -> bool {
        for name in [cell].into_iter().chain(in_answer) {
            let (before, written, expected) =
                (self.locations.clone(), self.written.get(name).cloned(), self.expected.get(cell).cloned());
            if written.is_some() && self.locations.pair(name, cell) && self.agree(written.as_ref(), expected.as_ref()) {
                return true;
            }
            *self.locations = before;
        }
        false
    }
}
