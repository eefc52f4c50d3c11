//! Which semantics a program can run under, and what to say about one that it can't run under.

use crate::kernel::semantics::{Construct, Language, Program, Semantics};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Span};
use crate::kernel::text::alternatives;

/// Compares the constructs that a program uses with those that each semantics of its language has.
pub struct Fitting<'a> {
    language: &'a Language,
    used: &'a [(Construct, Span)],
}

impl<'a> Fitting<'a> {
    pub fn new(language: &'a Language, program: &'a dyn Program) -> Self {
        Fitting { language, used: &program.report().constructs }
    }

    /// The first semantics that has all of the program's constructs. If none has, it is the language's default.
    pub fn usual(&self) -> Semantics {
        *self.language.semantics.iter().find(|own| self.fits(own)).unwrap_or(&self.language.semantics[0])
    }

    /// Whether the semantics has all of the program's constructs, and does not just repeat an earlier semantics.
    pub fn suits(&self, semantics: &Semantics) -> bool {
        let is_used = |construct| self.used.iter().any(|(used, _)| *used == construct);
        self.fits(semantics) && semantics.differs_only_in.is_none_or(is_used)
    }

    /// The error names a construct that the semantics lacks, and the semantics that have it.
    pub fn admits(&self, semantics: Semantics) -> Parsed<()> {
        let Some((construct, span)) = semantics.first_lacked(self.used) else { return Ok(()) };
        let others: Vec<_> = self.language.semantics.iter().filter(|own| !own.lacks.contains(&construct)).collect();
        let second = others.iter().find_map(|other| other.first_lacked(self.used));
        let hint = match second.filter(|_| !others.iter().any(|other| self.fits(other))) {
            Some((Construct(second), _)) => format!(
                "only {} would have it, but {} has no semantics with {second} too; take one of the two out",
                quoted(others),
                self.language.title(),
            ),
            None => format!("choose {} with -s", quoted(others.into_iter().filter(|other| self.suits(other)))),
        };
        let error = Diagnostic::syntax(span, format!("`{}` has no {}", semantics.name, construct.0));
        Err(error.label(format!("not part of `{}`", semantics.name)).hint(hint))
    }

    /// The note that the program runs under this semantics because the default one lacks a construct.
    pub fn instead(&self, semantics: Semantics) -> Option<Diagnostic> {
        let default = self.language.semantics[0];
        let (Construct(lacked), _) = default.first_lacked(self.used).filter(|_| self.fits(&semantics))?;
        let message = format!("this runs under `{}`, since `{}` has no {lacked}", semantics.name, default.name);
        Some(Diagnostic::new(DiagnosticKind::Note, None, message).hint("-s chooses another semantics"))
    }

    fn fits(&self, semantics: &Semantics) -> bool {
        semantics.first_lacked(self.used).is_none()
    }
}

fn quoted<'a>(semantics: impl IntoIterator<Item = &'a Semantics>) -> String {
    alternatives(semantics.into_iter().map(|own| format!("`{}`", own.name)))
}
