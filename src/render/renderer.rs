//! Draws frames of a scene.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use glam::UVec2;

use super::cleaner::Cleaner;
use super::feasible::{can_split, feasible, within_compiler};
use super::history::{History, Step};
use super::recipe::{self, Images};
use super::request::{Inspection, Product, Request};
use super::waves::Waves;
use super::{Frame, Output};
use crate::device_scene::{DeviceScene, key_of};
use crate::gpu::{Device, Error, Result};
use crate::graph::{Executor, Graph, Report, Running, Workload};
use crate::passes::wave::paths_a_wave;
use crate::passes::{Context, Limits, View};
use crate::radiosity::Radiosity;
use crate::settings::{Backend, Settings};

struct InFlight {
    running: Running,
    images: Images,
    progress: f32,
    started: Instant,
}

pub(crate) struct Renderer {
    /// Oldest first. Declared first, so that they are waited for before the rest is dropped.
    in_flight: VecDeque<InFlight>,
    pub(super) device: Arc<Device>,
    pub(super) executor: Executor,
    pub(super) scene: DeviceScene,
    waves: Waves,
    /// Of the frame that was begun last.
    progress: f32,
    /// When a frame last finished.
    finished: Instant,
    /// When a frame was last declared.
    declared: Instant,
    pub(super) history: History,
    pub(super) cleaner: Cleaner,
    /// Whether the picture has all its samples, and lacks only their cleaning.
    awaits_cleaner: bool,
    pub(super) radiosity: Radiosity,
    /// Whether it has all its frames, and lacks only a better solution of radiosity.
    awaits_radiosity: bool,
    report: Report,
    notices: Vec<String>,
    #[cfg(feature = "reload")]
    shader_generation: u32,
}

impl Renderer {
    pub fn new(device: Arc<Device>) -> Result<Self> {
        let (executor, scene) = (Executor::new(&device)?, DeviceScene::new(&device)?);
        let (in_flight, report, notices) = Default::default();
        Ok(Self {
            in_flight,
            waves: Waves::new(&device.adapter, scene.allowance),
            progress: 1.0,
            finished: Instant::now(),
            declared: Instant::now(),
            device,
            executor,
            scene,
            history: History::default(),
            cleaner: Cleaner::default(),
            awaits_cleaner: false,
            radiosity: Radiosity::default(),
            awaits_radiosity: false,
            report,
            notices,
            #[cfg(feature = "reload")]
            shader_generation: 0,
        })
    }

    /// Records a frame. If it shows what the last did, it adds to the samples or frames being averaged.
    pub fn begin(&mut self, frame: &Frame) -> Result<()> {
        self.begin_inspecting(frame, Inspection::default())
    }

    /// Like `begin`, with more said of the frame's inspected image.
    pub fn begin_inspecting(&mut self, frame: &Frame, inspection: Inspection) -> Result<()> {
        self.record(frame, Product::Display(inspection), 1)
    }

    /// Feeds frames to the device a little at a time, so that others can use the queue between, and returns the oldest
    /// once it has finished. Never blocks.
    pub fn poll(&mut self) -> Result<Option<Output>> {
        let mut finished = false;
        for at in 0..self.in_flight.len() {
            let running = &mut self.in_flight[at].running;
            let (advanced, unsubmitted) = (running.advance(), running.unsubmitted());
            finished |= advanced.map_err(|error| self.failed(error))? && at == 0;
            if unsubmitted > 0 {
                break;
            }
        }
        if finished { self.retire(self.in_flight.len() - 1) } else { Ok(None) }
    }

    /// Whether `begin` can record a frame now, while the one before it still runs.
    pub fn has_room(&self) -> bool {
        let is_on_its_way = |frame: &InFlight| frame.running.unsubmitted() == 0 && frame.images.look.images() == 0;
        self.in_flight.len() < 2 && self.in_flight.iter().all(is_on_its_way)
    }

    /// Whether the frame that was begun last is not the final one of its picture.
    pub fn wants_more(&self) -> bool {
        self.progress < 1.0
    }

    /// Whether another frame of the same picture would show nothing new until the denoiser or radiosity has got further.
    pub fn is_waiting(&self) -> bool {
        self.awaits_cleaner && self.cleaner.is_busy() || self.awaits_radiosity && self.radiosity.is_busy()
    }

    /// Waits for the frame that was begun last.
    pub fn finish(&mut self) -> Result<Output> {
        self.retire(0)?.ok_or_else(|| Error::Graph("no frame was begun".into()))
    }

    /// Forgets the frames so far, so that the next owes nothing to them.
    pub fn restart(&mut self) {
        self.history = History::default();
    }

    /// Forgets the scene too, and all that was made from it. Only the compiled shaders are kept.
    pub fn start_over(&mut self) -> Result<()> {
        self.submit()?;
        self.retire(0)?;
        self.executor.forget();
        self.restart();
        (self.scene, self.radiosity) = (DeviceScene::new(&self.device)?, Radiosity::default());
        Ok(())
    }

    /// How much memory its device has given out.
    pub fn device_bytes(&self) -> u64 {
        self.device.allocated_bytes()
    }

    /// The graph of a frame, without drawing it.
    pub fn plan(&mut self, frame: &Frame) -> Result<Report> {
        let (report, images) =
            self.declare(frame, Product::Display(Inspection::default()), 1, |executor, declare| {
                executor.plan(declare)
            })?;
        self.restart();
        Ok(Report { images: images.names, ..report })
    }

    /// The graph and times of the last frame that finished.
    pub fn report(&self) -> Report {
        self.report.clone()
    }

    /// What the last frame had to give up or change.
    pub fn notices(&self) -> Vec<String> {
        self.notices.clone()
    }

    /// Records a frame, with at most one other in flight. The path tracer adds no more than these `samples`.
    pub(super) fn record(&mut self, frame: &Frame, product: Product, samples: u32) -> Result<()> {
        let started = Instant::now();
        self.submit()?;
        self.catch_up()?;
        let attempt =
            |this: &mut Self| this.declare(frame, product, samples, |executor, declare| executor.record(declare));
        let recorded = attempt(self).or_else(|error| self.without_hardware(frame.settings, error, attempt));
        let (running, images) = recorded.map_err(|error| self.failed(error))?;
        self.notices.extend(self.device.memory_notice());
        let cleaning = self.history.sampling().filter(|_| self.cleaner.serves(frame.settings) == Ok(true));
        let (is_sent, is_cleaned) = cleaning.map_or((false, true), |it| (it.is_sent(), it.is_cleaned()));
        let sampled = self.history.progress(frame.settings);
        let progress = if is_cleaned { sampled } else { sampled.min(1.0 - f32::EPSILON) };
        let progress = if self.radiosity.progress() < 1.0 { self.radiosity.progress() } else { progress };
        self.awaits_radiosity = sampled >= 1.0;
        (self.progress, self.awaits_cleaner) = (progress, sampled >= 1.0 && is_sent && !is_cleaned);
        self.in_flight.push_back(InFlight { running, images, progress, started });
        Ok(())
    }

    /// Waits until there is room for a frame, and for any frame whose image decides what the next one does.
    pub(super) fn catch_up(&mut self) -> Result<()> {
        let is_looked_at = self.in_flight.iter().any(|frame| frame.images.look.images() > 0);
        self.retire(usize::from(!is_looked_at)).map(drop)
    }

    pub(super) fn submit(&mut self) -> Result<()> {
        self.in_flight.iter_mut().try_for_each(|frame| frame.running.submit_all()).map_err(|error| self.failed(error))
    }

    /// Waits until only `keep` frames are in flight, and returns the image of the last that finished.
    fn retire(&mut self, keep: usize) -> Result<Option<Output>> {
        let mut output = None;
        while self.in_flight.len() > keep
            && let Some(InFlight { running, images, progress, started }) = self.in_flight.pop_front()
        {
            let finished = self.executor.finish(running).map_err(|error| self.failed(error))?;
            self.report = Report { images: images.names, ..finished.report };
            self.waves.learn(finished.workload, &self.report);
            let started = started.max(std::mem::replace(&mut self.finished, Instant::now()));
            let milliseconds = started.elapsed().as_secs_f32() * 1000.0;
            let device_milliseconds = match self.device.adapter.timestamp_bits {
                0 => milliseconds,
                _ => self.report.passes.iter().filter_map(|pass| pass.milliseconds).sum(),
            };
            let mut exports = finished.exports.into_iter();
            let looked_at = Vec::from_iter(exports.by_ref().take(images.look.images()));
            self.look_at(images.look, &looked_at).map_err(|error| self.failed(error))?;
            output = exports.next().map(|image| Output {
                image,
                progress,
                converged: progress >= 1.0,
                milliseconds,
                device_milliseconds,
                inspected: images.inspected,
                meter: images.metered.then(|| exports.next()).flatten(),
                values: exports.collect(),
            });
        }
        Ok(output)
    }

    /// Starts afresh if the shaders have changed, and tells why if they did not compile.
    #[cfg(feature = "reload")]
    fn reload_shaders(&mut self) -> Option<String> {
        let status = crate::gpu::reload::refresh();
        if std::mem::replace(&mut self.shader_generation, status.generation) != status.generation {
            self.executor.forget();
            self.restart();
        }
        status.error
    }

    /// If `auto` chose the hardware for a frame that could not be recorded, tries again with the compute BVH.
    fn without_hardware<T>(
        &mut self,
        settings: &Settings,
        error: Error,
        attempt: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let chosen = matches!(self.scene.traced.hardware_for(&self.device.adapter, settings.backend), Ok(Some(_)));
        if !chosen || settings.backend != Backend::Auto || !settings.casts_rays() || error == Error::DeviceLost {
            return Err(error);
        }
        self.scene.traced.blame_hardware(Some(error));
        self.executor.forget();
        self.restart();
        // If that fails too, the hardware was not the cause.
        attempt(self).inspect_err(|_| self.scene.traced.blame_hardware(None))
    }

    /// How far automatic exposure goes in this frame: by the time since the last, and all the way by a picture's end.
    fn adaptation(&mut self, settings: &Settings) -> f32 {
        /// The eye takes about this many seconds to get two thirds of the way used to a brighter scene.
        const ADAPTING: f32 = 0.4;
        // After a pause, the first frame must not jump.
        let seconds = std::mem::replace(&mut self.declared, Instant::now()).elapsed().as_secs_f32().min(ADAPTING / 2.0);
        let progress = self.history.progress(settings);
        (1.0 - (-seconds / ADAPTING).exp()).max(progress.powi(2))
    }

    fn workload(&self, settings: &Settings, size: UVec2) -> Workload {
        let (scene, settings) = (self.scene.scale_key(), key_of(settings.without_display().changes()));
        Workload { scene, settings, pixels: size.x.saturating_mul(size.y), wave: self.waves.paths(scene, settings) }
    }

    /// After a frame that did not run whole, nothing that was kept can be trusted.
    fn failed(&mut self, error: Error) -> Error {
        self.in_flight.clear();
        self.executor.forget();
        self.restart();
        error
    }

    /// Uploads what has changed, and gives `run` the frame's declaration.
    pub(super) fn declare<T>(
        &mut self,
        frame: &Frame,
        product: Product,
        samples: u32,
        run: impl FnOnce(&mut Executor, &mut dyn FnMut(&mut Graph)) -> Result<T>,
    ) -> Result<(T, Images)> {
        let (mut settings, mut notices) = feasible(frame.settings);
        notices.extend(within_compiler(&mut settings, &self.device.adapter.name).map(String::from));
        #[cfg(feature = "reload")]
        notices.extend(self.reload_shaders());
        let mut selection = frame.selection.to_vec();
        selection.sort_unstable();
        let size = frame.size.max(UVec2::ONE);
        self.scene.sync((frame.scene, frame.time), (frame.camera, size), &settings, !selection.is_empty())?;
        settings.splitting &= can_split(self.scene.features);
        self.radiosity.sync(&mut self.scene, &settings)?;
        notices.extend(self.scene.notices().chain(self.radiosity.notices()));

        let view = View::new(&frame.camera, &self.scene, size);
        let mut workload = self.workload(&settings, view.size);
        let wave = paths_a_wave(&settings, workload.wave, self.waves.room);
        let shown = (&self.scene, self.radiosity.version);
        let Step { view, previous, past, batch } = self.history.advance(&settings, shown, view, samples, wave);
        workload.pixels = workload.pixels.saturating_mul(batch.count.max(1));
        let adaptation = self.adaptation(&settings);
        let look = self.plan_look(&settings, &batch, product, samples)?;
        let is_cleaned = self.cleaner.serves(&settings).map_err(|notice| notices.push(notice)) == Ok(true);
        let cleaned = self.history.sampling().and_then(|sampling| Some(sampling.cleaned.clone()?.1));
        let (inspected, selection, radiosity) = (frame.inspected, &selection[..], self.radiosity.inputs());
        let request = Request {
            product,
            past,
            previous,
            batch,
            look,
            is_cleaned,
            cleaned,
            adaptation,
            inspected,
            selection,
            radiosity,
        };
        self.executor.workload = workload;
        let limits = Limits::of(&self.device, wave);
        let (notices, mut images) = (RefCell::new(notices), Images::default());
        let result = run(&mut self.executor, &mut |graph| {
            let context = Context::new(graph, &self.scene, &settings, view, limits, &notices);
            images = recipe::frame(graph, &context, &request);
        })?;
        self.notices = notices.into_inner();
        Ok((result, images))
    }
}
