//! The options that light a scene, and cut it open.

use anyhow::Result;
use glam::Vec3;

use super::input::reporting;
use super::parse::{self, SunArg};
use crate::formats::EnvironmentName;
use crate::render::setup;
use crate::scene::{Scene, Section};

#[derive(clap::Args, Clone)]
pub(super) struct StageOptions {
    /// Light from all around, and the background: sky, studio, dark-studio, overcast, sunset, none, a radiance or a panorama [default: sky]
    #[arg(long, value_name = "NAME|R,G,B|FILE", value_parser = EnvironmentName::parse, help_heading = "Scene")]
    env: Option<EnvironmentName>,
    /// A white directional light, by the direction toward it
    #[arg(long, value_name = "X,Y,Z[,LUX]|none", value_parser = parse::sun, allow_hyphen_values = true, help_heading = "Scene")]
    sun: Option<SunArg>,
    /// Put the sun so many degrees above the horizon. The sky follows it
    #[arg(long, value_name = "DEG", value_parser = parse::elevation, allow_hyphen_values = true, help_heading = "Scene")]
    sun_height: Option<f64>,
    /// How milky the sky is, from 0 to 1
    #[arg(long, value_name = "H", value_parser = parse::haze, help_heading = "Scene")]
    haze: Option<f32>,
    /// Leave out all where X*x + Y*y + Z*z > D, for the camera and for light
    #[arg(long, value_name = "X,Y,Z,D", value_parser = parse::section, allow_hyphen_values = true, help_heading = "Scene")]
    section: Option<Section>,
}

impl StageOptions {
    pub fn gives_sun(&self) -> bool {
        matches!(self.sun, Some(SunArg::Toward(..)))
    }

    pub fn apply(&self, scene: &mut Scene) -> Result<()> {
        if let Some(name) = &self.env {
            scene.environment.surroundings = reporting(|report| name.load(report))?.0;
            scene.environment.intensity = 1.0;
        }
        match self.sun {
            Some(SunArg::Toward(direction, lux)) => setup::add_sun(scene, direction, lux, 0.0, Vec3::ONE),
            None if self.env.is_none() => setup::light_if_dark(scene),
            _ => {}
        }
        self.sun_height.into_iter().for_each(|degrees| setup::raise_sun(scene, degrees));
        scene.environment.haze = self.haze.unwrap_or(scene.environment.haze);
        scene.section = self.section.or(scene.section);
        Ok(())
    }

    /// Whether they say how to light the scene, so that the viewer should not choose.
    pub fn chooses_light(&self) -> bool {
        self.env.is_some() || self.sun.is_some() || self.sun_height.is_some() || self.haze.is_some()
    }
}
