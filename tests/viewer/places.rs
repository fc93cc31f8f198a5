//! Where things are in a fresh 1280x720 window. Rows and buttons have the same sizes whatever the font.

use crate::desktop::Point;

pub const MIDDLE: Point = (598, 377);
pub const ADD: Point = (268, 39);
pub const ADD_CUBE: Point = (280, 68);
pub const CHEAPER_SETTINGS: Point = (981, 93);
pub const BASE_COLOUR: Point = (1150, 388);
pub const ADD_TEXTURE: Point = (300, 418);
pub const SEARCH: Point = (1060, 65);
/// Tabs are as wide as their names, and this is in the third for any usual font.
pub const GRAPH_TAB: Point = (1110, 35);
pub const IMAGE_LIST: Point = (1100, 65);
pub const CHANNEL_LIST: Point = (1040, 93);

/// The switch of the nth technique in the Graph tab.
pub const fn technique(row: u32) -> Point {
    (979, 169 + 21 * row)
}

/// The control in the nth row of the Render dialog, or of the Examine tab.
pub const fn dialog_row(row: u32) -> Point {
    (1130, 67 + 28 * row)
}

/// The nth item of the list that drops down from a control.
pub const fn item(control: Point, index: u32) -> Point {
    (control.0, control.1 + 28 + 20 * index)
}

/// The Render button, under so many rows.
pub const fn render_button(rows: u32) -> Point {
    (1040, 92 + 28 * rows)
}

pub const CANCEL_RENDER: Point = (1200, 105);
pub const COPY_DISTANCE: Point = (1243, 294);
/// In the Examine tab, while there is no section.
pub const REMOVE_MEASUREMENT: Point = (982, 294);
pub const SECTION_POSITION: Point = dialog_row(6);
