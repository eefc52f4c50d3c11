//! Shows a view as text, JSON, LaTeX, Markdown or HTML. Nothing here knows a language or the terminal.

mod diagnostic;
pub mod dot;
mod endings;
pub mod figure;
pub mod json;
mod latex;
mod latex_math;
mod markdown;
pub mod page;
mod stage;
mod text;

use std::io::{self, Write};

pub use diagnostic::{Severity, render};
pub use endings::{ending_words, how_it_ended, reached_words, result, tally_words, tested_words, tests_summary};
pub use stage::{Stage, definitions, derivation, named, stages, starred};

use self::figure::Selection;
use crate::kernel::semantics::RuleRef;
use crate::kernel::text::{Charset, Doc};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum OutputFormat {
    Text,
    Json,
    Latex,
    Markdown,
    /// For explore: a graph for Graphviz
    Dot,
}

impl OutputFormat {
    /// LaTeX has commands for the symbols, so it never needs their ASCII forms.
    pub fn charset(self, asked: Charset) -> Charset {
        if self == OutputFormat::Latex { Charset::Unicode } else { asked }
    }

    /// JSON and dot get the text format, for the output that has no form in them.
    pub fn format(self, charset: Charset, standalone: bool) -> Box<dyn Format> {
        match self {
            OutputFormat::Text | OutputFormat::Json | OutputFormat::Dot => Box::new(text::Text(charset)),
            OutputFormat::Latex => Box::new(latex::Latex { standalone }),
            OutputFormat::Markdown => Box::new(markdown::Markdown(charset)),
        }
    }
}

/// A format that people read. JSON has a different shape, and is written by [`json`].
pub trait Format {
    /// Writes the start of the document, then the `body`, and then the end.
    fn document(&self, out: &mut dyn Write, body: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        body(out)
    }

    fn sequence(&self, out: &mut dyn Write, steps: &mut dyn Iterator<Item = Stage>) -> io::Result<()>;

    fn derivation(&self, out: &mut dyn Write, selection: &Selection) -> io::Result<()>;

    fn sheet(&self, out: &mut dyn Write, title: &str, rules: &[RuleRef]) -> io::Result<()>;

    /// Writes lines of terms, such as a legend or some code.
    fn lines(&self, out: &mut dyn Write, lines: &mut dyn Iterator<Item = Doc>) -> io::Result<()>;

    /// Writes a sentence after a sequence or a derivation.
    fn remark(&self, out: &mut dyn Write, remark: &str) -> io::Result<()>;
}
