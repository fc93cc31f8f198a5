//! Mitsuba's emitters, but for those that are shapes.

use std::f64::consts::PI;

use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::element::Element;
use super::reader::Reader;
use crate::Error;
use crate::offline::lights::{
    Lamp, Mapping, Moment, SUN_DIAMETER, Sky, hosek_wilkie, hosek_wilkie_sun, preetham_sun, toward_sun,
};
use crate::offline::{At, Item, ItemReader};

impl<'a> Reader<'a> {
    pub fn add_emitter(&mut self, plugin: &'a Element) -> Result<(), Error> {
        // A shape refers to this one.
        if plugin.kind() == "area" {
            return Ok(());
        }
        self.within(plugin, |this| {
            let lamp = this.emitter(plugin, plugin.transform("to_world")?)?;
            lamp.map_or(Ok(()), |lamp| this.builder.add_lamp(lamp, &plugin.place))
        })
    }

    fn emitter(&mut self, plugin: &'a Element, to_world: DAffine3) -> Result<Option<Lamp>, Error> {
        let (name, position, forward) = (plugin.name(), to_world.translation, to_world.z_axis);
        Ok(match plugin.kind() {
            "point" => Some(Lamp::point(
                name,
                self.mean_light(plugin, "intensity")?,
                plugin.point("position")?.unwrap_or(position),
            )),
            "spot" => {
                let outer = plugin.number_or("cutoff_angle", 20.0)?;
                let angles = [plugin.number_or("beam_width", 0.75 * outer)?, outer];
                let intensity = self.mean_light(plugin, "intensity")? * self.uniform(plugin, "texture", 1.0)?;
                self.builder.notes.approximate("the falloff of spot lights");
                Some(Lamp::point(name, intensity, position).spot(forward, angles, mean_of_ramp(angles)))
            }
            "projector" => {
                let intensity = self.mean_light(plugin, "irradiance")? * (PI * plugin.number_or("scale", 1.0)?) as f32;
                let angle = plugin.number_or("fov", 45.0)? / 2.0;
                self.approximate(plugin);
                Some(Lamp::point(name, intensity, position).spot(forward, [angle; 2], 0.0))
            }
            "directional" => {
                let direction = plugin.point("direction")?.unwrap_or(forward);
                Some(Lamp::distant(name, self.mean_light(plugin, "irradiance")?, direction, 0.0))
            }
            "constant" => {
                let radiance = self.mean_light(plugin, "radiance")?;
                self.builder.skies.constant += radiance;
                None
            }
            "envmap" => {
                let (builder, scale) = (&mut self.builder, Vec3::splat(plugin.number_or("scale", 1.0)? as f32));
                if let Some(image) = builder.environment_map(plugin.file_name()?, &plugin.place) {
                    let sky = Sky::of_image(image, Mapping::LatitudeLongitude).scaled(scale);
                    builder.skies.add(sky, to_world.matrix3).at(&plugin.place)?;
                }
                None
            }
            "sky" | "sun" | "sunsky" => self.daylight(plugin, to_world.matrix3)?,
            _ => {
                self.leave_out(plugin);
                None
            }
        })
    }

    fn mean_light(&mut self, plugin: &'a Element, name: &str) -> Result<Vec3, Error> {
        let pattern = self.light(plugin, name)?;
        Ok(self.builder.averaged(&pattern, plugin, name))
    }

    /// Adds the sky, and returns the sun.
    fn daylight(&mut self, plugin: &'a Element, to_world: DMat3) -> Result<Option<Lamp>, Error> {
        /// That of Mitsuba 0.6's own bitmap. The sky has no detail.
        const WIDTH: u32 = 512;
        // Where east, north and up are in Mitsuba 0.6, and since.
        let axes =
            if self.is_legacy { [DVec3::X, DVec3::NEG_Z, DVec3::Y] } else { [DVec3::NEG_Y, DVec3::NEG_X, DVec3::Z] };
        let to_world = to_world * DMat3::from_cols(axes[0], axes[1], axes[2]);
        let sun = match plugin.point("sun_direction")? {
            Some(direction) if to_world.determinant().is_normal() => to_world.inverse() * direction,
            _ => solar_position(plugin)?,
        };
        let sun = sun.try_normalize().ok_or_else(|| plugin.place.error("the sun has no direction"))?;
        let (turbidity, scale) = (plugin.number_or("turbidity", 3.0)?, plugin.number_or("scale", 1.0)?);
        let (sky_scale, sun_scale) = (plugin.number_or("sky_scale", scale)?, plugin.number_or("sun_scale", scale)?);
        let albedo =
            self.uniform(plugin, "albedo", if self.is_legacy { 0.2 } else { 0.3 })?.clamp(Vec3::ZERO, Vec3::ONE);
        let (stretch, extends) =
            (plugin.number_or("stretch", 1.0)?.clamp(1.0, 2.0), plugin.switch("extend")? == Some(true));
        let diameter = plugin.number_or("sun_aperture", SUN_DIAMETER * plugin.number_or("sun_radius_scale", 1.0)?)?;
        if sun.z < 0.0 {
            self.builder.notes.leave_out(format!("{}, whose sun is below the horizon", plugin.described()));
            return Ok(None);
        }
        if plugin.kind() != "sun" {
            let model = hosek_wilkie(turbidity as f32, albedo, sun.z.asin() as f32);
            let radiance = move |direction: Vec3| {
                let seen = leaned(direction.as_dvec3(), 1.0 / stretch);
                // An extended sky fades from the horizon to the nadir.
                let fade = if extends { (2.0 - 2.0 * direction.z.acos() / std::f32::consts::PI).min(1.0) } else { 1.0 };
                let seen = if extends && seen.z < 0.0 { seen.with_z(0.0).normalize_or(DVec3::X) } else { seen };
                if seen.z < 0.0 {
                    Vec3::ZERO
                } else {
                    model(seen.z as f32, seen.dot(sun) as f32) * fade * fade * (3.0 - 2.0 * fade)
                }
            };
            self.builder
                .skies
                .add(Sky::new(WIDTH, radiance).scaled(Vec3::splat(sky_scale as f32)), to_world)
                .at(&plugin.place)?;
        }
        let model = if self.is_legacy { preetham_sun } else { hosek_wilkie_sun };
        let irradiance = model(turbidity, sun.z.asin()) * sun_scale as f32;
        Ok((plugin.kind() != "sky")
            .then(|| Lamp::distant("Sun", irradiance, -(to_world * leaned(sun, stretch)), diameter)))
    }
}

/// A unit `direction` with its angle from +Z multiplied by a `factor`.
fn leaned(direction: DVec3, factor: f64) -> DVec3 {
    let (sine, cosine) = (direction.z.clamp(-1.0, 1.0).acos() * factor).sin_cos();
    (direction.truncate().normalize_or_zero() * sine).extend(cosine)
}

/// The defaults are Mitsuba's: Tokyo, on a summer afternoon.
fn solar_position(plugin: &Element) -> Result<DVec3, Error> {
    let minutes = plugin.number_or("minute", 0.0)? + plugin.number_or("second", 0.0)? / 60.0;
    let moment = Moment {
        year: plugin.number_or("year", 2010.0)?,
        month: plugin.number_or("month", 7.0)?,
        day: plugin.number_or("day", 10.0)?,
        hours: plugin.number_or("hour", 15.0)? - plugin.number_or("timezone", 9.0)? + minutes / 60.0,
    };
    Ok(toward_sun(&moment, plugin.number_or("latitude", 35.6894)?, plugin.number_or("longitude", 139.6917)?))
}

/// The mean, over the solid angle between two angles in degrees, of a falloff that is linear in the angle.
fn mean_of_ramp(angles: [f64; 2]) -> f64 {
    let [inner, outer] = angles.map(f64::to_radians);
    let mean = (inner.cos() - (outer.sin() - inner.sin()) / (outer - inner)) / (inner.cos() - outer.cos());
    if mean.is_finite() { mean.clamp(0.0, 1.0) } else { 0.5 }
}
