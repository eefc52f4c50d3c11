//! What the commands on a program share: they load it, record its run, and report how the run ended.

use std::io::Write;
use std::rc::Rc;

use super::console::Console;
use super::{Exit, Finished};
use crate::kernel::naming::{NameScope, Names};
use crate::kernel::semantics::{Detail, Ending, Outcome, Semantics, Settings, Typing};
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::kernel::text::{Charset, Doc, Notation, counted};
use crate::kernel::trace::Trace;
use crate::render::{ending_words, json};
use crate::workbench::load::{Document, Loaded, Reading};
use crate::workbench::request::Request;

/// The most steps that are printed, unless the user says otherwise.
pub const PRINT_LIMIT: u64 = 10_000;

pub struct Task<'a> {
    pub source: Rc<Source>,
    pub reading: Reading,
    pub request: Request,
    pub console: &'a mut Console,
}

/// A run that has been recorded to its end or its limit.
pub struct Recorded {
    language: &'static str,
    semantics: Semantics,
    pub ty: Option<Doc>,
    pub trace: Trace,
    pub ending: Ending,
    /// Where the run got stuck. JSON does not show this, and so saves the trial runs that look for a fix.
    stuck: Option<Diagnostic>,
}

impl<'a> Task<'a> {
    pub fn new(Document { source, mut reading, .. }: Document, console: &'a mut Console) -> Self {
        let request = console.options.program.clone();
        reading.settings.max_steps = request.max_steps.or(Some(Settings::RUN_LIMIT));
        Task { source, reading, request, console }
    }

    pub fn load(&self) -> Parsed<Loaded> {
        self.reading.load(&self.source).inspect(|loaded| self.console.warn(&loaded.notes()))
    }

    /// Also returns the semantics that was asked for, or else the `preferred` one, or else the default.
    pub fn load_under(&self, preferred: impl Fn(&Loaded) -> Option<&'static str>) -> Parsed<(Loaded, Semantics)> {
        let loaded = self.reading.load(&self.source)?;
        let semantics = loaded.semantics(self.reading.semantics.as_deref().or(preferred(&loaded)));
        let notes = semantics.as_ref().map_or_else(|_| loaded.notes(), |semantics| loaded.notes_under(*semantics));
        self.console.warn(&notes);
        Ok((loaded, semantics?))
    }

    /// Returns the program's type, if it has one. The language decides whether an ill-typed program may still run.
    pub fn check_before_run(&self, loaded: &Loaded, semantics: Semantics) -> Parsed<Option<Doc>> {
        match (loaded.language.typing, semantics.runs_the_program()) {
            (Typing::Ignores, _) | (_, false) => Ok(None),
            (Typing::Refuses, _) if !self.request.unchecked => {
                loaded.check().map_err(|error| error.hint("--unchecked runs it anyway"))
            }
            _ => Ok(loaded.check().map_err(|error| self.console.warn(&[error])).unwrap_or_default()),
        }
    }

    pub fn record(&self, loaded: &Loaded, semantics: Semantics, detail: Detail, limit: u64) -> Parsed<Recorded> {
        let (mut trace, ty) = (loaded.trace(semantics, detail)?, self.check_before_run(loaded, semantics)?);
        let ending = trace.finish(self.request.max_steps.unwrap_or(limit)).clone();
        let made = trace.current_choice(u64::MAX).map_or(0, |current_choice| current_choice.made);
        if made < loaded.settings.choices.len() && ending.error.is_none() && ending.outcome != Outcome::Limit {
            let message =
                format!("--choose has more ways than the run has choices: it made {}", counted(made as u64, "choice"));
            self.console.note(message, "`semtui explore` gives the list for each ending");
        }
        // The user asked only for the tree, so a missing solver is not a failure.
        let refuted = loaded.unproved(semantics, &ending)?.filter(|unproved| unproved.outcome == Outcome::Refuted);
        let ending = refuted.unwrap_or(ending);
        let stuck = if self.console.is_json() { None } else { loaded.stuck_at(&ending) };
        Ok(Recorded { language: loaded.language.name, semantics, ty, trace, ending, stuck })
    }

    /// Returns the run's exit code. If the run got stuck, it first shows where, below what has been printed.
    pub fn finish(&mut self, run: Recorded) -> Exit {
        if let Some(stuck) = run.stuck {
            // If this fails, so will the last flush.
            _ = self.console.out.flush();
            self.console.error(&stuck);
        }
        // The process is about to end, and freeing a long run piece by piece would only delay that.
        std::mem::forget(run.trace);
        run.ending.outcome.into()
    }

    /// Prints how the run ended, as the JSON of `semtui run` or as a sentence.
    pub fn print_ending(&mut self, mut run: Recorded) -> Finished {
        run.fail_on_error()?;
        let (last, steps) = (run.trace.at(u64::MAX).configuration(Notation::default()), run.trace.last());
        let end = json::RunEnd { ending: &run.ending, last, ty: run.ty.as_ref(), steps, source: &self.source };
        self.console.answer(std::iter::once_with(|| run.remark().into()), |fields| {
            fields.field("language", run.language)?;
            fields.field("semantics", run.semantics.name)?;
            fields.ending(&end)
        })?;
        Ok(self.finish(run))
    }

    /// Returns `None` unless `--names` was given.
    pub fn names(&self, loaded: &Loaded, run: &mut Recorded) -> Option<Names> {
        let glossary = self.console.options.names.then(|| Rc::new(loaded.glossary(run.semantics, run.trace.at(0))))?;
        Some(Names::new(&glossary, NameScope::Everything, self.charset(), &[]))
    }

    pub fn charset(&self) -> Charset {
        self.console.options.format.charset(self.console.options.charset())
    }
}

impl Recorded {
    pub fn fail_on_error(&self) -> Parsed<()> {
        self.ending.error.clone().map_or(Ok(()), Err)
    }

    pub fn remark(&self) -> String {
        let words = ending_words(&self.ending, self.trace.last());
        self.ending.value.iter().chain(&self.ending.ty).fold(words, |words, result| format!("{words}: `{result}`"))
    }
}
