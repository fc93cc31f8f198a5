//! Runs Open Image Denoise on a thread of its own, one picture at a time.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use glam::UVec2;

use super::request::Look;
use crate::oidn::{Oidn, Texels};
use crate::settings::{Denoiser, Mode, Settings};

struct Job {
    of: Look,
    cancelled: Arc<AtomicBool>,
    thread: JoinHandle<Result<Texels, String>>,
}

#[derive(Default)]
pub(super) struct Cleaner {
    job: Option<Job>,
    /// After a failure it is not tried again.
    failure: Option<String>,
}

impl Cleaner {
    /// Whether it is to clean frames of these settings, or else the notice that says why it cannot.
    pub fn serves(&self, settings: &Settings) -> Result<bool, String> {
        let wanted = settings.mode == Mode::Path && settings.denoise && settings.denoiser == Denoiser::Oidn;
        let obstacle = wanted.then(|| Oidn::get().err().or(self.failure.as_deref())).flatten();
        obstacle.map_or(Ok(wanted), |why| Err(format!("`denoise.method=filter` is used, since {why}")))
    }

    pub fn is_busy(&self) -> bool {
        self.job.as_ref().is_some_and(|job| !job.thread.is_finished())
    }

    /// `images` are the radiance, the albedo and the normals.
    pub fn start(&mut self, of: Look, size: UVec2, images: [Texels; 3]) {
        self.cancel();
        let cancelled = Arc::new(AtomicBool::new(false));
        let flag = cancelled.clone();
        let thread = std::thread::spawn(move || Oidn::get()?.denoise(size, images, &flag));
        self.job = Some(Job { of, cancelled, thread });
    }

    /// What has been cleaned of this `picture`. The work on any other is told to stop.
    pub fn take(&mut self, picture: u64, waits: bool) -> Option<(Look, Texels)> {
        let job = self.job.as_ref()?;
        job.cancelled.fetch_or(job.of.picture != picture, Ordering::Relaxed);
        let Job { of, cancelled, thread } = self.job.take_if(|job| waits || job.thread.is_finished())?;
        let result = thread.join().unwrap_or_else(|_| Err("its thread stopped on an internal error".into()));
        let result = Some(result).filter(|_| !cancelled.load(Ordering::Relaxed))?;
        Some((of, result.map_err(|why| self.failure = Some(why)).ok()?))
    }

    fn cancel(&mut self) {
        if let Some(job) = self.job.take() {
            job.cancelled.store(true, Ordering::Relaxed);
            _ = job.thread.join();
        }
    }
}

impl Drop for Cleaner {
    fn drop(&mut self) {
        self.cancel();
    }
}
