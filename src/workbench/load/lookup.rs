//! Where the files that a text names are looked for, and how far that may reach.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use crate::host::files;
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::workbench::sources;

/// The default finds no file, which leaves what is bundled.
#[derive(Clone, Default)]
pub struct Lookup {
    folder: Option<PathBuf>,
    fence: Option<Rc<Fence>>,
    /// Rule files that stand in the text itself, oldest first.
    written: Vec<Rc<Source>>,
}

/// The folder that a stranger's text may not reach out of.
struct Fence {
    /// It has no link in it.
    folder: PathBuf,
    asked_for: RefCell<BTreeSet<PathBuf>>,
}

pub struct Found {
    pub source: Rc<Source>,
    pub origin: Origin,
    /// For the files that this one names.
    pub lookup: Lookup,
}

#[derive(Clone, PartialEq)]
pub enum Origin {
    Bundled(&'static str),
    /// With how many were written before it.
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

    /// One that never leaves the file's folder, by `..`, by an absolute path or by a link.
    pub fn fenced_beside(file: &Path) -> Lookup {
        let folder = files::absolute(file).parent().and_then(files::canonical);
        let fence = folder.clone().map(|folder| Rc::new(Fence { folder, asked_for: RefCell::default() }));
        Lookup { folder, fence, written: Vec::new() }
    }

    /// From now on its name leads to it, and to no file or earlier text.
    pub fn add(&mut self, source: Rc<Source>) {
        self.written.push(source);
    }

    /// The paths within the fence that have been looked at, whether or not a file was there.
    pub fn asked_for(&self) -> Vec<PathBuf> {
        self.fence.iter().flat_map(|fence| fence.asked_for.borrow().clone()).collect()
    }

    pub fn find(&self, name: &str) -> Option<Parsed<Found>> {
        if let Some(nth) = self.written.iter().rposition(|source| source.name().eq_ignore_ascii_case(name)) {
            let lookup = Lookup { written: self.written[..nth].to_vec(), ..self.clone() };
            return Some(Ok(Found { source: self.written[nth].clone(), origin: Origin::Written(nth), lookup }));
        }
        let folder = self.folder.as_ref()?;
        let path = match &self.fence {
            Some(fence) => fence.admit(folder, name).transpose()?,
            None => Ok(Some(folder.join(name)).filter(|path| files::is_readable_kind(path))?),
        };
        Some(path.and_then(|path| self.read(path)))
    }

    fn read(&self, path: PathBuf) -> Parsed<Found> {
        let base = self.fence.as_ref().map(|fence| fence.folder.clone()).or_else(files::working_folder);
        let shown = base.and_then(|base| path.strip_prefix(base).ok()).unwrap_or(&path);
        let source = sources::read_called(&shown.to_string_lossy(), &path)?;
        let lookup =
            Lookup { folder: path.parent().map(Path::to_owned), fence: self.fence.clone(), written: Vec::new() };
        Ok(Found { source, origin: Origin::File(path), lookup })
    }
}

impl Fence {
    /// The name is judged by its spelling first, so that nothing outside is even looked at.
    fn admit(&self, from: &Path, name: &str) -> Parsed<Option<PathBuf>> {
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

    /// The same for every way to one file.
    pub fn identity(&self) -> Origin {
        self.path().and_then(files::canonical).map_or(self.origin.clone(), Origin::File)
    }
}
