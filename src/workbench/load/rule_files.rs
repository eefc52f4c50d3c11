//! Finds a rule file, and the files that it extends.

use std::path::Path;
use std::rc::Rc;

use super::lookup::{Found, Lookup, Origin};
use super::{Reading, languages};
use crate::host::files;
use crate::kernel::semantics::{Language, RuleFile};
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
    /// Those that the user can mend.
    own: Vec<Rc<Source>>,
    done: Vec<Origin>,
    open: Vec<Origin>,
}

pub fn has_extension(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

/// `None` if the name neither has the extension nor is that of a file without it.
pub fn called(name: &str, lookup: &Lookup) -> Option<Parsed<Language>> {
    match find(name, lookup) {
        None if has_extension(name) => Some(Err(missing(name))),
        found => Some(found?.and_then(define)),
    }
}

/// The language in this text. Without a path, it extends only bundled files.
pub fn read(source: &Rc<Source>, path: Option<&Path>) -> Parsed<Language> {
    let origin = path.map_or(Origin::Written(0), |path| Origin::File(path.to_owned()));
    define(Found { source: source.clone(), origin, lookup: path.map(Lookup::beside).unwrap_or_default() })
}

/// Whether the file holds rules. A program may have been given the extension.
pub fn holds_rules(source: &Rc<Source>) -> bool {
    has_extension(source.name()) && (Outline::read(source).is_ok() || Reading::default().load(source).is_err())
}

/// That which the program's extension names. A text that only a built-in language reads is not taken for a bundled one's.
pub fn for_program(source: &Rc<Source>, reading: &Reading, lookup: &Lookup) -> Parsed<Option<Language>> {
    let extension =
        Path::new(source.name()).extension().and_then(|extension| extension.to_str()).filter(|own| *own != EXTENSION);
    let Some(found) = extension.and_then(|extension| find(extension, lookup)).transpose()? else {
        return Ok(None);
    };
    let (is_bundled, language) = (found.path().is_none(), define(found)?);
    let reads = |language: &Language| language.read(source, &reading.settings).is_ok();
    let is_mistaken = is_bundled && !reads(&language) && languages().any(|other| reads(&other));
    Ok((!is_mistaken).then_some(language))
}

/// The bundled one that the file's extension names.
pub fn from_shelf(file_name: &str) -> Option<Language> {
    find(Path::new(file_name).extension()?.to_str()?, &Lookup::default())?.and_then(define).ok()
}

/// As its files are now, if it has any.
pub(super) fn again(language: &Language) -> Option<Parsed<Language>> {
    let RuleFile { name, path } = language.rule_files().first()?;
    Some(sources::read_called(name, path).and_then(|source| read(&source, Some(path))))
}

/// The extension may be left out.
pub fn bundled(name: &str) -> Option<(&'static str, &'static str)> {
    SHELF.iter().copied().find(|(own, _)| own.eq_ignore_ascii_case(&with_extension(name)))
}

pub fn with_extension(name: &str) -> String {
    if has_extension(name) { name.to_owned() } else { format!("{name}.{EXTENSION}") }
}

/// Among the user's, and then among the bundled ones.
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
    rules::define(chain.outlines, chain.files, &chain.own)
}

impl Chain {
    fn add(&mut self, file: Found) -> Parsed<()> {
        let outline = Outline::read(&file.source)?;
        let name = file.source.name().to_owned();
        self.files.extend(file.path().map(|path| RuleFile { name, path: files::absolute(path) }));
        self.own.extend((!matches!(file.origin, Origin::Bundled(_))).then(|| file.source.clone()));
        self.open.push(file.identity());
        for line in &outline.extends {
            let base = find(line.text(), &file.lookup).ok_or_else(|| {
                let error = line
                    .slip(DiagnosticKind::Input, format!("there is no rule file `{}` beside this one", line.text()));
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
