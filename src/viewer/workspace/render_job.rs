//! Renders a picture or a video in the background. It has a device of its own, so the view goes on as before.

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
use crate::settings::Settings;

/// A preview is halved until it is no wider or higher than this, which is about twice its place in the dialog.
const PREVIEW_SIDE: u32 = 720;

/// All that decides a render.
#[derive(Clone)]
pub(super) struct Order {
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

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Wish {
    #[default]
    GoOn,
    /// Write what there is.
    Stop,
    /// Write nothing.
    Cancel,
}

#[derive(Clone, Default)]
pub(crate) struct Status {
    pub wish: Wish,
    /// From 0 to 1.
    pub done: f32,
    /// Such as "Frame 3 of 60".
    pub stage: String,
    pub preview: Option<Arc<Pixels>>,
    /// How it went, once it has ended.
    pub outcome: Option<String>,
}

/// What a render and the window know of each other.
pub(crate) struct Watch {
    pub started: Instant,
    status: Mutex<Status>,
}

impl Watch {
    pub(super) fn start() -> Self {
        Self { started: Instant::now(), status: Mutex::new(Status { stage: "Starting".into(), ..Status::default() }) }
    }

    pub fn status(&self) -> MutexGuard<'_, Status> {
        self.status.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn ask(&self, wish: Wish) {
        self.status().wish = wish;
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

impl Order {
    /// Returns whether the file was written.
    pub fn carry_out(self, device: &DeviceOptions, watch: &Watch, report: &mut Report) -> Result<bool> {
        let device = Device::headless(device)?;
        let mut renderer = Renderer::new(device.clone())?;
        let (size, fps, transparent) = (self.size, self.fps, self.settings.transparent);
        let plan = VideoFormat::of(&self.path).map(|format| VideoPlan { format, size, fps, transparent });
        report.warnings.extend(plan.iter().flat_map(VideoPlan::warnings));
        let mut video = plan.map(|plan| Video::start(&self.path, plan)).transpose()?;
        let goes_on = || watch.status().wish == Wish::GoOn;
        let (mut sequence, mut notices) = (Sequence::new(&self.movement, fps, &goes_on), BTreeSet::new());
        for number in self.movement.numbers() {
            let settings = &sequence.settings(&mut renderer, number, |number| self.frame(number))?;
            let frame = Frame { settings, ..self.frame(number) };
            let still = self.picture(&mut renderer, (&frame, number), watch, report)?;
            notices.extend(renderer.notices());
            let wish = watch.status().wish;
            match (&mut video, &still.image) {
                _ if wish == Wish::Cancel => return Ok(false),
                (Some(video), StillImage::Display(pixels)) => video.add(pixels)?,
                _ => still.save(&self.path, &frame, &self.settings, &Layers::default())?,
            }
            watch.show(still.into_display(&frame));
            if wish == Wish::Stop {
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
        watch: &Watch,
        report: &Report,
    ) -> Result<Still> {
        let (started, count) = (Instant::now(), self.movement.numbers().len());
        let tell = |share: f32, stage: String| {
            let mut status = watch.status();
            status.done = (number as f32 + share.min(1.0)) / count as f32;
            status.stage = if count > 1 { format!("Frame {} of {count}", number + 1) } else { stage };
            report.progress.set("", status.done);
            status.wish == Wish::GoOn && share < 1.0
        };
        tell(0.0, "Starting".into());
        let proceed = |done: u32, wanted: u32| match self.time_limit {
            Some(limit) => tell((started.elapsed().as_secs_f64() / limit) as f32, format!("{done} samples")),
            None => tell(done as f32 / wanted as f32, format!("{done} of {wanted} samples")),
        };
        let linear = OutputFormat::of(&self.path).is_ok_and(OutputFormat::is_linear);
        // A video shows its finished frames, and would flicker with their beginnings between them.
        let show = |pixels| watch.show(pixels);
        Ok(renderer.watched_still(frame, linear, proceed, (number == 0).then_some(&show))?)
    }
}
