//! What the selection covers: its surfaces and its bounds.

use std::collections::HashSet;

use glam::DVec3;

use super::state::Workspace;
use crate::scene::{Bounds, Slot};

impl Workspace {
    /// The material that the Object panel shows.
    pub fn selected_material(&self) -> Option<usize> {
        let surfaces = self.selected_surfaces();
        let &(node, surface) = surfaces.get(self.surface).or(surfaces.first())?;
        Some(self.editor.scene().nodes[node].materials[surface])
    }

    /// Where a texture goes if the user does not say.
    pub fn selected_color_map(&self) -> Option<(usize, Slot)> {
        self.selected_material().map(|material| (material, Slot::BaseColor))
    }

    /// A node and surface for each material of the node selected last, or of its parts if it is a model.
    pub fn selected_surfaces(&self) -> Vec<(usize, usize)> {
        let (scene, Some(&selected)) = (self.editor.scene(), self.editor.selection().last()) else { return Vec::new() };
        let is_model = scene.nodes[selected].mesh.is_none() && scene.nodes[selected].placement.is_some();
        let nodes = if is_model { scene.subtree(&[selected]) } else { vec![selected] };
        let surfaces = nodes
            .into_iter()
            .flat_map(|node| (0..scene.nodes[node].materials.len()).map(move |surface| (node, surface)));
        let mut seen = HashSet::new();
        surfaces.filter(|&(node, surface)| !is_model || seen.insert(scene.nodes[node].materials[surface])).collect()
    }

    /// Of the meshes that are selected, or are under what is selected.
    pub fn selection_bounds(&self) -> Bounds {
        self.bounds_of(&self.editor.scene().subtree(self.editor.selection()))
    }

    /// Moves the camera until the selection, or else the whole scene, fills the view.
    pub fn frame(&mut self, selection: bool) {
        let (pose, node) = (self.pose(), self.editor.selection().last().filter(|_| selection));
        let bounds = match (node, self.selection_bounds()) {
            (None, _) => pose.subject(),
            (Some(&node), bounds) if bounds.is_empty() => {
                // A light or a camera has no size, so an eighth of the scene is framed around it.
                let (place, reach) =
                    (pose.world[node].translation, DVec3::splat(pose.subject().or_unit().radius() / 8.0));
                Bounds { min: place - reach, max: place + reach }
            }
            (Some(_), bounds) => bounds,
        };
        if bounds.or_unit().radius().is_finite() {
            self.rig.jump_to(self.rig.camera.fitted(bounds, self.aspect_to_fill()));
        }
    }
}
