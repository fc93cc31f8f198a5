//! The library's public surface: load a scene, choose settings, render to an image. All of it is kept for good.

use std::path::{Path, PathBuf};

use glam::UVec2;

use crate::formats::{self, ModelOptions, Report, scene_file};
use crate::gpu::{self, Device, DeviceOptions};
use crate::render::{self, Frame, StillImage, setup};
use crate::scene::{self, Scene};
use crate::settings::{Preset, SettingError, Settings};

/// Why a file could not be opened, a setting changed or an image rendered. Its message names the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Debug, thiserror::Error)]
#[error(transparent)]
enum Cause {
    File(#[from] formats::Error),
    Setting(#[from] SettingError),
    Device(#[from] gpu::Error),
    #[error("{0}")]
    Usage(&'static str),
}

fn error(cause: impl Into<Cause>) -> Error {
    Error(cause.into())
}

impl Scene {
    /// Opens models and scene files as one scene, lit by the default sun if it has no lights. No files give the
    /// showcase. Also returns the warnings, such as of a missing texture.
    pub fn open(files: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<(Self, Vec<String>), Error> {
        let files: Vec<PathBuf> = files.into_iter().map(|file| file.as_ref().into()).collect();
        let mut report = Report::default();
        let mut scene = scene_file::open(&files, &ModelOptions::default(), &mut report).map_err(error)?;
        setup::complete(&mut scene, &files);
        Ok((scene, report.warnings))
    }

    /// The settings that the scene was saved with, or the defaults.
    pub fn settings(&self) -> Settings {
        Settings::from_changes(&self.settings).unwrap_or_default()
    }
}

impl Settings {
    /// Changes one setting, as `--set KEY=VALUE` does.
    pub fn with(mut self, key: &str, value: &str) -> Result<Self, Error> {
        self.set(key, value).map_err(error)?;
        Ok(self)
    }

    /// These settings with those of a preset, as `--preset` takes it: `realistic` or `final`.
    pub fn with_preset(self, name: &str) -> Result<Self, Error> {
        Ok(Preset::named(name).map_err(error)?.over(self))
    }
}

/// From where, when and at what size a scene is seen.
#[derive(Clone, Debug)]
pub struct Shot {
    size: UVec2,
    time: f64,
    camera: Option<scene::Camera>,
}

impl Shot {
    /// The scene's saved view at time zero, or else all of it from the front.
    pub fn new(width: u32, height: u32) -> Self {
        Self { size: UVec2::new(width, height), time: 0.0, camera: None }
    }

    /// With +Y up, and a vertical field of view in degrees.
    #[must_use]
    pub fn looking(self, eye: [f64; 3], target: [f64; 3], fov: f32) -> Self {
        Self { camera: Some(scene::Camera::look_at(eye.into(), target.into(), fov)), ..self }
    }

    /// At a moment of the animation.
    #[must_use]
    pub fn at(self, seconds: f64) -> Self {
        Self { time: seconds, ..self }
    }
}

/// RGBA pixels, top row first.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Image<T> {
    /// In pixels.
    pub width: u32,
    /// In pixels.
    pub height: u32,
    /// `width * height` of them.
    pub pixels: Vec<[T; 4]>,
}

/// Renders scenes on the best Vulkan device, with no window. It keeps what it has uploaded between images.
pub struct Renderer(render::Renderer);

impl Renderer {
    /// Fails if there is no suitable device, saying what to install.
    pub fn new() -> Result<Self, Error> {
        Device::headless(&DeviceOptions::cached()).and_then(render::Renderer::new).map(Self).map_err(error)
    }

    /// A tone-mapped sRGB image, with straight alpha.
    pub fn render(&mut self, scene: &Scene, settings: &Settings, shot: &Shot) -> Result<Image<u8>, Error> {
        let StillImage::Display(image) = self.still(scene, settings, shot, false)? else {
            unreachable!("as asked for")
        };
        Ok(Image { width: image.width, height: image.height, pixels: image.texels().into() })
    }

    /// Linear radiance in nits, before exposure and tone mapping, with premultiplied alpha.
    pub fn radiance(&mut self, scene: &Scene, settings: &Settings, shot: &Shot) -> Result<Image<f32>, Error> {
        let StillImage::Linear(image) = self.still(scene, settings, shot, true)? else { unreachable!("as asked for") };
        Ok(Image { width: image.width, height: image.height, pixels: image.pixels })
    }

    fn still(&mut self, scene: &Scene, settings: &Settings, shot: &Shot, linear: bool) -> Result<StillImage, Error> {
        let Shot { size, time, camera } = *shot;
        if size.min_element() == 0 || !time.is_finite() || camera.is_some_and(|c| !(c.eye - c.target).is_finite()) {
            return Err(Error(Cause::Usage("a shot needs a size above zero, and a finite time and camera")));
        }
        let camera = camera.unwrap_or_else(|| setup::camera(scene, time, size));
        let frame = Frame { scene, settings, camera, size, time, inspected: None, selection: &[] };
        Ok(self.0.still(&frame, linear, |_, _| true).map_err(error)?.image)
    }
}
