//! Settles `gi=auto`, by an estimate of how much indirect light would change a picture.
//!
//! Without it a surface gets all of the environment, and nothing from other surfaces. So the gain is the share of each
//! visible point's surroundings that the scene itself covers, and the light that glowing surfaces send it. Both are
//! found in a coarse grid, since a BVH would cost more than the plain frame that this is meant to save.

use std::f32::consts::{PI, TAU};

use glam::{DVec3, IVec3, Vec2, Vec3};

use super::Frame;
use crate::device_scene::key_radiance;
use crate::scene::color::{from_srgb, luminance};
use crate::scene::{Alpha, Instance, Material, Pose, Projection, Scene, Slot, Surroundings};
use crate::settings::{Gi, Mode, Settings};

/// A pixel's gain is the share of its light that indirect light would decide. The mean is little if it is under these,
/// over the whole picture and over the surfaces in it. Framed whole, a helmet or a statue has about a third of each,
/// and an open box several times both.
const LITTLE_OF_PICTURE: f32 = 0.05;
const LITTLE_OF_SUBJECT: f32 = 0.3;

/// Cells along the scene's longest side. What is finer than two of them is left to SSAO.
const SIDE: i32 = 48;
/// Points on each cell's worth of surface, so that few cells are missed.
const POINTS_A_CELL: f32 = 4.0;
/// About so many triangles stand for those of a larger scene, and at least so many for each part.
const MOST_TRIANGLES: usize = 200_000;
const LEAST_OF_A_PART: usize = 32;
/// A scene with more surface than this many points is dense enough to shade itself.
const MOST_POINTS: usize = 2_000_000;
/// Rays across the picture each way, and from each point that they find.
const VIEW_RAYS: u32 = 32;
const BOUNCE_RAYS: u32 = 8;
/// So many glowing triangles stand for them all.
const EMITTERS: usize = 32;
/// In cells. A ray starts this far off its surface, to be clear of that surface's own cells.
const CLEARANCE: f32 = 1.8;
/// Where a cell looks larger than this share of the picture's height, the grid cannot tell what the view is like.
const COARSEST_CELL: f32 = 0.125;

/// A point of a surface, in cells from the grid's corner.
#[derive(Clone, Copy)]
struct Point {
    position: Vec3,
    normal: Vec3,
    is_lit: bool,
}

/// A glowing triangle, with its area in cells times its nits.
#[derive(Clone, Copy)]
struct Emitter {
    point: Point,
    power: f32,
}

struct Grid {
    corner: DVec3,
    cell: f64,
    /// For each cell and each of six ways to face, one more than the index of a point there, or 0.
    cells: Vec<[u32; 6]>,
    points: Vec<Point>,
    emitters: Vec<Emitter>,
    /// How many points have been dealt out, with the fraction that the next triangle is owed.
    dealt: f64,
}

impl Frame<'_> {
    /// Whether it has `gi=auto`, and is as good without indirect light.
    pub fn can_skip_indirect_light(&self) -> bool {
        let is_open = self.settings.gi == Gi::Auto && self.settings.mode == Mode::Raster && self.settings.traces();
        is_open
            && match self.inspected.and_then(|name| name.split('.').next()) {
                Some("gi") => false,
                // These come before any light.
                Some("gbuffer" | "normals" | "albedo" | "material" | "depth") => true,
                _ => gains_little(self),
            }
    }

    /// Its settings, with no indirect light if it can skip that. A renderer takes any `auto` that is left for rays.
    pub fn chosen_settings(&self) -> Settings {
        Settings {
            gi: if self.can_skip_indirect_light() { Gi::Off } else { self.settings.gi },
            ..self.settings.clone()
        }
    }
}

fn gains_little(frame: &Frame) -> bool {
    let pose = frame.scene.pose(frame.time);
    if pose.instances.iter().all(|instance| instance.mesh.triangles.is_empty()) {
        return true;
    }
    let Some(grid) = Grid::of(frame, &pose) else { return false };
    if frame.camera.view_height() * f64::from(COARSEST_CELL) < grid.cell {
        return false;
    }
    let other_light = key_radiance(pose.lights.iter(), pose.bounds.or_unit()) + surrounding_radiance(frame.scene);
    let (camera, basis) = (frame.camera, frame.camera.basis());
    let eye = (camera.eye - grid.corner) / grid.cell;
    // Half the picture's height, in cells: at the eye, and what is added with each cell of distance.
    let (at_eye, spread) = match camera.lens.projection {
        Projection::Perspective { fov } => (0.0, (f64::from(fov).to_radians() / 2.0).tan()),
        Projection::Orthographic { height } => (f64::from(height) / 2.0 / grid.cell, 0.0),
    };
    let gain_of = |number: u32| {
        let on_film = (Vec2::new((number % VIEW_RAYS) as f32, (number / VIEW_RAYS) as f32) + 0.5) / VIEW_RAYS as f32;
        let on_film = (2.0 * on_film - 1.0) * Vec2::new(frame.size.x as f32 / frame.size.y as f32, 1.0);
        let across = basis * on_film.extend(0.0).as_dvec3();
        let (origin, direction) = (eye + across * at_eye, (across * spread - basis.z_axis).normalize());
        // It starts no farther off than it must, where single precision is enough.
        let skipped = (origin.length() - 2.0 * f64::from(SIDE)).max(0.0);
        let point = grid.trace((origin + direction * skipped).as_vec3(), direction.as_vec3())?;
        let height = 2.0 * (at_eye + spread * eye.distance(point.position.as_dvec3())) as f32;
        let glow = grid.glow_on(point);
        let gain = grid.covered_share(point, number) + glow / (glow + other_light).max(f32::MIN_POSITIVE);
        point.is_lit.then_some(if height * COARSEST_CELL < 1.0 { 1.0 } else { gain.min(1.0) })
    };
    let gains = Vec::from_iter((0..VIEW_RAYS.pow(2)).filter_map(gain_of));
    let total: f32 = gains.iter().sum();
    // If nothing was found, what is in view is too small for the grid.
    !gains.is_empty()
        && total <= LITTLE_OF_PICTURE * VIEW_RAYS.pow(2) as f32
        && total <= LITTLE_OF_SUBJECT * gains.len() as f32
}

/// Roughly, in nits.
fn surrounding_radiance(scene: &Scene) -> f32 {
    /// The sky and the other drawn environments are made to light a scene about this well.
    const DRAWN: f32 = 0.5;
    const SAMPLES: usize = 4096;
    scene.environment.intensity
        * match &scene.environment.surroundings {
            Surroundings::Sky | Surroundings::BuiltIn(_) => DRAWN,
            Surroundings::Constant(radiance) => luminance(*radiance),
            Surroundings::File { image, .. } => image.as_ref().map_or(0.0, |image| {
                let sample = image.pixels.iter().step_by((image.pixels.len() / SAMPLES) | 1);
                sample.clone().map(|&pixel| luminance(pixel.into())).sum::<f32>() / sample.len().max(1) as f32
            }),
        }
}

/// Its mean luminance, in nits.
fn emission(scene: &Scene, material: &Material) -> f32 {
    let map = material.maps[Slot::Emissive as usize].filter(|map| map.enabled);
    let texels = map.and_then(|map| scene.textures.get(map.texture)?.pixels.as_ref()).map(|pixels| &pixels.sample);
    let mean = |texels: &Vec<[u8; 4]>| {
        texels.iter().map(|&[red, green, blue, _]| from_srgb([red, green, blue])).sum::<Vec3>() / texels.len() as f32
    };
    luminance(material.emissive * material.emissive_strength * texels.map_or(Vec3::ONE, mean))
}

/// The point of this number in Roberts's R2 sequence, which covers the unit square evenly.
fn r2(number: u32) -> Vec2 {
    (f64::from(number) * glam::DVec2::new(0.754_877_666_246_692_7, 0.569_840_290_998_053_2) + 0.5).fract().as_vec2()
}

impl Grid {
    /// `None` if the scene has too much surface to be worth it.
    fn of(frame: &Frame, pose: &Pose) -> Option<Self> {
        let bounds = pose.bounds.or_unit();
        // With a free cell all round.
        let cell = bounds.size().max_element() / f64::from(SIDE - 2);
        let cells = vec![[0; 6]; SIDE.pow(3) as usize];
        let mut grid =
            Self { corner: bounds.min - cell, cell, cells, points: Vec::new(), emitters: Vec::new(), dealt: 0.0 };
        let stride = pose.instances.iter().map(|it| it.mesh.triangles.len()).sum::<usize>().div_ceil(MOST_TRIANGLES);
        let (plain, is_clay) = (Material::default(), frame.settings.clay);
        let glows = Vec::from_iter(pose.materials.iter().map(|material| emission(frame.scene, material)));
        for instance in &pose.instances {
            for (part, range) in instance.mesh.parts.iter().map(|part| part.triangles.clone()).enumerate() {
                let index = frame.scene.nodes[instance.node].materials.get(part).filter(|_| !is_clay);
                let material = index.and_then(|&index| pose.materials.get(index)).unwrap_or(&plain);
                let glow = index.and_then(|&index| glows.get(index)).filter(|_| !material.unlit).map_or(0.0, |&it| it);
                let stride = stride.min(range.len() / LEAST_OF_A_PART).max(1);
                for triangle in range.step_by(stride) {
                    grid.add(frame, (instance, triangle), stride as f32, material, glow)?;
                }
            }
        }
        grid.thin_emitters();
        Some(grid)
    }

    /// Adds a triangle that stands for so many.
    fn add(
        &mut self,
        frame: &Frame,
        (instance, triangle): (&Instance, usize),
        count: f32,
        material: &Material,
        glow: f32,
    ) -> Option<()> {
        let world = |vertex: u32| instance.world.transform_point3(instance.mesh.positions[vertex as usize].as_dvec3());
        let [a, b, c] = instance.mesh.triangles[triangle].map(|it| ((world(it) - self.corner) / self.cell).as_vec3());
        let (normal, doubled_area) = (b - a).cross(c - a).normalize_and_length();
        let (normal, area) =
            (normal * instance.world.matrix3.determinant().signum() as f32, count * doubled_area / 2.0);
        let point_at = |position, side: f32| Point { position, normal: normal * side, is_lit: !material.unlit };
        let sides = |both: bool| [1.0, -1.0].into_iter().take(1 + usize::from(both));
        for side in sides(material.emits_both_sides).filter(|_| glow * area > 0.0) {
            self.emitters.push(Emitter { point: point_at((a + b + c) / 3.0, side), power: glow * area });
        }
        // Light gets through glass, and through what is mostly not there.
        if material.transmission > 0.5 || material.alpha == Alpha::Blend && material.base_color.w < 0.5 {
            return Some(());
        }
        let first = self.dealt as u32;
        self.dealt += f64::from(area * POINTS_A_CELL);
        (self.dealt < MOST_POINTS as f64).then_some(())?;
        for u in (first..self.dealt as u32).map(r2) {
            let u = if u.element_sum() > 1.0 { 1.0 - u } else { u };
            let position = a + (b - a) * u.x + (c - a) * u.y;
            let in_world = self.corner + position.as_dvec3() * self.cell;
            let is_cut = frame.scene.section.is_some_and(|section| section.normal.dot(in_world) > section.offset);
            let Some(cell) = Self::cell_at(position).filter(|_| !is_cut) else { continue };
            for point in sides(material.double_sided || frame.settings.clay).map(|side| point_at(position, side)) {
                let axis = point.normal.abs().max_position();
                let slot = &mut self.cells[cell][2 * axis + usize::from(point.normal[axis] < 0.0)];
                if *slot == 0 {
                    self.points.push(point);
                    *slot = self.points.len() as u32;
                }
            }
        }
        Some(())
    }

    /// Keeps a few emitters, picked by their power, which share all of it.
    fn thin_emitters(&mut self) {
        let power = self.emitters.iter().map(|it| f64::from(it.power)).sum::<f64>() / EMITTERS as f64;
        let mut owed = 0.5;
        self.emitters.retain_mut(|emitter| {
            owed += f64::from(emitter.power) / power;
            (emitter.power, owed) = ((owed.floor() * power) as f32, owed.fract());
            emitter.power > 0.0
        });
    }

    fn cell_at(position: Vec3) -> Option<usize> {
        let cell = position.floor().as_ivec3();
        (cell.min_element() >= 0 && cell.max_element() < SIDE)
            .then(|| cell.dot(IVec3::new(1, SIDE, SIDE * SIDE)) as usize)
    }

    /// Those that a ray crosses. It starts within two sides of the grid's corner.
    fn cells_along(&self, origin: Vec3, direction: Vec3) -> impl Iterator<Item = &[u32; 6]> {
        /// In cells. A ray that only clips a corner may miss it.
        const STEP: f32 = 0.5;
        let places = (0..(4.0 * SIDE as f32 / STEP) as u32).map(move |step| origin + direction * step as f32 * STEP);
        places.map(Self::cell_at).skip_while(Option::is_none).map_while(|cell| Some(&self.cells[cell?]))
    }

    /// The first point that faces a ray.
    fn trace(&self, origin: Vec3, direction: Vec3) -> Option<Point> {
        self.cells_along(origin, direction).find_map(|cell| {
            let points = cell.iter().filter_map(|slot| self.points.get((*slot as usize).checked_sub(1)?));
            let facing = |point: &&Point| -point.normal.dot(direction);
            points.filter(|point| facing(point) > 0.0).max_by(|a, b| facing(a).total_cmp(&facing(b))).copied()
        })
    }

    /// The cosine-weighted share of a point's hemisphere that other surfaces cover.
    fn covered_share(&self, point: Point, seed: u32) -> f32 {
        let (right, up) = point.normal.any_orthonormal_pair();
        let is_covered = |u: &Vec2| {
            let on_disc = Vec2::from_angle(TAU * u.y) * u.x.sqrt();
            let direction = right * on_disc.x + up * on_disc.y + point.normal * (1.0 - u.x).sqrt();
            // The back of a one-sided face keeps light out too.
            self.cells_along(point.position + point.normal * CLEARANCE, direction).any(|cell| *cell != [0; 6])
        };
        (0..BOUNCE_RAYS).map(|ray| r2(seed * BOUNCE_RAYS + ray)).filter(is_covered).count() as f32 / BOUNCE_RAYS as f32
    }

    /// The radiance that glowing surfaces would give a white one at this point, if nothing were in the way.
    fn glow_on(&self, point: Point) -> f32 {
        let from = |emitter: &Emitter| {
            let (direction, distance) = (emitter.point.position - point.position).normalize_and_length();
            let cosines = direction.dot(point.normal).max(0.0) * (-direction.dot(emitter.point.normal)).max(0.0);
            emitter.power * cosines / (PI * distance.max(CLEARANCE).powi(2))
        };
        self.emitters.iter().map(from).sum()
    }
}
