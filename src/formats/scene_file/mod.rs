//! Scene files: readable TOML with a format version.
