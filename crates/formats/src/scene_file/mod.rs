//! Scene files: TOML that names models by path and holds only what was changed. See docs/scene-files.md.

mod comments;
mod fields;
mod library;
mod material;
mod meshes;
mod object;
mod patch;
mod paths;
mod print;
mod read;
mod repeat;
mod rewrite;
mod schema;
mod series;
mod single_key;
#[cfg(test)]
pub mod support;
#[cfg(test)]
mod tests;
mod value;
mod version;
mod write;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use super::error::InFile;
use super::file::{extension_of, stem_of};
use super::options::choose;
use super::{Error, ModelOptions, Report, check_writable, limits, read_text, write_atomic, write_display};
use crate::scene::{Camera, Model, ModelFile, Scene, SceneSource, Surroundings, UpAxis};
pub use library::Library;
pub use paths::absolute;
use read::Reader;
pub use series::open_series;
pub use single_key::{KeyValue, change_light, change_material};
use value::{Data, Value};
use version::newer_version;

/// What the reader takes from the program, which knows the settings and has the showcase.
#[derive(Clone, Copy)]
pub struct BuiltIns {
    /// Gives a setting's value in its usual spelling, from its key and value, or else says what is wrong.
    pub check_setting: fn(&str, &str) -> Result<String, String>,
    /// The text of the scene file that is opened when no file is given.
    pub showcase: &'static str,
}

pub fn is_scene_file(path: &Path) -> bool {
    extension_of(path) == "toml"
}

/// Makes one scene of models and scene files, or gives the built-in showcase if there are none.
///
/// `options` apply to the models in `paths`. A later file's view, environment and settings win.
pub fn open(
    paths: &[PathBuf],
    options: &ModelOptions,
    built_ins: BuiltIns,
    report: &mut Report,
) -> Result<Scene, Error> {
    let (mut scene, mut library) = (Scene::default(), Library::default());
    let mut source = None;
    if paths.is_empty() {
        source = Some(read_into(
            &mut scene,
            built_ins.showcase.into(),
            Path::new("showcase.toml"),
            (&mut library, built_ins),
            report,
        )?);
    }
    for path in paths {
        if is_scene_file(path) {
            source = Some(read_into(&mut scene, read_text(path, report)?, path, (&mut library, built_ins), report)?);
        } else {
            let file =
                ModelFile { path: absolute(path), scene: options.scene.clone(), variant: options.variant.clone() };
            let model = library.load_model(&file, path, report)?;
            let root = scene.place(&model, None, &[], None);
            scene.nodes[root].up = options.up;
            if model.is_staged() {
                adopt_staging(&mut scene, &model, options.up);
            }
        }
        limits::check_scene(&scene).in_file(path)?;
    }
    scene.tidy();
    scene.source = source.filter(|_| paths.len() <= 1).map(|it| SceneSource { scene: scene.clone(), ..it }.into());
    if let Some(wanted) = &options.animation {
        let names = scene.animations.iter().map(|clip| &clip.name);
        let chosen =
            choose("animation", wanted, names).in_file(paths.last().map_or(Path::new("showcase.toml"), |it| it))?;
        // Copies of a model have a clip each, of one name.
        let name = scene.animations[chosen].name.clone();
        scene.animations.iter_mut().for_each(|clip| clip.enabled = clip.name == name);
    }
    Ok(scene)
}

/// Gives `scene` the environment, the view and the settings of a model that has its own.
fn adopt_staging(scene: &mut Scene, model: &Model, up: UpAxis) {
    let Scene { environment, view, settings, .. } = &model.content;
    scene.environment = environment.clone();
    // A scene file finds the panorama again by the path that the model was opened by, which may be a zip's.
    if let Surroundings::File { path, .. } = &mut scene.environment.surroundings {
        path.clone_from(&model.file.path);
    }
    let turn = up.matrix().matrix3;
    let turned = |view: Camera| Camera { eye: turn * view.eye, target: turn * view.target, up: turn * view.up, ..view };
    scene.view = view.map(turned).or(scene.view);
    scene.settings.extend(settings.clone());
}

/// Returns the file as a source whose `scene` is still empty.
fn read_into(
    scene: &mut Scene,
    text: String,
    path: &Path,
    (library, built_ins): (&mut Library, BuiltIns),
    report: &mut Report,
) -> Result<SceneSource, Error> {
    let (source, first_mesh) = (read::Source { path, text: &text, folder: folder_of(path) }, scene.meshes.len());
    let document = Value::parse(&text).map_err(|error| source.error(error))?;
    Reader { scene, library, report, source: &source, check_setting: built_ins.check_setting }
        .document(&document)
        .map_err(|error| source.error(error))?;

    let objects = document.get("object").map_or(&[][..], Value::items);
    let ids = objects.iter().map(|object| Some(object.get("id")?.text().ok()?.to_owned())).collect();
    // The reader adds these meshes before any other.
    let names = document.get("meshes").and_then(|meshes| meshes.table().ok()).into_iter().flat_map(|table| &table.0);
    let meshes = names.zip(first_mesh..).map(|((name, _), mesh)| (name.clone(), scene.meshes[mesh].clone())).collect();
    Ok(SceneSource { folder: source.folder, text, scene: Scene::default(), ids, meshes })
}

/// Writes `scene` in one step. A file of a newer format is never replaced.
pub fn save(scene: &Scene, path: &Path) -> Result<(), Error> {
    let old = read_text(path, &mut Report::default()).ok();
    // The line is looked for alone, since a newer file may use TOML that this program cannot parse.
    let lines = old.iter().flat_map(|text| text.lines().take_while(|line| !line.starts_with('[')));
    if let Some(newer) = lines.filter_map(|line| Value::parse(line).ok()).find_map(|line| newer_version(&line)) {
        return Err(Error::new(path, format!("was not replaced: {}", newer.message)));
    }
    if let Some(file) = Library::of(scene).named_files().find(|file| file.to_str().is_none()) {
        return Err(Error::new(path, format!("cannot refer to {}, whose name is not Unicode", file.display())));
    }
    let text = match &scene.source {
        Some(source) => rewrite::rewrite(scene, source, &folder_of(path)).in_file(path)?,
        None => write::document(scene).print(Some(&folder_of(path))),
    };
    write_atomic(path, text.as_bytes())
}

/// Like `save`, for a scene that may have textures with no file. They are written to a folder beside it.
pub fn save_with_textures(mut scene: Scene, path: &Path) -> Result<(), Error> {
    if !is_scene_file(path) {
        return Err(Error::new(path, "a scene file's name must end in .toml"));
    }
    check_writable(path)?;
    let folder = folder_of(path).join(format!("{}-textures", stem_of(path)));
    for (_, texture) in
        scene.textures.iter_mut().enumerate().filter(|(index, _)| !scene.model_images.contains_key(index))
    {
        let (None, Some(pixels)) = (&texture.path, &texture.pixels) else { continue };
        // Named by what it holds, it can never replace one that an earlier save needs.
        texture.name = hashed((pixels.width, &pixels.rgba));
        std::fs::create_dir_all(&folder).in_file(&folder)?;
        write_display(texture.path.insert(folder.join(format!("{}.png", texture.name))), pixels, true)?;
    }
    save(&scene, path)
}

/// `scene`, such that it opens as dark as it is if it has no lights.
pub fn with_own_lights(mut scene: Scene) -> Scene {
    scene.environment.default_sun = scene.nodes.iter().any(|node| node.light.is_some());
    scene
}

/// A name that is the same for two scenes only if their files would say the same.
pub fn fingerprint(scene: &Scene) -> String {
    hashed(write::document(scene).print(None))
}

fn hashed(value: impl Hash) -> String {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    format!("{:016x}", hasher.finish())
}

/// `scene` with the models, textures and panoramas in `fresh` in place of its own, and every change to them kept.
pub fn refresh(scene: &Scene, fresh: &Library) -> Result<Scene, Error> {
    let (mut result, mut library) = (Scene::default(), Library::of(scene).updated(fresh));
    let source = read::Source { path: Path::new("the open scene"), text: "", folder: PathBuf::new() };
    // Every setting was checked on its way into the scene.
    let check_setting = |_: &str, value: &str| Ok(value.into());
    let mut reader = Reader {
        scene: &mut result,
        library: &mut library,
        report: &mut Report::default(),
        source: &source,
        check_setting,
    };
    reader
        .document(&Data::Table(write::document(scene)).into())
        .map_err(|error| Error::new(source.path, error.message))?;
    result.tidy();
    // The reader has numbered objects and materials by the writer's lists, and not by the source's.
    let objects = Vec::from_iter(write::object_nodes(scene).map(|node| scene.nodes[node].source_index));
    let materials = Vec::from_iter(scene.materials.iter().filter(|it| it.is_shared()).map(|it| it.source_index));
    result.nodes.iter_mut().for_each(|node| node.source_index = node.source_index.and_then(|index| objects[index]));
    result.materials.iter_mut().for_each(|it| it.source_index = it.source_index.and_then(|index| materials[index]));
    Ok(Scene { source: scene.source.clone(), ..result })
}

fn folder_of(path: &Path) -> PathBuf {
    absolute(path).parent().map(Path::to_owned).unwrap_or_default()
}
