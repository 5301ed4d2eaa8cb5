//! A market without ties: the paper's instance, and the input of every mechanism.

use std::{
    fmt,
    ops::Range,
    sync::{Arc, OnceLock},
};

use super::{claims::Claims, queues::Queues};
use crate::{
    lottery::{seed::Lottery, tie_breaker::TieBreaker},
    model::{
        assignment::Assignment,
        bitset::BitSet,
        ids::{EdgeId, IdVec, SchoolId, StudentId},
        lists::Lists,
        market::Market,
        seats::Seats,
    },
};

/// A [`Market`] with strict lists on both sides, from [`Market::break_ties`] or
/// [`Market::to_strict`]. It has the market's ids, and clones are cheap.
#[derive(Clone)]
pub struct StrictMarket {
    market: Market,
    lists: Arc<Lists>,
    lottery: Option<Lottery>,
    /// Laid out when the claims are first needed.
    queues: Arc<OnceLock<Queues>>,
}

impl Market {
    /// The market as a strict one, if it has no ties.
    pub fn to_strict(&self) -> Option<StrictMarket> {
        (!self.has_ties()).then(|| self.as_listed())
    }

    /// The strict market in which `lottery` has broken every tie.
    ///
    /// It shares names and capacities with this market, and the lists too if there is no tie.
    pub fn break_ties(&self, lottery: &Lottery) -> StrictMarket {
        StrictMarket::dealt(self, &TieBreaker::new(self, lottery.tie_break()), lottery, None)
    }

    /// The lists as they stand, with any ties in no particular order. Only an audit may take them so.
    pub(crate) fn as_listed(&self) -> StrictMarket {
        StrictMarket::new(self.clone(), self.lists().clone(), None)
    }
}

impl StrictMarket {
    fn new(market: Market, lists: Arc<Lists>, lottery: Option<Lottery>) -> Self {
        Self { market, lists, lottery, queues: Arc::default() }
    }

    /// The market after the lottery. `spent` may be [the lists](Self::into_lists) of an earlier draw.
    pub(crate) fn dealt(
        market: &Market,
        ties: &TieBreaker<'_>,
        lottery: &Lottery,
        spent: Option<Lists>,
    ) -> Self {
        market.to_strict().unwrap_or_else(|| {
            Self::new(market.clone(), Arc::new(ties.deal(lottery, spent)), Some(lottery.clone()))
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
        self.lists.applicants.slice(self.lists.queue(school)).iter().map(|entry| entry.student)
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

    /// The market with the lottery's result written in: its ranks and priorities are the positions
    /// in these lists, from 1. It has the same ids, consent, groups, reserves and weights, and no ties.
    pub fn to_market(&self) -> Market {
        self.restrict(&BitSet::full(self.lists.choices.len())).market
    }

    /// The market of the `kept` edges.
    pub(crate) fn restrict(&self, kept: &BitSet<EdgeId>) -> Self {
        self.market.restrict(&self.lists, kept).as_listed()
    }

    /// The applications as claims on the schools' blocks.
    pub(crate) fn claims(&self) -> Claims<'_> {
        let queues = self.queues.get_or_init(|| Queues::new(&self.market, &self.lists));
        Claims::new(&self.market, &self.lists, queues)
    }

    pub(crate) fn lists(&self) -> &Lists {
        &self.lists
    }

    /// True only of [`Market::as_listed`].
    pub(crate) fn has_ties(&self) -> bool {
        self.lottery.is_none() && self.market.has_ties()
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
}

impl fmt::Debug for StrictMarket {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("StrictMarket").field(&self.market).finish()
    }
}
