//! pbrt's shapes.

use std::f64::consts::{PI, TAU};
use std::rc::Rc;

use glam::{DAffine3, DVec2, DVec3};

use super::parameters::{Definition, Parameter};
use super::reader::{Placed, Reader};
use crate::geometry::flipped_uv;
use crate::offline::materials::Emission;
use crate::offline::shapes::{
    Basis, Geometry, MeshFormat, MeshOptions, Normals, RawMesh, Tubes, loop_subdivided, primitives,
};
use crate::offline::{At, Item, ItemReader, Place};
use crate::{Error, limits};

impl Reader<'_> {
    pub fn add_shape(&mut self, shape: &Definition) -> Result<(), Error> {
        self.within(shape, |this| {
            if shape.kind == "curve" {
                return this.add_curve(shape);
            }
            let Some((geometry, own)) = this.geometry(shape)? else {
                shape.skipped();
                return Ok(());
            };
            // Each face of a mesh is a light of its own, with all of the power that was given.
            let lights = match &*shape.kind {
                "sphere" | "disk" | "cylinder" => 1,
                "bilinearmesh" => (shape.numbers("indices").len() / 4).max(1),
                _ => geometry.mesh.triangles.len(),
            };
            this.place(geometry, (own, lights), shape.get("alpha").cloned(), &shape.place)
        })
    }

    fn place(
        &mut self,
        geometry: Rc<Geometry>,
        (own, lights): (DAffine3, usize),
        alpha: Option<Rc<Parameter>>,
        place: &Place,
    ) -> Result<(), Error> {
        let (state, to_world) = (&self.state, self.state.transform * own);
        let emission = state.area_light.as_ref().map(|(emission, power)| match power {
            Some(power) => {
                let scale = power * lights as f64 / geometry.area(&to_world.matrix3);
                Emission { radiance: emission.radiance.scaled(scale as f32), ..**emission }.into()
            }
            None => emission.clone(),
        });
        let (flipped, material) = (state.is_reversed, state.material.clone());
        let list = state.object.map_or(&mut self.contents.world, |object| &mut self.contents.objects[object]);
        list.push(Placed { geometry, to_world, flipped, material, alpha, emission, place: place.clone() });
        self.count += 1;
        limits::NODES.check(self.count).at(place)
    }

    /// The geometry, and what the shape's own parameters do to it.
    fn geometry(&mut self, shape: &Definition) -> Result<Option<(Rc<Geometry>, DAffine3)>, Error> {
        let is_whole_sphere =
            shape.kind == "sphere" && ["zmin", "zmax", "phimax"].iter().all(|it| shape.get(it).is_none());
        let (mesh, own) = match &*shape.kind {
            "trianglemesh" => (triangle_mesh(shape)?, DAffine3::IDENTITY),
            "bilinearmesh" => (bilinear_mesh(shape)?, DAffine3::IDENTITY),
            "loopsubdiv" => {
                let (RawMesh { positions, triangles, .. }, levels) =
                    (triangle_mesh(shape)?, shape.number("levels", 3.0)?);
                (loop_subdivided(positions, triangles, levels as u32).at(&shape.place)?, DAffine3::IDENTITY)
            }
            "plymesh" => return Ok(self.ply_mesh(shape)?.map(|geometry| (geometry, DAffine3::IDENTITY))),
            "sphere" if is_whole_sphere && self.whole_sphere.is_some() => {
                let own = DAffine3::from_scale(DVec3::splat(shape.number("radius", 1.0)?));
                return Ok(self.whole_sphere.clone().map(|geometry| (geometry, own)));
            }
            "sphere" | "disk" | "cylinder" => quadric(shape, self.state.area_light.is_none())?,
            _ => {
                self.builder.notes.leave_out(shape.described());
                return Ok(None);
            }
        };
        let normals = if shape.kind == "loopsubdiv" { Normals::GivenOrSmooth } else { Normals::GivenOrFlat };
        let geometry = self.builder.geometry(mesh, &shape.kind, normals, &shape.place)?;
        if is_whole_sphere {
            self.whole_sphere = Some(geometry.clone());
        }
        Ok(Some((geometry, own)))
    }

    fn ply_mesh(&mut self, shape: &Definition) -> Result<Option<Rc<Geometry>>, Error> {
        let options = MeshOptions { format: MeshFormat::Ply, normals: Normals::GivenOrFlat, v_runs_down: false };
        self.builder.mesh_file(shape.required("filename")?, options, &shape.place)
    }

    fn add_curve(&mut self, curve: &Definition) -> Result<(), Error> {
        let degree = match curve.number("degree", 3.0)? {
            degree @ (2.0 | 3.0) => degree as usize,
            _ => return Err(curve.place.error("a curve's degree is 2 or 3")),
        };
        let basis =
            if curve.string("basis")? == Some("bspline") { Basis::BSpline(degree) } else { Basis::Bezier(degree) };
        let mut points =
            basis.points(&Vec::from_iter(curve.points("P").iter().map(|it| it.extend(0.0)))).at(&curve.place)?;
        let width = curve.number("width", 1.0)?;
        let (first, last, steps) =
            (curve.number("width0", width)?, curve.number("width1", width)?, points.len() as f64 - 1.0);
        points
            .iter_mut()
            .zip(0..)
            .for_each(|(point, at)| point.w = (first + (last - first) * f64::from(at) / steps) / 2.0);
        curve.skipped();
        self.curves.get_or_insert_with(|| (Tubes::default(), curve.place.clone())).0.add(&points).at(&curve.place)
    }

    /// Places the curves so far. It must be called before the state changes.
    pub fn end_curves(&mut self) -> Result<(), Error> {
        let Some((tubes, place)) = self.curves.take() else { return Ok(()) };
        let geometry = self.builder.curves(tubes, "curves", &place)?;
        self.place(geometry, (DAffine3::IDENTITY, 1), None, &place)
    }
}

/// The vertices of a mesh, and its faces of `N` corners. One face needs no indices.
fn faces<const N: usize>(shape: &Definition) -> Result<(RawMesh, Vec<[u32; N]>), Error> {
    let (positions, normals) = (shape.points("P"), shape.points("N"));
    let uvs = shape.get("uv").or(shape.get("st")).map_or(&[][..], |uvs| uvs.numbers.as_chunks().0);
    let (count, uvs) = (positions.len(), Vec::from_iter(uvs.iter().map(|&uv| flipped_uv(uv))));
    let faces = match shape.get("indices") {
        _ if count == 0 => return Err(shape.lacks("P")),
        None if count == N => vec![std::array::from_fn(|corner| corner as u32)],
        None => return Err(shape.lacks("indices")),
        Some(indices) if !indices.numbers.len().is_multiple_of(N) => {
            return Err(indices.expected(&format!("a multiple of {N} numbers")));
        }
        Some(indices) => {
            match indices.numbers.iter().find(|&&it| !(0.0..count as f64).contains(&it) || it.fract() != 0.0) {
                Some(index) => {
                    return Err(indices
                        .place
                        .error(format!("the index {index} is out of range, with {count} vertices")));
                }
                None => indices.numbers.as_chunks::<N>().0.iter().map(|face| face.map(|index| index as u32)).collect(),
            }
        }
    };
    match [("N", normals.len()), ("uv", uvs.len())].into_iter().find(|(_, length)| ![0, count].contains(length)) {
        Some((name, length)) => Err(shape.place.error(format!("\"{name}\" has {length} values for {count} vertices"))),
        None => Ok((RawMesh { positions, normals, uvs, ..RawMesh::default() }, faces)),
    }
}

fn triangle_mesh(shape: &Definition) -> Result<RawMesh, Error> {
    faces(shape).map(|(vertices, triangles)| RawMesh { triangles, ..vertices })
}

fn bilinear_mesh(shape: &Definition) -> Result<RawMesh, Error> {
    /// The cells on a side of a patch that is twisted.
    const CELLS: u32 = 8;
    /// A patch whose corners are within this fraction of its size from one plane is flat.
    const FLAT: f64 = 1e-3;
    let ((given, patches), mut mesh) = (faces::<4>(shape)?, RawMesh::default());
    for patch in patches.iter().map(|patch| patch.map(|vertex| vertex as usize)) {
        let [a, b, c, d] = patch.map(|vertex| given.positions[vertex]);
        let twist = (d - a).dot((b - a).cross(c - a).normalize_or_zero()).abs();
        mesh.add_patch([if twist <= FLAT * a.distance(d) { 1 } else { CELLS }; 2], |at| {
            let blend = |[a, b, c, d]: [DVec3; 4]| a.lerp(b, at.x).lerp(c.lerp(d, at.x), at.y);
            let normal = match given.normals.is_empty() {
                true => (b - a).lerp(d - c, at.y).cross((c - a).lerp(d - b, at.x)),
                false => blend(patch.map(|vertex| given.normals[vertex])),
            };
            let uv = |vertex: usize| glam::Vec2::from(given.uvs[vertex]).as_dvec2().extend(0.0);
            (
                blend([a, b, c, d]),
                normal,
                if given.uvs.is_empty() { upward(at) } else { blend(patch.map(uv)).truncate() },
            )
        });
        limits::TRIANGLES.check(mesh.triangles.len()).at(&shape.place)?;
    }
    Ok(mesh)
}

/// UVs whose v runs up the image.
fn upward(uv: DVec2) -> DVec2 {
    uv.with_y(1.0 - uv.y)
}

fn quadric(shape: &Definition, may_be_textured: bool) -> Result<(RawMesh, DAffine3), Error> {
    let (radius, sweep) = (shape.number("radius", 1.0)?, shape.number("phimax", 360.0)?.to_radians().clamp(0.0, TAU));
    let heights = |default: f64| {
        let [a, b] = [shape.number("zmin", -default)?, shape.number("zmax", default)?];
        Ok::<_, Error>([a.min(b), a.max(b)])
    };
    let (mesh, bottom, height) = match &*shape.kind {
        "sphere" => {
            let [low, high] =
                heights(radius)?.map(|z| if radius > 0.0 { (z / radius).clamp(-1.0, 1.0).acos() } else { PI });
            (primitives::sphere([high, low], sweep), 0.0, radius)
        }
        "disk" => {
            let inner = if radius > 0.0 { (shape.number("innerradius", 0.0)? / radius).clamp(0.0, 1.0) } else { 0.0 };
            (primitives::disk(inner, sweep, may_be_textured, |at| at), shape.number("height", 0.0)?, radius.abs())
        }
        _ => {
            let [low, high] = heights(1.0)?;
            (primitives::cylinder(sweep, upward), low, high - low)
        }
    };
    Ok((mesh, DAffine3::from_translation(DVec3::Z * bottom) * DAffine3::from_scale(DVec3::new(radius, radius, height))))
}
