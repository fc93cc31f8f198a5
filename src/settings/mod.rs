//! The one description of the settings, which feeds `--set`, the overlay, scene files and `halation settings`.

mod modes;
mod preset;
mod table;
mod value;

use std::collections::BTreeMap;

pub(crate) use preset::Preset;
pub use table::Settings;
pub(crate) use table::{ALL, MOST_HYBRID_BOUNCES, Setting};
pub(crate) use value::{Kind, UNLIMITED};

pub(crate) use crate::shared::{
    AntiAliasing, Backend, Background, Caustics, Denoiser, Gi, Mode, Pipeline, Sampling, Scramble, Shading, Shadows,
    Surfaces, Tangents, When,
};

/// The settings that change only how radiance is shown. The path tracer keeps its samples when one of them changes.
#[rustfmt::skip]
const DISPLAY_ONLY: &[&str] = &[
    "bloom", "bloom.strength",
    "exposure.auto", "tonemap", "tonemap.dither",
    "pipeline.heatmap", "aa.upscale",
    "examine.surfaces", "examine.wireframe", "examine.grid",
];

/// An unknown key, or a value that its setting does not accept.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub(crate) struct SettingError(String);

impl Settings {
    /// Those of the plain background's colour.
    pub(crate) const BACKGROUND_KEYS: [&str; 3] = ["background.red", "background.green", "background.blue"];

    /// Changes one setting, as `--set KEY=VALUE` does.
    pub(crate) fn set(&mut self, key: &str, value: &str) -> Result<(), SettingError> {
        let (key, value) = (key.trim(), value.trim());
        let setting = ALL.iter().find(|setting| setting.key == key).ok_or_else(|| {
            let nearest = nearest(key, ALL.iter().map(|setting| setting.key));
            SettingError(format!("there is no setting `{key}`; did you mean `{nearest}`?"))
        })?;
        if (setting.set)(self, &value.to_ascii_lowercase()) {
            match key {
                "exposure" => self.auto_exposure &= self.keeps_metering,
                "exposure.auto" => self.keeps_metering = self.auto_exposure,
                _ => {}
            }
            return Ok(());
        }
        let hint = match setting.kind {
            Kind::Switch => format!("; did you mean `{}`?", nearest(value, ["on", "off"])),
            Kind::Choice(names) => format!("; did you mean `{}`?", nearest(value, names.iter().copied())),
            Kind::Integer { .. } | Kind::Limit { .. } | Kind::Number { .. } => String::new(),
        };
        Err(SettingError(format!("`{key}` can't be `{value}` (it takes {}){hint}", setting.kind)))
    }

    /// The value of one setting, as `--set` takes it.
    pub fn get(&self, key: &str) -> Option<String> {
        ALL.iter().find(|setting| setting.key == key).map(|setting| setting.get(self))
    }

    /// These settings with the exposure held at what the meter has found, so that other pictures can share it.
    pub(crate) fn exposed_by(&self, stops: f32) -> Self {
        Self { exposure: self.exposure + stops, ..self.clone().metered(false) }
    }

    /// These settings with `exposure.auto` given.
    pub(crate) fn metered(self, on: bool) -> Self {
        Self { auto_exposure: on, keeps_metering: on, ..self }
    }

    /// The method of indirect light, for a scene that gains by one. The classic models keep their ambient term, and
    /// whoever asks for `ssgi` wants to see that.
    pub(crate) fn indirect_light(&self) -> Gi {
        match self.gi {
            Gi::Auto if self.shading != Shading::Pbr || self.ssgi => Gi::Off,
            Gi::Auto => Gi::Traced,
            given => given,
        }
    }

    /// These settings for a still that has `gi=auto`, and has been found to gain by indirect light or not to.
    pub(crate) fn with_indirect_light(&self, gains: bool) -> Self {
        let gi = if gains { self.gi } else { Gi::Off };
        Self { gi, supersamples: gains && self.aa == AntiAliasing::Fxaa, ..self.clone() }
    }

    /// Whether frames sample each pixel in different places, and are averaged.
    pub(crate) fn jitters(&self) -> bool {
        self.aa == AntiAliasing::Taa || self.supersamples
    }

    /// Whether `gi=auto` has a choice to make.
    pub(crate) fn leaves_gi_open(&self) -> bool {
        self.gi == Gi::Auto && self.mode == Mode::Raster && self.traces()
    }

    /// Whether frames cast rays at triangles.
    pub(crate) fn casts_rays(&self) -> bool {
        self.mode != Mode::Raster || self.indirect_light() == Gi::Traced || self.ground
    }

    /// Whether frames find light by random rays or cones, and so are averaged.
    pub(crate) fn traces(&self) -> bool {
        self.mode != Mode::Raster || matches!(self.indirect_light(), Gi::Traced | Gi::Voxels | Gi::Sdf)
    }

    /// Whether walls keep the environment's light out, so that a closed room is dark.
    pub(crate) fn keeps_out_sky(&self) -> bool {
        self.mode != Mode::Raster || self.indirect_light() != Gi::Off
    }

    /// Whether compute shaders read the scene's triangles.
    pub(crate) fn reads_triangles(&self) -> bool {
        self.traces() || self.ground || self.shadows == Shadows::Sdf
    }

    /// These settings for frames that are drawn one after another, which repay levels of detail.
    pub(crate) fn for_many_frames(self) -> Self {
        Self { lod: if self.lod == When::Auto { When::On } else { self.lod }, ..self }
    }

    /// How many pixels a simplified surface may be off by. The tracers keep the full mesh, and so does a wireframe.
    pub(crate) fn allowed_error(&self) -> f32 {
        // Rays of indirect light start that far off the surface, to be clear of the full mesh, and miss what is nearer.
        let error = if self.traces() { 0.5 * self.lod_error } else { self.lod_error };
        if self.lod == When::On && self.mode == Mode::Raster && !self.wireframe { error } else { 0.0 }
    }

    /// Whether a small frame can be upscaled. That needs the motion of all that it shows.
    pub(crate) fn upscales(&self) -> bool {
        self.upscale && self.mode != Mode::Path && !self.examines() && !self.heatmap
    }

    /// Whether anything is drawn over the picture to examine the model by.
    pub(crate) fn examines(&self) -> bool {
        self.grid || self.wireframe || self.surfaces != Surfaces::Shaded
    }

    /// The linear colour that is put behind the finished picture, if one is.
    pub(crate) fn plain_background(&self) -> Option<glam::Vec3> {
        let srgb = [self.background_red, self.background_green, self.background_blue];
        (self.background == Background::Plain && !self.transparent)
            .then(|| srgb.map(crate::scene::srgb_to_linear).into())
    }

    /// Whether caustics are left to photons, if the scene has any.
    pub(crate) fn sends_photons(&self) -> bool {
        self.mode == Mode::Path
            && (self.caustics == Caustics::Photons || self.caustics == Caustics::Auto && !self.glass_shadows)
    }

    /// Whether a page lies behind the scene, and not the environment: a plain colour, or whatever shows through alpha.
    pub(crate) fn is_on_page(&self) -> bool {
        self.transparent || self.background == Background::Plain
    }

    /// Whoever lowers `hybrid.bounces` wants to see the light of only so many.
    pub(crate) fn hybrid_wants_all_light(&self) -> bool {
        self.hybrid_bounces >= Self::default().hybrid_bounces
    }

    /// Whether the path tracer learns a guide.
    pub(crate) fn is_guided(&self) -> bool {
        self.mode == Mode::Path && self.guiding && self.bounces != Some(0)
    }

    /// The settings that differ from the defaults, as a scene keeps them.
    pub(crate) fn changes(&self) -> BTreeMap<String, String> {
        let default = Self::default();
        let is_metered_too = self.auto_exposure && (self.keeps_metering || self.exposure != default.exposure);
        let is_kept = |s: &&Setting| s.get(self) != s.get(&default) || s.key == "exposure.auto" && is_metered_too;
        ALL.iter().filter(is_kept).map(|s| (s.key.into(), s.get(self))).collect()
    }

    /// These settings without those that only change how radiance is shown, or how much of it is gathered.
    pub(crate) fn without_display(&self) -> Self {
        let (mut settings, default) = (self.clone(), Self::default());
        // Glass tints a plain background, so that is part of what is traced.
        let is_unseen = |key| Self::BACKGROUND_KEYS.contains(&key) && self.plain_background().is_none();
        let is_display = |key| DISPLAY_ONLY.contains(&key) || is_unseen(key);
        for setting in ALL.iter().filter(|setting| is_display(setting.key)) {
            (setting.set)(&mut settings, &setting.get(&default));
        }
        settings.denoiser = if self.denoise { self.denoiser } else { default.denoiser };
        settings.keeps_metering = default.keeps_metering;
        // The clamp is measured after exposure.
        Self { spp: default.spp, exposure: if self.clamp > 0.0 { self.exposure } else { default.exposure }, ..settings }
    }

    pub(crate) fn from_changes(changes: &BTreeMap<String, String>) -> Result<Self, SettingError> {
        let mut settings = Self::default();
        changes.iter().try_for_each(|(key, value)| settings.set(key, value))?;
        Ok(settings)
    }
}

/// The candidate that is spelled most like `word`.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> &'a str {
    let likeness = |candidate: &str| {
        strsim::jaro_winkler(word, candidate) + strsim::normalized_damerau_levenshtein(word, candidate)
    };
    candidates.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_accepted_by_its_own_setting() {
        let mut settings = Settings::default();
        for setting in ALL {
            settings.set(setting.key, &setting.get(&Settings::default())).unwrap();
        }
        assert!(ALL.iter().all(|setting| setting.get(&settings) == setting.get(&Settings::default())));
    }

    #[test]
    fn a_given_exposure_turns_off_the_meter_unless_that_is_given_too() {
        let (exposure, meter) = (("exposure", "0"), ("exposure.auto", "on"));
        for (given, is_metered) in
            [(&[][..], true), (&[exposure], false), (&[exposure, meter], true), (&[meter, exposure], true)]
        {
            let mut settings = Settings::default();
            given.iter().for_each(|(key, value)| settings.set(key, value).unwrap());
            assert_eq!(settings.auto_exposure, is_metered, "{given:?}");
            assert_eq!(Settings::from_changes(&settings.changes()).unwrap(), settings);
        }
    }

    #[test]
    fn every_display_key_is_a_setting() {
        assert!(DISPLAY_ONLY.iter().all(|key| Settings::default().get(key).is_some()));
    }

    #[test]
    fn changes_round_trip() {
        let mut settings = Settings::default();
        settings.set("pipeline", "Forward-Plus").unwrap();
        settings.set("ssao.radius", "0.25").unwrap();
        assert_eq!(settings.changes().len(), 2);
        assert_eq!(Settings::from_changes(&settings.changes()).unwrap(), settings);
    }

    #[test]
    fn mistakes_suggest_the_nearest() {
        let error = |key, value| Settings::default().set(key, value).unwrap_err().to_string();
        assert!(error("ssao.raduis", "1").contains("`ssao.radius`"));
        assert!(error("tonemap", "agz").contains("`agx`"));
        assert!(error("ssao.radius", "nan").contains("a number from"));
    }
}
