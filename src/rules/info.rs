//! What the machines and the printers of one program share: its language, its budget, and where its terms come from.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::matching::{Assignment, Bindings, MapNumbers, Matcher};
use super::search::{Budget, SearchOptions};
use super::syntax::{Origin, Pattern, Term};
use super::system::{Judgement, System};
use crate::kernel::data::Name;
use crate::kernel::syntax::Span;

pub struct ProgramInfo {
    pub system: Rc<System>,
    /// The budget of a search within one step.
    pub budget: Budget,
    /// The maps that were written in the program, or given by `--set`.
    pub maps: Vec<Term>,
    /// The names that `let` gives to functions. The `let` itself has the same name.
    pub function_names: FxHashMap<Origin, Name>,
    spans: Vec<Span>,
}

impl ProgramInfo {
    pub fn new(system: &Rc<System>, budget: Budget) -> ProgramInfo {
        let (maps, function_names, spans) = Default::default();
        ProgramInfo { system: system.clone(), budget, maps, function_names, spans }
    }

    pub fn add_origin(&mut self, span: Span) -> Origin {
        self.spans.push(span);
        Origin(self.spans.len() as u32)
    }

    pub fn span(&self, origin: Origin) -> Option<Span> {
        self.spans.get((origin.0 as usize).checked_sub(1)?).copied()
    }

    pub fn function_name(&self, origin: Origin) -> Option<Name> {
        self.function_names.get(&origin).copied()
    }

    /// The options of a search whose goals the user may see.
    pub fn visible_search(&self) -> SearchOptions {
        SearchOptions { hides_asides: true, ..SearchOptions::new(self.budget) }
    }

    /// Whether a rule that substitutes in this term makes a call. A form like `let` only binds a variable, and a
    /// function whose body is a function still waits for its last argument.
    pub fn may_be_call(&self, term: &Term) -> bool {
        let is_curried = |function: &Term| {
            // A function that substitution has put there is not part of how this one was written.
            let is_written_in = |part: &Term| {
                let spans = self.span(function.origin()).zip(self.span(part.origin()));
                spans.is_none_or(|(outer, inner)| outer.contains(inner.start()))
            };
            function.parts().iter().any(|part| self.system.is_function(part) && is_written_in(part))
        };
        !self.system.grammar.form(term.head()).binds()
            && self.system.as_application(term).is_none_or(|(function, _)| !is_curried(function))
    }

    /// Builds the first goal of a run from the `start` line. The program's own maps replace the empty ones there.
    /// Returns `None` if the subject is of another sort, or if the line has another metavariable.
    pub fn start_goal(&self, judgement: &Judgement, subject: &Term, map_numbers: &mut MapNumbers) -> Option<Term> {
        let (grammar, start) = (&self.system.grammar, judgement.start.as_ref()?);
        let mut values = Assignment::unset(start.goal.slots, Bindings::default());
        values.slots[start.program.slot] = grammar.holds(start.program.sort, subject).then(|| subject.clone())?;
        let (mut pattern, mut maps) = (start.goal.pattern.clone(), self.maps.clone());
        pattern.visit_mut(&mut |part| {
            if let Some(position) = maps.iter().position(|map| part.head() == Some(map.head())) {
                *part = Pattern::Literal(maps.remove(position));
            }
        });
        Matcher { map_numbers: Some(map_numbers), ..values.matcher(grammar) }.known(&pattern)
    }
}
