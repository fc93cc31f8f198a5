//! A folder in which the program is run.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub const SCENE: &str = "version = 1
view = { eye = [0, 2, 5], target = [0, 0.5, 0] }
object = [
    { shape = { type = 'plane', size = 9 } },
    { shape = 'cube', position = [0.6, 0.5, 0], sway = [1, 0, 0], material = { color = '#c04020' } },
]";

/// A folder with `scene.toml` in it.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("scene.toml"), SCENE).unwrap();
        Self(folder)
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_halation"));
        command.current_dir(self.0.path()).args(line.split(' ')).env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Standard output, then standard error.
    #[track_caller]
    pub fn run(&self, line: &str, status: i32) -> String {
        let output = self.command(line).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {text}");
        text
    }

    #[track_caller]
    pub fn render(&self, flags: &str) -> String {
        self.run(&format!("render scene.toml --size 48x27 --validate {flags}"), 0)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_slice(&self.command(&format!("{line} --json")).output().unwrap().stdout).unwrap()
    }

    pub fn image(&self, name: &str) -> image::DynamicImage {
        image::open(self.0.path().join(name)).unwrap()
    }

    pub fn difference(&self, a: &str, b: &str) -> f64 {
        self.json(&format!("compare {a} {b}"))["relative_mse"].as_f64().unwrap()
    }
}
