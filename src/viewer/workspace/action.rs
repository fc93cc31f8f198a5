//! The actions of menus, buttons and keys, and their routing to the parts of the workspace.

use super::add::Addition;
use super::dialog::Dialog;
use super::open::AfterClose;
use super::path_dialog::Purpose;
use super::render_form::RenderForm;
use super::state::Workspace;
use super::tools::Tool;
use super::window_state::Panel;
use super::{command_line, section};
use crate::passes::examine;
use crate::scene::Side;
use crate::settings::{MODE, Mode};
use crate::viewer::camera::CameraMode;
use crate::viewer::edit::Edit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Action {
    New,
    Open,
    Showcase,
    Save,
    SaveAs,
    AddModel,
    AddSeries,
    AddTexture,
    AddPanorama,
    Export,
    Render,
    CopyCommand,
    Screenshot,
    Quit,
    Undo,
    Redo,
    Duplicate,
    Delete,
    Rename,
    Hide,
    SelectAll,
    Deselect,
    Use(Tool),
    LocalAxes,
    SetCameraMode(CameraMode),
    FrameSelection,
    FrameScene,
    LookFrom(Side),
    StepInside,
    SaveView,
    Grid,
    Wireframe,
    Section,
    Measure,
    NextMode,
    NextComparison,
    Play,
    Markers,
    Panels,
    Fullscreen,
    Capture,
    Keys,
    Messages,
    Add(Addition),
}

/// Each action's name and key. Menus, tooltips and the list of keys all come from here.
pub(crate) const COMMANDS: &[(Action, &str, &str)] = &[
    (Action::New, "New scene", "Ctrl+N"),
    (Action::Open, "Open…", "Ctrl+O"),
    (Action::Showcase, "Open the showcase", ""),
    (Action::Save, "Save", "Ctrl+S"),
    (Action::SaveAs, "Save as…", "Ctrl+Shift+S"),
    (Action::AddModel, "Add a model…", "Ctrl+I"),
    (Action::AddSeries, "Add a numbered series…", ""),
    (Action::AddTexture, "Add a texture…", ""),
    (Action::AddPanorama, "Use a panorama…", ""),
    (Action::Export, "Export as OBJ…", "Ctrl+E"),
    (Action::Render, "Render a picture or video…", "Ctrl+R"),
    (Action::CopyCommand, "Copy the render command", "Ctrl+K"),
    (Action::Screenshot, "Take a screenshot", "F12"),
    (Action::Quit, "Quit", "Ctrl+Q"),
    (Action::Undo, "Undo", "Ctrl+Z"),
    (Action::Redo, "Redo", "Ctrl+Shift+Z"),
    (Action::Redo, "Redo", "Ctrl+Y"),
    (Action::Duplicate, "Duplicate", "Ctrl+D"),
    (Action::Delete, "Delete", "Delete"),
    (Action::Rename, "Rename", "F2"),
    (Action::Hide, "Hide or show", "H"),
    (Action::SelectAll, "Select all", "Ctrl+A"),
    (Action::Deselect, "Select nothing", "Escape"),
    (Action::Use(Tool::Move), "Move", "G"),
    (Action::Use(Tool::Rotate), "Rotate", "R"),
    (Action::Use(Tool::Scale), "Scale", "T"),
    (Action::LocalAxes, "Use the object's axes", "X"),
    (Action::SetCameraMode(CameraMode::Orbit), "Orbit", "1"),
    (Action::SetCameraMode(CameraMode::Fly), "Fly", "2"),
    (Action::SetCameraMode(CameraMode::Walk), "Walk", "3"),
    (Action::FrameSelection, "Frame the selection", "F"),
    (Action::FrameScene, "Frame the scene", "Home"),
    (Action::LookFrom(Side::Front), "From the front", "4"),
    (Action::LookFrom(Side::Right), "From the side", "5"),
    (Action::LookFrom(Side::Top), "From the top", "6"),
    (Action::StepInside, "Step inside", "I"),
    (Action::SaveView, "Save this view", "B"),
    (Action::Grid, "Grid", "Shift+G"),
    (Action::Wireframe, "Wireframe", "K"),
    (Action::Section, "Section", "Shift+X"),
    (Action::Measure, "Measure", "N"),
    (Action::NextMode, "Next render mode", "M"),
    (Action::NextComparison, "Compare with the reference", "V"),
    (Action::Play, "Play or pause", "P"),
    (Action::Markers, "Light markers", "L"),
    (Action::Panels, "Panels", "F10"),
    (Action::Fullscreen, "Full screen", "F11"),
    (Action::Capture, "Capture in RenderDoc", "F9"),
    (Action::Keys, "Keys", "F1"),
    (Action::Messages, "Messages", ""),
];

impl Action {
    /// The action's name and its key.
    pub fn describe(self) -> (&'static str, &'static str) {
        COMMANDS.iter().find(|command| command.0 == self).map_or(("", ""), |command| (command.1, command.2))
    }
}

impl Workspace {
    pub fn can(&self, action: Action) -> bool {
        match action {
            Action::Quit => true,
            _ if !self.session.document.is_open => false,
            Action::Undo => self.editor.undo_label().is_some(),
            Action::Redo => self.editor.redo_label().is_some(),
            Action::Deselect if self.tools.is_measuring => true,
            Action::Duplicate | Action::Delete | Action::Rename | Action::Hide | Action::Deselect => {
                !self.editor.selection().is_empty()
            }
            Action::Play => self.editor.scene().is_animated(),
            Action::Capture => self.display.can_capture,
            _ => true,
        }
    }

    /// Whether an action that chooses or switches something has it on.
    pub fn is_on(&self, action: Action) -> bool {
        match action {
            Action::Use(tool) => self.tools.gizmo == tool,
            Action::SetCameraMode(mode) => self.navigation.rig.mode == mode,
            Action::LocalAxes => self.tools.local_axes,
            Action::Markers => self.window.shows_markers,
            Action::Render => self.render.form.is_open,
            Action::Grid => self.settings()[examine::GRID],
            Action::Wireframe => self.settings()[examine::WIREFRAME],
            Action::Section => self.editor.scene().section.is_some(),
            Action::Measure => self.tools.is_measuring,
            Action::Panels => self.window.shows_panels,
            Action::NextComparison => self.display.is_comparing(),
            _ => false,
        }
    }

    pub fn perform(&mut self, action: Action) {
        if !self.can(action) {
            return;
        }
        let (posed, selection) = (self.posed(), self.editor.selection().to_vec());
        let (scene, camera) = (&posed.scene, self.navigation.rig.camera);
        match action {
            Action::New => self.close_scene(AfterClose::New),
            Action::Open => self.ask_path(Purpose::Open),
            Action::Showcase => self.close_scene(AfterClose::Open(Vec::new())),
            Action::Save => self.save(None),
            Action::SaveAs => self.ask_path(Purpose::Save(None)),
            Action::AddModel => self.ask_path(Purpose::Model),
            Action::AddSeries => self.ask_path(Purpose::Series),
            Action::AddTexture => self.ask_path(Purpose::Texture(self.tools.default_map(&self.editor))),
            Action::AddPanorama => self.ask_path(Purpose::Panorama),
            Action::Export => self.ask_path(Purpose::Export { selection: false, raw: false }),
            Action::Render => (self.render.form.is_open, self.window.shows_panels) = (!self.is_framing(), true),
            Action::CopyCommand => self.copy_command(),
            Action::LookFrom(side) => self.navigation.look_from(side, &posed, &selection, self.framing_aspect()),
            Action::StepInside => self.navigation.step_inside(&posed, &mut self.messages),
            Action::SaveView => self.navigation.save_view(&mut self.editor, &mut self.messages),
            Action::Grid | Action::Wireframe => {
                let key = if action == Action::Grid { "examine.grid" } else { "examine.wireframe" };
                self.set(key, Some(if self.is_on(action) { "off" } else { "on" }));
            }
            Action::Section => {
                let section = section::toggled(&posed, &camera);
                self.editor.apply_alone(Edit::Section(section));
                self.window.reveal = section.map(|_| Panel::Examine);
            }
            Action::Measure => {
                self.tools.set_measuring(!self.tools.is_measuring);
                self.window.reveal = self.tools.is_measuring.then_some(Panel::Examine);
            }
            Action::Screenshot => self.display.wants_screenshot = true,
            Action::Quit => self.close_scene(AfterClose::Quit),
            Action::Undo => self.editor.undo(),
            Action::Redo => self.editor.redo(),
            Action::Duplicate => self.editor.apply_alone(Edit::Duplicate(selection)),
            Action::Delete => self.editor.apply_alone(Edit::Delete(selection)),
            Action::Rename => self.window.reveal = Some(Panel::Name),
            Action::Hide => {
                let any_shown = selection.iter().any(|&node| !scene.nodes[node].hidden);
                self.editor.apply_alone(Edit::Hide(selection, any_shown));
            }
            Action::SelectAll => {
                self.editor.select((0..scene.nodes.len()).filter(|&node| scene.nodes[node].parent.is_none()))
            }
            // The first Escape drops a measurement that has one end, and the next ends measuring.
            Action::Deselect if self.tools.is_measuring => self.tools.set_measuring(self.tools.first_end.is_some()),
            Action::Deselect => self.editor.select([]),
            Action::Use(tool) => self.tools.use_gizmo(tool),
            Action::LocalAxes => self.tools.local_axes ^= true,
            Action::SetCameraMode(mode) => self.navigation.rig.mode = mode,
            Action::FrameSelection => self.frame(true),
            Action::FrameScene => self.frame(false),
            Action::NextMode => {
                self.set("mode", Some(Mode::NAMES[(self.settings()[MODE] as usize + 1) % Mode::NAMES.len()]))
            }
            Action::NextComparison => self.display.next_comparison(),
            Action::Play => self.playback.set_playing(!self.playback.is_playing(), scene),
            Action::Markers => self.window.shows_markers ^= true,
            Action::Panels => {
                self.window.shows_panels ^= true;
                if !self.window.shows_panels {
                    self.messages.dismiss(|_| true);
                }
            }
            Action::Fullscreen => self.window.toggle_fullscreen = true,
            Action::Capture => self.display.wants_capture = true,
            Action::Keys => self.dialogs.open(Dialog::Keys),
            Action::Messages => self.dialogs.open(Dialog::Messages),
            Action::Add(addition) => self.insert(addition.scene(&posed, camera, self.exposure_stops())),
        }
    }

    /// Frames the selection if `selection` is true and there is one, or else the whole scene.
    pub(super) fn frame(&mut self, selection: bool) {
        let nodes = if selection { self.editor.selection() } else { &[] };
        self.navigation.frame(&self.posed(), nodes, self.framing_aspect());
    }

    /// Copies the command for the Render dialog if that is open, and otherwise for the view.
    fn copy_command(&mut self) {
        let of_view = RenderForm::of_view(self.navigation.aspect);
        let form = if self.render.form.is_open { &self.render.form } else { &of_view };
        let spec = form.spec(&self.posed(), self.navigation.rig.camera, &self.session.document);
        command_line::copy(&spec, &self.session, &self.window.clipboard, &mut self.messages);
    }
}
