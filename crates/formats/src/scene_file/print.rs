//! The layout of what a save adds: which tables get a header, and which stay on one line.

use std::path::Path;

use toml_edit::{DocumentMut, Item, Key};

use super::value::{Data, Table};

/// A table whose line would be longer than this gets a header.
const MAX_LINE: usize = 109;

impl Table {
    /// The text of a new file in `folder`. Without a folder, paths stay absolute.
    pub fn print(&self, folder: Option<&Path>) -> String {
        DocumentMut::from(section(None, self, folder)).to_string()
    }
}

/// The entry `key` of the table that is called `parent`, or of the top level.
pub(super) fn item(parent: Option<&str>, key: &str, data: &Data, folder: Option<&Path>) -> Item {
    let lists_by_name = |key: &str| ["parts", "materials"].contains(&key);
    let is_too_long = || format!("{} = {}", Key::new(key), data.inline(folder)).len() > MAX_LINE;
    match data {
        Data::List(objects) if parent.is_none() && ["object", "measurement"].contains(&key) => {
            let tables = objects.iter().filter_map(|object| object.table().ok());
            Item::ArrayOfTables(tables.map(|table| section(Some(key), table, folder)).collect())
        }
        Data::Table(table) if parent.is_none_or(lists_by_name) || lists_by_name(key) || is_too_long() => {
            Item::Table(section(Some(key), table, folder))
        }
        _ => Item::Value(data.to_toml(folder)),
    }
}

/// A table under a header. The header is left out if only other headers would follow it.
pub(super) fn section(name: Option<&str>, table: &Table, folder: Option<&Path>) -> toml_edit::Table {
    let mut section = toml_edit::Table::new();
    section.extend(table.0.iter().map(|(key, value)| (key, item(name, key, &value.data, folder))));
    section.set_implicit(!table.0.is_empty());
    section
}
