//! Offers to step inside a building whose inside the camera cannot see.

use glam::{DVec3, Vec2};

use super::posed::PosedScene;
use crate::interior::Interior;
use crate::scene::{Camera, Person, Pose, Screen};
use crate::viewer::camera::pick;
use crate::viewer::system::{Job, JobKind};

/// What a search was made of: the count of scenes opened, and of this one's meshes. Other edits seldom make or unmake a
/// building, and do not repay a search.
pub(super) type Searched = (u64, usize);

#[derive(Default)]
pub(crate) struct Entrance {
    searched: Option<Searched>,
    found: Option<Interior>,
    /// The camera and the revision that were last tested, and whether the inside was hidden.
    tested: Option<((Camera, u64), bool)>,
    /// Until another scene is opened.
    pub is_declined: bool,
}

impl Entrance {
    /// The search for a building, unless it has been begun.
    pub(super) fn search(&mut self, of: Searched, posed: &PosedScene) -> Option<Job<Option<Interior>>> {
        if self.searched.replace(of) == Some(of) {
            return None;
        }
        let (scene, pose) = (posed.scene.clone(), Pose::clone(&posed.deformed()));
        Some(Job::new("Looking for rooms", JobKind::Other, move |_| {
            Ok(Interior::of_building(&scene, &pose, Person::fitting(pose.subject())))
        }))
    }

    pub(super) fn finish_search(&mut self, of: Searched, found: Option<Interior>) {
        if self.searched == Some(of) {
            (self.found, self.tested) = (found, None);
        }
    }

    /// Testing casts rays at the whole scene, so while the picture `is_moving` the last answer stands.
    pub(super) fn is_offered(&mut self, posed: &PosedScene, view: (Camera, u64), is_moving: bool) -> bool {
        let (camera, _) = view;
        let is_outside = |it: &&Interior| it.building.is_some_and(|bounds| bounds.nearest_distance(camera.eye) > 0.0);
        let Some(interior) = self.found.as_ref().filter(is_outside).filter(|_| !self.is_declined) else { return false };
        if !is_moving && self.tested.is_none_or(|(tested, _)| tested != view) {
            let points = [interior.view.eye, interior.view.target];
            self.tested = Some((view, points.into_iter().all(|point| is_hidden(posed, camera, point))));
        }
        self.tested.is_some_and(|(_, is_hidden)| is_hidden)
    }
}

/// Whether `point` is in front of the camera, and behind a surface.
fn is_hidden(posed: &PosedScene, camera: Camera, point: DVec3) -> bool {
    let screen = Screen::new(camera, Vec2::ZERO, Vec2::ONE);
    let Some(ray) = screen.project(point).map(|pixel| screen.ray(pixel)) else { return false };
    pick(&posed.scene, &posed.deformed(), ray).is_some_and(|hit| (point - hit.point).dot(ray.direction) > 0.0)
}
