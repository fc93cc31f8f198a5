//! What a section's plane meets: the outline of every surface that it cuts, and a cap for each solid.

mod contour;
mod fill;
mod regions;
mod stitch;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use glam::DVec3;
use rayon::prelude::*;

use self::contour::{Contour, Frame, segments};
use self::regions::{Contents, regions};
use self::stitch::stitched;
use super::{Bounds, Instance, LightKind, Pose, Scene, Section};

/// The two sides of a seam are within this share of a mesh's radius, even where its positions were quantised.
const SEAM: f64 = 1e-4;
/// Contours of different meshes meet if they are within this share of their size.
const JOINT: f64 = 1e-3;
/// A solid may have a gap of this share of its contour's size, as a scan has. A wider one makes it an open shell.
const GAP: f64 = 0.25;

/// In world space.
#[derive(Debug, Default, PartialEq)]
pub struct CrossSection {
    pub outline: Vec<[DVec3; 2]>,
    /// The triangles of the caps, by the node whose solid they close. They face the side that is left out.
    pub caps: BTreeMap<usize, Vec<[DVec3; 3]>>,
}

impl CrossSection {
    /// Empty if the scene has no section.
    pub fn of(scene: &Scene, pose: &Pose) -> Self {
        let Some(section) = scene.section else { return Self::default() };
        let frame = Frame::of(section);
        let of_meshes = pose.instances.par_iter().flat_map_iter(|instance| contours(scene, pose, instance, section));
        let joined = stitched(of_meshes.collect(), |contour| JOINT * contour.diagonal());
        let drawn = joined.into_iter().map(Contour::simplified).filter(|it| it.is_closed() || !it.is_cutout);
        let drawn = Vec::from_iter(drawn);
        let outline = drawn.iter().flat_map(Contour::edges).map(|edge| edge.map(|end| frame.to_world(end))).collect();

        let mut by_node = BTreeMap::<_, Vec<_>>::new();
        drawn.into_iter().for_each(|contour| by_node.entry(contour.node).or_default().push(contour));
        let mended = Vec::from_iter(by_node.into_values().flat_map(|own| stitched(own, |it| GAP * it.diagonal())));
        let (closed, open): (Vec<_>, _) = mended.iter().partition(|contour| contour.is_closed());
        let lamps = pose.lights.iter().filter(|light| !matches!(light.item.kind, LightKind::Directional { .. }));
        let lamps = lamps.map(|lamp| Bounds::of([lamp.world.translation]));
        let things = pose.instances.iter().map(Instance::bounds).chain(lamps).collect();
        let regions = regions(&closed, &Contents { frame, things, open });

        let mut caps = BTreeMap::<_, Vec<_>>::new();
        for (node, triangles) in regions.par_iter().map(|it| (it.outer.node, it.triangles())).collect::<Vec<_>>() {
            let in_world = triangles.into_iter().map(|corners| corners.map(|corner| frame.to_world(corner)));
            caps.entry(node).or_default().extend(in_world);
        }
        Self { outline, caps }
    }

    pub fn triangles(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.caps.values().flatten().copied()
    }
}

fn contours(scene: &Scene, pose: &Pose, instance: &Instance, section: Section) -> Vec<Contour> {
    if !section.reaches(instance.bounds()) || section.height(instance.bounds().center()) > instance.bounds().radius() {
        return Vec::new();
    }
    let material = |part| pose.materials.get(*scene.nodes[instance.node].materials.get(part)?);
    let reach = SEAM * instance.bounds().radius();
    stitched(segments(instance, section, material), |_| reach)
}
