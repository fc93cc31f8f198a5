//! Renders one finished image.

use std::time::{Duration, Instant};

use super::darkness::Darkness;
use super::history::frames_wanted;
use super::request::Product;
use super::{Frame, Renderer};
use crate::formats::Picture;
use crate::gpu::{self, Result};
use crate::passes::exposure::Metering;
use crate::passes::{exposure, gi};
use crate::scene::Pixels;
use crate::settings::{MODE, Mode, Needs};

/// How often work on the host is asked whether it has finished.
const POLL: Duration = Duration::from_millis(5);

pub(crate) enum StillImage {
    Display(Pixels),
    Linear(Picture),
}

pub(crate) struct Still {
    pub image: StillImage,
    /// How many samples or frames it is the mean of.
    pub frames: u32,
    /// What automatic exposure found, if it is on.
    pub metering: Option<Metering>,
    /// What is missing from it for want of light, if anything is.
    pub(super) darkness: Option<Darkness>,
    /// For radiance over a plain background, the fraction of each pixel that is not the background.
    pub coverage: Option<Vec<f32>>,
    /// Whether it ran to its end, and was not told to stop.
    pub is_complete: bool,
}

impl Renderer {
    /// Waits for what a frame has solved in the background, or until `proceed` says to stop.
    pub fn prepare(&mut self, frame: &Frame, mut proceed: impl FnMut() -> bool) -> Result<()> {
        let (settings, _) = self.in_force(frame.settings);
        if settings.allowed_error() > 0.0 {
            self.submit()?;
            self.declare(frame, Product::Nothing, 0, |_, _| Ok(()))?;
            self.scene.begin_levels();
            while self.scene.awaits_levels()? && proceed() {
                std::thread::sleep(POLL);
            }
            self.restart();
        }
        if !settings.needs(Needs::PRECOMPUTATION) {
            return Ok(());
        }
        self.submit()?;
        loop {
            self.declare(frame, Product::Nothing, 0, |_, _| Ok(()))?;
            while self.host.precomputed() < 1.0 && self.host.is_busy() {
                if !proceed() {
                    return Ok(());
                }
                std::thread::sleep(POLL);
            }
            if self.host.precomputed() >= 1.0 {
                self.restart();
                return Ok(());
            }
        }
    }

    /// Draws a frame until it has converged, or until `proceed`, given the frames done and wanted, says to stop.
    pub fn still(&mut self, frame: &Frame, linear: bool, proceed: impl FnMut(u32, u32) -> bool) -> Result<Still> {
        self.watched_still(frame, linear, proceed, None)
    }

    /// The same, and a `watcher` is shown the picture so far now and then.
    pub fn watched_still(
        &mut self,
        frame: &Frame,
        linear: bool,
        mut proceed: impl FnMut(u32, u32) -> bool,
        watcher: Option<&dyn Fn(Pixels)>,
    ) -> Result<Still> {
        let (settings, failure) = (&frame.chosen_settings(), self.gi_failure.clone());
        let mut draw =
            |this: &mut Self, settings| this.converged(&Frame { settings, ..*frame }, linear, &mut proceed, watcher);
        let mut still = draw(self, settings)?;
        if self.gi_failure != failure {
            // A fallback has replaced the method of indirect light, so draw again and wait for its solver.
            still = draw(self, settings)?;
        }
        let (darkness, ambient) = (still.darkness, &gi::decided(settings, false));
        if darkness == Some(Darkness::ShownAmbient) {
            still = draw(self, ambient)?;
        }
        self.notices.extend(darkness.map(Darkness::notice));
        Ok(Still { darkness, ..still })
    }

    /// Draws a frame with just the settings that it has.
    pub(super) fn converged(
        &mut self,
        frame: &Frame,
        linear: bool,
        mut proceed: impl FnMut(u32, u32) -> bool,
        watcher: Option<&dyn Fn(Pixels)>,
    ) -> Result<Still> {
        /// Often enough to see it refine, and seldom enough to cost little.
        const PREVIEW_EVERY: Duration = Duration::from_secs(1);
        let (mut shown, mut is_complete) = (None::<Instant>, true);
        // It is asked only while there is more to do.
        let mut proceed = |done, wanted| {
            is_complete &= proceed(done, wanted);
            is_complete
        };
        let frame = &Frame { settings: &gi::for_still(frame.settings, frame.size), ..*frame };
        // A still needs no extra frames for exposure to adapt.
        let wanted = frames_wanted(&self.in_force(frame.settings).0.settings.with_value(exposure::AUTO, false));
        self.scene.traced.expect_stillness();
        self.prepare(frame, || proceed(0, wanted))?;
        self.restart();
        // Only the path tracer can show what it has without drawing one more.
        let last_draws = frame.settings[MODE] != Mode::Path;
        let frames = |this: &Self| this.history.still_frames() + u32::from(last_draws);
        let is_done = |this: &Self| frames(this) >= wanted || this.history.progress(frame.settings) >= 1.0;
        while frames(self) == 0 || !is_done(self) && proceed(frames(self), wanted) {
            if let Some(watcher) = watcher.filter(|_| shown.is_none_or(|shown| shown.elapsed() > PREVIEW_EVERY)) {
                self.record(frame, Product::Display(Default::default()), wanted)?;
                let output = self.finish()?;
                watcher(self.read_pixels(&output)?);
                shown = Some(Instant::now());
                continue;
            }
            self.record(frame, Product::Nothing, wanted)?;
            self.submit()?;
            self.catch_up()?;
        }
        if self.host.owes_result() {
            // A frame that adds no sample is the picture's last, so the host takes that one.
            self.record(frame, Product::Nothing, 0)?;
            self.catch_up()?;
            while self.host.is_busy() {
                std::thread::sleep(POLL);
            }
        }
        let frames = frames(self);
        self.record(frame, if linear { Product::Linear } else { Product::Display(Default::default()) }, 0)?;
        let output = self.finish()?;
        let [width, height] = output.image.desc.size.into();
        let mut image = match linear {
            true => StillImage::Linear(Picture { width, height, pixels: gpu::download(&self.device, &output.image)? }),
            false => StillImage::Display(self.read_pixels(&output)?),
        };
        let coverage = match &mut image {
            StillImage::Linear(picture) if frame.settings.plain_background().is_some() && frame.inspected.is_none() => {
                Some(picture.pixels.iter_mut().map(|[.., alpha]| std::mem::replace(alpha, 1.0)).collect())
            }
            _ => None,
        };
        let metering = self.read_metering(&output)?;
        self.device.instance.check_validation()?;
        let darkness = metering.and_then(|metering| Darkness::of(frame, metering, self.scene.environment.mean()));
        let metering = metering.filter(|_| frame.settings[exposure::AUTO]);
        Ok(Still { image, frames, metering, darkness, coverage, is_complete })
    }
}
