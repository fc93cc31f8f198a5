//! A renderer on a thread of its own, so that uploads, BVH builds and slow frames never hold up the window.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::Duration;

use glam::UVec2;

use super::Waker;
use crate::gpu::{self, Capture, Device};
use crate::graph::Report;
use crate::render::{Frame, Output, Renderer};
use crate::scene::{Camera, Pixels, Scene};
use crate::settings::Settings;

#[derive(Clone)]
pub(super) struct Request {
    pub scene: Arc<Scene>,
    pub settings: Settings,
    pub camera: Camera,
    pub size: UVec2,
    /// How much of its full width the picture has.
    pub share: f32,
    pub time: f64,
    pub view: Option<String>,
    pub selection: Vec<usize>,
    /// Whether RenderDoc should capture the first frame of it.
    pub capture: bool,
    /// Whether its pixels are wanted on the host too.
    pub read_back: bool,
}

impl Request {
    /// Whether both are of the same thing, at whatever size.
    pub fn shows_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && (&self.settings, self.camera, self.time, &self.view)
                == (&other.settings, other.camera, other.time, &other.view)
    }

    /// Cascades are drawn again as the camera moves, so they shrink with the picture. Not so where that would have
    /// probes captured again.
    fn scaled_settings(&self) -> Settings {
        let share = if self.scene.nodes.iter().any(|node| node.probe.is_some()) { 1.0 } else { self.share };
        let shadow_size = ((self.settings.shadow_size as f32 * share) as u32).max(64);
        Settings { shadow_size, ..self.settings.clone() }
    }

    fn is_same(&self, other: &Self) -> bool {
        self.shows_same(other)
            && (self.size, &self.selection, self.read_back) == (other.size, &other.selection, other.read_back)
    }
}

pub(super) struct Painting {
    pub request: Arc<Request>,
    pub output: Output,
    pub pixels: Option<Pixels>,
    pub report: Report,
    pub notices: Vec<String>,
}

type Answer = (Arc<Request>, gpu::Result<Painting>);

pub(super) struct Painter {
    /// The newest picture.
    pub painting: Option<Arc<Painting>>,
    /// Why the newest request has no picture.
    pub failure: Option<gpu::Error>,
    pub asked: Option<Arc<Request>>,
    answered: Option<Arc<Request>>,
    /// Holds only the newest, so that pictures never pile up.
    answer: Arc<Mutex<Option<Answer>>>,
    thread: Option<(Sender<Arc<Request>>, JoinHandle<()>)>,
}

impl Painter {
    pub fn new(device: &Arc<Device>, waker: &Waker) -> Self {
        let (sender, requests) = channel();
        let answer = Arc::<Mutex<Option<Answer>>>::default();
        let (device, waker, slot) = (device.clone(), waker.clone(), answer.clone());
        let deliver = move |answer: Answer| {
            *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(answer);
            waker();
        };
        let thread = std::thread::spawn(move || work(&device, &requests, deliver));
        Self { painting: None, failure: None, asked: None, answered: None, answer, thread: Some((sender, thread)) }
    }

    /// Does nothing if the same was asked for last.
    pub fn ask(&mut self, request: Request) {
        if request.capture || self.asked.as_ref().is_none_or(|asked| !asked.is_same(&request)) {
            let request = self.asked.insert(request.into());
            self.thread.iter().for_each(|(sender, _)| _ = sender.send(request.clone()));
        }
    }

    /// Takes in what the thread has finished, and tells whether that is the first answer to its request.
    pub fn receive(&mut self) -> Option<bool> {
        let (request, result) = self.answer.lock().unwrap_or_else(PoisonError::into_inner).take()?;
        self.failure = result.map(|painting| self.painting = Some(painting.into())).err();
        Some(
            self.answered.replace(request.clone()).is_none_or(|before| !Arc::ptr_eq(&before, &request))
                || self.failure.is_some(),
        )
    }

    /// Whether the newest request has had an answer.
    pub fn is_current(&self) -> bool {
        self.asked.as_ref().map(Arc::as_ptr) == self.answered.as_ref().map(Arc::as_ptr)
    }

    pub fn is_busy(&self) -> bool {
        !self.is_current()
            || self.failure.is_none() && self.painting.as_ref().is_some_and(|painting| !painting.output.converged)
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.thread.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

/// Paints the newest request until it has converged, then sleeps until there is another.
fn work(device: &Arc<Device>, requests: &Receiver<Arc<Request>>, deliver: impl Fn(Answer)) {
    let (mut renderer, mut shown) = (None, None);
    while let Some((mut request, mut capture)) = next_request(requests, shown.take()) {
        loop {
            match requests.try_recv() {
                Ok(newer) => {
                    capture |= newer.capture;
                    request = newer;
                    continue;
                }
                Err(TryRecvError::Disconnected) => return,
                Err(TryRecvError::Empty) => {}
            }
            let mut recorder = std::mem::take(&mut capture).then(Capture::attached).flatten();
            recorder.iter_mut().for_each(Capture::begin);
            // A fault in the renderer must not take the window, and the unsaved work in it, down too.
            let result = catch_unwind(AssertUnwindSafe(|| paint(device, &mut renderer, &request)))
                .unwrap_or_else(|_| Err(gpu::Error::Unsupported("the renderer stopped on an internal error".into())));
            recorder.iter_mut().for_each(Capture::end);
            let finished = result.as_ref().map_or(true, |painting| painting.output.converged);
            deliver((request.clone(), result));
            if finished {
                break;
            }
        }
        shown = Some(request);
    }
}

/// Waits for something to paint, and tells whether to capture it. `None` when the window has gone.
fn next_request(requests: &Receiver<Arc<Request>>, _shown: Option<Arc<Request>>) -> Option<(Arc<Request>, bool)> {
    let with_capture = |request: Arc<Request>| (request.clone(), request.capture);
    // What is shown is painted again when a shader is saved.
    #[cfg(feature = "reload")]
    if let Some(shown) = _shown {
        let saved = gpu::reload::last_saved();
        while gpu::reload::last_saved() == saved {
            match requests.recv_timeout(Duration::from_millis(200)) {
                Err(std::sync::mpsc::RecvTimeoutError::Timeout) => {}
                received => return received.ok().map(with_capture),
            }
        }
        return Some((shown, false));
    }
    requests.recv().ok().map(with_capture)
}

/// A renderer that fails is dropped, which gives its memory back.
fn paint(device: &Arc<Device>, slot: &mut Option<Renderer>, request: &Arc<Request>) -> gpu::Result<Painting> {
    let mut renderer = slot.take().map_or_else(|| Renderer::new(device.clone()), Ok)?;
    let settings = &request.scaled_settings();
    let Request { scene, camera, size, time, view, selection, .. } = &**request;
    renderer.begin(&Frame {
        scene,
        settings,
        camera: *camera,
        size: *size,
        time: *time,
        inspected: view.as_deref(),
        selection,
    })?;
    let output = loop {
        match renderer.poll()? {
            Some(output) => break output,
            None => std::thread::sleep(Duration::from_micros(300)),
        }
    };
    let pixels = request.read_back.then(|| renderer.read_pixels(&output)).transpose()?;
    let renderer = slot.insert(renderer);
    Ok(Painting { request: request.clone(), output, pixels, report: renderer.report(), notices: renderer.notices() })
}
