//! The height of a floor that is put under a scene.

use crate::scene::{Node, Pose, Scene};

/// The lowest point of a whole animation, so that the floor stays put while something jumps; and what it was found for.
#[derive(Default)]
pub(super) struct Lowest(Option<(Vec<Node>, Vec<bool>, f64)>);

impl Lowest {
    pub fn height(&mut self, scene: &Scene, pose: &Pose) -> f64 {
        if !scene.is_animated() {
            return pose.lowest().unwrap_or(0.0);
        }
        let clips = Vec::from_iter(scene.animations.iter().map(|clip| clip.enabled));
        self.0.take_if(|known| known.0 != scene.nodes || known.1 != clips);
        let lowest = || scene.sampled_poses().filter_map(|pose| pose.lowest()).reduce(f64::min).unwrap_or(0.0);
        self.0.get_or_insert_with(|| (scene.nodes.clone(), clips, lowest())).2
    }
}
