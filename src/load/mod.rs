//! From a text to a program: which language it is in, and what to say if it is in none.

mod advice;
pub mod courses;
mod fitting;
pub mod rule_files;

use std::path::PathBuf;
use std::rc::Rc;

use self::advice::Trial;
pub use self::fitting::admits;
use crate::explore::{Exploration, Limits};
use crate::lang::LANGUAGES;
use crate::naming::Glossary;
use crate::semantics::{
    Chooser, Course, Detail, Edition, Ending, Language, Machine, Outcome, Program, RuleRef, Semantics, Settings, Style,
    Wording,
};
use crate::syntax::{Diagnostic, Kind, Parsed, Source, tokens};
use crate::text::{Doc, alternatives};
use crate::trace::Trace;

#[derive(Clone)]
pub struct Loaded {
    pub language: Language,
    pub source: Rc<Source>,
    pub program: Rc<dyn Program>,
    pub settings: Settings,
    was_guessed: bool,
    /// Whether the user named a semantics.
    was_told_how: bool,
}

/// A program's text, with where it came from and how to read it.
#[derive(Clone)]
pub struct Document {
    pub source: Rc<Source>,
    /// The file to watch, if it came from one. It is absolute.
    pub path: Option<PathBuf>,
    pub reading: Reading,
    /// A second semantics.
    pub beside: Option<String>,
    /// The language of that one, if it is not the first's.
    pub rival: Option<Language>,
}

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
pub fn language_called(name: &str) -> Parsed<Language> {
    let answers_to = |language: &Language| {
        [language.name].iter().chain(language.extensions).any(|known| known.eq_ignore_ascii_case(name))
    };
    languages().find(answers_to).map(Ok).or_else(|| rule_files::called(name)).unwrap_or_else(|| {
        let names = languages().map(|language| format!("`{}`", language.name)).chain(["a `.rules` file".into()]);
        Err(Diagnostic::input(format!("there is no language `{name}`")).hint(format!("choose {}", alternatives(names))))
    })
}

/// The language whose rules and configurations a semantics has. A machine's are its own, whichever language was compiled.
pub fn owner(language: &Language, semantics: Semantics) -> Language {
    let machine = languages().find(|other| other.name == semantics.name && language.definition().is_none());
    machine.unwrap_or_else(|| language.clone())
}

/// The course's words for the rules of a semantics. A rule file has its own.
pub fn wording(course: &Course, language: &Language, semantics: Semantics) -> Rc<Wording> {
    if language.definition().is_some() { Rc::default() } else { course.wording(owner(language, semantics).name) }
}

/// The built-in one that has the file's extension.
pub fn language_of_file(name: &str) -> Option<Language> {
    let (_, extension) = name.rsplit_once('.')?;
    languages().find(|language| language.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension)))
}

impl Document {
    pub fn new(source: Rc<Source>, reading: Reading) -> Document {
        Document { source, path: None, reading, beside: None, rival: None }
    }

    /// `name` is a semantics or a rule file.
    pub fn set_beside(&mut self, name: &str) -> Parsed<()> {
        self.rival = rule_files::has_extension(name).then(|| language_called(name)).transpose()?;
        self.beside = self.rival.is_none().then(|| name.to_owned());
        Ok(())
    }

    /// The program's, and those of its rules.
    pub fn paths(&self) -> Vec<PathBuf> {
        let rules = self.reading.language.iter().chain(&self.rival).flat_map(Language::rule_files);
        self.path.iter().chain(rules.map(|file| &file.path)).cloned().collect()
    }

    /// Reads its rule files again, and gives whether it has any. If one has a slip, nothing changes.
    pub fn reread_rules(&mut self) -> Parsed<bool> {
        let again = |language: &Option<Language>| language.as_ref().and_then(rule_files::again).transpose();
        let (language, rival) = (again(&self.reading.language)?, again(&self.rival)?);
        let has_any = language.is_some() || rival.is_some();
        self.reading.language = language.or(self.reading.language.take());
        self.rival = rival.or(self.rival.take());
        Ok(has_any)
    }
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
                Ok(loaded) if loaded.program.edition() == Edition::Notes && loaded.program.check().is_ok() => {
                    return Ok(loaded);
                }
                Ok(loaded) => parsed.push(loaded),
                Err(error) if error.kind == Kind::Limit => return Err(error),
                Err(error) => errors.push((language, error)),
            }
        }
        let doubt = |loaded: &Loaded| match loaded.program.edition() {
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

impl Loaded {
    /// One whose names are spelt like no word of the program, and like none of its language's rules.
    pub fn glossary(&self) -> Glossary {
        let rules: Vec<_> = self.language.semantics.iter().flat_map(|own| self.language.rules(*own)).collect();
        let given = self.settings.start.iter().map(|(name, _)| name.as_str());
        let ours: Vec<&str> = rules.iter().flat_map(|rule| rule.words()).chain(given).collect();
        Glossary::avoiding(tokens(self.source.text()).map(|token| token.text).chain(ours))
    }

    /// If `name` is `None`, the first that has all the program's constructs.
    pub fn semantics(&self, name: Option<&str>) -> Parsed<Semantics> {
        name.map_or(Ok(fitting::usual(&self.language, &*self.program)), |name| {
            self.language.semantics_called(name).map_err(Diagnostic::input)
        })
    }

    /// The error names the semantics that have what this one lacks.
    pub fn admits(&self, semantics: &str) -> Parsed<()> {
        admits(&self.language, &*self.program, semantics)
    }

    /// Whether it has all the program's constructs, and differs from the others in one of them.
    pub fn suits(&self, semantics: Semantics) -> bool {
        self.program.lacked_by(semantics.name).is_none() && !self.program.is_moot(semantics.name)
    }

    /// The one that it is most instructive to set beside this.
    pub fn partner(&self, semantics: Semantics) -> Option<Semantics> {
        let mut others =
            self.language.semantics.iter().filter(|other| other.name != semantics.name && self.suits(**other));
        others.clone().find(|other| Some(other.name) == semantics.partner).or_else(|| others.next()).copied()
    }

    /// It starts from that step, or else where the choices that were given run out.
    pub fn explore(&self, semantics: Semantics, from_step: Option<u64>, limits: Limits) -> Parsed<Exploration> {
        if !semantics.runs_the_program() {
            let error = Diagnostic::input(format!(
                "`{}` does not run the program, so there is nothing to explore",
                semantics.name
            ));
            return Err(error.hint(format!("use -s {}", self.semantics(None)?.name)));
        }
        Ok(Exploration::new(self.machine(semantics, Detail::Result)?, &self.settings.choices, from_step, limits))
    }

    pub fn trace(&self, semantics: Semantics, detail: Detail) -> Parsed<Trace> {
        let mut short_loops = self.program.short_loops();
        if !short_loops.is_empty() {
            let other_course = courses::for_long_bodies();
            short_loops.iter_mut().for_each(|short| short.advice += &other_course);
        }
        Ok(Trace::new(self.start(semantics, detail)?, short_loops))
    }

    /// A machine that follows the choices that were given.
    pub fn start(&self, semantics: Semantics, detail: Detail) -> Parsed<Box<dyn Machine>> {
        Ok(Chooser::round(self.machine(semantics, detail)?, &self.settings.choices, detail))
    }

    /// One that tells of its rules in the course's words.
    fn machine(&self, semantics: Semantics, detail: Detail) -> Parsed<Box<dyn Machine>> {
        self.admits(semantics.name)?;
        let wording = wording(&self.settings.course, &self.language, semantics);
        Ok(wording.machine(self.program.start(semantics.name, detail)?))
    }

    /// In the course's words.
    pub fn rules(&self, semantics: Semantics) -> Vec<RuleRef> {
        let wording = wording(&self.settings.course, &self.language, semantics);
        self.language.rules(semantics).map(|rule| wording.rule(rule)).collect()
    }

    /// The text as its grammar read it.
    pub fn stand_in(&self) -> Rc<str> {
        self.program.stand_in().unwrap_or_else(|| self.settings.uncommented(&self.source).text().clone())
    }

    pub fn check(&self) -> Parsed<Option<Doc>> {
        // Whoever writes a whole configuration knows which language it is in.
        let advise = if self.program.is_configuration() { Trial::mend } else { Trial::advise };
        self.program.check().map_err(|error| advise(self.trial(), error))
    }

    /// The truer ending of a proof whose tree is built, if not all its conditions hold. It waits for the solver.
    pub fn unproved(&self, semantics: Semantics, ending: &Ending) -> Parsed<Option<Ending>> {
        if ending.outcome != Outcome::Done || semantics.style != Style::Proof {
            return Ok(None);
        }
        let conditions = self.program.verify().transpose()?.unwrap_or_default();
        Ok(Ending::unproved(&conditions).map(|unproved| *unproved))
    }

    /// The error for a way that its choice lacks, if the run soon comes to one.
    pub fn lost_way(&self, reading: &Reading) -> Option<Diagnostic> {
        let start = self.start(self.semantics(reading.semantics.as_deref()).ok()?, Detail::Result).ok()?;
        advice::trial_run(start)?.error.filter(|error| error.kind == Kind::Input)
    }

    /// Where a run got stuck, if it did.
    pub fn stuck_at(&self, ending: &Ending) -> Option<Diagnostic> {
        advice::stuck(ending).map(|stuck| self.trial().mend(stuck))
    }

    pub fn notes(&self) -> Vec<Diagnostic> {
        let guess = || {
            Diagnostic::new(Kind::Note, None, format!("read as {}", self.language.title()))
                .hint("--lang chooses another language")
        };
        let lost =
            advice::lost_in_comment(&self.source, &self.language).filter(|_| self.language.definition().is_none());
        self.was_guessed.then(guess).into_iter().chain(self.program.notes()).chain(lost).collect()
    }

    /// Those that bear on what this semantics does.
    pub fn notes_under(&self, semantics: Semantics) -> Vec<Diagnostic> {
        let notes = self.notes().into_iter().filter(|note| note.kind != Kind::RunNote || semantics.runs_the_program());
        let instead = (!self.was_told_how).then(|| fitting::instead(&self.language, &*self.program, semantics));
        instead.into_iter().flatten().chain(notes).collect()
    }

    fn trial(&self) -> Trial<'_> {
        Trial { language: &self.language, source: &self.source, settings: &self.settings }
    }
}
