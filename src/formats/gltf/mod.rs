//! glTF 2.0, as text or GLB.

mod accessor;
mod animation;
mod buffers;
mod container;
mod draco;
mod images;
mod material;
mod mesh;
mod meshopt;
mod nodes;
mod primitive;
mod schema;
mod specular_glossiness;

use std::fmt::Display;
use std::path::Path;

use anyhow::{Context, Result, bail};

use self::buffers::Buffers;
use self::schema::Document;
use super::error::{InFile, quoted};
use super::locate::Locator;
use super::text::CodePage;
use super::{Error, ModelOptions, Report};
use crate::scene::Scene;

const SUPPORTED_EXTENSIONS: [&str; 21] = [
    "EXT_mesh_gpu_instancing",
    "EXT_meshopt_compression",
    "EXT_texture_webp",
    "KHR_draco_mesh_compression",
    "KHR_lights_punctual",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_mesh_quantization",
    "KHR_meshopt_compression",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_texture_transform",
];

/// A file that is being read, with its binary data at hand.
struct Asset<'a> {
    path: &'a Path,
    document: &'a Document,
    buffers: Buffers<'a>,
}

impl Asset<'_> {
    fn warn(&self, report: &mut Report, fault: impl Display) {
        report.warn(Error::new(self.path, fault));
    }
}

pub(super) fn load(path: &Path, bytes: &[u8], options: &ModelOptions, report: &mut Report) -> Result<Scene, Error> {
    let (json, binary) = container::split(bytes).in_file(path)?;
    let document = container::parse(path, json)?;
    convert(path, &document, binary, options, report).in_file(path)
}

fn convert(
    path: &Path,
    document: &Document,
    binary: Option<&[u8]>,
    options: &ModelOptions,
    report: &mut Report,
) -> Result<Scene> {
    check_extensions(path, document, report)?;
    let variants = &document.extensions.variants.variants;
    let variant = options.variant.as_ref().map(|wanted| choose("variant", wanted, variants.iter().map(|v| &v.name)));
    let hierarchy = nodes::Hierarchy::of(document, options.scene.as_deref())?;
    let locator = Locator::new(path, CodePage::default());
    let asset = Asset { path, document, buffers: Buffers::load(document, binary, &locator, report)? };

    report.progress.set("Building meshes", 0.2);
    let mut scene = Scene::default();
    let meshes = mesh::load_all(&asset, &hierarchy, variant.transpose()?, &mut scene, report)?;
    let places = nodes::load_all(&asset, &hierarchy, &meshes, &mut scene, report)?;
    scene.skins = animation::skins(&asset, &places, &mut scene.nodes, &scene.meshes)?;
    scene.animations = animation::clips(&asset, &places, &scene.nodes, report)?;
    material::load_all(&asset, &locator, &mut scene, report)?;
    if scene.nodes.iter().all(|node| node.mesh.is_none() && node.light.is_none() && node.camera.is_none()) {
        asset.warn(report, "the scene has nothing to draw");
    }
    Ok(scene)
}

fn check_extensions(path: &Path, document: &Document, report: &mut Report) -> Result<()> {
    let unsupported = |names: &[String]| -> Vec<String> {
        names.iter().filter(|name| !SUPPORTED_EXTENSIONS.contains(&name.as_str())).cloned().collect()
    };
    let required = unsupported(&document.extensions_required);
    if !required.is_empty() {
        bail!("it requires an extension that is not supported: {}", required.join(", "));
    }
    for name in unsupported(&document.extensions_used) {
        report.warn(Error::new(path, format!("the extension {name} is not supported, and was ignored")));
    }
    Ok(())
}

/// The entry at `index` of one of the document's lists.
fn entry<'a, T>(list: &'a [T], kind: &str, index: usize) -> Result<&'a T> {
    list.get(index).with_context(|| format!("{kind} {index} does not exist (the file has {})", list.len()))
}

/// The index that a user means by a name or a number.
fn choose<'a>(kind: &str, wanted: &str, names: impl Iterator<Item = &'a String>) -> Result<usize> {
    let names: Vec<_> = names.collect();
    let numbered = || wanted.parse().ok().filter(|&index| index < names.len());
    names.iter().position(|&name| name == wanted).or_else(numbered).with_context(|| {
        let choices: Vec<_> =
            names.iter().enumerate().map(|(index, name)| format!("{index} {}", quoted(name))).collect();
        let choices = if choices.is_empty() { "none".to_owned() } else { choices.join(", ") };
        format!("there is no {kind} {}; the file has {choices}", quoted(wanted))
    })
}

/// An object's own name, or else its kind and index.
fn name_or(name: &str, kind: &str, index: usize) -> String {
    if name.is_empty() { format!("{kind} {index}") } else { name.to_owned() }
}
