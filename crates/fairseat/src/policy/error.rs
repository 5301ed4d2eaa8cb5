//! The ways in which a policy can be wrong, by itself or for a market.

use crate::model::facts::FactOwner;

/// The most levels of a term, with its definitions written out.
pub(super) const MAX_DEPTH: usize = 64;
/// The most parts of all terms together, with their definitions written out.
pub(super) const MAX_PARTS: usize = 100_000;
/// The most definitions, blocks, routes, criteria of one order, and blocks of one route.
pub(super) const MAX_ITEMS: usize = 1_000;

/// The most students of one family. More are taken for a placeholder's.
pub(super) const MAX_FAMILY: u32 = 50;

/// Why a [`Policy`](crate::Policy) was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {fault}")]
#[non_exhaustive]
pub struct PolicyError {
    /// Where the fault is, by the keys of a policy's file and counted from 0: such as `block[1].for`,
    /// `order[0]` or `facts.in_zone.is`.
    pub place: String,
    /// What is wrong there.
    #[doc(hidden)]
    pub fault: PolicyFault,
}

/// What is wrong in a [`PolicyError`]. A column of the schools is named `school.NAME`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PolicyFault {
    /// No definition and no column has this name.
    #[error("no column and no fact is named {0:?}")]
    UnknownName(String),
    /// `distance` is no column, and students and schools do not both have coordinates of one kind.
    #[error(
        "distance needs latitude and longitude, or easting and northing, of students and of schools"
    )]
    NoCoordinates,
    /// A term or a column is not of the kind that its place needs.
    #[error("{} is {found}, where {needed} is needed", name.as_ref().map_or("this".into(), |name| format!("{name:?}")))]
    #[non_exhaustive]
    WrongKind {
        /// Its name, if it has one.
        name: Option<String>,
        /// What it is, or what other places make it, such as "text".
        found: String,
        /// What it must be here, such as "a number or a date".
        needed: String,
    },
    /// The column of this name does not have one value for each of its owners.
    #[error("the column {0:?} does not have one value for each of its owners")]
    WrongLength(String),
    /// A cell does not fit its use.
    #[error("a value of {name:?} is not {needed}")]
    #[non_exhaustive]
    BadValue {
        /// Its column.
        name: String,
        /// Whom that column is about.
        owner: FactOwner,
        /// Its row, from 0.
        row: usize,
        /// What it must be, such as "from -90 to 90".
        needed: &'static str,
    },
    /// A choice of schools, or their stages, go by this name, which is about a student.
    #[error("{0:?} is about a student, where only a school's own columns can count")]
    NotOfSchool(String),
    /// The definition of this name leads back to itself.
    #[error("{0:?} is defined by itself")]
    Circular(String),
    /// A name is empty, or is given twice; or a block is named `empty`.
    #[error("the name {0:?} is not free")]
    NameNotFree(String),
    /// No block has this name; or for unfilled seats, no later one.
    #[error("no {}block is named {name:?}", if *is_earlier { "later " } else { "" })]
    #[non_exhaustive]
    UnknownBlock {
        /// The name.
        name: String,
        /// Whether the block itself has it, or an earlier one.
        is_earlier: bool,
    },
    /// A block is not for everyone, and does not say what becomes of its unfilled seats.
    #[error("a block that is not for everyone must say what becomes of its unfilled seats")]
    NoUnfilled,
    /// A share is below 0 or above 100.
    #[error("a share must be from 0% to 100%")]
    ShareOutOfRange,
    /// The policy has routes, and a block that hands on its seats.
    #[error("routes cannot be combined with seats that are handed on")]
    RoutesWithHeirs,
    /// An earlier route is for everyone.
    #[error("nobody is left for this route, since an earlier one is for everyone")]
    RouteNotReached,
    /// The market has reserves, and the policy blocks.
    #[error("blocks cannot be combined with reserve:GROUP columns")]
    Reserves,
    /// The market has a policy already.
    #[error("the market has a policy already")]
    SecondPolicy,
    /// The school of this name has two blocks that take the rest of its seats.
    #[error("school {0:?} has two blocks that take the rest of its seats")]
    TwoRests(String),
    /// The school of this name has two blocks of one name.
    #[error("school {0:?} has two blocks of this name")]
    TwoOfOneName(String),
    /// The school of this name lacks the block to which another hands its seats.
    #[error("school {0:?} does not have the block that should get these seats")]
    NoHeir(String),
    /// A school's blocks have more seats than it has; or fewer, and none takes the rest.
    #[error("the blocks of school {school:?} have {seats} seats, but its capacity is {capacity}")]
    #[non_exhaustive]
    SeatsDoNotAddUp {
        /// The school's name.
        school: String,
        /// The sum of its blocks' seats.
        seats: u64,
        /// Its capacity.
        capacity: u32,
    },
    /// A rule needs the part of the policy with this key, such as `families.stages`.
    #[error("this has no effect without {0}")]
    Needs(&'static str),
    /// The engine supplies this name only after the rule that goes by it has been settled.
    #[error("{0:?} is not known yet when this is settled")]
    NotKnownYet(String),
    /// The fallback's order goes by this column of the applications.
    #[error(
        "{0:?} is a column of the applications, and has no value at a school that a student did not list"
    )]
    OnlyWhereListed(String),
    /// The families go by links, and the facts have none.
    #[error("the families go by links, and none were given")]
    NoLinks,
    /// A link cannot be one between siblings.
    #[error("a link {reason}")]
    #[non_exhaustive]
    BadLink {
        /// Its place among the links, from 0.
        row: usize,
        /// What it does, such as "joins a student to herself".
        reason: &'static str,
    },
    /// The criterion of the stages is blank at a school.
    #[error("school {school:?} has no stage")]
    #[non_exhaustive]
    NoStage {
        /// Its name.
        school: String,
        /// Its place among the schools, from 0.
        row: usize,
    },
    /// A student lists schools of two stages.
    #[error("student {student:?} lists {:?} and {:?}, which are in different stages", schools[0], schools[1])]
    #[non_exhaustive]
    AcrossStages {
        /// Her name.
        student: String,
        /// The names of her first school, and of one in another stage.
        schools: Box<[String; 2]>,
        /// The row of her application to that one, from 0.
        row: usize,
    },
    /// With its definitions written out, a term has more than 64 levels.
    #[error("with its facts written out, this has more than {MAX_DEPTH} levels")]
    TooDeep,
    /// With their definitions written out, the terms have more than 100,000 parts.
    #[error("with its facts written out, the policy has more than {MAX_PARTS} parts")]
    TooManyParts,
    /// There are more than 1,000 definitions, blocks, routes or criteria of one order.
    #[error("there are more than {MAX_ITEMS} of these")]
    TooMany,
    /// The market would have more than 4,294,967,294 blocks or claims.
    #[error("the market would have too many blocks or claims")]
    TooLarge,
}

impl PolicyFault {
    pub(super) fn at(self, place: impl Into<String>) -> PolicyError {
        PolicyError { place: place.into(), fault: self }
    }
}
