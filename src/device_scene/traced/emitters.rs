//! The triangles that give light, for the tracers to aim at.

use crate::device_scene::{Materials, Object};

/// For each emitting triangle, the share of all power up to and including it, its object and its index; and that power.
pub(super) fn emitter_rows(objects: &[Object], materials: &Materials) -> (Vec<[u32; 4]>, f32) {
    let (mut emitters, mut total) = (Vec::new(), 0.0);
    for (object, index) in objects.iter().zip(0..) {
        let mesh = &object.mesh.data;
        let parts =
            mesh.parts.iter().zip(&object.materials).map(|(part, &material)| (part, materials.list[material].emitted));
        for (part, emitted) in parts.filter(|(_, emitted)| *emitted > 0.0) {
            for triangle in part.triangles.clone() {
                let [a, b, c] = mesh.triangles[triangle]
                    .map(|vertex| object.world.transform_vector3(mesh.positions[vertex as usize]));
                total += f64::from((b - a).cross(c - a).length() / 2.0) * f64::from(emitted);
                emitters.push((total, index, triangle as u32));
            }
        }
    }
    (
        emitters
            .into_iter()
            .map(|(so_far, object, triangle)| [((so_far / total) as f32).to_bits(), object, triangle, 0])
            .collect(),
        total as f32,
    )
}
