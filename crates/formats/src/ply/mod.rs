//! PLY, binary and text: polygons, strips, edges and points, with normals, colours and scanners' textures.

mod elements;
mod names;
mod records;

use std::path::Path;

use glam::DVec3;

use self::elements::Elements;
use self::records::File;
use super::error::InFile;
use super::file::stem_of;
use super::geometry::{plain_material, point_material, report_dropped};
use super::locate::Locator;
use super::texture::{Request, Source, load_textures};
use super::{Error, Report};
use crate::scene::{Map, Material, Mesh, Scene, Slot, Smoothing, Texture};

pub(super) fn load(path: &Path, bytes: Vec<u8>, report: &mut Report) -> Result<Scene, Error> {
    let (file, elements) = read(path, bytes)?;
    if elements.is_splats {
        report.warn(Error::new(path, "this is a Gaussian splat file, and each splat is shown as a coloured point"));
    }

    report.progress.set("Building meshes", 0.5);
    let mut scene = Scene { textures: load_texture_files(path, &file, report), ..Scene::default() };
    drop(file);
    let (name, mut faces) = (stem_of(path), elements.faces(scene.textures.len()).in_file(path)?);
    let (dropped, triangles) = (faces.dropped, faces.mesh.triangles.len());
    if triangles > 0 {
        faces.mesh.fill_normals(|_| Smoothing::default());
        for texture in &mut faces.materials {
            let image = scene.textures.get(*texture);
            let mut material = plain_material(image.is_some() || !faces.mesh.colors.is_empty());
            material.maps[Slot::BaseColor as usize] = image.map(|_| Map::new(*texture));
            scene.materials.push(Material { name: image.map_or(material.name, |it| it.name.clone()), ..material });
            *texture = scene.materials.len() - 1;
        }
        let node = faces.into_scene(&name, &mut scene).node(&name, None);
        scene.add_node(node);
    }
    let points_and_lines = elements.into_points_and_lines(scene.materials.len()).filter(|it| !it.mesh.is_empty());
    report_dropped(path, dropped, triangles + usize::from(points_and_lines.is_some()), report)?;
    if let Some(points_and_lines) = points_and_lines {
        scene.materials.push(point_material(!points_and_lines.mesh.colors.is_empty()));
        let node = points_and_lines.into_scene(&name, &mut scene).node(&name, None);
        scene.add_node(node);
    }
    Ok(scene)
}

/// All of a file's faces, with only the normals that it gives, and the origin that they are measured from.
pub(super) fn load_mesh(path: &Path, bytes: Vec<u8>, report: &mut Report) -> Result<(Mesh, DVec3), Error> {
    let faces = read(path, bytes)?.1.faces(0).in_file(path)?;
    report_dropped(path, faces.dropped, faces.mesh.triangles.len(), report)?;
    Ok((faces.mesh, faces.origin))
}

fn read(path: &Path, bytes: Vec<u8>) -> Result<(File<'_>, Elements), Error> {
    let file = File::open(path, bytes)?;
    let mut elements = Elements::new(&file.header).in_file(path)?;
    file.for_each(|element, record| elements.add(element, &record))?;
    Ok((file, elements))
}

/// The images that `comment TextureFile` lines name, as MeshLab writes them.
fn load_texture_files(path: &Path, file: &File, report: &mut Report) -> Vec<Texture> {
    let locator = Locator::new(path, file.code_page);
    let comments = file.header.comments.iter().filter_map(|comment| comment.split_once(' '));
    let request = |(_, name): (&str, &str)| Request {
        name: stem_of(Path::new(name)),
        source: Source::locate(&locator, name.trim(), report),
        is_color: true,
    };
    let requests = comments.filter(|(key, _)| key.eq_ignore_ascii_case("TextureFile")).map(request).collect();
    load_textures(path, requests, report)
}
