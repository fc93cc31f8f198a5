//! From a file's bytes to its JSON document and binary chunk.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::schema::Document;
use crate::formats::{Error, Text};

/// The JSON of a `.gltf` or `.glb` file, and the latter's binary chunk.
pub(super) fn split(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>)> {
    if !bytes.starts_with(b"glTF") {
        return Ok((bytes, None));
    }
    let number = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?) as usize);
    let (version, length) = number(4).zip(number(8)).context("the file is cut short in its header")?;
    ensure!(version == 2, "this is GLB version {version}, and only version 2 is supported");

    let (mut json, mut binary, mut at) = (None, None, 12);
    while let Some(size) = number(at).filter(|_| at + 8 <= length && (json.is_none() || binary.is_none())) {
        let chunk = bytes.get(at + 4..at + 8 + size).with_context(|| {
            format!(
                "the file is cut short: it has {} bytes, and the chunk at byte {at} needs {}",
                bytes.len(),
                at + 8 + size
            )
        })?;
        match chunk.split_at(4) {
            (b"JSON", data) => json = json.or(Some(data)),
            (b"BIN\0", data) => binary = binary.or(Some(data)),
            _ => {}
        }
        at += 8 + size;
    }
    Ok((json.context("the file has no JSON chunk")?, binary))
}

pub(super) fn parse(path: &Path, json: &[u8]) -> Result<Document, Error> {
    let text = Text::decode(json.to_vec()).string;
    let wrong_version = |version: &str| {
        let supported = version.split('.').next() == Some("2");
        (!supported).then(|| Error::new(path, format!("this is glTF {version}, and only glTF 2 is supported")))
    };
    let document: Document = serde_json::from_str(&text).or_else(|strict_error: serde_json::Error| {
        let located =
            Error::at_line(path, strict_error.line().max(1), format!("this is not valid glTF: {strict_error}"));
        let Ok(mut value) = serde_json::from_str::<Value>(&text) else { return Err(located) };
        if let Some(error) = value["asset"]["version"].as_str().and_then(wrong_version) {
            return Err(error);
        }
        loosen(&mut value);
        serde_json::from_value(value).map_err(|_| located)
    })?;
    wrong_version(&document.asset.version).map_or(Ok(document), Err)
}

/// Accepts `3.0` for an integer, as the specification does, and `null` for an absent property.
fn loosen(value: &mut Value) {
    match value {
        Value::Number(number) => {
            if let Some(whole) = number.as_f64().filter(|n| n.fract() == 0.0 && (0.0..1e15).contains(n)) {
                *value = Value::from(whole as u64);
            }
        }
        Value::Array(items) => items.iter_mut().for_each(loosen),
        Value::Object(properties) => {
            properties.retain(|_, property| !property.is_null());
            properties.values_mut().for_each(loosen);
        }
        _ => {}
    }
}
