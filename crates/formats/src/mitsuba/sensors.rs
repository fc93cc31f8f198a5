//! Mitsuba's cameras. Each looks down its +Z, with +X to its left.

use glam::{DAffine3, DVec3};

use super::element::Element;
use super::reader::Reader;
use crate::Error;
use crate::offline::{At, ItemReader, Sensor, parse_finite};
use crate::scene::{FovAxis, Lens, Projection};

impl<'a> Reader<'a> {
    pub fn add_sensor(&mut self, plugin: &'a Element) -> Result<(), Error> {
        self.within(plugin, |this| {
            let to_world = plugin.transform("to_world")? * DAffine3::from_scale(DVec3::new(-1.0, 1.0, -1.0));
            let (projection, axis) = match plugin.kind() {
                "perspective" | "thinlens" | "perspective_rdist" => field_of_view(plugin)?,
                // The picture's width runs from -1 to 1.
                "orthographic" | "telecentric" => {
                    (Projection::Orthographic { height: 2.0 * to_world.x_axis.length() as f32 }, FovAxis::Horizontal)
                }
                "batch" => {
                    return plugin
                        .children
                        .iter()
                        .filter(|it| it.tag == "sensor")
                        .try_for_each(|it| this.add_sensor(it));
                }
                _ => {
                    this.leave_out(plugin);
                    return Ok(());
                }
            };
            if this
                .nested(plugin, "film")?
                .iter()
                .any(|film| film.property("crop_width").or(film.property("crop_height")).is_some())
            {
                this.builder.notes.leave_out("the film's crop window");
            }
            let (radius, focus) = (plugin.number("aperture_radius")?, plugin.number_or("focus_distance", 0.0)?);
            let lens = Lens { projection, axis, near: plugin.number_or("near_clip", 0.0)?.max(0.0) as f32 };
            let name = plugin.attribute("id").unwrap_or("Camera").into();
            this.builder
                .add_sensor(Sensor { name, to_world, lens, thin_lens: radius.map(|it| [it, focus]) }, &plugin.place)
        })
    }
}

fn field_of_view(plugin: &Element) -> Result<(Projection, FovAxis), Error> {
    use FovAxis::{Diagonal, Horizontal, Larger, Smaller, Vertical};
    /// A focal length is for a frame of this size, in millimetres.
    const FRAME: [f64; 2] = [36.0, 24.0];
    let axes = [("x", Horizontal), ("y", Vertical), ("diagonal", Diagonal), ("smaller", Smaller), ("larger", Larger)];
    let (degrees, axis) = match (plugin.number("fov")?, plugin.choice("fov_axis", &axes)?) {
        (Some(degrees), axis) => (degrees, axis.unwrap_or(Horizontal)),
        (None, _) => {
            let length = parse_finite(plugin.text("focal_length")?.unwrap_or("50").trim().trim_end_matches("mm"));
            (2.0 * (FRAME[0].hypot(FRAME[1]) / (2.0 * length.at(&plugin.place)?)).atan().to_degrees(), Diagonal)
        }
    };
    Ok((Projection::Perspective { fov: degrees as f32 }, axis))
}
