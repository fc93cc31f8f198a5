//! The settings that turn passes on and off.
//!
//! A frame declares nothing for a technique that is off, so the list comes from the settings. Any that can be `off`
//! and hangs under no other is a technique, apart from the exceptions here.

use crate::settings::{ALL, Kind, Setting};

/// These change what other passes draw, and have none of their own.
const WITHOUT_PASSES: [&str; 3] = ["lod", "clay", "transparent"];
/// These have passes of their own, though they hang under another setting.
const PARAMETERS_WITH_PASSES: [&str; 5] =
    ["path.caustics", "pipeline.heatmap", "exposure.auto", "pipeline.occlusion", "aa.upscale"];

/// Every key that is given to `Graph::switched`, always in the same order.
pub(crate) fn all() -> impl Iterator<Item = &'static Setting> {
    let is_technique = |setting: &&Setting| {
        first_on_value(setting).is_some() && !setting.key.contains('.') && !WITHOUT_PASSES.contains(&setting.key)
    };
    ALL.iter().filter(is_technique).chain(ALL.iter().filter(|setting| PARAMETERS_WITH_PASSES.contains(&setting.key)))
}

/// What turns a setting on, if it is one that can be off.
pub(crate) fn first_on_value(setting: &Setting) -> Option<&'static str> {
    match setting.kind {
        Kind::Switch => Some("on"),
        Kind::Choice(names) if names.contains(&"off") => names.iter().copied().find(|&name| name != "off"),
        _ => None,
    }
}
