//! The `<transform>` element.

use glam::{DAffine3, DMat3, DMat4, DVec3};

use super::element::{Element, numbers_in};
use crate::Error;
use crate::offline::{At, parse_finite};

impl Element {
    /// The property of this name, or else no change. An animated one stands at its first key.
    pub fn transform(&self, name: &str) -> Result<DAffine3, Error> {
        let property =
            self.property(name).and_then(|it| if it.tag == "animation" { it.children.first() } else { Some(it) });
        match property {
            Some(other) if other.tag != "transform" => {
                Err(other.place.error(format!("`{name}` must be a <transform>")))
            }
            _ => {
                property.iter().flat_map(|it| &it.children).try_fold(DAffine3::IDENTITY, |all, it| Ok(step(it)? * all))
            }
        }
    }
}

fn step(element: &Element) -> Result<DAffine3, Error> {
    let place = &element.place;
    Ok(match &*element.tag {
        "translate" => DAffine3::from_translation(element.xyz(0.0)?),
        "scale" => DAffine3::from_scale(element.xyz(1.0)?),
        "rotate" => {
            let axis = element.xyz(0.0)?.try_normalize().ok_or_else(|| place.error("<rotate> needs an axis"))?;
            DAffine3::from_axis_angle(axis, parse_finite(element.required("angle")?).at(place)?.to_radians())
        }
        "matrix" => match numbers_in(element.required("value")?).at(place)? {
            rows if rows.len() == 16 => DAffine3::from_mat4(DMat4::from_cols_slice(&rows).transpose()),
            rows if rows.len() == 9 => DAffine3::from_mat3(DMat3::from_cols_slice(&rows).transpose()),
            rows => return Err(place.error(format!("<matrix> needs 16 or 9 numbers, not {}", rows.len()))),
        },
        "lookat" => {
            let origin = element.triple("origin")?;
            let forward = (element.triple("target")? - origin).try_normalize();
            let forward = forward.ok_or_else(|| place.error("<lookat> needs a `target` apart from its `origin`"))?;
            let up = element.attribute("up").map(|_| element.triple("up")).transpose()?.filter(|&up| up != DVec3::ZERO);
            let left = up.unwrap_or_else(|| forward.any_orthonormal_pair().0).cross(forward).try_normalize();
            let left = left.ok_or_else(|| place.error("<lookat> needs an `up` that is not along the view"))?;
            DAffine3::from_cols(left, forward.cross(left), forward, origin)
        }
        other => return Err(place.error(format!("a <{other}> cannot be in a <transform>"))),
    })
}
