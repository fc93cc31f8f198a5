//! The format's version.

use super::value::{Data, Mistake, Table, Value};

/// The newest format that this program reads and writes.
pub(super) const VERSION: u32 = 2;

/// The keys that version 2 added, by how they start. It changed nothing else.
const ADDED_KEYS: [&str; 9] =
    ["iridescence", "dispersion", "diffuse_transmission", "minify", "near", "section", "built_in", "haze", "meshes"];
/// The tables whose keys are the user's names, or those of settings.
const OF_NAMES: [&str; 4] = ["materials", "parts", "textures", "settings"];

/// The oldest version that has every key of a document, so that older programs can open what they understand.
pub(super) fn least_version(table: &Table) -> u32 {
    let of_value =
        |value: &Value| value.items().iter().filter_map(|item| item.table().ok()).map(least_version).max().unwrap_or(1);
    let of_entry = |(key, value): &(String, Value)| {
        let is_added = key != "nearest" && ADDED_KEYS.iter().any(|start| key.starts_with(start));
        let is_later_set = key == "uv_set" && matches!(value.data, Data::Number(2.0..));
        match value.table() {
            _ if is_added || is_later_set => VERSION,
            Ok(named) if OF_NAMES.contains(&key.as_str()) => {
                named.0.iter().map(|it| of_value(&it.1)).max().unwrap_or(1)
            }
            _ => of_value(value),
        }
    };
    table.0.iter().map(of_entry).max().unwrap_or(1)
}

pub(super) fn newer_version(document: &Value) -> Option<Mistake> {
    let version = document.table().ok()?.get("version")?;
    let Data::Number(number) = version.data else { return None };
    let message = format!(
        "this is a scene file of version {number}, and this Halation knows only up to version {VERSION}; update it"
    );
    (number > VERSION.into()).then(|| version.mistake(message))
}
