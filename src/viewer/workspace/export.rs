//! Writes the scene out as OBJ, in the background.

use std::path::PathBuf;

use super::document::file_name;
use super::state::Workspace;
use crate::formats::{self, ExportOptions, Report};
use crate::viewer::system::JobKind;

impl Workspace {
    pub fn export(&mut self, path: PathBuf, selection: bool, raw: bool) {
        let node = self.editor.selection().last().copied().filter(|_| selection);
        let (scene, options) = (self.editor.scene().clone(), ExportOptions { raw, node, time: self.time });
        let (label, inputs) = (format!("Exporting {}", file_name(&path)), self.document.inputs(&scene));
        let work =
            move |report: &mut Report| Ok(formats::export_obj(&scene, &inputs, &options, &path, report).map(|_| path)?);
        self.spawn(label, JobKind::Write, work, |workspace, path| {
            workspace.messages.note(format!("Exported {}", path.display()))
        });
    }
}
