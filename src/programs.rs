//! Finds the outside programs that semtui runs.

use std::env;
use std::path::{Path, PathBuf};

/// On Windows it may end in `.exe`, `.cmd` and the like. The working folder, which may be a stranger's, is not searched.
/// `None` for a name with a folder in it.
pub fn on_path(name: impl AsRef<Path>) -> Option<PathBuf> {
    let name = name.as_ref().file_name().filter(|bare| *bare == name.as_ref())?;
    let path = env::var_os("PATH")?;
    let folders = env::join_paths(env::split_paths(&path).filter(|folder| folder.is_absolute())).ok();
    which::which_in_global(name, folders.filter(|folders| !folders.is_empty())).ok()?.next()
}
