//! A program's text, with where it came from, how to read it and how to show it.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::rc::Rc;

use super::{Loaded, Lookup, Reading, rule_files};
use crate::kernel::semantics::{Detail, Language, Semantics};
use crate::kernel::syntax::{Parsed, Source};
use crate::kernel::trace::Trace;

#[derive(Clone)]
pub struct Document {
    pub source: Rc<Source>,
    /// The absolute path of the file to watch, if the text came from one.
    pub path: Option<PathBuf>,
    pub reading: Reading,
    /// A second semantics, to show beside the first.
    pub beside: Option<String>,
    /// A second language, to show beside the first.
    pub beside_language: Option<Language>,
    pub view_options: ViewOptions,
}

/// How a run is first shown.
#[derive(Clone, PartialEq)]
pub struct ViewOptions {
    pub step: u64,
    /// The steps that the user can move through.
    pub step_range: RangeInclusive<u64>,
    pub presents: bool,
    pub predicts: bool,
    /// The stops of the keys, written as for `--by`. With `None`, they stop at every step.
    pub by: Option<String>,
    /// The titles of the only panes to show. If it is empty, the stepper chooses.
    pub panes: Vec<&'static str>,
}

impl ViewOptions {
    pub const EVERY_STEP: RangeInclusive<u64> = 0..=u64::MAX;
}

impl Default for ViewOptions {
    fn default() -> ViewOptions {
        ViewOptions {
            step: 0,
            step_range: ViewOptions::EVERY_STEP,
            presents: false,
            predicts: false,
            by: None,
            panes: Vec::new(),
        }
    }
}

impl Document {
    pub fn new(source: Rc<Source>, reading: Reading) -> Document {
        Document {
            source,
            path: None,
            reading,
            beside: None,
            beside_language: None,
            view_options: ViewOptions::default(),
        }
    }

    /// Loads the program, and starts its run under the first semantics.
    pub fn start(&self, detail: Detail) -> Parsed<(Loaded, Semantics, Trace)> {
        let loaded = self.reading.load(&self.source)?;
        let semantics = loaded.chosen_semantics()?;
        loaded.trace(semantics, detail).map(|trace| (loaded, semantics, trace))
    }

    /// The name is that of a semantics or of a rule file.
    pub fn set_beside(&mut self, name: &str, lookup: &Lookup) -> Parsed<()> {
        let is_no_semantics = self.reading.language.as_ref().is_some_and(|first| first.semantics_called(name).is_err());
        let may_be_file = is_no_semantics || rule_files::has_extension(name);
        self.beside_language = may_be_file.then(|| rule_files::called(name, lookup)).flatten().transpose()?;
        self.beside = self.beside_language.is_none().then(|| name.to_owned());
        Ok(())
    }

    /// Returns the paths of the program's file and of its rule files.
    pub fn paths(&self) -> Vec<PathBuf> {
        let rules = self.reading.language.iter().chain(&self.beside_language).flat_map(Language::rule_files);
        self.path.iter().chain(rules.map(|file| &file.path)).cloned().collect()
    }

    /// Reads the rule files again, and returns whether there are any. If one has an error, nothing changes.
    pub fn reread_rules(&mut self) -> Parsed<bool> {
        let reread = |language: &Option<Language>| language.as_ref().and_then(rule_files::reread).transpose();
        let (first, second) = (reread(&self.reading.language)?, reread(&self.beside_language)?);
        let has_any = first.is_some() || second.is_some();
        self.reading.language = first.or(self.reading.language.take());
        self.beside_language = second.or(self.beside_language.take());
        Ok(has_any)
    }
}
