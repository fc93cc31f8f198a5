//! DirectDraw Surfaces: BC1 to BC7, and plain pixels. Only the largest mip is read. A cube map becomes a strip of its
//! six faces.

use anyhow::{Context, Result, bail, ensure};
use half::f16;
use image::{DynamicImage, ImageBuffer};
use rayon::prelude::*;

use crate::formats::limits;

#[derive(Clone, Copy)]
enum Encoding {
    /// BC1 to BC7, by its number, and whether it is signed.
    Blocks(u8, bool),
    /// So many bytes, with the masks of red, green, blue and alpha.
    Masked(usize, [u32; 4]),
    /// So many channels of so many bytes each.
    Floats(usize, usize),
}

const RGBA: [u32; 4] = [0xff, 0xff00, 0xff_0000, 0xff00_0000];
const BGRA: [u32; 4] = [0xff_0000, 0xff00, 0xff, 0xff00_0000];

pub(super) fn decode(bytes: &[u8]) -> Result<DynamicImage> {
    const HAS_ALPHA: u32 = 1;
    const HAS_CODE: u32 = 4;
    const IS_GREY: u32 = 0x2_0000;
    const IS_CUBE: u32 = 0x200;
    let header = bytes.first_chunk::<128>().context("the DDS file is cut short in its header")?;
    let word = |at: usize| bytes.get(at..).and_then(|rest| rest.first_chunk()).map_or(0, |it| u32::from_le_bytes(*it));
    let (height, width, mips, flags, code) = (word(12), word(16), word(28), word(80), &header[84..88]);
    let faces = if word(112) & IS_CUBE != 0 { 6 } else { 1 };
    limits::check_image(width, height.saturating_mul(faces))?;
    let (encoding, start) = match code {
        _ if flags & HAS_CODE == 0 => {
            // Pillow gives one byte of grey a mask that lies outside it.
            let grey = if word(88) == 8 && word(92) > 0xff { 0xff } else { word(92) };
            let [red, green, blue] = if flags & IS_GREY != 0 { [grey; 3] } else { [92, 96, 100].map(word) };
            ensure!(matches!(word(88), 8 | 16 | 24 | 32), "DDS pixels of {} bits are not read", word(88));
            let alpha = if flags & HAS_ALPHA != 0 { word(104) } else { 0 };
            (Encoding::Masked(word(88) as usize / 8, [red, green, blue, alpha]), header.len())
        }
        b"DX10" => (Encoding::of_dxgi(word(128))?, header.len() + 20),
        _ => (Encoding::of_code(code)?, header.len()),
    };
    let (width, height) = (width as usize, height as usize);
    let level = |mip: u32| encoding.length((width >> mip).max(1), (height >> mip).max(1));
    let stride: usize = (0..mips.clamp(1, 16)).map(level).sum();
    let face = |index: u32| bytes.get(start + index as usize * stride..)?.get(..level(0));
    let faces = (0..faces).map(face).collect::<Option<Vec<_>>>().context("the DDS image is cut short")?;
    limits::check_memory(faces.len() * width * height * size_of::<[f32; 4]>())?;
    let size = (width as u32, (faces.len() * height) as u32);
    let image = if let Encoding::Blocks(6, _) | Encoding::Floats(..) = encoding {
        let texels = faces.iter().flat_map(|face| encoding.texels(face, width, height, |value| value));
        ImageBuffer::from_raw(size.0, size.1, texels.flatten().collect()).map(DynamicImage::ImageRgba32F)
    } else {
        let texels =
            faces.iter().flat_map(|face| encoding.texels(face, width, height, |it| (it * 255.0).round() as u8));
        ImageBuffer::from_raw(size.0, size.1, texels.flatten().collect()).map(DynamicImage::ImageRgba8)
    };
    image.context("the DDS image is cut short")
}

impl Encoding {
    fn of_code(code: &[u8]) -> Result<Self> {
        Ok(match code {
            b"DXT1" => Self::Blocks(1, false),
            b"DXT2" | b"DXT3" => Self::Blocks(2, false),
            b"DXT4" | b"DXT5" => Self::Blocks(3, false),
            b"ATI1" | b"BC4U" | b"BC4S" => Self::Blocks(4, code[3] == b'S'),
            b"ATI2" | b"BC5U" | b"BC5S" => Self::Blocks(5, code[3] == b'S'),
            // Direct3D 9's numbers for floats.
            &[number @ 111..=116, 0, 0, 0] => Self::Floats(1 << ((number - 111) % 3), if number < 114 { 2 } else { 4 }),
            _ => bail!("DDS in the format {} is not read: convert it to PNG", code.escape_ascii()),
        })
    }

    /// By the numbers of DXGI_FORMAT.
    fn of_dxgi(format: u32) -> Result<Self> {
        Ok(match format {
            2 => Self::Floats(4, 4),
            6 => Self::Floats(3, 4),
            10 => Self::Floats(4, 2),
            41 => Self::Floats(1, 4),
            54 => Self::Floats(1, 2),
            24 => Self::Masked(4, [0x3ff, 0x3ff << 10, 0x3ff << 20, 3 << 30]),
            27..=29 => Self::Masked(4, RGBA),
            49 => Self::Masked(2, [0xff, 0xff00, 0, 0]),
            56 => Self::Masked(2, [0xffff, 0xffff, 0xffff, 0]),
            61 => Self::Masked(1, [0xff, 0xff, 0xff, 0]),
            70..=84 => Self::Blocks((format - 67) as u8 / 3, matches!(format, 81 | 84)),
            87 | 90 | 91 => Self::Masked(4, BGRA),
            88 | 92 | 93 => Self::Masked(4, [BGRA[0], BGRA[1], BGRA[2], 0]),
            94..=96 => Self::Blocks(6, format == 96),
            97..=99 => Self::Blocks(7, false),
            _ => bail!("DDS in the DXGI format {format} is not read: convert it to PNG"),
        })
    }

    /// The side of the squares that it stores, and the bytes of one.
    fn unit(self) -> (usize, usize) {
        match self {
            Self::Blocks(number, _) => (4, if matches!(number, 1 | 4) { 8 } else { 16 }),
            Self::Masked(bytes, _) => (1, bytes),
            Self::Floats(channels, bytes) => (1, channels * bytes),
        }
    }

    fn length(self, width: usize, height: usize) -> usize {
        let (side, bytes) = self.unit();
        width.div_ceil(side) * height.div_ceil(side) * bytes
    }

    fn texels<T: Copy + Default + Send>(
        self,
        data: &[u8],
        width: usize,
        height: usize,
        store: fn(f32) -> T,
    ) -> Vec<[T; 4]> {
        let (mut texels, (side, bytes)) = (vec![[T::default(); 4]; width * height], self.unit());
        texels.par_chunks_mut(side * width).zip(data.par_chunks(self.length(width, 1))).for_each(|(rows, data)| {
            for (column, unit) in data.chunks(bytes).enumerate() {
                for (at, texel) in self.square(unit).into_iter().enumerate().take(side * side) {
                    let x = side * column + at % side;
                    rows.get_mut(at / side * width + x)
                        .filter(|_| x < width)
                        .into_iter()
                        .for_each(|out| *out = texel.map(store));
                }
            }
        });
        texels
    }

    /// The texels of one square, in reading order.
    fn square(self, unit: &[u8]) -> [[f32; 4]; 16] {
        // One channel is grey. A second is green, and blue is then left for a normal map's z to be worked out.
        let widened = |values: &[f32]| match *values {
            [grey] => [grey, grey, grey, 1.0],
            _ => [0, 1, 2, 3].map(|at| values.get(at).copied().unwrap_or(f32::from(at == 3))),
        };
        let (mut bytes, mut floats) = ([0; 64], [0.0; 64]);
        let channels = match self {
            Self::Blocks(number @ (4 | 5), signed) => {
                let channels = usize::from(number - 3);
                [bcdec_rs::bc4_float, bcdec_rs::bc5_float][channels - 1](unit, &mut floats, 4 * channels, signed);
                floats = floats.map(|value| if signed { 0.5 + 0.5 * value } else { value });
                channels
            }
            Self::Blocks(6, signed) => {
                bcdec_rs::bc6h_float(unit, &mut floats, 4 * 3, signed);
                3
            }
            Self::Blocks(number, _) => {
                [bcdec_rs::bc1, bcdec_rs::bc2, bcdec_rs::bc3, bcdec_rs::bc7][usize::from(number.min(4) - 1)](
                    unit,
                    &mut bytes,
                    4 * 4,
                );
                floats = bytes.map(|byte| f32::from(byte) / 255.0);
                4
            }
            Self::Masked(_, masks) => {
                let word = unit.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte));
                let share = |at: usize| {
                    if masks[at] == 0 { f32::from(at == 3) } else { (word & masks[at]) as f32 / masks[at] as f32 }
                };
                return [[0, 1, 2, 3].map(share); 16];
            }
            Self::Floats(channels, size) => {
                for (float, stored) in floats.iter_mut().zip(unit.chunks(size)) {
                    *float = if size == 2 {
                        bytemuck::pod_read_unaligned::<f16>(stored).to_f32()
                    } else {
                        bytemuck::pod_read_unaligned(stored)
                    };
                }
                channels
            }
        };
        std::array::from_fn(|at| widened(&floats[at * channels..][..channels]))
    }
}
