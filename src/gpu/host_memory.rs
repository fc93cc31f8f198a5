//! Hints to the system about the host's memory, which is also a software device's. They do something only on Linux.

use std::ops::Range;

/// glibc keeps what each thread frees for that thread, and preparing a large model or compiling shaders leaves much.
pub(crate) fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: this is glibc's declaration, and the function has no preconditions.
        unsafe extern "C" {
            safe fn malloc_trim(pad: usize) -> std::ffi::c_int;
        }
        malloc_trim(0);
    }
}

/// Asks for these `addresses` to be backed by pages of 2 MiB. Filling them then takes far fewer faults, and reading an
/// image down its columns misses the TLB less.
pub(super) fn prefer_huge_pages(addresses: Range<usize>) {
    /// No system's pages are larger.
    const PAGE: usize = 1 << 16;
    let (_start, _end) = (addresses.start.next_multiple_of(PAGE), addresses.end / PAGE * PAGE);
    #[cfg(target_os = "linux")]
    {
        const MADV_HUGEPAGE: std::ffi::c_int = 14;
        unsafe extern "C" {
            fn madvise(start: *mut std::ffi::c_void, bytes: usize, advice: std::ffi::c_int) -> std::ffi::c_int;
        }
        // SAFETY: this advice changes the contents of no memory, and is refused for addresses that are not mapped.
        unsafe { madvise(std::ptr::without_provenance_mut(_start), _end.saturating_sub(_start), MADV_HUGEPAGE) };
    }
}
