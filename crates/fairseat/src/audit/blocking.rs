//! Blocking pairs by their definition (Section 2.1 and Appendix B), in time linear in the claims.
//!
//! Where no lottery has broken a market's ties, both preferences must be strict.

use std::iter;

use crate::{
    mechanism::seating::{Seating, displaced},
    model::{
        assignment::Assignment,
        ids::{SchoolId, StudentId},
        lists::Applicant,
        seats::Seats,
    },
    process::judge::as_held,
    rule::{claims::Claims, strict::StrictMarket},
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

/// The applications that block one assignment.
#[derive(Clone, Copy)]
pub(super) struct Blocking<'a> {
    market: &'a StrictMarket,
    claims: Claims<'a>,
    seats: &'a Seats,
    seating: &'a Seating,
}

impl<'a> Blocking<'a> {
    pub(super) fn new(market: &'a StrictMarket, seats: &'a Seats, seating: &'a Seating) -> Self {
        Self { market, claims: market.claims(), seats, seating }
    }

    /// The student's, best school first.
    #[inline]
    pub(super) fn of(self, student: StudentId) -> impl Iterator<Item = Applicant> {
        let (claims, own) = (self.claims, self.market.equals(student, self.seats[student].edge));
        let mut better = claims.ids_of_student(student).start..claims.first_id(own.start);
        if self.market.market().stays(student) {
            better.start = better.end;
        }
        iter::from_fn(move || {
            let untried = Some(better.clone()).filter(|untried| !untried.is_empty())?;
            let claim = self.seating.first_taker(claims, student, untried)?;
            better.start = claims.end_at_school(claim);
            Some(Applicant { student, edge: claims.edge(claim) })
        })
    }

    pub(super) fn all(self) -> impl Iterator<Item = Applicant> {
        self.claims.lists.students().flat_map(move |student| self.of(student))
    }

    /// One of them, with the student whom it would displace. It takes a pass over the students.
    pub(super) fn witness(self, blocking @ Applicant { student, edge }: Applicant) -> BlockingPair {
        let school = self.claims.lists.choices[edge].school;
        BlockingPair { student, school, displaced: displaced(self.market, self.seats, blocking) }
    }
}

impl StrictMarket {
    /// The pairs in which the student prefers the school to her own, and the school would choose her
    /// along with its students. They come in the order of the students and then of their lists. The
    /// assignment is stable if there are none. Takes O(|E|) time.
    ///
    /// Under a policy with stages, each is judged by the lists and priorities that held in it.
    ///
    /// # Panics
    ///
    /// May panic if the assignment is of another market.
    pub fn blocking_pairs(&self, assignment: &Assignment) -> Vec<(StudentId, SchoolId)> {
        if let Some(held) = as_held(self, assignment) {
            return held.blocking_pairs(assignment);
        }
        let seats = Seats::of(self.lists(), assignment);
        let seating = Seating::new(self, &seats);
        let pair = |Applicant { student, edge }| (student, self.lists().choices[edge].school);
        Blocking::new(self, &seats, &seating).all().map(pair).collect()
    }
}
