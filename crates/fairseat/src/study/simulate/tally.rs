//! What is kept of each draw.

use super::estimate::{Measure, Moments};
use crate::model::{
    ids::{EdgeId, IdVec},
    market::Market,
    seats::Seats,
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
        let has_own_ties = market.has_ties_in_students_lists();
        let [mut assigned, mut firsts, mut better, mut worse, mut gained] = [0; 5];
        for (student, seat) in seats.taken() {
            let edge = match has_own_ties {
                true => market.own_edge(student, seat.school, seat.edge),
                false => seat.edge,
            };
            self.seats[edge] += 1;
            assigned += 1;
            firsts += usize::from(market.ranks_above(student, seat.edge) == 0);
        }
        for student in market.students().filter(|&a| seats[a].edge != stable[a].edge) {
            let [now, before] =
                [seats, stable].map(|at| market.ranks_above(student, at[student].edge));
            better += usize::from(now < before);
            worse += usize::from(now > before);
            gained += before.saturating_sub(now);
        }
        // In the order of the measures.
        let values = [assigned, firsts, better, worse, gained, consenting];
        self.moments
            .iter_mut()
            .zip(values)
            .for_each(|(sums, value)| sums.add(Moments::of(value as u64)));
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.seats.iter_mut().zip(other.seats.iter()).for_each(|(own, other)| *own += other);
        self.moments.iter_mut().zip(other.moments).for_each(|(own, other)| own.add(other));
    }
}
