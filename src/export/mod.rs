//! Ways to print a view: text, JSON, LaTeX and Markdown.

mod diagnostic;
pub mod json;
mod latex;
mod latex_math;
mod markdown;
mod named;
mod text;

use std::io::{self, Write};
use std::ops::RangeInclusive;

pub use diagnostic::{Severity, render};
pub use named::{definitions, named};
pub use text::{ending_words, how_it_ended};

use crate::figure::Selection;
use crate::naming::Names;
use crate::semantics::{Configuration, RuleRef, Semantics, View};
use crate::text::{Charset, Class, Doc, Notation, doc};
use crate::trace::Trace;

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
pub enum Kind {
    Text,
    Json,
    Latex,
    Markdown,
}

impl Kind {
    /// LaTeX has its own way with symbols.
    pub fn charset(self, asked: Charset) -> Charset {
        if self == Kind::Latex { Charset::Unicode } else { asked }
    }

    /// JSON gets the text format, for what has no JSON form.
    pub fn format(self, charset: Charset, standalone: bool) -> Box<dyn Format> {
        match self {
            Kind::Text | Kind::Json => Box::new(text::Text(charset)),
            Kind::Latex => Box::new(latex::Latex { standalone }),
            Kind::Markdown => Box::new(markdown::Markdown(charset)),
        }
    }
}

/// A configuration of a trace, and the step that led to it.
pub struct Stage {
    pub step: u64,
    pub configuration: Configuration,
    pub arrow: &'static str,
    /// The view before the step.
    pub before: Option<View>,
    /// What the step added to the output.
    pub printed: Option<Doc>,
    /// The names that it is the first to use, with what they stand for.
    pub names: Vec<(String, Doc)>,
}

impl Stage {
    /// `where FAT = …`, for each of its new names.
    fn where_lines(&self) -> impl Iterator<Item = Doc> {
        self.names.iter().map(|name| doc!["where ", equation(name)])
    }

    /// `OP+ under ATR2, SEQ2 ×3`
    pub fn rules(&self) -> String {
        let Some((view, instance)) = self.before.as_ref().and_then(|view| Some((view, view.rule.as_ref()?))) else {
            return String::new();
        };
        let under = if view.context.is_empty() { String::new() } else { format!(" under {}", view.context_summary()) };
        let prints =
            self.printed.as_ref().map_or(String::new(), |item| format!(", prints {}", item.print(Charset::Unicode)));
        format!("{}{under}{prints}", instance.rule.name)
    }
}

/// The steps of a recorded trace that lie in the range.
pub fn stages(
    trace: &mut Trace,
    semantics: &Semantics,
    range: RangeInclusive<u64>,
) -> impl Iterator<Item = Stage> + use<> {
    let (first, last) = (*range.start(), trace.last().min(*range.end()));
    let (mut machine, usual) =
        (dyn_clone::clone_box(trace.at(first.saturating_sub(1))), semantics.arrow().unwrap_or("·"));
    let mut count = machine.configuration(Notation::default()).output.map_or(0, |output| output.len());
    (first..=last).map(move |step| {
        let before = (step > 0).then(|| machine.view());
        if step > 0 {
            _ = machine.step();
        }
        let arrow =
            before.as_ref().map_or("", |view| view.transition.as_ref().map_or(usual, |transition| transition.arrow));
        let configuration = machine.configuration(Notation::default());
        let printed =
            configuration.output.as_ref().filter(|output| output.len() > count).map(|output| output.get(count));
        count += usize::from(printed.is_some());
        Stage { step, configuration, arrow, before, printed, names: Vec::new() }
    })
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
