//! Bringing models and images into the scene, and writing models and screenshots out. All of it runs in the background.

use std::path::{Path, PathBuf};

use anyhow::Context;

use super::document::{Leave, file_name};
use super::edit::Edit;
use super::panels::Panel;
use super::rig::Rig;
use super::storage::claim_screenshot;
use super::workspace::Workspace;
use crate::formats::{self, ExportOptions, IMAGE_EXTENSIONS, ModelOptions, Report, scene_file};
use crate::scene::{Environment, Pixels, Scene, Slot, Surroundings};

impl Workspace {
    /// Does with a dropped file what its kind suggests.
    pub fn take_dropped(&mut self, path: &Path) {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        if !self.document.is_open {
            self.messages.note("Drop it again once the scene has opened.");
        } else if path.is_dir() || ["hdr", "exr"].contains(&extension.as_str()) {
            self.load_panorama(path);
        } else if IMAGE_EXTENSIONS.contains(&extension.as_str()) {
            self.load_texture(path, "", self.selected_material().map(|material| (material, Slot::BaseColor)));
        } else if scene_file::is_scene_file(path) {
            self.leave(Leave::Open(vec![path.into()]));
        } else {
            self.load_model(path, "", true);
        }
    }

    /// The material that the Object panel shows.
    pub fn selected_material(&self) -> Option<usize> {
        let surfaces = self.selected_surfaces();
        let &(node, surface) = surfaces.get(self.surface).or(surfaces.first())?;
        Some(self.editor.scene().nodes[node].materials[surface])
    }

    /// A node and surface for each material of the node selected last, or of its parts if it is a model.
    pub fn selected_surfaces(&self) -> Vec<(usize, usize)> {
        let (scene, Some(&selected)) = (self.editor.scene(), self.editor.selection().last()) else { return Vec::new() };
        let is_model = scene.nodes[selected].mesh.is_none() && scene.nodes[selected].placement.is_some();
        let nodes = if is_model { scene.subtree(&[selected]) } else { vec![selected] };
        let surfaces = nodes
            .into_iter()
            .flat_map(|node| (0..scene.nodes[node].materials.len()).map(move |surface| (node, surface)));
        let mut seen = std::collections::HashSet::new();
        surfaces.filter(|&(node, surface)| !is_model || seen.insert(scene.nodes[node].materials[surface])).collect()
    }

    /// Adds a model under `name`, or under its file's if that is empty. With `alone`, it replaces an untouched
    /// showcase, which is only there until the user has something of their own.
    pub fn load_model(&mut self, path: &Path, name: &str, alone: bool) {
        let (file, name) = (path.to_owned(), name.to_owned());
        let work = move |report: &mut Report| Ok(scene_file::open(&[file], &ModelOptions::default(), report)?);
        self.jobs.spawn(format!("Loading {}", file_name(path)), work, move |workspace, model| {
            if alone && workspace.document.is_showcase && !workspace.has_unsaved_work() {
                workspace.leave_now(Leave::New);
            }
            workspace.insert_loaded(model, name);
        });
    }

    pub fn load_series(&mut self, path: &Path, name: &str) {
        let (file, name) = (path.to_owned(), name.to_owned());
        let work = move |report: &mut Report| Ok(scene_file::open_series(&file, report)?);
        self.jobs.spawn(format!("Loading {}", file_name(path)), work, |workspace, series| {
            workspace.insert_loaded(series, name)
        });
    }

    fn insert_loaded(&mut self, mut loaded: Scene, name: String) {
        let was_empty = self.editor.scene().meshes.is_empty();
        loaded.nodes.first_mut().filter(|_| !name.is_empty()).into_iter().for_each(|root| root.name.clone_from(&name));
        self.editor.apply_alone(Edit::Insert(loaded.into()));
        self.reveal = Some(Panel::Object);
        if was_empty {
            self.frame(false);
            self.rig = Rig::new(self.rig.camera, self.rig.steering);
        }
    }

    /// Adds a texture, and puts it in a slot of a material if one is given.
    pub fn load_texture(&mut self, path: &Path, name: &str, place: Option<(usize, Slot)>) {
        let (file, name) = (scene_file::absolute(path), name.to_owned());
        let material = place.and_then(|(index, _)| self.editor.scene().materials.get(index).cloned());
        let work = move |report: &mut Report| Ok(formats::load_texture(&file, report)?);
        self.jobs.spawn(format!("Loading {}", file_name(path)), work, move |workspace, mut texture| {
            if !name.is_empty() {
                texture.name = name;
            }
            // Materials may have been renumbered meanwhile.
            let place = place.filter(|(index, _)| {
                material.is_some() && workspace.editor.scene().materials.get(*index) == material.as_ref()
            });
            workspace.messages.note(format!("Loaded the texture {}", texture.name));
            workspace.editor.apply_alone(Edit::AddTexture(texture, place));
        });
    }

    pub fn load_panorama(&mut self, path: &Path) {
        let (file, path) = (path.to_owned(), scene_file::absolute(path));
        let work = move |report: &mut Report| Ok(formats::load_panorama(&file, report)?);
        self.jobs.spawn(format!("Loading {}", file_name(&path)), work, |workspace, image| {
            let surroundings = Surroundings::File { path, image: Some(image.into()) };
            workspace
                .editor
                .apply_alone(Edit::Environment(Environment { surroundings, ..workspace.editor.scene().environment }));
            workspace.reveal = Some(Panel::Environment);
        });
    }

    pub fn export(&mut self, path: PathBuf, selection: bool, raw: bool) {
        let node = self.editor.selection().last().copied().filter(|_| selection);
        let (scene, options) = (self.editor.scene().clone(), ExportOptions { raw, node, time: self.time });
        let label = format!("Exporting {}", file_name(&path));
        let work = move |report: &mut Report| Ok(formats::export_obj(&scene, &options, &path, report).map(|_| path)?);
        self.jobs.spawn_writing(label, work, |workspace, path| {
            workspace.messages.note(format!("Exported {}", path.display()))
        });
    }

    /// Writes to the working folder, or to the user's pictures if that is not allowed.
    pub fn save_screenshot(&mut self, pixels: Pixels) {
        let alpha = self.settings().transparent;
        let work = move |_: &mut Report| {
            let pictures =
                directories::UserDirs::new().map(|user| user.picture_dir().unwrap_or(user.home_dir()).to_owned());
            let claimed = claim_screenshot(Path::new(""))
                .or_else(|error| pictures.map_or(Err(error), |folder| claim_screenshot(&folder)));
            let path = claimed.context("the screenshot could not be written")?;
            formats::write_display(&path, &pixels, alpha).inspect_err(|_| _ = std::fs::remove_file(&path))?;
            Ok(scene_file::absolute(&path))
        };
        self.jobs.spawn_writing("Saving a screenshot".into(), work, |workspace, path| {
            workspace.messages.note(format!("Saved {}", path.display()))
        });
    }
}
