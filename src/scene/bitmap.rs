//! A texture's image, which takes little memory once the device has a copy.

use std::borrow::Cow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use twox_hash::XxHash64;

use super::Pixels;

/// So many texels stand for all of an image.
const SAMPLE_TEXELS: usize = 4096;

/// Its marker traits are those of the public `Scene`, which holds it.
pub(crate) trait Decode: Fn() -> Option<Pixels> + Send + Sync + UnwindSafe + RefUnwindSafe + 'static {}

impl<F: Fn() -> Option<Pixels> + Send + Sync + UnwindSafe + RefUnwindSafe + 'static> Decode for F {}

/// It is used as its `Pixels` are, and keeps them from then on. Until then, `lend` gives them away.
pub(crate) struct Bitmap {
    pub width: u32,
    pub height: u32,
    /// Spread over the whole image.
    pub sample: Vec<[u8; 4]>,
    /// Of the texels, so that a render's signature need not decode them again.
    pub checksum: u64,
    kept: OnceLock<Pixels>,
    /// From the loader, which had to decode the file to know that it is sound.
    fresh: Mutex<Option<Pixels>>,
    decode: Option<Box<dyn Decode>>,
}

impl Bitmap {
    /// One that need not keep its `pixels`, since it can `decode` them again.
    pub fn compressed(pixels: Pixels, decode: impl Decode) -> Self {
        Self { decode: Some(Box::new(decode)), ..pixels.into() }
    }

    /// The pixels, for one who will soon be done with them.
    pub fn lend(&self) -> Cow<'_, Pixels> {
        match self.decode.is_some() && self.kept.get().is_none() {
            true => Cow::Owned(self.decoded()),
            false => Cow::Borrowed(self),
        }
    }

    /// Undoes the keeping that came of a look at the pixels, so that `lend` gives them away after all.
    pub fn loosen(&mut self) {
        if let Some(pixels) = self.kept.take() {
            self.fresh = Mutex::new(Some(pixels));
        }
    }

    fn decoded(&self) -> Pixels {
        let fresh = self.fresh.lock().unwrap_or_else(PoisonError::into_inner).take();
        // The same bytes have been decoded before, so only a lack of memory leaves the image white.
        let again = || self.decode.as_ref().and_then(|decode| decode());
        fresh.or_else(again).unwrap_or_else(|| Pixels::from_fn([self.width, self.height], |_| [255; 4]))
    }
}

impl From<Pixels> for Bitmap {
    fn from(pixels: Pixels) -> Self {
        let sample = pixels.texels().iter().step_by((pixels.texels().len() / SAMPLE_TEXELS) | 1).copied().collect();
        let (width, height, checksum) = (pixels.width, pixels.height, XxHash64::oneshot(0, &pixels.rgba));
        Self { width, height, sample, checksum, kept: OnceLock::new(), fresh: Mutex::new(Some(pixels)), decode: None }
    }
}

impl std::ops::Deref for Bitmap {
    type Target = Pixels;

    fn deref(&self) -> &Pixels {
        // Not under the lock: a decoder may share out its work, and its thread may then take a job that asks again.
        let decoded = (self.decode.is_some() && self.kept.get().is_none()).then(|| self.decoded());
        self.kept.get_or_init(|| decoded.unwrap_or_else(|| self.decoded()))
    }
}

impl PartialEq for Bitmap {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.sample == other.sample && **self == **other
    }
}

impl std::fmt::Debug for Bitmap {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Bitmap({}x{})", self.width, self.height)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Texture {
    pub name: String,
    /// The image's own file. `None` when it is embedded in a model, or was computed.
    pub path: Option<PathBuf>,
    /// `None` when the file is missing or broken: maps that use it then act as if they were off.
    pub pixels: Option<Arc<Bitmap>>,
}

impl Texture {
    pub fn new(name: impl Into<String>, pixels: impl Into<Bitmap>) -> Self {
        Self { name: name.into(), path: None, pixels: Some(pixels.into().into()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pixels_are_given_away_once_and_then_decoded_again() {
        let flat = |value| Pixels::from_fn([2, 2], |_| [value; 4]);
        let mut bitmap = Bitmap::compressed(flat(1), move || Some(flat(2)));
        assert_eq!(bitmap.texels()[0], [1; 4]);
        assert!(matches!(bitmap.lend(), Cow::Borrowed(_)));
        bitmap.loosen();
        assert_eq!([(); 2].map(|()| bitmap.lend().texels()[0]), [[1; 4], [2; 4]]);
    }

    #[test]
    fn a_scene_may_cross_threads_and_unwinding() {
        fn crosses<T: Send + Sync + UnwindSafe + RefUnwindSafe + Default>() -> bool {
            std::panic::catch_unwind(T::default).is_ok()
        }
        assert!(crosses::<crate::Scene>());
    }
}
