//! A signal leaves no scratch file behind, and no ffmpeg running.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::folder::Folder;

const ENDLESS_VIDEO: &str = "render scene.toml --size 32x18 --set gi=off --turntable 100000 -o";

/// The program, which ends with the test however that ends.
struct Running(Child);

impl Running {
    /// Heeds every signal, even if the tests run in the background or under `nohup`.
    fn start(folder: &Folder, line: &str, change: impl FnOnce(&mut Command) -> &mut Command) -> Self {
        let mut command = Command::new("env");
        command.args(["--default-signal", env!("CARGO_BIN_EXE_halation")]).args(line.split(' '));
        Self(change(command.current_dir(folder.path(""))).spawn().unwrap())
    }

    fn send(&self, signal: Signal) {
        kill(Pid::from_raw(self.0.id().cast_signed()), signal).unwrap();
    }

    #[track_caller]
    fn end_by(mut self, signal: Signal) {
        self.send(signal);
        assert_eq!(self.0.wait().unwrap().signal(), Some(signal as i32));
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// The limit is there only to end a test that would hang.
#[track_caller]
fn until(what: &str, condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(180), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(1));
    }
}

fn has_begun_a_draft(folder: &Folder) -> bool {
    folder.contents().iter().any(|(path, bytes)| path.extension().is_some_and(|end| end == "tmp") && !bytes.is_empty())
}

#[test]
fn a_video_is_discarded() {
    let folder = Folder::new();
    for (name, signal) in [("a.mp4", Signal::SIGTERM), ("a.gif", Signal::SIGHUP)] {
        folder.write(name, "old");
        let before = folder.contents();
        let running = Running::start(&folder, &format!("{ENDLESS_VIDEO} {name}"), |command| command);
        until("the video is begun", || has_begun_a_draft(&folder));
        running.end_by(signal);
        assert!(folder.contents() == before, "{name}");
    }
}

#[test]
fn an_ffmpeg_that_hangs_is_killed_with_its_children() {
    let folder = Folder::new();
    let path = folder.fake_ffmpeg("cat >/dev/null; sleep 600 & echo $$ $! >ids.new; mv ids.new ids; wait");
    let line = "render scene.toml --size 32x18 --set gi=off --turntable 2 -o a.mp4";
    let running = Running::start(&folder, line, |command| command.env("PATH", path));
    until("ffmpeg has all the frames", || folder.path("ids").exists());
    running.end_by(Signal::SIGTERM);
    for id in fs::read_to_string(folder.path("ids")).unwrap().split_whitespace() {
        // One that nobody has waited for yet is listed with no command line.
        until("ffmpeg is gone", || fs::read(format!("/proc/{id}/cmdline")).unwrap_or_default().is_empty());
    }
    assert!(folder.contents().keys().all(|path| path.extension().is_none_or(|end| end == "toml")));
}

#[test]
fn a_half_unpacked_zip_is_removed() {
    let folder = Folder::new();
    folder.zip("set.zip", (0..9000).map(|number| (format!("{}/{number}/a.txt", number % 50), "text")));
    let scratch = folder.path("scratch");
    fs::create_dir(&scratch).unwrap();
    let entries = |path: &std::path::Path| fs::read_dir(path).into_iter().flatten().flatten();
    for (line, signal) in [
        ("info set.zip", Signal::SIGINT),
        ("render set.zip -o a.png", Signal::SIGINT),
        ("export set.zip -o a.obj", Signal::SIGTERM),
    ] {
        let running = Running::start(&folder, line, |command| command.env("TMPDIR", &scratch));
        until("it is unpacking", || entries(&scratch).any(|unpacked| entries(&unpacked.path()).next().is_some()));
        running.end_by(signal);
        assert_eq!(entries(&scratch).count(), 0, "{line}");
    }
}

#[test]
fn under_nohup_a_render_outlasts_its_terminal() {
    let folder = Folder::new();
    let mut command = folder.command_after("trap '' HUP", &format!("{ENDLESS_VIDEO} a.gif"));
    let mut running = Running(command.spawn().unwrap());
    until("the video is begun", || has_begun_a_draft(&folder));
    running.send(Signal::SIGHUP);
    running.send(Signal::SIGINT);
    assert_eq!(running.0.wait().unwrap().code(), Some(1));
    assert_eq!(folder.image("a.gif").width(), 32, "Ctrl-C should keep the frames so far");
}
