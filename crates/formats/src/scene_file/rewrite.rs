//! Saves a scene that came from a scene file by editing that file's text, which keeps its comments and its layout.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use toml_edit::{ArrayOfTables, DocumentMut, Item, TableLike, TomlError};

use super::patch::{Place, TableKind, patch_table, rename_keys, replace_value};
use super::value::{Data, Table};
use super::{comments, paths, print, write};
use crate::scene::{Scene, SceneSource};

/// The text of `scene` for a file in `folder`.
pub(super) fn rewrite(scene: &Scene, source: &SceneSource, folder: &Path) -> Result<String, TomlError> {
    let mut document: DocumentMut = source.text.parse()?;
    comments::attach_to_preceding_tables(&mut document);
    let loaded = Scene { source: scene.source.clone(), ..source.scene.clone() };
    let (mut base, mut new) = (write::document(&loaded), write::document(scene));
    let objects = [take_objects(&mut base, &loaded), take_objects(&mut new, scene)];
    let measurements = [&mut base, &mut new].map(|document| take_tables(document, "measurement"));
    note_removed_textures(&mut base, &loaded, scene);

    let renamed = renamed_materials(&document, scene);
    let respell = |kind: TableKind, key: &str, text: &str| match (kind, key) {
        (TableKind::Object, "material") => renamed.get(text).map(|&name| name.to_owned()),
        (TableKind::Textures | TableKind::Maps, _)
        | (TableKind::Object | TableKind::Environment | TableKind::Record, "model" | "image" | "panorama") => {
            let must_follow = source.folder != folder && Path::new(text).is_relative();
            must_follow.then(|| paths::relative(&paths::absolute(&source.folder.join(text)), folder))
        }
        _ => None,
    };
    respell_strings(document.as_table_mut(), TableKind::Top, &respell);
    if let Some(materials) = document.get_mut("materials").and_then(Item::as_table_like_mut) {
        rename_keys(materials, |name| renamed.get(name).copied());
    }
    for (_, materials) in base.0.iter_mut().filter(|(key, _)| key == "materials") {
        let Data::Table(Table(materials)) = &mut materials.data else { continue };
        materials.iter_mut().for_each(|(name, _)| *name = renamed.get(name).map_or(name.clone(), |&new| new.into()));
    }

    let (top, authored) =
        (Place { kind: TableKind::Top, name: None, folder }, authored_tables(&mut document, "object"));
    let first_object = authored.iter().find_map(toml_edit::Table::position).unwrap_or(isize::MAX - 1);
    let had = HashSet::<_>::from_iter(document.iter().map(|(key, _)| key.to_owned()));
    patch_table(document.as_item_mut(), top, Some(&base), &new, &["version"]);
    // New sections go before the objects, but for the meshes, which are long.
    for (key, item) in document.iter_mut().filter(|(key, _)| !had.contains(key.get())) {
        let position = if key == "meshes" { isize::MAX } else { first_object - 1 };
        item.as_table_mut().into_iter().for_each(|table| table.set_position(Some(position)));
    }
    rewrite_measurements(&mut document, measurements, first_object - 1);
    rewrite_objects(&mut document, top.child("object"), authored, objects, first_object);
    Ok(document.to_string())
}

/// An object as the writer has it.
#[derive(PartialEq)]
struct Object {
    table: Table,
    /// The source indices of its node and of that node's ancestors.
    lineage: Vec<Option<usize>>,
}

impl Object {
    fn source_index(&self) -> Option<usize> {
        self.lineage[0]
    }

    /// All that decides how the object names its parent, and how its children name it.
    fn identity(&self) -> impl PartialEq {
        (&self.lineage, ["name", "id", "parent"].map(|key| self.table.get(key)))
    }
}

fn take_tables(document: &mut Table, name: &str) -> Vec<Table> {
    let lists = document.0.extract_if(.., |(key, _)| key == name);
    let values = lists.flat_map(|(_, list)| if let Data::List(values) = list.data { values } else { Vec::new() });
    values.filter_map(|value| if let Data::Table(table) = value.data { Some(table) } else { None }).collect()
}

fn take_objects(document: &mut Table, scene: &Scene) -> Vec<Object> {
    let tables = take_tables(document, "object").into_iter();
    let lineage = |node| scene.lineage(node).map(|node| scene.nodes[node].source_index).collect();
    tables.zip(write::object_nodes(scene)).map(|(table, node)| Object { table, lineage: lineage(node) }).collect()
}

/// The writer leaves out of `[textures]` an image that a map names, but its author may not have.
fn note_removed_textures(base: &mut Table, loaded: &Scene, scene: &Scene) {
    let present = HashSet::<_>::from_iter(scene.loose_textures().map(|(path, _)| path));
    if loaded.loose_textures().any(|(path, _)| !present.contains(path)) {
        base.0.retain(|(key, _)| key != "textures");
        base.put("textures", Data::Bool(false));
    }
}

/// The present name of each of the file's shared materials that has another now.
fn renamed_materials<'a>(document: &DocumentMut, scene: &'a Scene) -> HashMap<String, &'a str> {
    let shared = scene.materials.iter().filter(|material| material.is_shared());
    // Backwards, so that the original wins over a later copy of it.
    let names = HashMap::<_, _>::from_iter(shared.rev().map(|material| (material.source_index, &*material.name)));
    let written = document.get("materials").and_then(Item::as_table_like).into_iter().flat_map(|table| table.iter());
    let pairs = written.enumerate().filter_map(|(index, (old, _))| Some((old.to_owned(), *names.get(&Some(index))?)));
    pairs.filter(|(old, new)| old != new).collect()
}

/// Given a string's table, its key and its text, returns the text that should replace it.
type Respell<'a> = dyn Fn(TableKind, &str, &str) -> Option<String> + 'a;

fn respell_strings(table: &mut dyn TableLike, kind: TableKind, respell: &Respell) {
    fn in_value(value: &mut toml_edit::Value, kind: TableKind, key: &str, respell: &Respell) {
        match value {
            toml_edit::Value::Array(items) => items.iter_mut().for_each(|item| in_value(item, kind, key, respell)),
            toml_edit::Value::InlineTable(table) => respell_strings(table, kind.child(key), respell),
            _ => {
                _ = value.as_str().and_then(|text| respell(kind, key, text)).map(|new| replace_value(value, new.into()))
            }
        }
    }
    for (key, item) in table.iter_mut() {
        let inner = kind.child(&key);
        match item {
            Item::None => {}
            Item::Value(value) => in_value(value, kind, &key, respell),
            Item::Table(table) => respell_strings(table, inner, respell),
            Item::ArrayOfTables(tables) => tables.iter_mut().for_each(|table| respell_strings(table, inner, respell)),
        }
    }
}

/// Takes a list out of the document, each entry as a table with a header.
fn authored_tables(document: &mut DocumentMut, name: &str) -> Vec<toml_edit::Table> {
    let Some((key, item)) = document.remove_entry(name) else { return Vec::new() };
    if item.is_value() {
        comments::append(document, &comments::in_entry(&key, &item));
    }
    let mut tables = match item.into_array_of_tables() {
        Ok(tables) => Vec::from_iter(tables),
        Err(single) => Vec::from_iter(single.into_table()),
    };
    tables.iter_mut().for_each(|table| {
        table.set_dotted(false);
        table.set_implicit(false);
    });
    tables
}

/// Those that remain keep their text. New ones follow them, or else go at `position`.
fn rewrite_measurements(document: &mut DocumentMut, [base, new]: [Vec<Table>; 2], mut position: isize) {
    if base == new {
        return;
    }
    let mut authored = Vec::from_iter(base.iter().zip(authored_tables(document, "measurement")));
    position = authored.iter().find_map(|(_, table)| table.position()).unwrap_or(position);
    let mut tables = ArrayOfTables::new();
    for measurement in &new {
        let kept = authored.iter().position(|(old, _)| *old == measurement).map(|at| authored.remove(at).1);
        let mut table = kept.unwrap_or_else(|| print::section(Some("measurement"), measurement, None));
        position = table.position().unwrap_or(position).max(position);
        table.set_position(Some(position));
        tables.push(table);
    }
    document.insert("measurement", Item::ArrayOfTables(tables));
}

/// Whether `repeat` still gives the scene: no repeated object or copy has changed, and no object follows the copies.
fn repeats_hold(authored: &[toml_edit::Table], base: &[Object], new: &[Object]) -> bool {
    let is_involved = |object: &&Object| {
        let repeats = |&index: &usize| authored.get(index).is_some_and(|table| table.contains_key("repeat"));
        object.source_index().is_none() || object.lineage.iter().flatten().any(repeats)
    };
    base.iter().filter(is_involved).eq(new.iter().filter(is_involved))
        && new.is_sorted_by_key(|object| object.source_index().is_none())
}

fn rewrite_objects(
    document: &mut DocumentMut,
    place: Place,
    mut authored: Vec<toml_edit::Table>,
    [base, mut new]: [Vec<Object>; 2],
    first_position: isize,
) {
    let keeps_repeats = repeats_hold(&authored, &base, &new);
    // The author's `parent` may mean the nearest object of a name, which holds only while the hierarchy is as it was.
    let forced: &[&str] = match keeps_repeats {
        true if base.iter().map(Object::identity).eq(new.iter().map(Object::identity)) => &[],
        true => &["id", "parent"],
        false => &["id", "parent", "repeat"],
    };
    new.retain(|object| !keeps_repeats || object.source_index().is_some());
    let kept = HashSet::<_>::from_iter(new.iter().filter_map(Object::source_index));
    let (mut headings, mut positions) = (String::new(), Vec::new());
    for (index, table) in authored.iter_mut().enumerate() {
        if kept.contains(&index) {
            comments::prepend(table, &std::mem::take(&mut headings));
            positions.extend(table.position());
        } else {
            headings += &comments::headings_above(table);
        }
    }
    let trailing = headings + document.trailing().as_str().unwrap_or_default();
    document.set_trailing(trailing);

    let base = HashMap::<_, _>::from_iter(base.iter().map(|object| (object.source_index(), &object.table)));
    let mut authored = HashMap::<_, _>::from_iter((0..).map(Some).zip(authored));
    let (mut tables, mut positions, mut position) = (ArrayOfTables::new(), positions.into_iter(), first_position);
    for object in &new {
        let mut table = match authored.remove(&object.source_index()) {
            Some(table) => {
                // The author's objects fill the places in the file that they had, in their present order.
                position = positions.next().unwrap_or(position);
                let mut item = Item::Table(table);
                patch_table(&mut item, place, base.get(&object.source_index()).copied(), &object.table, forced);
                item.into_table().unwrap_or_default()
            }
            None => print::section(place.name, &object.table, Some(place.folder)),
        };
        table.set_implicit(false);
        comments::each_section(&mut table, &mut |section| section.set_position(Some(position)));
        tables.push(table);
    }
    document.insert("object", Item::ArrayOfTables(tables));
}
