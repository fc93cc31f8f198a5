//! From XML to one tree of elements, with `$parameters` filled in and included files in their places.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};

use super::element::Element;
use crate::error::quoted;
use crate::offline::{At, Builder, Place};
use crate::{Error, limits, nearest};

const TAGS: [&str; 37] = [
    "scene",
    "default",
    "include",
    "path",
    "alias",
    "ref",
    "null",
    "bsdf",
    "emitter",
    "film",
    "integrator",
    "medium",
    "phase",
    "rfilter",
    "sampler",
    "sensor",
    "shape",
    "subsurface",
    "texture",
    "volume",
    "boolean",
    "integer",
    "float",
    "string",
    "point",
    "vector",
    "rgb",
    "srgb",
    "spectrum",
    "blackbody",
    "animation",
    "transform",
    "translate",
    "rotate",
    "scale",
    "matrix",
    "lookat",
];

/// The `<scene>` element.
pub(super) fn parse(text: &str, builder: &mut Builder) -> Result<Element, Error> {
    let start = Place { file: builder.path.into(), line: 1 };
    let root = Parser { builder, parameters: HashMap::new(), elements: 0, depth: 0 }.document(text, start)?;
    match &*root.tag {
        "scene" => Ok(root),
        other => {
            Err(root.place.error(format!("this is a part of a Mitsuba scene: it holds a <{other}>, not a <scene>")))
        }
    }
}

struct Parser<'a, 'b> {
    builder: &'a mut Builder<'b>,
    parameters: HashMap<String, String>,
    elements: usize,
    /// How many elements are open, in all files.
    depth: usize,
}

impl Parser<'_, '_> {
    fn document(&mut self, text: &str, mut place: Place) -> Result<Element, Error> {
        let (mut reader, mut open, mut counted) = (quick_xml::Reader::from_str(text), Vec::<Element>::new(), 0);
        reader.config_mut().expand_empty_elements = true;
        loop {
            let position = reader.buffer_position() as usize;
            place.line += text.as_bytes()[counted..position].iter().filter(|&&byte| byte == b'\n').count();
            counted = position;
            match reader.read_event().map_err(|fault| place.error(format!("the XML is broken: {fault}")))? {
                Event::Start(start) => {
                    (self.elements, self.depth) = (self.elements + 1, self.depth + 1);
                    limits::XML_ELEMENTS.check(self.elements).at(&place)?;
                    limits::SCENE_NESTING.check(self.depth).at(&place)?;
                    open.push(self.element(&start, &place)?);
                }
                Event::End(_) => {
                    let element = open.pop().ok_or_else(|| place.error("the XML is broken: nothing is open here"))?;
                    self.depth -= 1;
                    match open.last_mut() {
                        Some(parent) => self.close(element, parent)?,
                        None => return Ok(element),
                    }
                }
                Event::Eof => {
                    return Err(match open.last() {
                        Some(last) => last.place.error(format!("the file ends before this <{}> does", last.tag)),
                        None => place.error("this is not a Mitsuba scene, which is XML with a <scene>"),
                    });
                }
                _ => {}
            }
        }
    }

    fn element(&self, start: &BytesStart, place: &Place) -> Result<Element, Error> {
        /// No tag has more than a few.
        const MAX_ATTRIBUTES: usize = 32;
        let tag = String::from_utf8_lossy(start.name().as_ref()).to_lowercase();
        if !TAGS.contains(&&*tag) {
            return Err(place.error(match self.elements {
                1 => format!("this is not a Mitsuba scene: it starts with {}, not <scene>", quoted(&tag)),
                _ => format!("there is no tag {}; did you mean <{}>?", quoted(&tag), nearest(&quoted(&tag), TAGS)),
            }));
        }
        let mut attributes = Vec::new();
        for attribute in start.attributes().take(MAX_ATTRIBUTES) {
            let attribute = attribute.map_err(|fault| place.error(format!("the XML is broken: {fault}")))?;
            let value = String::from_utf8_lossy(&attribute.value);
            // People write a bare & in the names of files.
            let value = quick_xml::escape::unescape(&value).unwrap_or(value.as_ref().into());
            attributes.push((String::from_utf8_lossy(attribute.key.as_ref()).into(), self.filled(&value).at(place)?));
        }
        Ok(Element { tag, attributes, children: Vec::new(), place: place.clone(), is_read: false.into() })
    }

    /// `text` with the value of each `$name`. Of names that start alike, the longest counts.
    fn filled(&self, text: &str) -> anyhow::Result<String> {
        /// Bounds the search for a name that other letters follow.
        const LONGEST_NAME: usize = 256;
        let mut pieces = text.split('$');
        let mut filled = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            if filled.ends_with('\\') {
                filled.pop();
                filled.extend(["$", piece]);
                continue;
            }
            let mut ends = (1..=piece.len().min(LONGEST_NAME)).rev();
            let Some((value, end)) = ends.find_map(|end| Some((self.parameters.get(piece.get(..end)?)?, end))) else {
                anyhow::bail!("{} has no value: give it one with <default>", quoted(&format!("${piece}")));
            };
            filled.extend([value, &piece[end..]]);
            limits::PARAMETER_BYTES.check(filled.len().saturating_sub(text.len()))?;
        }
        Ok(filled)
    }

    fn close(&mut self, element: Element, parent: &mut Element) -> Result<(), Error> {
        match &*element.tag {
            "default" => {
                let (name, value) = (element.required("name")?, element.required("value")?);
                self.parameters.entry(name.into()).or_insert_with(|| value.into());
            }
            "path" => self.builder.files.search_in(element.required("value")?, &element.place)?,
            "include" => {
                let Builder { files, report, .. } = &mut *self.builder;
                let (start, text) = files.begin_include(element.required("filename")?, &element.place, report)?;
                let included = self.document(&text, start)?;
                self.builder.files.end_include();
                parent.children.extend(if included.tag == "scene" { included.children } else { vec![included] });
            }
            _ => parent.children.push(element),
        }
        Ok(())
    }
}
