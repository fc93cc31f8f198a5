//! The tools for examining a model: debug shading, measuring, a section, and its statistics.

use std::rc::Rc;

use glam::DVec3;
use imgui::Ui;

use super::measurements;
use super::menu::action_tooltip;
use crate::passes::examine;
use crate::scene::{Pose, Section, Statistics, length_text};
use crate::settings::{CAPS, Surfaces, When};
use crate::viewer::edit::Edit;
use crate::viewer::ui::theme::px;
use crate::viewer::ui::widgets::{choice, grouped, metres, number, row, section, to_controls, toggle, tooltip};
use crate::viewer::workspace::{Action, Workspace, section_range};

/// Where the statistics of the scene and of the selection begin, as fractions of the panel's width.
const COLUMNS: [f32; 2] = [0.4, 0.7];

#[derive(Default)]
pub(super) struct ExaminePanel {
    /// The cached statistics, with the pose and the selection that they are of.
    counted: Option<(Rc<Pose>, Vec<usize>, Vec<Statistics>)>,
}

impl ExaminePanel {
    pub fn show(&mut self, ui: &Ui, workspace: &mut Workspace) {
        let names = [
            ("shaded", Surfaces::Shaded),
            ("normals", Surfaces::Normals),
            ("UV checker", Surfaces::Checker),
            ("back faces in red", Surfaces::BackFaces),
        ];
        let (shown, mut chosen) = (workspace.settings()[examine::SURFACES], workspace.settings()[examine::SURFACES]);
        choice(ui, "Surfaces", &mut chosen, &names);
        if chosen != shown {
            workspace.set("examine.surfaces", Some(chosen.name()));
        }
        [Action::Wireframe, Action::Grid, Action::Measure].into_iter().for_each(|action| switch(ui, workspace, action));
        switch(ui, workspace, Action::Section);
        if let Some(plane) = workspace.editor.scene().section {
            section_plane(ui, workspace, plane);
        }
        scale_bar(ui, workspace);
        measurements::show(ui, workspace);
        if section(ui, "Statistics", true) {
            self.statistics(ui, workspace);
        }
    }

    fn statistics(&mut self, ui: &Ui, workspace: &Workspace) {
        let (pose, selection) = (workspace.pose(), workspace.editor.selection());
        // Counting reads every vertex, so it waits for the end of a drag.
        self.counted
            .take_if(|known| (!Rc::ptr_eq(&known.0, &pose) || known.1 != selection) && !ui.is_any_item_active());
        let (.., columns) = self.counted.get_or_insert_with(|| {
            let scopes = [None].into_iter().chain((!selection.is_empty()).then_some(Some(selection)));
            (
                pose.clone(),
                selection.into(),
                scopes.map(|nodes| Statistics::of(workspace.editor.scene(), &pose, nodes)).collect(),
            )
        });
        let line = |name: &str, text: &dyn Fn(usize, &Statistics) -> String| {
            ui.text_disabled(name);
            for (at, column) in columns.iter().enumerate() {
                to_controls(ui, COLUMNS[at]);
                ui.text(text(at, column));
            }
        };
        line("", &|at, _| ["Scene", "Selection"][at].into());
        for (axis, name) in ["Width, X", "Height, Y", "Depth, Z"].into_iter().enumerate() {
            line(name, &|_, it| length_text(it.size()[axis]));
        }
        line("Meshes", &|_, it| grouped(it.instances));
        line("Triangles", &|_, it| grouped(it.triangles));
        line("Vertices", &|_, it| grouped(it.vertices));
        line("Materials", &|_, it| grouped(it.materials));
        line("Textures", &|_, it| grouped(it.textures));
        line("Their memory", &|_, it| format!("{:.1} MiB", it.texture_bytes as f64 / f64::from(1 << 20)));
    }
}

fn switch(ui: &Ui, workspace: &mut Workspace, action: Action) {
    if ui.checkbox(row(ui, action.describe().0), &mut workspace.is_on(action)) {
        workspace.perform(action);
    }
    action_tooltip(ui, action);
}

fn scale_bar(ui: &Ui, workspace: &mut Workspace) {
    let shown = workspace.settings()[examine::SCALE_BAR];
    let mut chosen = shown;
    choice(ui, "Scale bar", &mut chosen, &[("automatic", When::Auto), ("always", When::On), ("never", When::Off)]);
    tooltip(
        ui,
        "Only an orthographic view has one. Automatic shows it here, and in saved pictures that have a section or a \
         measurement.",
    );
    if chosen != shown {
        workspace.set(examine::SCALE_BAR.name, Some(chosen.name()));
    }
}

fn section_plane(ui: &Ui, workspace: &mut Workspace, old: Section) {
    let (mut plane, middle) = (old, workspace.pose().subject().or_unit().center());
    let toward_eye = workspace.navigation.rig.camera.basis().z_axis;
    ui.same_line();
    if ui.button("Flip") {
        plane = Section { normal: -plane.normal, offset: -plane.offset };
    }
    tooltip(ui, "Leaves out the other side.");

    row(ui, "Across");
    let gap = px(ui, 2.0).round();
    let width = ((ui.content_region_avail()[0] - 3.0 * gap) / 4.0).floor();
    for (name, axis) in [("X", DVec3::X), ("Y", DVec3::Y), ("Z", DVec3::Z), ("View", toward_eye)] {
        if toggle(ui, name, [width, 0.0], name != "View" && plane.normal.abs() == axis) {
            plane = Section::through(middle, if axis.dot(toward_eye) < 0.0 { -axis } else { axis });
        }
        ui.same_line_with_spacing(0.0, gap);
    }
    ui.new_line();

    let [low, high] = section_range(&workspace.pose(), plane.normal);
    // Across an axis it is that coordinate, whichever side is left out.
    let sign = plane.normal[plane.normal.abs().max_position()].signum();
    let mut position = sign * plane.offset + 0.0;
    metres(ui, "Position", &mut position, high - low);
    tooltip(ui, "The plane's distance from the origin. Click to type it, or drag its dot in the view.");
    plane.offset = sign * position;

    let shown =
        ((plane.offset - low) / (high - low).max(f64::MIN_POSITIVE) * 1e3).round().clamp(0.0, 1e3) as f32 / 10.0;
    let mut percent = shown;
    number(ui, "Kept", &mut percent, 0.0..=100.0, "%%");
    if percent != shown {
        plane.offset = low + (high - low) * f64::from(percent) / 100.0;
    }
    if plane != old {
        workspace.editor.apply(Edit::Section(Some(plane)));
    }

    let mut is_capped = workspace.settings()[CAPS];
    if ui.checkbox(row(ui, "Caps"), &mut is_capped) {
        workspace.set(CAPS.name, (!is_capped).then_some("off"));
    }
    tooltip(ui, "Fills the solids that are cut, and outlines the cut.");
}
