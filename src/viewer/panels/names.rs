//! What the overlay calls settings.

use crate::viewer::ui::widgets::title;

/// The name of a setting, or of a group of them.
pub(super) fn setting_name(key: &str) -> String {
    match key {
        "ssao" | "ssr" | "ssgi" => key.to_uppercase(),
        "gi" => "Indirect light".into(),
        "exposure.auto" => "Auto exposure".into(),
        "path.caustics" => "Caustics".into(),
        "points" => "Points and lines".into(),
        "lod" => "Levels of detail".into(),
        "aa" => "Anti-aliasing".into(),
        "spp" => "Samples a pixel".into(),
        "phong" => "Classic shading".into(),
        "path" => "Path tracer".into(),
        "pipeline.heatmap" => "Light heat map".into(),
        "pipeline.occlusion" => "Occlusion culling".into(),
        "aa.upscale" => "Upscaling".into(),
        "tonemap" => "Tone mapping".into(),
        _ => title(key),
    }
}
