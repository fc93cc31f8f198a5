//! A folder in which the program is run.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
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

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    /// Writes an image of one colour.
    pub fn paint(&self, name: &str, color: [u8; 3]) {
        self.write(name, "");
        image::RgbImage::from_pixel(4, 4, color.into()).save(self.path(name)).unwrap();
    }

    /// Writes `tile.obj` and `tile.mtl`: a triangle with this texture.
    pub fn tile(&self, texture: &str, color: [u8; 3]) {
        self.write("tile.obj", "mtllib tile.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n");
        self.write("tile.mtl", format!("newmtl a\nmap_Kd {texture}\n"));
        self.paint(texture, color);
    }

    pub fn zip<N: ToString>(&self, name: &str, files: impl IntoIterator<Item = (N, &'static str)>) {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        for (name, text) in files {
            zip.start_file(name, stored).unwrap();
            zip.write_all(text.as_bytes()).unwrap();
        }
        self.write(name, zip.finish().unwrap().into_inner());
    }

    /// Every file and folder in it, at any depth, with its bytes.
    pub fn contents(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        fn within(folder: &Path) -> Vec<PathBuf> {
            let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
            paths.flat_map(|path| [within(&path), vec![path]].concat()).collect()
        }
        within(self.0.path()).into_iter().map(|path| (path.clone(), fs::read(path).unwrap_or_default())).collect()
    }

    /// The program, started by a shell after it has run `setup`.
    #[cfg(unix)]
    pub fn command_after(&self, setup: &str, line: &str) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", &format!("{setup}; exec \"$0\" {line}"), env!("CARGO_BIN_EXE_halation")]);
        command.current_dir(self.0.path());
        command
    }

    /// Writes a shell script that stands in for ffmpeg, and returns the `PATH` that finds it.
    #[cfg(unix)]
    pub fn fake_ffmpeg(&self, script: &str) -> String {
        use std::os::unix::fs::PermissionsExt;
        let lists_encoders = "case $* in *-encoders) echo libx264 libvpx-vp9; exit;; esac";
        self.write("bin/ffmpeg", format!("#!/bin/sh\n{lists_encoders}\n{script}\n"));
        fs::set_permissions(self.path("bin/ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
        format!("{}:{}", self.path("bin").display(), std::env::var("PATH").unwrap())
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
