//! What clicks and drags in the view act with: the gizmo, the measuring tool, and the active surface.

use glam::DVec3;

use crate::scene::{Measurement, Slot};
use crate::viewer::edit::Editor;

/// What the gizmo does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Tool {
    #[default]
    Move,
    Rotate,
    Scale,
}

#[derive(Default)]
pub(crate) struct Tools {
    pub gizmo: Tool,
    /// Whether the gizmo follows the object's axes and not the world's.
    pub local_axes: bool,
    pub is_measuring: bool,
    /// Of the measurement that is being taken, once it has been clicked.
    pub first_end: Option<DVec3>,
    /// The measurement that the cursor is over in the list, until the view has marked it.
    pub pointed_at: Option<usize>,
    /// The surface whose material is shown, as an index into `Editor::selected_surfaces`.
    pub surface: usize,
}

impl Tools {
    /// Choosing a gizmo ends measuring.
    pub(super) fn use_gizmo(&mut self, tool: Tool) {
        self.gizmo = tool;
        self.set_measuring(false);
    }

    pub(super) fn set_measuring(&mut self, is_measuring: bool) {
        (self.is_measuring, self.first_end) = (is_measuring, None);
    }

    /// Sets one end, and returns the measurement if that was its second. A second click on the first end is ignored.
    pub(super) fn measure_to(&mut self, to: DVec3) -> Option<Measurement> {
        let from = *self.first_end.get_or_insert(to);
        self.first_end.take_if(|_| from != to).map(|from| Measurement { from, to })
    }

    /// The material that the Object panel shows.
    pub fn selected_material(&self, editor: &Editor) -> Option<usize> {
        let surfaces = editor.selected_surfaces();
        let &(node, surface) = surfaces.get(self.surface).or(surfaces.first())?;
        Some(editor.scene().nodes[node].materials[surface])
    }

    /// The material and slot that a new texture goes in if the user does not choose.
    pub(super) fn default_map(&self, editor: &Editor) -> Option<(usize, Slot)> {
        self.selected_material(editor).map(|material| (material, Slot::BaseColor))
    }
}
