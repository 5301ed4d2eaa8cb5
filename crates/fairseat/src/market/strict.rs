//! A market without ties: the paper's instance, and the input of every mechanism.

use std::{fmt, sync::Arc};

use super::{CohortId, Cohorts, IdVec, Lists, Market, SchoolId, StudentId};
use crate::{Assignment, mechanism::Seats};

/// A [`Market`] with strict lists on both sides, from [`Market::break_ties`] or
/// [`Market::to_strict`]. It has the market's ids, and clones are cheap.
#[derive(Clone)]
pub struct StrictMarket {
    market: Market,
    lists: Arc<Lists>,
}

impl StrictMarket {
    pub(super) fn new(market: Market, lists: Arc<Lists>) -> Self {
        Self { market, lists }
    }

    /// The market before the lottery, which has the names, capacities and given ranks.
    pub fn market(&self) -> &Market {
        &self.market
    }

    /// The student's schools, best first.
    pub fn student_list(&self, student: StudentId) -> impl ExactSizeIterator<Item = SchoolId> {
        self.lists.choices.slice(self.lists.edges(student)).iter().map(|choice| choice.school)
    }

    /// The school's applicants, best first.
    pub fn school_list(&self, school: SchoolId) -> impl ExactSizeIterator<Item = StudentId> {
        self.lists.applicants.slice(self.lists.slots(school)).iter().map(|entry| entry.student)
    }

    /// Whether every student likes her school in `first` at least as much as that in `second`: the
    /// paper's weak dominance. A school that she did not list counts as none.
    ///
    /// # Panics
    ///
    /// May panic if an assignment is of another market.
    pub fn dominates(&self, first: &Assignment, second: &Assignment) -> bool {
        let [first, second] = [first, second].map(|each| Seats::of(&self.lists, each));
        self.lists.students().all(|student| first[student].edge <= second[student].edge)
    }

    pub(crate) fn lists(&self) -> &Lists {
        &self.lists
    }

    pub(crate) fn capacity(&self) -> &IdVec<SchoolId, u32> {
        &self.market.roster().capacity
    }

    pub(crate) fn cohorts(&self) -> &Cohorts {
        &self.market.roster().cohorts
    }

    /// The student's cohort at the school.
    #[inline]
    pub(crate) fn cohort(&self, student: StudentId, school: SchoolId) -> CohortId {
        self.cohorts().find(school, self.market.roster().groups.of(student))
    }
}

impl fmt::Debug for StrictMarket {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("StrictMarket").field(&self.market).finish()
    }
}
