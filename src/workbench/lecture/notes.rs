//! The notes and warnings that `check` gives about a lecture. Finding them takes a trial run of each program.

use super::{Lecture, Live, warning};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Detail, Ending, Outcome};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Span};
use crate::kernel::text::{counted, grouped};
use crate::workbench::load::Document;

/// Nobody clicks through more steps than this.
const MOST_CLICKS: u64 = 1_000;
/// A trial run stops at this step, even if the block opens at a later one.
const LONGEST_TRIAL: u64 = 1_000_000;

impl Lecture {
    /// Returns the notes in the order of the text. Their spans are in the Markdown.
    pub fn notes(&self) -> Vec<Diagnostic> {
        let of_program = |live: &Live| {
            let Ok(document) = &live.document else { return Vec::new() };
            let notes = notes_on(live, document).unwrap_or_default();
            notes.into_iter().map(|note| live.place(note, document, &self.source)).collect()
        };
        let mut notes: Vec<_> = self.warnings.iter().cloned().chain(self.programs().flat_map(of_program)).collect();
        notes.sort_by_key(|note| note.span.map(Span::start));
        notes
    }
}

fn notes_on(live: &Live, document: &Document) -> Parsed<Vec<Diagnostic>> {
    let ((loaded, semantics, mut trace), view_options) = (document.start(Detail::Result)?, &document.view_options);
    let note = |message: &str| Diagnostic::new(DiagnosticKind::Note, None, message);
    // A lecture often shows a wrong program on purpose, so the hints of the error are left out.
    let remark = |what, error: &Diagnostic| {
        Diagnostic::new(DiagnosticKind::Note, error.span, format!("{what}: {}", error.message))
    };
    let mut notes = loaded.notes_under(semantics);
    notes.extend(loaded.check().err().map(|error| remark("this program is ill typed", &error)));

    let bound = view_options.step.saturating_add(MOST_CLICKS);
    trace.extend(bound.min(LONGEST_TRIAL) + 1, Deadline::NEVER);
    let (last, asked) = (trace.last(), live.request.step.unwrap_or(view_options.step));
    notes.extend(match trace.ending().filter(|_| last <= *view_options.step_range.end()) {
        Some(ending) if ending.wants_input => {
            Some(note("this program stops to ask for an integer").hint("--input gives it one"))
        }
        Some(ending) if ending.outcome == Outcome::Stuck && semantics.runs_the_program() => {
            loaded.stuck_at(ending).map(|stuck| remark("this program gets stuck", &stuck))
        }
        Some(ending) if let Some(Ending { outcome: Outcome::Refuted, .. }) = loaded.unproved(semantics, ending)? => {
            Some(note("a condition of this proof is false").hint("the slide's last step shows which"))
        }
        None if last > bound && *view_options.step_range.end() > bound => {
            let message = format!("this run has more than {} steps to click through", grouped(MOST_CLICKS));
            Some(note(&message).hint("--to ends the slide sooner, and so does the > key"))
        }
        _ => None,
    });
    if trace.ending().is_some() && asked > last {
        let message = format!("this block opens at step {}, but its run has {}", grouped(asked), counted(last, "step"));
        notes.push(warning(None, message).hint("lower --step or --from"));
    } else if !view_options.step_range.contains(&asked) {
        let message = format!("step {} is not among those walked", grouped(asked));
        notes.push(warning(None, message).hint("change --step, --from or --to"));
    }
    Ok(notes)
}
