//! Which semantics a program can run under, and what to say of one that it can't.

use crate::semantics::{Construct, Language, Program, Semantics};
use crate::syntax::{Diagnostic, Kind, Parsed};
use crate::text::alternatives;

/// The first that has all its constructs, or else the first of all.
pub fn usual(language: &Language, program: &dyn Program) -> Semantics {
    let fits = |semantics: &&Semantics| program.lacked_by(semantics.name).is_none();
    *language.semantics.iter().find(fits).unwrap_or(&language.semantics[0])
}

pub fn admits(language: &Language, program: &dyn Program, semantics: &str) -> Parsed<()> {
    let Some(Construct { name, span, semantics: others }) = program.lacked_by(semantics) else { return Ok(()) };
    let error =
        Diagnostic::syntax(span, format!("`{semantics}` has no {name}")).label(format!("not part of `{semantics}`"));
    let quoted = |names: &[&str]| alternatives(names.iter().map(|own| format!("`{own}`")));
    let fitting: Vec<_> = others.iter().copied().filter(|other| program.lacked_by(other).is_none()).collect();
    let hint = match others.iter().find_map(|other| program.lacked_by(other)).filter(|_| fitting.is_empty()) {
        Some(second) => format!(
            "only {} would have it, but {} has no semantics with {} too; take one of the two out",
            quoted(others),
            language.title(),
            second.name
        ),
        None => format!(
            "choose {} with -s",
            quoted(&fitting.into_iter().filter(|own| !program.is_moot(own)).collect::<Vec<_>>())
        ),
    };
    Err(error.hint(hint))
}

/// The note that the program runs under this, since the default lacks one of its constructs.
pub fn instead(language: &Language, program: &dyn Program, semantics: Semantics) -> Option<Diagnostic> {
    let first = language.semantics[0].name;
    let lacked = program.lacked_by(first).filter(|_| program.lacked_by(semantics.name).is_none())?;
    let message = format!("this runs under `{}`, since `{first}` has no {}", semantics.name, lacked.name);
    Some(Diagnostic::new(Kind::Note, None, message).hint("-s chooses another semantics"))
}
