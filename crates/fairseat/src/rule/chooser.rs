//! The one place that calls a choice function. It checks each answer, and keeps the first fault.
//!
//! The algorithms only move students one way along their lists, so they end whatever the function
//! says. They run on to that end after a fault, without asking it again, and their result is dropped.

use std::cell::Cell;

use super::{
    function::{ChoiceFault, ChoiceFunction},
    strict::StrictMarket,
};
use crate::model::{
    ids::{self, QueuePosition, SchoolId},
    lists::Applicant,
    market::Market,
    seats::Seats,
};

pub(crate) struct Chooser<'a> {
    pub(crate) market: &'a StrictMarket,
    /// The market that the function is handed, of which `market` may have only some edges.
    pub(crate) whole: &'a Market,
    function: &'a dyn ChoiceFunction,
    fault: Cell<Option<(SchoolId, ChoiceFault)>>,
}

impl<'a> Chooser<'a> {
    pub(crate) fn new(
        market: &'a StrictMarket,
        whole: &'a Market,
        function: &'a dyn ChoiceFunction,
    ) -> Self {
        Self { market, whole, function, fault: Cell::new(None) }
    }

    /// Whether the school chooses each of the pool, which is in ascending order.
    pub(crate) fn choose(
        &self,
        school: SchoolId,
        pool: impl Iterator<Item = QueuePosition>,
    ) -> Vec<bool> {
        let applicants = &self.market.lists().applicants;
        let pool: Vec<_> = pool.map(|position| applicants[position].student).collect();
        if self.fault.get().is_some() {
            return vec![false; pool.len()];
        }
        let mut chosen = self.function.choose(self.whole, school, &pool);
        chosen.sort_unstable();
        let mut is_claimed = vec![false; chosen.len()];
        let claim = |student| chosen.binary_search(student).map(|at| is_claimed[at] = true).is_ok();
        let is_chosen = pool.iter().map(claim).collect();
        if let Some(stray) = is_claimed.iter().position(|&is_claimed| !is_claimed) {
            self.report(school, ChoiceFault::NotInPool(chosen[stray]));
        } else if chosen.len() > self.market.capacity()[school] as usize {
            self.report(school, ChoiceFault::OverCapacity);
        }
        is_chosen
    }

    /// The pool, which is in ascending order, as those whom the school chooses and those it rejects.
    pub(crate) fn split(
        &self,
        school: SchoolId,
        pool: &[QueuePosition],
    ) -> (Vec<QueuePosition>, Vec<QueuePosition>) {
        let mut is_chosen = self.choose(school, pool.iter().copied()).into_iter();
        pool.iter().partition(|_| is_chosen.next() == Some(true))
    }

    pub(crate) fn report(&self, school: SchoolId, fault: ChoiceFault) {
        self.fault.set(self.fault.get().or(Some((school, fault))));
    }

    /// The first fault, if there has been one.
    pub(crate) fn fault(&self) -> Option<(SchoolId, ChoiceFault)> {
        self.fault.get()
    }

    /// The school's students, and those who prefer it to their seats.
    pub(crate) fn demand(
        &self,
        school: SchoolId,
        seats: &Seats,
    ) -> impl Iterator<Item = QueuePosition> {
        let lists = self.market.lists();
        ids::each(lists.queue(school)).filter(move |&position| {
            let Applicant { student, edge } = lists.applicants[position];
            edge <= seats[student].edge
        })
    }
}

/// The pool with one more student, in ascending order as it was.
pub(crate) fn joined(pool: &[QueuePosition], newcomer: QueuePosition) -> Vec<QueuePosition> {
    let (better, worse) = pool.split_at(pool.partition_point(|&position| position < newcomer));
    [better, &[newcomer], worse].concat()
}
