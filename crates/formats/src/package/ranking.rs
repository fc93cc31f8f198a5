//! Which of a package's files the user most likely wants.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::file::{extension_of, format_of, is_staged, stem_of};
use crate::{MODEL_EXTENSIONS, Text};

/// The words in the names of what goes with a model, and is not it.
const LESSER_WORDS: [&str; 10] =
    ["preview", "thumbnail", "collision", "collider", "proxy", "low", "lowpoly", "anim", "animation", "animations"];

/// The models among `files`, likeliest first: a whole scene, the package's namesake, or else the largest, in its best
/// format.
pub(super) fn models_among(files: &[PathBuf], package: &Path) -> Vec<PathBuf> {
    let format = |file: &Path| MODEL_EXTENSIONS.iter().position(|&known| known == format_of(file));
    let files = Vec::from_iter(files.iter().filter(|file| extension_of(file) != "xml" || mentions(file, &["<scene"])));
    let (zips, mut models): (Vec<_>, Vec<_>) =
        files.into_iter().filter(|file| format(file).is_some()).cloned().partition(|file| extension_of(file) == "zip");
    if models.is_empty() {
        models = zips;
    }
    let key = |file: &Path| stem_of(file).to_lowercase();
    let mut sizes = HashMap::<String, u64>::new();
    for model in &models {
        let size = sizes.entry(key(model)).or_default();
        *size = size_of(model).max(*size);
    }
    let layers = small_layers(&models);
    models.sort_by_cached_key(|model| {
        let is_lesser = size_of(model) == 0 || has_lesser_name(model) || is_named_by(model, &layers);
        let is_namesake = key(model) == key(package) || is_staged(model) && key(model) == "scene";
        (!is_whole_scene(model), !is_staged(model), is_lesser, !is_namesake, Reverse(sizes[&key(model)]), format(model))
    });
    models
}

/// Whether it is a scene of Mitsuba or pbrt with a camera, and not a part that such a scene includes.
pub(super) fn is_whole_scene(file: &Path) -> bool {
    is_staged(file) && mentions(file, &["<sensor", "WorldBegin"])
}

/// Whether one of the `words` is in the first part of a text file.
fn mentions(file: &Path, words: &[&str]) -> bool {
    /// Exporters put the camera first, or after a few materials.
    const START: u64 = 1 << 18;
    let mut bytes = Vec::new();
    fs::File::open(file).and_then(|file| file.take(START).read_to_end(&mut bytes)).ok();
    let text = Text::decode(bytes).string;
    words.iter().any(|word| text.contains(word))
}

fn size_of(file: &Path) -> u64 {
    fs::metadata(file).map_or(0, |metadata| metadata.len())
}

fn has_lesser_name(model: &Path) -> bool {
    let is_coarse = |word: &str| word.strip_prefix("lod").and_then(|level| level.parse::<u32>().ok()) > Some(0);
    let stem = stem_of(model).to_lowercase();
    stem.split(|letter: char| !letter.is_alphanumeric()).any(|word| LESSER_WORDS.contains(&word) || is_coarse(word))
}

/// A USD asset is a small layer that refers to larger ones. These are the first few such, with their text.
fn small_layers(models: &[PathBuf]) -> Vec<(PathBuf, String)> {
    const MAX_LAYERS: usize = 32;
    const SMALL: u64 = 1 << 16;
    let layers = models.iter().filter(|model| extension_of(model).starts_with("usd") && size_of(model) < SMALL);
    let with_text = |layer: &PathBuf| Some((layer.clone(), String::from_utf8_lossy(&fs::read(layer).ok()?).into()));
    layers.take(MAX_LAYERS).filter_map(with_text).collect()
}

fn is_named_by(model: &Path, layers: &[(PathBuf, String)]) -> bool {
    let name = model.file_name().unwrap_or_default().to_string_lossy();
    let forms = ['/', '@', '\0'].map(|before| format!("{before}{name}"));
    layers.iter().any(|(layer, text)| layer != model && forms.iter().any(|form| text.contains(form)))
}
