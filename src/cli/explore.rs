//! `semtui explore`

use super::task::Task;
use super::{Exit, Finished, tell, unless_closed};
use crate::host::clock::Deadline;
use crate::kernel::explore::{Exploration, Limits, Reached};
use crate::kernel::syntax::{self, Diagnostic};
use crate::kernel::text::{Doc, Notation, counted, doc};
use crate::render::{OutputFormat, Severity, dot, json, reached_words, tally_words};

impl Task<'_> {
    pub fn explore(mut self) -> Finished {
        let (loaded, semantics) = self.load_under(|_| None)?;
        let limits = Limits { steps: loaded.settings.step_limit(), draws: self.options.format == OutputFormat::Dot };
        let (mut exploration, ty) = (loaded.explore(semantics, None, limits)?, self.vet(&loaded, semantics)?);
        exploration.advance(Deadline::NEVER);
        exploration.endings().iter().find_map(|reached| reached.ending.error.clone()).map_or(Ok(()), Err)?;
        let (tally, charset) = (exploration.tally(), self.options.charset());
        let summary = tally_words(&tally, exploration.endings().len());
        match exploration.drawing() {
            Some(drawing) => {
                unless_closed(dot::graph(self.out, drawing, charset))?;
                let note = tally.limit.is_some().then(|| Diagnostic::new(syntax::DiagnosticKind::Note, None, summary));
                note.iter().for_each(|note| tell(note, None, Severity::Warning, self.options));
            }
            None if self.options.format == OutputFormat::Json => {
                unless_closed(json::line(self.out, charset, |fields| {
                    fields.field("language", loaded.language.name)?;
                    fields.field("semantics", semantics.name)?;
                    fields.field("outcome", if tally.limit.is_some() { "limit" } else { "done" })?;
                    fields.message(tally.limit.as_deref().unwrap_or_default())?;
                    fields.field("configurations", tally.configurations)?;
                    fields.field("can_loop", tally.can_loop)?;
                    fields.objects("results", exploration.endings(), |fields, reached| {
                        let ((steps, choices), last) =
                            (exploration.path_to(reached), reached.last.configuration(Notation::default()));
                        fields.ending(&json::Finish {
                            ending: &reached.ending,
                            last,
                            ty: ty.as_ref(),
                            steps,
                            source: &self.source,
                        })?;
                        fields.field("choices", choices.numbers().collect::<Vec<_>>())
                    })
                }))?
            }
            None => {
                let lines = exploration.endings().iter().flat_map(|reached| lines_for(&exploration, reached));
                self.print(lines.chain([summary.into()]).collect())?;
            }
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
