//! The parts of imgui that have no safe binding.

use std::ffi::CString;

use glam::Vec2;
use imgui::{Direction, Ui, sys};

/// A strip of a dockspace, and the windows that are its tabs.
pub(crate) struct Dock<'a> {
    /// The index of the earlier dock that this is cut from, or else the central area.
    pub from: Option<usize>,
    pub side: Direction,
    pub share: f32,
    pub windows: &'a [&'a str],
}

/// Fills the current window with a dockspace, and returns the corner and size of its free central area.
/// It is laid out as `docks` say if it has no layout yet, or on `reset`.
pub(crate) fn dockspace(ui: &Ui, docks: &[Dock], reset: bool) -> (Vec2, Vec2) {
    let size = sys::ImVec2::from(ui.content_region_avail().map(|side| side.max(1.0)));
    let flags = (sys::ImGuiDockNodeFlags_PassthruCentralNode | sys::ImGuiDockNodeFlags_NoDockingInCentralNode) as i32;
    // SAFETY: `ui` shows that a frame is being built. Every node is one that imgui has just returned, and the central
    // one is read at once.
    unsafe {
        let root = sys::igGetID_Str(c"dockspace".as_ptr());
        if reset || sys::igDockBuilderGetNode(root).is_null() {
            sys::igDockBuilderRemoveNode(root);
            let mut central = sys::igDockBuilderAddNode(root, sys::ImGuiDockNodeFlags_DockSpace);
            sys::igDockBuilderSetNodeSize(root, size);
            let mut nodes = Vec::new();
            for dock in docks {
                let rest = dock.from.map_or(&mut central, |index| &mut nodes[index]);
                let node = sys::igDockBuilderSplitNode(*rest, dock.side as i32, dock.share, std::ptr::null_mut(), rest);
                nodes.push(node);
            }
            for (dock, node) in docks.iter().zip(nodes) {
                let names = dock.windows.iter().filter_map(|&name| CString::new(name).ok());
                names.for_each(|name| sys::igDockBuilderDockWindow(name.as_ptr(), node));
            }
            sys::igDockBuilderFinish(root);
        }
        sys::igDockSpace(root, size, flags, std::ptr::null());
        let central = sys::igDockBuilderGetCentralNode(root).as_ref().map(|node| (node.Pos, node.Size));
        let (corner, size) = central.unwrap_or((ui.window_pos().into(), size));
        (Vec2::new(corner.x, corner.y), Vec2::new(size.x, size.y))
    }
}

/// Puts the point `pivot` of the next window, as shares of its size, at `place`. That window may be a popup.
pub(crate) fn place_next_window(_: &Ui, place: Vec2, pivot: Vec2) {
    // SAFETY: the `Ui` shows that a frame is being built.
    unsafe {
        sys::igSetNextWindowPos(place.to_array().into(), imgui::Condition::Always as i32, pivot.to_array().into())
    }
}

/// Whether the current window is docked in a dockspace, and not floating alone or with others.
pub(crate) fn is_in_dockspace(_: &Ui) -> bool {
    // SAFETY: the `Ui` shows that a frame is being built, and imgui's nodes live until the next one.
    let root =
        unsafe { std::iter::successors(sys::igGetWindowDockNode().as_ref(), |node| node.ParentNode.as_ref()).last() };
    root.is_some_and(|root| root.MergedFlags & sys::ImGuiDockNodeFlags_DockSpace != 0)
}

/// Whether imgui has input that it is keeping for later frames.
pub(crate) fn has_queued_input(_: &Ui) -> bool {
    // SAFETY: the `Ui` shows that there is a current context.
    unsafe { (*sys::igGetCurrentContext()).InputEventsQueue.Size > 0 }
}

/// Closes every open menu, list and popup, but no dialog. Returns whether there was one.
pub(crate) fn close_popups(_: &Ui) -> bool {
    // SAFETY: the `Ui` shows that a frame is being built.
    unsafe {
        let open = || (*sys::igGetCurrentContext()).OpenPopupStack.Size;
        let before = open();
        sys::igClosePopupsExceptModals();
        open() < before
    }
}

/// Makes the next window a tab beside another, unless the layout already has a place for it.
pub(crate) fn dock_next_beside(_: &Ui, other: &std::ffi::CStr) {
    // SAFETY: the `Ui` shows that a frame is being built, and the window is read at once.
    unsafe {
        if let Some(window) = sys::igFindWindowByName(other.as_ptr()).as_ref() {
            sys::igSetNextWindowDockID(window.DockId, imgui::Condition::FirstUseEver as i32);
        }
    }
}
