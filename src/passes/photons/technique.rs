//! Declares caustics by photon mapping.

use super::casters::{Casters, Emitting};
use crate::passes::path_trace;
use crate::passes::technique::{Conditions, ReportRow, Technique};
use crate::settings::{MODE, Mode, Modes, Settings, choice, settings};

choice! { Caustics { Auto = "auto", Off = "off", Photons = "photons" } }

settings! {
    settings in Modes::PATH;

    /// Finds caustics by photons from every light. `auto` leaves an even sky to the path tracer, which finds it sooner.
    CAUSTICS "path.caustics": Caustics = Caustics::Auto => label("Caustics"), has_passes();
    /// Photons a sample, rounded up to a power of two. 0 is about one a pixel.
    COUNT "path.photons": u32 = 0, 0..=1 << 20 => quickest("256");
}

pub(crate) fn technique() -> Technique {
    Technique::new("photons", Modes::PATH)
        .settings(settings())
        .adjusts(leave_glass_to_photons)
        .host_state(|| Casters::new(emitting, COUNT))
        .row(
            ReportRow::new(100, "Path tracing with photons", "mode=path spp=16 denoise=off path.caustics=auto")
                .only_if(|scene| scene.materials.iter().any(|it| it.transmission > 0.0 || it.metallic > 0.5)),
        )
}

/// Which lights emit photons, if any do.
fn emitting(settings: &Settings) -> Option<Emitting> {
    match settings[CAUSTICS] {
        _ if settings[MODE] != Mode::Path || path_trace::is_plain(settings) => None,
        Caustics::Photons => Some(Emitting::AllLights),
        Caustics::Auto if !settings[path_trace::GLASS_SHADOWS] => Some(Emitting::AllButAnEvenSky),
        Caustics::Auto | Caustics::Off => None,
    }
}

fn leave_glass_to_photons(settings: &mut Settings, _: &Conditions) -> Option<String> {
    (emitting(settings).is_some() && std::mem::take(&mut settings[path_trace::GLASS_SHADOWS]))
        .then(|| "photons bring the light through glass, so `path.glass_shadows` is not used".into())
}
