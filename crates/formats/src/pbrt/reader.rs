//! The graphics state, and all that a file has defined so far.

use std::collections::HashMap;
use std::rc::Rc;

use glam::DAffine3;
use indexmap::IndexMap;

use super::parameters::{Definition, Parameter};
use crate::offline::materials::{Emission, Pattern, Surface};
use crate::offline::shapes::{Geometry, Tubes};
use crate::offline::{Builder, ItemReader, Place};

#[derive(Clone, Default)]
pub(super) enum MaterialRef {
    #[default]
    Default,
    Named(Rc<str>, Place),
    Given(Rc<Definition>),
}

/// What `AttributeBegin` saves.
#[derive(Clone, Default)]
pub(super) struct State {
    pub transform: DAffine3,
    /// Whether transforms apply only to the end of the shutter's interval, which is not shown.
    pub is_end_time: bool,
    pub is_reversed: bool,
    pub material: MaterialRef,
    /// With the power that it is scaled to, if any.
    pub area_light: Option<(Rc<Emission>, Option<f64>)>,
    /// Each with the class of the things that it is for.
    pub defaults: Rc<Vec<(&'static str, Rc<Parameter>)>>,
    /// The index of the object that is being defined.
    pub object: Option<usize>,
}

/// A shape whose material may not be defined yet.
pub(super) struct Placed {
    pub geometry: Rc<Geometry>,
    pub to_world: DAffine3,
    pub flipped: bool,
    pub material: MaterialRef,
    pub alpha: Option<Rc<Parameter>>,
    pub emission: Option<Rc<Emission>>,
    pub place: Place,
}

#[derive(Default)]
pub(super) struct Contents {
    pub world: Vec<Placed>,
    pub objects: IndexMap<String, Vec<Placed>>,
    pub instances: Vec<(String, DAffine3, Place)>,
}

pub(super) struct Reader<'a> {
    pub builder: Builder<'a>,
    pub state: State,
    /// Each with the directive that saved it, and where.
    pub saved: Vec<(State, &'static str, Place)>,
    pub coordinate_systems: HashMap<String, DAffine3>,
    /// What the film's speed and the shutter multiply all light by.
    pub exposure: f32,
    pub contents: Contents,
    /// How many shapes and instances the contents have.
    pub count: usize,
    /// Curves that follow each other in one state become one mesh. It began at this place.
    pub curves: Option<(Tubes, Place)>,
    pub whole_sphere: Option<Rc<Geometry>>,
    pub materials: HashMap<String, Rc<Definition>>,
    /// Textures of numbers and textures of colours have names of their own. The switch is on for the first kind.
    pub textures: HashMap<(String, bool), Rc<Definition>>,
    /// The definitions are held, so that no other takes one's address.
    pub surfaces: HashMap<*const Definition, (Rc<Surface>, Rc<Definition>)>,
    pub patterns: HashMap<*const Definition, Pattern>,
    /// Surfaces with a shape's alpha, by that parameter's value.
    pub masked: HashMap<(*const Surface, String), Rc<Surface>>,
    pub grey: Rc<Surface>,
}

impl<'a> Reader<'a> {
    pub fn new(mut builder: Builder<'a>) -> Self {
        /// That of pbrt's integrators.
        const DEFAULT_DEPTH: u32 = 5;
        builder.bounces = Some(DEFAULT_DEPTH);
        Self {
            builder,
            state: State::default(),
            saved: Vec::new(),
            coordinate_systems: HashMap::new(),
            exposure: 1.0,
            contents: Contents::default(),
            count: 0,
            curves: None,
            whole_sphere: None,
            materials: HashMap::new(),
            textures: HashMap::new(),
            surfaces: HashMap::new(),
            patterns: HashMap::new(),
            masked: HashMap::new(),
            grey: Surface::diffuse(0.5).named("default").into(),
        }
    }
}

impl<'a> ItemReader<'a> for Reader<'a> {
    fn builder(&mut self) -> &mut Builder<'a> {
        &mut self.builder
    }
}
