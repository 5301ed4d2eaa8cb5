//! School-rotate-remove with consent (Algorithm 3): EADAM in O(|E|) (Theorems 7.1 and 7.5). Where
//! everyone consents it is Algorithm 1, and gives the student-optimal legal assignment.
//!
//! A school points to the first student on its list who prefers it to her seat, and through her to
//! her school. Students only move up, so that student is always one whom the school rejected in
//! deferred acceptance. Those are gathered once into a waiting list, and no other edge is scanned.
//!
//! Invariant: everyone who has left a waiting list sits at that school or a better one, or will
//! never move and has waived her priority there.

use super::{
    deferred_acceptance::Cutoffs,
    seats::{Seat, Seats},
    walk::{RotationDigraph, Step},
};
use crate::{
    SchoolId, StrictMarket, StudentId,
    bitset::BitSet,
    market::{Applicant, IdVec},
};

/// How far down a waiting list the seats are asked for early.
pub(super) const AHEAD: usize = 3;

pub(crate) struct SchoolDigraph<'a> {
    pub(super) seats: Seats,
    consenting: &'a BitSet<StudentId>,
    /// All waiting lists end to end, each best first.
    waiting: Vec<Applicant>,
    /// What is left of each school's waiting list.
    remaining: IdVec<SchoolId, std::ops::Range<u32>>,
}

impl<'a> SchoolDigraph<'a> {
    pub(crate) fn new(
        market: &StrictMarket,
        cutoffs: &Cutoffs,
        seats: Seats,
        consenting: &'a BitSet<StudentId>,
    ) -> Self {
        let lists = market.lists();
        let mut waiting = Vec::new();
        let gather = |school| {
            let start = waiting.len() as u32;
            waiting.extend(cutoffs.waiting(lists, school).map(|slot| lists.applicants[slot]));
            start..waiting.len() as u32
        };
        let remaining = lists.schools().map(gather).collect();
        Self { seats, consenting, waiting, remaining }
    }
}

impl RotationDigraph for SchoolDigraph<'_> {
    type Node = SchoolId;

    fn node_count(&self) -> usize {
        self.remaining.len()
    }

    fn successor(
        &mut self,
        school: SchoolId,
        is_sink: impl Fn(SchoolId) -> bool,
    ) -> Option<SchoolId> {
        let remaining = &mut self.remaining[school];
        while remaining.start < remaining.end {
            let Applicant { student, edge } = self.waiting[remaining.start as usize];
            if let Some(later) = self.waiting.get(remaining.start as usize + AHEAD) {
                self.seats.expect(later.student);
            }
            let seat = self.seats[student];
            if edge < seat.edge {
                match seat.school.get() {
                    Some(next) if !is_sink(next) => return Some(next),
                    // She is at a sink or unassigned, so she will never move. Her edge goes, and
                    // without her consent so does everyone's below her.
                    _ if !self.consenting.contains(student) => return None,
                    _ => {}
                }
            }
            remaining.start += 1;
        }
        None
    }

    fn step(&self, school: SchoolId) -> Step {
        let Applicant { student, edge } = self.waiting[self.remaining[school].start as usize];
        Step { student, upper: edge, lower: self.seats[student].edge, school }
    }

    fn eliminate(&mut self, rotation: &[SchoolId]) {
        for &school in rotation {
            let Step { student, upper, .. } = self.step(school);
            self.seats[student] = Seat { edge: upper, school };
            self.remaining[school].start += 1;
        }
    }

    fn into_seats(self) -> Seats {
        self.seats
    }
}
