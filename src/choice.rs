//! Enums that users pick from by name.

use crate::error::{Error, Result};

/// How one variant is spelled and explained.
pub struct Entry<T> {
    pub value: T,
    pub name: &'static str,
    pub aliases: &'static [&'static str],
    pub help: &'static str,
}

/// Private, so that the public enums are tied to no argument parser.
pub trait Choice: Copy + 'static {
    const ENTRIES: &[Entry<Self>];
}

pub fn parse<T: Choice>(text: &str) -> Result<T> {
    let is_meant = |entry: &&Entry<T>| {
        entry.aliases.iter().chain([&entry.name]).any(|word| word.eq_ignore_ascii_case(text))
    };
    T::ENTRIES.iter().find(is_meant).map(|entry| entry.value).ok_or_else(|| {
        let names: Vec<&str> = T::ENTRIES.iter().map(|entry| entry.name).collect();
        Error::usage(format!("expected one of {}, not '{text}'", names.join(", ")))
    })
}

/// Defines an enum whose variants are written `Variant = "name" | "alias"`, under one line of
/// documentation that is also their help. It is displayed, parsed and serialised by those names.
macro_rules! choice {
    (
        $(#[$attribute:meta])*
        pub enum $choice:ident {$(
            #[doc = $help:literal]
            $(#[$marker:meta])*
            $variant:ident = $name:literal $(| $alias:literal)*,
        )+}
    ) => {
        $(#[$attribute])*
        ///
        /// It is displayed and parsed as the command line spells it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $choice {$(
            #[doc = $help]
            $(#[$marker])*
            $variant,
        )+}

        impl $crate::choice::Choice for $choice {
            const ENTRIES: &[$crate::choice::Entry<Self>] = &[$(
                $crate::choice::Entry { value: Self::$variant, name: $name, aliases: &[$($alias),*], help: $help },
            )+];
        }

        impl std::fmt::Display for $choice {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(match self {$(Self::$variant => $name,)+})
            }
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> $crate::error::Result<Self> {
                $crate::choice::parse(text)
            }
        }

        impl serde::Serialize for $choice {
            fn serialize<S: serde::Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
                out.collect_str(self)
            }
        }
    };
}
pub(crate) use choice;
