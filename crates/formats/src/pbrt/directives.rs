//! Follows a file's statements in order.

use std::rc::Rc;

use glam::{DAffine3, DMat4, DVec3};

use super::parameters::Definition;
use super::reader::{MaterialRef, Reader};
use super::statements::{Statement, Statements};
use crate::error::quoted;
use crate::offline::{At, Place};
use crate::{Error, limits, nearest};

const DIRECTIVES: [&str; 40] = [
    "Accelerator",
    "ActiveTransform",
    "AreaLightSource",
    "Attribute",
    "AttributeBegin",
    "AttributeEnd",
    "Camera",
    "ColorSpace",
    "ConcatTransform",
    "CoordSysTransform",
    "CoordinateSystem",
    "Film",
    "Identity",
    "Import",
    "Include",
    "Integrator",
    "LightSource",
    "LookAt",
    "MakeNamedMaterial",
    "MakeNamedMedium",
    "Material",
    "MediumInterface",
    "NamedMaterial",
    "ObjectBegin",
    "ObjectEnd",
    "ObjectInstance",
    "Option",
    "PixelFilter",
    "ReverseOrientation",
    "Rotate",
    "Sampler",
    "Scale",
    "Shape",
    "Texture",
    "Transform",
    "TransformBegin",
    "TransformEnd",
    "TransformTimes",
    "Translate",
    "WorldBegin",
];

impl Reader<'_> {
    pub fn follow(&mut self, text: &str, start: Place) -> Result<(), Error> {
        let mut statements = Statements::new(text, start);
        while let Some(statement) = statements.next()? {
            self.builder
                .report
                .progress
                .set("Reading", 0.6 * (1.0 - statements.remaining() as f32 / text.len() as f32));
            if statement.directive != "Shape" {
                self.end_curves()?;
            }
            match transform(&statement)? {
                Some(_) if self.state.is_end_time => self.builder.notes.leave_out("motion blur"),
                Some(step) if ["Identity", "Transform"].contains(&statement.directive) => self.state.transform = step,
                Some(step) => self.state.transform *= step,
                None => self.statement(statement)?,
            }
        }
        Ok(())
    }

    /// After the last statement.
    pub fn end(&mut self) -> Result<(), Error> {
        self.end_curves()?;
        match self.saved.last() {
            Some((_, directive, place)) => Err(place.error(format!("the file ends before this {directive}Begin does"))),
            None => Ok(()),
        }
    }

    fn statement(&mut self, statement: Statement) -> Result<(), Error> {
        let place = statement.place.clone();
        let name = |statement| Definition::parse::<1>("", statement).map(|([name], _)| name);
        let defaults = self.state.defaults.clone();
        let defined = |class, statement| Definition::parse::<1>(class, statement).map(|(_, it)| it.or(&defaults));
        match statement.directive {
            "Include" => self.include(&name(statement)?, &place)?,
            "Import" => {
                let state = self.state.clone();
                self.include(&name(statement)?, &place)?;
                self.state = state;
            }
            "Camera" => self.add_camera(&defined("camera", statement)?)?,
            "Film" => self.set_film(&defined("film", statement)?)?,
            "Integrator" => {
                let depth =
                    defined("integrator", statement)?.number("maxdepth", self.builder.bounces.unwrap_or(0).into())?;
                self.builder.bounces = Some(depth as u32);
            }
            "ColorSpace" => match &*name(statement)? {
                "srgb" => {}
                other => self.builder.notes.approximate(format!("the colour space {}, by sRGB", quoted(other))),
            },
            "WorldBegin" => {
                (self.state.transform, self.state.is_end_time) = (DAffine3::IDENTITY, false);
                self.coordinate_systems.insert("world".into(), DAffine3::IDENTITY);
            }
            "AttributeBegin" => self.save("Attribute", place)?,
            "TransformBegin" => self.save("Transform", place)?,
            "AttributeEnd" => self.restore("Attribute", &place)?,
            "TransformEnd" => self.restore("Transform", &place)?,
            "ObjectBegin" => self.begin_object(name(statement)?, place)?,
            "ObjectEnd" => self.restore("Object", &place)?,
            "ObjectInstance" if self.state.object.is_some() => {
                return Err(place.error("an object cannot hold instances"));
            }
            "ObjectInstance" => {
                self.count += 1;
                limits::NODES.check(self.count).at(&place)?;
                self.contents.instances.push((name(statement)?, self.state.transform, place));
            }
            "Attribute" => self.add_defaults(statement)?,
            "ActiveTransform" => self.state.is_end_time = name(statement)? == "EndTime",
            "CoordinateSystem" => _ = self.coordinate_systems.insert(name(statement)?, self.state.transform),
            "CoordSysTransform" => {
                let name = name(statement)?;
                let unknown = || place.error(format!("there is no coordinate system {}", quoted(&name)));
                self.state.transform = *self.coordinate_systems.get(&name).ok_or_else(unknown)?;
            }
            "ReverseOrientation" => self.state.is_reversed ^= true,
            "Material" => self.state.material = MaterialRef::Given(defined("material", statement)?.into()),
            "NamedMaterial" => self.state.material = MaterialRef::Named(name(statement)?.into(), place),
            "MakeNamedMaterial" => {
                let named = defined("material", statement)?;
                let (name, kind) = (named.kind.clone(), named.required("type")?.into());
                self.materials.insert(name, Definition { kind, ..named }.into());
            }
            "Texture" => {
                let ([name, values, _], texture) = Definition::parse("texture", statement)?;
                self.textures.entry((name, values == "float")).or_insert(texture.or(&defaults).into());
            }
            "Shape" => self.add_shape(&defined("shape", statement)?)?,
            "LightSource" => self.add_light(&defined("light", statement)?)?,
            "AreaLightSource" => self.set_area_light(&defined("light", statement)?)?,
            "MakeNamedMedium" => self.builder.add_medium(),
            // pbrt-v3 ends with the last of these.
            "Accelerator" | "MediumInterface" | "Option" | "PixelFilter" | "Sampler" | "TransformTimes"
            | "WorldEnd" => {}
            other => {
                let (other, likeliest) = (quoted(other), nearest(&quoted(other), DIRECTIVES));
                return Err(place.error(format!("there is no directive {other}; did you mean {likeliest}?")));
            }
        }
        Ok(())
    }

    fn include(&mut self, name: &str, place: &Place) -> Result<(), Error> {
        let (start, text) = self.builder.files.begin_include(name, place, self.builder.report)?;
        self.follow(&text, start)?;
        self.builder.files.end_include();
        self.end_curves()
    }

    fn save(&mut self, directive: &'static str, place: Place) -> Result<(), Error> {
        limits::NESTING.check(self.saved.len() + 1).at(&place)?;
        self.saved.push((self.state.clone(), directive, place));
        Ok(())
    }

    fn restore(&mut self, directive: &str, place: &Place) -> Result<(), Error> {
        match self.saved.pop() {
            // In pbrt-v4, TransformBegin and TransformEnd are other names for AttributeBegin and AttributeEnd.
            Some((state, begun, _)) if (begun == "Object") == (directive == "Object") => self.state = state,
            Some((_, begun, at)) => {
                return Err(place.error(format!("{directive}End does not match the {begun}Begin of line {}", at.line)));
            }
            None => return Err(place.error(format!("{directive}End has no {directive}Begin"))),
        }
        Ok(())
    }

    fn begin_object(&mut self, name: String, place: Place) -> Result<(), Error> {
        if self.state.object.is_some() || self.contents.objects.contains_key(&name) {
            return Err(place.error(format!("the object {} is defined twice, or within another", quoted(&name))));
        }
        self.save("Object", place)?;
        self.state.object = Some(self.contents.objects.insert_full(name, Vec::new()).0);
        Ok(())
    }

    fn add_defaults(&mut self, statement: Statement) -> Result<(), Error> {
        let ([target], given) = Definition::parse("", statement)?;
        let class = ["shape", "light", "material", "medium", "texture"].into_iter().find(|class| *class == target);
        let class =
            class.ok_or_else(|| given.place.error(format!("nothing has attributes for {}", quoted(&target))))?;
        let defaults = Rc::make_mut(&mut self.state.defaults);
        for parameter in given.parameters {
            defaults.retain(|(own, older)| (*own, &older.name) != (class, &parameter.name));
            defaults.push((class, parameter));
        }
        limits::ARGUMENTS.check(defaults.len()).at(&given.place)
    }
}

/// The matrix of a statement, if it is one that transforms.
fn transform(statement: &Statement) -> Result<Option<DAffine3>, Error> {
    fn numbers<const N: usize>(Statement { directive, arguments, place }: &Statement) -> Result<[f64; N], Error> {
        let given = Vec::from_iter(arguments.iter().flat_map(|argument| &argument.numbers).copied());
        given[..].try_into().map_err(|_| place.error(format!("{directive} needs {N} numbers, not {}", given.len())))
    }
    let flat = |cause| statement.place.error(cause);
    Ok(Some(match statement.directive {
        "Identity" => DAffine3::IDENTITY,
        "Translate" => DAffine3::from_translation(numbers(statement)?.into()),
        "Scale" => DAffine3::from_scale(numbers(statement)?.into()),
        "Rotate" => {
            let [degrees, axis @ ..] = numbers::<4>(statement)?;
            let axis = DVec3::from(axis).try_normalize().ok_or_else(|| flat("Rotate needs an axis"))?;
            DAffine3::from_axis_angle(axis, degrees.to_radians())
        }
        "Transform" | "ConcatTransform" => DAffine3::from_mat4(DMat4::from_cols_array(&numbers(statement)?)),
        "LookAt" => {
            let numbers = numbers::<9>(statement)?;
            let [eye, target, up] = [0, 3, 6].map(|first| DVec3::from_slice(&numbers[first..]));
            let forward = (target - eye).normalize_or_zero();
            let right = up.cross(forward).try_normalize();
            let right = right.ok_or_else(|| flat("LookAt needs two points, and an up that is not along the view"))?;
            DAffine3::from_cols(right, forward.cross(right), forward, eye).inverse()
        }
        _ => return Ok(None),
    }))
}
