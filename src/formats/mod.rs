//! Bytes to scenes and back.

pub(crate) mod scene_file;
