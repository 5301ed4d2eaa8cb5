//! The result of a mechanism: who goes where.

use std::fmt;

use crate::market::{IdVec, SchoolId, StudentId, ids};

/// A school, or none, for each student of a market.
///
/// Assignments of one market can be compared, also when they come from different lotteries.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Assignment {
    schools: IdVec<StudentId, SchoolId>,
}

impl Assignment {
    /// Takes each student's school, with [`SchoolId::NONE`] for the unassigned.
    pub(crate) fn new(schools: impl Iterator<Item = SchoolId>) -> Self {
        Self { schools: schools.collect() }
    }

    /// The student's school, or `None` if she is unassigned.
    ///
    /// # Panics
    ///
    /// May panic if the student is from another market.
    pub fn school_of(&self, student: StudentId) -> Option<SchoolId> {
        self.schools[student].get()
    }

    /// Every student in the market's order, with her school.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (StudentId, Option<SchoolId>)> {
        ids::all(self.schools.len()).map(|student| (student, self.school_of(student)))
    }
}

impl fmt::Debug for Assignment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}
