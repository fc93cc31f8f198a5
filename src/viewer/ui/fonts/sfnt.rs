//! Just enough of an OpenType file to tell whether imgui can draw a character from it. imgui aborts the program on a
//! font that it cannot read, such as one with only bitmaps or CFF2 outlines.

pub(super) struct Font<'a> {
    head: &'a [u8],
    hhea: &'a [u8],
    /// A Unicode subtable of `cmap`, in format 4 or 12.
    characters: &'a [u8],
}

fn short(data: &[u8], at: usize) -> Option<usize> {
    Some(u16::from_be_bytes(*data.get(at..)?.first_chunk()?).into())
}

fn long(data: &[u8], at: usize) -> Option<usize> {
    u32::from_be_bytes(*data.get(at..)?.first_chunk()?).try_into().ok()
}

impl<'a> Font<'a> {
    /// The file's first face.
    pub fn new(data: &'a [u8]) -> Option<Self> {
        let start = if data.starts_with(b"ttcf") { long(data, 12)? } else { 0 };
        let table = |tag: &[u8; 4]| {
            let mut records = (0..short(data, start + 4)?).map(|index| start + 12 + 16 * index);
            let record = records.find(|&at| data.get(at..at + 4) == Some(tag))?;
            data.get(long(data, record + 8)?..)
        };
        table(b"hmtx").and(table(b"glyf").and(table(b"loca")).or(table(b"CFF ")))?;
        let cmap = table(b"cmap")?;
        // Like imgui, this takes the last Unicode subtable.
        let is_unicode =
            |&at: &usize| matches!((short(cmap, at), short(cmap, at + 2)), (Some(0), _) | (Some(3), Some(1 | 10)));
        let record = (0..short(cmap, 2)?).map(|index| 4 + 8 * index).rfind(is_unicode)?;
        let characters = cmap.get(long(cmap, record + 4)?..).filter(|table| matches!(short(table, 0), Some(4 | 12)))?;
        Some(Self { head: table(b"head")?, hhea: table(b"hhea")?, characters })
    }

    /// From the ascender to the descender, in ems.
    pub fn line_height(&self) -> f32 {
        let signed = |at| short(self.hhea, at).map_or(0.0, |value| f32::from(value as i16));
        ((signed(4) - signed(6)) / short(self.head, 18).unwrap_or(0).max(1) as f32).clamp(0.8, 3.0)
    }

    pub fn has(&self, character: char) -> bool {
        self.glyph(character as usize).is_some_and(|glyph| glyph != 0)
    }

    fn glyph(&self, code: usize) -> Option<usize> {
        let table = self.characters;
        if short(table, 0)? == 12 {
            let mut groups = (0..long(table, 12)?).map(|index| 16 + 12 * index);
            let group = groups.find(|&at| long(table, at + 4).is_none_or(|last| code <= last))?;
            return Some(long(table, group + 8)? + code.checked_sub(long(table, group)?)?);
        }
        let stride = short(table, 6)?;
        let end = (14..14 + stride).step_by(2).find(|&at| short(table, at).is_none_or(|last| code <= last))?;
        let [start, delta, indirect] = [1, 2, 3].map(|array| end + 2 + array * stride);
        let position = code.checked_sub(short(table, start)?)?;
        match short(table, indirect)? {
            0 => Some((code + short(table, delta)?) & 0xffff),
            offset => short(table, indirect + offset + 2 * position),
        }
    }
}
