//! Divides the photons among the lights, and among the targets that they are aimed at.

use std::f32::consts::PI;

use glam::{Vec3, Vec4};

use super::casters::Casters;
use super::technique::{CAUSTICS, Caustics};
use crate::device_scene::Light;
use crate::passes::Context;
use crate::scene::LightKind;
use crate::scene::color::luminance;
use crate::shared::Queue;

/// The flux of each source is only estimated, so this fraction of the photons is divided equally.
const UNIFORM_FRACTION: f32 = 0.2;

/// Spheres round the camera's target, in heights of the view there. Each is four times the last, for what is reflected
/// or refracted into view from farther off.
const VIEW_RADII: [f32; 3] = [0.75, 3.0, 12.0];

/// A sphere round some glass or mirror, or else round what is in view.
pub(super) struct Target {
    is_caster: bool,
    center: Vec3,
    radius: f32,
    /// About how many pixels a unit of area covers there, so that every caustic gets as many photons a pixel.
    importance: f32,
}

pub(super) struct Source {
    pub queue: Queue,
    /// The index in the table of lights, for a sun or a lamp.
    light: usize,
    /// An estimate of the flux that the source sends to the targets, each weighted by its importance.
    weight: f32,
    /// What the importance of the targets round the view is multiplied by.
    view_importance: f32,
}

impl Target {
    pub fn all(context: &Context) -> Vec<Self> {
        let view = &context.view;
        let target = |is_caster, center: Vec3, radius: f32| {
            let distance = if view.orthographic.is_some() { 1.0 } else { center.distance(view.eye) };
            // The spheres round the view get a sun's photons in equal shares.
            Self {
                is_caster,
                center,
                radius,
                importance: if is_caster { distance.max(radius) } else { radius }.powi(-2),
            }
        };
        let casters = context
            .host
            .get::<Casters>()
            .into_iter()
            .flat_map(|casters| &casters.spheres)
            .map(|sphere| target(true, sphere.truncate(), sphere.w));
        let height = 2.0 * view.half_extent.y * if view.orthographic.is_some() { 1.0 } else { view.focus };
        let radii = VIEW_RADII.into_iter().map(|heights| heights * height);
        let in_scene = radii.filter(|&radius| radius < context.scene.vicinity.size().length());
        casters.chain(in_scene.map(|radius| target(false, view.eye + view.forward * view.focus, radius))).collect()
    }

    pub fn rows(&self) -> [Vec4; 2] {
        [self.center.extend(self.radius), self.importance * if self.is_caster { Vec4::X } else { Vec4::Y }]
    }

    fn weighted_area(&self) -> f32 {
        self.importance * PI * self.radius.powi(2)
    }

    fn weighted_solid_angle(&self, from: Vec3) -> f32 {
        // As in `photons/target_sampling.glsl`: from inside, a target covers the whole sphere of directions.
        let sine = self.radius / self.center.distance(from);
        let height = if sine < 1.0 { sine * sine / (1.0 + (1.0 - sine * sine).sqrt()) } else { 2.0 };
        self.importance * 2.0 * PI * height
    }
}

/// A light's factor on the importance of the targets round the view. `size` returns a target's size as the light sees
/// it, times its importance. `toward` returns the direction and the distance from a point to the light.
///
/// Only a few of the photons through a pool, a glass roof or a lamp's own bulb would land in view. So where a caster
/// covers the view from the light, half of them are sent there.
fn view_importance(targets: &[Target], size: impl Fn(&Target) -> f32, toward: impl Fn(Vec3) -> (Vec3, f32)) -> f32 {
    let (casters, views): (Vec<_>, Vec<_>) = targets.iter().partition(|target| target.is_caster);
    let Some(&view) = views.first() else { return 0.0 };
    let (direction, distance) = toward(view.center);
    let covers = |caster: &&Target| {
        let nearest = view.center + direction * (caster.center - view.center).dot(direction).clamp(0.0, distance);
        nearest.distance(caster.center) < caster.radius
            && size(caster) / caster.importance > size(view) / view.importance
    };
    let sum = |targets: &[&Target]| targets.iter().map(|target| size(target)).sum::<f32>();
    if casters.iter().any(covers) { sum(&casters) / sum(&views) } else { 0.0 }
}

impl Source {
    pub fn all(context: &Context, targets: &[Target]) -> Vec<Self> {
        let (scene, casters) = (context.scene, || targets.iter().filter(|target| target.is_caster));
        let area: f32 = casters().map(Target::weighted_area).sum();
        let of_light = |(index, light): (usize, &Light)| {
            let size = if let LightKind::Area { size } = light.kind { size.x * size.y } else { 1.0 };
            let solid_angle = |target: &Target| target.weighted_solid_angle(light.position);
            let (to_sun, to_lamp) =
                ((-light.frame.z_axis, f32::MAX), |from| Vec3::normalize_and_length(light.position - from));
            let (queue, reach, view_importance) = match light.is_sun() {
                true => (Queue::Suns, area, view_importance(targets, Target::weighted_area, |_| to_sun)),
                false => {
                    (Queue::Lamps, casters().map(solid_angle).sum(), view_importance(targets, solid_angle, to_lamp))
                }
            };
            let weight = luminance(light.intensity) * size * reach;
            // A light with no shadow shines through the glass as it is.
            light.casts.then_some(Self { queue, light: index, weight, view_importance })
        };
        // In the order of the table of lights.
        let (suns, lamps): (Vec<_>, Vec<_>) = scene.lights.iter().partition(|light| light.is_sun());
        let mut sources = Vec::from_iter(suns.into_iter().chain(lamps).enumerate().filter_map(of_light));

        // Emissive triangles are taken to be a quarter of the scene away.
        let from_emitters = scene.traced.emitted_power() * area / (scene.vicinity.size().length() / 4.0).powi(2);
        // The path tracer finds an even sky through glass with less noise than photons have.
        let with_sky = context.settings[CAUSTICS] == Caustics::Photons || scene.traced.has_sun;
        let from_sky = if with_sky { 4.0 * PI * scene.environment.mean() * area } else { 0.0 };
        // Emitters and the sky shine from all around, so a caster covers the view only if it contains it.
        let view_importance = view_importance(targets, Target::weighted_area, |_| (Vec3::Y, 0.0));
        for (queue, flux) in [(Queue::Emitters, from_emitters), (Queue::Environment, from_sky)] {
            sources.push(Self { queue, light: 0, weight: flux * scene.pre_exposure, view_importance });
        }
        sources.retain(|source| source.weight > 0.0 && source.weight.is_finite());
        sources
    }

    /// Whether glass or a mirror covers the view, as seen from this source.
    pub fn lights_view(&self) -> bool {
        self.view_importance > 0.0
    }

    /// The rows that `photons/emission.glsl` reads.
    pub fn rows(sources: &[Self]) -> Vec<Vec4> {
        let (total, mut cdf) = (sources.iter().map(|source| source.weight).sum::<f32>(), 0.0);
        let row = |source: &Self| {
            let pmf = (1.0 - UNIFORM_FRACTION) * source.weight / total + UNIFORM_FRACTION / sources.len() as f32;
            cdf += pmf;
            Vec4::new(cdf, pmf, (8 * source.light + source.queue as usize) as f32, source.view_importance)
        };
        sources.iter().map(row).collect()
    }
}
