//! Blocking pairs by their definition (Section 2.1 and Appendix B), in O(|E|).
//!
//! A school would take a student if it has a free seat, if her group's reserve is not filled, or if
//! it ranks her above a student of her own cohort or of one that holds more than its reserve.
//! Without reserves all of a school's students are one such cohort.

use crate::{
    Assignment, SchoolId, StrictMarket, StudentId,
    market::{Choice, CohortId, Id, IdVec, Slot},
    mechanism::Seats,
};

/// Whom the schools hold in one assignment.
pub(super) struct Holdings<'a> {
    market: &'a StrictMarket,
    seats: &'a Seats,
    /// The school would take a student of the cohort at any slot below this one.
    bar: IdVec<CohortId, Slot>,
}

impl<'a> Holdings<'a> {
    pub(super) fn new(market: &'a StrictMarket, seats: &'a Seats) -> Self {
        let (lists, cohorts) = (market.lists(), market.cohorts().all());
        let mut free_seats = market.capacity().clone();
        let mut held = IdVec::<CohortId, _>::filled((0, Slot::new(0)), cohorts.len());
        for (student, seat) in seats.taken() {
            free_seats[seat.school] = free_seats[seat.school].saturating_sub(1);
            let (count, worst) = &mut held[market.cohort(student, seat.school)];
            (*count, *worst) = (*count + 1, lists.choices[seat.edge].slot.max(*worst));
        }
        let mut worst_open = IdVec::filled(Slot::new(0), free_seats.len());
        for (cohort, &(count, worst)) in cohorts.iter().zip(held.iter()) {
            if count > cohort.reserve {
                worst_open[cohort.school] = worst.max(worst_open[cohort.school]);
            }
        }
        let bars =
            cohorts.iter().zip(held.iter()).map(|(cohort, &(count, worst))| {
                match free_seats[cohort.school] > 0 || count < cohort.reserve {
                    true => lists.slots(cohort.school).end,
                    false => worst.max(worst_open[cohort.school]),
                }
            });
        Self { market, seats, bar: bars.collect() }
    }

    /// The schools that the student prefers to her seat and that would take her, best first.
    pub(super) fn blocking(&self, student: StudentId) -> impl Iterator<Item = SchoolId> {
        let lists = self.market.lists();
        let better = lists.choices.slice(lists.edges(student).start..self.seats[student].edge);
        better.iter().filter_map(move |&Choice { school, slot }| {
            (slot < self.bar[self.market.cohort(student, school)]).then_some(school)
        })
    }
}

impl StrictMarket {
    /// The pairs in which the student prefers the school to her own, and the school would choose her
    /// along with its students. They come in the order of the students and then of their lists. The
    /// assignment is stable if there are none. Takes O(|E|) time.
    ///
    /// # Panics
    ///
    /// May panic if the assignment is of another market.
    pub fn blocking_pairs(&self, assignment: &Assignment) -> Vec<(StudentId, SchoolId)> {
        let seats = Seats::of(self.lists(), assignment);
        let holdings = Holdings::new(self, &seats);
        let pairs = |student| holdings.blocking(student).map(move |school| (student, school));
        self.lists().students().flat_map(pairs).collect()
    }
}
