//! Draws the measurements and the scale bar over the picture, as saved pictures have them.

use glam::Vec2;
use imgui::{DrawListMut, Ui};

use crate::passes::examine;
use crate::render::annotations::{Canvas, Mark, has_scale_bar, shown_measurements, style};
use crate::scene::{Measurement, Screen};
use crate::settings::When;
use crate::viewer::ui::theme::px;
use crate::viewer::workspace::Workspace;

/// How wide the glow is round the measurement that is pointed at in the list, in pixels.
const GLOW: f32 = 9.0;

/// `pending` is the measurement whose second end follows the cursor.
pub(super) fn show(
    ui: &Ui,
    list: &DrawListMut,
    (screen, corners): (Screen, [Vec2; 2]),
    workspace: &mut Workspace,
    pending: Option<Measurement>,
) {
    let (scene, settings) = (workspace.editor.scene(), workspace.settings());
    let canvas = Canvas { screen, corners, scale: px(ui, 1.0), text_size: &|text| ui.calc_text_size(text).into() };
    let pointed_at = workspace.tools.pointed_at.take().and_then(|index| scene.measurements.get(index));
    if let Some([from, to]) = pointed_at.and_then(|&measurement| canvas.line(measurement)) {
        list.add_line(from.to_array(), to.to_array(), style::LIGHT).thickness(px(ui, GLOW)).build();
    }
    let measurements = Vec::from_iter(shown_measurements(scene, &settings).iter().copied().chain(pending));
    // As part of the overlay the bar is in every orthographic view, and not only in those whose pictures get one.
    let is_in_overlay = workspace.window.shows_panels && settings[examine::SCALE_BAR] != When::Off;
    for mark in canvas.marks(&measurements, is_in_overlay || has_scale_bar(scene, &settings)) {
        draw(ui, list, &mark);
    }
}

pub(super) fn draw(ui: &Ui, list: &DrawListMut, mark: &Mark) {
    let with_halo = [(style::DARK, style::HALO), (style::LINE, 0.0)];
    match mark {
        Mark::Line([from, to]) => with_halo.into_iter().for_each(|(color, halo)| {
            let width = px(ui, style::LINE_WIDTH + 2.0 * halo);
            list.add_line(from.to_array(), to.to_array(), color).thickness(width).build();
        }),
        Mark::Dot(at) => with_halo.into_iter().for_each(|(color, halo)| {
            list.add_circle(at.to_array(), px(ui, style::DOT_RADIUS + halo), color).filled(true).build();
        }),
        Mark::Block([min, max], color) => list.add_rect(min.to_array(), max.to_array(), *color).filled(true).build(),
        Mark::Label([min, max], text) => {
            let background = list.add_rect(min.to_array(), max.to_array(), style::DARK);
            background.filled(true).rounding(px(ui, style::ROUNDING)).build();
            let corner = (*min + *max - Vec2::from(ui.calc_text_size(text))) / 2.0;
            list.add_text(corner.round().to_array(), style::LIGHT, text);
        }
    }
}
