//! Runs the workspace's jobs, and tells the user how they went.

use super::state::Workspace;
use crate::formats::Report;
use crate::viewer::system::JobKind;

impl Workspace {
    /// Runs `work` in the background, and later `finish` with its result. Warnings are shown. A failure is shown too,
    /// and changes nothing.
    pub fn spawn<T: Send + 'static>(
        &mut self,
        label: String,
        kind: JobKind,
        work: impl FnOnce(&mut Report) -> anyhow::Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Self, T) + Send + 'static,
    ) {
        if kind == JobKind::Load {
            self.messages.settle_failed_loads();
        }
        self.jobs.spawn(label, kind, work, move |workspace, result, warnings| match result {
            Ok(value) => {
                finish(workspace, value);
                workspace.messages.warnings(warnings);
            }
            Err(error) if kind == JobKind::Load => workspace.messages.failed_load(format!("{error:#}")),
            Err(error) => workspace.messages.error(format!("{error:#}")),
        });
    }

    /// Returns whether any job had ended.
    pub(super) fn finish_jobs(&mut self) -> bool {
        let mut any = false;
        while let Some(ended) = self.jobs.finished() {
            match ended {
                Ok(finish) => finish(self),
                Err(label) => self.messages.error(format!("{label} failed")),
            }
            any = true;
        }
        any
    }
}
