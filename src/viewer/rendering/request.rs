//! What the window asks a render thread for.

use std::sync::Arc;

use glam::UVec2;

use crate::render::Inspection;
use crate::scene::{Camera, Scene};
use crate::settings::{Gi, Settings};

/// The least that the settings `shadows.size` and `gi.rays` take.
const LEAST_SHADOW_SIZE: u32 = 64;
const LEAST_RAYS: u32 = 1024;

#[derive(Clone)]
pub(crate) struct RenderRequest {
    pub scene: Arc<Scene>,
    /// `Workspace::scenes_opened`, which edits do not change.
    pub scene_number: u64,
    pub settings: Settings,
    pub camera: Camera,
    pub size: UVec2,
    /// How much of its full width the picture has.
    pub share: f32,
    pub time: f64,
    pub inspected: Option<String>,
    pub inspection: Inspection,
    pub selection: Vec<usize>,
    /// Whether RenderDoc should capture the first frame of it.
    pub capture: bool,
    /// Whether its pixels are wanted on the host too.
    pub read_back: bool,
}

impl RenderRequest {
    /// Whether both are of the same thing, at whatever size.
    pub fn shows_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene)
            && (&self.settings, self.camera, self.time, &self.inspected, self.inspection.channel)
                == (&other.settings, other.camera, other.time, &other.inspected, other.inspection.channel)
    }

    /// Cascades are drawn again as the camera moves, so they shrink with the picture. Not so where that would have
    /// probes captured again. Rays keep their share of the pixels.
    pub fn scaled_settings(&self) -> Settings {
        let has_probes =
            self.settings.indirect_light() == Gi::Off && self.scene.nodes.iter().any(|node| node.probe.is_some());
        let share = if has_probes { 1.0 } else { self.share };
        let gi_rays = ((self.settings.gi_rays as f32 * self.share.powi(2)) as u32).max(LEAST_RAYS);
        let shadow_size = ((self.settings.shadow_size as f32 * share) as u32).max(LEAST_SHADOW_SIZE);
        Settings { shadow_size, gi_rays, ..self.settings.clone() }.for_many_frames()
    }

    pub fn is_same(&self, other: &Self) -> bool {
        self.shows_same(other)
            && (self.size, &self.selection, self.read_back, self.inspection)
                == (other.size, &other.selection, other.read_back, other.inspection)
    }
}
