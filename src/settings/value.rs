//! What a setting can hold, and how that is written as text.

use crate::shared::Choice;

/// The values that a setting accepts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Switch,
    Choice(&'static [&'static str]),
    Integer { min: u32, max: u32 },
    Number { min: f32, max: f32 },
}

#[cfg(test)]
impl Kind {
    /// Every value, unless it is a number.
    pub fn choices(self) -> &'static [&'static str] {
        match self {
            Self::Switch => &["on", "off"],
            Self::Choice(names) => names,
            Self::Integer { .. } | Self::Number { .. } => &[],
        }
    }
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Switch => write!(f, "on, off"),
            Self::Choice(names) => write!(f, "{}", names.join(", ")),
            Self::Integer { min, max } => write!(f, "a whole number from {min} to {max}"),
            Self::Number { min, max } => write!(f, "a number from {min} to {max}"),
        }
    }
}

pub(super) trait Value: Sized {
    fn parse(text: &str, kind: Kind) -> Option<Self>;
    fn text(&self) -> String;
}

impl Value for bool {
    fn parse(text: &str, _: Kind) -> Option<Self> {
        match text {
            "on" | "true" => Some(true),
            "off" | "false" => Some(false),
            _ => None,
        }
    }

    fn text(&self) -> String {
        if *self { "on" } else { "off" }.into()
    }
}

impl Value for u32 {
    fn parse(text: &str, kind: Kind) -> Option<Self> {
        text.parse().ok().filter(|value| matches!(kind, Kind::Integer { min, max } if (min..=max).contains(value)))
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl Value for f32 {
    fn parse(text: &str, kind: Kind) -> Option<Self> {
        text.parse().ok().filter(|value| matches!(kind, Kind::Number { min, max } if (min..=max).contains(value)))
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl<T: Choice + PartialEq> Value for T {
    fn parse(text: &str, _: Kind) -> Option<Self> {
        T::VARIANTS.iter().find(|(_, name)| *name == text).map(|&(variant, _)| variant)
    }

    fn text(&self) -> String {
        T::VARIANTS.iter().filter(|(variant, _)| variant == self).map(|&(_, name)| name).collect()
    }
}

/// Declares `Settings` and its description from one list.
macro_rules! settings {
    ($($(#[doc = $help:literal])+ $key:literal $field:ident: $type:ty = $default:expr, $kind:expr;)+) => {
        /// How to render. Every value has a key, which `halation settings` lists.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Settings { $($(#[doc = $help])+ pub(crate) $field: $type,)+ }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)+ }
            }
        }

        /// Every setting. A parameter follows the key that it hangs under.
        pub(crate) const ALL: &[Setting] = &[$(Setting {
            key: $key,
            help: concat!($($help),+).trim_ascii(),
            kind: $kind,
            get: |settings| settings.$field.text(),
            set: |settings, text| Value::parse(text, $kind).map(|value| settings.$field = value).is_some(),
        }),+];
    };
}

pub(super) use settings;
