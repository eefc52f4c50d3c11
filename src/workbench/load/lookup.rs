//! Finds the files that a text names. A lookup may be confined to one folder.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use crate::host::files;
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::workbench::sources;

/// The default lookup finds no file, so only what is bundled can be used.
#[derive(Clone, Default)]
pub struct Lookup {
    folder: Option<PathBuf>,
    boundary: Option<Rc<Boundary>>,
    /// The rule files that are written in a lecture itself, oldest first.
    written: Vec<Rc<Source>>,
}

/// The folder that an untrusted text may not read outside of.
struct Boundary {
    /// The canonical path, which has no symbolic link in it.
    folder: PathBuf,
    asked_for: RefCell<BTreeSet<PathBuf>>,
}

pub struct Found {
    pub source: Rc<Source>,
    pub origin: Origin,
    /// The lookup for the files that this file names.
    pub lookup: Lookup,
}

#[derive(Clone, PartialEq)]
pub enum Origin {
    Bundled(&'static str),
    /// A text inside a lecture, with the number of such texts before it.
    Written(usize),
    File(PathBuf),
}

impl Lookup {
    pub fn in_working_folder() -> Lookup {
        Lookup { folder: Some(PathBuf::new()), ..Lookup::default() }
    }

    pub fn beside(file: &Path) -> Lookup {
        Lookup { folder: file.parent().map(Path::to_owned), ..Lookup::default() }
    }

    /// This lookup never leaves the file's folder, whether by `..`, by an absolute path or by a link.
    pub fn confined_beside(file: &Path) -> Lookup {
        let folder = files::absolute(file).parent().and_then(files::canonical);
        let boundary = folder.clone().map(|folder| Rc::new(Boundary { folder, asked_for: RefCell::default() }));
        Lookup { folder, boundary, written: Vec::new() }
    }

    /// From now on, this text hides any file or earlier text with the same name.
    pub fn add(&mut self, source: Rc<Source>) {
        self.written.push(source);
    }

    /// Returns the paths that a confined lookup has tried, whether or not a file was there.
    pub fn asked_for(&self) -> Vec<PathBuf> {
        self.boundary.iter().flat_map(|boundary| boundary.asked_for.borrow().clone()).collect()
    }

    pub fn find(&self, name: &str) -> Option<Parsed<Found>> {
        if let Some(nth) = self.written.iter().rposition(|source| source.name().eq_ignore_ascii_case(name)) {
            let lookup = Lookup { written: self.written[..nth].to_vec(), ..self.clone() };
            return Some(Ok(Found { source: self.written[nth].clone(), origin: Origin::Written(nth), lookup }));
        }
        let folder = self.folder.as_ref()?;
        let path = match &self.boundary {
            Some(boundary) => boundary.resolve(folder, name).transpose()?,
            None => Ok(Some(folder.join(name)).filter(|path| files::is_file_or_stream(path))?),
        };
        Some(path.and_then(|path| self.read(path)))
    }

    fn read(&self, path: PathBuf) -> Parsed<Found> {
        let base = self.boundary.as_ref().map(|boundary| boundary.folder.clone()).or_else(files::working_folder);
        let shown = base.and_then(|base| path.strip_prefix(base).ok()).unwrap_or(&path);
        let source = sources::read_called(&shown.to_string_lossy(), &path)?;
        let lookup =
            Lookup { folder: path.parent().map(Path::to_owned), boundary: self.boundary.clone(), written: Vec::new() };
        Ok(Found { source, origin: Origin::File(path), lookup })
    }
}

impl Boundary {
    /// The name is checked as text first, so that no path outside the folder is even looked at.
    fn resolve(&self, from: &Path, name: &str) -> Parsed<Option<PathBuf>> {
        let outside = || {
            Diagnostic::input(format!("`{name}` is outside the lecture's folder, and a lecture reads nothing there"))
                .hint("copy the file into the lecture's folder")
        };
        let mut path = from.to_owned();
        for part in Path::new(name).components() {
            match part {
                Component::Normal(name) => path.push(name),
                Component::CurDir => {}
                Component::ParentDir if path != self.folder => _ = path.pop(),
                Component::ParentDir | Component::RootDir | Component::Prefix(_) => return Err(outside()),
            }
        }
        self.asked_for.borrow_mut().insert(path.clone());
        match files::canonical(&path) {
            Some(real) if !real.starts_with(&self.folder) => Err(outside()),
            // Reading a pipe or a device might never end.
            Some(real) if files::is_regular_file(&real) => Ok(Some(path)),
            _ => Ok(None),
        }
    }
}

impl Found {
    pub fn bundled(name: &'static str, text: &str) -> Found {
        Found { source: Rc::new(Source::new(name, text)), origin: Origin::Bundled(name), lookup: Lookup::default() }
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }

    /// All the paths to one file give the same identity.
    pub fn identity(&self) -> Origin {
        self.path().and_then(files::canonical).map_or(self.origin.clone(), Origin::File)
    }
}
