//! An answer in the language's own syntax, which is read as a program is.

use std::collections::HashMap;
use std::rc::Rc;

use super::abbreviations::{Abbreviations, Brackets, read_with_lists};
use super::locations::Locations;
use crate::kernel::data::Int;
use crate::kernel::semantics::{Configuration, Detail, Semantics};
use crate::kernel::syntax::{Parsed, Source, Span};
use crate::kernel::text::{Charset, Class, Doc, MAX_PRINTED, Notation};
use crate::workbench::load::{Fitting, Loaded, owner};

type Cells = HashMap<String, Doc>;

/// A configuration, or a bare term, with its bound variables by position.
pub struct Written {
    pub configuration: Configuration,
    pub is_bare: bool,
    has_total_state: bool,
}

/// One attempt to match an answer with a configuration of the run.
struct Matching<'a> {
    written: Cells,
    due: Cells,
    locations: &'a mut Locations,
}

impl Written {
    pub fn read(loaded: &Loaded, semantics: Semantics, text: &Source, names: &Abbreviations) -> Parsed<Written> {
        let (language, semantics) = owner(&loaded.language, semantics);
        let brackets = if language.name == semantics.name { Brackets::None } else { Brackets::Round };
        let expanded = Source::new(text.name(), &names.expand(text.text(), brackets));
        let read = |form: &str| language.read(&Rc::new(Source::new(text.name(), form)), &loaded.settings.of_course());
        let started = read_with_lists(expanded.text(), brackets, read)
            .and_then(|program| Fitting::new(&language, &*program).admits(semantics).map(|()| program))
            .and_then(|program| Ok((semantics.start(&*program, Detail::Result)?, !program.report().is_configuration)));
        // A place in the expanded text is no place in theirs.
        let (machine, is_bare) = started
            .map_err(|error| if expanded.text() == text.text() { error } else { error.moved_into(Span::at(0)) })?;
        Ok(Written {
            configuration: machine.configuration(Notation::Nameless),
            is_bare,
            has_total_state: language.total_state,
        })
    }

    pub fn difference_in_stack(&self, right: &Configuration) -> Option<String> {
        let [ours, right] = [&self.configuration, right].map(|own| Doc::stack(own.stack.clone().unwrap_or_default()));
        (!ours.compare(&right, MAX_PRINTED).0).then(|| "the stack is wrong".into())
    }

    /// `right` has its bound variables by position too.
    pub fn difference(&self, right: &Configuration, locations: &mut Locations) -> Option<String> {
        let ours = &self.configuration;
        let [written, due] = [ours, right].map(|own| own.store.iter().flat_map(|store| store.iter()).collect());
        let mut matching = Matching { written, due, locations };
        if !matching.agree(ours.term.as_ref(), right.term.as_ref()) {
            return Some(regrouping(ours.term.as_ref().zip(right.term.as_ref())).unwrap_or(WRONG_TERM).into());
        }
        if self.is_bare {
            return None;
        }
        let [stack, right_stack] = [ours, right].map(|own| own.stack.clone().map(Doc::stack));
        if !matching.agree(stack.as_ref(), right_stack.as_ref()) {
            return Some("the stack is wrong".into());
        }
        if ours.environment.is_some() && !matching.agree(ours.environment.as_ref(), right.environment.as_ref()) {
            return Some("the environment is wrong".into());
        }
        let [names, right_names] =
            [ours, right].map(|own| own.store.iter().flat_map(|store| store.iter()).map(|(name, _)| name).collect());
        let unset = self.has_total_state.then_some(Doc::Int(Int::ZERO));
        matching.wrong_cell(names, right_names, unset).map(|name| format!("the store is wrong at `{name}`"))
    }
}

pub const WRONG_TERM: &str = "the term is not the one that the rules give";

/// What to say if two terms differ only in their brackets.
fn regrouping(terms: Option<(&Doc, &Doc)>) -> Option<&'static str> {
    let (written, right) = terms?;
    let written = written.print(Charset::Unicode);
    let right = right.print_within(2 * written.len(), Charset::Unicode).ok()?;
    let without_brackets = |text: &str| text.replace(['(', ')'], "");
    (without_brackets(&written) == without_brackets(&right)).then_some(if written.contains(';') {
        "only the grouping differs, so check the brackets: `a; b; c` is `a; (b; c)`, and no rule turns `(a; b); c` into it"
    } else {
        "only the grouping differs, so check the brackets"
    })
}

impl Matching<'_> {
    /// Whether they print the same, but for the names of fresh locations.
    fn agree(&mut self, written: Option<&Doc>, right: Option<&Doc>) -> bool {
        let [written, right] = [written, right].map(|doc| doc.unwrap_or(&Doc::EMPTY).clone());
        let (same, _) = written.compare_by(&right, MAX_PRINTED, |(theirs, class), (ours, _)| {
            let is_fresh = self.due.contains_key(ours) && !self.locations.is_given(ours);
            // In a bare term, nothing need show that a name is a location's.
            let is_name = self.written.contains_key(theirs) || class == Class::Free;
            if is_fresh { is_name && self.locations.pair(theirs, ours) } else { theirs == ours }
        });
        same
    }

    /// The first location, by their name for it, that holds the wrong value or is in only one store.
    fn wrong_cell(&mut self, theirs: Vec<String>, mut ours: Vec<String>, unset: Option<Doc>) -> Option<String> {
        // A cell's value may tell what a location is called, so those that are still unnamed go last.
        while !ours.is_empty() {
            let (named, unnamed): (Vec<_>, Vec<_>) =
                ours.into_iter().partition(|own| self.locations.theirs(own).is_some());
            if let Some(own) = unnamed.first().filter(|_| named.is_empty())
                && !self.name_cell(own, &theirs)
            {
                return Some(theirs.iter().find(|name| !self.locations.is_taken(name)).unwrap_or(own).clone());
            }
            for own in named {
                let name = self.locations.theirs(&own)?.to_owned();
                let (written, due) = (self.written.get(&name).cloned().or(unset.clone()), self.due.get(&own).cloned());
                if !self.agree(written.as_ref(), due.as_ref()) {
                    return Some(name);
                }
            }
            ours = unnamed;
        }
        let is_unset =
            |name: &String| unset.as_ref().is_some_and(|unset| self.written[name].compare(unset, MAX_PRINTED).0);
        theirs.into_iter().find(|name| !self.locations.is_taken(name) && !is_unset(name))
    }

    /// Finds their cell for one of ours that nothing points to. One with the same name is likeliest.
    fn name_cell(&mut self, own: &String, theirs: &[String]) -> bool {
        for name in [own].into_iter().chain(theirs) {
            let (before, written, due) =
                (self.locations.clone(), self.written.get(name).cloned(), self.due.get(own).cloned());
            if written.is_some() && self.locations.pair(name, own) && self.agree(written.as_ref(), due.as_ref()) {
                return true;
            }
            *self.locations = before;
        }
        false
    }
}
