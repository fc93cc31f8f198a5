//! MP4 and WebM, by the `ffmpeg` program. No shell starts it, and it is never told the name that the user gave.

use std::ffi::OsString;
use std::fs::File;
use std::io::{ErrorKind, Read, Seek, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail, ensure};

use super::plan::{VideoFormat, VideoPlan};
use crate::scene::Pixels;

/// Each format's encoders, best first, with options for a quality at which no fault is seen. Not every build has x264.
const H264: [&str; 3] = ["libx264 -crf 17", "libopenh264 -b:v 20M", "mpeg4 -q:v 2"];
const VPX: [&str; 2] = ["libvpx-vp9 -crf 22 -b:v 0 -row-mt 1 -cpu-used 3", "libvpx -crf 8 -b:v 20M -auto-alt-ref 0"];
/// Colours are converted and labelled as what they are, or players would guess.
const COLORS: &str = "-vf scale=out_color_matrix=bt709:flags=accurate_rnd+full_chroma_inp -colorspace bt709 \
    -color_primaries bt709 -color_trc iec61966-2-1";

fn command() -> Command {
    let mut command = Command::new("ffmpeg");
    command.args(["-hide_banner", "-loglevel", "error"]).stdin(Stdio::null());
    // Ctrl-C is ours to handle: it ends the video with the pictures so far.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
}

pub(super) fn encoder_for(format: VideoFormat) -> Result<&'static str> {
    let listed = match command().arg("-encoders").output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            bail!("this kind of video needs the program ffmpeg, which was not found; install it, or write a .gif")
        }
        output => String::from_utf8_lossy(&output.context("ffmpeg could not be started")?.stdout).into_owned(),
    };
    let wanted = if format == VideoFormat::Mp4 { &H264[..] } else { &VPX[..] };
    let name = |encoder: &'static str| encoder.split(' ').next().unwrap_or_default();
    let found = wanted.iter().copied().find(|encoder| listed.split_whitespace().any(|word| word == name(encoder)));
    found.with_context(|| format!("this build of ffmpeg has no {} encoder; a .gif needs none", name(wanted[0])))
}

pub(super) struct Ffmpeg {
    child: Child,
    /// What it prints. A pipe that nobody reads would fill, and stop it.
    log: File,
    keeps_alpha: bool,
}

impl Ffmpeg {
    pub fn start(draft: &Path, plan: VideoPlan) -> Result<Self> {
        let keeps_alpha = plan.transparent && plan.format == VideoFormat::Webm;
        let (given, stored) = match (keeps_alpha, plan.halves_color()) {
            (true, _) => ("rgba", "yuva420p"),
            (false, true) => ("rgb24", "yuv420p"),
            (false, false) => ("rgb24", "yuv444p"),
        };
        let container = if plan.format == VideoFormat::Mp4 { "mp4 -movflags +faststart" } else { "webm" };
        let (VideoPlan { size, fps, .. }, encoder) = (plan, encoder_for(plan.format)?);
        let input =
            format!("-f rawvideo -pix_fmt {given} -video_size {}x{} -framerate {fps} -i pipe:0", size.x, size.y);
        let options = format!("{input} {COLORS} -c:v {encoder} -pix_fmt {stored} -y -f {container}");
        // With its protocol named, no folder can be taken for an option or for another protocol.
        let mut output = OsString::from("file:");
        output.push(draft);
        let (mut command, log) = (command(), tempfile::tempfile()?);
        command
            .args(options.split(' '))
            .arg(output)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(log.try_clone()?);
        Ok(Self { child: command.spawn().context("ffmpeg could not be started")?, log, keeps_alpha })
    }

    pub fn add(&mut self, picture: &Pixels) -> Result<()> {
        let pipe = self.child.stdin.as_mut().context("ffmpeg has ended")?;
        let written =
            if self.keeps_alpha { pipe.write_all(&picture.rgba) } else { pipe.write_all(&picture.over_black()) };
        if written.is_err() {
            self.finish()?;
            bail!("ffmpeg ended before the video did");
        }
        Ok(())
    }

    pub fn finish(&mut self) -> Result<()> {
        // Waiting closes the pipe, which tells it that there are no more pictures.
        let (status, mut said) = (self.child.wait()?, Vec::new());
        self.log.rewind()?;
        self.log.read_to_end(&mut said)?;
        let said = String::from_utf8_lossy(&said);
        ensure!(status.success(), "ffmpeg failed: {}", said.lines().next().map_or(status.to_string(), String::from));
        Ok(())
    }
}

impl Drop for Ffmpeg {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
