//! Shows a view as text, JSON, LaTeX, Markdown or HTML. Nothing here knows a language or the terminal.

mod diagnostic;
pub mod dot;
mod endings;
pub mod figure;
mod format;
pub mod json;
mod latex;
mod latex_math;
mod markdown;
mod named;
pub mod page;
mod properties;
mod stage;
mod text;

pub use diagnostic::{Severity, render};
pub use endings::{ending_words, how_it_ended, reached_words, result, tally_words};
pub use format::Format;
pub use named::{definitions, derivation, named};
pub use properties::{tested_words, tests_summary};
pub use stage::{Stage, stages, starred};

use crate::kernel::text::Charset;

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
