//! The scene that most tests start with.

use std::fs;

use crate::desktop::Desktop;

pub const STILL_LIFE: &str = "version = 1
view = { eye = [0, 2, 5], target = [0, 0.5, 0] }
settings = { gi = 'off', ssr = 'off', shadows = 'hard' }
object = [
    { shape = { type = 'plane', size = 9 } },
    { shape = 'cube', position = [0, 0.5, 0], rotation = [0, 30, 0], material = { color = '#c04020' } },
]";

pub fn still_life() -> Desktop {
    let mut desktop = Desktop::new();
    fs::write(desktop.path("scene.toml"), STILL_LIFE).unwrap();
    desktop.start(&["scene.toml"], "scene.toml");
    desktop
}
