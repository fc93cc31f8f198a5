//! Mitsuba's shapes.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use glam::{DAffine3, DVec2, DVec3};

use super::curves;
use super::element::Element;
use super::reader::Reader;
use crate::offline::materials::{Emission, Surface};
use crate::offline::shapes::{Basis, Geometry, MeshFormat, MeshOptions, Normals, primitives};
use crate::offline::{At, Builder, ItemReader, Shape};
use crate::{Error, limits};

impl<'a> Reader<'a> {
    pub fn add_shape(&mut self, plugin: &'a Element) -> Result<(), Error> {
        if plugin.kind() == "shapegroup" {
            return Ok(());
        }
        let shapes = self.shapes(plugin)?;
        self.builder.add_instance(&shapes, DAffine3::IDENTITY, &plugin.place)
    }

    /// All the shapes that a plugin stands for.
    fn shapes(&mut self, plugin: &'a Element) -> Result<Rc<[Shape]>, Error> {
        if let Some(known) = self.groups.get(&&raw const *plugin) {
            return Ok(known.clone());
        }
        let shapes: Rc<[Shape]> = self
            .within(plugin, |this| match plugin.kind() {
                "shapegroup" | "merge" | "instance" => this.members(plugin),
                _ => Ok(this.shape(plugin)?.into_iter().collect()),
            })?
            .into();
        self.shape_count += shapes.len();
        limits::GROUPED_SHAPES.check(self.shape_count).at(&plugin.place)?;
        Ok(self.groups.entry(plugin).or_insert(shapes).clone())
    }

    fn members(&mut self, plugin: &'a Element) -> Result<Vec<Shape>, Error> {
        let (to_world, mut members) = (plugin.transform("to_world")?, Vec::new());
        for member in self.nested(plugin, "shape")? {
            members.extend(self.shapes(member)?.iter().map(|shape| shape.moved(to_world)));
            limits::NODES.check(members.len()).at(&plugin.place)?;
        }
        Ok(members)
    }

    fn shape(&mut self, plugin: &'a Element) -> Result<Option<Shape>, Error> {
        let emission = self.nested(plugin, "emitter")?.first().map(|&it| self.area_light(it)).transpose()?.flatten();
        let bsdfs = self.nested(plugin, "bsdf")?;
        if bsdfs.len() > 1 {
            self.builder.notes.leave_out("all but the first BSDF of a shape");
        }
        let surface = match bsdfs.first() {
            Some(&bsdf) => self.surface(bsdf)?,
            None if emission.is_some() => self.black.clone(),
            None if self.is_legacy && !self.nested(plugin, "medium")?.is_empty() => Surface::null().into(),
            None => self.grey.clone(),
        };
        let is_textured = surface.is_textured() || emission.as_ref().is_some_and(|it| it.radiance.constant().is_none());
        let (to_world, flipped) = (plugin.transform("to_world")?, plugin.switch("flip_normals")?.unwrap_or(false));
        let Some(geometry) = self.geometry(plugin, is_textured)? else {
            plugin.skip_properties();
            return Ok(None);
        };
        // Mitsuba takes a mesh's normals from its winding after the transform, so a mirror turns it inside out.
        let flipped = flipped ^ (!geometry.has_own_normals && to_world.matrix3.determinant() < 0.0);
        let (name, to_world) =
            (plugin.attribute("id").unwrap_or(&geometry.mesh.name).into(), to_world * own_transform(plugin)?);
        Ok(Some(Shape { name, geometry, to_world, flipped, surface, emission }))
    }

    fn area_light(&mut self, plugin: &'a Element) -> Result<Option<Rc<Emission>>, Error> {
        self.within(plugin, |this| {
            if plugin.kind() != "area" {
                this.leave_out(plugin);
                return Ok(None);
            }
            let both_sides = plugin.switch("twosided")?.unwrap_or(false);
            Ok(Some(Emission { radiance: this.light(plugin, "radiance")?, both_sides }.into()))
        })
    }

    fn geometry(&mut self, plugin: &'a Element, is_textured: bool) -> Result<Option<Rc<Geometry>>, Error> {
        let kind = plugin.kind();
        if let Some(known) = self.primitives.get(&(kind, is_textured)) {
            return Ok(Some(known.clone()));
        }
        let mesh = match kind {
            "obj" => {
                return self.mesh_file(plugin, MeshFormat::Obj, !plugin.switch("flip_tex_coords")?.unwrap_or(true));
            }
            "ply" => {
                return self.mesh_file(plugin, MeshFormat::Ply, !plugin.switch("flip_tex_coords")?.unwrap_or(false));
            }
            "serialized" => {
                return self.mesh_file(
                    plugin,
                    MeshFormat::Serialized(plugin.number_or("shape_index", 0.0)? as usize),
                    false,
                );
            }
            "linearcurve" | "hair" => return self.curves(plugin, Basis::LINEAR),
            "bsplinecurve" => return self.curves(plugin, Basis::BSpline(3)),
            "rectangle" => primitives::rectangle(),
            "cube" => primitives::cube(),
            "sphere" => primitives::sphere([0.0, PI], TAU),
            "disk" => primitives::disk(0.0, TAU, is_textured, |at| DVec2::new(at.y, at.x)),
            "cylinder" => primitives::cylinder(TAU, |at| at),
            _ => {
                self.leave_out(plugin);
                return Ok(None);
            }
        };
        let geometry = self.builder.geometry(mesh, kind, Normals::GivenOrFlat, &plugin.place)?;
        Ok(Some(self.primitives.entry((kind, is_textured)).or_insert(geometry).clone()))
    }

    fn mesh_file(
        &mut self,
        plugin: &Element,
        format: MeshFormat,
        v_runs_down: bool,
    ) -> Result<Option<Rc<Geometry>>, Error> {
        let normals = match (plugin.switch("face_normals")?, plugin.number("max_smooth_angle")?) {
            (Some(true), _) => Normals::Flat,
            (_, Some(degrees)) => Normals::Creased(degrees.clamp(0.0, 180.0) as u8),
            _ => Normals::GivenOrSmooth,
        };
        self.builder.mesh_file(plugin.file_name()?, MeshOptions { format, normals, v_runs_down }, &plugin.place)
    }

    fn curves(&mut self, plugin: &Element, basis: Basis) -> Result<Option<Rc<Geometry>>, Error> {
        let Builder { files, report, .. } = &mut self.builder;
        let Some(path) = files.find("curve file", plugin.file_name()?, &plugin.place, report) else { return Ok(None) };
        // The default is that of Mitsuba 0.6's hair, whose lines have no radius.
        let radius = plugin.number_or("radius", 0.025)?;
        match curves::read(&path, basis, radius, report) {
            Ok(tubes) => self.builder.curves(tubes, plugin.kind(), &plugin.place).map(Some),
            Err(fault) => {
                report.warn(fault);
                Ok(None)
            }
        }
    }
}

/// What the properties of a sphere or a cylinder do to the unit one.
fn own_transform(plugin: &Element) -> Result<DAffine3, Error> {
    Ok(match plugin.kind() {
        "sphere" => {
            let (center, radius) = (plugin.point("center")?.unwrap_or_default(), plugin.number_or("radius", 1.0)?);
            DAffine3::from_translation(center) * DAffine3::from_scale(DVec3::splat(radius))
        }
        "cylinder" => {
            let (start, radius) = (plugin.point("p0")?.unwrap_or_default(), plugin.number_or("radius", 1.0)?);
            let along = plugin.point("p1")?.unwrap_or(DVec3::Z) - start;
            let (x, y) = along.normalize_or(DVec3::Z).any_orthonormal_pair();
            DAffine3::from_cols(x * radius, y * radius, along, start)
        }
        _ => DAffine3::IDENTITY,
    })
}
