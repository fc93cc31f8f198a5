//! pbrt's camera and film. The camera looks down its +Z with +X to its right, so it is left-handed.

use glam::{DAffine3, DVec3};

use super::parameters::Definition;
use super::reader::Reader;
use crate::Error;
use crate::offline::{Item, Sensor};
use crate::scene::{Camera, FovAxis, Lens, Projection};

impl Reader<'_> {
    pub fn add_camera(&mut self, camera: &Definition) -> Result<(), Error> {
        if !self.state.transform.matrix3.determinant().is_normal() {
            return Err(camera.place.error("the camera's transform is flat"));
        }
        let to_world = self.state.transform.inverse();
        self.coordinate_systems.insert("camera".into(), to_world);
        let shutter = camera.number("shutterclose", 1.0)? - camera.number("shutteropen", 0.0)?;
        self.exposure *= if shutter == 0.0 { 1.0 } else { shutter.abs() as f32 };

        // The shorter side of the picture runs from -1 to 1, unless a window is given.
        let projection = match &*camera.kind {
            "orthographic" => Projection::Orthographic { height: 2.0 * to_world.y_axis.length() as f32 },
            _ => Projection::Perspective { fov: camera.number("fov", 90.0)? as f32 },
        };
        let (mut lens, mut flips) = (Lens { axis: FovAxis::Smaller, ..projection.into() }, DVec3::new(1.0, 1.0, -1.0));
        if let Some(window) = camera.get("screenwindow") {
            let [left, right, bottom, top] = window.one()?;
            let vertical = Camera { lens: projection.into(), ..Camera::look_at(DVec3::Z, DVec3::ZERO, 0.0) };
            lens = vertical.widened((top - bottom).abs() as f32 / 2.0).lens;
            flips *= DVec3::new(right - left, top - bottom, 1.0).signum();
            if left != -right || bottom != -top {
                self.builder.notes.approximate("a screen window that is off centre");
            }
        }
        camera.get("frameaspectratio");
        let thin_lens = Some([camera.number("lensradius", 0.0)?, camera.number("focaldistance", 1e6)?]);
        if !["perspective", "orthographic"].contains(&&*camera.kind) {
            self.builder.notes.approximate(camera.skipped());
        }
        camera.finish(&mut self.builder.notes);
        let to_world = to_world * DAffine3::from_scale(flips);
        self.builder.add_sensor(Sensor { name: "Camera".into(), to_world, lens, thin_lens }, &camera.place)
    }

    pub fn set_film(&mut self, film: &Definition) -> Result<(), Error> {
        /// The speed at which a pixel's value is the radiance.
        const PLAIN_ISO: f64 = 100.0;
        self.exposure *= (film.number("iso", PLAIN_ISO)? / PLAIN_ISO) as f32;
        if film.number("whitebalance", 0.0)? != 0.0 || film.string("sensor")?.is_some_and(|it| it != "cie1931") {
            self.builder.notes.leave_out("the film's sensor and white balance");
        }
        if film.get("cropwindow").or(film.get("pixelbounds")).is_some() {
            self.builder.notes.leave_out("the film's crop window");
        }
        Ok(())
    }
}
