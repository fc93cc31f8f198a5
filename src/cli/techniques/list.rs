//! Which techniques are compared.

use anyhow::Result;

use crate::cli::options::{Options, Session};
use crate::cli::parse;
use crate::settings::{Gi, Mode, Settings};

#[derive(Clone)]
pub(super) struct Technique {
    pub name: String,
    pub changes: Vec<(String, String)>,
}

const REAL_TIME: [(&str, &str); 8] = [
    ("Environment only", "probes=off ssgi=off"),
    ("Screen space", "probes=off ssgi=on"),
    ("Probes", "probes=on ssgi=off"),
    ("Voxel cones", "gi=voxels ssgi=off"),
    ("Distance field", "gi=sdf ssgi=off"),
    ("Radiosity", "gi=radiosity ssgi=off"),
    ("Traced light", "gi=traced ssgi=off"),
    ("Hybrid", "mode=hybrid"),
];
const PATH_TRACED: [(&str, &str); 3] = [
    ("Path tracing", "mode=path spp=16 denoise=off path.caustics=off"),
    ("Path tracing with photons", "mode=path spp=16 denoise=off path.caustics=auto"),
    ("Path tracing, denoised", "mode=path spp=16 denoise=on path.caustics=auto"),
];

impl Technique {
    /// From `KEY=VALUE` words, which are also its name.
    pub fn parse(words: &str) -> Result<Self, String> {
        let changes = words.split_whitespace().map(parse::setting).collect::<Result<Vec<_>, _>>()?;
        let name = if changes.is_empty() { "As it is" } else { words.trim() };
        Ok(Self { name: name.into(), changes })
    }

    /// Every way to light a scene that applies to this one.
    pub fn usual(session: &Session, options: &Options) -> Vec<Self> {
        let has_probes = session.scene.nodes.iter().any(|node| node.probe.is_some());
        let may_cast_caustics = session.scene.materials.iter().any(|it| it.transmission > 0.0 || it.metallic > 0.5);
        // Jagged edges would count against every one of them.
        let edges = if options.sets("aa") { "" } else { " aa=taa" };
        let real_time = REAL_TIME.into_iter().filter(|(_, words)| has_probes || !words.contains("probes=on"));
        let traced = PATH_TRACED.into_iter().filter(|(name, _)| may_cast_caustics || !name.contains("photons"));
        (real_time.map(|(name, words)| (name, format!("{words}{edges}"))))
            .chain(traced.map(|(name, words)| (name, words.into())))
            .filter_map(|(name, words)| Some(Self { name: name.into(), ..Self::parse(&words).ok()? }))
            .collect()
    }

    pub fn words(&self) -> String {
        Vec::from_iter(self.changes.iter().map(|(key, value)| format!("{key}={value}"))).join(" ")
    }

    /// Its settings, over those of the scene. What only says how the truth is traced is left out.
    pub fn over(&self, scene: &Settings) -> Result<Settings> {
        // With the truth's own samples, the path tracer would seem nearer to it than it is.
        let seed = scene.seed.wrapping_add(1);
        let mut settings = Settings { mode: Mode::Raster, gi: Gi::Off, spp: 0, noise: 0.0, seed, ..scene.clone() };
        self.changes.iter().try_for_each(|(key, value)| settings.set(key, value))?;
        Ok(settings)
    }
}
