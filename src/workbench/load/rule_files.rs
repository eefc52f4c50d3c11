//! Finds a rule file, and the files that it extends.

use std::ffi::OsStr;
use std::path::Path;
use std::rc::Rc;

use super::lookup::{Found, Lookup, Origin};
use super::{Reading, languages};
use crate::host::files;
use crate::kernel::semantics::{Language, RuleFile, Settings};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source};
use crate::rules::{self, Outline};
use crate::workbench::sources;

const EXTENSION: &str = "rules";

macro_rules! shelf {
    ($($name:literal),* $(,)?) => {
        /// The bundled files, each with its text.
        pub const SHELF: &[(&str, &str)] = &[$(($name, include_str!(concat!("../../../assets/rules/", $name)))),*];
    };
}

shelf![
    "small.rules",
    "contexts.rules",
    "lists.rules",
    "l2.rules",
    "l2-data.rules",
    "by-name.rules",
    "threads.rules",
    "while.rules",
    "while-choice.rules",
    "lambda-full.rules",
    "lambda-normal.rules",
    "lambda-applicative.rules",
    "arith.rules",
    "stlc.rules",
    "l3.rules",
    "locks.rules",
];

/// The files read so far, each after those that it extends.
#[derive(Default)]
struct Chain {
    outlines: Vec<Outline>,
    files: Vec<RuleFile>,
    /// The texts that the user can edit, which are all but the bundled ones.
    editable: Vec<Rc<Source>>,
    done: Vec<Origin>,
    open: Vec<Origin>,
}

pub fn has_extension(name: &str) -> bool {
    sources::has_extension(name, EXTENSION)
}

/// Returns `None` if the name has no `.rules` extension, and adding that does not find a file either.
pub fn called(name: &str, lookup: &Lookup) -> Option<Parsed<Language>> {
    match find(name, lookup) {
        None if has_extension(name) => Some(Err(missing(name))),
        found => Some(found?.and_then(define)),
    }
}

/// Defines the language in this text. Without a path, the text can extend only bundled files.
pub fn read(source: &Rc<Source>, path: Option<&Path>) -> Parsed<Language> {
    let origin = path.map_or(Origin::Written(0), |path| Origin::File(path.to_owned()));
    define(Found { source: source.clone(), origin, lookup: path.map(Lookup::beside).unwrap_or_default() })
}

/// Whether the file holds rules. A file with the extension may hold a program by mistake.
pub fn holds_rules(source: &Rc<Source>) -> bool {
    has_extension(source.name()) && (Outline::read(source).is_ok() || Reading::default().load(source).is_err())
}

/// Finds the language that the program's extension names. A bundled language is skipped if it can't read the text and a
/// built-in one can.
pub fn for_program(source: &Rc<Source>, settings: &Settings, lookup: &Lookup) -> Parsed<Option<Language>> {
    let extension = Path::new(source.name()).extension().and_then(OsStr::to_str).filter(|text| *text != EXTENSION);
    let Some(found) = extension.and_then(|extension| find(extension, lookup)).transpose()? else { return Ok(None) };
    let (is_bundled, language) = (found.path().is_none(), define(found)?);
    let reads = |language: &Language| language.read(source, settings).is_ok();
    let is_mistaken = is_bundled && !reads(&language) && languages().any(|other| reads(&other));
    Ok((!is_mistaken).then_some(language))
}

/// Finds the bundled language that the file's extension names.
pub fn from_shelf(file_name: &str) -> Option<Language> {
    find(Path::new(file_name).extension()?.to_str()?, &Lookup::default())?.and_then(define).ok()
}

/// Reads the language's files again. Returns `None` if it has no files.
pub(super) fn reread(language: &Language) -> Option<Parsed<Language>> {
    let RuleFile { name, path } = language.rule_files().first()?;
    Some(sources::read_called(name, path).and_then(|source| read(&source, Some(path))))
}

/// Returns the warnings about the language's rule files. A built-in language has none.
pub fn warnings(language: &Language) -> Vec<Diagnostic> {
    language.definition().map(|definition| definition.warnings()).unwrap_or_default()
}

/// Returns the name and the text of a bundled file. The extension may be left out.
pub fn bundled(name: &str) -> Option<(&'static str, &'static str)> {
    SHELF.iter().copied().find(|(known, _)| known.eq_ignore_ascii_case(&with_extension(name)))
}

pub fn with_extension(name: &str) -> String {
    if has_extension(name) { name.to_owned() } else { format!("{name}.{EXTENSION}") }
}

/// Looks among the user's files, and then among the bundled ones.
fn find(name: &str, lookup: &Lookup) -> Option<Parsed<Found>> {
    lookup.find(&with_extension(name)).or_else(|| bundled(name).map(|(name, text)| Ok(Found::bundled(name, text))))
}

fn missing(name: &str) -> Diagnostic {
    Diagnostic::input(format!("there is no rule file `{name}`"))
        .hint("check the path; `semtui rules` lists the bundled ones")
}

fn define(root: Found) -> Parsed<Language> {
    let mut chain = Chain::default();
    chain.add(root)?;
    rules::define(chain.outlines, chain.files, &chain.editable)
}

impl Chain {
    fn add(&mut self, file: Found) -> Parsed<()> {
        let outline = Outline::read(&file.source)?;
        let name = file.source.name().to_owned();
        self.files.extend(file.path().map(|path| RuleFile { name, path: files::absolute(path) }));
        self.editable.extend((!matches!(file.origin, Origin::Bundled(_))).then(|| file.source.clone()));
        self.open.push(file.identity());
        for line in &outline.extends {
            let base = find(line.text(), &file.lookup).ok_or_else(|| {
                let error = line
                    .error(format!("there is no rule file `{}` beside this one", line.text()))
                    .of_kind(DiagnosticKind::Input);
                error.hint("check its name; `semtui rules` lists the bundled ones")
            })?;
            let base = base.map_err(|error| error.at(line.span).in_file(&file.source))?;
            if self.open.contains(&base.identity()) {
                let error = line.error(format!("`{}` extends itself, by way of this line", base.source.name()));
                return Err(error.hint("remove this `extends`, or give one of the files another name"));
            }
            if !self.done.contains(&base.identity()) {
                self.add(base)?;
            }
        }
        self.done.extend(self.open.pop());
        self.outlines.push(outline);
        Ok(())
    }
}
