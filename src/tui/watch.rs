//! Notices when the program's file, or one of its rule files, changes.
//!
//! Watching the file itself is not enough. Editors save by renaming, a checkout removes folders and creates them again,
//! and links get new targets. So for `/a/b/c.l2` we watch `/` for `a`, `/a` for `b`, and `/a/b` for `c.l2`.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::terminal::Message;

/// The most symbolic links that are followed for one path. Linux has the same limit.
const MOST_LINKS: usize = 40;

pub struct Watcher {
    messages: Sender<Message>,
    paths: Vec<PathBuf>,
    watcher: Option<RecommendedWatcher>,
    folders: HashSet<PathBuf>,
    /// The folder entries that the paths pass through, with the links in each folder's path resolved.
    entries: Arc<Mutex<HashSet<PathBuf>>>,
}

impl Watcher {
    pub fn new(messages: Sender<Message>) -> Watcher {
        Watcher { messages, paths: Vec::new(), watcher: None, folders: HashSet::new(), entries: Arc::default() }
    }

    /// Watches these absolute paths instead of the earlier ones.
    pub fn watch(&mut self, paths: Vec<PathBuf>) -> notify::Result<()> {
        if self.paths == paths {
            return Ok(());
        }
        (self.paths, self.watcher) = (paths, None);
        let (entries, messages) = (self.entries.clone(), self.messages.clone());
        let handler = move |event: notify::Result<Event>| {
            let is_watched = |path: &PathBuf| entries.lock().is_ok_and(|entries| entries.contains(path));
            if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(is_watched)) {
                _ = messages.send(Message::FileChanged);
            }
        };
        self.watcher = self.paths.first().map(|_| notify::recommended_watcher(handler)).transpose()?;
        self.watch_folders()
    }

    /// Resolves the paths, and watches the folders on them. This must be done again after each change.
    /// We may not be allowed to read an outer folder, so only a failure to watch the last folder is an error.
    pub fn watch_folders(&mut self) -> notify::Result<()> {
        let Some(watcher) = &mut self.watcher else { return Ok(()) };
        self.folders.drain().for_each(|folder| _ = watcher.unwatch(&folder));
        _ = self.entries.lock().map(|mut entries| entries.clear());
        let (mut paths, mut last) = (self.paths.clone(), Ok(()));
        for _ in 0..MOST_LINKS * self.paths.len() {
            let Some(path) = paths.pop() else { break };
            // Outer folders are watched first, so that we hear of an inner folder that is created during this loop.
            for ancestor in path.ancestors().collect::<Vec<_>>().into_iter().rev() {
                let folder = ancestor.parent().and_then(|folder| folder.canonicalize().ok());
                let Some((folder, name)) = folder.zip(ancestor.file_name()) else { continue };
                let is_new = self.entries.lock().is_ok_and(|mut entries| entries.insert(folder.join(name)));
                if self.folders.insert(folder.clone()) {
                    last = watcher.watch(&folder, RecursiveMode::NonRecursive);
                }
                paths.extend(ancestor.read_link().ok().filter(|_| is_new).map(|target| folder.join(target)));
            }
        }
        last
    }
}
