//! Writing a scene as OBJ, with an MTL file and a folder of textures beside it.

mod geometry;
mod images;
mod library;
mod names;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use glam::DAffine3;

use self::images::Images;
use self::names::{Names, plain_word};
use super::file::{extension_of, stem_of, write_atomic_with};
use super::scene_file::Library;
use super::{Error, Report, check_writable, write_atomic};
use crate::scene::Scene;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ExportOptions {
    /// Leaves each mesh in its own coordinates.
    pub raw: bool,
    /// Only this node and its descendants.
    pub node: Option<usize>,
    /// The moment of an animation, in seconds.
    pub time: f64,
}

/// Writes what is visible of `scene`. The OBJ file comes last, so it never refers to a file that is not there.
pub(crate) fn export_obj(
    scene: &Scene,
    options: &ExportOptions,
    path: &Path,
    report: &mut Report,
) -> Result<(), Error> {
    if extension_of(path) != "obj" {
        return Err(Error::new(path, "the name of an export must end in .obj"));
    }
    // The library's name is written on a line of the OBJ file.
    let stem = stem_of(path).trim().replace(|c: char| c.is_control() || "#\\\"".contains(c), "_");
    let library_name = format!("{stem}.mtl");
    let library_path = path.with_file_name(&library_name);
    let sources: HashSet<_> = Library::of(scene).files().filter_map(|file| file.canonicalize().ok()).collect();
    for output in [path, &library_path] {
        if output.canonicalize().is_ok_and(|output| sources.contains(&output)) {
            return Err(Error::new(output, "the scene is loaded from this file, so export under another name"));
        }
        check_writable(output)?;
    }

    let mut instances = scene.pose(options.time).instances;
    if let Some(node) = options.node {
        let chosen: HashSet<_> = scene.subtree(&[node]).into_iter().collect();
        instances.retain(|instance| chosen.contains(&instance.node));
    }
    if instances.is_empty() {
        return Err(Error::new(path, "there is no visible geometry to export"));
    }
    if options.raw {
        instances.iter_mut().for_each(|instance| instance.world = DAffine3::IDENTITY);
    }

    report.progress.set("Writing textures", 0.0);
    let used: BTreeSet<_> = instances.iter().flat_map(|instance| &scene.nodes[instance.node].materials).collect();
    let mut images = Images::new(&scene.textures, format!("{}_textures", plain_word(&stem)));
    let (mut names, mut library, mut surfaces) = (Names::default(), String::new(), HashMap::new());
    for &index in used {
        let material = &scene.materials[index];
        let entry = library::Entry::new(material, names.unique(&material.name), &mut images);
        library += &entry.text;
        for loss in &entry.losses {
            report.warn(Error::new(path, format!("material {}: MTL cannot hold {loss}", entry.surface.name)));
        }
        surfaces.insert(index, entry.surface);
    }
    images.write_beside(path)?;
    write_atomic(&library_path, library.as_bytes())?;

    report.progress.set("Writing geometry", 0.5);
    write_atomic_with(path, |out| {
        writeln!(out, "# Written by Halation\nmtllib {library_name}")?;
        let (mut writer, mut names) = (geometry::Writer::new(out), Names::default());
        instances.iter().try_for_each(|instance| {
            let node = &scene.nodes[instance.node];
            writer.object(&names.unique(&node.name), instance, node.materials.iter().map(|index| &surfaces[index]))
        })
    })
}
