//! A camera's path through the views that a scene has saved.

use glam::{DQuat, DVec3, DVec4};

use super::{Camera, Lens, Pose, Projection};

impl Pose {
    /// The view at a `share` of the way from the first camera to the last. It sets off and arrives gently, and takes as
    /// long between each two. `None` with fewer than two cameras.
    pub fn view_on_tour(&self, share: f64, aspect: f32) -> Option<Camera> {
        let views = self.cameras.iter().map(|it| Camera::through(it.item, &it.world, self.subject()).at_aspect(aspect));
        let views = Vec::from_iter(views);
        let last = views.len().checked_sub(1).filter(|&last| last > 0)?;
        let along = share.clamp(0.0, 1.0) * last as f64;
        let leg = (along as usize).min(last - 1);
        // Past each end the path doubles back, which brings it to rest there.
        let around = [leg.abs_diff(1), leg, leg + 1, last - (leg + 2).abs_diff(last)].map(|at| views[at]);
        let (from, to, t) = (around[1], around[2], along - leg as f64);

        let place = spline(around.map(|view| view.eye.extend(view.eye.distance(view.target).ln())), t);
        // A quaternion and its negative are one turn. Neighbours take the pair that is the short way round.
        let mut turns = around.map(|view| DVec4::from(DQuat::from_mat3(&view.basis())));
        for at in 1..turns.len() {
            turns[at] *= turns[at].dot(turns[at - 1]).signum();
        }
        let turn = DQuat::from_vec4(spline(turns, t)).normalize();
        let is_upright = |view: Camera| view.basis().x_axis.y.abs() < 1e-3 && view.basis().y_axis.y > 0.1;
        let up = if is_upright(from) && is_upright(to) { DVec3::Y } else { turn * DVec3::Y };

        let mix = |a: f32, b: f32| a + (b - a) * (t * t * (3.0 - 2.0 * t)) as f32;
        let projection = match (from.lens.projection, to.lens.projection) {
            (Projection::Perspective { fov: a }, Projection::Perspective { fov: b }) => {
                Projection::Perspective { fov: mix(a, b) }
            }
            (Projection::Orthographic { height: a }, Projection::Orthographic { height: b }) => {
                Projection::Orthographic { height: mix(a, b) }
            }
            (a, b) => {
                if t < 0.5 {
                    a
                } else {
                    b
                }
            }
        };
        let (eye, lens) = (place.truncate(), Lens { projection, near: mix(from.lens.near, to.lens.near), ..from.lens });
        Some(Camera { eye, target: eye + turn * DVec3::NEG_Z * place.w.exp(), up, lens })
    }
}

/// Between the middle two. Catmull and Rom 1974, "A Class of Local Interpolating Splines".
fn spline([before, from, to, after]: [DVec4; 4], t: f64) -> DVec4 {
    let (step, leaving, arriving) = (to - from, (to - before) / 2.0, (after - from) / 2.0);
    from + t * (leaving + t * (3.0 * step - 2.0 * leaving - arriving + t * (leaving + arriving - 2.0 * step)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Node, Scene, Transform};

    #[test]
    fn a_tour_passes_through_every_view_without_a_jump() {
        let eyes = [[0.0, 1.0, 5.0], [5.0, 2.0, -1.0], [-1.0, 1.0, -5.0], [-5.0, 3.0, 0.0]].map(DVec3::from);
        let mut scene = Scene::default();
        for eye in eyes {
            assert_eq!(scene.pose(0.0).view_on_tour(0.0, 1.0).is_some(), scene.nodes.len() > 1);
            let transform = Transform::at(eye).facing(-eye);
            scene.add_node(Node { transform, camera: Some(Lens::default()), ..Node::default() });
        }
        let pose = scene.pose(0.0);
        let views = Vec::from_iter((0..=300).map(|step| pose.view_on_tour(f64::from(step) / 300.0, 1.0).unwrap()));
        for (view, eye) in views.iter().step_by(100).zip(eyes) {
            assert!(view.eye.abs_diff_eq(eye, 1e-9) && view.basis().z_axis.abs_diff_eq(eye.normalize(), 1e-9));
        }
        let is_smooth = |[a, b]: [Camera; 2]| a.eye.distance(b.eye) < 0.15 && a.basis().abs_diff_eq(b.basis(), 0.04);
        assert!(views.windows(2).all(|pair| is_smooth([pair[0], pair[1]])));
        assert!(views[0].eye.distance(views[1].eye) < 0.005);
    }
}
