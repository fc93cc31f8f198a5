//! Measuring, and the section.

use glam::DVec3;

use super::state::{Panel, Workspace};
use crate::scene::Section;
use crate::viewer::edit::Edit;

impl Workspace {
    pub(super) fn switch_measuring(&mut self) {
        self.measured = self.measured.is_none().then(Vec::new);
        self.reveal = self.measured.as_ref().map(|_| Panel::Examine);
    }

    /// Sets one end of the measure. After two, another measure begins.
    pub fn measure_to(&mut self, point: DVec3) {
        let ends = self.measured.get_or_insert_default();
        if ends.len() == 2 {
            ends.clear();
        }
        ends.push(point);
    }

    /// A new section takes off the half of the scene that is toward the camera, along the nearest axis.
    pub(super) fn switch_section(&mut self) {
        let back = self.rig.camera.basis().z_axis;
        let normal = DVec3::AXES[back.abs().max_position()] * back.signum() + 0.0;
        let section = Section::through(self.pose().subject().or_unit().center(), normal);
        self.editor.apply_alone(Edit::Section(self.editor.scene().section.is_none().then_some(section)));
        self.reveal = self.editor.scene().section.map(|_| Panel::Examine);
    }

    /// The offsets at which a section with this normal enters the scene, and leaves it.
    pub fn section_range(&self, normal: DVec3) -> [f64; 2] {
        let bounds = self.pose().subject().or_unit();
        [-0.5, 0.5].map(|share| normal.dot(bounds.center()) + share * normal.abs().dot(bounds.size()))
    }
}
