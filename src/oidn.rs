//! Intel's Open Image Denoise 2, if it is installed. It is loaded when first asked for, so the program never needs it.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use glam::UVec2;

/// Names the library's file, in place of the usual search.
const VARIABLE: &str = "HALATION_OIDN";
const FILE: &str = if cfg!(windows) {
    "OpenImageDenoise.dll"
} else if cfg!(target_os = "macos") {
    "libOpenImageDenoise.2.dylib"
} else {
    "libOpenImageDenoise.so.2"
};

// From its `oidn.h`.
const DEVICE_TYPE_CPU: c_int = 1;
const FORMAT_FLOAT3: c_int = 3;
type Handle = *mut c_void;
type Monitor = extern "C" fn(*mut c_void, f64) -> bool;

pub(crate) type Texels = Vec<[f32; 4]>;

pub(crate) struct Oidn {
    new_device: unsafe extern "C" fn(c_int) -> Handle,
    commit_device: unsafe extern "C" fn(Handle),
    device_error: unsafe extern "C" fn(Handle, *mut *const c_char) -> c_int,
    release_device: unsafe extern "C" fn(Handle),
    new_filter: unsafe extern "C" fn(Handle, *const c_char) -> Handle,
    /// After the format: the width, the height, an offset, and the strides of pixels and of rows.
    share_image: unsafe extern "C" fn(Handle, *const c_char, *mut c_void, c_int, usize, usize, usize, usize, usize),
    set_bool: unsafe extern "C" fn(Handle, *const c_char, bool),
    set_monitor: unsafe extern "C" fn(Handle, Monitor, *mut c_void),
    commit_filter: unsafe extern "C" fn(Handle),
    execute_filter: unsafe extern "C" fn(Handle),
    release_filter: unsafe extern "C" fn(Handle),
    _library: libloading::Library,
}

impl Oidn {
    /// The library, or why it cannot be had and how to get it.
    pub fn get() -> Result<&'static Self, &'static str> {
        static LOADED: OnceLock<Result<Oidn, String>> = OnceLock::new();
        LOADED.get_or_init(Self::search).as_ref().map_err(String::as_str)
    }

    fn search() -> Result<Self, String> {
        if let Some(path) = std::env::var_os(VARIABLE).map(PathBuf::from) {
            return Self::load(&path).map_err(|why| format!("{VARIABLE} does not name Open Image Denoise 2: {why}"));
        }
        let beside = std::env::current_exe().ok().map(|program| program.with_file_name(FILE));
        let folders = directories::ProjectDirs::from("", "", "halation");
        let from_setup = folders.map(|folders| folders.cache_dir().join("oidn/lib").join(FILE));
        let mut places = beside.into_iter().chain(from_setup).chain([FILE.into()]);
        places.find_map(|path| Self::load(&path).ok()).ok_or_else(|| {
            format!(
                "Open Image Denoise 2 was not found; run `tools/setup`, or install it and set {VARIABLE} to its {FILE}"
            )
        })
    }

    fn load(path: &std::path::Path) -> Result<Self, libloading::Error> {
        // SAFETY: the types are those that version 2 declares, and version 1 lacks `oidnSetFilterBool`. The functions
        // are kept only beside their library.
        unsafe {
            let library = libloading::Library::new(path)?;
            Ok(Self {
                set_bool: *library.get(b"oidnSetFilterBool")?,
                new_device: *library.get(b"oidnNewDevice")?,
                commit_device: *library.get(b"oidnCommitDevice")?,
                device_error: *library.get(b"oidnGetDeviceError")?,
                release_device: *library.get(b"oidnReleaseDevice")?,
                new_filter: *library.get(b"oidnNewFilter")?,
                share_image: *library.get(b"oidnSetSharedFilterImage")?,
                set_monitor: *library.get(b"oidnSetFilterProgressMonitorFunction")?,
                commit_filter: *library.get(b"oidnCommitFilter")?,
                execute_filter: *library.get(b"oidnExecuteFilter")?,
                release_filter: *library.get(b"oidnReleaseFilter")?,
                _library: library,
            })
        }
    }

    /// Cleans radiance on the CPU, given its albedo and normals. Alpha is kept. It gives up once `cancelled`.
    pub fn denoise(&self, size: UVec2, mut images: [Texels; 3], cancelled: &AtomicBool) -> Result<Texels, String> {
        extern "C" fn proceed(cancelled: *mut c_void, _progress: f64) -> bool {
            // SAFETY: it is the flag that `denoise` was lent.
            !unsafe { &*cancelled.cast::<AtomicBool>() }.load(Ordering::Relaxed)
        }
        let (width, height) = (size.x as usize, size.y as usize);
        assert!(images.iter().all(|image| image.len() == width * height));
        let [color, albedo, normal] = images.each_mut().map(|image| image.as_mut_ptr().cast());
        // SAFETY: the images have this size, and they and the flag outlive the filter. A call that is given a null
        // handle only records an error.
        let failure = unsafe {
            let device = (self.new_device)(DEVICE_TYPE_CPU);
            (self.commit_device)(device);
            let filter = (self.new_filter)(device, c"RT".as_ptr());
            for (name, texels) in [(c"color", color), (c"albedo", albedo), (c"normal", normal), (c"output", color)] {
                (self.share_image)(filter, name.as_ptr(), texels, FORMAT_FLOAT3, width, height, 0, 16, 16 * width);
            }
            (self.set_bool)(filter, c"hdr".as_ptr(), true);
            (self.set_monitor)(filter, proceed, std::ptr::from_ref(cancelled).cast_mut().cast());
            (self.commit_filter)(filter);
            (self.execute_filter)(filter);
            let mut message = std::ptr::null();
            let failure = ((self.device_error)(device, &raw mut message) != 0).then(|| match message.is_null() {
                true => "it gave no reason".into(),
                false => CStr::from_ptr(message).to_string_lossy().into_owned(),
            });
            (self.release_filter)(filter);
            (self.release_device)(device);
            failure
        };
        let [color, ..] = images;
        failure.map_or(Ok(color), |why: String| Err(format!("Open Image Denoise failed: {why}")))
    }
}
