//! Every render setting, laid out from their one description.

use std::collections::HashSet;

use glam::Vec2;
use imgui::{MouseButton, Ui};

use super::scene::object::lens_fields;
use crate::settings::{ALL, Kind, Setting, Settings};
use crate::viewer::edit::Edit;
use crate::viewer::ui::Icon;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::{
    count_field, dropdown, fitted, icon_button, number, number_field, title, to_controls, tooltip,
};
use crate::viewer::workspace::Workspace;

/// Where the controls begin, as a share of the panel's width.
const COLUMN: f32 = 0.52;

#[derive(Default)]
pub(super) struct SettingsPanel {
    filter: String,
    open: HashSet<&'static str>,
}

impl SettingsPanel {
    pub fn show(&mut self, ui: &Ui, workspace: &mut Workspace) {
        ui.set_next_item_width(-px(ui, 64.0));
        ui.input_text("##filter", &mut self.filter).hint("Search").build();
        ui.same_line();
        ui.disabled(workspace.editor.scene().settings.is_empty(), || {
            if ui.button_with_size("Reset", [-f32::MIN_POSITIVE, 0.0]) {
                workspace.editor.apply(Edit::Settings(Default::default()));
            }
        });
        tooltip(ui, "Takes back every change. A right click on a name takes back that one.");
        ui.checkbox("Cheaper settings", &mut workspace.economy);
        tooltip(
            ui,
            "Smaller shadow maps and fewer samples, where the scene does not set them. They are not saved, and `halation render` never uses them.",
        );
        ui.separator();
        let (settings, filter) = (workspace.settings(), self.filter.to_lowercase());
        if !filter.is_empty() {
            let found = ALL
                .iter()
                .filter(|setting| setting.key.contains(&filter) || setting.help.to_lowercase().contains(&filter));
            return found.for_each(|setting| control(ui, workspace, &settings, setting, setting.key));
        }

        let mut seen = HashSet::new();
        for group in ALL.iter().map(group_of).filter(|group| seen.insert(*group)) {
            let parameters = || ALL.iter().filter(|setting| setting.key != group && group_of(setting) == group);
            let open = self.fold(ui, group, parameters().next().is_some());
            match ALL.iter().find(|setting| setting.key == group) {
                Some(setting) => control(ui, workspace, &settings, setting, &heading(group)),
                None => self.heading(ui, group),
            }
            for setting in parameters().filter(|_| open) {
                ui.dummy([px(ui, 26.0), 0.0]);
                ui.same_line_with_spacing(0.0, 0.0);
                control(ui, workspace, &settings, setting, &title(&setting.key[group.len() + 1..]));
            }
        }

        ui.separator();
        lens_fields(ui, &mut workspace.rig.camera.lens);
        let mut speed = workspace.rig.speed as f32;
        number(ui, "Camera speed", &mut speed, 1e-6..=1e9, " m/s");
        workspace.rig.speed = speed.into();
    }

    /// The arrow before a group, or the room for one. Returns whether the group is open.
    fn fold(&mut self, ui: &Ui, group: &'static str, has_parameters: bool) -> bool {
        let start = Vec2::from(ui.cursor_pos());
        if has_parameters {
            ui.set_cursor_pos((start - Vec2::X * px(ui, 6.0).round()).to_array());
            if icon_button(ui, group, if self.open.contains(group) { Icon::Open } else { Icon::Closed }, theme::MUTED) {
                self.toggle(group);
            }
        }
        ui.set_cursor_pos((start + Vec2::X * px(ui, 18.0).round()).to_array());
        self.open.contains(group)
    }

    /// A group that is not itself a setting.
    fn heading(&mut self, ui: &Ui, group: &'static str) {
        ui.align_text_to_frame_padding();
        ui.text(heading(group));
        if ui.is_item_clicked() {
            self.toggle(group);
        }
        ui.same_line();
        ui.dummy([0.0, ui.frame_height()]);
    }

    fn toggle(&mut self, group: &'static str) {
        if !self.open.remove(group) {
            self.open.insert(group);
        }
    }
}

fn group_of(setting: &Setting) -> &'static str {
    setting.key.split('.').next().unwrap_or_default()
}

fn heading(key: &str) -> String {
    match key {
        "ssao" | "ssr" | "ssgi" => key.to_uppercase(),
        "aa" => "Anti-aliasing".into(),
        "spp" => "Samples a pixel".into(),
        "phong" => "Classic shading".into(),
        "path" => "Path tracer".into(),
        "tonemap" => "Tone mapping".into(),
        _ => title(key),
    }
}

fn control(ui: &Ui, workspace: &mut Workspace, settings: &Settings, setting: &Setting, name: &str) {
    let changed = workspace.editor.scene().settings.contains_key(setting.key);
    let color = if changed {
        theme::ACCENT
    } else if setting.key.contains('.') {
        theme::MUTED
    } else {
        theme::TEXT
    };
    ui.align_text_to_frame_padding();
    ui.text_colored(color, fitted(ui, name, ui.window_size()[0] * COLUMN - ui.cursor_pos()[0]));
    tooltip(ui, &format!("{}\n\n--set {}={}", setting.help, setting.key, setting.get(settings)));
    if ui.is_item_clicked_with_button(MouseButton::Right) {
        workspace.set(setting.key, None);
    }
    to_controls(ui, COLUMN);

    let (id, old) = (format!("##value.{}", setting.key), setting.get(settings));
    let new = match setting.kind {
        Kind::Switch => ui.checkbox(id, &mut (old == "on")).then(|| if old == "on" { "off" } else { "on" }.into()),
        Kind::Choice(names) => dropdown(ui, &id, &old, names.iter().map(|&name| (name.into(), name.to_owned()))),
        Kind::Integer { min, max } => {
            let mut value = old.parse().unwrap_or(min);
            count_field(ui, &id, &mut value, min..=max);
            Some(value.to_string())
        }
        Kind::Number { min, max } => {
            let mut value = old.parse().unwrap_or(min);
            number_field(ui, &id, &mut value, min..=max, "");
            Some(value.to_string())
        }
    };
    if let Some(new) = new.filter(|new| *new != old) {
        workspace.set(setting.key, Some(&new));
    }
}
