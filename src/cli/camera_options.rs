//! The options that place the camera.

use anyhow::{Context, Error, Result};
use glam::{DVec3, UVec2};

use super::parse;
use crate::interior::Interior;
use crate::render::setup;
use crate::scene::{Camera, Lens, Person, Projection, Scene, Side};

#[derive(clap::Args, Clone, Default, PartialEq)]
pub(super) struct CameraOptions {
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
    /// An orthographic view of all of the scene: front, back, right, left, top or bottom
    #[arg(long, value_name = "SIDE", value_parser = parse::side, conflicts_with_all = ["camera", "inside"], help_heading = "Camera")]
    side: Option<Side>,
    /// Stand inside the building, at a person's eye height
    #[arg(long, conflicts_with = "camera", help_heading = "Camera")]
    inside: bool,
    /// An orthographic view that is so many metres high
    #[arg(long, value_name = "HEIGHT", value_parser = parse::view_height, conflicts_with = "fov", help_heading = "Camera")]
    ortho: Option<f32>,
}

impl CameraOptions {
    /// Whether the camera is one of the file's, which may be animated.
    pub fn follows_file(&self) -> bool {
        self.camera.is_some()
    }

    /// The view that they ask for, if any of them is given.
    pub fn view(&self, scene: &Scene, time: f64, size: UVec2) -> Result<Option<Camera>> {
        if *self == Self::default() {
            return Ok(None);
        }
        let mut camera = self.starting_view(scene, time, size.x as f32 / size.y as f32)?;
        let ortho = self.ortho.map(|height| Projection::Orthographic { height });
        if let Some(projection) = ortho.or(self.fov.map(|fov| Projection::Perspective { fov })) {
            camera.lens = Lens { near: camera.lens.near, ..projection.into() };
        }
        if self.eye.is_some() || self.target.is_some() {
            camera = Camera {
                eye: self.eye.unwrap_or(camera.eye),
                target: self.target.unwrap_or(camera.target),
                up: DVec3::Y,
                ..camera
            };
        }
        setup::check_view(camera).map(Some).map_err(Error::msg)
    }

    fn starting_view(&self, scene: &Scene, time: f64, aspect: f32) -> Result<Camera> {
        if let Some(wanted) = &self.camera {
            return file_camera(scene, time, wanted);
        }
        if let Some(side) = self.side {
            let mut camera = Camera::from_side(side, scene.pose(time).subject(), aspect);
            self.fov.into_iter().for_each(|fov| camera.lens.projection = Projection::Perspective { fov });
            return Ok(camera.fitted(scene.pose(time).subject(), aspect));
        }
        if self.inside {
            let pose = scene.pose(time);
            return Ok(Interior::find(scene, &pose, Person::fitting(pose.subject())).context(setup::NO_INSIDE)?.view);
        }
        Ok(scene.view.unwrap_or_else(|| setup::framing(scene, time, self.fov.unwrap_or(setup::FOV), aspect)))
    }
}

/// The camera of this name or index, where it is at `time`.
fn file_camera(scene: &Scene, time: f64, wanted: &str) -> Result<Camera> {
    let pose = scene.pose(time);
    let names: Vec<_> = pose.cameras.iter().map(|camera| scene.nodes[camera.node].name.as_str()).collect();
    let index = names.iter().position(|&name| name == wanted).or_else(|| wanted.parse().ok());
    let placed = index.and_then(|index| pose.cameras.get(index)).with_context(|| match names.is_empty() {
        true => "the scene has no cameras".into(),
        false => format!("the scene has no camera `{wanted}`; it has {}", names.join(", ")),
    })?;
    Ok(Camera::through(placed.item, &placed.world, pose.subject()))
}
