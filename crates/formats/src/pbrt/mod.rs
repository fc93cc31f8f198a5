//! The scenes of pbrt-v4.

mod camera;
mod directives;
mod lights;
mod materials;
mod parameters;
mod reader;
mod shapes;
mod spectra;
mod statements;
mod textures;

use std::collections::HashMap;
use std::path::Path;

use self::reader::{Contents, Reader};
use crate::error::quoted;
use crate::offline::{Builder, Place, Shape};
use crate::scene::Scene;
use crate::{Error, Report, Text};

/// What a triangle with no UVs gets, with v running down.
const CORNER_UVS: [[f32; 2]; 3] = [[0.0, 1.0], [1.0, 1.0], [1.0, 0.0]];

pub(super) fn load(path: &Path, bytes: Vec<u8>, report: &mut Report) -> Result<Scene, Error> {
    let Text { string, code_page } = Text::decode(bytes);
    let mut reader = Reader::new(Builder::new(path, code_page, report));
    reader.follow(&string, Place { file: path.into(), line: 1 })?;
    drop(string);
    reader.end()?;

    // Materials, textures and objects may be used before they are defined, so only now can shapes be finished.
    let Contents { world, objects, instances } = std::mem::take(&mut reader.contents);
    for placed in world {
        let place = placed.place.clone();
        let shape = reader.dressed(placed)?;
        reader.builder.add_shape(shape, &place)?;
    }
    let mut groups = HashMap::new();
    for (name, members) in objects {
        groups
            .insert(name, members.into_iter().map(|placed| reader.dressed(placed)).collect::<Result<Vec<Shape>, _>>()?);
    }
    for (name, to_world, place) in instances {
        let group = groups.get(&name).ok_or_else(|| place.error(format!("there is no object {}", quoted(&name))))?;
        reader.builder.add_instance(group, to_world, &place)?;
    }
    reader.builder.finish(CORNER_UVS)
}
