//! What `--json` prints.

use std::io::Write;

use super::terminal::stdout;

pub(super) fn print_json(value: &impl serde::Serialize) -> anyhow::Result<()> {
    Ok(writeln!(stdout(), "{}", serde_json::to_string_pretty(value)?)?)
}
