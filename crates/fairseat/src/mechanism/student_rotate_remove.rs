//! Student-rotate-remove (Algorithm 1): the school-optimal legal assignment in O(|E|)
//! (Theorems 5.3 and 5.5).
//!
//! A student points to the first school below her seat that would take her, and through it to that
//! school's worst student. A school with a free seat would take anyone and leads to the sink ∅, so
//! it is a sink here, as is a school with no seats.
//!
//! It may start from any stable assignment. Where no edge may be removed, a student who points to a
//! sink can never move, and the walk eliminates exactly the rotations of the stable set (Lemma 4.2).
//!
//! Invariant: a school's worst student only gets better. So a school that a student has passed
//! over never needs a second look, and the search for a school's new worst only moves up its list.

use std::{hint::black_box, ops::Range};

use super::{
    seats::{Seat, Seats},
    walk::{RotationDigraph, Step},
};
use crate::{
    AssignmentSet, SchoolId, StrictMarket, StudentId,
    bitset::BitSet,
    market::{Applicant, EdgeId, Id, IdVec, Lists, Slot},
};

pub(crate) struct StudentDigraph<'a> {
    lists: &'a Lists,
    capacity: &'a IdVec<SchoolId, u32>,
    /// The set to walk through. Only the legal one allows edges to be removed.
    set: AssignmentSet,
    pub(super) seats: Seats,
    /// The slots that were ever held. A school still holds those up to its worst.
    held: BitSet<Slot>,
    /// The slot of each school's worst student, if it is full and has one.
    worst: IdVec<SchoolId, Option<Slot>>,
    /// That student, for each school that has one.
    leavers: IdVec<SchoolId, Leaver>,
}

/// A school's worst student. She stays its worst until she leaves.
#[derive(Clone)]
struct Leaver {
    applicant: Applicant,
    /// The edges below her seat that she has not passed over.
    ahead: Range<EdgeId>,
}

impl<'a> StudentDigraph<'a> {
    pub(crate) fn new(market: &'a StrictMarket, seats: Seats, set: AssignmentSet) -> Self {
        let (lists, capacity) = (market.lists(), market.capacity());
        let mut held = BitSet::new(lists.applicants.len());
        let mut free_seats = capacity.clone();
        for (_, Seat { edge, school }) in seats.taken() {
            held.insert(lists.choices[edge].slot);
            free_seats[school] -= 1;
        }
        let (student, edge) = (StudentId::new(0), EdgeId::new(0));
        let nobody = Leaver { applicant: Applicant { student, edge }, ahead: edge..edge };
        let (worst, leavers) =
            (IdVec::filled(None, capacity.len()), IdVec::filled(nobody, capacity.len()));
        let mut digraph = Self { lists, capacity, set, seats, held, worst, leavers };
        for school in lists.schools().filter(|&s| free_seats[s] == 0 && capacity[s] > 0) {
            digraph.find_worst(school, lists.slots(school).end);
        }
        digraph
    }

    /// Makes the school's last student before `end` its worst.
    fn find_worst(&mut self, school: SchoolId, end: Slot) {
        let slot = self.held.last_before(end);
        let applicant = self.lists.applicants[slot];
        let ahead = applicant.edge.next()..self.lists.edges(applicant.student).end;
        // A portable prefetch: a rotation's schools wait for memory together, the walk one by one.
        black_box(self.lists.choices.get(ahead.start.index()).copied());
        self.worst[school] = Some(slot);
        self.leavers[school] = Leaver { applicant, ahead };
    }
}

impl RotationDigraph for StudentDigraph<'_> {
    type Node = SchoolId;

    fn node_count(&self) -> usize {
        self.capacity.len()
    }

    fn successor(
        &mut self,
        school: SchoolId,
        is_sink: impl Fn(SchoolId) -> bool,
    ) -> Option<SchoolId> {
        let ahead = &mut self.leavers[school].ahead;
        while ahead.start < ahead.end {
            let choice = self.lists.choices[ahead.start];
            match self.worst[choice.school] {
                Some(worst) if worst < choice.slot => {}
                None if self.capacity[choice.school] == 0 => {}
                Some(_) if !is_sink(choice.school) => return Some(choice.school),
                _ if self.set == AssignmentSet::Stable => return None,
                _ => {}
            }
            ahead.start = ahead.start.next();
        }
        None
    }

    fn step(&self, school: SchoolId) -> Step {
        let Leaver { applicant, ahead } = &self.leavers[school];
        Step { student: applicant.student, upper: applicant.edge, lower: ahead.start, school }
    }

    fn eliminate(&mut self, rotation: &[SchoolId]) {
        for &school in rotation {
            let Step { student, lower: edge, .. } = self.step(school);
            let choice = self.lists.choices[edge];
            self.held.insert(choice.slot);
            self.seats[student] = Seat { edge, school: choice.school };
        }
        // Only now has every school received its new student, who may be its new worst.
        for &school in rotation {
            self.find_worst(school, self.worst[school].expect("a school on a cycle is full"));
        }
    }

    fn into_seats(self) -> Seats {
        self.seats
    }
}
