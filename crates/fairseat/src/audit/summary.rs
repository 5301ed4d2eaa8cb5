//! The headline figures of an assignment, measured against deferred acceptance.

use super::{GroupSeats, blocking::Holdings, groups::seats_by_group};
use crate::{Assignment, StrictMarket, StudentId, bitset::BitSet, mechanism::Seats};

/// What an assignment gives students, from [`Outcome::summary`](crate::Outcome::summary).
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
    /// Each group of the market in turn, and then the students without one. Empty if the market has
    /// no groups.
    pub groups: Vec<GroupSeats>,
}

/// Moves in one direction along students' lists.
///
/// A school's rank here is one more than the number of schools that the student ranked above it,
/// so gaps in the given ranks do not count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Moves {
    /// Students who move.
    pub students: usize,
    /// Ranks moved, over all of them.
    pub ranks: usize,
    /// The most ranks that one student moves.
    pub largest: usize,
}

impl Moves {
    fn add(&mut self, ranks: usize) {
        self.students += usize::from(ranks > 0);
        self.ranks += ranks;
        self.largest = self.largest.max(ranks);
    }
}

impl Summary {
    pub(crate) fn new(
        market: &StrictMarket,
        assignment: &Assignment,
        stable: &Assignment,
        consenting: &BitSet<StudentId>,
    ) -> Self {
        let lists = market.lists();
        let (seats, stable_seats) = (Seats::of(lists, assignment), Seats::of(lists, stable));
        let mut summary = Self {
            students: lists.students().len(),
            consenting: consenting.count(),
            groups: seats_by_group(market, [&seats, &stable_seats]),
            ..Self::default()
        };

        for student in lists.students() {
            let edges = lists.edges(student);
            // An unassigned student ranks her whole list above where she is.
            let [now, before] = [seats[student].edge, stable_seats[student].edge].map(|edge| {
                (edge < edges.end).then(|| market.market().schools_above(student, edge))
            });
            summary.assigned += usize::from(now.is_some());
            summary.first_choices += usize::from(now == Some(0));
            summary.first_choices_under_deferred_acceptance += usize::from(before == Some(0));
            let [now, before] =
                [now, before].map(|above| above.unwrap_or(market.student_list(student).len()));
            summary.gains.add(before.saturating_sub(now));
            summary.losses.add(now.saturating_sub(before));
            summary.equal_moves +=
                usize::from(now == before && seats[student].edge != stable_seats[student].edge);
        }
        let holdings = Holdings::new(market, &seats);
        for student in lists.students().filter(|&s| holdings.blocking(s).next().is_some()) {
            match consenting.contains(student) {
                true => summary.waived += 1,
                false => summary.overridden += 1,
            }
        }
        summary
    }
}
