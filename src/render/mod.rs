//! The scene on the device, and the recipe of each mode.
