//! Reading programs, and writing files without ever replacing one.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::syntax::{Diagnostic, MAX_SOURCE_BYTES, Parsed, Source, decode};
use crate::text::harmless_line;

pub fn read(path: &Path) -> Parsed<Rc<Source>> {
    read_called(&harmless_line(&path.to_string_lossy()), path)
}

/// One that still leads to the file when the working folder has been removed and made again.
pub fn lasting(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

pub fn read_called(name: &str, path: &Path) -> Parsed<Rc<Source>> {
    if path.is_dir() {
        return Err(Diagnostic::input(format!("`{name}` is a folder, not a file")).hint("name a program inside it"));
    }
    let file = File::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::InvalidFilename => {
            Diagnostic::input(format!("there is no file `{name}`: it was not found"))
                .hint("check the path, or run `semtui` by itself to pick an example")
        }
        _ => unreadable(name, &error),
    })?;
    read_from(name, file)
}

pub fn read_from(name: &str, reader: impl Read) -> Parsed<Rc<Source>> {
    let mut bytes = Vec::new();
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    let text = decode(&bytes).map_err(|problem| Diagnostic::input(format!("`{name}` {problem}")))?;
    Ok(Rc::new(Source::new(name, &text)))
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::input(format!("`{name}` can't be read: {error}")).hint("check its permissions")
}

/// Writes to `path`, or if that exists to the first of `name-2.ext`, `name-3.ext`, … that doesn't.
pub fn create(path: &Path, contents: &[u8]) -> io::Result<PathBuf> {
    let mut candidate = path.to_owned();
    for attempt in 2.. {
        match File::create_new(&candidate) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists && path.file_stem().is_some() => {
                let mut name = path.file_stem().unwrap_or_default().to_owned();
                name.push(format!("-{attempt}"));
                path.extension().into_iter().for_each(|extension| name.extend([".".as_ref(), extension]));
                candidate.set_file_name(name);
            }
            file => {
                file?.write_all(contents)?;
                break;
            }
        }
    }
    Ok(candidate)
}
