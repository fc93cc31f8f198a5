//! Settings that are chosen together.

use super::{AntiAliasing, Denoiser, Gi, Mode, SettingError, Settings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Preset {
    /// The best that real time has.
    Realistic,
    /// A finished picture.
    Final,
}

impl Preset {
    pub const NAMES: [&str; 2] = ["realistic", "final"];

    pub fn named(name: &str) -> Result<Self, SettingError> {
        let found = Self::NAMES.into_iter().zip([Self::Realistic, Self::Final]).find(|(own, _)| *own == name);
        let unknown = || SettingError(format!("there is no preset `{name}`; there are {}", Self::NAMES.join(" and ")));
        found.map(|(_, preset)| preset).ok_or_else(unknown)
    }

    pub fn over(self, settings: Settings) -> Settings {
        let settings = Settings { auto_exposure: true, ..settings };
        match self {
            Self::Realistic => Settings { mode: Mode::Raster, gi: Gi::Traced, aa: AntiAliasing::Taa, ..settings },
            Self::Final => Settings { denoise: true, denoiser: Denoiser::Oidn, ..settings.as_ground_truth() },
        }
    }
}
