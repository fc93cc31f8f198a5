//! Work that must not hold up the window: loading, exporting, waiting for a file dialog.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, TryRecvError, channel};

use super::Waker;
use super::workspace::Workspace;
use crate::formats::{Progress, Report};

/// What a job does to the workspace when its work is done.
type Finish = Box<dyn FnOnce(&mut Workspace) + Send>;

struct Job {
    label: String,
    progress: Arc<Progress>,
    result: Receiver<Finish>,
    writes: bool,
}

pub(super) struct Jobs {
    running: Vec<Job>,
    waker: Waker,
}

impl Jobs {
    pub fn new(waker: Waker) -> Self {
        Self { running: Vec::new(), waker }
    }

    /// Runs `work` on a thread of its own, and later `finish` with its result. Warnings are shown. A failure is shown
    /// too, and changes nothing.
    pub fn spawn<T: Send + 'static>(
        &mut self,
        label: String,
        work: impl FnOnce(&mut Report) -> anyhow::Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Workspace, T) + Send + 'static,
    ) {
        let (mut report, (sender, result), waker) = (Report::default(), channel::<Finish>(), self.waker.clone());
        self.running.push(Job { label, progress: report.progress.clone(), result, writes: false });
        std::thread::spawn(move || {
            let result = work(&mut report);
            _ = sender.send(Box::new(move |workspace| match result {
                Ok(value) => {
                    finish(workspace, value);
                    workspace.messages.warnings(report.warnings);
                }
                Err(error) => workspace.messages.error(format!("{error:#}")),
            }));
            waker();
        });
    }

    /// Like `spawn`, for work that the viewer must not exit in the middle of.
    pub fn spawn_writing<T: Send + 'static>(
        &mut self,
        label: String,
        work: impl FnOnce(&mut Report) -> anyhow::Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Workspace, T) + Send + 'static,
    ) {
        self.spawn(label, work, finish);
        self.running.last_mut().into_iter().for_each(|job| job.writes = true);
    }

    pub fn finish_writing(&mut self) {
        self.running.drain(..).filter(|job| job.writes).for_each(|job| _ = job.result.recv());
    }

    /// Takes out a job that has ended.
    pub fn finished(&mut self) -> Option<Finish> {
        let (index, result) = self
            .running
            .iter()
            .map(|job| job.result.try_recv())
            .enumerate()
            .find(|(_, result)| !matches!(result, Err(TryRecvError::Empty)))?;
        let label = self.running.remove(index).label;
        Some(result.unwrap_or_else(|_| Box::new(move |workspace| workspace.messages.error(format!("{label} failed")))))
    }

    pub fn running(&self) -> impl Iterator<Item = (&str, &Progress)> {
        self.running.iter().map(|job| (job.label.as_str(), &*job.progress))
    }

    pub fn is_busy(&self) -> bool {
        !self.running.is_empty()
    }
}
