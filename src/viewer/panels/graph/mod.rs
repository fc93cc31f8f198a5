//! The frame graph: each pass with its switch, time and barriers, and where the transients lie in memory.

use glam::Vec2;
use imgui::{StyleVar, Ui};

use crate::graph::{PassReport, Report};
use crate::settings::{ALL, Kind, Settings};
use crate::viewer::rendering::ViewRenderer;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::{dropdown, fitted, hint, section, tooltip};
use crate::viewer::workspace::{Action, Workspace};

#[derive(Default)]
pub(crate) struct GraphPanel {
    /// The pass whose barriers are unfolded.
    open: Option<String>,
    /// The settings that were switched off here, with the values to restore. Their passes may have left the graph.
    off: Vec<(&'static str, String)>,
}

impl GraphPanel {
    pub fn show(&mut self, ui: &Ui, workspace: &mut Workspace, renderer: &ViewRenderer) {
        let Some(rendered) = &renderer.picture.latest else { return hint(ui, "No frame has been drawn yet.") };
        let (report, settings) = (&rendered.report, workspace.settings());
        ui.set_next_item_width(-px(ui, 80.0));
        let images = report.images.iter().map(|image| (image.clone(), Some(image.clone())));
        let items = [("The final image".into(), None)].into_iter().chain(images);
        if let Some(view) = dropdown(ui, "##view", workspace.inspected.as_deref().unwrap_or("The final image"), items) {
            workspace.inspected = view;
        }
        tooltip(ui, "The image that the view shows");
        ui.same_line();
        ui.disabled(!workspace.can(Action::Capture), || {
            if ui.button_with_size("Capture", [-f32::MIN_POSITIVE, 0.0]) {
                workspace.perform(Action::Capture);
            }
        });
        tooltip(ui, "Captures a frame, when the viewer was started from RenderDoc (F9)");

        if section(ui, "Memory", true) {
            chart(ui, workspace, report);
        }
        if section(ui, "Passes", true) {
            self.passes(ui, workspace, &settings, report);
        }
    }

    fn passes(&mut self, ui: &Ui, workspace: &mut Workspace, settings: &Settings, report: &Report) {
        let slowest = report.passes.iter().filter_map(|pass| pass.milliseconds).fold(1e-6, f32::max);
        let _compact = [
            StyleVar::FramePadding([px(ui, 2.0).round(); 2]),
            StyleVar::ItemSpacing([px(ui, 6.0), px(ui, 2.0).round()]),
        ]
        .map(|var| ui.push_style_var(var));
        let right = ui.content_region_max()[0];
        right_aligned(ui, right - px(ui, 58.0), "ms", theme::MUTED);
        ui.same_line();
        right_aligned(ui, right, "barriers", theme::MUTED);
        for (index, pass) in report.passes.iter().enumerate() {
            let _id = ui.push_id_usize(index);
            self.switch(ui, workspace, settings, pass.switch);
            self.pass(ui, pass, slowest, right);
            if self.open.as_ref() == Some(&pass.name) {
                details(ui, workspace, report, pass);
            }
        }
        self.off.retain(|(key, _)| settings.get(key).as_deref() == Some("off"));
        let gone = Vec::from_iter(
            self.off.iter().map(|off| off.0).filter(|&key| report.passes.iter().all(|pass| pass.switch != Some(key))),
        );
        for key in gone {
            let _id = ui.push_id(key);
            self.switch(ui, workspace, settings, Some(key));
            ui.text_disabled(key);
        }
    }

    fn switch(&mut self, ui: &Ui, workspace: &mut Workspace, settings: &Settings, key: Option<&'static str>) {
        match ALL.iter().find(|setting| Some(setting.key) == key) {
            Some(setting) => {
                let value = setting.get(settings);
                if ui.checkbox("##on", &mut (value != "off")) {
                    let first = if let Kind::Choice(names) = setting.kind { names[0] } else { "on" };
                    let before = self.off.iter().find(|off| off.0 == setting.key).map_or(first, |off| &off.1);
                    workspace.set(setting.key, Some(if value == "off" { before } else { "off" }));
                    self.off.extend((value != "off").then_some((setting.key, value)));
                }
                tooltip(ui, &format!("The setting {}", setting.key));
            }
            None => ui.dummy([ui.frame_height(); 2]),
        }
        ui.same_line();
    }

    fn pass(&mut self, ui: &Ui, pass: &PassReport, slowest: f32, right: f32) {
        let (start, corner) = (Vec2::from(ui.cursor_pos()), Vec2::from(ui.cursor_screen_pos()));
        let size = Vec2::new((right - start.x).max(1.0), ui.frame_height());
        if ui.invisible_button("##pass", size.to_array()) {
            self.open = (self.open.as_ref() != Some(&pass.name)).then(|| pass.name.clone());
        }
        let list = ui.get_window_draw_list();
        let lit = ui.is_item_hovered() || self.open.as_ref() == Some(&pass.name);
        let shares = [
            (f32::from(u8::from(lit)), theme::FIELD),
            (pass.milliseconds.unwrap_or(0.0) / slowest * 0.55, theme::faded(theme::CHOSEN, 0.7)),
        ];
        for (share, color) in shares.into_iter().filter(|fill| fill.0 * size.x >= 1.0) {
            list.add_rect(corner.to_array(), (corner + size * Vec2::new(share, 1.0)).to_array(), color)
                .filled(true)
                .rounding(px(ui, 2.0))
                .build();
        }
        let color = if pass.culled { theme::faded(theme::MUTED, 0.7) } else { theme::TEXT };
        let put = |text: &str, x: f32, color| {
            list.add_text((corner + Vec2::new(x, px(ui, 2.0))).round().to_array(), color, text)
        };
        let put_right =
            |text: &str, inset: f32, color| put(text, size.x - px(ui, inset) - ui.calc_text_size(text)[0], color);
        put(&fitted(ui, &pass.name, size.x - px(ui, 104.0)), px(ui, 4.0), color);
        put_right(
            &if pass.culled {
                "culled".into()
            } else {
                pass.milliseconds.map_or(String::new(), |time| format!("{time:.2}"))
            },
            58.0,
            color,
        );
        put_right(&if pass.culled { String::new() } else { pass.barriers.len().to_string() }, 4.0, theme::MUTED);
    }
}

fn right_aligned(ui: &Ui, right: f32, text: &str, color: theme::Color) {
    ui.set_cursor_pos([right - ui.calc_text_size(text)[0], ui.cursor_pos()[1]]);
    ui.text_colored(color, text);
}

fn details(ui: &Ui, workspace: &mut Workspace, report: &Report, pass: &PassReport) {
    ui.indent_by(px(ui, 28.0));
    for (verb, names) in [("Reads", &pass.reads), ("Writes", &pass.writes)] {
        for name in names {
            let viewable = report.images.contains(name);
            let item =
                ui.selectable_config(format!("{verb} {name}")).selected(workspace.inspected.as_ref() == Some(name));
            if item.disabled(!viewable).build() {
                toggle_view(workspace, name);
            }
        }
    }
    for barrier in &pass.barriers {
        hint(ui, &barrier.to_string());
        tooltip(
            ui,
            &format!(
                "After {}\nBefore {}{}",
                barrier.from,
                barrier.to,
                if barrier.aliased { "\nIt takes over memory from other images." } else { "" }
            ),
        );
    }
    ui.unindent_by(px(ui, 28.0));
    ui.spacing();
}

fn toggle_view(workspace: &mut Workspace, name: &str) {
    workspace.inspected = (workspace.inspected.as_deref() != Some(name)).then(|| name.into());
}

fn mebibytes(bytes: u64) -> String {
    format!("{:.1} MiB", bytes as f64 / f64::from(1 << 20))
}

/// Passes run from left to right, and memory from top to bottom. Blocks on one level share memory.
fn chart(ui: &Ui, workspace: &mut Workspace, report: &Report) {
    let (corner, size) =
        (Vec2::from(ui.cursor_screen_pos()), Vec2::new(ui.content_region_avail()[0].max(1.0), px(ui, 150.0)));
    let (total, clicked) = (report.heaps.iter().sum::<u64>(), ui.invisible_button("##chart", size.to_array()));
    let mouse = Some(Vec2::from(ui.io().mouse_pos)).filter(|_| ui.is_item_hovered());
    let (list, mut under) = (ui.get_window_draw_list(), None);
    list.add_rect(corner.to_array(), (corner + size).to_array(), theme::BACKDROP).filled(true).build();
    let place = |pass: usize, byte: u64| {
        (corner + size * Vec2::new(pass as f32 / report.passes.len() as f32, byte as f32 / total.max(1) as f32)).round()
    };
    for (transient, color) in report.transients.iter().zip(theme::SERIES.into_iter().cycle()) {
        let offset = report.heaps[..transient.heap].iter().sum::<u64>() + transient.offset;
        let near = place(transient.first_pass, offset);
        let far = (place(transient.last_pass + 1, offset + transient.bytes) - 1.0).max(near + 1.0);
        let hovered = mouse.is_some_and(|mouse| mouse.cmpge(near).all() && mouse.cmple(far).all());
        let lit = hovered || workspace.inspected.as_ref() == Some(&transient.name);
        list.add_rect(near.to_array(), far.to_array(), if lit { theme::HIGHLIGHT } else { color }).filled(true).build();
        if far.y - near.y >= ui.text_line_height() * 0.9 && far.x - near.x > px(ui, 44.0) {
            let start = Vec2::new(near.x + px(ui, 3.0), (near.y + far.y - ui.text_line_height()) / 2.0).round();
            list.add_text(start.to_array(), theme::BACKDROP, fitted(ui, &transient.name, far.x - start.x));
        }
        under = hovered.then_some(transient).or(under);
    }
    drop(list);
    if let Some(transient) = under {
        let pass = |index: usize| report.passes.get(index).map_or("the end", |pass| &pass.name);
        let lines = [
            transient.name.clone(),
            format!("{}, {}", transient.shape, mebibytes(transient.bytes)),
            format!("From {} to {}", pass(transient.first_pass), pass(transient.last_pass)),
        ];
        ui.tooltip_text(lines.join("\n"));
        if clicked && report.images.contains(&transient.name) {
            toggle_view(workspace, &transient.name);
        }
    }
    let apart = report.transients.iter().map(|transient| transient.bytes).sum();
    hint(
        ui,
        &format!(
            "{} of transients share {}. Passes run left to right; click an image to see it.",
            mebibytes(apart),
            mebibytes(total)
        ),
    );
}
