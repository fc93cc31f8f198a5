//! The strip above the view: tools, the camera, the render mode and the comparison.

use glam::Vec2;
use imgui::Ui;

use crate::settings::Mode;
use crate::viewer::camera::Steering;
use crate::viewer::panels::menu;
use crate::viewer::panels::menu::action_tooltip;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::{dropdown, icon_on_item, menu_button, title, toggle, tooltip};
use crate::viewer::ui::{Icon, fixed_window};
use crate::viewer::workspace::{Action, Comparison, Tool, Workspace};

pub(crate) fn show(ui: &Ui, workspace: &mut Workspace, corner: Vec2, size: Vec2) {
    let padding = Vec2::new(px(ui, 8.0), (size.y - ui.frame_height()) / 2.0).floor();
    fixed_window(ui, "##toolbar", corner, size, padding, None, || {
        let sized = |width: f32| [px(ui, width).round(), 0.0];
        let next = |gap: f32| ui.same_line_with_spacing(0.0, px(ui, gap).round());
        let icon_action = |workspace: &mut Workspace, action: Action, icon: Icon| {
            if toggle(ui, &format!("##{icon:?}"), sized(28.0), workspace.is_on(action)) {
                workspace.perform(action);
            }
            icon_on_item(ui, icon, theme::TEXT);
            action_tooltip(ui, action);
        };

        menu_button(ui, "Add", sized(48.0), || menu::additions(ui, workspace));
        for (tool, icon, gap) in
            [(Tool::Move, Icon::Move, 12.0), (Tool::Rotate, Icon::Rotate, 2.0), (Tool::Scale, Icon::Scale, 2.0)]
        {
            next(gap);
            icon_action(workspace, Action::Use(tool), icon);
        }

        next(12.0);
        ui.set_next_item_width(sized(72.0)[0]);
        let name = |steering| Action::Steer(steering).describe().0;
        let items = [Steering::Orbit, Steering::Fly, Steering::Walk].map(|steering| (name(steering).into(), steering));
        workspace.rig.steering =
            dropdown(ui, "##steering", name(workspace.rig.steering), items).unwrap_or(workspace.rig.steering);
        tooltip(ui, "How the camera moves (1, 2, 3)");
        next(2.0);
        icon_action(workspace, Action::FrameSelection, Icon::Frame);

        // The rest keeps to the right while there is room.
        next(((size.x - 2.0 * padding.x) / px(ui, 1.0) - 614.0).max(12.0));
        let mode = workspace.settings().mode.name();
        for (index, &name) in Mode::NAMES.iter().enumerate() {
            if toggle(ui, &title(name), sized(60.0), name == mode) {
                workspace.set("mode", Some(name));
            }
            action_tooltip(ui, Action::NextMode);
            next(if index + 1 < Mode::NAMES.len() { 2.0 } else { 12.0 });
        }
        for (name, comparison, help) in [
            ("Compare", Comparison::Split, "Split the view between these settings and the path-traced reference (V)"),
            ("Heat map", Comparison::HeatMap, "Show where the picture differs from the reference, by FLIP (V)"),
        ] {
            if toggle(ui, name, sized(76.0), workspace.comparison == comparison) {
                workspace.comparison = if workspace.comparison == comparison { Comparison::Off } else { comparison };
            }
            tooltip(ui, help);
            next(2.0);
        }
    });
}
