//! The format's version.

use super::value::{Data, ParseError, Value};

/// The format that this program writes, and the newest that it reads.
pub(super) const VERSION: u32 = 3;

pub(super) fn newer_version(document: &Value) -> Option<ParseError> {
    let version = document.table().ok()?.get("version")?;
    let Data::Number(number) = version.data else { return None };
    let message = format!(
        "this is a scene file of version {number}, and this Halation knows only up to version {VERSION}; update it"
    );
    (number > VERSION.into()).then(|| version.error(message))
}
