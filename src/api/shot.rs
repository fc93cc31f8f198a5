//! From where a program sees a scene.

use glam::{DVec3, UVec2};

use super::Object;
use super::error::{Error, refused};
use crate::render::{Frame, check_size, setup};
use crate::scene::{Camera, Scene};
use crate::settings::Settings;

#[derive(Clone, Copy, Debug)]
enum Viewpoint {
    Usual,
    Looking { eye: DVec3, target: DVec3, fov: f32 },
    Through(Object),
}

/// From where, when and at what size a scene is seen.
#[derive(Clone, Debug)]
pub struct Shot {
    size: UVec2,
    time: f64,
    viewpoint: Viewpoint,
}

impl Shot {
    /// The scene's saved view at time zero, or else all of it from the front.
    pub fn new(width: u32, height: u32) -> Self {
        Self { size: UVec2::new(width, height), time: 0.0, viewpoint: Viewpoint::Usual }
    }

    /// With +Y up, and a vertical field of view in degrees.
    #[must_use]
    pub fn looking(self, eye: [f64; 3], target: [f64; 3], fov: f32) -> Self {
        Self { viewpoint: Viewpoint::Looking { eye: eye.into(), target: target.into(), fov }, ..self }
    }

    /// Through one of the scene's cameras.
    #[must_use]
    pub fn through(self, camera: Object) -> Self {
        Self { viewpoint: Viewpoint::Through(camera), ..self }
    }

    /// At a moment of the animation.
    #[must_use]
    pub fn at(self, seconds: f64) -> Self {
        Self { time: seconds, ..self }
    }

    pub(super) fn frame<'a>(&self, scene: &'a Scene, settings: &'a Settings) -> Result<Frame<'a>, Error> {
        let size = check_size(self.size).map_err(refused)?;
        let time =
            Some(self.time).filter(|time| time.abs() < 1e30).ok_or_else(|| refused("a shot's time must be finite"))?;
        let camera = match self.viewpoint {
            Viewpoint::Usual => setup::camera(scene, time, size),
            Viewpoint::Looking { eye, target, fov } => setup::check_fov(fov)
                .and_then(|fov| setup::check_view(Camera::look_at(eye, target, fov)))
                .map_err(refused)?,
            Viewpoint::Through(Object(node)) => {
                let pose = scene.pose(time);
                let camera = pose.cameras.iter().find(|camera| camera.node == node);
                let camera = camera.ok_or_else(|| refused("the object is not a camera, or is hidden"))?;
                Camera::through(camera.item, &camera.world, pose.subject())
            }
        };
        Ok(Frame { scene, settings, camera, size, time, inspected: None, selection: &[] })
    }
}
