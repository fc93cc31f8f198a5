//! TOML as a tree that remembers where each value was read, and that prints the way a person would write it.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use super::paths;

/// Something wrong with a scene file, at a byte offset.
#[derive(Debug)]
pub(super) struct Mistake {
    pub at: usize,
    pub message: String,
}

pub(super) type Parsed<T> = Result<T, Mistake>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Data {
    Bool(bool),
    Number(f64),
    Text(String),
    /// Absolute here, and relative in print.
    Path(PathBuf),
    List(Vec<Value>),
    Table(Table),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Value {
    /// The byte offset of the value, or of its key.
    pub at: usize,
    pub data: Data,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Table(pub Vec<(String, Value)>);

impl From<Data> for Value {
    fn from(data: Data) -> Self {
        Self { at: 0, data }
    }
}

impl Data {
    pub fn list(items: impl IntoIterator<Item = Data>) -> Self {
        Self::List(items.into_iter().map(Value::from).collect())
    }
}

impl Value {
    pub fn parse(text: &str) -> Parsed<Self> {
        let table = DeTable::parse(text).map_err(|error| Mistake {
            at: error.span().map_or(0, |span| span.start),
            message: error.message().into(),
        })?;
        Self::convert(DeValue::Table(table.into_inner()), 0)
    }

    fn convert(value: DeValue, at: usize) -> Parsed<Self> {
        let number = |number: Option<f64>| number.ok_or(Mistake { at, message: "this number is too large".into() });
        let data = match value {
            DeValue::Boolean(value) => Data::Bool(value),
            DeValue::String(text) => Data::Text(text.into()),
            DeValue::Datetime(date) => Data::Text(date.to_string()),
            DeValue::Float(float) => Data::Number(number(float.as_str().parse().ok())?),
            DeValue::Integer(integer) => {
                Data::Number(number(i64::from_str_radix(integer.as_str(), integer.radix()).ok().map(|n| n as f64))?)
            }
            DeValue::Array(items) => {
                let items = items.into_iter().map(|item| (item.span().start, item.into_inner()));
                Data::List(items.map(|(at, item)| Self::convert(item, at)).collect::<Parsed<_>>()?)
            }
            DeValue::Table(table) => {
                let mut entries = Vec::new();
                for (key, value) in table {
                    entries.push((key.get_ref().to_string(), Self::convert(value.into_inner(), key.span().start)?));
                }
                entries.sort_by_key(|(_, value)| value.at);
                Data::Table(Table(entries))
            }
        };
        Ok(Self { at, data })
    }

    pub fn mistake(&self, message: impl Into<String>) -> Mistake {
        Mistake { at: self.at, message: message.into() }
    }

    pub fn expected(&self, what: &str) -> Mistake {
        let found = match &self.data {
            Data::List(items) => format!("a list of {}", items.len()),
            Data::Table(_) => "a table".into(),
            other => other.inline(None),
        };
        self.mistake(format!("expected {what}, but found {found}"))
    }

    pub fn table(&self) -> Parsed<&Table> {
        if let Data::Table(table) = &self.data { Ok(table) } else { Err(self.expected("a table")) }
    }

    pub fn text(&self) -> Parsed<&str> {
        if let Data::Text(text) = &self.data { Ok(text) } else { Err(self.expected("text in quotes")) }
    }

    /// The absolute form of a path that is written relative to `folder`.
    pub fn path(&self, folder: &Path) -> Parsed<PathBuf> {
        match &self.data {
            Data::Path(path) => Ok(path.clone()),
            Data::Text(text) if !text.is_empty() => Ok(paths::absolute(&folder.join(text))),
            _ => Err(self.expected("a path in quotes")),
        }
    }

    /// The items of a list, or else this value alone.
    pub fn items(&self) -> &[Value] {
        if let Data::List(items) = &self.data { items } else { std::slice::from_ref(self) }
    }

    /// The values directly inside a list or a table, with their keys in a table.
    pub fn children_mut(&mut self) -> Vec<(&str, &mut Value)> {
        match &mut self.data {
            Data::List(items) => items.iter_mut().map(|item| ("", item)).collect(),
            Data::Table(table) => table.0.iter_mut().map(|(key, value)| (key.as_str(), value)).collect(),
            _ => Vec::new(),
        }
    }
}

impl Table {
    pub fn get(&self, key: &str) -> Option<&Value> {
        self.0.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    pub fn put(&mut self, key: &str, data: Data) {
        self.0.push((key.into(), data.into()));
    }

    /// Adds `table` unless it is empty.
    pub fn put_table(&mut self, key: &str, table: Table) {
        if !table.0.is_empty() {
            self.put(key, Data::Table(table));
        }
    }

    /// This table without the entries that `base` has too.
    pub fn without(mut self, base: &Table) -> Self {
        self.0.retain(|(key, value)| base.get(key) != Some(value));
        self
    }

    /// The text of a file in `folder`. Without a folder, paths stay absolute.
    pub fn print(&self, folder: Option<&Path>) -> String {
        let mut text = String::new();
        self.print_section(&mut text, "", None, folder);
        text
    }

    /// Short entries go on one line each, and the rest into sections of their own. `heading` is left out if no line
    /// would stand under it.
    fn print_section(&self, out: &mut String, name: &str, mut heading: Option<String>, folder: Option<&Path>) {
        const WIDTH: usize = 110;
        let mut sections = Vec::new();
        for (key, value) in &self.0 {
            let nested = match &value.data {
                Data::Table(_) => {
                    name.is_empty() || ["parts", "materials"].iter().any(|word| key == word || name.ends_with(word))
                }
                Data::List(_) => name.is_empty() && key == "object",
                _ => false,
            };
            let line = (!nested).then(|| format!("{} = {}\n", print_key(key), value.data.inline(folder)));
            match line.filter(|line| line.len() <= WIDTH || value.table().is_err()) {
                Some(line) => out.extend([heading.take().unwrap_or_default(), line]),
                None => sections.push((key, value)),
            }
        }
        if sections.is_empty() {
            out.extend(heading);
        }
        for (key, value) in sections {
            let name = if name.is_empty() { print_key(key) } else { format!("{name}.{}", print_key(key)) };
            for table in value.items().iter().filter_map(|item| item.table().ok()) {
                let in_list = matches!(value.data, Data::List(_));
                out.extend(in_list.then(|| format!("\n[[{name}]]\n")));
                table.print_section(out, &name, (!in_list).then(|| format!("\n[{name}]\n")), folder);
            }
        }
    }
}

impl Data {
    pub fn inline(&self, folder: Option<&Path>) -> String {
        match self {
            Self::Bool(value) => value.to_string(),
            Self::Number(number) if number.is_nan() => "nan".into(),
            Self::Number(number) if *number == 0.0 || (1e-6..1e15).contains(&number.abs()) => {
                (number + 0.0).to_string()
            }
            Self::Number(number) => format!("{number:e}"),
            Self::Text(text) => quote(text),
            Self::Path(path) => {
                quote(&folder.map_or_else(|| path.to_string_lossy().into(), |folder| paths::relative(path, folder)))
            }
            Self::List(items) => {
                format!("[{}]", Vec::from_iter(items.iter().map(|item| item.data.inline(folder))).join(", "))
            }
            Self::Table(table) if table.0.is_empty() => "{}".into(),
            Self::Table(table) => {
                let entries =
                    table.0.iter().map(|(key, value)| format!("{} = {}", print_key(key), value.data.inline(folder)));
                format!("{{ {} }}", Vec::from_iter(entries).join(", "))
            }
        }
    }
}

fn print_key(key: &str) -> String {
    let bare = !key.is_empty() && key.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    if bare { key.into() } else { quote(key) }
}

fn quote(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            _ if character.is_control() => _ = write!(quoted, "\\u{:04X}", u32::from(character)),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
