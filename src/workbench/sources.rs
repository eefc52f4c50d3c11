//! Reads a user's text from a file or a stream, and explains why when that fails.

use std::io::{self, Read};
use std::path::Path;
use std::rc::Rc;

use crate::host::files::{self, ReadError};
use crate::kernel::syntax::{Diagnostic, MAX_SOURCE_BYTES, Parsed, Source, decode};
use crate::kernel::text::sanitised_line;

/// What messages call the two texts that are in no file.
pub const STDIN: &str = "stdin";
pub const ARGUMENT: &str = "-e";

/// Returns the name of a text's file, without its folder. Returns `None` if the text is in no file.
pub fn file_name(source: &Source) -> Option<&str> {
    Path::new(source.name()).file_name()?.to_str().filter(|name| ![STDIN, ARGUMENT].contains(name))
}

/// Returns whether the file's name has this extension, in upper or lower case.
pub fn has_extension(name: &str, extension: &str) -> bool {
    Path::new(name).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub fn read(path: &Path) -> Parsed<Rc<Source>> {
    read_called(&sanitised_line(&path.to_string_lossy()), path)
}

/// Reads the file at `path`. Messages will call it `name`.
pub fn read_called(name: &str, path: &Path) -> Parsed<Rc<Source>> {
    let file = files::open(path).map_err(|error| match error {
        ReadError::IsFolder => {
            Diagnostic::input(format!("`{name}` is a folder, not a file")).hint("name a program inside it")
        }
        ReadError::NotFound => Diagnostic::input(format!("there is no file `{name}`: it was not found"))
            .hint("check the path, or run `semtui` by itself to pick an example"),
        ReadError::Other(error) => unreadable(name, &error),
    })?;
    read_from(name, file)
}

pub fn read_from(name: &str, reader: impl Read) -> Parsed<Rc<Source>> {
    let mut bytes = Vec::new();
    // One byte more than the limit is enough to see that the text is too large.
    reader.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    let text = decode(&bytes).map_err(|problem| Diagnostic::input(format!("`{name}` {problem}")))?;
    Ok(Rc::new(Source::new(name, &text)))
}

fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::input(format!("`{name}` can't be read: {error}")).hint("check its permissions")
}
