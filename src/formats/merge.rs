//! Joining path-traced images of different sample ranges.

use std::path::{Path, PathBuf};

use glam::{DVec4, Vec4};

use super::error::InFile;
use super::picture::{StoredPicture, write_layered_exr};
use super::{
    Error, Layers, OutputFormat, Picture, Report, SampleRange, check_writable, read_file, read_picture, write_display,
};

/// Writes the mean of `inputs`, weighted by their sample counts, and returns how many samples that holds.
///
/// An EXR output records its ranges, and can be merged again. Any other is tone mapped.
pub(crate) fn merge_renders(inputs: &[PathBuf], output: &Path, report: &mut Report) -> Result<u64, Error> {
    let format = OutputFormat::of(output)?;
    check_writable(output)?;
    let (mut sum, mut layers) = (None::<Sum>, Layers::default());
    for path in inputs {
        let render = read_picture(path, report)?;
        if render.samples.iter().all(|range| range.count == 0) {
            return Err(Error::new(path, "it records no samples: only EXR files from `--mode path` can be merged"));
        }
        sum.get_or_insert_with(|| Sum::like(&render)).add(path, render)?;
        // Every range has the same layers.
        layers.complete_from(Layers::read(&read_file(path, report)?).in_file(path)?);
    }
    let sum = sum.ok_or_else(|| Error::new(output, "there is nothing to merge"))?;

    let ranges = sum.joined_ranges();
    for pair in ranges.windows(2) {
        let gap = format!("samples {} to {} are in none of the files", end(&pair[0]), pair[1].first - 1);
        report.warn(Error::new(output, gap));
    }
    let count: u64 = ranges.iter().map(|range| u64::from(range.count)).sum();
    let pixels = sum.pixels.iter().map(|total| (total / count as f64).as_vec4().into()).collect();
    let picture = Picture { width: sum.size.0, height: sum.size.1, pixels };
    match format.is_linear() {
        true => write_layered_exr(output, &picture, sum.has_alpha, &ranges, &layers)?,
        false => write_display(output, &picture.tone_mapped(ranges[0].exposure), sum.has_alpha)?,
    }
    Ok(count)
}

/// One past the last sample.
fn end(range: &SampleRange) -> u64 {
    u64::from(range.first) + u64::from(range.count)
}

struct Sum<'a> {
    size: (u32, u32),
    has_alpha: bool,
    pixels: Vec<DVec4>,
    /// Each with the file that it came from.
    ranges: Vec<(SampleRange, &'a Path)>,
}

impl<'a> Sum<'a> {
    fn like(render: &StoredPicture) -> Self {
        let Picture { width, height, ref pixels } = render.picture;
        Self {
            size: (width, height),
            has_alpha: render.has_alpha,
            pixels: vec![DVec4::ZERO; pixels.len()],
            ranges: Vec::new(),
        }
    }

    fn add(&mut self, path: &'a Path, render: StoredPicture) -> Result<(), Error> {
        let Picture { width, height, pixels } = render.picture;
        let weight: f64 = render.samples.iter().map(|range| f64::from(range.count)).sum();
        for range in render.samples {
            for (known, source) in &self.ranges {
                let source = source.display();
                let (first, last) = (range.first.max(known.first), end(&range).min(end(known)));
                let conflict = if (width, height) != self.size {
                    format!("it is {width}x{height}, and {source} is {}x{}", self.size.0, self.size.1)
                } else if !range.shares_tracer_with(&known.signature) {
                    format!("it and {source} are from versions of Halation that trace light differently")
                } else if range.signature != known.signature || render.has_alpha != self.has_alpha {
                    format!("it does not match {source}: their scene, camera, settings or seed differ")
                } else if u64::from(first) < last {
                    format!("it overlaps {source}: both hold samples {first} to {}", last - 1)
                } else {
                    continue;
                };
                return Err(Error::new(path, conflict));
            }
            self.ranges.push((range, path));
        }
        for (total, pixel) in self.pixels.iter_mut().zip(pixels) {
            *total += Vec4::from(pixel).as_dvec4() * weight;
        }
        Ok(())
    }

    /// The ranges in order, with those that touch made one.
    fn joined_ranges(&self) -> Vec<SampleRange> {
        let mut ranges: Vec<_> = self.ranges.iter().map(|(range, _)| range.clone()).filter(|r| r.count > 0).collect();
        ranges.sort_by_key(|range| range.first);
        ranges.dedup_by(|next, joined| {
            let touches = end(joined) == u64::from(next.first);
            if touches {
                joined.count = joined.count.saturating_add(next.count);
            }
            touches
        });
        ranges
    }
}
