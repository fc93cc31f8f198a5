//! What ffprobe reads of a video.

use std::path::Path;
use std::process::Command;

/// Its width, its height, its count of frames, and its length in hundredths of a second.
pub fn probe(video: &Path) -> [u32; 4] {
    let asked = "-v error -count_frames -show_entries stream=width,height,nb_read_frames:format=duration -of json";
    let output = Command::new("ffprobe").args(asked.split(' ')).arg(video).output();
    let output = output.expect("the tests need ffmpeg: run tools/setup --tests");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let found: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let number = |value: &serde_json::Value| value.to_string().trim_matches('"').parse::<f64>().unwrap();
    let [width, height, frames] = ["width", "height", "nb_read_frames"].map(|key| number(&found["streams"][0][key]));
    [width, height, frames, 100.0 * number(&found["format"]["duration"])].map(|number| number.round() as u32)
}
