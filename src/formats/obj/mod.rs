//! Wavefront OBJ and MTL. A tidying pass rewrites each file in the one dialect that tobj reads rightly.

mod library;
mod map_statement;
mod maps;
mod material;
mod mesh;
mod statements;
mod tidy;

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::error::InFile;
use super::file::stem_of;
use super::geometry::{local_origin, plain_material, report_dropped};
use super::{Error, Report, Text};
use crate::scene::{Alpha, Material, Node, Scene, Transform};

pub(super) fn load(path: &Path, bytes: Vec<u8>, report: &mut Report) -> Result<Scene, Error> {
    let Text { string, code_page } = Text::decode(bytes);
    let (tidied, outline) = tidy::tidy(path, &string, report)?;
    drop(string);

    report.progress.set("Parsing", 0.25);
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    let mut input = tidied.vertices.as_bytes().chain(tidied.faces.as_bytes());
    let (batches, _) = tobj::load_obj_buf(&mut input, &options, |_| Ok(Default::default())).in_file(path)?;
    drop(tidied);

    report.progress.set("Building meshes", 0.5);
    let positions = batches.iter().flat_map(|batch| batch.mesh.positions.as_chunks().0).map(|&p| DVec3::from(p));
    let origin = local_origin(positions);
    let mut batches = batches.into_iter().map(|batch| batch.mesh);
    let objects: Vec<_> =
        outline.objects.iter().map(|object| (object, batches.by_ref().take(object.batches()).collect())).collect();
    let built: Vec<_> = objects.into_par_iter().map(|(object, batches)| mesh::build(object, batches, origin)).collect();

    let dropped = built.iter().map(|built| built.dropped_faces).sum();
    report_dropped(path, dropped, built.iter().map(|built| built.mesh.triangles.len()).sum(), report)?;

    let definitions = library::read_all(path, code_page, &outline, report);
    let textures = maps::Textures::load(path, definitions.iter().flatten(), report);
    let mut scene = Scene::default();
    let mut converter = material::Converter::new(textures);
    for (name, definition) in outline.materials.iter().zip(&definitions) {
        let material = match definition {
            Some(definition) => converter.convert(definition),
            None => plain_material(outline.has_colors),
        };
        scene.materials.push(Material { name: name.clone().unwrap_or_else(|| "default".into()), ..material });
    }
    if scene.materials.iter().all(|material| material.base_color.w == 0.0) {
        report.warn(Error::new(path, "every material has d 0, which would hide the model; it is drawn opaque"));
        for material in &mut scene.materials {
            (material.base_color.w, material.alpha) = (1.0, Alpha::Opaque);
        }
    }
    scene.textures = converter.into_textures();
    for mut built in built.into_iter().filter(|built| !built.mesh.triangles.is_empty()) {
        if built.mesh.name.is_empty() {
            built.mesh.name = stem_of(path);
        }
        scene.nodes.push(Node {
            name: built.mesh.name.clone(),
            transform: Transform::at(origin),
            mesh: Some(scene.meshes.len()),
            materials: built.materials,
            ..Default::default()
        });
        scene.meshes.push(Arc::new(built.mesh));
    }
    Ok(scene)
}
