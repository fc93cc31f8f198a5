//! What a setting can hold, and how that is written as text.

use crate::shared::Choice;

/// The values that a setting accepts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Switch,
    Choice(&'static [&'static str]),
    Integer {
        min: u32,
        max: u32,
    },
    /// A whole number from 0, or none.
    Limit {
        max: u32,
    },
    Number {
        min: f32,
        max: f32,
    },
}

/// The text of a `Kind::Limit` that has no number.
pub(crate) const UNLIMITED: &str = "unlimited";

#[cfg(test)]
impl Kind {
    /// Every value, unless it is a number.
    pub fn choices(self) -> &'static [&'static str] {
        match self {
            Self::Switch => &["on", "off"],
            Self::Choice(names) => names,
            Self::Integer { .. } | Self::Limit { .. } | Self::Number { .. } => &[],
        }
    }
}

impl std::fmt::Display for Kind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Self::Switch => write!(f, "on, off"),
            Self::Choice(names) => write!(f, "{}", names.join(", ")),
            Self::Integer { min, max } => write!(f, "a whole number from {min} to {max}"),
            Self::Limit { max } => write!(f, "{UNLIMITED}, or a whole number from 0 to {max}"),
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

impl Value for Option<u32> {
    fn parse(text: &str, kind: Kind) -> Option<Self> {
        let number = || text.parse().ok().filter(|&value| matches!(kind, Kind::Limit { max } if value <= max));
        if text == UNLIMITED { Some(None) } else { number().map(Some) }
    }

    fn text(&self) -> String {
        self.map_or(UNLIMITED.into(), |limit| limit.to_string())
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
        pub struct Settings {
            $($(#[doc = $help])+ pub(crate) $field: $type,)+
            /// `exposure.auto` was asked for, and is not just the default. So a given `exposure` leaves it on.
            pub(crate) keeps_metering: bool,
            /// Frames are shifted and averaged before FXAA, in a still that takes many of them anyway.
            pub(crate) supersamples: bool,
        }

        impl Default for Settings {
            fn default() -> Self {
                Self { $($field: $default,)+ keeps_metering: false, supersamples: false }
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
