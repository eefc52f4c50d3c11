//! Where a command writes. Results go to stdout in the chosen format, and diagnostics go to stderr.

use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::rc::Rc;

use super::arguments::Options;
use super::environment;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Source};
use crate::kernel::text::Doc;
use crate::render::{Format, OutputFormat, Severity, json, render};

pub struct Console {
    pub options: Options,
    pub out: BufWriter<Stdout>,
    /// The text that diagnostics are shown with, once it has been read.
    pub source: Option<Rc<Source>>,
}

impl Console {
    pub fn is_json(&self) -> bool {
        self.options.format == OutputFormat::Json
    }

    pub fn json(&mut self, fields: impl json::Fields) -> io::Result<()> {
        unless_closed(json::line(&mut self.out, self.options.charset(), fields))
    }

    pub fn document(&mut self, mut body: impl FnMut(&dyn Format, &mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        let format = self.options.format.format(self.options.charset(), self.options.standalone);
        unless_closed(format.document(&mut self.out, &mut |out| body(&*format, out)))
    }

    pub fn lines(&mut self, lines: impl IntoIterator<Item = Doc>) -> io::Result<()> {
        let mut lines = lines.into_iter();
        self.document(|format, out| format.lines(out, &mut lines))
    }

    /// Writes the `fields` if the format is JSON, and the `lines` if it is not.
    pub fn answer(&mut self, lines: impl IntoIterator<Item = Doc>, fields: impl json::Fields) -> io::Result<()> {
        if self.is_json() { self.json(fields) } else { self.lines(lines) }
    }

    pub fn note(&self, message: impl Into<String>, hint: impl Into<String>) {
        self.warn(&[Diagnostic::new(DiagnosticKind::Note, None, message).hint(hint)]);
    }

    pub fn warn(&self, warnings: &[Diagnostic]) {
        warnings.iter().for_each(|warning| self.show(warning, Severity::Warning));
    }

    pub fn error(&self, error: &Diagnostic) {
        self.show(error, Severity::Error);
    }

    fn show(&self, diagnostic: &Diagnostic, severity: Severity) {
        let in_colour = self.options.uses_colour(io::stderr().is_terminal() && environment::obeys_escape_codes());
        let text = render(diagnostic, self.source.as_deref(), severity, self.options.charset(), in_colour);
        // If stderr is closed, there is nowhere to report that.
        _ = writeln!(io::stderr(), "{text}");
    }
}

/// Ignores a closed pipe, as after `| head`, so that the command still ends with its own exit code.
pub fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    written.or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) })
}
