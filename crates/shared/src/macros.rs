//! Each macro declares Rust items, and a function that writes the same out as GLSL.

pub fn declaration(kind: &str, name: &str, value: impl std::fmt::Debug) -> String {
    format!("const {kind} {name} = {value:?}{};\n", if kind == "uint" { "u" } else { "" })
}

/// `ToneMap::Agx` is `TONE_MAP_AGX`.
pub fn variant_name(of: &str, variant: &str) -> String {
    let letters = of.chars().chain(variant.chars());
    let words: String = letters.flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain([c])).collect();
    words[1..].to_uppercase()
}

/// `NAME: rust_type as glsl_type = value;`
#[macro_export]
macro_rules! constants {
    ($($(#[$doc:meta])* $name:ident: $type:ty as $kind:ident = $value:expr;)+) => {
        $($(#[$doc])* pub const $name: $type = $value;)+

        pub fn constants_glsl() -> String {
            [$($crate::macros::declaration(stringify!($kind), stringify!($name), $name)),+].concat()
        }
    };
}

/// Sets of bits, after the name of the function to make. In GLSL each flag is a `uint` of its own name.
#[macro_export]
macro_rules! flags {
    ($glsl:ident: $($(#[$doc:meta])* $set:ident { $($(#[$flag_doc:meta])* $flag:ident = $bit:literal,)+ })+) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
            pub struct $set(u32);

            #[allow(dead_code, reason = "every set has every operation")]
            impl $set {
                pub const NONE: Self = Self(0);
                $($(#[$flag_doc])* pub const $flag: Self = Self(1 << $bit);)+

                pub const fn with(self, these: Self) -> Self {
                    Self(self.0 | these.0)
                }

                pub const fn bits(self) -> u32 {
                    self.0
                }

                pub fn any(self, of: Self) -> bool {
                    self.0 & of.0 != 0
                }

                pub fn only(self, these: Self) -> Self {
                    Self(self.0 & these.0)
                }

                pub fn without(self, these: Self) -> Self {
                    Self(self.0 & !these.0)
                }

                pub fn when(self, condition: bool) -> Self {
                    if condition { self } else { Self::NONE }
                }
            }

            impl std::ops::BitOr for $set {
                type Output = Self;

                fn bitor(self, other: Self) -> Self {
                    self.with(other)
                }
            }

            impl From<$set> for u32 {
                fn from(set: $set) -> Self {
                    set.0
                }
            }
        )+

        pub fn $glsl() -> String {
            [$($($crate::macros::declaration("uint", stringify!($flag), $set::$flag.0)),+),+].concat()
        }
    };
}

/// Plain enums, after the name of the function to make. In GLSL each variant is an `int`: its place in the list.
#[macro_export]
macro_rules! enums {
    ($glsl:ident: $($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident),+ $(,)? })+) => {
        $(
            $(#[$doc])*
            #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
            pub enum $name { $($(#[$variant_doc])* $variant),+ }

            impl $name {
                #[allow(dead_code, reason = "every enum has its list")]
                pub const ALL: [Self; [$(Self::$variant),+].len()] = [$(Self::$variant),+];
            }

            impl From<$name> for u32 {
                fn from(variant: $name) -> Self {
                    variant as Self
                }
            }
        )+

        pub fn $glsl() -> String {
            use $crate::macros::{declaration, variant_name};
            let line = |of, variant, place: u32| declaration("int", &variant_name(of, variant), place);
            [$($(line(stringify!($name), stringify!($variant), $name::$variant.into())),+),+].concat()
        }
    };
}

/// The enums of settings, whose variants also have names.
#[macro_export]
macro_rules! choices {
    ($($name:ident { $($variant:ident = $text:literal),+ $(,)? })+) => {
        $crate::enums! { choices_glsl: $($name { $($variant),+ })+ }
        $(
            #[allow(dead_code, reason = "every choice has its names")]
            impl $name {
                pub const NAMES: &[&str] = &[$($text),+];

                pub fn name(self) -> &'static str {
                    Self::NAMES[self as usize]
                }
            }
        )+
    };
}

pub use {choices, constants, enums, flags};
