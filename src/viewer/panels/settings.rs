//! Every render setting, laid out from their one description.

use std::collections::HashSet;

use glam::Vec2;
use imgui::{MouseButton, Ui};

use super::scene::object::{extent_field, projection_field};
use crate::catalog::catalog;
use crate::passes::path_trace;
use crate::settings::{Kind, MODE, Setting, Settings, UNLIMITED};
use crate::viewer::camera::CameraMode;
use crate::viewer::edit::Edit;
use crate::viewer::ui::Icon;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::{
    count_field, dropdown, fitted, hint, icon_button, number_field, row_at, title, to_controls, tooltip,
};
use crate::viewer::workspace::Workspace;

/// Where the controls begin, as a share of the panel's width.
const COLUMN: f32 = 0.52;

type CameraControl = fn(&Ui, &mut Workspace);

/// Those of the view's camera, which are not settings, each with the words that find it.
const CAMERA_CONTROLS: [(&str, CameraControl); 5] = [
    ("camera lens projection perspective orthographic", |ui, it| {
        projection_field(ui, &mut it.navigation.rig.camera.lens, COLUMN)
    }),
    ("camera lens field of view fov view height zoom", |ui, it| {
        extent_field(ui, &mut it.navigation.rig.camera.lens, COLUMN)
    }),
    ("camera lens near plane clipping", near_field),
    ("camera speed fly walk travel", speed_field),
    ("camera walk eye height person", eye_field),
];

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
        ui.checkbox("Cheaper settings", &mut workspace.view_settings.cheaper);
        tooltip(
            ui,
            "Smaller shadow maps and fewer samples, where the scene does not set them. They are not saved, and `halation render` never uses them.",
        );
        ui.separator();
        let settings = workspace.settings();
        if !self.filter.trim().is_empty() {
            return search(ui, workspace, &settings, self.filter.trim());
        }

        let mut seen = HashSet::new();
        // The rest are found by searching, and those for examining have a tab of their own.
        let applying = || {
            catalog().settings.iter().filter(|setting| {
                setting.applies_in(settings[MODE]) && !["examine", "section"].contains(&setting.group())
            })
        };
        for group in applying().map(Setting::group).filter(|group| seen.insert(*group)) {
            let parameters = || applying().filter(|setting| setting.key != group && setting.group() == group);
            let open = self.fold(ui, group, parameters().next().is_some());
            match applying().find(|setting| setting.key == group) {
                Some(setting) => control(ui, workspace, &settings, setting, &setting_name(group)),
                None => self.heading(ui, group),
            }
            for setting in parameters().filter(|_| open) {
                ui.dummy([px(ui, 26.0), 0.0]);
                ui.same_line_with_spacing(0.0, 0.0);
                control(ui, workspace, &settings, setting, &title(&setting.key[group.len() + 1..]));
            }
        }

        ui.separator();
        CAMERA_CONTROLS.iter().for_each(|(_, show)| show(ui, workspace));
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
        ui.text(setting_name(group));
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

/// What the overlay calls a setting, or a group of them.
pub(super) fn setting_name(key: &str) -> String {
    catalog().label(key).map_or_else(|| title(key), String::from)
}

/// Shows the controls that have every word of `query` in their name or their help.
fn search(ui: &Ui, workspace: &mut Workspace, settings: &Settings, query: &str) {
    let words = query.to_lowercase();
    let matches = |text: &str| words.split_whitespace().all(|word| text.to_lowercase().contains(word));
    let described = |setting: &Setting| format!("{} {} {}", setting.key, setting_name(setting.group()), setting.help);
    let found = Vec::from_iter(catalog().settings.iter().filter(|setting| matches(&described(setting))));
    let camera = Vec::from_iter(CAMERA_CONTROLS.iter().filter(|(words, _)| matches(words)));
    if found.is_empty() && camera.is_empty() {
        return hint(ui, &format!("No setting matches \"{query}\"."));
    }
    found.into_iter().for_each(|setting| control(ui, workspace, settings, setting, &setting.key));
    camera.into_iter().for_each(|(_, show)| show(ui, workspace));
}

fn near_field(ui: &Ui, workspace: &mut Workspace) {
    number_field(
        ui,
        &row_at(ui, "Near plane", COLUMN),
        &mut workspace.navigation.rig.camera.lens.near,
        0.0..=1e9,
        " m",
    );
}

fn speed_field(ui: &Ui, workspace: &mut Workspace) {
    let pace = workspace.navigation.person(&workspace.posed()).pace();
    let (value, unit, range) = match workspace.navigation.rig.mode {
        CameraMode::Walk => (&mut workspace.navigation.rig.pace, pace, 0.1..=10.0),
        CameraMode::Orbit | CameraMode::Fly => (&mut workspace.navigation.rig.speed, 1.0, 1e-6..=1e9),
    };
    let (shown, mut speed) = ((*value * unit) as f32, (*value * unit) as f32);
    number_field(ui, &row_at(ui, "Camera speed", COLUMN), &mut speed, 1e-6..=1e9, " m/s");
    if speed != shown {
        *value = (f64::from(speed) / unit).clamp(*range.start(), *range.end());
    }
}

fn eye_field(ui: &Ui, workspace: &mut Workspace) {
    let person = workspace.navigation.person(&workspace.posed());
    let mut height = person.eye_height as f32;
    number_field(ui, &row_at(ui, "Eye height", COLUMN), &mut height, 1e-6..=1e9, " m");
    tooltip(ui, "Of someone walking. Their pace, their width and the steps that they climb are in proportion.");
    if height != person.eye_height as f32 {
        workspace.navigation.set_eye_height(height.into());
    }
}

fn control(ui: &Ui, workspace: &mut Workspace, settings: &Settings, setting: &Setting, name: &str) {
    let changed = workspace.editor.scene().settings.contains_key(&*setting.key);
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
        workspace.set(&setting.key, None);
    }
    to_controls(ui, COLUMN);

    // No number of samples stands for the mode's usual number, which is what the user wants to know.
    let old = if setting.key == path_trace::SPP.name {
        path_trace::samples_wanted(settings).to_string()
    } else {
        setting.get(settings)
    };
    let id = format!("##value.{}", setting.key);
    let new = match setting.kind {
        Kind::Switch => ui.checkbox(id, &mut (old == "on")).then(|| if old == "on" { "off" } else { "on" }.into()),
        Kind::Choice(ref names) => {
            dropdown(ui, &id, &old, names.iter().map(|name| (name.to_string(), name.to_string())))
        }
        Kind::Integer { min, max } => {
            let mut value = old.parse().unwrap_or(min);
            count_field(ui, &id, &mut value, min..=max);
            Some(value.to_string())
        }
        Kind::Limit { max } => Some(limit_field(ui, &id, old.parse().ok(), max)),
        Kind::Number { min, max } => {
            let mut value = old.parse().unwrap_or(min);
            number_field(ui, &id, &mut value, min..=max, "");
            Some(value.to_string())
        }
    };
    if let Some(new) = new.filter(|new| *new != old) {
        workspace.set(&setting.key, Some(&new));
    }
}

/// A switch for having no limit, and while it is off, the number. Returns the setting's text.
fn limit_field(ui: &Ui, id: &str, limit: Option<u32>, max: u32) -> String {
    /// What a limit starts at: enough bounces for most rooms to look nearly right.
    const FIRST: u32 = 8;
    let (mut is_unlimited, mut value) = (limit.is_none(), limit.unwrap_or(FIRST));
    ui.checkbox(format!("{id}.unlimited"), &mut is_unlimited);
    ui.same_line();
    if is_unlimited {
        ui.text_colored(theme::MUTED, UNLIMITED);
        return UNLIMITED.into();
    }
    ui.set_next_item_width(-f32::MIN_POSITIVE);
    count_field(ui, id, &mut value, 0..=max);
    value.to_string()
}
