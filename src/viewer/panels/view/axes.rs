//! The widget in the view's corner that shows how the world's axes lie.

use glam::Vec2;
use imgui::{DrawListMut, Ui};

use crate::scene::{Screen, Side};
use crate::viewer::ui::theme::{self, px};

/// In pixels: the length of an axis, and the radius of the dot at its end.
const ARM: f32 = 27.0;
const DOT: f32 = 8.0;

/// Draws the axes inside the view's top right `corner`, and returns the side whose dot is under the mouse.
pub(super) fn show(ui: &Ui, list: &DrawListMut, screen: &Screen, corner: Vec2) -> Option<Side> {
    let middle = corner + Vec2::new(-1.0, 1.0) * px(ui, ARM + DOT + 10.0);
    let mut ends = Side::NAMED.map(|(_, side)| (side, screen.basis.transpose() * side.toward_eye()));
    ends.sort_by(|a, b| a.1.z.total_cmp(&b.1.z));
    let place = |end: glam::DVec3| middle + Vec2::new(end.x as f32, -end.y as f32) * px(ui, ARM);
    let under = ends.iter().rfind(|end| place(end.1).distance(ui.io().mouse_pos.into()) < px(ui, DOT + 1.0)).copied();
    for (side, end) in ends {
        let (axis, is_positive) = (side.toward_eye().abs().max_position(), side.toward_eye().element_sum() > 0.0);
        let (color, at) = (theme::AXES[axis], place(end));
        if is_positive {
            list.add_line(middle.to_array(), at.to_array(), color).thickness(px(ui, 2.0)).build();
        }
        let (radius, fill) = if is_positive { (DOT, color) } else { (0.7 * DOT, theme::faded(color, 0.5)) };
        let fill = if under.is_some_and(|under| under.0 == side) { theme::HIGHLIGHT } else { fill };
        list.add_circle(at.to_array(), px(ui, radius), fill).filled(true).build();
        if is_positive {
            let letter = ["X", "Y", "Z"][axis];
            list.add_text(
                (at - Vec2::from(ui.calc_text_size(letter)) / 2.0).round().to_array(),
                theme::BACKDROP,
                letter,
            );
        }
    }
    // The dot of the side that is being looked from hides its opposite, and so stands for it.
    let (side, end) = under?;
    if end.z > 0.9999 { ends.first().map(|farthest| farthest.0) } else { Some(side) }
}
