//! Moves the user's camera through the scene.

use glam::DVec3;

use super::messages::Messages;
use super::posed::PosedScene;
use crate::interior::Interior;
use crate::render::setup::{self, FOV, NO_INSIDE};
use crate::scene::{Bounds, Camera, Node, Person, Scene, Side, unique_name};
use crate::viewer::camera::{CameraMode, Rig, Walker};
use crate::viewer::edit::{Edit, Editor};

pub(crate) struct Navigation {
    pub rig: Rig,
    /// The view's width over its height.
    pub aspect: f32,
    /// Created on first use in a scene, so that it has that scene's scale.
    walker: Option<Walker>,
}

impl Default for Navigation {
    fn default() -> Self {
        let rig = Rig::new(Camera::framing(Bounds::EMPTY, FOV, 1.0), CameraMode::Orbit);
        // The default layout's aspect ratio, for a scene that opens before the window has.
        Self { rig, aspect: 1.1, walker: None }
    }
}

impl Navigation {
    pub(super) fn forget_scene(&mut self) {
        self.walker = None;
    }

    /// Takes the scene's own view, or else frames all of it.
    pub(super) fn show_scene(&mut self, scene: &Scene, time: f64) {
        self.rig.jump_to(scene.view.unwrap_or_else(|| setup::framing(scene, time, FOV, self.aspect)));
        self.reset_speed();
    }

    /// Scales the camera's speed to its distance from the target.
    pub(super) fn reset_speed(&mut self) {
        self.rig = Rig::new(self.rig.camera, self.rig.mode);
    }

    /// The walker's size. It follows the scene's until the user has walked or set an eye height.
    pub fn person(&self, posed: &PosedScene) -> Person {
        self.walker.as_ref().map_or_else(|| Person::fitting(posed.deformed().subject()), |walker| walker.person)
    }

    pub fn set_eye_height(&mut self, eye_height: f64) {
        self.walker = Some(Walker::new(Person { eye_height }));
    }

    /// Moves right, up and forward for these seconds each. Called every frame, it also keeps a walker on the floor.
    pub fn travel(&mut self, posed: &PosedScene, seconds: DVec3) {
        if self.rig.mode != CameraMode::Walk {
            self.walker.iter_mut().for_each(Walker::forget_position);
            return self.rig.travel(seconds);
        }
        self.rig.leave_side_view();
        let person = self.person(posed);
        let stride = self.rig.stride(seconds) * person.pace();
        let walker = self.walker.get_or_insert(Walker::new(person));
        let eye = walker.walk(&posed.deformed(), posed.scene.section, self.rig.camera.eye, stride);
        self.move_eye_to(eye);
    }

    fn move_eye_to(&mut self, eye: DVec3) {
        self.rig.shift(eye - self.rig.camera.eye);
        // Without rounding: the walker compares the eye with where it left it.
        self.rig.camera.eye = eye;
    }

    /// Handles a double click on `point`. A walker ends up on it, or an arm's length before it.
    pub fn go_to(&mut self, posed: &PosedScene, point: DVec3) {
        if self.rig.mode != CameraMode::Walk {
            return self.rig.close_in_on(point);
        }
        let (person, back) = (self.person(posed), self.rig.camera.eye - point);
        let clear = point + back.with_y(0.0).clamp_length_max(2.0 * person.radius());
        self.move_eye_to(clear + DVec3::Y * person.step());
    }

    pub(super) fn step_inside(&mut self, posed: &PosedScene, messages: &mut Messages) {
        match Interior::find(&posed.scene, &posed.deformed(), self.person(posed)) {
            Some(Interior { view, .. }) => (self.rig.camera, self.rig.mode) = (view, CameraMode::Walk),
            None => messages.warnings([format!("There is no inside to step into: {NO_INSIDE}.")]),
        }
    }

    /// Takes an orthographic view of the meshes of `nodes`, or of the scene if they have none.
    pub(super) fn look_from(&mut self, side: Side, posed: &PosedScene, nodes: &[usize], aspect: f32) {
        let bounds = posed.subtree_bounds(nodes);
        self.rig.look_from(side, if bounds.is_empty() { posed.deformed().subject() } else { bounds }, aspect);
    }

    /// Moves the camera until `nodes`, or with none the whole scene, fill a picture of this `aspect`.
    pub(super) fn frame(&mut self, posed: &PosedScene, nodes: &[usize], aspect: f32) {
        let pose = posed.deformed();
        let bounds = match (nodes.last(), posed.subtree_bounds(nodes)) {
            (None, _) => pose.subject(),
            (Some(&node), bounds) if bounds.is_empty() => {
                // A light or a camera has no size, so an eighth of the scene is framed around it.
                Bounds::around(pose.world[node].translation, DVec3::splat(pose.subject().or_unit().radius() / 8.0))
            }
            (Some(_), bounds) => bounds,
        };
        if bounds.or_unit().radius().is_finite() {
            self.rig.jump_to(self.rig.camera.fitted(bounds, aspect));
        }
    }

    /// Adds the current view to the scene as a camera node.
    pub(super) fn save_view(&self, editor: &mut Editor, messages: &mut Messages) {
        let (camera, nodes) = (self.rig.camera, &editor.scene().nodes);
        let name = unique_name("View 1", |name| nodes.iter().any(|node| node.name == name));
        messages.note(format!("Saved as {name}. It is under View, Look through, and on a video's tour."));
        let mut scene = Scene::default();
        scene.add_node(Node { name, transform: camera.transform(), camera: Some(camera.lens), ..Node::default() });
        editor.apply_alone(Edit::Insert(scene.into()));
        // The new camera's gizmo would fill the view.
        editor.select([]);
    }
}
