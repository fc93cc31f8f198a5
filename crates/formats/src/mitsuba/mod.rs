//! Mitsuba's XML scenes, of versions 0.5, 0.6, 2 and 3.

mod bsdfs;
mod curves;
mod document;
mod element;
mod emitters;
mod principled;
mod reader;
mod sensors;
mod shapes;
mod textures;
mod transform;

use std::path::Path;

use self::element::Element;
use self::reader::Reader;
use crate::offline::Builder;
use crate::scene::Scene;
use crate::{Error, Report, Text};

/// A triangle with no UVs has its barycentric coordinates for them.
const CORNER_UVS: [[f32; 2]; 3] = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];

pub(super) fn load(path: &Path, bytes: Vec<u8>, report: &mut Report) -> Result<Scene, Error> {
    let Text { string, code_page } = Text::decode(bytes);
    let mut builder = Builder::new(path, code_page, report);
    let root = document::parse(&string, &mut builder)?;
    let mut reader = Reader::new(&root, builder)?;
    for (index, element) in root.children.iter().enumerate() {
        reader.builder.report.progress.set("Building meshes", 0.6 * index as f32 / root.children.len() as f32);
        match &*element.tag {
            "shape" => reader.add_shape(element)?,
            "emitter" => reader.add_emitter(element)?,
            "sensor" => reader.add_sensor(element)?,
            "integrator" => integrator(element, &mut reader.builder)?,
            _ => {}
        }
    }
    reader.note_unread(&root);
    reader.builder.finish(CORNER_UVS)
}

/// Takes the limit of bounces from an integrator, or from those that it wraps.
fn integrator(element: &Element, builder: &mut Builder) -> Result<(), Error> {
    // Mitsuba's depth counts a path's segments, and -1 is no limit.
    let depth = element.number("max_depth")?.or((element.kind() == "direct").then_some(2.0));
    builder.bounces = depth.filter(|&depth| depth >= 0.0).map(|depth| (depth - 1.0) as u32).or(builder.bounces);
    builder.skies.is_hidden |= element.switch("hide_emitters")?.unwrap_or(false);
    element.children.iter().filter(|it| it.tag == "integrator").try_for_each(|inner| integrator(inner, builder))
}
