//! The program on a display of its own, used through the mouse and the keyboard.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use image::RgbImage;
use tempfile::TempDir;

use crate::servers::{Process, until, xvfb};

pub type Point = (u32, u32);

pub struct Desktop {
    viewer: Option<Process>,
    window: String,
    display: String,
    _server: Process,
    /// The working folder and the home of the viewer.
    folder: TempDir,
}

impl Desktop {
    pub fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let (_server, display) = xvfb(folder.path());
        Self { viewer: None, window: String::new(), display, _server, folder }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    pub fn halation(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_halation"));
        command.current_dir(self.folder.path()).env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY");
        command.env("XDG_STATE_HOME", self.path("state")).env("WINIT_X11_SCALE_FACTOR", "1");
        command
    }

    /// Opens the viewer, and waits until it shows the scene called `name`.
    pub fn start(&mut self, arguments: &[&str], name: &str) {
        let log = File::create(self.path("log")).unwrap();
        self.viewer = Some(Process(self.halation().arg("--validate").args(arguments).stderr(log).spawn().unwrap()));
        until("the window opens", || {
            assert!(self.viewer.as_mut().unwrap().0.try_wait().unwrap().is_none(), "{}", self.read("log"));
            self.window = self.xdotool(&format!("search --name ^{name}.-.Halation$"));
            !self.window.is_empty()
        });
        self.act("windowfocus --sync WINDOW");
    }

    pub fn kill(&mut self) {
        self.viewer = None;
    }

    /// Sends SIGTERM, and waits until the viewer has ended.
    pub fn terminate(&mut self) {
        let mut viewer = self.viewer.take().unwrap();
        assert!(Command::new("sh").args(["-c", &format!("kill {}", viewer.0.id())]).status().unwrap().success());
        until("the viewer ends", || viewer.0.try_wait().unwrap().is_some());
    }

    /// Presses a key that should end the viewer. With `--validate`, any message would make it fail.
    pub fn quit(&mut self, key: &str) {
        assert_eq!(self.end(key), Some(0), "{}", self.read("log"));
    }

    /// Presses a key that should end the viewer, and returns its exit status.
    pub fn end(&mut self, key: &str) -> Option<i32> {
        self.xdotool(&format!("key {key}"));
        let mut viewer = self.viewer.take().unwrap();
        until("the viewer ends", || viewer.0.try_wait().unwrap().is_some());
        viewer.0.wait().unwrap().code()
    }

    pub fn xdotool(&self, words: &str) -> String {
        let mut command = Command::new("xdotool");
        command.env("DISPLAY", &self.display).args(words.replace("WINDOW", &self.window).split(' '));
        String::from_utf8_lossy(&command.output().expect("xdotool should be installed").stdout).trim().into()
    }

    /// What another program finds on the clipboard.
    pub fn clipboard(&self) -> String {
        let output = self.xclip().arg("-o").output().expect("xclip should be installed");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Has another program put text on the clipboard.
    pub fn copy(&self, text: &str) {
        fs::write(self.path("copied"), text).unwrap();
        assert!(
            self.xclip()
                .arg(self.path("copied"))
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()
                .unwrap()
                .success()
        );
        until("it is on the clipboard", || self.clipboard() == text);
    }

    fn xclip(&self) -> Command {
        let mut command = Command::new("xclip");
        command.env("DISPLAY", &self.display).args(["-selection", "clipboard"]);
        command
    }

    pub fn title(&self) -> String {
        self.xdotool("getwindowname WINDOW")
    }

    /// Runs xdotool, and waits until the viewer has nothing left to do.
    pub fn act(&self, words: &str) {
        self.xdotool(words);
        self.settle();
    }

    pub fn click(&self, (x, y): Point) {
        self.act(&format!("mousemove {x} {y} click 1"));
    }

    pub fn drag(&self, from: Point, to: Point) {
        self.act(&format!("mousemove {} {} mousedown 1", from.0, from.1));
        self.act(&format!("mousemove {} {} mouseup 1", to.0, to.1));
    }

    /// Replaces the text of the field that has the keyboard.
    pub fn enter(&self, text: &str) {
        self.xdotool(&format!("key ctrl+a type {text}"));
        self.act("key Return");
    }

    /// Waits until every thread has slept without a break for longer than the viewer waits before a full-size frame.
    /// That it ever does shows that a still viewer leaves the processor idle.
    pub fn settle(&self) {
        let threads = PathBuf::from(format!("/proc/{}/task", self.viewer.as_ref().unwrap().0.id()));
        let (mut before, mut since) = (Vec::new(), Instant::now());
        until("the viewer is idle", || {
            let stats = fs::read_dir(&threads)
                .unwrap()
                .flatten()
                .filter_map(|thread| fs::read_to_string(thread.path().join("stat")).ok());
            // After the name come the state and, eleven fields on, the user and system time.
            let fields =
                stats.map(|stat| Vec::from_iter(stat.rsplit(") ").next().unwrap().split(' ').map(String::from)));
            let now = Vec::from_iter(fields.map(|fields| [0, 11, 12].map(|index| fields[index].clone())));
            assert!(now.iter().all(|thread| thread[0] != "Z"), "the viewer ended: {}", self.read("log"));
            if now != before || now.iter().any(|thread| thread[0] != "S") {
                (before, since) = (now, Instant::now());
            }
            since.elapsed() > Duration::from_millis(350)
        });
    }

    /// The part of the screen that is all picture, whatever toasts and strips are showing.
    pub fn picture(&self) -> RgbImage {
        self.region((280, 140), (640, 400))
    }

    pub fn region(&self, (left, top): Point, (width, height): Point) -> RgbImage {
        let dump = fs::read(self.path("Xvfb_screen0")).unwrap();
        let header = |field: usize| u32::from_be_bytes(dump[4 * field..][..4].try_into().unwrap()) as usize;
        let (pixels, stride) = (&dump[header(0) + 12 * header(19)..], header(12));
        RgbImage::from_fn(width, height, |x, y| {
            let pixel = &pixels[(y + top) as usize * stride + (x + left) as usize * 4..];
            [pixel[2], pixel[1], pixel[0]].into()
        })
    }

    /// Presses F12, and returns the file that it should make.
    pub fn screenshot(&self, name: &str) -> RgbImage {
        self.act("key F12");
        until("the screenshot is written", || self.path(name).metadata().is_ok_and(|file| file.len() > 0));
        image::open(self.path(name)).unwrap().into_rgb8()
    }
}

/// The share of the pixels that differ to the eye.
pub fn changed(a: &RgbImage, b: &RgbImage) -> f64 {
    assert_eq!(a.dimensions(), b.dimensions());
    let differing = a.pixels().zip(b.pixels()).filter(|(a, b)| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 4));
    differing.count() as f64 / f64::from(a.width() * a.height())
}
