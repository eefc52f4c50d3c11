//! Ways to print a view: text, JSON, LaTeX and Markdown.

mod diagnostic;
pub mod json;
mod latex;
mod latex_math;
mod markdown;
mod text;

use std::io::{self, Write};
use std::ops::RangeInclusive;

pub use diagnostic::{Severity, render};
pub use text::ending_words;

use crate::data::Rows;
use crate::figure::Selection;
use crate::semantics::{Configuration, Semantics, Sheet, View};
use crate::text::{Charset, Doc, Notation};
use crate::trace::Trace;

/// A format that people read. JSON goes its own way, in [`json`].
pub trait Format {
    /// Begins and ends whatever `body` writes.
    fn document(&self, out: &mut dyn Write, body: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        body(out)
    }

    fn sequence(&self, out: &mut dyn Write, steps: &mut dyn Iterator<Item = Stage>) -> io::Result<()>;

    fn derivation(&self, out: &mut dyn Write, selection: &Selection) -> io::Result<()>;

    fn sheet(&self, out: &mut dyn Write, sheet: &Sheet) -> io::Result<()>;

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
}

impl Stage {
    /// `OP+ under ATR2, SEQ2 ×3`
    pub fn rules(&self) -> String {
        let Some((view, instance)) = self.before.as_ref().and_then(|view| Some((view, view.rule.as_ref()?))) else {
            return String::new();
        };
        if view.context.is_empty() {
            instance.rule.name.into()
        } else {
            format!("{} under {}", instance.rule.name, view.context_summary())
        }
    }
}

/// The steps of a recorded trace that lie in the range.
pub fn stages(
    trace: &mut Trace,
    semantics: &Semantics,
    range: RangeInclusive<u64>,
    notation: Notation,
) -> impl Iterator<Item = Stage> + use<> {
    let (first, last) = (*range.start(), trace.last().min(*range.end()));
    let (mut machine, usual) =
        (dyn_clone::clone_box(trace.at(first.saturating_sub(1))), semantics.arrow().unwrap_or("·"));
    (first..=last).map(move |step| {
        let before = (step > 0).then(|| machine.view(notation));
        if step > 0 {
            _ = machine.step();
        }
        let arrow =
            before.as_ref().map_or("", |view| view.transition.as_ref().map_or(usual, |transition| transition.arrow));
        Stage { step, configuration: machine.configuration(notation), arrow, before }
    })
}

/// A derivation, with the legend for any names in it.
pub fn derivation(format: &dyn Format, out: &mut dyn Write, view: &View, selection: &Selection) -> io::Result<()> {
    format.derivation(out, selection)?;
    for legend in view.listings.iter().filter(|listing| listing.is_legend) {
        // Every state but the first is made by one of the judgements, so the latest are the ones in use.
        let (rows, skipped) = (legend.rows.clone(), legend.rows.len().saturating_sub(selection.entries.len() + 1));
        format.lines(out, &mut Rows::new(rows.len() - skipped, move |nth| rows.get(skipped + nth).doc).iter())?;
    }
    Ok(())
}
