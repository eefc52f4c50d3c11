//! `semtui explore`

use super::console::unless_closed;
use super::task::Task;
use super::{Exit, Finished};
use crate::host::clock::Deadline;
use crate::kernel::explore::{Exploration, Limits, Reached};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind};
use crate::kernel::text::{Doc, Notation, counted, doc};
use crate::render::{OutputFormat, dot, json, reached_words, tally_words};

impl Task<'_> {
    pub fn explore(self) -> Finished {
        let (loaded, semantics) = self.load_under(|_| None)?;
        let draws = self.console.options.format == OutputFormat::Dot;
        let mut exploration = loaded.explore(semantics, None, Limits { steps: loaded.settings.step_limit(), draws })?;
        let ty = self.check_before_run(&loaded, semantics)?;
        exploration.advance(Deadline::NEVER);
        let (endings, tally, charset) = (exploration.endings(), exploration.tally(), self.charset());
        endings.iter().find_map(|reached| reached.ending.error.clone()).map_or(Ok(()), Err)?;
        let summary = tally_words(&tally, endings.len());
        if let Some(drawing) = exploration.drawing() {
            unless_closed(dot::graph(&mut self.console.out, drawing, charset))?;
            let note = tally.limit.is_some().then(|| Diagnostic::new(DiagnosticKind::Note, None, summary));
            self.console.warn(note.as_slice());
        } else {
            let lines = endings.iter().flat_map(|reached| lines_for(&exploration, reached));
            self.console.answer(lines.chain([summary.into()]), |fields| {
                fields.field("language", loaded.language.name)?;
                fields.field("semantics", semantics.name)?;
                fields.field("outcome", if tally.limit.is_some() { "limit" } else { "done" })?;
                fields.message(tally.limit.as_deref().unwrap_or_default())?;
                fields.field("configurations", tally.configurations)?;
                fields.field("can_loop", tally.can_loop)?;
                fields.objects("results", endings, |fields, reached @ Reached { ending, last, .. }| {
                    let ((steps, choices), last) =
                        (exploration.path_to(reached), last.configuration(Notation::default()));
                    fields.ending(&json::RunEnd { ending, last, ty: ty.as_ref(), steps, source: &self.source })?;
                    fields.field("choices", choices.numbers().collect::<Vec<_>>())
                })
            })?;
        }
        // The process is about to end, and freeing the search piece by piece would only delay that.
        std::mem::forget(exploration);
        Ok(if tally.limit.is_some() { Exit::NoAnswer } else { Exit::Done })
    }
}

fn lines_for(exploration: &Exploration, reached: &Reached) -> impl Iterator<Item = Doc> + use<> {
    let (steps, choices) = exploration.path_to(reached);
    let route = if choices.is_empty() { String::new() } else { format!(", by --choose {choices}") };
    let why = Some(reached.ending.message.clone()).filter(|why| !why.is_empty());
    let details = why.into_iter().chain([format!("in {}{route}", counted(steps, "step"))]);
    [reached_words(reached)].into_iter().chain(details.map(|detail| doc!["       ", detail]))
}
