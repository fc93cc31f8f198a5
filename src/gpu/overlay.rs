//! Drawing imgui.
