//! The format's version.

use super::value::{Data, Mistake, Table, Value};

/// The newest format that this program reads and writes.
pub(super) const VERSION: u32 = 2;

/// The keys that version 2 added, by how they start. It changed nothing else.
const ADDED_KEYS: [&str; 5] = ["iridescence", "dispersion", "diffuse_transmission", "minify", "near"];

/// The oldest version that has every key of a document, so that older programs can open what they understand.
pub(super) fn least_version(table: &Table) -> u32 {
    let of_value =
        |value: &Value| value.items().iter().filter_map(|item| item.table().ok()).map(least_version).max().unwrap_or(1);
    let of_entry = |(key, value): &(String, Value)| {
        let is_added = key != "nearest" && ADDED_KEYS.iter().any(|start| key.starts_with(start));
        let is_later_set = key == "uv_set" && matches!(value.data, Data::Number(2.0..));
        if is_added || is_later_set { VERSION } else { of_value(value) }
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
