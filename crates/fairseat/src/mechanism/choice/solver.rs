//! Deferred acceptance from both sides, and both walks, by asking a user's choice function. Each asks
//! it O(|E|) times.

use std::collections::VecDeque;

use super::{displacement::DisplacementDigraph, replacement::ReplacementDigraph};
use crate::{
    mechanism::{
        deferred_acceptance::student_proposing::propose,
        names::AssignmentSet,
        solver::Solver,
        walk::{Walk, rotate_remove},
    },
    model::{
        bitset::BitSet,
        ids::{EdgeId, SchoolId, StudentId},
        lists::{Applicant, Choice},
        seats::{Seat, Seats},
    },
    rule::{chooser::Chooser, held::Held, queues::Claim},
};

impl Solver for Chooser<'_> {
    fn deferred_acceptance(&self) -> Seats {
        let claims = self.market.claims().of_whole_schools();
        let mut schools = Held::new(self, &Seats::unassigned(claims.lists));
        claims.seats(propose(claims, |Claim { block, position }| {
            schools.admit(Choice { school: claims.school(block), position })
        }))
    }

    fn eadam(&self, consenting: &BitSet<StudentId>) -> (Seats, Seats) {
        let stable = self.deferred_acceptance();
        (rotate_remove(ReplacementDigraph::new(self, stable.clone(), consenting)).seats, stable)
    }

    fn school_optimal(&self, set: AssignmentSet) -> Seats {
        let stable = school_proposing(self);
        match set {
            AssignmentSet::Stable => stable,
            AssignmentSet::Legal => rotate_remove(DisplacementDigraph::new(self, stable)).seats,
        }
    }
}

/// The edges of G_L: those that the two walks from deferred acceptance pass through.
pub(super) fn legal_edges(chooser: &Chooser<'_>) -> BitSet<EdgeId> {
    let (lists, stable) = (chooser.market.lists(), chooser.deferred_acceptance());
    let (mut edges, everyone) =
        (BitSet::new(lists.choices.len()), BitSet::full(lists.students().len()));
    stable.taken().for_each(|(_, seat)| edges.insert(seat.edge));
    Walk::new(ReplacementDigraph::new(chooser, stable.clone(), &everyone)).finish(
        |up, _, rotation| {
            rotation.iter().for_each(|&leaver| edges.insert(up.replacement(leaver).edge));
        },
    );
    Walk::new(DisplacementDigraph::new(chooser, stable)).finish(|down, _, rotation| {
        rotation.iter().for_each(|&student| edges.insert(down.ahead[student]));
    });
    edges
}

/// Each school offers its seats to those it chooses from all who have not declined it.
fn school_proposing(chooser: &Chooser<'_>) -> Seats {
    let lists = chooser.market.lists();
    let mut seats = Seats::unassigned(lists);
    let mut offering: VecDeque<SchoolId> = lists.schools().collect();
    let mut is_waiting = BitSet::full(offering.len());
    while let Some(school) = offering.pop_front() {
        is_waiting.remove(school);
        let pool: Vec<_> = chooser.demand(school, &seats).collect();
        for position in chooser.split(school, &pool).0 {
            let Applicant { student, edge } = lists.applicants[position];
            if let Some(declined) = seats[student].school.get()
                && declined != school
                && !is_waiting.contains(declined)
            {
                is_waiting.insert(declined);
                offering.push_back(declined);
            }
            seats[student] = Seat { edge, school };
        }
    }
    seats
}
