//! The columns that a policy names, and what each may hold. The reader of files goes by these. They are
//! no stable interface.

use std::{
    fmt,
    ops::{BitAnd, BitOr},
};

use crate::model::{
    date_time::DateTime,
    facts::{FactCells, FactOwner},
};

/// The names that the engine supplies, where no column has them.
pub(super) const DISTANCE: &str = "distance";
pub(super) const GUARANTEED: &str = "guaranteed";
pub(super) const SIBLING_OFFERED: &str = "sibling_offered";
pub(super) const LATE: &str = "late";
pub(super) const CAPACITY: &str = "capacity";

/// Some kinds of value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kinds(u8);

/// One name of a policy that stands for a column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Need {
    /// The name, without any `school.`.
    pub name: String,
    /// Whether it is a column of the schools.
    pub is_of_school: bool,
    /// The first place that has it.
    pub place: String,
    /// What all its uses allow.
    pub kinds: Kinds,
    /// Columns that are compared with each other have one number here, and must hold one kind.
    pub group: usize,
    /// The texts that it is compared with.
    pub texts: Vec<String>,
    /// The days that it is compared with, in such a way that a time of that day falls on the other side.
    pub days: Vec<DateTime>,
    /// Whether it is compared with the school's own id.
    pub meets_school: bool,
    /// Whether it is a part of a sum.
    pub is_summed: bool,
    /// Whether it is a criterion by itself, without a direction.
    pub is_bare_criterion: bool,
}

impl Need {
    /// The pairs of columns that give a distance, of which the first counts if both sides have it.
    pub const COORDINATES: [[&'static str; 2]; 2] =
        [["latitude", "longitude"], ["easting", "northing"]];

    /// Whether coordinates can stand in for it.
    pub fn is_distance(&self) -> bool {
        !self.is_of_school && self.name == DISTANCE
    }

    /// The name as a policy has it.
    pub fn full_name(&self) -> String {
        format!("{}{}", if self.is_of_school { "school." } else { "" }, self.name)
    }

    /// Whose column it may be. The first that has one counts.
    pub fn owners(&self) -> &'static [FactOwner] {
        match self.is_of_school {
            true => &[FactOwner::School],
            false => &[FactOwner::Application, FactOwner::Student],
        }
    }
}

impl Kinds {
    /// Yes or no.
    pub const ANSWER: Self = Self(1);
    /// A number.
    pub const NUMBER: Self = Self(2);
    /// A date.
    pub const DATE: Self = Self(4);
    /// Text.
    pub const TEXT: Self = Self(8);
    /// Any of them.
    pub const ANY: Self = Self(15);

    /// Whether the two have a kind in common.
    pub fn allow(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// What a column with these cells can be taken for.
    pub(super) fn of(cells: &FactCells) -> Self {
        match cells {
            FactCells::Blank => Self::ANY,
            FactCells::Answers(_) => Self::ANSWER,
            FactCells::Numbers(_) => Self::NUMBER,
            FactCells::Dates(_) => Self::DATE,
            FactCells::Texts(_) => Self::TEXT,
            FactCells::Mixed => Self(0),
        }
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitAnd for Kinds {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl fmt::Display for Kinds {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = ["a condition", "a number", "a date", "text"].into_iter().enumerate();
        let own: Vec<_> = all.filter(|(bit, _)| self.0 >> bit & 1 == 1).map(|own| own.1).collect();
        match own.len() {
            0 => formatter.write_str("of several kinds"),
            4 => formatter.write_str("one kind of value"),
            _ => formatter.write_str(&own.join(" or ")),
        }
    }
}
