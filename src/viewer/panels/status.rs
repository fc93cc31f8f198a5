//! What the viewer says of itself: the status bar, captions over the picture, and messages.

use std::time::Instant;

use glam::Vec2;
use imgui::{Condition, DrawListMut, ProgressBar, StyleColor, Ui, WindowFlags};

use super::widgets::{fitted, icon_button, title};
use super::{Parts, fixed_window};
use crate::settings::Mode;
use crate::viewer::easel::Easel;
use crate::viewer::icons::Icon;
use crate::viewer::messages::Level;
use crate::viewer::painter::Painting;
use crate::viewer::theme::{self, px};
use crate::viewer::workspace::{Comparison, Workspace};

pub(super) fn bar(ui: &Ui, workspace: &Workspace, easel: &Easel) {
    let (window, height) = (Vec2::from(ui.io().display_size), ui.frame_height());
    let padding = Vec2::new(px(ui, 10.0), (height - ui.text_line_height()) / 2.0).round();
    fixed_window(
        ui,
        "##status",
        Vec2::Y * (window.y - height),
        window.with_y(height),
        padding,
        Some(theme::BACKDROP),
        || {
            let picture = easel.picture.painting.as_deref();
            let mut facts = Vec::from_iter(picture.map(|Painting { request, output, .. }| {
                format!("{} × {}    {:.1} ms", request.size.x, request.size.y, output.milliseconds)
            }));
            facts.push(easel.device.adapter.name.clone());
            let facts = facts.join("    ");
            let right = (window.x - padding.x - ui.calc_text_size(&facts)[0]).max(window.x / 2.0);

            let refining = easel
                .reference
                .as_ref()
                .unwrap_or(&easel.picture)
                .painting
                .as_deref()
                .filter(|painting| !painting.output.converged);
            let job = workspace
                .jobs
                .running()
                .next()
                .map(|(label, progress)| (format!("{label}    {}", progress.stage()), progress.fraction()));
            match job.or(refining.map(|painting| {
                (format!("Refining    {:.0}%", painting.output.progress * 100.0), painting.output.progress)
            })) {
                Some((text, fraction)) => {
                    ui.set_cursor_pos([padding.x, (height * 0.375).round()]);
                    let _fill = ui.push_style_color(StyleColor::PlotHistogram, theme::ACCENT);
                    ProgressBar::new(fraction)
                        .size([px(ui, 110.0), (height * 0.25).round()])
                        .overlay_text("")
                        .build(ui);
                    ui.set_cursor_pos([padding.x + px(ui, 120.0), padding.y]);
                    ui.text(fitted(ui, &text, right - px(ui, 150.0)));
                }
                None => ui.text_disabled(fitted(ui, &contents(workspace), right - px(ui, 30.0))),
            }
            ui.set_cursor_pos([right, padding.y]);
            ui.text_disabled(facts);
        },
    );
}

fn contents(workspace: &Workspace) -> String {
    let pose = workspace.pose();
    let triangles = pose.instances.iter().map(|instance| instance.mesh.triangles.len()).sum();
    let counted = |count: usize, one: &str, many: &str| {
        let digits = count.to_string();
        let groups = Vec::from_iter(digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy));
        format!("{} {}", groups.join(","), if count == 1 { one } else { many })
    };
    let counts = [
        (pose.instances.len(), "mesh", "meshes"),
        (triangles, "triangle", "triangles"),
        (pose.lights.len(), "light", "lights"),
    ];
    counts.map(|(count, one, many)| counted(count, one, many)).join("    ") + "    F1 lists the keys"
}

/// Says what the picture is, when it is not simply the scene.
pub(super) fn captions(
    ui: &Ui,
    list: &DrawListMut,
    Parts { workspace, easel, controls, .. }: &Parts,
    corner: Vec2,
    size: Vec2,
) {
    let (margin, line) = (px(ui, 8.0), ui.frame_height() + px(ui, 4.0));
    let put = |text: &str, across: f32, down: f32| {
        let text = fitted(ui, text, size.x - 4.0 * margin);
        let room = size.x - ui.calc_text_size(&text)[0] - px(ui, 14.0) - 2.0 * margin;
        theme::caption(ui, list, corner + Vec2::new(margin + room * across, margin + down), &text);
    };
    let Some(painting) = &easel.picture.painting else {
        return put(
            workspace.jobs.running().next().map_or("Preparing the first picture…", |job| job.0),
            0.5,
            size.y / 2.0 - line,
        );
    };
    let mut lines = Vec::new();
    if let Some(reference) = &easel.reference {
        let settings = &painting.request.settings;
        let pipeline =
            if settings.mode == Mode::Raster { format!(", {}", settings.pipeline.name()) } else { String::new() };
        let progress = reference.painting.as_ref().map_or(0.0, |painting| painting.output.progress);
        lines.push(format!("{}{pipeline}", title(settings.mode.name())));
        put(&format!("Reference, {:.0}%", progress * 100.0), 1.0, 0.0);
        put(
            &easel
                .difference()
                .map_or("Measuring FLIP…".into(), |difference| format!("Mean FLIP {:.4}", difference.mean)),
            0.5,
            0.0,
        );
    }
    lines.extend(
        workspace.view.iter().filter(|_| workspace.comparison == Comparison::Off).map(|view| format!("Showing {view}")),
    );
    lines.extend(controls.is_captured().then(|| "Alt or Escape frees the cursor".into()));
    lines.extend(painting.notices.iter().flat_map(|notice| notice.lines().take(6)).map(String::from));
    lines.iter().enumerate().for_each(|(index, text)| put(text, 0.0, index as f32 * line));
}

pub(super) fn level_color(level: Level) -> theme::Color {
    match level {
        Level::Note => theme::TEXT,
        Level::Warning => theme::WARNING,
        Level::Error => theme::ERROR,
    }
}

/// The newest messages, at the foot of the view.
pub(super) fn toasts(ui: &Ui, workspace: &mut Workspace, corner: Vec2, size: Vec2) {
    const MOST: usize = 4;
    let mut showing: Vec<_> = workspace.messages.log.iter_mut().filter(|message| message.is_showing()).collect();
    if showing.is_empty() {
        return;
    }
    let (margin, older) = (px(ui, 10.0), showing.len().saturating_sub(MOST));
    let flags = WindowFlags::NO_DECORATION
        | WindowFlags::ALWAYS_AUTO_RESIZE
        | WindowFlags::NO_MOVE
        | WindowFlags::NO_DOCKING
        | WindowFlags::NO_SAVED_SETTINGS
        | WindowFlags::NO_FOCUS_ON_APPEARING;
    let foot = corner + Vec2::new(size.x / 2.0, size.y - margin);
    ui.window("##toasts")
        .flags(flags)
        .bg_alpha(0.94)
        .position(foot.to_array(), Condition::Always)
        .position_pivot([0.5, 1.0])
        .build(|| {
            let _wrap = ui.push_text_wrap_pos_with_pos((size.x - 4.0 * margin).clamp(margin * 10.0, margin * 64.0));
            if older > 0 {
                ui.text_disabled(format!("{older} more under Help, Messages"));
            }
            for (index, message) in showing.iter_mut().enumerate().skip(older) {
                if icon_button(ui, &index.to_string(), Icon::Cross, theme::MUTED) {
                    message.until = Some(Instant::now());
                }
                ui.same_line();
                ui.text_colored(level_color(message.level), &message.text);
            }
        });
}
