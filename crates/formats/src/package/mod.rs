//! A zip or a folder, as model sites hand them out.

mod ranking;
mod unpack;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::error::InFile;
use super::file::{extension_of, is_staged};
use super::locate::files_within;
use super::scratch::Scratch;
use super::{Error, Report, archive, unsupported};
use crate::scene::Scene;

pub(super) struct Package {
    /// The zip or the folder, as the user knows it.
    path: PathBuf,
    /// Where a zip is unpacked, until this is dropped.
    scratch: Option<(PathBuf, Scratch)>,
}

impl Package {
    /// The package that `path` is or leads into, if any.
    pub fn around(path: &Path, report: &mut Report) -> Result<Option<Self>, Error> {
        if path.is_dir() {
            return Ok(Some(Self { path: path.into(), scratch: None }));
        }
        let Some(zip) = path.ancestors().find(|above| above.is_file()).filter(|file| is_zip(file)) else {
            return Ok(None);
        };
        report.note_read(zip);
        report.progress.set("Unpacking", 0.0);
        Ok(Some(Self { path: zip.into(), scratch: Some(unpack::to_scratch(zip).in_file(zip)?) }))
    }

    /// Loads the model in it that `path` names, or else its likeliest, by `load`.
    pub fn load(
        &self,
        path: &Path,
        report: &mut Report,
        load: impl FnOnce(&Path, &mut Report) -> Result<Scene, Error>,
    ) -> Result<Scene, Error> {
        let root = self.scratch.as_ref().map_or(&self.path, |(folder, _)| folder).as_path();
        let member = path.strip_prefix(&self.path).unwrap_or(Path::new(""));
        let files = files_within(root);
        let models = ranking::models_among(&files, &self.path);
        let inside = |file: &Path| file.strip_prefix(root).unwrap_or(file).to_owned();
        let listed = |models: &[PathBuf]| list(models.iter().map(|model| inside(model)));
        let Some(model) = models.iter().find(|model| inside(model).starts_with(member)) else {
            let cause =
                match files.iter().find_map(|file| Some((file, unsupported::by_extension(&extension_of(file))?))) {
                    _ if !models.is_empty() => format!("there is no such model; the zip has {}", listed(&models)),
                    Some((file, advice)) => return Err(Error::new(&self.path.join(inside(file)), advice)),
                    None if self.scratch.is_none() => "this is a folder with no model in it".into(),
                    None => "this zip has no model in it".into(),
                };
            return Err(Error::new(path, cause));
        };
        // The meshes and the parts of a scene are no alternatives to it.
        let scenes = models.iter().take_while(|model| ranking::is_whole_scene(model)).count();
        let models = if is_staged(model) { &models[..scenes] } else { &models[..] };
        if models.len() > 1 && inside(model) != member {
            let (count, taken) = (models.len(), self.path.join(inside(model)));
            let choice = format!(
                "it has {count} models: {}. Showing {}; give such a path to choose another",
                listed(models),
                taken.display()
            );
            report.warn(Error::new(path, choice));
        }

        report.packages.push(root.into());
        let scene = load(model, report);
        report.packages.pop();
        if models.len() > 1 {
            report.models = models.iter().map(|model| self.path.join(inside(model))).collect();
        }
        if self.scratch.is_some() { self.without_scratch(root, scene, report) } else { scene }
    }

    /// Makes all that a load gave speak of the zip, and not of where that was unpacked.
    fn without_scratch(&self, root: &Path, scene: Result<Scene, Error>, report: &mut Report) -> Result<Scene, Error> {
        for warning in &mut report.warnings {
            *warning = warning.replace(&*root.to_string_lossy(), &self.path.to_string_lossy());
        }
        report.files.retain(|file| !file.starts_with(root));
        for missing in &mut report.missing_files {
            *missing = missing.strip_prefix(root).map_or(missing.clone(), |inside| self.path.join(inside));
        }
        let mut scene = scene.map_err(|fault| fault.moved(root, &self.path))?;
        for texture in &mut scene.textures {
            texture.path.take_if(|path| path.starts_with(root));
        }
        Ok(scene)
    }
}

/// USDZ and 3MF are zips too, and have readers of their own.
fn is_zip(file: &Path) -> bool {
    let (extension, mut start) = (extension_of(file), [0; 4]);
    let is_signed =
        File::open(file).and_then(|mut file| file.read_exact(&mut start)).is_ok_and(|()| start == archive::SIGNATURE);
    extension == "zip"
        || is_signed
            && !["usdz", "3mf"].contains(&extension.as_str())
            && unsupported::by_extension(&extension).is_none()
}

fn list(paths: impl ExactSizeIterator<Item = PathBuf>) -> String {
    const MAX_NAMED: usize = 8;
    let rest = paths.len().saturating_sub(MAX_NAMED);
    let names = Vec::from_iter(paths.take(MAX_NAMED).map(|path| path.display().to_string())).join(", ");
    if rest == 0 { names } else { format!("{names} and {rest} more") }
}
