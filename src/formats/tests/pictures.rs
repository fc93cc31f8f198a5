//! Writing rendered images, and merging their sample ranges.

use std::path::Path;

use super::{Folder, assert_mentions, quadrants};
use crate::formats::{
    Error, Layers, OutputFormat, Picture, Report, SampleRange, merge_renders, read_picture, write_display,
    write_layered_exr,
};

fn write_exr(path: &Path, picture: &Picture, alpha: bool, samples: Option<&SampleRange>) -> Result<(), Error> {
    write_layered_exr(path, picture, alpha, samples.map_or(&[], std::slice::from_ref), &Layers::default())
}

fn flat(width: u32, value: f32) -> Picture {
    Picture { width, height: 1, pixels: vec![[value, value, value, 1.0]; width as usize] }
}

fn range(first: u32, count: u32) -> SampleRange {
    SampleRange { first, count, signature: "scène".into(), exposure: -1.5 }
}

impl Folder {
    fn with_render(self, name: &str, picture: &Picture, samples: Option<SampleRange>) -> Self {
        write_exr(&self.path(name), picture, false, samples.as_ref()).unwrap();
        self
    }

    fn merge(&self, inputs: &[&str], output: &str, report: &mut Report) -> Result<u64, Error> {
        merge_renders(&inputs.iter().map(|name| self.path(name)).collect::<Vec<_>>(), &self.path(output), report)
    }
}

#[test]
fn exr_keeps_every_bit_and_its_range() {
    let (folder, picture) =
        (Folder::new(), Picture { width: 1, height: 2, pixels: vec![[1e9, 0.1, -0.5, 0.25], [0.0; 4]] });
    write_exr(&folder.path("a.exr"), &picture, true, Some(&range(8, 4))).unwrap();
    let read = read_picture(&folder.path("a.exr"), &mut Report::default()).unwrap();
    assert_eq!((read.picture, read.samples, read.has_alpha), (picture, vec![range(8, 4)], true));
}

#[test]
fn display_formats_come_back_as_they_were_written() {
    let folder = Folder::new();
    for path in ["a.PNG", "a.ppm"].map(|name| folder.path(name)) {
        write_display(&path, &quadrants(), true).unwrap();
        assert_eq!(read_picture(&path, &mut Report::default()).unwrap().for_display(0.0), quadrants());
    }
    assert_mentions(&OutputFormat::of(&folder.path("a.gif")).unwrap_err().to_string(), &["a.gif", ".png"]);
}

#[test]
fn tone_mapping_takes_off_only_the_fresnel_floor_below_its_knee() {
    // 0.54 - 0.04 is 188 in sRGB.
    assert_eq!([0.0, 0.54, 1e6].map(|value| flat(1, value).tone_mapped(0.0).rgba[0]), [0, 188, 255]);
}

#[test]
fn merging_weighs_by_count_in_any_grouping() {
    let folder = Folder::new()
        .with_render("a.exr", &flat(2, 8.0), Some(range(0, 1)))
        .with_render("b.exr", &flat(2, 2.0), Some(range(1, 4)))
        .with_render("c.exr", &flat(2, 0.0), Some(range(5, 3)));
    let mut report = Report::default();
    assert_eq!(folder.merge(&["c.exr", "a.exr"], "ends.exr", &mut report), Ok(4));
    assert_mentions(&report.warnings[0], &["samples 1 to 4"]);
    assert_eq!(folder.merge(&["ends.exr", "b.exr"], "all.exr", &mut report), Ok(8));
    let all = read_picture(&folder.path("all.exr"), &mut report).unwrap();
    assert_eq!((all.picture, all.samples), (flat(2, 2.0), vec![range(0, 8)]));
}

#[test]
fn renders_that_do_not_belong_together_are_refused() {
    for (width, samples, cause) in [
        (2, Some(range(3, 4)), "both hold samples 3 to 3"),
        (3, Some(range(4, 4)), "it is 3x1"),
        (2, Some(SampleRange { signature: "other".into(), ..range(4, 4) }), "does not match"),
        (2, None, "records no samples"),
    ] {
        let folder = Folder::new().with_render("a.exr", &flat(2, 1.0), Some(range(0, 4))).with_render(
            "b.exr",
            &flat(width, 1.0),
            samples,
        );
        let error = folder.merge(&["a.exr", "b.exr"], "out.png", &mut Report::default()).unwrap_err();
        assert_mentions(&error.to_string(), &["b.exr", cause]);
        assert!(!folder.path("out.png").exists());
    }
}
