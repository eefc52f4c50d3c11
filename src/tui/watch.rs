//! Notices when the program's file is saved.

use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::terminal::Message;

pub struct Watcher {
    messages: Sender<Message>,
    path: Option<PathBuf>,
    watcher: Option<RecommendedWatcher>,
}

impl Watcher {
    pub fn new(messages: Sender<Message>) -> Watcher {
        Watcher { messages, path: None, watcher: None }
    }

    /// Editors save by renaming, so it is the folder that is watched, and that of a link's target too.
    pub fn follow(&mut self, path: Option<&Path>) -> notify::Result<()> {
        if self.path.as_deref() == path {
            return Ok(());
        }
        (self.path, self.watcher) = (path.map(Path::to_owned), None);
        let Some(path) = path else { return Ok(()) };
        let files = [std::path::absolute(path)?, path.canonicalize()?];
        let (names, messages) =
            (files.clone().map(|file| file.file_name().map(ToOwned::to_owned)), self.messages.clone());
        let mut watcher = notify::recommended_watcher(move |event: notify::Result<Event>| {
            let concerns_it = |event: &Event| {
                event.paths.iter().any(|path| names.iter().any(|name| name.as_deref() == path.file_name()))
            };
            if event.is_ok_and(|event| !event.kind.is_access() && concerns_it(&event)) {
                _ = messages.send(Message::FileChanged);
            }
        })?;
        for folder in files.iter().filter_map(|file| file.parent()) {
            watcher.watch(folder, RecursiveMode::NonRecursive)?;
        }
        self.watcher = Some(watcher);
        Ok(())
    }
}
