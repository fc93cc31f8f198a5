//! The options that the viewer, `render`, `graph` and `bench` share.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail};
use glam::{DVec3, UVec2, Vec3};

use super::input::{Choice, reporting};
use super::parse::{self, EnvironmentArg, SunArg};
use crate::formats::{load_panorama, scene_file};
use crate::gpu::{Capture, Device, DeviceOptions};
use crate::passes::inspect;
use crate::render::{Frame, Renderer, setup};
use crate::scene::{Camera, Lens, Projection, Scene, Surroundings};
use crate::settings::{Mode, Preset, Settings, nearest};

#[derive(clap::Args, Clone)]
pub(super) struct Options {
    /// Models (glTF, FBX, USD, OBJ, 3MF, PLY, STL), zips or folders of them, or scene files (TOML). Several make one scene; none is the showcase
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub choice: Choice,
    /// Light from all around, and the background [default: sky]
    #[arg(long, value_name = "sky|none|R,G,B|FILE", value_parser = parse::environment, help_heading = "Scene")]
    env: Option<EnvironmentArg>,
    /// A white directional light, by the direction toward it
    #[arg(long, value_name = "X,Y,Z[,LUX]|none", value_parser = parse::sun, allow_hyphen_values = true, help_heading = "Scene")]
    sun: Option<SunArg>,
    /// The moment of the animation, in seconds
    #[arg(long, value_name = "S", default_value = "0", value_parser = parse::finite, allow_hyphen_values = true, help_heading = "Scene")]
    pub time: f64,

    /// The image's width and height
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = parse::size, help_heading = "Camera")]
    pub size: UVec2,
    /// Where the camera is
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::point, allow_hyphen_values = true, help_heading = "Camera")]
    eye: Option<DVec3>,
    /// What it looks at
    #[arg(long, value_name = "X,Y,Z", value_parser = parse::point, allow_hyphen_values = true, help_heading = "Camera")]
    target: Option<DVec3>,
    /// The vertical field of view [default: 45]
    #[arg(long, value_name = "DEG", value_parser = parse::fov, help_heading = "Camera")]
    fov: Option<f32>,
    /// One of the file's cameras
    #[arg(long, value_name = "NAME|INDEX", help_heading = "Camera")]
    camera: Option<String>,

    /// Several settings at once, which other options override: the best of real time, or a finished picture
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
    /// The most surface scatterings on a path; 1 is direct light only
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
            let scene = reporting(|report| scene_file::open(&self.files, &self.choice.options(), report));
            (device.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)), scene)
        });
        let mut scene = scene?.0;
        self.apply(&mut scene)?;
        let camera = setup::camera(&scene, self.time, self.size);
        Ok(Session { settings: Settings::from_changes(&scene.settings)?, scene, camera, device: device? })
    }

    /// Writes the options into a scene that has just been opened.
    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        match &self.env {
            Some(EnvironmentArg::Sky) => scene.environment.surroundings = Surroundings::Sky,
            Some(EnvironmentArg::Constant(radiance)) => {
                scene.environment.surroundings = Surroundings::Constant(*radiance)
            }
            Some(EnvironmentArg::File(path)) => {
                let image = Some(Arc::new(reporting(|report| load_panorama(path, report))?.0));
                scene.environment.surroundings = Surroundings::File { path: std::path::absolute(path)?, image };
            }
            None => {}
        }
        if self.env.is_some() {
            scene.environment.intensity = 1.0;
        }
        match self.sun {
            Some(SunArg::Toward(direction, lux)) => setup::add_sun(scene, direction, lux, 0.0, Vec3::ONE),
            None if self.env.is_none() => setup::light_if_dark(scene),
            _ => {}
        }

        let mut settings = Settings::from_changes(&scene.settings)?;
        if let Some(name) = &self.preset {
            settings = Preset::named(name)?.over(settings);
        }
        self.mode.iter().try_for_each(|mode| settings.set("mode", mode))?;
        settings.spp = self.spp.unwrap_or(settings.spp);
        settings.noise = self.noise.unwrap_or(settings.noise);
        if self.noise.is_some() && settings.mode != Mode::Path && !self.sets("mode") {
            eprintln!("warning: --noise is for `--mode path`, and does nothing here");
        }
        settings.first_sample = self.first_sample.unwrap_or(settings.first_sample);
        settings.seed = self.seed.unwrap_or(settings.seed);
        if let Some(bounces) = self.bounces {
            (settings.bounces, settings.hybrid_bounces) = (bounces, bounces.clamp(1, 16));
        }
        settings.clay |= self.clay;
        settings.transparent |= self.transparent;
        self.set.iter().try_for_each(|(key, value)| settings.set(key, value))?;
        scene.settings = settings.changes();
        // A value that is given counts as chosen, even if it is the default.
        scene.settings.extend(self.set.iter().filter_map(|(key, _)| Some((key.clone(), settings.get(key)?))));
        if !self.sets("exposure")
            && !matches!(self.sun, Some(SunArg::Toward(..)))
            && let Some(stops) = setup::expose_for_lights(scene, &self.files)
        {
            eprintln!("note: the file's lights are very bright, so exposure is set to {stops}");
        }

        if self.camera.is_some() || self.eye.is_some() || self.target.is_some() || self.fov.is_some() {
            scene.view = Some(self.camera(scene)?);
        }
        Ok(())
    }

    fn camera(&self, scene: &Scene) -> Result<Camera> {
        let aspect = self.size.x as f32 / self.size.y as f32;
        let mut camera = match self.file_camera(scene, self.time)? {
            Some(camera) => camera,
            None => {
                scene.view.unwrap_or_else(|| setup::framing(scene, self.time, self.fov.unwrap_or(setup::FOV), aspect))
            }
        };
        camera.lens =
            self.fov.map_or(camera.lens, |fov| Lens { projection: Projection::Perspective { fov }, ..camera.lens });
        if self.eye.is_some() || self.target.is_some() {
            camera = Camera {
                eye: self.eye.unwrap_or(camera.eye),
                target: self.target.unwrap_or(camera.target),
                up: DVec3::Y,
                ..camera
            };
        }
        if camera.eye == camera.target {
            bail!("the camera's eye and target are the same point");
        }
        Ok(camera)
    }

    /// The camera that `--camera` names, where it is at `time`.
    fn file_camera(&self, scene: &Scene, time: f64) -> Result<Option<Camera>> {
        let Some(wanted) = &self.camera else { return Ok(None) };
        let pose = scene.pose(time);
        let names: Vec<_> = pose.cameras.iter().map(|camera| scene.nodes[camera.node].name.as_str()).collect();
        let index = names.iter().position(|name| name == wanted).or_else(|| wanted.parse().ok());
        let placed = index.and_then(|index| pose.cameras.get(index)).with_context(|| match names.is_empty() {
            true => "the scene has no cameras".into(),
            false => format!("the scene has no camera `{wanted}`; it has {}", names.join(", ")),
        })?;
        Ok(Some(Camera::through(placed.item, &placed.world, pose.bounds)))
    }

    /// The camera at another moment: a file's camera may be animated.
    pub fn camera_at(&self, session: &Session, time: f64) -> Result<Camera> {
        match self.camera.is_some() && time != self.time {
            true => Self { time, ..self.clone() }.camera(&session.scene),
            false => Ok(session.camera),
        }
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
