//! Shares the photons among the lights and their targets.

use std::f32::consts::PI;

use glam::{Vec3, Vec4};

use crate::device_scene::Light;
use crate::passes::Context;
use crate::scene::LightKind;
use crate::scene::color::luminance;
use crate::settings::Caustics;
use crate::shared::Queue;

/// The flux of each source is only estimated, so this share of the photons is dealt out evenly.
const EVEN_SHARE: f32 = 0.2;

/// A sphere round some glass or mirror.
pub(super) struct Target {
    center: Vec3,
    radius: f32,
    /// About how many pixels a unit of area covers there, so that every caustic gets as many photons a pixel.
    importance: f32,
}

pub(super) struct Source {
    pub queue: Queue,
    /// Its place in the table of lights, if it is a sun or a lamp.
    light: usize,
    /// About the flux that it sends the targets, each counted by its importance.
    weight: f32,
}

impl Target {
    pub fn all(context: &Context) -> Vec<Self> {
        let target = |sphere: &Vec4| {
            let (center, radius) = (sphere.truncate(), sphere.w);
            let distance = if context.view.orthographic.is_some() { 1.0 } else { center.distance(context.view.eye) };
            Self { center, radius, importance: distance.max(radius).powi(-2) }
        };
        context.scene.traced.casters.iter().map(target).collect()
    }

    pub fn rows(&self) -> [Vec4; 2] {
        [self.center.extend(self.radius), Vec4::splat(self.importance)]
    }

    fn weighted_area(&self) -> f32 {
        self.importance * PI * self.radius.powi(2)
    }

    fn weighted_solid_angle(&self, from: Vec3) -> f32 {
        self.weighted_area() / self.center.distance(from).max(self.radius).powi(2)
    }
}

impl Source {
    pub fn all(context: &Context, targets: &[Target]) -> Vec<Self> {
        let scene = context.scene;
        let area: f32 = targets.iter().map(Target::weighted_area).sum();
        let of_light = |(index, light): (usize, &Light)| {
            let size = if let LightKind::Area { size } = light.kind { size.x * size.y } else { 1.0 };
            let (queue, reach) = match light.is_sun() {
                true => (Queue::Suns, area),
                false => (Queue::Lamps, targets.iter().map(|it| it.weighted_solid_angle(light.position)).sum()),
            };
            // A light with no shadow shines through the glass as it is.
            light.casts.then(|| Self { queue, light: index, weight: luminance(light.intensity) * size * reach })
        };
        // As the table of lights has them.
        let (suns, lamps): (Vec<_>, Vec<_>) = scene.lights.iter().partition(|light| light.is_sun());
        let mut sources = Vec::from_iter(suns.into_iter().chain(lamps).enumerate().filter_map(of_light));

        // Glowing triangles are taken to be a quarter of the scene away.
        let from_emitters = scene.traced.emitted_power() * area / (scene.vicinity.size().length() / 4.0).powi(2);
        // The path tracer finds an even sky through glass with less noise than photons have.
        let with_sky = context.settings.caustics == Caustics::Photons || scene.traced.has_highlights;
        let from_sky = if with_sky { 4.0 * PI * scene.environment.mean() * area } else { 0.0 };
        for (queue, flux) in [(Queue::Emitters, from_emitters), (Queue::Environment, from_sky)] {
            sources.push(Self { queue, light: 0, weight: flux * scene.light_scale });
        }
        sources.retain(|source| source.weight > 0.0 && source.weight.is_finite());
        sources
    }

    /// As `photons/emission.glsl` reads them.
    pub fn rows(sources: &[Self]) -> Vec<Vec4> {
        let (total, mut so_far) = (sources.iter().map(|source| source.weight).sum::<f32>(), 0.0);
        let row = |source: &Self| {
            let chance = (1.0 - EVEN_SHARE) * source.weight / total + EVEN_SHARE / sources.len() as f32;
            so_far += chance;
            Vec4::new(so_far, chance, source.queue as u32 as f32, source.light as f32)
        };
        sources.iter().map(row).collect()
    }
}
