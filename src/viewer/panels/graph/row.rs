//! A line of the list of passes.

use glam::Vec2;
use imgui::Ui;

use crate::viewer::ui::Icon;
use crate::viewer::ui::theme::{self, px};
use crate::viewer::ui::widgets::{fitted, tooltip};

// From the right edge, at a scale of one.
const BARRIERS_END: f32 = 4.0;
const TIME_END: f32 = 66.0;
/// Between two pieces of text.
const GAP: f32 = 6.0;

/// What the right of a row says.
pub(super) enum Figures {
    /// `share` is of the time of the whole frame.
    Measured { milliseconds: f32, share: f32, barriers: usize },
    /// Why there is nothing to measure, in a few words and in a sentence.
    Idle(String, &'static str),
}

pub(super) struct Row<'a> {
    pub name: &'a str,
    /// Follows the name, such as the filter that shadows use.
    pub variant: &'a str,
    /// `None` if there is nothing under it.
    pub open: Option<bool>,
    pub figures: Figures,
}

impl Row<'_> {
    /// Fills the rest of the line. Returns whether it was clicked.
    pub fn show(&self, ui: &Ui) -> bool {
        let corner = Vec2::from(ui.cursor_screen_pos());
        let size = Vec2::new(ui.content_region_avail()[0].max(1.0), ui.frame_height());
        let clicked = ui.invisible_button("##row", size.to_array()) && self.open.is_some();
        let (list, hovered) = (ui.get_window_draw_list(), ui.is_item_hovered());
        let fill = |share: f32, color| {
            let far = corner + size * Vec2::new(share, 1.0);
            if share * size.x >= 1.0 {
                list.add_rect(corner.to_array(), far.to_array(), color).filled(true).rounding(px(ui, 2.0)).build();
            }
        };
        let put = |text: &str, x: f32, color| {
            list.add_text(
                (corner + Vec2::new(x, (size.y - ui.text_line_height()) / 2.0)).round().to_array(),
                color,
                text,
            );
        };
        let put_right = |text: &str, end: f32, color| {
            let x = size.x - px(ui, end) - ui.calc_text_size(text)[0];
            put(text, x, color);
            x
        };

        fill(f32::from(hovered), theme::FIELD);
        let (end, color) = match &self.figures {
            Figures::Measured { milliseconds, share, barriers } => {
                fill(*share, theme::faded(theme::CHOSEN, 0.7));
                put_right(&barriers.to_string(), BARRIERS_END, theme::MUTED);
                (put_right(&format!("{milliseconds:.2}"), TIME_END, theme::TEXT), theme::TEXT)
            }
            Figures::Idle(state, _) => (put_right(state, BARRIERS_END, theme::MUTED), theme::MUTED),
        };
        if let Some(open) = self.open {
            let icon = if open { Icon::Open } else { Icon::Closed };
            icon.draw(ui, &list, corner + size.y / 2.0, theme::MUTED);
        }
        let (start, end) = (size.y, end - px(ui, GAP));
        let name = fitted(ui, self.name, end - start);
        put(&name, start, color);
        let after_name = start + ui.calc_text_size(&name)[0] + px(ui, GAP);
        if after_name + ui.calc_text_size(self.variant)[0] <= end {
            put(self.variant, after_name, theme::MUTED);
        }
        drop(list);
        match self.figures {
            Figures::Idle(_, why) => tooltip(ui, why),
            Figures::Measured { .. } if name != self.name => tooltip(ui, self.name),
            Figures::Measured { .. } => {}
        }
        clicked
    }
}

/// The line above the rows.
pub(super) fn column_headings(ui: &Ui, total_milliseconds: f32) {
    let right = ui.content_region_max()[0];
    ui.text_disabled(format!("{total_milliseconds:.1} ms in all"));
    for (text, end) in [("ms", TIME_END), ("barriers", BARRIERS_END)] {
        ui.same_line_with_pos((right - px(ui, end) - ui.calc_text_size(text)[0]).max(1.0));
        ui.text_disabled(text);
    }
}
