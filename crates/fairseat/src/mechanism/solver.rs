//! The parts that the mechanisms and the lattice are put together from, for each way in which
//! schools choose: deferred acceptance, a digraph that leads up from it, and one that leads down.

use super::{
    Admissions, DisplacementDigraph, RotationDigraph, Seats,
    deferred_acceptance::{Cutoffs, deferred_acceptance},
    replacement::CohortDigraph,
    rotate_remove,
    school_proposing::school_proposing,
    school_rotate_remove::SchoolDigraph,
    student_rotate_remove::StudentDigraph,
    tiers::Tiers,
};
use crate::{AssignmentSet, StrictMarket, StudentId, bitset::BitSet};

pub(crate) trait Solver {
    /// What the schools remember of deferred acceptance.
    type Schools;

    /// The student-optimal stable assignment.
    fn deferred_acceptance(&self) -> (Seats, Self::Schools);

    /// Leads from deferred acceptance up to EADAM.
    fn up<'s>(
        &'s self,
        stable: Seats,
        schools: &Self::Schools,
        consenting: &'s BitSet<StudentId>,
    ) -> impl RotationDigraph;

    /// Leads from deferred acceptance down to the school-optimal member of the set.
    fn down(
        &self,
        stable: Seats,
        schools: Self::Schools,
        set: AssignmentSet,
    ) -> impl RotationDigraph;

    /// The school-optimal member of the set.
    fn school_optimal(&self, set: AssignmentSet) -> Seats {
        let (stable, schools) = self.deferred_acceptance();
        rotate_remove(self.down(stable, schools, set))
    }
}

/// The paper's algorithms, for a market without reserves.
pub(crate) struct Plain<'a>(pub(crate) &'a StrictMarket);

impl Solver for Plain<'_> {
    type Schools = Cutoffs;

    fn deferred_acceptance(&self) -> (Seats, Cutoffs) {
        deferred_acceptance(self.0)
    }

    fn up<'s>(
        &'s self,
        stable: Seats,
        schools: &Cutoffs,
        consenting: &'s BitSet<StudentId>,
    ) -> impl RotationDigraph {
        SchoolDigraph::new(self.0, schools, stable, consenting)
    }

    fn down(&self, stable: Seats, _: Cutoffs, set: AssignmentSet) -> impl RotationDigraph {
        StudentDigraph::new(self.0, stable, set)
    }

    fn school_optimal(&self, set: AssignmentSet) -> Seats {
        let stable = school_proposing(self.0);
        match set {
            AssignmentSet::Stable => stable,
            AssignmentSet::Legal => rotate_remove(StudentDigraph::new(self.0, stable, set)),
        }
    }
}

/// The fast paths for a market with reserves.
pub(crate) struct Reserved<'a>(pub(crate) &'a StrictMarket);

impl<'a> Solver for Reserved<'a> {
    type Schools = Tiers<'a>;

    fn deferred_acceptance(&self) -> (Seats, Tiers<'a>) {
        let mut tiers = Tiers::empty(self.0);
        (tiers.receive_proposals(self.0), tiers)
    }

    fn up<'s>(
        &'s self,
        stable: Seats,
        tiers: &Tiers<'a>,
        consenting: &'s BitSet<StudentId>,
    ) -> impl RotationDigraph {
        CohortDigraph::new(self.0, tiers, &stable, consenting)
    }

    fn down(&self, stable: Seats, tiers: Tiers<'a>, set: AssignmentSet) -> impl RotationDigraph {
        DisplacementDigraph::new(self.0.lists(), tiers, stable, set)
    }
}
