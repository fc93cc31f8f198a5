//! Resolves a frame's settings and history, then has the recipe declare its graph.

use std::cell::RefCell;
use std::time::Instant;

use glam::UVec2;

use super::history::Step;
use super::recipe::{self, Outputs};
use super::renderer::Declared;
use super::request::{Inspection, Product, Request, Upscaling};
use super::{Frame, Renderer};
use crate::catalog::catalog;
use crate::device_scene::key_of;
use crate::gpu::Result;
use crate::graph::{Executor, Graph, Workload};
use crate::passes::host::Accumulation;
use crate::passes::path_trace::wave::wave_size;
use crate::passes::taa::jitter;
use crate::passes::technique::Conditions;
use crate::passes::{Context, Limits, Outbox, View, exposure, upscale};
use crate::settings::{Effect, MODE, Mode, Needs, Resolved, Settings};

impl Renderer {
    /// The nearest settings to `wanted` that this device can run on this scene, and what was changed to get them.
    pub(super) fn in_force(&self, wanted: &Settings) -> (Resolved, Vec<String>) {
        let failure = self.gi_failure.as_ref().filter(|(scene, _)| *scene == self.scene.scale_key());
        let failure = failure.map(|(_, error)| error.to_string());
        catalog().resolve(wanted, &Conditions { quirks: self.device.adapter.quirks, gi_failure: failure.as_deref() })
    }

    /// Changes whenever a technique's host state gives frames something new to show.
    pub(crate) fn host_version(&self) -> u64 {
        self.host.iter().map(|state| state.version()).sum()
    }

    /// Uploads what has changed, and gives `run` the frame's declaration.
    pub(super) fn declare<T>(
        &mut self,
        frame: &Frame,
        product: Product,
        samples: u32,
        run: impl FnOnce(&mut Executor, &mut dyn FnMut(&mut Graph)) -> Result<T>,
    ) -> Result<(T, Declared)> {
        let (mut settings, mut notices) = self.in_force(frame.settings);
        #[cfg(feature = "reload")]
        notices.extend(self.reload_shaders());
        let mut selection = frame.selection.to_vec();
        selection.sort_unstable();
        let size = frame.size.max(UVec2::ONE);
        self.scene.sync(
            (frame.scene, frame.time),
            (frame.vertical_camera(), size),
            &settings,
            !selection.is_empty(),
        )?;
        catalog().fit_to_scene(&mut settings, self.scene.features);
        self.host.iter_mut().try_for_each(|state| state.sync(&mut self.scene, &settings))?;
        notices.extend(self.scene.notices());

        let view = View::new(&frame.vertical_camera(), &self.scene, size);
        let view = View { lod_error: if self.scene.has_levels() { settings.allowed_error() } else { 0.0 }, ..view };
        let mut workload = self.workload(&settings, view.size);
        let wave = wave_size(&settings, workload.wave, self.waves.room);
        let most =
            |first| self.host.iter().map(|it| it.max_samples(&settings, view.size, first)).fold(samples, u32::min);
        let shown = (&self.scene, self.host_version());
        let Step { view, previous, past, batch } = self.history.advance(&settings, shown, view, most, wave.in_all);
        let upscaling = self.upscaling(frame, &settings, product, past.world_frames > 0);
        let view = upscaling.as_ref().map_or(view, |it| view.upscaled_to(it.size, jitter(past.world_frames)));
        workload.pixels = workload.pixels.saturating_mul(batch.count.max(1));
        // A frame that adds no sample is a picture's last.
        let adaptation = if samples == 0 { 1.0 } else { self.adaptation(&settings) };
        // With an exposure of the user's own, a finished picture is still metered, to tell whether any light reaches
        // it.
        let is_finished = samples == 0 || self.history.progress(&settings) >= 1.0;
        let meters = settings[exposure::AUTO] || is_finished && settings.needs(Needs::SKY_OCCLUSION);
        let sampling = self.history.sampling();
        let noise_check = sampling.as_ref().and_then(|sampling| sampling.noise_check(&settings, &batch));
        let (picture, samples) = sampling.map_or((0, 0), |sampling| (sampling.picture, sampling.done));
        let accumulation =
            Accumulation { picture, samples, is_final: is_finished, is_shown: product != Product::Nothing };
        self.host.iter_mut().try_for_each(|state| state.begin_frame(&mut self.scene, accumulation))?;
        notices.extend(self.host.iter().flat_map(|state| state.notices()));

        let request = Request {
            upscaling,
            product,
            past,
            previous,
            batch,
            measures_noise: noise_check.is_some(),
            adaptation: meters.then_some(adaptation),
            inspected: frame.inspected,
            selection: &selection,
        };
        self.executor.workload = workload;
        let limits = Limits::of(&self.device, wave);
        let (outbox, mut outputs) = (RefCell::new(Outbox { notices, ..Outbox::default() }), Outputs::default());
        let result = run(&mut self.executor, &mut |graph| {
            let context = Context::new(graph, &self.scene, (&settings, &self.host), view, limits, &outbox);
            outputs = recipe::frame(graph, &context, &request);
        })?;
        let Outbox { notices, readbacks } = outbox.into_inner();
        self.notices = notices;
        Ok((result, Declared { outputs, readbacks, noise_check, wants_levels: settings.allowed_error() > 0.0 }))
    }

    /// How far automatic exposure goes in this frame: by the time since the last, and all the way by a picture's end.
    fn adaptation(&mut self, settings: &Settings) -> f32 {
        /// The eye takes about this many seconds to get two thirds of the way used to a brighter scene.
        const ADAPTING: f32 = 0.4;
        // After a pause, the first frame must not jump.
        let seconds = std::mem::replace(&mut self.declared, Instant::now()).elapsed().as_secs_f32().min(ADAPTING / 2.0);
        let progress = self.history.progress(settings);
        (1.0 - (-seconds / ADAPTING).exp()).max(progress.powi(2))
    }

    /// `follows` tells whether the last frame was of the same settings.
    fn upscaling(&self, frame: &Frame, settings: &Resolved, product: Product, follows: bool) -> Option<Upscaling> {
        let Product::Display(Inspection { enlarged_to: Some(size), .. }) = product else { return None };
        let earlier = self.shown.clone().filter(|shown| follows && shown.desc.size == size);
        // Upscaling needs motion vectors for everything in the picture.
        let can = settings[upscale::ON] && settings[MODE] != Mode::Path && !settings.needs(Needs::FULL_RESOLUTION);
        (can && frame.inspected.is_none()).then_some(Upscaling { size, earlier })
    }

    fn workload(&self, settings: &Settings, size: UVec2) -> Workload {
        let costly = catalog().without(settings, &[Effect::Display, Effect::PostProcess]);
        let (scene, settings) = (self.scene.scale_key(), key_of(Vec::from_iter(costly.differences())));
        Workload { scene, settings, pixels: size.x.saturating_mul(size.y), wave: self.waves.paths(scene, settings) }
    }

    /// Starts afresh if the shaders have changed, and tells why if they did not compile.
    #[cfg(feature = "reload")]
    fn reload_shaders(&mut self) -> Option<String> {
        let status = crate::gpu::reload::refresh();
        if std::mem::replace(&mut self.shader_generation, status.generation) != status.generation {
            self.executor.forget();
            self.restart();
        }
        status.error
    }
}
