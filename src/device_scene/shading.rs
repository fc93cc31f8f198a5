//! What each of the path tracer's shading kernels must be able to do, given the materials of its queue.

use super::material::Material;
use crate::scene::Slot;
use crate::shared::{Features, Found};

/// The queues that hits are sorted into by their material, cheapest first.
pub(crate) const MATERIAL_QUEUES: [Found; 3] = [Found::Matte, Found::Glossy, Found::Layered];

/// The parts of the material model, and a bit for each slot of a map, that some materials use.
#[derive(Clone, Copy)]
pub(crate) struct Uses {
    pub features: Features,
    pub maps: u32,
}

impl Uses {
    const NOTHING: Self = Self { features: Features::NONE, maps: 0 };

    pub fn with(self, other: Self) -> Self {
        Self { features: self.features | other.features, maps: self.maps | other.maps }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Shading {
    /// For each of the `MATERIAL_QUEUES` that has any material.
    queues: [Option<Uses>; MATERIAL_QUEUES.len()],
    /// What it takes to sample an emitter, which every kernel does.
    emitters: Uses,
}

impl Shading {
    pub(super) const NONE: Self = Self { queues: [None; MATERIAL_QUEUES.len()], emitters: Uses::NOTHING };

    pub(super) fn of(&Material { features, maps, .. }: &Material) -> Self {
        // As `path_trace/path_sort.comp` tells them apart.
        let own = match features {
            _ if features.any(Features::BEYOND_GLOSSY) => Found::Layered,
            _ if features.any(Features::SPECULAR) => Found::Glossy,
            _ => Found::Matte,
        };
        let has_alpha = features.any(Features::MASK | Features::BLEND);
        let emitters = Uses {
            features: features.without(Features::REFLECTANCE | Features::BEYOND_GLOSSY),
            maps: maps & (1 << Slot::Emissive as u32 | u32::from(has_alpha) << Slot::BaseColor as u32),
        };
        Self {
            queues: MATERIAL_QUEUES.map(|queue| (queue == own).then_some(Uses { features, maps })),
            emitters: if features.any(Features::EMISSION) { emitters } else { Uses::NOTHING },
        }
    }

    pub(super) fn with(self, other: Self) -> Self {
        let both = |at: usize| [self.queues[at], other.queues[at]].into_iter().flatten().reduce(Uses::with);
        Self { queues: std::array::from_fn(both), emitters: self.emitters.with(other.emitters) }
    }

    /// A bit for each slot in which any material has a map.
    pub(super) fn maps(self) -> u32 {
        self.queues.into_iter().flatten().fold(0, |all, uses| all | uses.maps)
    }

    /// The queues that have any material, with what each one's kernel uses. An empty scene has one too, so that later
    /// passes have something to read.
    pub fn kernels(mut self) -> impl Iterator<Item = (Found, Uses)> {
        if self.queues.iter().all(Option::is_none) {
            self.queues[0] = Some(Uses::NOTHING);
        }
        let used = move |(queue, uses): (Found, Option<Uses>)| Some((queue, uses?.with(self.emitters)));
        MATERIAL_QUEUES.into_iter().zip(self.queues).filter_map(used)
    }
}
