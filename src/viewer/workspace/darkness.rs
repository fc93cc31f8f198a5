//! A closed room with no light in it is black once the sky is kept out. The viewer says so, and offers a way to see.

use glam::{DVec3, Vec3};

use super::dialog::Dialog;
use super::state::{Panel, Workspace};
use crate::passes::exposure::Metering;
use crate::scene::{Light, LightKind, Scene, Transform};
use crate::settings::{Gi, Mode, Settings};
use crate::viewer::edit::Edit;

impl Workspace {
    /// Acts on what the meter found in a picture that had these `settings`.
    pub fn notice_darkness(&mut self, metering: Metering, settings: &Settings) {
        if !metering.is_unlit() || self.unbent_pose().has_lamp() || self.dialog.is_some() {
            return;
        }
        if settings.mode != Mode::Raster {
            if !std::mem::replace(&mut self.told.traced, true) {
                self.dialog = Some(Dialog::Unlit);
            }
        } else if settings.indirect_light() != Gi::Off && !std::mem::replace(&mut self.told.raster, true) {
            self.set("gi", Some("off"));
            self.messages.warnings(["No light reaches this room: it is closed, and has no lamp. It is shown with \
                ambient light instead. For its real light, add a lamp and turn Indirect light on."
                .into()]);
        }
    }

    /// Hangs a lamp in the middle of the scene, of a strength that lights its walls well.
    pub fn add_room_lamp(&mut self) {
        // Above most furniture, and clear of the ceiling.
        const HEIGHT: f64 = 0.75;
        let bounds = self.pose().subject().or_unit();
        let place = bounds.center() + DVec3::Y * (HEIGHT - 0.5) * bounds.size().y;
        // One lux at half the way to a corner, from a globe a fiftieth as wide, for soft shadows.
        let reach = bounds.radius() as f32 / 2.0;
        let light = Light::new(LightKind::Point { radius: reach / 50.0 }, reach * reach);
        let mut scene = Scene::default();
        scene.place_light("Lamp", Light { color: Vec3::new(1.0, 0.92, 0.82), ..light }, Transform::at(place));
        self.editor.apply_alone(Edit::Insert(scene.into()));
        self.reveal = Some(Panel::Object);
    }
}
