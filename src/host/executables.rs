//! Finds the outside programs that semtui runs.

use std::env;
use std::path::{Path, PathBuf};

/// Looks for an executable on PATH. On Windows its name may end in `.exe`, `.cmd` and so on.
///
/// The working folder is not searched, because it may hold a stranger's files. A name with a folder in it gives `None`.
pub fn on_path(name: impl AsRef<Path>) -> Option<PathBuf> {
    let name = name.as_ref().file_name().filter(|file| *file == name.as_ref())?;
    let path = env::var_os("PATH")?;
    let folders = env::join_paths(env::split_paths(&path).filter(|folder| folder.is_absolute())).ok();
    which::which_in_global(name, folders.filter(|folders| !folders.is_empty())).ok()?.next()
}
