//! The conditions, numbers and criteria that a policy is made of.

use std::{cmp::Ordering, ops::Not};

use super::{date_time::DateTime, decimal::Decimal};

/// A condition or a value, for one application.
///
/// ```
/// use fairseat::{Relation, Term};
///
/// // zone = school.zone and not late
/// let in_zone = Term::fact("zone").compared(Relation::Equal, Term::of_school("zone"));
/// let condition = Term::All(vec![in_zone, !Term::fact("late")]);
/// // 2 * maths + reading
/// let points = Term::Sum(vec![(2.into(), Term::fact("maths")), (1.into(), Term::fact("reading"))]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term {
    /// What the policy [defines](crate::Definition) under this name; or else that column of the
    /// applications, or else of the students.
    ///
    /// Without such a column, `distance` is the straight line from the student to the school in whole
    /// metres, and `guaranteed`, `sibling_offered` and `late` do not hold.
    Fact(String),
    /// That column of the schools.
    OfSchool(String),
    /// The school's name or id, as text.
    School,
    /// A number.
    Number(Decimal),
    /// Text, which can only be equal or unequal to other text.
    Text(String),
    /// A date.
    Date(DateTime),
    /// Yes or no.
    Answer(bool),
    /// The exact sum of numbers, each with its factor. Yes counts as 1 and no as 0. If any number is
    /// blank, so is the sum.
    Sum(Vec<(Decimal, Term)>),
    /// Whether the first stands so to the second. It does not if either is blank.
    Compare(Box<Term>, Relation, Box<Term>),
    /// Whether the condition does not hold.
    Not(Box<Term>),
    /// Whether all of the conditions hold.
    All(Vec<Term>),
    /// Whether any of them does.
    Any(Vec<Term>),
}

/// How two values compare.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    /// `=`
    Equal,
    /// `!=`
    Unequal,
    /// `<`
    Less,
    /// `<=`
    AtMost,
    /// `>`
    Greater,
    /// `>=`
    AtLeast,
}

/// One step of an order. Whom it leaves tied, the next one orders.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Criterion {
    /// A condition, a number or a date.
    pub term: Term,
    /// Who comes first. A blank always comes last.
    pub direction: Direction,
}

/// Who comes first by a [`Criterion`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// Yes before no; or the lower number, or the earlier date.
    #[default]
    Natural,
    /// The lower number, or the earlier date. It is no direction for a condition.
    Ascending,
    /// The higher number, or the later date. It is no direction for a condition.
    Descending,
}

impl Term {
    /// [`Term::Fact`].
    pub fn fact(name: impl Into<String>) -> Self {
        Self::Fact(name.into())
    }

    /// [`Term::OfSchool`].
    pub fn of_school(name: impl Into<String>) -> Self {
        Self::OfSchool(name.into())
    }

    /// [`Term::Compare`].
    pub fn compared(self, relation: Relation, other: Self) -> Self {
        Self::Compare(self.into(), relation, other.into())
    }

    /// The criterion by which a higher value comes first.
    pub fn descending(self) -> Criterion {
        Criterion::new(self, Direction::Descending)
    }
}

impl Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        Self::Not(self.into())
    }
}

impl Relation {
    /// Its sign in a policy's file, such as `<=`.
    pub fn as_str(self) -> &'static str {
        ["=", "!=", "<", "<=", ">", ">="][self as usize]
    }

    #[inline]
    pub(crate) fn holds(self, ordering: Ordering) -> bool {
        match self {
            Self::Equal => ordering.is_eq(),
            Self::Unequal => ordering.is_ne(),
            Self::Less => ordering.is_lt(),
            Self::AtMost => ordering.is_le(),
            Self::Greater => ordering.is_gt(),
            Self::AtLeast => ordering.is_ge(),
        }
    }
}

impl Criterion {
    /// The term in that direction.
    pub fn new(term: Term, direction: Direction) -> Self {
        Self { term, direction }
    }
}

/// In its [natural](Direction::Natural) direction.
impl From<Term> for Criterion {
    fn from(term: Term) -> Self {
        Self::new(term, Direction::Natural)
    }
}
