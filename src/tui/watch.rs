//! Notices when the path of the program, or of its rules, comes to hold another text.
//!
//! Editors save by renaming, a checkout removes folders and makes them again, and links are pointed elsewhere. So
//! what is watched is each folder on the way to the file, for the one name in it that leads on.

use std::collections::HashSet;
use std::path::PathBuf;
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::terminal::Message;

/// As many as the system itself follows.
const MOST_LINKS: usize = 40;

pub struct Watcher {
    messages: Sender<Message>,
    paths: Vec<PathBuf>,
    watcher: Option<RecommendedWatcher>,
    folders: HashSet<PathBuf>,
    /// The names on the way, each in its real folder.
    entries: Arc<Mutex<HashSet<PathBuf>>>,
}

impl Watcher {
    pub fn new(messages: Sender<Message>) -> Watcher {
        Watcher { messages, paths: Vec::new(), watcher: None, folders: HashSet::new(), entries: Arc::default() }
    }

    /// The `paths` are absolute.
    pub fn follow(&mut self, paths: Vec<PathBuf>) -> notify::Result<()> {
        if self.paths == paths {
            return Ok(());
        }
        (self.paths, self.watcher) = (paths, None);
        let (entries, messages) = (self.entries.clone(), self.messages.clone());
        let handler = move |event: notify::Result<Event>| {
            let is_on_the_way = |path: &PathBuf| entries.lock().is_ok_and(|entries| entries.contains(path));
            if event.is_ok_and(|event| !event.kind.is_access() && event.paths.iter().any(is_on_the_way)) {
                _ = messages.send(Message::FileChanged);
            }
        };
        self.watcher = self.paths.first().map(|_| notify::recommended_watcher(handler)).transpose()?;
        self.watch_the_way()
    }

    /// Finds the way again, after a change on it. What happens meanwhile is seen by the reload that follows.
    pub fn renew(&mut self) {
        _ = self.watch_the_way();
    }

    /// A folder above may be closed to us, so only a failure at the last one is an error.
    fn watch_the_way(&mut self) -> notify::Result<()> {
        let Some(watcher) = &mut self.watcher else { return Ok(()) };
        self.folders.drain().for_each(|folder| _ = watcher.unwatch(&folder));
        _ = self.entries.lock().map(|mut entries| entries.clear());
        let (mut ways, mut last) = (self.paths.clone(), Ok(()));
        for _ in 0..MOST_LINKS * self.paths.len() {
            let Some(way) = ways.pop() else { break };
            // From the top down, so that nothing is made in a folder between our looking and our watching.
            for stop in way.ancestors().collect::<Vec<_>>().into_iter().rev() {
                let folder = stop.parent().and_then(|folder| folder.canonicalize().ok());
                let Some((folder, name)) = folder.zip(stop.file_name()) else { continue };
                let is_new = self.entries.lock().is_ok_and(|mut entries| entries.insert(folder.join(name)));
                if self.folders.insert(folder.clone()) {
                    last = watcher.watch(&folder, RecursiveMode::NonRecursive);
                }
                ways.extend(stop.read_link().ok().filter(|_| is_new).map(|target| folder.join(target)));
            }
        }
        last
    }
}
