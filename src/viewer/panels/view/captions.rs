//! Captions over the picture.

use glam::Vec2;
use imgui::{DrawListMut, Ui};

use super::welcome::SHORT_HINT;
use crate::passes::examine::grid;
use crate::passes::{draw, examine};
use crate::scene::length_text;
use crate::settings::{MODE, Mode};
use crate::viewer::panels::context::PanelContext;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::{fitted, title};

/// A shader's errors can run to pages, and the first few are the ones to mend.
const NOTICE_LINES: usize = 6;

/// The least width of the view in which a comparison's three captions do not touch.
const MIN_WIDTH_FOR_ROW: f32 = 440.0;

/// Says what the picture is, when it is not simply the scene.
pub(super) fn captions(
    ui: &Ui,
    list: &DrawListMut,
    PanelContext { workspace, renderer, controls, .. }: &PanelContext,
    corner: Vec2,
    size: Vec2,
) {
    let (margin, line) = (px(ui, 8.0), ui.frame_height() + px(ui, 4.0));
    let put = |text: &str, across: f32, down: f32| {
        let text = fitted(ui, text, size.x - 4.0 * margin);
        let room = size.x - ui.calc_text_size(&text)[0] - px(ui, 14.0) - 2.0 * margin;
        theme::caption(ui, list, corner + Vec2::new(margin + room * across, margin + down), &text);
    };
    let cursor_hint = controls.is_captured().then(|| String::from("Alt or Escape frees the cursor"));
    let Some(rendered) = renderer.picture.latest.as_ref().filter(|_| workspace.window.shows_panels) else {
        return cursor_hint.iter().for_each(|text| put(text, 0.0, 0.0));
    };
    let mut lines = Vec::new();
    if let Some(reference) = &renderer.reference {
        let settings = &rendered.request.settings;
        let pipeline = if settings[MODE] == Mode::Raster {
            format!(", {}", settings[draw::PIPELINE].name())
        } else {
            String::new()
        };
        let progress = reference.latest.as_ref().map_or(0.0, |rendered| rendered.output.progress);
        lines.push(format!("{}{pipeline}", title(settings[MODE].name())));
        let progress = format!("Reference, {:.0}%", progress * 100.0);
        let mean = renderer.flip_error().map(|flip_error| format!("Mean FLIP {:.4}", flip_error.mean));
        let mean = mean.unwrap_or("Measuring FLIP…".into());
        if size.x >= px(ui, MIN_WIDTH_FOR_ROW) {
            put(&mean, 0.5, 0.0);
            put(&progress, 1.0, 0.0);
        } else {
            lines.extend([progress, mean]);
        }
    }
    lines.extend(rendered.output.inspected.iter().map(|image| match image.channel {
        Some(channel) => format!("Showing {}: {}", image.name, image.channels()[channel].0),
        None => format!("Showing {}", image.name),
    }));
    if workspace.session.document.is_showcase
        && workspace.session.document.is_placeholder(&workspace.editor)
        && renderer.reference.is_none()
    {
        lines.push(SHORT_HINT.into());
    }
    if rendered.request.settings[examine::GRID] {
        lines.push(format!("Grid: {}", length_text(grid::spacing(rendered.request.camera.view_height()))));
    }
    lines.extend(workspace.tools.is_measuring.then(|| match workspace.tools.first_end {
        None => "Measuring: click two points. Escape ends it".into(),
        Some(_) => "Measuring: click the other end. Escape drops this one".into(),
    }));
    lines.extend(cursor_hint);
    lines.extend(rendered.notices.iter().flat_map(|notice| notice.lines().take(NOTICE_LINES)).map(String::from));
    lines.iter().enumerate().for_each(|(index, text)| put(text, 0.0, index as f32 * line));
}
