//! The public API. It exposes only plain data, so the crate's own types are free to change.

use std::fmt;
use std::rc::Rc;

use crate::host::clock::Deadline;
use crate::kernel::data::Rows;
use crate::kernel::semantics::{Detail, Outcome};
use crate::kernel::syntax::{Diagnostic, Source, decode};
use crate::kernel::text::{Charset, Doc, Notation};
use crate::workbench::load::{Loaded, Lookup, Reading, language_called};

/// A program that has been read. It is not `Send`.
pub struct Program(Loaded);

/// A run, recorded as far as it is asked for. Any step can be reached from any other. It is not `Send`.
pub struct Trace(crate::kernel::trace::Trace);

/// How a run ended.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The kind of ending.
    pub outcome: Outcome,
    /// The reason for the outcome. It is empty for [`Outcome::Done`].
    pub message: String,
    /// The value, in a language whose programs have one.
    pub value: Option<String>,
    /// Each location or variable, with its last value.
    pub store: Vec<(String, String)>,
    /// How many steps were taken.
    pub steps: u64,
    /// For [`Outcome::Stuck`], the line and the column where the stuck part came from. Both count from 1.
    pub position: Option<(usize, usize)>,
}

/// One configuration of a trace.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Step {
    /// The rules of the step that led here, outermost first.
    pub rules: Vec<String>,
    /// The whole configuration.
    pub configuration: String,
    /// Its term or code, unless it is a final state.
    pub term: Option<String>,
    /// Each location or variable, with its value.
    pub store: Vec<(String, String)>,
}

/// What is wrong with a program, or with a name that was asked for.
#[derive(Clone, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub struct Error {
    /// `syntax`, `type`, `scope` or `input`, or `limit` where reading or checking gave up.
    pub kind: &'static str,
    /// The line and the column, in characters. Both count from 1.
    pub position: Option<(usize, usize)>,
    /// What is wrong, and what to do about it.
    pub message: String,
}

impl Program {
    /// Reads a term or a configuration. `language` is a name that `--lang` takes; without it, the text decides.
    pub fn load(text: &str, language: Option<&str>) -> Result<Program, Error> {
        let text = decode(text.as_bytes())
            .map_err(|problem| Error::new(&Diagnostic::input(format!("the text {problem}")), None))?;
        let source = Rc::new(Source::new("", &text));
        let loaded = language
            .map(|name| language_called(name, &Lookup::in_working_folder()))
            .transpose()
            .and_then(|language| Reading { language, ..Reading::default() }.load(&source));
        loaded.map(Program).map_err(|error| Error::new(&error, Some(&source)))
    }

    /// The name of its language.
    pub fn language(&self) -> &'static str {
        self.0.language.name
    }

    /// The names of its semantics, the default first.
    pub fn semantics(&self) -> Vec<&'static str> {
        self.0.language.semantics.iter().map(|semantics| semantics.name).collect()
    }

    /// Runs the static check. It returns the program's type if the language has types.
    pub fn check(&self) -> Result<Option<String>, Error> {
        self.0.check().map(|ty| ty.as_ref().map(print)).map_err(|error| self.error(&error))
    }

    /// Runs the program for at most `max_steps`, even if it fails the static check. Under `hoare` this waits for the
    /// verdict, and [`Outcome::Done`] means proved.
    pub fn run(&self, semantics: Option<&str>, max_steps: u64) -> Result<Run, Error> {
        let mut trace = self.start(semantics, Detail::Result)?;
        let ending = trace.finish(max_steps).clone();
        let unproved = self.0.semantics(semantics).and_then(|semantics| self.0.unproved(semantics, &ending));
        let ending = unproved.map_err(|error| self.error(&error))?.unwrap_or(ending);
        let store = cells(trace.at(u64::MAX).configuration(Notation::default()).store);
        Ok(Run {
            outcome: ending.outcome,
            message: ending.message,
            value: ending.value.as_ref().map(print),
            store,
            steps: trace.last(),
            position: ending.place.map(|place| self.0.source.position(place.start())),
        })
    }

    /// Starts a trace, and takes no step yet.
    pub fn trace(&self, semantics: Option<&str>) -> Result<Trace, Error> {
        self.start(semantics, Detail::Full).map(Trace)
    }

    fn start(&self, semantics: Option<&str>, detail: Detail) -> Result<crate::kernel::trace::Trace, Error> {
        let semantics = self.0.semantics(semantics);
        semantics.and_then(|semantics| self.0.trace(semantics, detail)).map_err(|error| self.error(&error))
    }

    fn error(&self, error: &Diagnostic) -> Error {
        Error::new(error, Some(&self.0.source))
    }
}

impl Trace {
    /// Returns the configuration after `number` steps. Returns `None` if the run is known to end or to repeat itself
    /// before that step.
    pub fn step(&mut self, number: u64) -> Option<Step> {
        self.0.extend(number, Deadline::NEVER);
        if number > self.0.last() {
            return None;
        }
        let before = number.checked_sub(1).map(|before| self.0.at(before).view());
        let rules = before.iter().flat_map(|view| view.rules()).map(|rule| rule.name.to_string()).collect();
        let here = self.0.at(number).configuration(Notation::default());
        let (configuration, term) = (print(&here.whole), here.term.as_ref().map(print));
        Some(Step { rules, configuration, term, store: cells(here.store) })
    }
}

fn print(doc: &Doc) -> String {
    doc.print(Charset::Unicode)
}

fn cells(store: Option<Rows<(String, Doc)>>) -> Vec<(String, String)> {
    store.unwrap_or_default().iter().map(|(name, value)| (name, print(&value))).collect()
}

impl Error {
    fn new(error: &Diagnostic, source: Option<&Source>) -> Error {
        Error { kind: error.kind.name(), position: error.position(source), message: error.summary() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.position.iter().try_for_each(|(line, column)| write!(out, "{line}:{column}: "))?;
        out.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
