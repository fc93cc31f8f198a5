//! The window: cameras, panels and undoable edits.

mod edit;
