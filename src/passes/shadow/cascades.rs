//! Fits a sun's cascades.
//!
//! The last covers the whole scene and never moves. Each finer one is the square around a sphere that holds the view's
//! frustum out to some distance, cut down to the scene. A sphere's size does not change as the camera turns, and the
//! square moves by whole texels, so edges stay still (Valient 2008, "Stable Rendering of Cascaded Shadow Maps").
//!
//! In a wide scene the finer ones are fitted to the vicinity as if it were all, and have a range of depth of their own.

use glam::{Mat3, Mat4, Vec2, Vec3, Vec3Swizzles, Vec4};

use super::map::Map;
use super::technique::{BIAS, CACHE, CASCADES, SIZE};
use crate::device_scene::LightShadow;
use crate::passes::draw::cull::Region;
use crate::passes::occlusion::UNTESTED_TEXELS;
use crate::passes::{Context, View, draw};
use crate::scene::Bounds;
use crate::scene::color::luminance;
use crate::settings::{Needs, SHADING, Shading};
use crate::shared::CASCADE_FADE;

const MAX_SUNS: usize = 4;
/// Each cascade reaches at least this many times farther than the one before.
const LEAST_RATIO: f32 = 2.6;
/// A cascade whose texels are not this much finer than the next one's is not worth drawing.
const LEAST_GAIN: f32 = 1.5;
/// Room around a sphere for fading into the next cascade.
const PADDING: f32 = 1.1;
/// The same on each side of the vicinity, as a fraction of its size.
const BORDER: f32 = 0.125;
/// No filter reads farther than this many texels beyond a penumbra.
const FILTER_TEXELS: f32 = 12.0;

/// A rectangle across the light.
#[derive(Clone, Copy, Debug, PartialEq)]
struct CascadeRect {
    corner: Vec2,
    size: Vec2,
}

impl CascadeRect {
    /// The planes around the part where no coarser cascade is read, drawn in by `margin`.
    fn inner_planes(self, frame: Mat3, margin: f32) -> [Vec4; 4] {
        let inset = CASCADE_FADE * self.size + margin;
        let (low, high) = (self.corner + inset, self.corner + self.size - inset);
        [
            frame.x_axis.extend(-low.x),
            frame.y_axis.extend(-low.y),
            (-frame.x_axis).extend(high.x),
            (-frame.y_axis).extend(high.y),
        ]
    }
}

/// The planes along a light's `axis` that have all of a perspective view on one side, moved out by `margin`.
fn caster_culling_planes(view: &View, axis: Vec3, margin: f32) -> Vec<Vec4> {
    // A pixel more, for jitter.
    let half = view.half_extent * (1.0 + 2.0 / view.size.as_vec2());
    let edges = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)]
        .map(|(x, y)| (view.forward + view.right * half.x * x + view.up * half.y * y).normalize());
    let normals = edges.iter().filter_map(|edge| edge.cross(axis).try_normalize()).flat_map(|normal| [normal, -normal]);
    normals
        .filter(|normal| view.orthographic.is_none() && edges.iter().all(|edge| edge.dot(*normal) > -1e-6))
        .map(|normal| normal.extend(margin - normal.dot(view.eye)))
        .collect()
}

/// The maps of all suns. Records each light's maps in `shadows`.
pub(super) fn plan(context: &Context, shadows: &mut [Option<LightShadow>]) -> Vec<Map> {
    let (scene, settings) = (context.scene, context.settings);
    let mut suns: Vec<_> = scene.lights.iter().enumerate().filter(|(_, light)| light.is_sun() && light.casts).collect();
    suns.sort_by(|a, b| luminance(b.1.intensity).total_cmp(&luminance(a.1.intensity)));
    if suns.len() > MAX_SUNS {
        context.notice(format!("only the {MAX_SUNS} brightest of {} directional lights cast shadows", suns.len()));
    }
    let mut maps = Vec::new();
    for (index, sun) in suns.into_iter().take(MAX_SUNS) {
        let whole = across(scene.objects.boxes().chain(scene.objects.is_empty().then_some(scene.bounds)), sun.frame);
        let fitted = |view, bounds, across, count| fit(view, sun.frame, bounds, across, count, settings[SIZE]);
        let (rects, near) = if scene.is_wide() {
            let near = across([scene.vicinity], sun.frame);
            let near = Bounds { min: near.min - near.size() * BORDER, max: near.max + near.size() * BORDER };
            let view = toward_focus(context.view, scene.foreground());
            let finer = fitted(&view, scene.vicinity, near, settings[CASCADES].max(2) - 1);
            ([finer, fitted(&view, scene.bounds, whole, 1)].concat(), near)
        } else {
            (fitted(&context.view, scene.bounds, whole, settings[CASCADES]), whole)
        };
        let [(near_depth, to_near), (whole_depth, to_whole)] = [near, whole].map(|across| {
            let depth = across.size().z.max(0.05 * across.size().length()) * 1.02;
            (depth, Vec2::new(-1.0, across.center().z) / depth + Vec2::new(0.0, 0.5))
        });
        let mut shadow = LightShadow {
            first_map: maps.len() as u32,
            maps: rects.len() as u32,
            to_depth: Vec4::from((to_near, to_whole)),
            ..LightShadow::default()
        };
        // Probes, voxels and Gouraud's vertices look up shadows from outside the view.
        let lights_unseen = !scene.probes.is_empty() || settings.needs(Needs::OFFSCREEN_SHADOWS);
        let for_view_only = settings[draw::CULLING] && !lights_unseen && settings[SHADING] != Shading::Gouraud;
        for (level, (rect, to_uv)) in rects.iter().zip(&mut shadow.cascades).enumerate() {
            let is_last = level + 1 == rects.len();
            let (depth, to_depth) = if is_last { (whole_depth, to_whole) } else { (near_depth, to_near) };
            let penumbra = depth * sun.radius() / (1.0 - sun.radius().powi(2)).max(1e-6).sqrt();
            let (scale, offset) = (rect.size.recip(), -rect.corner / rect.size);
            *to_uv = Vec4::new(scale.x, scale.y, offset.x, offset.y);
            let [x, y] = [0, 1].map(|axis| (2.0 * scale[axis] * sun.frame.col(axis)).extend(2.0 * offset[axis] - 1.0));
            let world_to_clip =
                Mat4::from_cols(x, y, (to_depth.x * sun.frame.z_axis).extend(to_depth.y), Vec4::W).transpose();
            let mut region = Region::frustum(world_to_clip);
            // The last cascade serves every view if it is kept, and in a wide scene all that is too deep for the
            // others.
            if for_view_only && !(is_last && (settings[CACHE] || scene.is_wide())) {
                let texel = rect.size.max_element() / settings[SIZE] as f32;
                let margin = penumbra + (FILTER_TEXELS + 3.0 * settings[BIAS]) * texel;
                region.within.extend(caster_culling_planes(
                    &context.view,
                    sun.frame.z_axis,
                    margin + UNTESTED_TEXELS * texel,
                ));
                region.hole.extend(
                    rects[..level].last().into_iter().flat_map(|finer| finer.inner_planes(sun.frame, 2.0 * margin)),
                );
            }
            maps.push(Map { world_to_clip, axis: sun.frame.z_axis, lamp: None, region });
        }
        shadows[index] = Some(shadow);
    }
    maps
}

/// The view to fit cascades to in a wide scene, where its target may lie far beyond a `foreground`.
fn toward_focus(view: View, foreground: Option<f32>) -> View {
    /// The tangent of half of 6°.
    const LONG_LENS: f32 = 0.05;
    match foreground {
        Some(focus) => View { focus, ..view },
        // The eye is outside the vicinity, or nearly, and sees it along parallel rays.
        None if view.orthographic.is_none() && view.half_extent.y < LONG_LENS => {
            View { orthographic: Some(f32::INFINITY), half_extent: view.half_extent * view.focus, ..view }
        }
        None => view,
    }
}

/// The box of some `boxes` in a light's `frame`.
fn across(boxes: impl IntoIterator<Item = Bounds<Vec3>>, frame: Mat3) -> Bounds<Vec3> {
    let extents = boxes.into_iter().map(|bounds| [0, 1, 2].map(|axis| bounds.extent(frame.col(axis))));
    Bounds::of(extents.flat_map(|[x, y, z]| [0, 1].map(|end| Vec3::new(x[end], y[end], z[end]))))
}

/// Up to `count` rectangles, finest first. `across` is the scene's `bounds` in the light's `frame`.
fn fit(
    view: &View,
    frame: Mat3,
    bounds: Bounds<Vec3>,
    across: Bounds<Vec3>,
    count: u32,
    side: u32,
) -> Vec<CascadeRect> {
    let (side, diameter) = (side as f32, bounds.size().length());
    // An empty border, so that a lookup past the edge is lit.
    let size = across.size().xy().max(Vec2::splat(1e-3 * diameter)) * side / (side - 8.0);
    let whole = CascadeRect { corner: across.center().xy() - size / 2.0, size };
    let mut rects = vec![whole];

    // In a scene much larger than what is looked at, the cascades spread to reach down to that, in steps of two.
    let nearest = view.focus.max(1e-4 * diameter).log2().ceil().exp2();
    let ratio = (diameter / nearest).powf(1.0 / (count.max(2) - 1) as f32).max(LEAST_RATIO);
    for level in 1..count {
        let (split, slope) = (diameter / ratio.powi(level as i32), view.half_extent.length());
        let (ahead, radius) = match view.orthographic {
            Some(_) => (view.focus, (slope.log2().ceil() + (count - level - 1) as f32).exp2()),
            None if slope >= 1.0 => (split, split * slope),
            None => (split * (1.0 + slope * slope) / 2.0, split * (1.0 + slope * slope) / 2.0),
        };
        let center = view.eye + view.forward * ahead;
        let size = whole.size.min(Vec2::splat(2.0 * radius * PADDING));
        let coarser = rects[rects.len() - 1].size;
        if bounds.nearest_distance(center) > radius || coarser.max_element() < LEAST_GAIN * size.max_element() {
            continue;
        }
        let free = ((frame.transpose() * center).xy() - size / 2.0 - whole.corner).clamp(Vec2::ZERO, whole.size - size);
        let texel = size / side;
        rects.push(CascadeRect { corner: whole.corner + (free / texel).round() * texel, size });
    }
    rects.reverse();
    rects
}

#[cfg(test)]
mod tests {
    use super::*;

    const GROUND: Bounds<Vec3> = Bounds { min: Vec3::new(-1.0, -1.0, -0.01), max: Vec3::new(1.0, 1.0, 0.01) };

    fn rects(eye: Vec3, degrees: f32) -> Vec<CascadeRect> {
        let forward = Vec2::from_angle(degrees.to_radians()).extend(0.0);
        let view = View { half_extent: Vec2::new(0.7, 0.4), ..View::square(eye, forward, Vec3::Z, 64) };
        fit(&view, Mat3::IDENTITY, GROUND, GROUND, 4, 1024)
    }

    #[test]
    fn cascades_keep_their_size_and_move_by_whole_texels() {
        let (before, after) = (rects(Vec3::ZERO, 0.0), rects(Vec3::new(0.0123, 0.0456, 0.0), 31.0));
        assert!(before.len() >= 3 && before.len() == after.len() && before[0] != after[0]);
        for (a, b) in before.iter().zip(&after) {
            let texels = (b.corner - a.corner) / a.size * 1024.0;
            assert!(a.size == b.size && (texels - texels.round()).abs().max_element() < 0.01);
        }
    }

    #[test]
    fn a_scene_seen_from_afar_needs_one_map() {
        assert_eq!(rects(Vec3::new(-5.0, 0.0, 0.0), 0.0).len(), 1);
    }
}
