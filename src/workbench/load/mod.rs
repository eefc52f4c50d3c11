//! From a text to a program: which language it is in, and what to say if it is in none.

mod advice;
pub mod courses;
mod document;
mod fitting;
mod loaded;
mod lookup;
mod pane_names;
pub mod rule_files;

use std::rc::Rc;

use self::advice::Trial;
pub use self::document::{Document, Staging};
pub use self::fitting::Fitting;
pub use self::loaded::Loaded;
pub use self::lookup::Lookup;
#[cfg(test)]
pub use self::pane_names::PANE_TITLES;
pub use self::pane_names::{pane_name, panes_called};
use crate::kernel::semantics::{Course, Edition, Language, Program, Semantics, Settings, Wording};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source};
use crate::kernel::text::alternatives;
use crate::lang::LANGUAGES;

/// What the user has said about how to read a text.
#[derive(Clone, Default)]
pub struct Reading {
    pub language: Option<Language>,
    /// Narrows the guess, where no language is given.
    pub semantics: Option<String>,
    pub settings: Settings,
}

pub fn languages() -> impl Iterator<Item = Language> {
    LANGUAGES.into_iter()
}

/// `name` may be that of a rule file.
pub fn language_called(name: &str, lookup: &Lookup) -> Parsed<Language> {
    language_if_any(name, lookup).unwrap_or_else(|| {
        let names = languages().map(|language| format!("`{}`", language.name)).chain(["a `.rules` file".into()]);
        Err(Diagnostic::input(format!("there is no language `{name}`")).hint(format!("choose {}", alternatives(names))))
    })
}

/// `None` if the name is no language's, and does not look like a rule file's.
pub fn language_if_any(name: &str, lookup: &Lookup) -> Option<Parsed<Language>> {
    let answers_to = |language: &Language| {
        [language.name].iter().chain(language.extensions).any(|known| known.eq_ignore_ascii_case(name))
    };
    languages().find(answers_to).map(Ok).or_else(|| rule_files::called(name, lookup))
}

/// Finds the language that a semantics' rules and configurations belong to, and that language's own semantics.
///
/// L2's `am` runs AM code, so it belongs to the language AM. Most semantics belong to the language that lists them.
pub fn owner(language: &Language, semantics: Semantics) -> (Language, Semantics) {
    let machine = languages().find(|other| other.name == semantics.name && language.definition().is_none());
    machine.map_or_else(|| (language.clone(), semantics), |machine| (machine.clone(), machine.semantics[0]))
}

/// The course's words for the rules of a semantics. A rule file has its own.
pub fn wording(course: &Course, language: &Language, semantics: Semantics) -> Rc<Wording> {
    if language.definition().is_some() { Rc::default() } else { course.wording(owner(language, semantics).0.name) }
}

/// The built-in one that has the file's extension.
pub fn language_of_file(name: &str) -> Option<Language> {
    let (_, extension) = name.rsplit_once('.')?;
    languages().find(|language| language.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension)))
}

impl Reading {
    pub fn load(&self, source: &Rc<Source>) -> Parsed<Loaded> {
        let Some(language) = &self.language else { return self.guess(source) };
        let trial = Trial { language, source, settings: &self.settings };
        let program = language.read(source, &self.settings).map_err(|error| trial.advise(error))?;
        Ok(self.loaded(language, source, program))
    }

    fn loaded(&self, language: &Language, source: &Rc<Source>, program: Box<dyn Program>) -> Loaded {
        let (was_guessed, was_told_how) = (self.language.is_none(), self.semantics.is_some());
        Loaded {
            language: language.clone(),
            source: source.clone(),
            program: program.into(),
            settings: self.settings.clone(),
            was_guessed,
            was_told_how,
        }
    }

    /// The first language in which the text parses and checks, or else the first in which it parses. The coursework's
    /// additions count only if no language reads the text without them.
    fn guess(&self, source: &Rc<Source>) -> Parsed<Loaded> {
        let has_semantics =
            |language: &Language| self.semantics.as_ref().is_none_or(|name| language.semantics_called(name).is_ok());
        let any_has_it = LANGUAGES.iter().any(has_semantics);
        let (mut parsed, mut errors) = (Vec::new(), Vec::new());
        for language in LANGUAGES.into_iter().filter(|language| !any_has_it || has_semantics(language)) {
            match language.read(source, &self.settings).map(|program| self.loaded(&language, source, program)) {
                Ok(loaded) if loaded.program.report().edition == Edition::Notes && loaded.program.check().is_ok() => {
                    return Ok(loaded);
                }
                Ok(loaded) => parsed.push(loaded),
                Err(error) if error.kind == DiagnosticKind::Limit => return Err(error),
                Err(error) => errors.push((language, error)),
            }
        }
        let doubt = |loaded: &Loaded| match loaded.program.report().edition {
            Edition::Notes | Edition::NewMeaning => None,
            Edition::NewSyntax => Some(loaded.program.check().is_err()),
        };
        parsed.into_iter().min_by_key(doubt).ok_or_else(|| {
            let furthest = errors.into_iter().rev().max_by_key(|(_, error)| error.span.map(|span| span.start()));
            let (language, error) = furthest.expect("some language was tried");
            Trial { language: &language, source, settings: &self.settings }.mend(error).hint(format!(
                "no language reads this text, and {} gets furthest; --lang shows what another makes of it",
                language.title()
            ))
        })
    }
}
