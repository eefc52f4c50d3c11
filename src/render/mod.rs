//! Shows a view as text, JSON, LaTeX, Markdown or HTML. Nothing here knows a language or the terminal.

mod diagnostic;
pub mod dot;
pub mod figure;
pub mod json;
mod latex;
mod latex_math;
mod markdown;
mod named;
pub mod page;
mod properties;
mod text;

use std::io::{self, Write};
use std::ops::RangeInclusive;

pub use diagnostic::{Severity, render};
pub use named::{definitions, named};
pub use properties::{tested_words, tests_summary};
pub use text::{ending_words, how_it_ended, reached_words, result, tally_words};

use crate::kernel::data::Item;
use crate::kernel::naming::Names;
use crate::kernel::semantics::{Configuration, RuleRef, Semantics, View};
use crate::kernel::text::{Charset, Class, Doc, Notation, counted, doc};
use crate::kernel::trace::{Stops, Trace};
use crate::render::figure::Selection;

/// A format that people read. JSON goes its own way, in [`json`].
pub trait Format {
    /// Begins and ends whatever `body` writes.
    fn document(&self, out: &mut dyn Write, body: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        body(out)
    }

    fn sequence(&self, out: &mut dyn Write, steps: &mut dyn Iterator<Item = Stage>) -> io::Result<()>;

    fn derivation(&self, out: &mut dyn Write, selection: &Selection) -> io::Result<()>;

    fn sheet(&self, out: &mut dyn Write, title: &str, rules: &[RuleRef]) -> io::Result<()>;

    /// Lines of terms, such as a legend or some code.
    fn lines(&self, out: &mut dyn Write, lines: &mut dyn Iterator<Item = Doc>) -> io::Result<()>;

    /// A sentence after a sequence or a derivation.
    fn remark(&self, out: &mut dyn Write, remark: &str) -> io::Result<()>;
}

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
    /// LaTeX has its own way with symbols.
    pub fn charset(self, asked: Charset) -> Charset {
        if self == OutputFormat::Latex { Charset::Unicode } else { asked }
    }

    /// JSON gets the text format, for what has no JSON form.
    pub fn format(self, charset: Charset, standalone: bool) -> Box<dyn Format> {
        match self {
            OutputFormat::Text | OutputFormat::Json | OutputFormat::Dot => Box::new(text::Text(charset)),
            OutputFormat::Latex => Box::new(latex::Latex { standalone }),
            OutputFormat::Markdown => Box::new(markdown::Markdown(charset)),
        }
    }
}

/// A configuration of a trace, and the step that led to it.
pub struct Stage {
    pub step: u64,
    pub configuration: Configuration,
    pub arrow: String,
    /// How many steps the arrow stands for, if it is `→*`.
    pub merged: Option<u64>,
    /// The view before the last step.
    pub before: Option<View>,
    /// What those steps added to the output.
    pub printed: Vec<Item>,
    /// The names that it is the first to use, with what they stand for.
    pub names: Vec<(String, Doc)>,
}

impl Stage {
    /// `where FAT = …`, for each of its new names.
    fn where_lines(&self) -> impl Iterator<Item = Doc> {
        self.names.iter().map(|name| doc!["where ", equation(name)])
    }

    /// `OP+ under ATR2, SEQ2 ×3`, or `5 steps`.
    pub fn rules(&self) -> String {
        let rules = match self.merged {
            Some(steps) => counted(steps, "step"),
            None => self.before.as_ref().map(View::rules_summary).unwrap_or_default(),
        };
        let printed = Doc::list(self.printed.iter().map(Doc::quoted).collect(), " and ".into());
        if self.printed.is_empty() { rules } else { format!("{rules}, prints {}", printed.print(Charset::Unicode)) }
    }
}

/// The steps of a recorded trace that lie in the range. With `stops`, only those are given, and the two ends.
pub fn stages(
    trace: &mut Trace,
    semantics: Semantics,
    range: RangeInclusive<u64>,
    stops: Option<Stops>,
) -> impl Iterator<Item = Stage> + use<> {
    let (first, last) = (*range.start(), trace.last().min(*range.end()));
    let mut previous = first.saturating_sub(1);
    let (mut machine, usual) = (dyn_clone::clone_box(trace.at(previous)), semantics.arrow().unwrap_or("·"));
    let mut count = machine.configuration(Notation::default()).output.map_or(0, |output| output.items.len());
    (first..=last).filter_map(move |step| {
        let before = (step > 0).then(|| machine.clone());
        if step > 0 {
            _ = machine.step();
        }
        if step != first && step != last && stops.as_ref().is_some_and(|stops| !stops.is_at(&*machine)) {
            return None;
        }
        let before = before.map(|before| before.view());
        let merged = (stops.is_some() && step != first).then_some(step - std::mem::replace(&mut previous, step));
        let arrow = match (&before, merged) {
            (_, Some(_)) if semantics.arrow().is_some() => starred(usual),
            (Some(View { transition: Some(transition), .. }), _) => transition.arrow.into(),
            (Some(_), _) => usual.into(),
            (None, _) => String::new(),
        };
        let configuration = machine.configuration(Notation::default());
        let items = configuration.output.as_ref().map(|output| output.items.clone()).unwrap_or_default();
        let printed = (count..items.len()).map(|nth| items.get(nth)).collect();
        count = items.len();
        Some(Stage { step, configuration, arrow, merged, before, printed, names: Vec::new() })
    })
}

/// `→*`, which stands for any number of steps.
pub fn starred(arrow: &str) -> String {
    format!("{arrow}*")
}

/// A derivation that has had `names` put into it, and then what those stand for.
pub fn derivation(format: &dyn Format, out: &mut dyn Write, selection: &Selection, names: &Names) -> io::Result<()> {
    format.derivation(out, selection)?;
    match definitions(names) {
        legend if legend.is_empty() => Ok(()),
        legend => format.lines(out, &mut legend.iter().map(equation)),
    }
}

/// `FAT = …`
fn equation((name, definition): &(String, Doc)) -> Doc {
    doc![Doc::text(name, Class::Alias), " = ", definition]
}
