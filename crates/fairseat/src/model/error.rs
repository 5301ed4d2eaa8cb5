//! The ways in which a market can be invalid.

use super::ids::{MAX_COUNT, SchoolId, StudentId};

/// Why a [`MarketBuilder`](crate::MarketBuilder) refused something.
///
/// Applications and listings are each numbered from 0, in the order in which the builder accepted them.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A student, a school or a group has the empty name, which tables use for "none".
    #[error("a name is empty")]
    EmptyName,
    /// Two students have one name.
    #[error("student {name:?} is given twice")]
    #[non_exhaustive]
    DuplicateStudent {
        /// The name.
        name: String,
        /// The student who has it already.
        first: StudentId,
    },
    /// Two schools have one name.
    #[error("school {name:?} is given twice")]
    #[non_exhaustive]
    DuplicateSchool {
        /// The name.
        name: String,
        /// The school that has it already.
        first: SchoolId,
    },
    /// A school reserves seats for one group twice.
    #[error("school {school:?} reserves seats for group {group:?} twice")]
    #[non_exhaustive]
    DuplicateReserve {
        /// The school's name.
        school: String,
        /// The group's name.
        group: String,
    },
    /// A school reserves more seats than it has.
    #[error("school {school:?} reserves {reserved} seats, but has {capacity}")]
    #[non_exhaustive]
    ReservesAboveCapacity {
        /// The school's name.
        school: String,
        /// The sum of its reserves, with the one that was refused.
        reserved: u64,
        /// Its number of seats.
        capacity: u32,
    },
    /// A student lists one school twice.
    #[error("student {student:?} lists school {school:?} twice")]
    #[non_exhaustive]
    DuplicateApplication {
        /// The student's name.
        student: String,
        /// The school's name.
        school: String,
        /// The numbers of the two applications, lower first.
        applications: [usize; 2],
    },
    /// A school lists one student twice, with different priorities.
    #[error("school {school:?} gives student {student:?} two priorities")]
    #[non_exhaustive]
    DuplicateListing {
        /// The student's name.
        student: String,
        /// The school's name.
        school: String,
        /// The numbers of the two listings, lower first.
        listings: [usize; 2],
    },
    /// An application has one priority, and the school's list gives her another.
    #[error(
        "student {student:?} has one priority in the list of {school:?}, and another in her application"
    )]
    #[non_exhaustive]
    ListingDisagrees {
        /// The student's name.
        student: String,
        /// The school's name.
        school: String,
        /// The application's number.
        application: usize,
        /// The listing's number.
        listing: usize,
    },
    /// Some of a school's applicants have a class and others a score, which cannot be compared.
    #[error("school {school:?} has applicants with a priority class and others with a score")]
    #[non_exhaustive]
    MixedPriorities {
        /// The school's name.
        school: String,
        /// The number of an application with a class.
        with_class: usize,
        /// The number of an application with a score.
        with_score: usize,
    },
    /// An application has an id beyond those that this builder gave out.
    #[error("an application names a student or school of another market")]
    UnknownId,
    /// There are more than 4,294,967,294 students, schools or applications; or, under reserves, half
    /// as many applications.
    #[error("a market holds at most {MAX_COUNT} students, schools and applications each")]
    TooLarge,
}
