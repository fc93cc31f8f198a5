//! How a model is to be read.

/// Which of a glTF file's alternatives to load, each by name or index. Other formats have none.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ModelOptions {
    pub scene: Option<String>,
    pub variant: Option<String>,
    /// Applied where the model is placed in a scene, and not by its reader.
    pub up: crate::scene::UpAxis,
}
