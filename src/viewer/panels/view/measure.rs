//! The measuring tool's cursor.

use glam::Vec2;
use imgui::{DrawListMut, Ui};

use super::annotations;
use crate::render::annotations::Mark;
use crate::scene::{Camera, Measurement, Screen};
use crate::settings::CAPS;
use crate::viewer::camera::{SnapPoint, snap_point, snap_to_cut};
use crate::viewer::ui::theme::{self, px};
use crate::viewer::workspace::Workspace;

/// The cursor snaps to vertices within this many pixels.
const SNAP: f32 = 12.0;

#[derive(Default)]
pub(super) struct Measure {
    /// The last snap point, with everything that it depends on. Finding it reads every vertex.
    cached: Option<(SnapQuery, Option<SnapPoint>)>,
}

#[derive(PartialEq)]
struct SnapQuery {
    cursor: Vec2,
    radius: f32,
    camera: Camera,
    scene: (u64, f64),
}

impl Measure {
    /// Where a click would put an end.
    pub fn snapped(&mut self, ui: &Ui, screen: &Screen, workspace: &Workspace) -> Option<SnapPoint> {
        let (cursor, radius) = (ui.io().mouse_pos.into(), if ui.io().key_ctrl { 0.0 } else { px(ui, SNAP) });
        let query = SnapQuery {
            cursor,
            radius,
            camera: screen.camera,
            scene: (workspace.editor.revision().all, workspace.playback.time),
        };
        self.cached.take_if(|known| known.0 != query);
        let find = || {
            let (posed, plane) = (workspace.posed(), workspace.editor.scene().section);
            let plane = plane.filter(|_| workspace.settings()[CAPS]);
            let on_cut = plane.and_then(|plane| snap_to_cut((plane, &posed.cross_section()), screen, cursor, radius));
            on_cut.or_else(|| snap_point(&posed.scene, &posed.deformed(), screen, cursor, radius))
        };
        self.cached.get_or_insert_with(|| (query, find())).1
    }

    /// Marks the first end, and where a click would put one while the cursor is `free`. Returns the measurement between
    /// the two.
    pub fn show(
        &mut self,
        ui: &Ui,
        list: &DrawListMut,
        screen: &Screen,
        workspace: &Workspace,
        free: bool,
    ) -> Option<Measurement> {
        let snapped = free.then(|| self.snapped(ui, screen, workspace)).flatten();
        let (from, to) = (workspace.tools.first_end, snapped.map(|snapped| snapped.point));
        for end in from.into_iter().chain(to).filter_map(|end| screen.project(end)) {
            annotations::draw(ui, list, &Mark::Dot(end));
        }
        if let Some(vertex) = snapped.filter(|it| it.is_vertex).and_then(|it| screen.project(it.point)) {
            // Twice, first wider and dark, to show on any picture.
            for (color, wider) in [(theme::SHADE, 2.0), (theme::HIGHLIGHT, 0.0)] {
                list.add_circle(vertex.to_array(), px(ui, 8.0), color).thickness(px(ui, 1.5 + wider)).build();
            }
        }
        Some(Measurement { from: from?, to: to? }).filter(|it| it.from != it.to)
    }
}
