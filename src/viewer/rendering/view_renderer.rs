//! Keeps the picture, and the reference that it is compared with, in step with the workspace.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use glam::UVec2;

use super::flip_error::FlipError;
use super::frames::RenderedFrame;
use super::ray_budget::RayBudget;
use super::request::RenderRequest;
use super::resolution::DynamicResolution;
use super::thread::RenderThread;
use crate::gpu::{self, Device};
use crate::passes::gi::Gi;
use crate::passes::{exposure, gi, ground};
use crate::render::Inspection;
use crate::settings::{MODE, Mode};
use crate::viewer::system::Waker;
use crate::viewer::workspace::{Comparison, Workspace};

const NOT_DRAWN: &str = "The picture could not be drawn";
/// The delay from the last change to a full-size frame: longer than the gap between two notches of a wheel.
const FULL_SIZE_DELAY: Duration = Duration::from_millis(250);

/// What the render threads have delivered since the overlay was last drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FrameUpdate {
    #[default]
    Nothing,
    /// More samples of the same picture.
    Refinement,
    Picture,
}

/// How much drawing the overlay would slow the renderer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Load {
    Light,
    /// The device is software and is busy, so both share the processor.
    Heavy,
}

/// Whether the user is interacting with the view.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Activity {
    Idle,
    /// A button or key is held, or the animation plays: more changes are likely.
    Interacting,
}

pub(crate) struct ViewRenderer {
    pub picture: RenderThread,
    pub reference: Option<RenderThread>,
    flip_error: Option<FlipError>,
    measuring: Option<(JoinHandle<()>, Receiver<anyhow::Result<FlipError>>)>,
    /// The picture's latest auto-exposure, in stops. The reference uses the same.
    metered_stops: f32,
    resolution: DynamicResolution,
    rays: RayBudget,
    full_size: UVec2,
    /// When a full-size frame will be requested. Until then the picture has dynamic resolution.
    full_size_at: Option<Instant>,
    pub device: Arc<Device>,
    waker: Waker,
}

impl ViewRenderer {
    pub fn new(device: &Arc<Device>, waker: &Waker) -> Self {
        Self {
            picture: RenderThread::new(device, waker),
            reference: None,
            flip_error: None,
            measuring: None,
            metered_stops: 0.0,
            resolution: DynamicResolution::new(device.adapter.quirks.slow_frames),
            rays: RayBudget::default(),
            full_size: UVec2::ZERO,
            full_size_at: None,
            device: device.clone(),
            waker: waker.clone(),
        }
    }

    /// Drops the pictures of a scene that another has replaced, so that they are never shown under its name.
    pub fn forget_other_scenes(&mut self, workspace: &Workspace) {
        let current = workspace.session.scenes_opened;
        if self.picture.requested.as_ref().is_some_and(|requested| requested.scene_number != current) {
            std::iter::once(&mut self.picture).chain(&mut self.reference).for_each(RenderThread::forget);
        }
    }

    /// Whether a scene's first picture is still to come.
    pub fn is_starting(&self) -> bool {
        self.picture.latest.is_none() && self.picture.failure.is_none()
    }

    /// Requests a frame if anything has changed. An unchanged scene is not drawn again.
    pub fn request(&mut self, workspace: &mut Workspace, size: UVec2, activity: Activity) {
        let comparing = workspace.display.is_comparing();
        let mut settings = self.rays.over(workspace.settings());
        if comparing && settings[MODE] == Mode::Path {
            settings[MODE] = Mode::Raster;
        }
        // Building the BVH takes a while, so a scene's first picture uses no technique that traces rays.
        if self.is_starting() {
            (settings[gi::METHOD], settings[ground::ON]) = (Gi::Off, false);
        }
        let scene = workspace.editor.scene().clone();
        let outlined = !comparing && !workspace.display.wants_screenshot;
        let mut request = RenderRequest {
            time: if scene.is_animated() { workspace.playback.time } else { 0.0 },
            scene,
            scene_number: workspace.session.scenes_opened,
            settings,
            camera: workspace.shown_camera(),
            size,
            scale: 1.0,
            inspected: workspace.display.inspected.clone().filter(|_| !comparing),
            inspection: Inspection { channel: workspace.display.channel, ..Inspection::default() },
            selection: if outlined {
                workspace.editor.scene().subtree(workspace.editor.selection())
            } else {
                Vec::new()
            },
            capture: std::mem::take(&mut workspace.display.wants_capture),
            read_back: false,
        };

        let resized = std::mem::replace(&mut self.full_size, size) != size && self.picture.latest.is_some();
        let changed = self.picture.requested.as_ref().is_some_and(|requested| !requested.has_same_content(&request));
        let now = Instant::now();
        if resized || changed && (activity == Activity::Interacting || self.full_size_at.is_some()) {
            self.full_size_at = Some(now + FULL_SIZE_DELAY);
        }
        self.full_size_at.take_if(|at| *at <= now || workspace.display.wants_screenshot || request.capture);
        match self.full_size_at {
            Some(_) => {
                request.size = self.resolution.reduce(size);
                request.scale = request.size.x as f32 / size.x as f32;
                // Both sides of a comparison are of one size.
                request.inspection.enlarged_to = (request.size != size && !comparing).then_some(size);
            }
            None => {
                request.read_back = comparing || workspace.display.wants_screenshot;
                request.inspection.values = request.inspected.is_some();
            }
        }

        if comparing {
            let mut settings = request.settings.clone().with_value(MODE, Mode::Path);
            if settings[exposure::AUTO] {
                settings = exposure::held(&settings, self.metered_stops);
            }
            let reference = self.reference.get_or_insert_with(|| RenderThread::new(&self.device, &self.waker));
            reference.request(RenderRequest { settings, capture: false, ..request.clone() });
        } else {
            (self.reference, self.flip_error) = (None, None);
        }
        self.picture.request(request);
        self.take_screenshot(workspace);
    }

    /// Receives finished frames. Fails if the device is lost; other failures only give a message.
    pub fn receive(&mut self, workspace: &mut Workspace) -> gpu::Result<FrameUpdate> {
        let mut update = FrameUpdate::Nothing;
        for (index, thread) in std::iter::once(&mut self.picture).chain(&mut self.reference).enumerate() {
            let Some(first) = thread.receive() else { continue };
            match (&thread.failure, &thread.latest) {
                (Some(gpu::Error::DeviceLost), _) => return Err(gpu::Error::DeviceLost),
                (Some(error), _) => {
                    workspace.messages.error(format!("{NOT_DRAWN}: {error}"));
                    workspace.autosave();
                }
                (None, Some(rendered)) if index == 0 => {
                    workspace.messages.dismiss_errors_about(NOT_DRAWN);
                    stop_inspecting_missing_image(workspace, rendered);
                    if let Some(metering) = rendered.metering {
                        self.metered_stops = metering.stops;
                        workspace.check_unlit(metering, &rendered.request.settings);
                    }
                    let upscaling = rendered.report.passes.iter().filter(|pass| pass.name == "upscale");
                    let fixed: f32 = upscaling.filter_map(|pass| pass.milliseconds).sum();
                    self.resolution
                        .record_frame_time(rendered.request.scale, rendered.output.device_milliseconds - fixed);
                    if rendered.request.scale == 1.0 {
                        let RenderRequest { settings, size, .. } = &*rendered.request;
                        self.rays.record(settings, size.element_product(), &rendered.report);
                    }
                }
                _ => {}
            }
            update = update.max(if first { FrameUpdate::Picture } else { FrameUpdate::Refinement });
        }
        if let Some(Ok(result)) = self.measuring.as_ref().map(|(_, results)| results.try_recv()) {
            self.measuring = None;
            self.flip_error = result
                .inspect_err(|error| workspace.messages.error(format!("FLIP could not be measured: {error}")))
                .ok();
            workspace.display.comparison =
                if self.flip_error.is_some() { workspace.display.comparison } else { Comparison::Off };
            update = update.max(FrameUpdate::Refinement);
        }
        self.measure();
        Ok(update)
    }

    /// The latest FLIP result, unless the picture has changed since.
    pub fn flip_error(&self) -> Option<&FlipError> {
        let requested = self.picture.requested.as_ref()?;
        self.flip_error.as_ref().filter(|flip_error| Arc::ptr_eq(&flip_error.of[0].request, requested))
    }

    /// Measures again when the picture has changed, or the reference has twice the samples or all of them.
    fn measure(&mut self) {
        let at_rest =
            self.measuring.is_none() && self.picture.requested.as_ref().is_some_and(|requested| requested.read_back);
        let current = |thread: &RenderThread| {
            thread.latest.clone().filter(|_| at_rest && thread.is_current() && thread.failure.is_none())
        };
        let Some(pair) =
            self.reference.as_ref().and_then(|reference| Some([current(&self.picture)?, current(reference)?]))
        else {
            return;
        };
        let is_superseded = |old: &RenderedFrame, new: &RenderedFrame| {
            new.output.progress > old.output.progress * 2.0 || new.output.converged && !old.output.converged
        };
        let stale =
            self.flip_error().is_none_or(|known| known.of.iter().zip(&pair).any(|(old, new)| is_superseded(old, new)));
        if stale && pair[0].request.size == pair[1].request.size {
            let (device, waker, (sender, results)) = (self.device.clone(), self.waker.clone(), channel());
            let thread = std::thread::spawn(move || {
                _ = sender.send(FlipError::measure(&device, pair));
                waker();
            });
            self.measuring = Some((thread, results));
        }
    }

    /// Saves the picture once it has arrived at full size and with no outline. A traced one need not have converged.
    fn take_screenshot(&mut self, workspace: &mut Workspace) {
        if !workspace.display.wants_screenshot || !self.picture.is_current() {
            return;
        }
        let ready =
            |rendered: &&RenderedFrame| rendered.output.converged || rendered.request.settings[MODE] != Mode::Raster;
        if self.picture.failure.is_some() {
            workspace.display.wants_screenshot = false;
        } else if let Some(rendered) = self.picture.latest.as_deref().filter(ready)
            && let Some(pixels) = rendered.pixels.clone()
        {
            workspace.display.wants_screenshot = false;
            workspace.save_screenshot(pixels, rendered.tone_mapping());
        }
    }

    pub fn load(&self) -> Load {
        let busy = self.picture.is_busy() || self.reference.as_ref().is_some_and(RenderThread::is_busy);
        if busy && self.device.adapter.quirks.shares_host_cores { Load::Heavy } else { Load::Light }
    }

    /// Forces the next change to be drawn at the lowest dynamic resolution, however long frames take.
    #[cfg(test)]
    pub fn force_low_resolution(&mut self) {
        self.resolution.record_frame_time(1.0, f32::INFINITY);
        self.full_size_at = Some(Instant::now() + FULL_SIZE_DELAY);
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.full_size_at
    }
}

impl Drop for ViewRenderer {
    /// Joins the FLIP thread, which would otherwise keep the device alive.
    fn drop(&mut self) {
        self.measuring.take().into_iter().for_each(|(thread, _)| _ = thread.join());
    }
}

/// Goes back to the final image if the one being inspected has left the frame, as the G-buffer does in `path`.
fn stop_inspecting_missing_image(workspace: &mut Workspace, rendered: &RenderedFrame) {
    let requested =
        rendered.request.inspected.as_ref().filter(|&name| Some(name) == workspace.display.inspected.as_ref());
    let Some(name) = requested.filter(|_| rendered.output.inspected.is_none()) else { return };
    // A history ping-pongs between two images, `.0` and `.1`, and its first frame has only one of them.
    let history = name.strip_suffix(".0").or(name.strip_suffix(".1"));
    let is_twin = |other: &String| history.is_some() && other.rsplit_once('.').map(|(start, _)| start) == history;
    if rendered.output.converged || !rendered.report.images.iter().any(is_twin) {
        workspace.messages.note(format!("This frame has no {name}, so the final image is shown."));
        workspace.display.inspect(None);
    }
}
