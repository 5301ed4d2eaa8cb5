//! The mechanisms that any way of choosing allows, and how a market's own blocks give them.

use super::{
    deferred_acceptance::{
        school_proposing::school_proposing, student_proposing::student_proposing,
    },
    eadam::{school_rotate_remove::SchoolDigraph, student_rotate_remove::StudentDigraph},
    names::AssignmentSet,
    walk::rotate_remove,
};
use crate::{
    model::{bitset::BitSet, ids::StudentId, seats::Seats},
    rule::{
        claims::{Claims, Tied},
        holders::Holders,
        strict::StrictMarket,
    },
};

pub(crate) trait Solver {
    /// The student-optimal stable assignment.
    fn deferred_acceptance(&self) -> Seats;

    /// EADAM, and the deferred acceptance that it started from.
    fn eadam(&self, consenting: &BitSet<StudentId>) -> (Seats, Seats);

    /// The same with the lottery waived, if the schools have classes.
    fn waiving_lottery(&self, _: &BitSet<StudentId>, _: Tied<'_>) -> Option<(Seats, Seats)> {
        None
    }

    /// The school-optimal member of the set.
    fn school_optimal(&self, set: AssignmentSet) -> Seats;
}

/// The paper's algorithms, on the market's claims.
pub(crate) fn solver(market: &StrictMarket) -> Box<dyn Solver + '_> {
    match market.claims().unsplit() {
        Some(claims) => Box::new(claims),
        None => Box::new(market.claims()),
    }
}

impl<const SPLIT: bool> Solver for Claims<'_, SPLIT> {
    fn deferred_acceptance(&self) -> Seats {
        self.seats(student_proposing(*self).0)
    }

    fn eadam(&self, consenting: &BitSet<StudentId>) -> (Seats, Seats) {
        walk_up(*self, consenting, None)
    }

    fn waiving_lottery(
        &self,
        consenting: &BitSet<StudentId>,
        tied: Tied<'_>,
    ) -> Option<(Seats, Seats)> {
        Some(walk_up(*self, consenting, Some(tied)))
    }

    fn school_optimal(&self, set: AssignmentSet) -> Seats {
        let stable = school_proposing(*self, |_| true);
        self.seats(match set {
            AssignmentSet::Stable => stable,
            AssignmentSet::Legal => {
                let holders = Holders::holding(*self, &stable);
                rotate_remove(StudentDigraph::new(holders, stable, set)).places
            }
        })
    }
}

fn walk_up<const SPLIT: bool>(
    claims: Claims<'_, SPLIT>,
    consenting: &BitSet<StudentId>,
    tied: Option<Tied<'_>>,
) -> (Seats, Seats) {
    let (stable, holders) = student_proposing(claims);
    let up = rotate_remove(SchoolDigraph::new(&holders, stable.clone(), consenting).waiving(tied));
    (claims.seats(up.places), claims.seats(stable))
}
