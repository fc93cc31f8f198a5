//! The animation's clock.

use std::time::Instant;

use super::state::Workspace;

impl Workspace {
    pub fn is_playing(&self) -> bool {
        self.played.is_some()
    }

    pub fn play(&mut self, play: bool) {
        self.played = (play && self.editor.scene().is_animated()).then(Instant::now);
    }

    /// Time starts again after each lap, unless something spins or sways at a pace of its own and would jump.
    pub fn advance_clock(&mut self) {
        let Some(played) = self.played else { return };
        self.play(true);
        // A window that was hidden or held up does not skip ahead by more than a second.
        self.time += played.elapsed().as_secs_f64().min(1.0);
        let scene = self.editor.scene();
        if self.is_playing() && scene.nodes.iter().all(|node| node.period() == 0.0) {
            self.time = self.time.rem_euclid(scene.duration());
        }
    }
}
