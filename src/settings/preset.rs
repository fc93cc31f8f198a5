//! Settings that are chosen together.

use super::{AntiAliasing, Denoiser, Gi, Mode, SettingError, Settings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Preset {
    /// One plain frame.
    Fast,
    /// The best that real time has.
    Realistic,
    /// A finished picture.
    Final,
}

impl Preset {
    pub const NAMES: [&str; 3] = ["fast", "realistic", "final"];

    pub fn named(name: &str) -> Result<Self, SettingError> {
        let mut all = Self::NAMES.into_iter().zip([Self::Fast, Self::Realistic, Self::Final]);
        let unknown = || SettingError(format!("there is no preset `{name}`; there are {}", Self::NAMES.join(", ")));
        all.find(|(own, _)| *own == name).map(|(_, preset)| preset).ok_or_else(unknown)
    }

    pub fn over(self, settings: Settings) -> Settings {
        let settings = settings.metered(self != Self::Fast);
        match self {
            Self::Fast => Settings { mode: Mode::Raster, gi: Gi::Off, aa: AntiAliasing::Fxaa, ..settings },
            Self::Realistic => Settings { mode: Mode::Raster, gi: Gi::Traced, aa: AntiAliasing::Taa, ..settings },
            Self::Final => Settings { mode: Mode::Path, denoise: true, denoiser: Denoiser::Oidn, ..settings },
        }
    }
}
