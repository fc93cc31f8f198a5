//! Draws frames of a scene.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use glam::UVec2;

use super::feasible::feasible;
use super::history::{History, Step, frames_wanted};
use super::recipe::{self, Images};
use super::request::{Inspection, Product, Request};
use crate::device_scene::DeviceScene;
use crate::gpu::{self, Device, Error, Result};
use crate::graph::{Executor, Graph, Report, Running};
use crate::passes::inspect::{Inspected, Readout};
use crate::passes::{Context, Limits, View};
use crate::scene::{Camera, Pixels, Scene};
use crate::settings::Settings;

/// What to draw.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub scene: &'a Scene,
    pub settings: &'a Settings,
    pub camera: Camera,
    pub size: UVec2,
    pub time: f64,
    /// The name of a graph image to show in place of the final one.
    pub inspected: Option<&'a str>,
    /// Nodes to outline.
    pub selection: &'a [usize],
}

pub(crate) struct Output {
    /// Eight-bit sRGB with premultiplied alpha, ready to sample.
    pub image: Arc<gpu::Image>,
    /// The share of the samples or frames that the settings ask for.
    pub progress: f32,
    /// Whether drawing the same frame again would add nothing.
    pub converged: bool,
    /// On the wall clock, from the start of recording.
    pub milliseconds: f32,
    /// What `image` shows, if that is not the final one.
    pub inspected: Option<Inspected>,
    /// What `inspect::export_values` made.
    values: Vec<Arc<gpu::Image>>,
}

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
    executor: Executor,
    scene: DeviceScene,
    limits: Limits,
    history: History,
    report: Report,
    notices: Vec<String>,
    #[cfg(feature = "reload")]
    shader_generation: u32,
}

impl Renderer {
    pub fn new(device: Arc<Device>) -> Result<Self> {
        let limits = Limits::of(&device);
        let (executor, scene) = (Executor::new(&device)?, DeviceScene::new(&device)?);
        let (in_flight, report, notices) = Default::default();
        Ok(Self {
            in_flight,
            device,
            executor,
            scene,
            limits,
            history: History::default(),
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
        self.record(frame, Product::Display(inspection), true)
    }

    /// Feeds the frame to the device a little at a time, so that others can use the queue between. Never blocks.
    pub fn poll(&mut self) -> Result<Option<Output>> {
        match self.in_flight.back_mut().map(|frame| frame.running.advance()) {
            Some(Ok(true)) => self.finish().map(Some),
            Some(Err(error)) => Err(self.failed(error)),
            _ => Ok(None),
        }
    }

    /// Waits for the frame that was begun last.
    pub fn finish(&mut self) -> Result<Output> {
        self.retire(0)?.ok_or_else(|| Error::Graph("no frame was begun".into()))
    }

    /// Forgets the frames so far, so that the next owes nothing to them.
    pub fn restart(&mut self) {
        self.history = History::default();
    }

    /// The graph of a frame, without drawing it.
    pub fn plan(&mut self, frame: &Frame) -> Result<Report> {
        let (report, images) =
            self.declare(frame, Product::Display(Inspection::default()), true, |executor, declare| {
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

    /// With straight alpha.
    pub fn read_pixels(&self, output: &Output) -> Result<Pixels> {
        let mut rgba: Vec<u8> = gpu::download(&self.device, &output.image)?;
        for pixel in rgba.chunks_exact_mut(4).filter(|pixel| (1..255).contains(&pixel[3])) {
            let alpha = u32::from(pixel[3]);
            pixel[..3]
                .iter_mut()
                .for_each(|channel| *channel = ((u32::from(*channel) * 255 + alpha / 2) / alpha).min(255) as u8);
        }
        Ok(Pixels { width: output.image.desc.size.x, height: output.image.desc.size.y, rgba })
    }

    /// What the inspected image stores, if the frame was begun with that asked for. Waits for the device.
    pub fn read_values(&self, output: &mut Output) -> Result<Option<Readout>> {
        let exports = std::mem::take(&mut output.values);
        let (Some(image), [values, places]) = (output.inspected.clone(), &exports[..]) else { return Ok(None) };
        let read = |export| gpu::download(&self.device, export);
        Ok(Some(Readout { image, size: values.desc.size, values: read(values)?, places: read(places)? }))
    }

    /// Records a frame, with at most one other in flight. Unless it `traces`, the path tracer adds no sample.
    pub(super) fn record(&mut self, frame: &Frame, product: Product, traces: bool) -> Result<()> {
        let started = Instant::now();
        self.submit()?;
        self.retire(1)?;
        let recorded = self.declare(frame, product, traces, |executor, declare| executor.record(declare));
        let (running, images) = recorded.map_err(|error| self.failed(error))?;
        let progress = (self.history.still_frames() as f32 / frames_wanted(frame.settings) as f32).min(1.0);
        self.in_flight.push_back(InFlight { running, images, progress, started });
        Ok(())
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
            let milliseconds = started.elapsed().as_secs_f32() * 1000.0;
            let mut exports = finished.exports.into_iter();
            output = exports.next().map(|image| Output {
                image,
                progress,
                converged: progress >= 1.0,
                milliseconds,
                inspected: images.inspected,
                values: exports.collect(),
            });
        }
        Ok(output)
    }

    /// Starts afresh if the shaders have changed, and tells why if they did not compile.
    #[cfg(feature = "reload")]
    fn reload_shaders(&mut self) -> Option<String> {
        let status = gpu::reload::refresh();
        if std::mem::replace(&mut self.shader_generation, status.generation) != status.generation {
            self.executor.forget();
            self.restart();
        }
        status.error
    }

    /// After a frame that did not run whole, nothing that was kept can be trusted.
    fn failed(&mut self, error: Error) -> Error {
        self.in_flight.clear();
        self.executor.forget();
        self.restart();
        error
    }

    /// Uploads what has changed, and gives `run` the frame's declaration.
    fn declare<T>(
        &mut self,
        frame: &Frame,
        product: Product,
        traces: bool,
        run: impl FnOnce(&mut Executor, &mut dyn FnMut(&mut Graph)) -> Result<T>,
    ) -> Result<(T, Images)> {
        let (settings, mut notices) = feasible(frame.settings);
        #[cfg(feature = "reload")]
        notices.extend(self.reload_shaders());
        let mut selection = frame.selection.to_vec();
        selection.sort_unstable();
        self.scene.sync(frame.scene, frame.time, &settings, !selection.is_empty())?;
        notices.extend(self.scene.notices());

        let view = View::new(&frame.camera, &self.scene, frame.size.max(UVec2::ONE));
        let Step { view, previous, past, traces } = self.history.advance(&settings, &self.scene, view, traces);
        let request = Request { product, past, previous, traces, inspected: frame.inspected, selection: &selection };
        let (notices, mut images) = (RefCell::new(notices), Images::default());
        let result = run(&mut self.executor, &mut |graph| {
            let context = Context::new(graph, &self.scene, &settings, view, self.limits, &notices);
            images = recipe::frame(graph, &context, &request);
        })?;
        self.notices = notices.into_inner();
        Ok((result, images))
    }
}
