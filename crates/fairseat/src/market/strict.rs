//! A market without ties: the paper's instance, and the input of every mechanism.

use std::{fmt, ops::Range, sync::Arc};

use prefetch_index::prefetch_index;

use super::{CohortId, Cohorts, EdgeId, IdVec, Lists, Market, SchoolId, Slot, StudentId};
use crate::{Assignment, Lottery, lottery::Dealer, mechanism::Seats};

/// A [`Market`] with strict lists on both sides, from [`Market::break_ties`] or
/// [`Market::to_strict`]. It has the market's ids, and clones are cheap.
#[derive(Clone)]
pub struct StrictMarket {
    market: Market,
    lists: Arc<Lists>,
    lottery: Option<Lottery>,
}

impl StrictMarket {
    pub(super) fn new(market: Market, lists: Arc<Lists>) -> Self {
        Self { market, lists, lottery: None }
    }

    /// The market after the lottery. `spent` may be [the lists](Self::into_lists) of an earlier draw.
    pub(crate) fn dealt(
        market: &Market,
        dealer: &Dealer<'_>,
        lottery: &Lottery,
        spent: Option<Lists>,
    ) -> Self {
        market.to_strict().unwrap_or_else(|| {
            let lists = Arc::new(dealer.deal(lottery, spent));
            Self { market: market.clone(), lists, lottery: Some(lottery.clone()) }
        })
    }

    /// The lists, unless something else shares them.
    pub(crate) fn into_lists(self) -> Option<Lists> {
        Arc::into_inner(self.lists)
    }

    /// The lottery that broke the market's ties; or `None` if it had none.
    pub fn lottery(&self) -> Option<&Lottery> {
        self.lottery.as_ref()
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

    /// True only of [`Market::as_listed`].
    pub(crate) fn has_ties(&self) -> bool {
        self.lottery.is_none() && self.market.has_ties()
    }

    /// The first slot that the school ranks equal to this one.
    pub(crate) fn first_equal(&self, slot: Slot) -> Slot {
        if self.has_ties() { self.market.ties().first_equal(slot) } else { slot }
    }

    /// The tie in the student's list that her seat at `edge` is in; or else the empty range there.
    #[inline]
    pub(crate) fn equals(&self, student: StudentId, edge: EdgeId) -> Range<EdgeId> {
        if self.has_ties() {
            let ties = &self.market.ties().of_students;
            let tie = ties.get(ties.partition_point(|(_, tie)| tie.end <= edge));
            if let Some((_, tie)) =
                tie.filter(|(owner, tie)| *owner == student && tie.contains(&edge))
            {
                return tie.clone();
            }
        }
        edge..edge
    }

    pub(crate) fn capacity(&self) -> &IdVec<SchoolId, u32> {
        &self.market.roster().capacity
    }

    pub(crate) fn cohorts(&self) -> &Cohorts {
        &self.market.roster().cohorts
    }

    /// Asks early for the memory that [`Self::cohort`] needs of her.
    #[inline]
    pub(crate) fn expect_cohort(&self, student: StudentId) {
        prefetch_index(self.market.roster().groups.members.as_slice(), student.index());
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
