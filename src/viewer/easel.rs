//! Keeps the picture, and the reference that it is compared with, in step with the workspace.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::Context;
use glam::UVec2;

use super::Waker;
use super::pace::{Arrival, Load, Resolution};
use super::painter::{Painter, Painting, Request};
use super::pictures::upload;
use super::workspace::{Comparison, Workspace};
use crate::compare::compare;
use crate::gpu::{self, Device, Image};
use crate::settings::{Mode, Settings};

const NOT_DRAWN: &str = "The picture could not be drawn";

/// What the user's hands are doing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Activity {
    Resting,
    /// A button or key is held, or the animation plays: more changes are likely.
    Moving,
}

/// FLIP between the picture and the reference.
pub(super) struct Difference {
    pub mean: f32,
    pub map: Arc<Image>,
    /// The pictures that were measured.
    of: [Arc<Painting>; 2],
}

pub(super) struct Easel {
    pub picture: Painter,
    pub reference: Option<Painter>,
    difference: Option<Difference>,
    measuring: Option<(JoinHandle<()>, Receiver<anyhow::Result<Difference>>)>,
    resolution: Resolution,
    full_size: UVec2,
    /// While this is set the picture may be small. It is when the full size will be asked for.
    settles_at: Option<Instant>,
    pub device: Arc<Device>,
    waker: Waker,
}

impl Easel {
    pub fn new(device: &Arc<Device>, waker: &Waker) -> Self {
        Self {
            picture: Painter::new(device, waker),
            reference: None,
            difference: None,
            measuring: None,
            resolution: Resolution::new(device.adapter.is_software()),
            full_size: UVec2::ZERO,
            settles_at: None,
            device: device.clone(),
            waker: waker.clone(),
        }
    }

    /// Asks for whatever has changed. An unchanged scene is not drawn again.
    pub fn ask(&mut self, workspace: &mut Workspace, size: UVec2, activity: Activity) {
        let comparing = workspace.comparison != Comparison::Off;
        let mut settings = workspace.settings();
        if comparing && settings.mode == Mode::Path {
            settings.mode = Mode::Raster;
        }
        let scene = workspace.editor.scene().clone();
        let outlined = !comparing && !workspace.screenshot;
        let mut request = Request {
            time: if scene.is_animated() { workspace.time } else { 0.0 },
            scene,
            settings,
            camera: workspace.rig.camera,
            size,
            share: 1.0,
            view: workspace.view.clone().filter(|_| !comparing),
            selection: if outlined {
                workspace.editor.scene().subtree(workspace.editor.selection())
            } else {
                Vec::new()
            },
            capture: std::mem::take(&mut workspace.capture),
            read_back: false,
        };

        let resized = std::mem::replace(&mut self.full_size, size) != size && self.picture.painting.is_some();
        let changed = self.picture.asked.as_ref().is_some_and(|asked| !asked.shows_same(&request));
        let now = Instant::now();
        if resized || changed && (activity == Activity::Moving || self.settles_at.is_some()) {
            self.settles_at = Some(now + Duration::from_millis(250));
        }
        self.settles_at.take_if(|at| *at <= now || workspace.screenshot || request.capture);
        match self.settles_at {
            Some(_) => {
                request.size = self.resolution.reduce(size);
                request.share = request.size.x as f32 / size.x as f32;
            }
            None => request.read_back = comparing || workspace.screenshot,
        }

        if comparing {
            let settings = Settings { mode: Mode::Path, ..request.settings.clone() };
            let reference = self.reference.get_or_insert_with(|| Painter::new(&self.device, &self.waker));
            reference.ask(Request { settings, capture: false, ..request.clone() });
        } else {
            (self.reference, self.difference) = (None, None);
        }
        self.picture.ask(request);
        self.take_screenshot(workspace);
    }

    /// Takes in new pictures. Fails if the device is lost; other failures are only told of.
    pub fn receive(&mut self, workspace: &mut Workspace) -> gpu::Result<Arrival> {
        let mut arrival = Arrival::Nothing;
        for (index, painter) in std::iter::once(&mut self.picture).chain(&mut self.reference).enumerate() {
            let Some(first) = painter.receive() else { continue };
            match (&painter.failure, &painter.painting) {
                (Some(gpu::Error::DeviceLost), _) => return Err(gpu::Error::DeviceLost),
                (Some(error), _) => {
                    workspace.messages.error(format!("{NOT_DRAWN}: {error}"));
                    workspace.autosave();
                }
                (None, Some(painting)) if index == 0 => {
                    workspace.messages.settle(NOT_DRAWN);
                    self.resolution.learn(painting.request.share, painting.output.milliseconds);
                }
                _ => {}
            }
            arrival = arrival.max(if first { Arrival::Picture } else { Arrival::Refinement });
        }
        if let Some(Ok(result)) = self.measuring.as_ref().map(|(_, results)| results.try_recv()) {
            self.measuring = None;
            self.difference = result
                .inspect_err(|error| workspace.messages.error(format!("FLIP could not be measured: {error}")))
                .ok();
            workspace.comparison = if self.difference.is_some() { workspace.comparison } else { Comparison::Off };
            arrival = arrival.max(Arrival::Refinement);
        }
        self.measure();
        Ok(arrival)
    }

    /// The latest measure of the difference, unless the picture has changed since.
    pub fn difference(&self) -> Option<&Difference> {
        let asked = self.picture.asked.as_ref()?;
        self.difference.as_ref().filter(|difference| Arc::ptr_eq(&difference.of[0].request, asked))
    }

    /// Measures again when the picture has changed, or the reference has twice the samples or all of them.
    fn measure(&mut self) {
        let at_rest = self.measuring.is_none() && self.picture.asked.as_ref().is_some_and(|asked| asked.read_back);
        let current = |painter: &Painter| {
            painter.painting.clone().filter(|_| at_rest && painter.is_current() && painter.failure.is_none())
        };
        let Some(pair) =
            self.reference.as_ref().and_then(|reference| Some([current(&self.picture)?, current(reference)?]))
        else {
            return;
        };
        let outgrown = |old: &Painting, new: &Painting| {
            new.output.progress > old.output.progress * 2.0 || new.output.converged && !old.output.converged
        };
        let stale =
            self.difference().is_none_or(|known| known.of.iter().zip(&pair).any(|(old, new)| outgrown(old, new)));
        if stale && pair[0].request.size == pair[1].request.size {
            let (device, waker, (sender, results)) = (self.device.clone(), self.waker.clone(), channel());
            let thread = std::thread::spawn(move || {
                _ = sender.send(difference(&device, pair));
                waker();
            });
            self.measuring = Some((thread, results));
        }
    }

    /// Saves the picture once it is there at full size and with no outline. A traced one is taken as it stands.
    fn take_screenshot(&mut self, workspace: &mut Workspace) {
        if !workspace.screenshot || !self.picture.is_current() {
            return;
        }
        let ready = |painting: &&Painting| painting.output.converged || painting.request.settings.mode != Mode::Raster;
        if self.picture.failure.is_some() {
            workspace.screenshot = false;
        } else if let Some(pixels) = self.picture.painting.as_deref().filter(ready).and_then(|it| it.pixels.clone()) {
            workspace.screenshot = false;
            workspace.save_screenshot(pixels);
        }
    }

    pub fn load(&self) -> Load {
        let busy = self.picture.is_busy() || self.reference.as_ref().is_some_and(Painter::is_busy);
        if busy && self.device.adapter.is_software() { Load::Heavy } else { Load::Light }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.settles_at
    }
}

impl Drop for Easel {
    /// The device must be gone when the easel is.
    fn drop(&mut self) {
        self.measuring.take().into_iter().for_each(|(thread, _)| _ = thread.join());
    }
}

fn difference(device: &Arc<Device>, of: [Arc<Painting>; 2]) -> anyhow::Result<Difference> {
    let (picture, reference) = of[0].pixels.as_ref().zip(of[1].pixels.as_ref()).context("no pixels were read")?;
    let flip = compare(picture, reference)?;
    let mut uploader = gpu::Uploader::new(device)?;
    let map = upload(&mut uploader, "compare.flip", &flip.heat_map)?;
    uploader.flush()?;
    Ok(Difference { mean: flip.mean_flip, map, of })
}
