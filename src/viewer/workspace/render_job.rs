//! Renders a picture or a video in the background. The render has its own device, so it does not block the view.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use anyhow::Result;
use glam::UVec2;

use crate::formats::{Layers, OutputFormat, Report, Video, VideoFormat, VideoPlan};
use crate::gpu::{Device, DeviceOptions};
use crate::render::{Frame, Movement, Renderer, Sequence, Still, StillImage};
use crate::scene::{Camera, Pixels, Scene};
use crate::settings::{Settings, TRANSPARENT};

/// A preview is halved until it is no wider or higher than this, which is about twice its place in the dialog.
const PREVIEW_SIDE: u32 = 720;

/// Everything that determines a render.
#[derive(Clone)]
pub(super) struct RenderSpec {
    pub scene: Arc<Scene>,
    pub settings: Settings,
    pub camera: Camera,
    pub size: UVec2,
    pub time: f64,
    pub movement: Movement,
    pub fps: f64,
    pub time_limit: Option<f64>,
    pub path: PathBuf,
}

/// What the user has asked of a running render.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum RenderControl {
    #[default]
    Continue,
    /// Write what has been rendered so far.
    StopAndSave,
    /// Write nothing.
    Cancel,
}

#[derive(Clone, Default)]
pub(crate) struct RenderStatus {
    pub control: RenderControl,
    /// From 0 to 1.
    pub done: f32,
    /// Such as "Frame 3 of 60".
    pub stage: String,
    pub preview: Option<Arc<Pixels>>,
    /// The result in words, once the render has ended.
    pub outcome: Option<String>,
}

/// The state that a render's thread shares with the window.
pub(crate) struct RenderHandle {
    pub started: Instant,
    status: Mutex<RenderStatus>,
}

impl RenderHandle {
    pub(super) fn start() -> Self {
        Self {
            started: Instant::now(),
            status: Mutex::new(RenderStatus { stage: "Starting".into(), ..RenderStatus::default() }),
        }
    }

    pub fn status(&self) -> MutexGuard<'_, RenderStatus> {
        self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn request(&self, control: RenderControl) {
        self.status().control = control;
    }

    pub fn has_ended(&self) -> bool {
        self.status().outcome.is_some()
    }

    fn show(&self, mut pixels: Pixels) {
        while pixels.width.max(pixels.height) > PREVIEW_SIDE {
            pixels = pixels.halved(true);
        }
        self.status().preview = Some(pixels.into());
    }
}

impl RenderSpec {
    /// Returns whether the file was written.
    pub fn run(self, device: &DeviceOptions, handle: &RenderHandle, report: &mut Report) -> Result<bool> {
        let device = Device::headless(device)?;
        let mut renderer = Renderer::new(device.clone())?;
        let (size, fps, transparent) = (self.size, self.fps, self.settings[TRANSPARENT]);
        let plan = VideoFormat::of(&self.path).map(|format| VideoPlan { format, size, fps, transparent });
        report.warnings.extend(plan.iter().flat_map(VideoPlan::warnings));
        let mut video = plan.map(|plan| Video::start(&self.path, plan)).transpose()?;
        let continues = || handle.status().control == RenderControl::Continue;
        let (mut sequence, mut notices) = (Sequence::new(&self.movement, fps, &continues), BTreeSet::new());
        for number in self.movement.numbers() {
            let settings = &sequence.settings(&mut renderer, number, |number| self.frame(number))?;
            let frame = Frame { settings, ..self.frame(number) };
            let still = self.picture(&mut renderer, (&frame, number), handle, report)?;
            notices.extend(renderer.notices());
            let control = handle.status().control;
            match (&mut video, &still.image) {
                _ if control == RenderControl::Cancel => return Ok(false),
                (Some(video), StillImage::Display(pixels)) => video.add(pixels)?,
                _ => still.save(&self.path, &frame, &self.settings, &Layers::default())?,
            }
            handle.show(still.into_display(&frame));
            if control == RenderControl::StopAndSave {
                break;
            }
        }
        video.map(Video::finish).transpose()?;
        report.warnings.extend(notices.into_iter().chain(sequence.notices()));
        drop(renderer);
        device.instance.check_validation()?;
        Ok(true)
    }

    fn frame(&self, number: u32) -> Frame<'_> {
        let Self { scene, settings, camera, size, time, .. } = self;
        let first =
            Frame { scene, settings, camera: *camera, size: *size, time: *time, inspected: None, selection: &[] };
        self.movement.frame(first, number, self.fps)
    }

    fn picture(
        &self,
        renderer: &mut Renderer,
        (frame, number): (&Frame, u32),
        handle: &RenderHandle,
        report: &Report,
    ) -> Result<Still> {
        let (started, count) = (Instant::now(), self.movement.numbers().len());
        let report_progress = |fraction: f32, stage: String| {
            let mut status = handle.status();
            status.done = (number as f32 + fraction.min(1.0)) / count as f32;
            status.stage = if count > 1 { format!("Frame {} of {count}", number + 1) } else { stage };
            report.progress.set("", status.done);
            status.control == RenderControl::Continue && fraction < 1.0
        };
        report_progress(0.0, "Starting".into());
        let proceed = |done: u32, wanted: u32| match self.time_limit {
            Some(limit) => report_progress((started.elapsed().as_secs_f64() / limit) as f32, format!("{done} samples")),
            None => report_progress(done as f32 / wanted as f32, format!("{done} of {wanted} samples")),
        };
        let linear = OutputFormat::of(&self.path).is_ok_and(OutputFormat::is_linear);
        // Only a video's first frame is previewed while it converges. Later ones would flicker.
        let show = |pixels| handle.show(pixels);
        Ok(renderer.watched_still(frame, linear, proceed, (number == 0).then_some(&show))?.annotated(frame))
    }
}
