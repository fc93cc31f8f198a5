//! pbrt's lights.

use std::f64::consts::{PI, TAU};

use glam::{DVec3, Vec3};

use super::parameters::Definition;
use super::reader::Reader;
use crate::Error;
use crate::offline::lights::{Lamp, Mapping, Sky};
use crate::offline::materials::{Emission, Encoding, Pattern};
use crate::offline::{At, Item, ItemReader};
use crate::scene::color::luminance;

impl Reader<'_> {
    pub fn add_light(&mut self, light: &Definition) -> Result<(), Error> {
        let lamp = self.within(light, |this| this.light(light))?;
        lamp.map_or(Ok(()), |lamp| self.builder.add_lamp(lamp, &light.place))
    }

    fn light(&mut self, light: &Definition) -> Result<Option<Lamp>, Error> {
        let (from, to_world) = (light.point("from", DVec3::ZERO)?, self.state.transform);
        let (position, direction) =
            (to_world.transform_point3(from), to_world.transform_vector3(light.point("to", DVec3::Z)? - from));
        // A light that is given its power spreads that over this solid angle.
        let mut lamp = |solid_angle: f64| {
            let image = self.image(light, "filename", Encoding::Srgb)?.map(|image| self.builder.workshop.mean(&image));
            let scale = positive(light, "power")?.map(|power| (power / solid_angle) as f32);
            let image = image.map_or(Vec3::ONE, |mean| if scale.is_some() { mean / luminance(mean) } else { mean });
            Ok::<_, Error>(Lamp::point(
                &light.kind,
                self.light_color(light, "I")? * image * scale.unwrap_or(1.0),
                position,
            ))
        };
        let lamp = match &*light.kind {
            "point" | "goniometric" => lamp(4.0 * PI)?,
            "spot" | "projection" => {
                let (outer, soft) = match &*light.kind {
                    "spot" => (light.number("coneangle", 30.0)?, light.number("conedeltaangle", 5.0)?),
                    _ => (light.number("fov", 90.0)? / 2.0, 0.0),
                };
                // The falloff is a smooth step in the cosine, whose mean is a half.
                let mean_cosine = ((outer - soft).to_radians().cos() + outer.to_radians().cos()) / 2.0;
                lamp(TAU * (1.0 - mean_cosine))?.spot(direction, [outer - soft, outer], 0.5)
            }
            "distant" => {
                let irradiance = self.light_color(light, "L")? * positive(light, "illuminance")?.unwrap_or(1.0) as f32;
                Lamp::distant(&light.kind, irradiance, direction, 0.0)
            }
            "infinite" => return self.add_infinite(light).map(|()| None),
            _ => {
                self.builder.notes.leave_out(light.skipped());
                return Ok(None);
            }
        };
        match &*light.kind {
            "goniometric" | "projection" => self.builder.notes.approximate(light.described()),
            "spot" => self.builder.notes.approximate("the falloff of spot lights"),
            _ => {}
        }
        Ok(Some(lamp))
    }

    fn add_infinite(&mut self, light: &Definition) -> Result<(), Error> {
        let (color, illuminance) = (self.light_color(light, "L")?, positive(light, "illuminance")?);
        let builder = &mut self.builder;
        let Some(name) = light.string("filename")? else {
            builder.skies.constant += color * illuminance.map_or(1.0, |lux| (lux / PI) as f32);
            return Ok(());
        };
        let Some(image) = builder.environment_map(name, &light.place) else { return Ok(()) };
        let mapping = if image.width == image.height { Mapping::EqualArea } else { Mapping::AroundZ };
        let sky = Sky::of_image(image, mapping);
        let scale = color * illuminance.map_or(1.0, |lux| lux as f32 / sky.illuminance());
        builder.skies.add(sky.scaled(scale), self.state.transform.matrix3).at(&light.place)
    }

    pub fn set_area_light(&mut self, light: &Definition) -> Result<(), Error> {
        self.state.area_light = self.within(light, |this| {
            if light.kind != "diffuse" {
                this.builder.notes.leave_out(light.skipped());
                return Ok(None);
            }
            let (image, both_sides) =
                (this.image(light, "filename", Encoding::Srgb)?, light.switch("twosided", false)?);
            let image = image.unwrap_or(Pattern::from(1.0));
            let mut per_unit =
                || PI * f64::from(luminance(this.builder.workshop.mean(&image))) * if both_sides { 2.0 } else { 1.0 };
            let power = positive(light, "power")?.map(|power| power / per_unit());
            Ok(Some((Emission { radiance: image.scaled(this.light_color(light, "L")?), both_sides }.into(), power)))
        })?;
        Ok(())
    }
}

/// pbrt takes a power or an illuminance that is not above zero as none.
fn positive(light: &Definition, name: &str) -> Result<Option<f64>, Error> {
    Ok(Some(light.number(name, 0.0)?).filter(|&value| value > 0.0))
}
