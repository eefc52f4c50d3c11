//! What a lecturer should know of a lecture that has no slip. It takes a trial run of each program.

use super::{Lecture, Live};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Detail, Ending, Outcome};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Span};
use crate::kernel::text::{counted, grouped};
use crate::workbench::load::Document;

/// Nobody clicks through more steps than this.
const LONGEST_WALK: u64 = 1_000;
/// A trial run goes no further, wherever the block starts.
const LONGEST_TRIAL: u64 = 1_000_000;

impl Lecture {
    /// In the order of the text, each with its place in it.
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

fn notes_on(live: &Live, Document { source, reading, staging, .. }: &Document) -> Parsed<Vec<Diagnostic>> {
    let loaded = reading.load(source)?;
    let semantics = loaded.semantics(reading.semantics.as_deref())?;
    // What is wrong with a program is often its point, so no remedy is offered.
    let remark = |what, error: &Diagnostic| {
        Diagnostic::new(DiagnosticKind::Note, error.span, format!("{what}: {}", error.message))
    };
    let warning = |message| Diagnostic::new(DiagnosticKind::Warning, None, message);
    let mut notes = loaded.notes_under(semantics);
    notes.extend(loaded.check().err().map(|error| remark("this program is ill typed", &error)));

    let (mut trace, bound) = (loaded.trace(semantics, Detail::Result)?, staging.step.saturating_add(LONGEST_WALK));
    trace.extend(bound.min(LONGEST_TRIAL) + 1, Deadline::NEVER);
    let (last, asked) = (trace.last(), live.request.step.unwrap_or(staging.step));
    match trace.ending().filter(|_| last <= *staging.walk.end()) {
        Some(ending) if ending.wants_input => notes.push(
            Diagnostic::new(DiagnosticKind::Note, None, "this program stops to ask for an integer")
                .hint("--input gives it one"),
        ),
        Some(ending) if ending.outcome == Outcome::Stuck && semantics.runs_the_program() => {
            notes.extend(loaded.stuck_at(ending).map(|stuck| remark("this program gets stuck", &stuck)))
        }
        Some(ending) if let Some(Ending { outcome: Outcome::Refuted, .. }) = loaded.unproved(semantics, ending)? => {
            notes.push(
                Diagnostic::new(DiagnosticKind::Note, None, "a condition of this proof is false")
                    .hint("the slide's last step shows which"),
            )
        }
        None if last > bound && *staging.walk.end() > bound => notes.push(
            Diagnostic::new(
                DiagnosticKind::Note,
                None,
                format!("this run has more than {} steps to click through", grouped(LONGEST_WALK)),
            )
            .hint("--to ends the slide sooner, and so does the > key"),
        ),
        _ => {}
    }
    if trace.ending().is_some() && asked > last {
        let message = format!("this block opens at step {}, but its run has {}", grouped(asked), counted(last, "step"));
        notes.push(warning(message).hint("lower --step or --from"));
    } else if !staging.walk.contains(&asked) {
        notes.push(
            warning(format!("step {} is not among those walked", grouped(asked))).hint("change --step, --from or --to"),
        );
    }
    Ok(notes)
}
