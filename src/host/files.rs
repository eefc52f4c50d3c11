//! The file system. semtui reads files and creates new ones, but it never replaces a file.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

pub enum ReadError {
    IsFolder,
    NotFound,
    Other(io::Error),
}

pub fn open(path: &Path) -> Result<impl Read + use<>, ReadError> {
    if path.is_dir() {
        return Err(ReadError::IsFolder);
    }
    File::open(path).map_err(|error| match error.kind() {
        ErrorKind::NotFound | ErrorKind::InvalidFilename => ReadError::NotFound,
        _ => ReadError::Other(error),
    })
}

/// Writes to `path`. If that file exists, it writes to the first of `name-2.ext`, `name-3.ext`, … that does not.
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

/// An absolute path still leads to the file after the working folder has been removed and created again.
pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// Resolves every link and `..` in the path. Returns `None` if nothing is there.
pub fn canonical(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok()
}

/// Whether the path leads to a file, a pipe or a device.
pub fn is_file_or_stream(path: &Path) -> bool {
    path.exists() && !path.is_dir()
}

pub fn is_regular_file(path: &Path) -> bool {
    path.is_file()
}

pub fn working_folder() -> Option<PathBuf> {
    std::env::current_dir().ok()
}
