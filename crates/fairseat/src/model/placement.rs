//! The ways to a seat.

/// How a student came by her seat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Placement {
    /// By her list, and the school's rule.
    List,
    /// She had a [guarantee](crate::Guarantee) at that school.
    Guarantee,
    /// She joined her [twin](crate::Families::twins) there.
    Twin,
    /// By the [fallback](crate::Fallback).
    Fallback,
}

impl Placement {
    /// Every way.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::List, Self::Guarantee, Self::Twin, Self::Fallback].into_iter()
    }

    /// Its name in files, such as `fallback`.
    pub fn as_str(self) -> &'static str {
        ["list", "guarantee", "twin", "fallback"][self as usize]
    }
}
