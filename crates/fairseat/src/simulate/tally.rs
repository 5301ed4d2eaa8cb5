//! What is kept of each draw.

use super::estimate::{Measure, Moments};
use crate::{
    Market,
    market::{EdgeId, IdVec},
    mechanism::Seats,
};

#[derive(Clone, Debug)]
pub(super) struct Tally {
    /// The draws in which each application of the market's own lists was granted.
    pub(super) seats: IdVec<EdgeId, u32>,
    pub(super) moments: [Moments; Measure::ALL.len()],
}

impl Tally {
    pub(super) fn new(market: &Market) -> Self {
        Self { seats: IdVec::filled(0, market.application_count()), moments: Default::default() }
    }

    /// Takes a draw's assignment, and that of deferred acceptance. It counts as a summary does.
    pub(super) fn record(
        &mut self,
        market: &Market,
        [seats, stable]: [&Seats; 2],
        consenting: usize,
    ) {
        let mut values = [0; Measure::ALL.len()];
        let mut add = |measure: Measure, amount: usize| values[measure as usize] += amount as u64;
        add(Measure::Consenting, consenting);
        let has_own_ties = !market.ties().of_students.is_empty();
        for student in market.students() {
            let seat = seats[student];
            let [now, before] =
                [seat, stable[student]].map(|at| market.schools_above(student, at.edge));
            if let Some(school) = seat.school.get() {
                let edge = if has_own_ties {
                    market.own_edge(student, school, seat.edge)
                } else {
                    seat.edge
                };
                self.seats[edge] += 1;
                add(Measure::Assigned, 1);
                add(Measure::FirstChoices, usize::from(now == 0));
            }
            add(Measure::BetterOff, usize::from(now < before));
            add(Measure::WorseOff, usize::from(now > before));
            add(Measure::RanksGained, before.saturating_sub(now));
        }
        self.moments
            .iter_mut()
            .zip(values)
            .for_each(|(moments, value)| moments.add(Moments::of(value)));
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.seats.iter_mut().zip(other.seats.iter()).for_each(|(own, other)| *own += other);
        self.moments.iter_mut().zip(other.moments).for_each(|(own, other)| own.add(other));
    }
}
