//! The scene at one time. Poses are computed on demand, and cached until the scene or the time changes.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;
use std::sync::Arc;

use crate::scene::{Bounds, CrossSection, Pose, Poser, Scene};

#[derive(Default)]
pub(super) struct PoseCache {
    key: Option<(Arc<Scene>, f64)>,
    poser: Poser,
    deformed: Option<Rc<Pose>>,
    undeformed: Option<Rc<Pose>>,
    cross_section: Option<Rc<CrossSection>>,
}

/// Cheap to make: nothing is posed until a method needs it.
pub(crate) struct PosedScene {
    pub scene: Arc<Scene>,
    /// Seconds into the animation.
    pub time: f64,
    pub(super) cache: Rc<RefCell<PoseCache>>,
}

impl PosedScene {
    /// The pose with skinning and morphs applied on the host.
    pub fn deformed(&self) -> Rc<Pose> {
        let PoseCache { poser, deformed, .. } = &mut *self.cache();
        deformed.get_or_insert_with(|| poser.pose(Poser::deformed).into()).clone()
    }

    /// The pose without skinning or morphs, for per-frame queries that need no vertices.
    pub fn undeformed(&self) -> Rc<Pose> {
        let PoseCache { poser, undeformed, .. } = &mut *self.cache();
        undeformed.get_or_insert_with(|| poser.pose(Poser::undeformed).into()).clone()
    }

    pub fn cross_section(&self) -> Rc<CrossSection> {
        let pose = self.deformed();
        self.cache().cross_section.get_or_insert_with(|| CrossSection::of(&self.scene, &pose).into()).clone()
    }

    /// The bounds of the deformed meshes of `roots` and their descendants.
    pub fn subtree_bounds(&self, roots: &[usize]) -> Bounds {
        let (poser, nodes) = (&self.cache().poser, self.scene.subtree(roots));
        nodes.iter().filter_map(|&node| poser.deformed(node)).map(|it| it.bounds()).fold(Bounds::EMPTY, Bounds::union)
    }

    fn cache(&self) -> RefMut<'_, PoseCache> {
        let mut cache = self.cache.borrow_mut();
        if cache.key.as_ref().is_none_or(|(scene, time)| !Arc::ptr_eq(scene, &self.scene) || *time != self.time) {
            cache.poser.follow(&self.scene, self.time);
            cache.key = Some((self.scene.clone(), self.time));
            (cache.deformed, cache.undeformed, cache.cross_section) = (None, None, None);
        }
        cache
    }
}
