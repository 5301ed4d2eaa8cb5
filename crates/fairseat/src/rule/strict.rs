//! A market without ties: the paper's instance, and the input of every mechanism.

use std::{
    borrow::Cow,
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
        lists::{Applicant, Choice, Lists},
        market::Market,
        plan::Plan,
        ruling::Status,
    },
};

/// A [`Market`] with strict lists on both sides, from [`Market::break_ties`] or
/// [`Market::to_strict`]. It has the market's ids, and clones are cheap.
#[derive(Clone)]
pub struct StrictMarket {
    market: Market,
    /// Under a plan they are those of its prospects.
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
        self.as_drawn(None)
    }

    /// The lists as they stand, which this lottery has put in order already.
    pub(crate) fn as_drawn(&self, lottery: Option<&Lottery>) -> StrictMarket {
        StrictMarket::new(self.clone(), self.ruled().lists().clone(), lottery.cloned())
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
        let lists = if self.market.plan().is_some() { self.market.lists() } else { &self.lists };
        let mut list = Cow::from(lists.choices.slice(lists.edges(student)));
        if self.market.plan().is_some() {
            let rank = |choice: &Choice| self.market.rank(student, choice.school);
            self.order_equals(student, list.to_mut(), rank, |choice| choice.school);
        }
        (0..list.len()).map(move |at| list[at].school)
    }

    /// Puts each run of schools that the student ranked equal in the lottery's order.
    pub(crate) fn order_equals<T, Rank: Eq>(
        &self,
        student: StudentId,
        list: &mut [T],
        rank: impl Fn(&T) -> Rank,
        school: impl Fn(&T) -> SchoolId,
    ) {
        if let Some(lottery) = self.lottery().filter(|_| self.market.has_ties_in_students_lists()) {
            for tie in list.chunk_by_mut(|a, b| rank(a) == rank(b)) {
                tie.sort_by_cached_key(|entry| {
                    lottery.in_own_list(&self.market, student, school(entry))
                });
            }
        }
    }

    /// The school's applicants, best first. Under a policy with stages, that is where no sibling has been
    /// offered a seat.
    pub fn school_list(&self, school: SchoolId) -> impl ExactSizeIterator<Item = StudentId> {
        let mut list = Cow::from(self.lists.applicants.slice(self.lists.queue(school)));
        if let Some((ruled, ruling)) =
            self.market.plan().and_then(|plan| Some((&plan.prospects, plan.prospects.ruling()?)))
        {
            list.to_mut().retain(|entry| {
                !ruling.status(entry.edge).is(Status::SIBLING_OFFERED)
                    && !ruled.is_unlisted(entry.edge)
            });
        }
        (0..list.len()).map(move |at| list[at].student)
    }

    /// Whether every student likes her school in `first` at least as much as that in `second`: the
    /// paper's weak dominance. A school that she did not list counts as none.
    ///
    /// # Panics
    ///
    /// May panic if an assignment is of another market.
    pub fn dominates(&self, first: &Assignment, second: &Assignment) -> bool {
        self.market.students().all(|student| {
            let [first, second] = [first, second].map(|each| {
                let own = each.school_of(student);
                self.student_list(student).take_while(|&school| Some(school) != own).count()
            });
            first <= second
        })
    }

    /// The market of the `kept` edges.
    pub(crate) fn restrict(&self, kept: &BitSet<EdgeId>) -> Self {
        self.market.restrict(&self.lists, kept).as_listed()
    }

    /// The applications as claims on the schools' blocks.
    pub(crate) fn claims(&self) -> Claims<'_> {
        let queues = self.queues.get_or_init(|| Queues::new(&self.market, self.lists()));
        Claims::new(&self.market, &self.lists, queues)
    }

    pub(crate) fn lists(&self) -> &Lists {
        assert!(self.market.plan().is_none(), "only a stage of a plan can be solved");
        &self.lists
    }

    /// The market's plan, if it has one, and the lists of its prospects after the lottery.
    pub(crate) fn plan(&self) -> Option<(&Plan<Market>, &Lists)> {
        Some((self.market.plan()?, &self.lists))
    }

    /// The plan's prospects as a market of their own, after the lottery.
    pub(crate) fn prospects(&self) -> Self {
        Self::new(self.market.ruled().clone(), self.lists.clone(), self.lottery.clone())
    }

    /// What [`Tied`](super::claims::Tied) asks. Under a plan the edges are those of its prospects.
    pub(crate) fn are_tied(&self, school: SchoolId, pair: [Applicant; 2]) -> bool {
        self.market.ruled().are_tied(school, pair.map(|own| self.lists.choices[own.edge].position))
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
