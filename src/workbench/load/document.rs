//! A program's text, with where it came from, how to read it and how to show it.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::rc::Rc;

use super::{Lookup, Reading, rule_files};
use crate::kernel::semantics::Language;
use crate::kernel::syntax::{Parsed, Source};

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
    pub staging: Staging,
}

/// How a run is first shown.
#[derive(Clone, PartialEq)]
pub struct Staging {
    pub step: u64,
    /// The steps that can be walked.
    pub walk: RangeInclusive<u64>,
    pub presents: bool,
    pub predicts: bool,
    /// What the keys stop at, as `--by` has it. `None` is every step.
    pub by: Option<String>,
    /// The titles of the only panes to show. If it is empty, the stepper chooses.
    pub panes: Vec<&'static str>,
}

impl Staging {
    pub const EVERY_STEP: RangeInclusive<u64> = 0..=u64::MAX;
}

impl Default for Staging {
    fn default() -> Staging {
        Staging { step: 0, walk: Staging::EVERY_STEP, presents: false, predicts: false, by: None, panes: Vec::new() }
    }
}

impl Document {
    pub fn new(source: Rc<Source>, reading: Reading) -> Document {
        Document { source, path: None, reading, beside: None, rival: None, staging: Staging::default() }
    }

    /// `name` is a semantics or a rule file.
    pub fn set_beside(&mut self, name: &str, lookup: &Lookup) -> Parsed<()> {
        let is_no_semantics = self.reading.language.as_ref().is_some_and(|own| own.semantics_called(name).is_err());
        let may_be_file = is_no_semantics || rule_files::has_extension(name);
        self.rival = may_be_file.then(|| rule_files::called(name, lookup)).flatten().transpose()?;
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
