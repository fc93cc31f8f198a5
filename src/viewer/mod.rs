//! The window, its input and cameras, the overlay, and undoable edits.
