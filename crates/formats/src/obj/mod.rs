//! Wavefront OBJ and MTL.

mod library;
mod map_statement;
mod material;
mod mesh;
mod outline;
mod piece;
mod points_and_lines;
mod statements;

use std::path::Path;
use std::sync::Arc;

use glam::DVec3;
use rayon::prelude::*;

use super::back_to_back::mark_backed;
use super::file::stem_of;
use super::geometry::{local_origin, plain_material, point_material, report_dropped};
use super::{Error, Report, Text};
use crate::scene::{Alpha, Material, Mesh, Node, Scene, Transform};

pub(super) fn load(path: &Path, bytes: Vec<u8>, report: &mut Report) -> Result<Scene, Error> {
    let Text { string, code_page } = Text::decode(bytes);
    let mut outline = outline::read(path, &string, report)?;
    drop(string);

    report.progress.set("Building meshes", 0.5);
    let points_and_lines = points_and_lines::build(&outline);
    let (built, origin) = build_meshes(&outline);
    (outline.vertices, outline.pieces) = Default::default();
    let mut built: Vec<_> =
        built.into_par_iter().zip(&outline.objects).map(|(it, object)| it.finished(object)).collect();

    let dropped = built.iter().map(|built| built.dropped_faces).sum();
    let triangles: usize = built.iter().map(|built| built.mesh.triangles.len()).sum();
    report_dropped(path, dropped, triangles + points_and_lines.len(), report)?;
    if outline.materials.len() > 1 {
        mark_backed(&mut Vec::from_iter(built.iter_mut().map(|built| &mut built.mesh)));
    }

    let definitions = library::read_all(path, code_page, &outline, report);
    let (materials, textures) = material::convert_all(path, &definitions, report);
    let mut scene = Scene { textures, ..Scene::default() };
    for (name, material) in outline.materials.iter().zip(materials) {
        let material = material.unwrap_or_else(|| plain_material(outline.has_colors));
        scene.materials.push(Material { name: name.clone().unwrap_or_else(|| "default".into()), ..material });
    }
    if !scene.materials.is_empty() && scene.materials.iter().all(|material| material.base_color.w == 0.0) {
        report.warn(Error::new(path, "every material has d 0, which would hide the model; it is drawn opaque"));
        for material in scene.materials.iter_mut() {
            (material.base_color.w, material.alpha) = (1.0, Alpha::Opaque);
        }
    }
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
    let plain = scene.materials.len();
    for (name, mut points_and_lines) in points_and_lines {
        if definitions.get(points_and_lines.materials[0]).is_none_or(Option::is_none) {
            scene.materials.extend((scene.materials.len() == plain).then(|| point_material(outline.has_colors)));
            points_and_lines.materials = vec![plain];
        }
        let name = if name.is_empty() { stem_of(path) } else { name };
        let node = points_and_lines.into_scene(&name, &mut scene).node(&name, None);
        scene.add_node(node);
    }
    Ok(scene)
}

/// All of a file's faces, with only the normals that it gives, and the origin that they are measured from.
pub(super) fn load_mesh(path: &Path, bytes: Vec<u8>, report: &mut Report) -> Result<(Mesh, DVec3), Error> {
    let (built, origin) = build_meshes(&outline::read(path, &Text::decode(bytes).string, report)?);
    let (dropped, mut mesh) = (built.iter().map(|built| built.dropped_faces).sum(), Mesh::default());
    built.into_iter().for_each(|built| mesh.append(built.mesh));
    report_dropped(path, dropped, mesh.triangles.len(), report)?;
    Ok((mesh, origin))
}

fn build_meshes(outline: &outline::Outline) -> (Vec<mesh::Built>, DVec3) {
    let corners = outline.objects.iter().flat_map(|object| &object.faces);
    let corners = corners.flat_map(|faces| outline.pieces[faces.piece].corners(faces.range.clone()));
    let origin = local_origin(corners.map(|corner| outline.vertices.positions[corner[0] as usize]));
    (outline.objects.par_iter().map(|object| mesh::build(outline, object, origin)).collect(), origin)
}
