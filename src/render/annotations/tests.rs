//! Annotations on plain pictures, with no device.

use glam::{DVec3, Vec2};

use super::{Canvas, Mark, annotate};
use crate::render::tests::support::settings;
use crate::scene::{Camera, Measurement, Pixels, Projection, Scene, Screen, Section};

/// From the front, with 100 pixels to the metre in a picture of 400 by 300.
fn front() -> Camera {
    Camera {
        lens: Projection::Orthographic { height: 3.0 }.into(),
        ..Camera::look_at(DVec3::Z * 9.0, DVec3::ZERO, 45.0)
    }
}

fn across(from: f64, to: f64) -> Measurement {
    Measurement { from: DVec3::X * from, to: DVec3::X * to }
}

fn annotated(scene: &Scene, changes: &str, camera: Camera) -> Pixels {
    let mut pixels = Pixels::from_fn([400, 300], |_| [0; 4]);
    annotate(&mut pixels, scene, &settings(changes), camera);
    pixels
}

fn columns(pixels: &Pixels, row: usize, test: impl Fn([u8; 4]) -> bool) -> Vec<usize> {
    (0..400).filter(|column| test(pixels.texels()[400 * row + column])).collect()
}

fn is_light(texel: [u8; 4]) -> bool {
    texel.iter().all(|&channel| channel > 180)
}

#[test]
fn a_measurement_has_a_line_between_its_ends_and_a_label_of_light_on_dark() {
    let scene = Scene { measurements: vec![across(-1.0, 1.5)], ..Scene::default() };
    let pixels = annotated(&scene, "", front());
    let yellow = columns(&pixels, 150, |[red, _, blue, alpha]| red > 200 && blue < 140 && alpha > 200);
    // The ends are at 100 and 350, and their dots reach three pixels past those.
    assert!(yellow[0].abs_diff(97) <= 1 && yellow[yellow.len() - 1].abs_diff(352) <= 1, "{yellow:?}");
    let digits = Vec::from_iter((143..157).flat_map(|row| columns(&pixels, row, is_light)));
    assert!(digits.len() > 30 && digits.iter().all(|column| (200..250).contains(column)), "{digits:?}");
    assert!(annotated(&scene, "examine.measurements=off", front()).rgba.iter().all(|&byte| byte == 0));
}

#[test]
fn the_scale_bar_is_true_and_comes_unasked_only_with_a_section_or_a_measurement() {
    let cut = Scene { section: Some(Section::through(DVec3::ZERO, DVec3::Z)), ..Scene::default() };
    let measured = Scene { measurements: vec![across(0.0, 1.0)], ..Scene::default() };
    // Along the top of the bar, and short of its label.
    let bar = |scene: &Scene, changes, camera| {
        columns(&annotated(scene, changes, camera), 282, is_light).into_iter().filter(|&column| column < 118).count()
    };
    assert_eq!([bar(&cut, "", front()), bar(&measured, "", front())], [100; 2]);
    assert_eq!(bar(&Scene::default(), "examine.scale_bar=on", front()), 100);
    assert_eq!(bar(&cut, "examine.scale_bar=off", front()), 0);
    assert_eq!(bar(&cut, "examine.scale_bar=on", Camera::look_at(DVec3::Z, DVec3::ZERO, 45.0)), 0);
    assert!(annotated(&Scene::default(), "", front()).rgba.iter().all(|&byte| byte == 0));
}

#[test]
fn labels_stay_in_the_picture_and_off_each_other() {
    let size = Vec2::new(400.0, 300.0);
    let (screen, text_size) = (Screen::new(front(), Vec2::ZERO, size), &|_: &str| Vec2::new(40.0, 15.0));
    let measurements = [across(-1.0, 1.0), across(1.0, -1.0), across(0.0, 0.0), across(1.9, 1e12), across(5.0, 6.0)];
    let marks = Canvas { screen, corners: [Vec2::ZERO, size], scale: 1.0, text_size }.marks(&measurements, true);
    let labels = marks.iter().filter_map(|mark| if let Mark::Label(at, text) = mark { Some((at, text)) } else { None });
    let (places, texts): (Vec<&[Vec2; 2]>, Vec<_>) = labels.unzip();
    assert_eq!(texts, ["1 m", "2 m", "2 m", "0 m", "1000000000 km"]);
    for (index, [min, max]) in places.iter().enumerate() {
        assert!(min.cmpge(Vec2::ZERO).all() && max.cmple(size).all());
        assert!(places[..index].iter().all(|other| other[0].cmpgt(*max).any() || other[1].cmplt(*min).any()));
    }
}
