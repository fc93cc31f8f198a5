//! Finding and naming the entries of a document's lists.

use anyhow::{Context, Result};

use crate::formats::error::quoted;

/// The entry at `index` of one of the document's lists.
pub(super) fn entry<'a, T>(list: &'a [T], kind: &str, index: usize) -> Result<&'a T> {
    list.get(index).with_context(|| format!("{kind} {index} does not exist (the file has {})", list.len()))
}

/// The index that a user means by a name or a number.
pub(super) fn choose<'a>(kind: &str, wanted: &str, names: impl Iterator<Item = &'a String>) -> Result<usize> {
    let names: Vec<_> = names.collect();
    let numbered = || wanted.parse().ok().filter(|&index| index < names.len());
    names.iter().position(|&name| name == wanted).or_else(numbered).with_context(|| {
        let choices: Vec<_> =
            names.iter().enumerate().map(|(index, name)| format!("{index} {}", quoted(name))).collect();
        let choices = if choices.is_empty() { "none".to_owned() } else { choices.join(", ") };
        format!("there is no {kind} {}; the file has {choices}", quoted(wanted))
    })
}

/// An object's own name, or else its kind and index.
pub(super) fn name_or(name: &str, kind: &str, index: usize) -> String {
    if name.is_empty() { format!("{kind} {index}") } else { name.to_owned() }
}
