//! The light from all around.

use glam::Vec3;
use imgui::Ui;

use crate::scene::{Environment, Surroundings};
use crate::viewer::edit::Edit;
use crate::viewer::ui::widgets::{color, dropdown, number, row, switch, tooltip};
use crate::viewer::workspace::{Action, Workspace, file_name};

pub(crate) fn show(ui: &Ui, workspace: &mut Workspace) {
    let scene = workspace.editor.scene().clone();
    let (mut environment, mut replaced) = (scene.environment.clone(), false);
    let current = match &environment.surroundings {
        Surroundings::Sky => "Sky".into(),
        Surroundings::Constant(_) => "One colour".into(),
        Surroundings::File { path, .. } => file_name(path),
    };
    let sources = [
        ("Sky", Some(Surroundings::Sky)),
        ("One colour", Some(Surroundings::Constant(Vec3::splat(0.5)))),
        ("Panorama…", None),
    ];
    match dropdown(ui, &row(ui, "Source"), &current, sources.map(|(name, source)| (name.into(), source))) {
        Some(Some(surroundings)) => (environment.surroundings, replaced) = (surroundings, true),
        Some(None) => workspace.perform(Action::AddPanorama),
        None => tooltip(ui, "An HDR or EXR panorama, or a folder of six faces, can also be dropped on the window."),
    }
    match &mut environment.surroundings {
        Surroundings::Constant(radiance) => color(ui, "Colour", radiance),
        Surroundings::Sky | Surroundings::File { .. } => {
            number(ui, "Rotation", &mut environment.rotation, -180.0..=180.0, "°")
        }
    }
    number(ui, "Intensity", &mut environment.intensity, 0.0..=1e9, "");
    switch(ui, "Visible", &mut environment.background);
    tooltip(ui, "Whether the camera sees it. It lights the scene either way.");

    // Comparing whole environments would compare every pixel of a panorama.
    let plain = |it: &Environment| {
        (
            it.rotation,
            it.intensity,
            it.background,
            if let Surroundings::Constant(color) = it.surroundings { color } else { Vec3::ZERO },
        )
    };
    if replaced || plain(&environment) != plain(&scene.environment) {
        workspace.editor.apply(Edit::Environment(environment));
    }
}
