//! The controls that panels are made of. A property is a row: its name, and a control that fills the rest.

use std::mem::discriminant;
use std::ops::RangeInclusive;

use glam::{DVec3, Vec2, Vec3};
use imgui::{ColorEditFlags, Drag, MouseButton, SliderFlags, StyleColor, TreeNodeFlags, Ui};

use super::icons::Icon;
use super::theme::{self, px};
use crate::gpu::docking::place_next_window;
use crate::scene::color;

pub(crate) const LENGTH: RangeInclusive<f32> = 0.0..=1e9;
pub(crate) const UNIT_RANGE: RangeInclusive<f32> = 0.0..=1.0;

/// Where a row's control begins, as a fraction of the panel's width.
pub(crate) const CONTROLS_AT: f32 = 0.4;

/// Starts a row, and returns the id for its control.
pub(crate) fn row(ui: &Ui, name: &str) -> String {
    row_at(ui, name, CONTROLS_AT)
}

/// Starts a row whose control begins at this fraction of the panel's width.
pub(crate) fn row_at(ui: &Ui, name: &str, fraction: f32) -> String {
    ui.align_text_to_frame_padding();
    ui.text_disabled(name);
    to_controls(ui, fraction);
    format!("##{name}")
}

pub(crate) fn to_controls(ui: &Ui, fraction: f32) {
    ui.same_line_with_pos((ui.window_size()[0] * fraction).round());
    ui.set_next_item_width(-f32::MIN_POSITIVE);
}

/// A heading that folds what is under it.
pub(crate) fn section(ui: &Ui, name: &str, open: bool) -> bool {
    ui.spacing();
    folding(ui, name, TreeNodeFlags::FRAMED | if open { TreeNodeFlags::DEFAULT_OPEN } else { TreeNodeFlags::empty() })
}

/// A lesser heading, folded at first.
pub(crate) fn subsection(ui: &Ui, name: &str) -> bool {
    folding(ui, name, TreeNodeFlags::FRAME_PADDING | TreeNodeFlags::SPAN_AVAIL_WIDTH)
}

/// imgui keeps the state. Its heavy arrow is hidden, and the heading drawn here.
fn folding(ui: &Ui, name: &str, flags: TreeNodeFlags) -> bool {
    let (corner, height) = (Vec2::from(ui.cursor_screen_pos()), ui.frame_height());
    let hidden = ui.push_style_color(StyleColor::Text, theme::CLEAR);
    let open = ui.tree_node_config(name).flags(flags | TreeNodeFlags::NO_TREE_PUSH_ON_OPEN).push().is_some();
    hidden.pop();
    let list = ui.get_window_draw_list();
    let icon = if open { Icon::Open } else { Icon::Closed };
    icon.draw(ui, &list, corner + Vec2::new(px(ui, 6.0), height / 2.0), theme::MUTED);
    list.add_text(
        (corner + Vec2::new(px(ui, 18.0), (height - ui.text_line_height()) / 2.0)).round().to_array(),
        theme::TEXT,
        name,
    );
    open
}

/// A button that drops a menu.
pub(crate) fn menu_button(ui: &Ui, label: &str, size: [f32; 2], items: impl FnOnce()) {
    if toggle(ui, label, size, false) {
        ui.open_popup(label);
        let below = Vec2::new(ui.item_rect_min()[0], ui.item_rect_max()[1] + px(ui, 2.0));
        // A menu that is placed by hand is not kept on the screen, so one low in the window opens upward.
        let upward = below.y > ui.io().display_size[1] / 2.0;
        place_next_window(ui, if upward { ui.item_rect_min().into() } else { below }, Vec2::Y * f32::from(upward));
    }
    ui.popup(label, items);
}

pub(crate) fn hint(ui: &Ui, text: &str) {
    let _color = ui.push_style_color(StyleColor::Text, theme::MUTED);
    ui.text_wrapped(text);
}

/// Shows `text` while the previous item is hovered.
pub(crate) fn tooltip(ui: &Ui, text: &str) {
    if ui.is_item_hovered_with_flags(imgui::ItemHoveredFlags::ALLOW_WHEN_DISABLED) && !ui.is_any_item_active() {
        ui.tooltip(|| {
            let _wrap = ui.push_text_wrap_pos_with_pos(px(ui, 320.0));
            ui.text(text);
        });
    }
}

/// `top_radius` as "Top radius".
pub(crate) fn title(key: &str) -> String {
    let mut letters = key.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// `text`, cut short with an ellipsis if it is wider than `width`.
pub(crate) fn fitted(ui: &Ui, text: &str, width: f32) -> String {
    // No panel has room for more letters, and measuring them all would be slow.
    let mut text: String =
        text.chars().take(200).map(|letter| if letter.is_control() { ' ' } else { letter }).collect();
    if ui.calc_text_size(&text)[0] > width {
        while text.pop().is_some() && ui.calc_text_size(format!("{text}…"))[0] > width {}
        text.push('…');
    }
    text
}

/// A number to drag, or to click and type. Dragging moves it by `speed` a pixel, in round steps.
fn drag(ui: &Ui, id: &str, value: &mut f64, range: RangeInclusive<f64>, speed: f64, unit: &str) {
    let format = format!("{}{unit}", if value.abs() < 1e4 { "%.5g" } else { "%.10g" });
    let flags = SliderFlags::ALWAYS_CLAMP | SliderFlags::NO_ROUND_TO_FORMAT;
    let mut new = *value;
    if Drag::new(id)
        .range(*range.start(), *range.end())
        .speed(speed as f32)
        .display_format(format)
        .flags(flags)
        .build(ui, &mut new)
    {
        let steps = 10_f64.powf(-speed.log10().floor());
        let new =
            if ui.is_mouse_down(MouseButton::Left) && !ui.io().key_alt { (new * steps).round() / steps } else { new };
        *value = if new.is_finite() { new.clamp(*range.start(), *range.end()) } else { *value };
    }
}

/// The control of `number`, with no name. A short range shows as a bar; in a long one the drag speed follows the value.
pub(crate) fn number_field(ui: &Ui, id: &str, value: &mut f32, range: RangeInclusive<f32>, unit: &str) {
    let (low, high, width) = (f64::from(*range.start()), f64::from(*range.end()), ui.calc_item_width());
    let mut wide = f64::from(*value);
    // The widest range that is worth a bar is an angle's.
    if high - low <= 360.0 {
        let _clear = bar(ui, ((wide - low) / (high - low)) as f32);
        drag(ui, id, &mut wide, low..=high, (high - low) / f64::from(width.max(1.0)), unit);
    } else {
        // A hundredth of the value for each pixel, and some speed even at zero.
        let speed = wide.abs().max(0.1) / 100.0;
        drag(ui, id, &mut wide, low..=high, speed, unit);
    }
    *value = wide as f32;
}

/// Draws the next control's background, filled this far, and makes the control see-through while the result lives.
fn bar(ui: &Ui, fraction: f32) -> impl Sized {
    let (corner, size) = (Vec2::from(ui.cursor_screen_pos()), Vec2::new(ui.calc_item_width(), ui.frame_height()));
    let list = ui.get_window_draw_list();
    for (fraction, color) in
        [(1.0, theme::FIELD), (fraction.min(1.0), theme::BAR)].into_iter().filter(|fill| fill.0 > 0.0)
    {
        let far = corner + size * Vec2::new(fraction, 1.0);
        list.add_rect(corner.to_array(), far.to_array(), color).filled(true).rounding(px(ui, 3.0)).build();
    }
    let states = [(StyleColor::FrameBg, 0.0), (StyleColor::FrameBgHovered, 0.06), (StyleColor::FrameBgActive, 0.1)];
    states.map(|(state, alpha)| ui.push_style_color(state, theme::faded(theme::TEXT, alpha)))
}

pub(crate) fn number(ui: &Ui, name: &str, value: &mut f32, range: RangeInclusive<f32>, unit: &str) {
    number_field(ui, &row(ui, name), value, range, unit);
}

/// A coordinate in the world. A drag across the control moves it by about `extent`.
pub(crate) fn metres(ui: &Ui, name: &str, value: &mut f64, extent: f64) {
    let id = row(ui, name);
    let speed = Some(extent / f64::from(ui.calc_item_width().max(1.0))).filter(|speed| speed.is_normal());
    drag(ui, &id, value, -1e15..=1e15, speed.unwrap_or(0.01), " m");
}

pub(crate) fn count_field(ui: &Ui, id: &str, value: &mut u32, range: RangeInclusive<u32>) {
    let speed = (*value as f32 / 100.0).max(0.1);
    Drag::new(id).range(*range.start(), *range.end()).speed(speed).flags(SliderFlags::ALWAYS_CLAMP).build(ui, value);
}

pub(crate) fn switch(ui: &Ui, name: &str, value: &mut bool) {
    ui.checkbox(row(ui, name), value);
}

/// A switch for a value that may be absent, leaving the cursor beside it for that value's control.
pub(crate) fn optional<'a, T>(ui: &Ui, name: &str, value: &'a mut Option<T>, default: T) -> Option<&'a mut T> {
    let mut present = value.is_some();
    switch(ui, name, &mut present);
    *value = present.then(|| value.take().unwrap_or(default));
    if present {
        ui.same_line();
        ui.set_next_item_width(-f32::MIN_POSITIVE);
    }
    value.as_mut()
}

/// Numbers side by side, each marked with the colour of its axis.
pub(crate) fn components(ui: &Ui, name: &str, values: &mut [f64], range: RangeInclusive<f64>, speed: f64, unit: &str) {
    let gap = px(ui, 3.0).round();
    let width = ((ui.content_region_avail()[0] + gap) / values.len() as f32 - gap).floor();
    for (axis, value) in values.iter_mut().enumerate() {
        if axis > 0 {
            ui.same_line_with_spacing(0.0, gap);
        }
        ui.set_next_item_width(width);
        drag(ui, &format!("##{name}{axis}"), value, range.clone(), speed, unit);
        let corner = Vec2::from(ui.item_rect_min());
        let far = corner + Vec2::new(px(ui, 2.0).round(), ui.frame_height());
        ui.get_window_draw_list()
            .add_rect(corner.to_array(), far.to_array(), theme::faded(theme::AXES[axis], 0.8))
            .filled(true)
            .build();
    }
}

/// A row of three wide numbers, which needs more of the panel than others do.
pub(crate) fn wide_vector(ui: &Ui, name: &str, value: &mut DVec3, speed: f64, unit: &str) {
    row_at(ui, name, 0.3);
    components(ui, name, value.as_mut(), -1e15..=1e15, speed, unit);
}

pub(crate) fn vector(ui: &Ui, name: &str, values: &mut [f32], range: RangeInclusive<f32>, speed: f64) {
    let mut wide: Vec<f64> = values.iter().map(|&value| value.into()).collect();
    row(ui, name);
    components(ui, name, &mut wide, f64::from(*range.start())..=f64::from(*range.end()), speed, "");
    values.iter_mut().zip(wide).for_each(|(value, wide)| *value = wide as f32);
}

/// A linear colour, chosen in sRGB.
pub(crate) fn color(ui: &Ui, name: &str, value: &mut Vec3) {
    let mut srgb = color::to_srgb(*value).map(|byte| f32::from(byte) / 255.0);
    let flags = ColorEditFlags::DISPLAY_HEX
        | ColorEditFlags::NO_OPTIONS
        | ColorEditFlags::NO_TOOLTIP
        | ColorEditFlags::NO_DRAG_DROP;
    if ui.color_edit3_config(row(ui, name), &mut srgb).flags(flags).build() {
        *value = color::from_srgb(srgb.map(|fraction| (fraction * 255.0).round() as u8));
    }
}

/// A list that drops down. Returns the item that the user chose.
pub(crate) fn dropdown<T>(ui: &Ui, id: &str, current: &str, items: impl IntoIterator<Item = (String, T)>) -> Option<T> {
    let (corner, size) = (Vec2::from(ui.cursor_screen_pos()), Vec2::new(ui.calc_item_width(), ui.frame_height()));
    let (flags, mut chosen) = (imgui::ComboBoxFlags::NO_ARROW_BUTTON | imgui::ComboBoxFlags::HEIGHT_LARGE, None);
    if let Some(_list) = ui.begin_combo_with_flags(id, fitted(ui, current, size.x - size.y * 1.2), flags) {
        for (index, (name, item)) in items.into_iter().enumerate() {
            let _id = ui.push_id_usize(index);
            if ui.selectable_config(&name).selected(name == current).build() {
                chosen = Some(item);
            }
        }
    }
    Icon::Open.draw(ui, &ui.get_window_draw_list(), corner + size - size.y / 2.0, theme::MUTED);
    chosen
}

/// One of the variants of an enum.
pub(crate) fn choice<T: Copy>(ui: &Ui, name: &str, value: &mut T, options: &[(&str, T)]) {
    choice_field(ui, &row(ui, name), value, options);
}

/// The control of `choice`, with no name.
pub(crate) fn choice_field<T: Copy>(ui: &Ui, id: &str, value: &mut T, options: &[(&str, T)]) {
    let current =
        options.iter().find(|option| discriminant(&option.1) == discriminant(value)).map_or("", |option| option.0);
    let items = options.iter().map(|&(name, option)| (title(name), (name != current).then_some(option)));
    *value = dropdown(ui, id, &title(current), items).flatten().unwrap_or(*value);
}

/// A button that stays lit while it is `on`.
pub(crate) fn toggle(ui: &Ui, label: &str, size: [f32; 2], on: bool) -> bool {
    let hovered = if on { theme::CHOSEN } else { ui.style_color(StyleColor::ButtonHovered) };
    let colors =
        [(StyleColor::Button, if on { theme::CHOSEN } else { theme::FIELD }), (StyleColor::ButtonHovered, hovered)];
    let _colors = colors.map(|(state, color)| ui.push_style_color(state, color));
    ui.button_with_size(label, size)
}

/// A square button that has no background until the mouse is over it.
pub(crate) fn icon_button(ui: &Ui, id: &str, icon: Icon, color: theme::Color) -> bool {
    let clear = ui.push_style_color(StyleColor::Button, theme::CLEAR);
    let clicked = ui.button_with_size(format!("##{id}"), [ui.frame_height(); 2]);
    clear.pop();
    icon_on_item(ui, icon, color);
    clicked
}

pub(crate) fn icon_on_item(ui: &Ui, icon: Icon, color: theme::Color) {
    icon.draw(
        ui,
        &ui.get_window_draw_list(),
        Vec2::from(ui.item_rect_min()).midpoint(ui.item_rect_max().into()),
        color,
    );
}

/// A row of a list, `indent` from its left edge and `reserved` from its right. Returns whether it was clicked.
pub(crate) fn list_row(
    ui: &Ui,
    icon: Icon,
    name: &str,
    selected: bool,
    dim: bool,
    [indent, reserved]: [f32; 2],
) -> bool {
    let (corner, height, width) = (Vec2::from(ui.cursor_screen_pos()), ui.frame_height(), ui.content_region_avail()[0]);
    let hovered = if selected { theme::CHOSEN } else { theme::FIELD };
    let colors = [
        (StyleColor::Header, theme::CHOSEN),
        (StyleColor::HeaderHovered, hovered),
        (StyleColor::HeaderActive, hovered),
    ];
    let _colors = colors.map(|(state, color)| ui.push_style_color(state, color));
    let flags = imgui::SelectableFlags::ALLOW_ITEM_OVERLAP | imgui::SelectableFlags::DONT_CLOSE_POPUPS;
    let clicked = ui.selectable_config("##row").selected(selected).flags(flags).size([0.0, height]).build();
    let (list, color) = (ui.get_window_draw_list(), if dim { theme::faded(theme::MUTED, 0.7) } else { theme::TEXT });
    icon.draw(
        ui,
        &list,
        corner + Vec2::new(indent, 0.0) + height / 2.0,
        if selected || dim { color } else { theme::MUTED },
    );
    let start = Vec2::new(indent + height + px(ui, 2.0), (height - ui.text_line_height()) / 2.0);
    list.add_text((corner + start).round().to_array(), color, fitted(ui, name, width - start.x - reserved));
    clicked
}

/// An angle that is kept in radians and shown in degrees.
pub(crate) fn radians(ui: &Ui, name: &str, value: &mut f32) {
    let mut degrees = value.to_degrees();
    number(ui, name, &mut degrees, -180.0..=180.0, "°");
    if degrees != value.to_degrees() {
        *value = degrees.to_radians();
    }
}

/// 1234567 as "1,234,567".
pub(crate) fn grouped(count: usize) -> String {
    Vec::from_iter(count.to_string().as_bytes().rchunks(3).rev().map(String::from_utf8_lossy)).join(",")
}
