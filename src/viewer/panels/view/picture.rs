//! The picture, and the order of what is drawn over it.

use std::sync::Arc;

use glam::Vec2;
use imgui::{ButtonFlags, DrawListMut, MouseButton, Ui};

use super::captions::captions;
use super::legend::heat_map_legend;
use super::mouse::Mouse;
use super::progress::progress;
use super::readout::values_tooltip;
use super::{entrance, frame_outline, welcome};
use crate::gpu::Image;
use crate::viewer::input::Motion;
use crate::viewer::panels::context::PanelContext;
use crate::viewer::panels::messages::toasts;
use crate::viewer::rendering::Activity;
use crate::viewer::ui::fixed_window;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::workspace::Comparison;

/// The captured mouse's sensitivity: a full turn in about 10 cm at 800 counts an inch.
const RADIANS_PER_COUNT: f64 = 0.002;

#[derive(Default)]
pub(crate) struct View {
    mouse: Mouse,
}

impl View {
    /// Returns whether the user is moving the picture.
    pub fn show(&mut self, ui: &Ui, context: &mut PanelContext, corner: Vec2, size: Vec2) -> bool {
        let motion = context.controls.take_motion();
        context.renderer.forget_other_scenes(context.workspace);
        context.workspace.navigation.aspect = size.x / size.y;
        let mut legend_height = 0.0;
        let hovered = fixed_window(ui, "##view", corner, size, Vec2::ZERO, None, || {
            let buttons =
                ButtonFlags::MOUSE_BUTTON_LEFT | ButtonFlags::MOUSE_BUTTON_RIGHT | ButtonFlags::MOUSE_BUTTON_MIDDLE;
            ui.invisible_button_flags("##picture", size.to_array(), buttons);
            let (hovered, list) = (ui.is_item_hovered(), ui.get_window_draw_list());
            list.with_clip_rect(corner.to_array(), (corner + size).to_array(), || {
                self.pictures(ui, &list, context, corner, size);
                if context.workspace.is_framing() {
                    frame_outline::show(ui, &list, &context.workspace.render.form, corner, size);
                }
                self.mouse.follow(ui, &list, context, corner, size, hovered);
                captions(ui, &list, context, corner, size);
                if context.workspace.window.shows_panels {
                    welcome::show(ui, &list, context.workspace, corner, size);
                    legend_height = heat_map_legend(ui, &list, context, corner, size);
                }
                progress(ui, &list, context, corner, size);
            });
            let readout = context.renderer.picture.latest.as_ref().and_then(|rendered| rendered.readout.as_ref());
            if let Some(readout) =
                readout.filter(|_| hovered && !self.mouse.is_held() && context.workspace.window.shows_panels)
            {
                // The middle of the pixel that the cursor is on.
                values_tooltip(ui, readout, (Vec2::from(ui.io().mouse_pos).floor() + 0.5 - corner) / size);
            }
            hovered
        });

        let PanelContext { workspace, renderer, controls, .. } = context;
        let motion = Motion {
            scroll: if hovered == Some(true) || controls.is_captured() { motion.scroll } else { 0.0 },
            ..motion
        };
        if motion != Motion::default() {
            workspace.navigation.rig.turn(motion.look * RADIANS_PER_COUNT);
            workspace.navigation.rig.scroll(motion.scroll);
        }
        workspace.navigation.travel(&workspace.posed(), motion.travel);
        let navigating = self.mouse.is_dragging()
            || motion != Motion::default()
            || workspace.playback.is_playing() && !ui.is_any_item_hovered();
        let moving = navigating || workspace.playback.is_playing() || ui.is_mouse_down(MouseButton::Left);
        if workspace.session.document.is_open {
            renderer.request(workspace, size.as_uvec2(), if moving { Activity::Interacting } else { Activity::Idle });
        }
        // The search for a building waits for the first picture, which it would slow.
        if renderer.picture.latest.is_some() {
            entrance::show(ui, workspace, corner, size, moving);
        }
        toasts(ui, workspace, corner, size - Vec2::Y * legend_height);
        navigating
    }

    fn pictures(
        &self,
        ui: &Ui,
        list: &DrawListMut,
        PanelContext { workspace, renderer, pictures, .. }: &mut PanelContext,
        corner: Vec2,
        size: Vec2,
    ) {
        let mut draw = |image: &Arc<Image>, from: f32, to: f32| {
            let (near, far) = (Vec2::new(from, 0.0), Vec2::new(to, 1.0));
            let image = list.add_image(
                pictures.show(image),
                (corner + size * near).to_array(),
                (corner + size * far).to_array(),
            );
            image.uv_min(near.to_array()).uv_max(far.to_array()).build();
        };
        let Some(picture) = &renderer.picture.latest else { return };
        let reference = renderer.reference.as_ref().and_then(|reference| reference.latest.as_ref());
        match (workspace.display.comparison, reference, renderer.flip_error()) {
            (Comparison::HeatMap, _, Some(flip_error)) => draw(&flip_error.map, 0.0, 1.0),
            (Comparison::Split, reference, _) => {
                let split = (self.mouse.divider * size.x).round() / size.x;
                draw(&picture.output.image, 0.0, split);
                reference.iter().for_each(|reference| draw(&reference.output.image, split, 1.0));
                divider(ui, list, corner + Vec2::X * size.x * split, size.y);
            }
            _ => draw(&picture.output.image, 0.0, 1.0),
        }
    }
}

fn divider(ui: &Ui, list: &DrawListMut, top: Vec2, height: f32) {
    let middle = top + Vec2::Y * height / 2.0;
    list.add_line(top.to_array(), (top + Vec2::Y * height).to_array(), theme::TEXT).thickness(px(ui, 1.5)).build();
    list.add_circle(middle.to_array(), px(ui, 12.0), theme::TEXT).filled(true).build();
    for side in [-1.0, 1.0] {
        let arrow = [[8.0, 0.0], [3.0, -4.0], [3.0, 4.0]].map(|[x, y]| middle + Vec2::new(x * side, y) * px(ui, 1.0));
        theme::polygon(list, &arrow, theme::BACKDROP);
    }
}
