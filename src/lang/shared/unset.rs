//! The note about variables that a program reads before it sets them.

use std::collections::HashSet;

use crate::kernel::data::Name;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Span};

/// Makes a note that names those variables. `uses` are in the order of execution, and the flag marks an assignment.
pub fn unset_note(given: &[Name], uses: impl Iterator<Item = (Name, Span, bool)>) -> Option<Diagnostic> {
    let mut seen: HashSet<Name> = given.iter().copied().collect();
    let unset: Vec<_> = uses.filter(|(name, _, assigns)| seen.insert(*name) && !assigns).take(6).collect();
    let (first, span, _) = unset.first()?;
    let names = unset.iter().map(|(name, ..)| format!("`{name}`")).collect::<Vec<_>>().join(", ");
    let message =
        format!("{names} may be read before being set, and so start{} at 0", if unset.len() == 1 { "s" } else { "" });
    Some(
        Diagnostic::new(DiagnosticKind::RunNote, *span, message)
            .hint(format!("use --set {first}=3 to start elsewhere")),
    )
}
