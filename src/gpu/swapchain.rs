//! Presenting to a window.
