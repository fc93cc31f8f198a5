//! The render settings in force.

use std::collections::BTreeMap;

use super::state::Workspace;
use crate::render::techniques::first_on_value;
use crate::settings::{Setting, Settings};
use crate::viewer::edit::Edit;

/// What a software device starts with, where the scene does not say otherwise. These are never saved.
const ECONOMY: [(&str, &str); 5] = [
    ("shadows.size", "1024"),
    ("shadows.samples", "8"),
    ("gi.rays", "32768"),
    ("ssao.samples", "8"),
    ("anisotropy", "1"),
];

impl Workspace {
    /// The settings that the scene's own are laid over.
    fn base_settings(&self) -> BTreeMap<String, String> {
        ECONOMY.iter().filter(|_| self.economy).map(|&(key, value)| (key.into(), value.into())).collect()
    }

    pub fn settings(&self) -> Settings {
        let mut changes = self.base_settings();
        changes.extend(self.editor.scene().settings.clone());
        // Every value was checked on its way into the scene.
        Settings::from_changes(&changes).unwrap_or_default()
    }

    /// Turns a technique off, or back to what it was.
    pub fn switch(&mut self, setting: &Setting, on: bool) {
        let before = self.before_off.get(setting.key).cloned();
        self.set(setting.key, if on { before.as_deref().or(first_on_value(setting)) } else { Some("off") });
    }

    /// Changes a setting, or with `None` takes the change back.
    pub fn set(&mut self, key: &str, value: Option<&str>) {
        let base = Settings::from_changes(&self.base_settings()).unwrap_or_default();
        let (mut changed, mut settings) = (base.clone(), self.editor.scene().settings.clone());
        if let Some(Err(error)) = value.map(|value| changed.set(key, value)) {
            return self.messages.error(error.to_string());
        }
        if let Some(before) = self.settings().get(key).filter(|before| value == Some("off") && before != "off") {
            self.before_off.insert(key.into(), before);
        }
        settings.remove(key);
        // An exposure turns the meter off, and so would turn it on again if a value of 0 were left out.
        if key == "exposure" && !self.settings().auto_exposure {
            settings.insert("exposure.auto".into(), "off".into());
        }
        settings.extend(changed.get(key).filter(|_| changed != base).map(|value| (key.into(), value)));
        // The slider adds to what is metered, and leaves the meter's own switch as it was.
        let is_metered =
            key == "exposure" && self.settings().auto_exposure || key == "exposure.auto" && value.is_none();
        if is_metered && settings.contains_key("exposure") {
            settings.insert("exposure.auto".into(), "on".into());
        }
        if settings != self.editor.scene().settings {
            self.editor.apply(Edit::Settings(settings));
        }
    }
}
