//! The headline figures of an assignment, measured against deferred acceptance.

use super::{
    blocking::Blocking,
    groups::{BlockSeats, GroupSeats, seats_by_block, seats_by_group},
};
use crate::mechanism::outcome::Outcome;

/// What an assignment gives students, from [`Outcome::summary`].
///
/// Choices and moves follow the lists that students gave, so a move between two schools that a
/// student ranked equal is no gain. Priorities are those after the lottery.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// Students in the market.
    pub students: usize,
    /// Students with a seat.
    pub assigned: usize,
    /// Students who ranked no school above their own.
    pub first_choices: usize,
    /// The same under deferred acceptance.
    pub first_choices_under_deferred_acceptance: usize,
    /// The students at their first choice, at their second, and so on to the lowest that anyone has.
    /// A rank is counted as in [`Moves`].
    pub by_rank: Vec<usize>,
    /// The same under deferred acceptance.
    pub by_rank_under_deferred_acceptance: Vec<usize>,
    /// Students with a better school than under deferred acceptance.
    pub gains: Moves,
    /// Students with a worse school than under deferred acceptance.
    pub losses: Moves,
    /// Students with another school than under deferred acceptance, which they ranked equal.
    pub equal_moves: usize,
    /// Students who consent. Only EADAM asks, so it is 0 for other mechanisms.
    pub consenting: usize,
    /// Consenting students who are in a blocking pair: they waived a priority.
    pub waived: usize,
    /// Other students who are in a blocking pair. Under EADAM there are none.
    pub overridden: usize,
    /// The blocking pairs of both kinds of student.
    pub blocking_pairs: usize,
    /// Each group of the market in turn, and then the students without one. Empty if the market has
    /// no groups.
    pub groups: Vec<GroupSeats>,
    /// Each of the policy's blocks in turn.
    pub blocks: Vec<BlockSeats>,
}

/// Moves in one direction along students' lists.
///
/// A school's rank here is the one that the student gave it, with any gaps in her ranks closed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moves {
    /// Students who move.
    pub students: usize,
    /// Ranks moved, over all of them.
    pub ranks: usize,
    /// The most ranks that one student moves.
    pub largest: usize,
    /// The students who move one rank, two, and so on up to that.
    pub by_size: Vec<usize>,
}

impl Moves {
    fn add(&mut self, ranks: usize) {
        self.students += usize::from(ranks > 0);
        self.ranks += ranks;
        self.largest = self.largest.max(ranks);
        count(&mut self.by_size, ranks.checked_sub(1));
    }
}

impl Outcome {
    /// The headline figures, against deferred acceptance on the same lottery. Takes O(|E|) time.
    pub fn summary(&self) -> Summary {
        let (seats, stable, consenting) = (self.seats(), self.stable_seats(), self.consenting());
        let market = self.base_market();
        let blocking = Blocking::new(self.market(), seats, self.seating());
        let mut summary = Summary {
            students: market.students().len(),
            consenting: consenting.count(),
            groups: seats_by_group(self),
            blocks: seats_by_block(self),
            ..Summary::default()
        };
        for student in market.students() {
            let (seat, stable_seat) = (seats[student], stable[student]);
            let [now, before] = [seat, stable_seat].map(|at| market.ranks_above(student, at.edge));
            count(&mut summary.by_rank, seat.school.get().map(|_| now));
            count(
                &mut summary.by_rank_under_deferred_acceptance,
                stable_seat.school.get().map(|_| before),
            );
            summary.gains.add(before.saturating_sub(now));
            summary.losses.add(now.saturating_sub(before));
            summary.equal_moves += usize::from(now == before && seat.edge != stable_seat.edge);

            let pairs = blocking.of(student).count();
            summary.blocking_pairs += pairs;
            match consenting.contains(student) {
                true => summary.waived += usize::from(pairs > 0),
                false => summary.overridden += usize::from(pairs > 0),
            }
        }
        summary.assigned = summary.by_rank.iter().sum();
        summary.first_choices = summary.by_rank.first().copied().unwrap_or(0);
        summary.first_choices_under_deferred_acceptance =
            summary.by_rank_under_deferred_acceptance.first().copied().unwrap_or(0);
        summary
    }
}

fn count(histogram: &mut Vec<usize>, value: Option<usize>) {
    if let Some(value) = value {
        histogram.resize(histogram.len().max(value + 1), 0);
        histogram[value] += 1;
    }
}
