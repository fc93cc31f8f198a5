//! Takes the camera to places in the scene.

use glam::DVec3;

use super::state::Workspace;
use crate::render::setup::NO_INSIDE;
use crate::scene::{Node, Person, Scene, Side, unique_name};
use crate::viewer::camera::{Steering, Walker};
use crate::viewer::edit::Edit;

impl Workspace {
    /// Their size follows the scene's, until they have walked in it or been given one.
    pub fn person(&self) -> Person {
        self.walker.as_ref().map_or_else(|| Person::fitting(self.pose().subject()), |walker| walker.person)
    }

    pub fn resize_walker(&mut self, eye_height: f64) {
        self.walker = Some(Walker::new(Person { eye_height }));
    }

    /// Moves right, up and forward for these seconds each. Called every frame, it also keeps a walker on the floor.
    pub fn travel(&mut self, seconds: DVec3) {
        if self.rig.steering != Steering::Walk {
            self.walker.iter_mut().for_each(Walker::lift);
            return self.rig.travel(seconds);
        }
        self.rig.leave_side_view();
        let stride = self.rig.stride(seconds) * self.person().pace();
        let (pose, section, eye) = (self.pose(), self.editor.scene().section, self.rig.camera.eye);
        let fresh = Walker::new(self.person());
        let moved = self.walker.get_or_insert(fresh).walk(&pose, section, eye, stride);
        self.put_eye(moved);
    }

    fn put_eye(&mut self, eye: DVec3) {
        self.rig.shift(eye - self.rig.camera.eye);
        // Exactly, since the walker knows its own place by it.
        self.rig.camera.eye = eye;
    }

    /// What a double click on `point` does. A walker ends up on it, or an arm's length before it.
    pub fn go_to(&mut self, point: DVec3) {
        if self.rig.steering != Steering::Walk {
            return self.rig.close_in_on(point);
        }
        let (person, back) = (self.person(), self.rig.camera.eye - point);
        let clear = point + back.with_y(0.0).clamp_length_max(2.0 * person.radius());
        self.put_eye(clear + DVec3::Y * person.step());
    }

    pub(super) fn step_inside(&mut self) {
        match self.pose().view_inside(self.person()) {
            Some(view) => (self.rig.camera, self.rig.steering) = (view, Steering::Walk),
            None => self.messages.warnings([format!("There is no inside to step into: {NO_INSIDE}.")]),
        }
    }

    /// An orthographic view of the selection, or else of the scene.
    pub(super) fn look_from(&mut self, side: Side) {
        let bounds = Some(self.selection_bounds()).filter(|bounds| !bounds.is_empty()).unwrap_or(self.pose().subject());
        self.rig.look_from(side, bounds, self.aspect_to_fill());
    }

    /// A saved view is a camera of the scene.
    pub(super) fn save_view(&mut self) {
        let (camera, nodes) = (self.rig.camera, &self.editor.scene().nodes);
        let name = unique_name("View 1", |name| nodes.iter().any(|node| node.name == name));
        self.messages.note(format!("Saved as {name}. It is under View, Look through, and on a video's tour."));
        let transform = camera.transform();
        let mut scene = Scene::default();
        scene.add_node(Node { name, transform, camera: Some(camera.lens), ..Node::default() });
        self.editor.apply_alone(Edit::Insert(scene.into()));
        // Its gizmo would fill the view.
        self.editor.select([]);
    }
}
