//! What the commands on a program share: reading it, recording its run, and printing in the chosen format.

use std::io::{self, Write};
use std::rc::Rc;

use super::arguments::Options;
use super::{Exit, Finished, print, tell, unless_closed};
use crate::kernel::naming::{Names, Reach};
use crate::kernel::semantics::{Detail, Ending, Outcome, Semantics, Settings, Typing};
use crate::kernel::syntax::{self, Diagnostic, Parsed, Source};
use crate::kernel::text::{Charset, Doc, Notation, counted};
use crate::kernel::trace::Trace;
use crate::render::{Format, OutputFormat, Severity, ending_words, json};
use crate::workbench::load::{Document, Loaded, Reading};

/// The most steps that are printed, unless the user says otherwise.
pub const PRINT_LIMIT: u64 = 10_000;

pub struct Task<'a> {
    pub source: Rc<Source>,
    pub reading: Reading,
    pub options: &'a Options,
    pub out: &'a mut dyn Write,
}

/// A run that has been recorded to its end or its limit.
pub struct Recorded {
    language: &'static str,
    semantics: Semantics,
    pub ty: Option<Doc>,
    pub trace: Trace,
    pub ending: Ending,
    /// Where it got stuck, if it did and that is to be shown. Finding a remedy takes trial runs.
    stuck: Option<Diagnostic>,
}

impl<'a> Task<'a> {
    pub fn new(Document { source, mut reading, .. }: Document, options: &'a Options, out: &'a mut dyn Write) -> Self {
        reading.settings.max_steps = options.program.max_steps.or(Some(Settings::RUN_LIMIT));
        Task { source, reading, options, out }
    }

    pub fn load(&self) -> Parsed<Loaded> {
        let loaded = self.reading.load(&self.source)?;
        self.warn_of(&loaded.notes());
        Ok(loaded)
    }

    /// With the semantics that was asked for, or else the `usual` one, or else the default.
    pub fn load_under(&self, usual: impl Fn(&Loaded) -> Option<&'static str>) -> Parsed<(Loaded, Semantics)> {
        let loaded = self.reading.load(&self.source)?;
        let semantics = loaded.semantics(self.reading.semantics.as_deref().or(usual(&loaded)));
        self.warn_of(&semantics.as_ref().map_or_else(|_| loaded.notes(), |semantics| loaded.notes_under(*semantics)));
        Ok((loaded, semantics?))
    }

    pub fn warn_of(&self, notes: &[Diagnostic]) {
        notes.iter().for_each(|note| tell(note, Some(&self.source), Severity::Warning, self.options));
    }

    /// The program's type, if it has one. An ill-typed program may be refused.
    pub fn vet(&self, loaded: &Loaded, semantics: Semantics) -> Parsed<Option<Doc>> {
        Ok(match (loaded.language.typing, semantics.runs_the_program()) {
            (Typing::Ignores, _) | (_, false) => None,
            (Typing::Refuses, _) if !self.options.program.unchecked => {
                loaded.check().map_err(|error| error.hint("--unchecked runs it anyway"))?
            }
            _ => loaded.check().unwrap_or_else(|error| {
                tell(&error, Some(&self.source), Severity::Warning, self.options);
                None
            }),
        })
    }

    pub fn record(&self, loaded: &Loaded, semantics: Semantics, detail: Detail, limit: u64) -> Parsed<Recorded> {
        let (mut trace, ty) = (loaded.trace(semantics, detail)?, self.vet(loaded, semantics)?);
        let ending = trace.finish(self.options.program.max_steps.unwrap_or(limit)).clone();
        let made = trace.turning(u64::MAX).map_or(0, |turning| turning.made);
        if made < loaded.settings.choices.len() && ending.error.is_none() && ending.outcome != Outcome::Limit {
            let message =
                format!("--choose has more ways than the run has choices: it made {}", counted(made as u64, "choice"));
            self.warn_of(&[Diagnostic::new(syntax::DiagnosticKind::Note, None, message)
                .hint("`semtui explore` gives the list for each ending")]);
        }
        // The tree is all that was asked for, so it is no failure that there is no solver.
        let refuted = loaded.unproved(semantics, &ending)?.filter(|unproved| unproved.outcome == Outcome::Refuted);
        let ending = refuted.unwrap_or(ending);
        let stuck = if self.options.format == OutputFormat::Json { None } else { loaded.stuck_at(&ending) };
        Ok(Recorded { language: loaded.language.name, semantics, ty, trace, ending, stuck })
    }

    /// Shows where the run got stuck, if it did, under what has been printed.
    pub fn leave(&mut self, run: Recorded) -> Exit {
        if let Some(stuck) = run.stuck {
            // If this fails, so will the last flush.
            _ = self.out.flush();
            tell(&stuck, Some(&self.source), Severity::Error, self.options);
        }
        // The process is about to end, and freeing a long run piece by piece would only delay that.
        std::mem::forget(run.trace);
        run.ending.outcome.into()
    }

    /// Writes `run`'s JSON object.
    pub fn conclude(&mut self, mut run: Recorded) -> Finished {
        run.ending.error.clone().map_or(Ok(()), Err)?;
        let (last, steps) = (run.trace.at(u64::MAX).configuration(Notation::default()), run.trace.last());
        let finish = json::Finish { ending: &run.ending, last, ty: run.ty.as_ref(), steps, source: &self.source };
        unless_closed(json::line(self.out, self.options.charset(), |fields| {
            fields.field("language", run.language)?;
            fields.field("semantics", run.semantics.name)?;
            fields.ending(&finish)
        }))?;
        Ok(self.leave(run))
    }

    pub fn conclude_in_words(&mut self, run: Recorded) -> Finished {
        run.ending.error.clone().map_or(Ok(()), Err)?;
        self.print(vec![run.remark().into()])?;
        Ok(self.leave(run))
    }

    pub fn answer(&mut self, lines: Vec<Doc>, fields: impl FnOnce(&mut json::Object) -> io::Result<()>) -> Finished {
        if self.options.format == OutputFormat::Json {
            unless_closed(json::line(self.out, self.options.charset(), fields))?
        } else {
            self.print(lines)?
        }
        Ok(Exit::Done)
    }

    pub fn print(&mut self, lines: Vec<Doc>) -> io::Result<()> {
        print(&lines, self.options, self.out)
    }

    pub fn names(&self, loaded: &Loaded, run: &mut Recorded) -> Option<Names> {
        let glossary = self.options.names.then(|| Rc::new(loaded.glossary(run.semantics, run.trace.at(0))))?;
        Some(Names::new(&glossary, Reach::Everything, self.charset(), &[]))
    }

    pub fn charset(&self) -> Charset {
        self.options.format.charset(self.options.charset())
    }

    pub fn format(&self) -> Box<dyn Format> {
        self.options.format()
    }
}

impl Recorded {
    pub fn remark(&self) -> String {
        let words = ending_words(&self.ending, self.trace.last());
        self.ending.value.iter().chain(&self.ending.ty).fold(words, |words, result| format!("{words}: `{result}`"))
    }
}
