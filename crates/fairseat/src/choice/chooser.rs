//! The one place that calls a choice function. It checks each answer, and keeps the first fault.
//!
//! The algorithms only move students one way along their lists, so they end whatever the function
//! says. They run on to that end after a fault, without asking it again, and their result is dropped.

use std::cell::Cell;

use super::{ChoiceError, ChoiceFault, ChoiceFunction};
use crate::{Market, SchoolId, StrictMarket, market::Slot};

pub(crate) struct Chooser<'a> {
    pub(super) market: &'a StrictMarket,
    /// The market that the function is handed, of which `market` may have only some edges.
    whole: &'a Market,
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
    pub(crate) fn choose(&self, school: SchoolId, pool: impl Iterator<Item = Slot>) -> Vec<bool> {
        let applicants = &self.market.lists().applicants;
        let pool: Vec<_> = pool.map(|slot| applicants[slot].student).collect();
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
    pub(super) fn split(&self, school: SchoolId, pool: &[Slot]) -> (Vec<Slot>, Vec<Slot>) {
        let mut is_chosen = self.choose(school, pool.iter().copied()).into_iter();
        pool.iter().partition(|_| is_chosen.next() == Some(true))
    }

    pub(super) fn report(&self, school: SchoolId, fault: ChoiceFault) {
        self.fault.set(self.fault.get().or(Some((school, fault))));
    }

    pub(super) fn error(&self, school: SchoolId, fault: ChoiceFault) -> ChoiceError {
        ChoiceError::AtSchool { school, name: self.whole.school_name(school).into(), fault }
    }

    /// The result, unless there has been a fault.
    pub(super) fn vouch_for<T>(&self, result: T) -> Result<T, ChoiceError> {
        self.fault.get().map_or(Ok(result), |(school, fault)| Err(self.error(school, fault)))
    }
}

/// The pool with one more student, in ascending order as it was.
pub(super) fn joined(pool: &[Slot], newcomer: Slot) -> Vec<Slot> {
    let (better, worse) = pool.split_at(pool.partition_point(|&slot| slot < newcomer));
    [better, &[newcomer], worse].concat()
}
