//! The result of a mechanism: who goes where.

use std::fmt;

use super::{
    ids::{self, IdVec, SchoolId, StudentId},
    market::Market,
};

/// A school, or none, for each student of a market.
///
/// Assignments of one market can be compared, also when they come from different lotteries.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Assignment {
    schools: IdVec<StudentId, SchoolId>,
}

/// Why some pairs are not an [`Assignment`] of a market.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum InfeasibleError {
    /// The student did not list the school, or one of them is from another market.
    #[error("a student has a school that she did not list")]
    NotListed(StudentId, SchoolId),
    /// The student is in two pairs.
    #[error("a student is assigned twice")]
    AssignedTwice(StudentId),
    /// The school is in more pairs than it has seats.
    #[error("a school has more students than seats")]
    OverCapacity(SchoolId),
    /// The school's blocks, choosing from its students by their rules, have no seat for this one. Only a
    /// [check](crate::StrictMarket::check) finds that.
    #[error("a student has a school whose blocks have no seat for her")]
    NotAdmitted(StudentId, SchoolId),
    /// The student has a guarantee at this school, and has neither that nor one that she prefers. Only a
    /// check finds that too.
    #[error("a student is below her guarantee")]
    BelowGuarantee(StudentId, SchoolId),
    /// In a later round the student keeps an offer at this school, and has neither that nor a higher choice for which
    /// she waits. Only a check finds that too.
    #[error("a student is below an offer that she keeps")]
    BelowOffer(StudentId, SchoolId),
}

impl Assignment {
    /// The assignment with exactly these pairs. It need not be stable or legal.
    ///
    /// A policy's guarantee or fallback may give a student a school that she did not list. Under a guarantee or
    /// twins, and in a later round, a school may exceed its capacity, and only a [check](crate::StrictMarket::check) tells by how much.
    ///
    /// # Errors
    ///
    /// At the first pair that the market does not allow.
    pub fn from_pairs(
        market: &Market,
        pairs: impl IntoIterator<Item = (StudentId, SchoolId)>,
    ) -> Result<Self, InfeasibleError> {
        let mut schools = IdVec::filled(SchoolId::NONE, market.students().len());
        let mut free_seats = market.roster().capacity.clone();
        if market.round() > 1
            || market
                .policy()
                .is_some_and(|policy| policy.guarantee.is_some() || policy.has_twins())
        {
            free_seats.fill(u32::MAX);
        }
        for (student, school) in pairs {
            let is_allowed = || {
                market.lists().edge(student, school).is_some() || market.may_place(student, school)
            };
            if student.index() >= schools.len() || !is_allowed() {
                return Err(InfeasibleError::NotListed(student, school));
            }
            if schools[student] != SchoolId::NONE {
                return Err(InfeasibleError::AssignedTwice(student));
            }
            let left = free_seats[school].checked_sub(1);
            free_seats[school] = left.ok_or(InfeasibleError::OverCapacity(school))?;
            schools[student] = school;
        }
        Ok(Self { schools })
    }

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

    /// The students who have a school, in the market's order, each with that school.
    pub fn pairs(&self) -> impl Iterator<Item = (StudentId, SchoolId)> {
        self.iter().filter_map(|(student, school)| Some((student, school?)))
    }
}

impl fmt::Debug for Assignment {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_map().entries(self.iter()).finish()
    }
}
