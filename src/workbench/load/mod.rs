//! Turns a text into a program. It decides which language the text is in, and gives advice if the text has an error.

mod advice;
pub mod courses;
mod document;
mod loaded;
mod lookup;
pub mod pane_names;
pub mod rule_files;

use std::rc::Rc;

use self::advice::Trial;
pub use self::document::{Document, ViewOptions};
pub use self::loaded::Loaded;
pub use self::lookup::Lookup;
use crate::kernel::semantics::{Course, Edition, Language, Semantics, Settings, Style, Wording};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source};
use crate::kernel::text::alternatives;
use crate::lang::LANGUAGES;

/// The name of the language of machine code. A language that compiles to it has a semantics of the same name.
const MACHINE: &str = "am";

/// What the user has said about how to read a text.
#[derive(Clone, Default)]
pub struct Reading {
    pub language: Option<Language>,
    /// If no language is given, only the languages that have this semantics are tried.
    pub semantics: Option<String>,
    pub settings: Settings,
}

pub fn languages() -> impl Iterator<Item = Language> {
    LANGUAGES.into_iter()
}

/// The name may also be that of a rule file.
pub fn language_called(name: &str, lookup: &Lookup) -> Parsed<Language> {
    language_if_any(name, lookup).unwrap_or_else(|| {
        let names = languages().map(|language| format!("`{}`", language.name)).chain(["a `.rules` file".into()]);
        Err(Diagnostic::input(format!("there is no language `{name}`")).hint(format!("choose {}", alternatives(names))))
    })
}

/// Returns `None` if no language has the name, and it does not look like the name of a rule file.
pub fn language_if_any(name: &str, lookup: &Lookup) -> Option<Parsed<Language>> {
    let has_the_name = |language: &Language| {
        [language.name].iter().chain(language.extensions).any(|known| known.eq_ignore_ascii_case(name))
    };
    languages().find(has_the_name).map(Ok).or_else(|| rule_files::called(name, lookup))
}

/// Finds the language that a semantics' rules and configurations belong to, and that language's own semantics.
///
/// L2's `am` runs AM code, so it belongs to the language AM. Most semantics belong to the language that lists them.
pub fn owner(language: &Language, semantics: Semantics) -> (Language, Semantics) {
    let runs_code = language.definition().is_none() && semantics.name == MACHINE;
    let machine = languages().find(|other| runs_code && is_machine(other));
    machine.map_or_else(|| (language.clone(), semantics), |machine| (machine.clone(), machine.semantics[0]))
}

pub fn is_machine(language: &Language) -> bool {
    language.definition().is_none() && language.name == MACHINE
}

/// Returns the semantics in which the language's programs are proved, if it has one.
pub fn program_logic(language: &Language) -> Option<Semantics> {
    language.semantics.iter().copied().find(|semantics| semantics.style == Style::Proof)
}

/// Returns the course's words for the rules of a semantics. A course does not change a rule file's words.
pub fn wording(course: &Course, language: &Language, semantics: Semantics) -> Rc<Wording> {
    if language.definition().is_some() { Rc::default() } else { course.wording(owner(language, semantics).0.name) }
}

/// Finds the built-in language that has the file's extension.
pub fn language_of_file(name: &str) -> Option<Language> {
    let (_, extension) = name.rsplit_once('.')?;
    languages().find(|language| language.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension)))
}

impl Reading {
    pub fn load(&self, source: &Rc<Source>) -> Parsed<Loaded> {
        let Some(language) = &self.language else { return self.guess(source) };
        let trial = Trial { language, source, settings: &self.settings };
        self.load_as(language, source).map_err(|error| trial.suggest_fix_or_language(error))
    }

    fn load_as(&self, language: &Language, source: &Rc<Source>) -> Parsed<Loaded> {
        let loaded = Loaded::read(language, source, &self.settings)?;
        Ok(Loaded { was_guessed: self.language.is_none(), asked_semantics: self.semantics.clone(), ..loaded })
    }

    /// Chooses the first language in which the text parses and checks, or else the first in which it parses. The
    /// coursework's additions count only if no language reads the text without them.
    fn guess(&self, source: &Rc<Source>) -> Parsed<Loaded> {
        let has_semantics =
            |language: &Language| self.semantics.as_ref().is_none_or(|name| language.semantics_called(name).is_ok());
        let any_has_it = LANGUAGES.iter().any(has_semantics);
        let (mut parsed, mut errors) = (Vec::new(), Vec::new());
        for language in LANGUAGES.into_iter().filter(|language| !any_has_it || has_semantics(language)) {
            match self.load_as(&language, source) {
                Ok(loaded) if loaded.program.report().edition == Edition::Notes && loaded.program.check().is_ok() => {
                    return Ok(loaded);
                }
                Ok(loaded) => parsed.push(loaded),
                Err(error) if error.kind == DiagnosticKind::Limit => return Err(error),
                Err(error) => errors.push((language, error)),
            }
        }
        let rank = |loaded: &Loaded| match loaded.program.report().edition {
            Edition::Notes | Edition::NewMeaning => None,
            Edition::NewSyntax => Some(loaded.program.check().is_err()),
        };
        parsed.into_iter().min_by_key(rank).ok_or_else(|| {
            let furthest = errors.into_iter().rev().max_by_key(|(_, error)| error.span.map(|span| span.start()));
            let (language, error) = furthest.expect("some language was tried");
            Trial { language: &language, source, settings: &self.settings }.suggest_fix(error).hint(format!(
                "no language reads this text, and {} gets furthest; --lang shows what another makes of it",
                language.title()
            ))
        })
    }
}
