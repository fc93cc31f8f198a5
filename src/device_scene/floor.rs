//! The height of a floor that is put under a scene.

use crate::scene::{List, Node, Poser, Scene, lowest_point};

/// The lowest point of a whole animation, so that the floor stays put while something jumps.
#[derive(Default)]
pub(super) struct Lowest {
    height: Option<f64>,
    /// Which clips were on when it was found, and for an animated scene its nodes then.
    clips: Vec<bool>,
    animated: Option<List<Node>>,
}

impl Lowest {
    /// Notes that the pose has changed. If only time has changed it, the height holds.
    pub fn follow(&mut self, scene: &Scene) {
        self.height.take_if(|_| self.animated.as_ref() != Some(&scene.nodes));
    }

    pub fn height(&mut self, scene: &Scene, poser: &Poser) -> f64 {
        let clips = Vec::from_iter(scene.animations.iter().map(|clip| clip.enabled));
        if let Some(height) = self.height.filter(|_| clips == self.clips) {
            return height;
        }
        (self.clips, self.animated) = (clips, scene.is_animated().then(|| scene.nodes.clone()));
        let lowest = match self.animated {
            Some(_) => scene.sampled_poses().filter_map(|pose| pose.lowest()).reduce(f64::min),
            None => lowest_point(&Vec::from_iter((0..scene.nodes.len()).filter_map(|node| poser.bent(node)))),
        };
        *self.height.insert(lowest.unwrap_or(0.0))
    }
}
