//! The options that the viewer, `render`, `graph` and `bench` share.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use glam::UVec2;

use super::camera_options::CameraOptions;
use super::input::{Choice, reporting};
use super::parse::{self, BackgroundArg};
use super::stage_options::StageOptions;
use crate::catalog::Preset;
use crate::catalog::open_scene;
use crate::formats::Inputs;
use crate::formats::nearest;
use crate::gpu::{Capture, Device, DeviceOptions};
use crate::passes::path_trace::MAX_HYBRID_BOUNCES;
use crate::passes::{ground, inspect, path_trace, rays};
use crate::render::{Frame, Renderer, setup};
use crate::scene::{Camera, Scene};
use crate::settings::{CLAY, MODE, Mode, Settings, TRANSPARENT};

#[derive(clap::Args, Clone)]
pub(super) struct Options {
    /// Models (glTF, FBX, USD, OBJ, 3MF, PLY, STL), Mitsuba (XML) or pbrt-v4 scenes, zips or folders of them, or scene files (TOML). Several make one scene; none is the showcase
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub choice: Choice,
    #[command(flatten)]
    pub stage: StageOptions,
    /// The moment of the animation, in seconds
    #[arg(long, value_name = "S", default_value = "0", value_parser = parse::finite, allow_hyphen_values = true, help_heading = "Scene")]
    pub time: f64,

    /// The image's width and height
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse::size, help_heading = "Camera")]
    pub size: UVec2,
    #[command(flatten)]
    camera: CameraOptions,

    /// Several settings at once, which other options override: one plain frame, the best of real time, or a finished picture
    #[arg(long, value_parser = clap::builder::PossibleValuesParser::new(Preset::NAMES), help_heading = "Rendering")]
    preset: Option<String>,
    /// How to render [default: raster]
    #[arg(long, value_parser = clap::builder::PossibleValuesParser::new(Mode::NAMES), help_heading = "Rendering")]
    mode: Option<String>,
    /// Samples a pixel in path mode [default: 256], or frames in hybrid mode [default: 32]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1 << 24), help_heading = "Rendering")]
    spp: Option<u32>,
    /// In path mode, stop sampling wherever the estimated relative error is under T, such as 0.03; --spp is then the most
    #[arg(long, value_name = "T", value_parser = parse::share, help_heading = "Rendering")]
    noise: Option<f32>,
    /// The most surface scatterings on a path; 1 is direct light only [default: only roulette ends a path]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(0..=256), help_heading = "Rendering")]
    bounces: Option<u32>,
    /// Where in the sample sequence to start
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(0..=1 << 30), help_heading = "Rendering")]
    first_sample: Option<u32>,
    /// Chooses another sample sequence
    #[arg(long, value_name = "N", help_heading = "Rendering")]
    seed: Option<u32>,
    /// Make every surface flat-shaded Lambert of albedo 0.6
    #[arg(long, help_heading = "Rendering")]
    clay: bool,
    /// Give the background alpha 0
    #[arg(long, help_heading = "Rendering")]
    transparent: bool,
    /// What the camera sees behind the scene: the environment, sharp or blurred, or a plain colour
    #[arg(long, value_name = "environment|blurred|white|black|RRGGBB", value_parser = parse::background, help_heading = "Rendering")]
    background: Option<BackgroundArg>,
    /// Put a floor under the scene that shows only shadows and occlusion
    #[arg(long, help_heading = "Rendering")]
    ground: bool,
    /// Any setting of `halation settings`; repeatable
    #[arg(long, value_name = "KEY=VALUE", value_parser = parse::setting, help_heading = "Rendering")]
    set: Vec<(String, String)>,
    /// Show an image of the frame graph, such as `normals` or `ssao`
    #[arg(long, value_name = "NAME", help_heading = "Rendering")]
    pub view: Option<String>,

    /// Which device of `halation devices` to use
    #[arg(long, value_name = "NAME|INDEX", help_heading = "Device")]
    gpu: Option<String>,
    /// Take any device for a discrete GPU with this much memory, to try a GPU's code or a small heap
    #[arg(long, value_name = "MIB", value_parser = clap::value_parser!(u32).range(16..), help_heading = "Device")]
    as_gpu: Option<u32>,
    /// Run Khronos validation with synchronisation checks; any message is a failure
    #[arg(long, help_heading = "Device")]
    validate: bool,
    /// Under RenderDoc, capture one frame
    #[arg(long, help_heading = "Device")]
    pub capture: bool,
    /// Print for machines
    #[arg(long)]
    pub json: bool,
}

/// A scene with the options applied, and a renderer for it.
pub(super) struct Session {
    pub scene: Scene,
    pub settings: Settings,
    pub camera: Camera,
    pub device: Arc<Device>,
    pub inputs: Inputs,
}

impl Options {
    pub fn device_options(&self) -> DeviceOptions {
        let as_gpu = self.as_gpu.map(|mebibytes| u64::from(mebibytes) << 20);
        DeviceOptions { choice: self.gpu.clone(), validate: self.validate, as_gpu, ..DeviceOptions::cached() }
    }

    /// What `--capture` records with.
    pub fn recorder(&self) -> Result<Option<Capture>> {
        let attached = || Capture::attached().context("--capture needs the program to be started by RenderDoc");
        self.capture.then(attached).transpose()
    }

    pub fn sets(&self, key: &str) -> bool {
        self.set.iter().any(|(own, _)| own == key)
    }

    /// Opens the files and the device, side by side.
    pub fn open(&self) -> Result<Session> {
        let (device, scene) = std::thread::scope(|scope| {
            let device = scope.spawn(|| Device::headless(&self.device_options()));
            let scene = reporting(|report| open_scene(&self.files, &self.choice.options(), report));
            (device.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), scene)
        });
        let (mut scene, report) = scene?;
        self.apply(&mut scene)?;
        let inputs = Inputs::new(&report.files).with_scene(&scene);
        let camera = setup::camera(&scene, self.time, self.size);
        Ok(Session { settings: Settings::from_changes(&scene.settings)?, scene, camera, device: device?, inputs })
    }

    /// Writes the options into a scene that has just been opened.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        self.stage.apply(scene)?;

        let mut settings = Settings::from_changes(&scene.settings)?;
        if let Some(name) = &self.preset {
            settings = Preset::named(name)?.over(settings);
        }
        self.mode.iter().try_for_each(|mode| settings.set("mode", mode))?;
        settings[path_trace::SPP] = self.spp.unwrap_or(settings[path_trace::SPP]);
        settings[path_trace::NOISE] = self.noise.unwrap_or(settings[path_trace::NOISE]);
        if self.noise.is_some() && settings[MODE] != Mode::Path && !self.sets("mode") {
            eprintln!("warning: --noise is for `--mode path`, and does nothing here");
        }
        settings[rays::FIRST_SAMPLE] = self.first_sample.unwrap_or(settings[rays::FIRST_SAMPLE]);
        settings[rays::SEED] = self.seed.unwrap_or(settings[rays::SEED]);
        if let Some(bounces) = self.bounces {
            (settings[path_trace::BOUNCES], settings[path_trace::HYBRID_BOUNCES]) =
                (Some(bounces), bounces.clamp(1, MAX_HYBRID_BOUNCES));
        }
        settings[ground::ON] |= self.ground;
        self.background.iter().flat_map(|it| &it.0).try_for_each(|(key, value)| settings.set(key, value))?;
        settings[CLAY] |= self.clay;
        settings[TRANSPARENT] |= self.transparent;
        self.set.iter().try_for_each(|(key, value)| settings.set(key, value))?;
        scene.settings = settings.changes();
        // A value that is given counts as chosen, even if it is the default.
        scene.settings.extend(self.set.iter().filter_map(|(key, _)| Some((key.clone(), settings.get(key)?))));
        if !self.sets("exposure")
            && !self.stage.gives_sun()
            && let Some(stops) = setup::expose_for_lights(scene, &self.files)
        {
            eprintln!("note: the file's lights are very bright, so exposure is set to {stops}");
        }

        scene.view = self.camera.view(scene, self.time, self.size)?.or(scene.view);
        Ok(())
    }

    /// The camera at another moment: a file's camera may be animated.
    pub fn camera_at(&self, session: &Session, time: f64) -> Result<Camera> {
        let moved = (self.camera.follows_file() && time != self.time)
            .then(|| self.camera.view(&session.scene, time, self.size));
        Ok(moved.transpose()?.flatten().unwrap_or(session.camera))
    }

    pub fn frame<'a>(&'a self, session: &'a Session) -> Frame<'a> {
        let Session { scene, settings, camera, .. } = session;
        Frame {
            scene,
            settings,
            camera: *camera,
            size: self.size,
            time: self.time,
            inspected: self.view.as_deref(),
            selection: &[],
        }
    }

    /// A renderer for the session, once `--view` is known to name an image.
    pub fn renderer(&self, session: &Session) -> Result<Renderer> {
        let mut renderer = Renderer::new(session.device.clone())?;
        if let Some(wanted) = &self.view {
            let images = renderer.plan(&self.frame(session))?.images;
            if inspect::find(&images, wanted).is_none() {
                let guess = nearest(
                    wanted,
                    images.iter().flat_map(|name| [name.as_str(), name.rsplit('.').next().unwrap_or(name)]),
                );
                bail!("this frame has no image `{wanted}`; did you mean `{guess}`? It has: {}", images.join(", "));
            }
        }
        Ok(renderer)
    }
}

pub(super) fn print_notices(renderer: &Renderer) {
    renderer.notices().iter().for_each(|notice| eprintln!("warning: {notice}"));
}
