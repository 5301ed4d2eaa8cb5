//! Options whose values have names: the same ones in the command, in Python and in a stored run.

use std::collections::BTreeMap;

use fairseat::{Algorithm, Late, Mechanism, Response, TieBreak, Unlisted};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

use crate::diagnostic::quoted;

/// An option with a few values.
pub trait Named: Copy + Send + Sync + 'static {
    /// What the option is called.
    const OPTION: &'static str;

    /// Every value.
    fn values() -> impl Iterator<Item = Self>;

    /// The value's name.
    fn name(self) -> &'static str;

    /// The value with this name, or else a sentence that lists the names.
    fn from_name(name: &str) -> Result<Self, String> {
        pick(Self::OPTION, name, Self::values().map(|value| (value.name(), value)))
    }
}

/// The one of `values` that has this name, or else a sentence that lists the names.
pub fn pick<'a, T>(
    option: &str,
    name: &str,
    values: impl IntoIterator<Item = (&'a str, T)>,
) -> Result<T, String> {
    let (names, mut values): (Vec<_>, Vec<_>) = values.into_iter().unzip();
    let at = names.iter().position(|known| *known == name);
    at.map(|at| values.swap_remove(at)).ok_or_else(|| {
        format!("{} is unknown: {option} must be one of {}", quoted(name), names.join(", "))
    })
}

/// For a type with the methods `all` and `as_str`.
macro_rules! impl_named {
    ($($kind:ty = $option:literal),*) => {$(
        impl $crate::named::Named for $kind {
            const OPTION: &'static str = $option;

            fn values() -> impl Iterator<Item = Self> {
                Self::all()
            }

            fn name(self) -> &'static str {
                self.as_str()
            }
        }
    )*};
}
pub(crate) use impl_named;

impl_named!(
    Mechanism = "mechanism",
    Algorithm = "algorithm",
    TieBreak = "tie_break",
    Unlisted = "unlisted",
    Response = "no_response",
    Late = "late"
);

/// The flag's parser, which shows each value with its line of `help`.
#[cfg(feature = "clap")]
pub fn one_of<T: Named + PartialEq>(
    help: &'static [(T, &'static str)],
) -> impl clap::builder::TypedValueParser<Value = T> {
    use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

    let help = |value| help.iter().find(|line| line.0 == value).map(|line| line.1);
    let possible = T::values().map(|value| {
        help(value).into_iter().fold(PossibleValue::new(value.name()), PossibleValue::help)
    });
    PossibleValuesParser::new(possible).try_map(|name| T::from_name(&name))
}

/// A named value as text, alone or within a larger one.
pub(crate) trait ByName: Sized {
    type Text: Serialize + for<'de> Deserialize<'de>;

    fn to_text(&self) -> Self::Text;

    fn from_text(text: Self::Text) -> Result<Self, String>;
}

impl<T: Named> ByName for T {
    type Text = String;

    fn to_text(&self) -> String {
        self.name().into()
    }

    fn from_text(text: String) -> Result<Self, String> {
        Self::from_name(&text)
    }
}

impl<T: Named> ByName for Option<T> {
    type Text = Option<String>;

    fn to_text(&self) -> Self::Text {
        self.as_ref().map(T::to_text)
    }

    fn from_text(text: Self::Text) -> Result<Self, String> {
        text.map(T::from_text).transpose()
    }
}

impl<T: Named, Value: Clone + Serialize + for<'de> Deserialize<'de>> ByName for Vec<(T, Value)> {
    type Text = Vec<(String, Value)>;

    fn to_text(&self) -> Self::Text {
        self.iter().map(|(key, value)| (key.to_text(), value.clone())).collect()
    }

    fn from_text(text: Self::Text) -> Result<Self, String> {
        text.into_iter().map(|(key, value)| Ok((T::from_text(key)?, value))).collect()
    }
}

impl<T: Named> ByName for Vec<T> {
    type Text = Vec<String>;

    fn to_text(&self) -> Self::Text {
        self.iter().map(T::to_text).collect()
    }

    fn from_text(text: Self::Text) -> Result<Self, String> {
        text.into_iter().map(T::from_text).collect()
    }
}

impl<Key: Named + Ord, T: Named> ByName for BTreeMap<Key, T> {
    type Text = BTreeMap<String, String>;

    fn to_text(&self) -> Self::Text {
        self.iter().map(|(key, value)| (key.to_text(), value.to_text())).collect()
    }

    fn from_text(text: Self::Text) -> Result<Self, String> {
        text.into_iter()
            .map(|(key, value)| Ok((Key::from_text(key)?, T::from_text(value)?)))
            .collect()
    }
}

/// With [`deserialize`], this is for `#[serde(with = "named")]`.
pub(crate) fn serialize<S: Serializer>(
    value: &impl ByName,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    value.to_text().serialize(serializer)
}

pub(crate) fn deserialize<'de, D: Deserializer<'de>, T: ByName>(
    deserializer: D,
) -> Result<T, D::Error> {
    T::from_text(T::Text::deserialize(deserializer)?).map_err(D::Error::custom)
}
