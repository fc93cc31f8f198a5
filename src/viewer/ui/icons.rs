//! Icons, drawn from lines so that they need no font and suit any scale.

use std::f32::consts::TAU;

use glam::Vec2;
use imgui::{DrawListMut, Ui};

use super::theme::{self, Color, px};
use crate::scene::{LightKind, Node};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Icon {
    Group,
    Model,
    Mesh,
    Sun,
    Bulb,
    Spot,
    Panel,
    Camera,
    Probe,
    Folder,
    File,
    Shown,
    Hidden,
    Open,
    Closed,
    Play,
    Pause,
    Rewind,
    Move,
    Rotate,
    Scale,
    Frame,
    Cross,
    Locked,
    Unlocked,
}

impl Icon {
    pub fn of(node: &Node) -> Self {
        match node.light.map(|light| light.kind) {
            Some(LightKind::Directional { .. }) => Self::Sun,
            Some(LightKind::Point { .. }) => Self::Bulb,
            Some(LightKind::Spot { .. }) => Self::Spot,
            Some(LightKind::Area { .. }) => Self::Panel,
            None if node.camera.is_some() => Self::Camera,
            None if node.probe.is_some() => Self::Probe,
            None if node.mesh.is_some() => Self::Mesh,
            None if node.placement.is_some() => Self::Model,
            None => Self::Group,
        }
    }

    /// Coordinates run from -7 to 7, with Y down.
    pub fn draw(self, ui: &Ui, list: &DrawListMut, center: Vec2, color: Color) {
        let place = |point: &[f32; 2]| center.round() + Vec2::from(*point) * px(ui, 1.0);
        let line = |points: &[[f32; 2]]| {
            list.add_polyline(points.iter().map(|point| place(point).to_array()).collect(), color)
                .thickness(px(ui, 1.3))
                .build();
        };
        let fill = |points: &[[f32; 2]]| theme::polygon(list, &Vec::from_iter(points.iter().map(place)), color);
        let arc = |center: [f32; 2], radius: Vec2, from: f32, to: f32| {
            let angles = (0..=16_u8).map(|step| (from + (to - from) * f32::from(step) / 16.0) * TAU);
            Vec::from_iter(angles.map(|angle| (Vec2::from(center) + Vec2::from_angle(angle) * radius).to_array()))
        };
        let ring = |center: [f32; 2], radius: f32| arc(center, Vec2::splat(radius), 0.0, 1.0);
        let disc = |center: [f32; 2], radius: f32| fill(&ring(center, radius)[1..]);
        let rectangle = |[left, top, right, bottom]: [f32; 4]| {
            [[left, top], [right, top], [right, bottom], [left, bottom], [left, top]]
        };
        let around = |count: u8, points: &[[f32; 2]]| {
            for turn in (0..count).map(|step| Vec2::from_angle(f32::from(step) / f32::from(count) * TAU)) {
                line(&Vec::from_iter(points.iter().map(|&point| turn.rotate(point.into()).to_array())));
            }
        };
        match self {
            Self::Group => around(4, &[[2.0, 5.0], [5.0, 5.0], [5.0, 2.0]]),
            Self::Model => {
                fill(&[[0.0, -6.0], [6.0, -2.5], [0.0, 1.0], [-6.0, -2.5]]);
                line(&[[-6.0, 2.0], [0.0, 5.5], [6.0, 2.0]]);
            }
            Self::Mesh => around(3, &[[0.0, 0.0], [0.0, 6.0], [5.2, 3.0], [5.2, -3.0]]),
            Self::Sun => {
                disc([0.0, 0.0], 2.8);
                around(8, &[[4.6, 0.0], [7.0, 0.0]]);
            }
            Self::Bulb => {
                disc([0.0, -2.0], 4.2);
                fill(&rectangle([-2.0, 3.4, 2.0, 6.0])[..4]);
            }
            Self::Spot => {
                fill(&[[-2.0, -6.0], [2.0, -6.0], [4.0, 0.0], [-4.0, 0.0]]);
                [-1.0, 0.0, 1.0].iter().for_each(|x| line(&[[x * 3.5, 2.5], [x * 5.0, 6.0]]));
            }
            Self::Panel => {
                fill(&rectangle([-6.0, -5.0, 6.0, -0.5])[..4]);
                [-4.0, 0.0, 4.0].iter().for_each(|&x| line(&[[x, 2.0], [x, 6.0]]));
            }
            Self::Camera => {
                line(&rectangle([-6.0, -3.5, 2.0, 3.5]));
                fill(&[[2.0, 0.0], [7.0, -4.0], [7.0, 4.0]]);
            }
            Self::Probe => {
                line(&ring([0.0, 0.0], 5.5));
                line(&arc([0.0, 0.0], Vec2::new(5.5, 2.2), 0.0, 0.5));
            }
            Self::Folder => {
                line(&[[-6.0, -5.0], [-1.5, -5.0], [0.0, -3.0], [6.0, -3.0], [6.0, 4.5], [-6.0, 4.5], [-6.0, -5.0]])
            }
            Self::File => line(&[[-4.0, -6.0], [1.0, -6.0], [4.5, -2.5], [4.5, 5.5], [-4.0, 5.5], [-4.0, -6.0]]),
            Self::Shown => {
                line(&arc([0.0, 0.0], Vec2::new(6.0, 3.8), 0.0, 1.0));
                disc([0.0, 0.0], 1.9);
            }
            Self::Hidden => {
                line(&arc([0.0, -1.5], Vec2::new(6.0, 3.5), 0.0, 0.5));
                [-1.0_f32, 0.0, 1.0].iter().for_each(|x| line(&[[x * 4.0, 2.0 - x.abs()], [x * 5.5, 4.5 - x.abs()]]));
            }
            Self::Open => line(&[[-3.5, -1.5], [0.0, 2.0], [3.5, -1.5]]),
            Self::Closed => line(&[[-1.5, -3.5], [2.0, 0.0], [-1.5, 3.5]]),
            Self::Play => fill(&[[-4.0, -5.5], [5.5, 0.0], [-4.0, 5.5]]),
            Self::Pause => [-4.0, 1.0].iter().for_each(|&x| fill(&rectangle([x, -5.0, x + 3.0, 5.0])[..4])),
            Self::Rewind => {
                fill(&rectangle([-5.0, -5.0, -3.0, 5.0])[..4]);
                fill(&[[5.0, -5.0], [5.0, 5.0], [-3.0, 0.0]]);
            }
            Self::Move => around(4, &[[0.0, 0.0], [7.0, 0.0], [4.8, -2.2], [7.0, 0.0], [4.8, 2.2]]),
            Self::Rotate => {
                line(&arc([0.0, 0.0], Vec2::splat(5.5), 0.08, 0.88));
                fill(&[[7.0, -6.0], [7.0, -0.5], [1.5, -1.0]]);
            }
            Self::Scale => {
                fill(&rectangle([-6.0, 1.0, -1.0, 6.0])[..4]);
                line(&[[-2.0, 2.0], [5.5, -5.5]]);
                line(&[[0.5, -5.5], [5.5, -5.5], [5.5, -0.5]]);
            }
            Self::Frame => {
                around(4, &[[2.5, 6.0], [6.0, 6.0], [6.0, 2.5]]);
                disc([0.0, 0.0], 2.2);
            }
            Self::Cross => around(2, &[[-3.5, -3.5], [0.0, 0.0], [3.5, -3.5]]),
            Self::Locked | Self::Unlocked => {
                fill(&rectangle([-4.5, -1.0, 4.5, 5.5])[..4]);
                line(&arc([if self == Self::Locked { 0.0 } else { 4.0 }, -1.0], Vec2::new(2.8, 4.5), 0.5, 1.0));
            }
        }
    }
}
