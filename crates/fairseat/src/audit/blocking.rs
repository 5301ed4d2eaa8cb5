//! Blocking pairs by their definition (Section 2.1 and Appendix B), in O(|E|).
//!
//! A school would take a student if it has a free seat, if her group's reserve is not filled, or if
//! it ranks her above a student of her own cohort or of one that holds more than its reserve.
//! Without reserves all of a school's students are one such cohort.
//!
//! Where no lottery has broken a market's ties, both preferences must be strict.

use crate::{
    Assignment, SchoolId, StrictMarket, StudentId,
    market::{Choice, CohortId, Id, IdVec, Slot},
    mechanism::Seats,
};

/// A student who prefers a school to her own, and whom that school would take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct BlockingPair {
    /// The student, whose priority is violated.
    pub student: StudentId,
    /// The school.
    pub school: SchoolId,
    /// The student whom it would reject for her, or `None` if it has a free seat.
    pub displaced: Option<StudentId>,
}

/// Whom the schools hold in one assignment.
pub(super) struct Holdings<'a> {
    market: &'a StrictMarket,
    seats: &'a Seats,
    claims: IdVec<CohortId, Claim>,
}

/// What a student of one cohort can claim.
#[derive(Clone, Copy)]
struct Claim {
    /// The school would take her at any slot below this one.
    bar: Slot,
    displaced: Option<Slot>,
}

impl<'a> Holdings<'a> {
    pub(super) fn new(market: &'a StrictMarket, seats: &'a Seats) -> Self {
        let (lists, cohorts) = (market.lists(), market.cohorts().all());
        let mut free_seats = market.capacity().clone();
        let mut held = IdVec::<CohortId, _>::filled((0, None), cohorts.len());
        for (student, seat) in seats.taken() {
            free_seats[seat.school] = free_seats[seat.school].saturating_sub(1);
            let (count, worst) = &mut held[market.cohort(student, seat.school)];
            (*count, *worst) = (*count + 1, Some(lists.choices[seat.edge].slot).max(*worst));
        }
        let mut worst_open = IdVec::filled(None, free_seats.len());
        for (cohort, &(count, worst)) in cohorts.iter().zip(held.iter()) {
            if count > cohort.reserve {
                worst_open[cohort.school] = worst.max(worst_open[cohort.school]);
            }
        }
        let claims = cohorts.iter().zip(held.iter()).map(|(cohort, &(count, worst))| {
            let (end, open) = (lists.slots(cohort.school).end, worst_open[cohort.school]);
            if free_seats[cohort.school] > 0 {
                Claim { bar: end, displaced: None }
            } else if count < cohort.reserve {
                Claim { bar: end, displaced: open }
            } else {
                let displaced = worst.max(open);
                Claim {
                    bar: displaced.map_or(Slot::new(0), |slot| market.first_equal(slot)),
                    displaced,
                }
            }
        });
        Self { market, seats, claims: claims.collect() }
    }

    /// The student's blocking pairs, best school first.
    pub(super) fn blocking(&self, student: StudentId) -> impl Iterator<Item = BlockingPair> {
        let lists = self.market.lists();
        let better =
            lists.edges(student).start..self.market.equals(student, self.seats[student].edge).start;
        lists.choices.slice(better).iter().filter_map(move |&Choice { school, slot }| {
            let Claim { bar, displaced } = self.claims[self.market.cohort(student, school)];
            let displaced = || displaced.map(|slot| lists.applicants[slot].student);
            (slot < bar).then(|| BlockingPair { student, school, displaced: displaced() })
        })
    }

    pub(super) fn all_blocking(&self) -> impl Iterator<Item = BlockingPair> {
        self.market.lists().students().flat_map(|student| self.blocking(student))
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
        Holdings::new(self, &seats).all_blocking().map(|pair| (pair.student, pair.school)).collect()
    }
}
