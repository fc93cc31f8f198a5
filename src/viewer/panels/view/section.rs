//! The section's outline in the view, and the dot that moves it.

use glam::{DVec3, Vec2};
use imgui::{DrawListMut, MouseButton, Ui};

use crate::scene::{Screen, Section};
use crate::viewer::edit::Edit;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::workspace::{Workspace, section_range};

/// In pixels: the dot's radius, and the length of the normal that points to the clipped side.
const DOT: f32 = 7.0;
const NORMAL_LENGTH: f32 = 36.0;
/// The outline is this much larger than the scene.
const MARGIN: f64 = 1.06;
/// A plane whose normal projects to less than this fraction of its length faces the eye, and is dragged vertically.
const FACING: f32 = 0.3;

#[derive(Default)]
pub(super) struct SectionHandle {
    /// Where the drag began, the offset then, and the metres that each pixel of it adds.
    drag: Option<(Vec2, f64, glam::DVec2)>,
}

impl SectionHandle {
    pub fn is_dragging(&self) -> bool {
        self.drag.is_some()
    }

    /// Returns whether the dot is hovered or being dragged.
    pub fn show(
        &mut self,
        ui: &Ui,
        list: &DrawListMut,
        screen: &Screen,
        workspace: &mut Workspace,
        free: bool,
    ) -> bool {
        // The frame in which the button comes up still has its last move.
        let drag = self.drag;
        self.drag.take_if(|_| !ui.is_mouse_down(MouseButton::Left));
        let Some(section) = workspace.editor.scene().section else { return false };
        let bounds = workspace.pose().subject().or_unit();
        let middle = bounds.center() - section.normal * section.height(bounds.center());
        let right = DVec3::Y.cross(section.normal).normalize_or(DVec3::X);
        let [u, v] = [right, section.normal.cross(right)]
            .map(|direction| direction * direction.abs().dot(bounds.size()) / 2.0 * MARGIN);
        let corners = [u + v, u - v, -u - v, v - u, u + v].map(|corner| middle + corner);
        for [a, b] in corners.windows(2).filter_map(|pair| screen.segment(pair[0], pair[1])) {
            list.add_line(a.to_array(), b.to_array(), theme::ACCENT).thickness(px(ui, 1.5)).build();
        }

        let (mouse, pixel) = (Vec2::from(ui.io().mouse_pos), screen.pixel_size(middle));
        let tip = screen.project(middle + section.normal * pixel * f64::from(px(ui, NORMAL_LENGTH)));
        let Some((dot, tip)) = screen.project(middle).zip(tip) else { return false };
        let is_hot = self.drag.is_some() || free && dot.distance(mouse) < px(ui, DOT + 4.0);
        let color = if is_hot { theme::HIGHLIGHT } else { theme::ACCENT };
        list.add_line(dot.to_array(), tip.to_array(), color).thickness(px(ui, 2.0)).build();
        list.add_circle(dot.to_array(), px(ui, DOT + 1.5), theme::SHADE).filled(true).build();
        list.add_circle(dot.to_array(), px(ui, DOT), color).filled(true).build();

        if is_hot && ui.is_mouse_clicked(MouseButton::Left) {
            let shown = Some((tip - dot) / px(ui, NORMAL_LENGTH))
                .filter(|direction| direction.length() > FACING)
                .unwrap_or(Vec2::Y);
            self.drag = Some((mouse, section.offset, (shown / shown.length_squared()).as_dvec2() * pixel));
        } else if let Some((start, offset, per_pixel)) = drag {
            let [low, high] = section_range(&workspace.pose(), section.normal);
            let moved =
                Section { offset: (offset + (mouse - start).as_dvec2().dot(per_pixel)).clamp(low, high), ..section };
            if moved != section {
                workspace.editor.apply(Edit::Section(Some(moved)));
            }
        }
        is_hot
    }
}
