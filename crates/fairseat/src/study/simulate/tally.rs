//! What is kept of each draw.

use std::collections::BTreeMap;

use super::estimate::{Measure, Moments};
use crate::model::{
    ids::{EdgeId, Id, IdVec, SchoolId, StudentId},
    market::Market,
    seats::Seats,
};

#[derive(Clone, Debug)]
pub(super) struct Tally {
    /// The draws in which each application of the market's own lists was granted.
    pub(super) seats: IdVec<EdgeId, u32>,
    /// The same for the schools that students did not list.
    pub(super) unlisted: BTreeMap<(StudentId, SchoolId), u32>,
    pub(super) moments: [Moments; Measure::ALL.len()],
}

impl Tally {
    pub(super) fn new(market: &Market) -> Self {
        Self {
            seats: IdVec::filled(0, market.application_count()),
            unlisted: BTreeMap::new(),
            moments: Default::default(),
        }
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
            assigned += 1;
            let Some(choice) = market.choice(student, seat) else {
                *self.unlisted.entry((student, seat.school)).or_default() += 1;
                continue;
            };
            let edge = match has_own_ties {
                true => market.own_edge(student, seat.school, seat.edge),
                false => seat.edge,
            };
            self.seats[edge] += 1;
            firsts += usize::from(choice == 0);
        }
        for student in market.students().filter(|&a| seats[a].school != stable[a].school) {
            let [gain, loss] = market.gain_and_loss(student, [stable[student], seats[student]]);
            better += usize::from(gain > 0);
            worse += usize::from(loss > 0);
            gained += gain;
        }
        // In the order of the measures.
        let values = [assigned, firsts, better, worse, gained, consenting];
        self.moments
            .iter_mut()
            .zip(values)
            .for_each(|(sums, value)| sums.add(Moments::of(value as u64)));
    }

    /// The student's schools among those that she did not list, each with its draws.
    pub(super) fn unlisted_of(&self, student: StudentId) -> impl Iterator<Item = (SchoolId, u32)> {
        let later = self.unlisted.range((student, Id::new(0))..);
        later.take_while(move |own| own.0.0 == student).map(|(pair, &count)| (pair.1, count))
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.seats.iter_mut().zip(other.seats.iter()).for_each(|(own, other)| *own += other);
        other
            .unlisted
            .iter()
            .for_each(|(&pair, count)| *self.unlisted.entry(pair).or_default() += count);
        self.moments.iter_mut().zip(other.moments).for_each(|(own, other)| own.add(other));
    }
}
