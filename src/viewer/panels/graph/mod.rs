//! The Graph tab: each technique with its switch, passes and time; the frame's images; and their places in memory.

mod images;
mod memory;
mod passes;
mod row;

use imgui::Ui;

use self::images::image_chooser;
use self::memory::chart;
use self::passes::PassList;
use crate::viewer::rendering::ViewRenderer;
use crate::viewer::ui::widgets::{hint, section};
use crate::viewer::workspace::Workspace;

#[derive(Default)]
pub(crate) struct GraphPanel {
    passes: PassList,
}

impl GraphPanel {
    /// What can change its height comes after the switches, so that none of them moves when one is clicked.
    pub fn show(&mut self, ui: &Ui, workspace: &mut Workspace, renderer: &ViewRenderer) {
        let Some(rendered) = &renderer.picture.latest else { return hint(ui, "No frame has been drawn yet.") };
        let foot_of_window = ui.scroll_y() + ui.window_size()[1] - ui.clone_style().window_padding[1];
        image_chooser(ui, workspace, rendered);
        if section(ui, "Passes", true) {
            self.passes.show(ui, workspace, rendered);
        }
        if section(ui, "Memory", true) {
            chart(ui, workspace, &rendered.report);
        }
        // If the contents grew shorter while scrolled, imgui would scroll back and take every row with it.
        if ui.scroll_y() > 0.0 && ui.cursor_pos()[1] < foot_of_window {
            ui.set_cursor_pos([0.0, foot_of_window]);
            ui.dummy([0.0; 2]);
        }
    }
}
