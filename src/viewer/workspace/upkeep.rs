//! What the workspace does by itself, between events.

use std::time::{Duration, Instant};

use super::state::Workspace;

/// Long enough that a run of edits is written once.
const AUTOSAVE_DELAY: Duration = Duration::from_secs(2);

impl Workspace {
    /// Takes in finished jobs and changed files, and autosaves. Returns whether there is something new to show.
    pub fn update(&mut self) -> bool {
        self.finish_jobs() | self.tend_document()
    }

    /// When `update` will have something to do.
    pub fn deadline(&self) -> Option<Instant> {
        self.watcher.deadline().into_iter().chain(self.document.autosave_at).min()
    }

    /// Watches the scene's files, reloads those that have changed, and autosaves. Returns whether it did either.
    fn tend_document(&mut self) -> bool {
        if self.document.tended.replace(self.editor.revision()) != self.document.tended {
            self.watch_files();
            self.document.autosave_at.get_or_insert(Instant::now() + AUTOSAVE_DELAY);
        }
        let autosaved = self.document.autosave_at.is_some_and(|at| at <= Instant::now())
            && self.autosave().is_none()
            && self.has_unsaved_work();
        let mut changed = self.watcher.changed();
        let news = autosaved || !changed.is_empty();
        if let Some(position) = changed.iter().position(|path| Some(path) == self.document.path.as_ref()) {
            self.reload_scene(changed.swap_remove(position));
        }
        if !changed.is_empty() {
            self.reload_files(changed);
        }
        news
    }
}
