//! Student-rotate-remove (Algorithm 1): the school-optimal legal assignment in O(|E|)
//! (Theorems 5.3 and 5.5).
//!
//! A student points to the first school below her seat that would take her, and through it to that
//! school's worst student. A school with a free seat would take anyone and leads to the sink ∅, so
//! it is a sink here, as is a school with no seats.
//!
//! Invariant: a school's worst student only gets better. So a school that a student has passed
//! over never needs a second look, and the search for a school's new worst only moves up its list.

use super::{
    seats::{Seat, Seats},
    walk::{RotationDigraph, rotate_remove},
};
use crate::{
    Assignment, SchoolId, StrictMarket, StudentId,
    bitset::BitSet,
    market::{EdgeId, Id, IdVec, Lists, Slot, ids},
};

pub(crate) fn student_rotate_remove(market: &StrictMarket, school_optimal: Seats) -> Assignment {
    let mut digraph = StudentDigraph::new(market, school_optimal);
    rotate_remove(&mut digraph, market.capacity().len());
    digraph.seats.assignment()
}

pub(super) struct StudentDigraph<'a> {
    lists: &'a Lists,
    pub(super) seats: Seats,
    /// The slots that were ever held. A school still holds those up to its worst.
    held: BitSet<Slot>,
    /// The slot of each school's worst student, if it is full and has one.
    worst: IdVec<SchoolId, Option<Slot>>,
    /// The first edge below each student's seat that she has not passed over.
    next: IdVec<StudentId, EdgeId>,
}

impl<'a> StudentDigraph<'a> {
    pub(super) fn new(market: &'a StrictMarket, seats: Seats) -> Self {
        let lists = market.lists();
        let mut held = BitSet::new(lists.applicants.len());
        let mut worst = IdVec::filled(None, market.capacity().len());
        let mut free_seats = market.capacity().clone();
        for seat in lists.students().map(|student| seats[student]) {
            let Some(school) = seat.school.get() else { continue };
            held.insert(lists.choices[seat.edge].slot);
            free_seats[school] -= 1;
            if free_seats[school] == 0 {
                worst[school] = Some(held.last_before(lists.slots(school).end));
            }
        }
        let next = lists.students().map(|student| seats[student].edge.next()).collect();
        Self { lists, seats, held, worst, next }
    }

    fn worst_slot(&self, school: SchoolId) -> Slot {
        self.worst[school].expect("a school on a cycle is full")
    }
}

impl RotationDigraph for StudentDigraph<'_> {
    fn successor(
        &mut self,
        school: SchoolId,
        is_sink: impl Fn(SchoolId) -> bool,
    ) -> Option<SchoolId> {
        let student = self.lists.applicants[self.worst[school]?].student;
        let edge = ids::each(self.next[student]..self.lists.edges(student).end).find(|&edge| {
            let choice = self.lists.choices[edge];
            self.worst[choice.school].is_some_and(|worst| choice.slot < worst)
                && !is_sink(choice.school)
        })?;
        self.next[student] = edge;
        Some(self.lists.choices[edge].school)
    }

    fn eliminate(&mut self, rotation: &[SchoolId]) {
        for &school in rotation {
            let student = self.lists.applicants[self.worst_slot(school)].student;
            let edge = self.next[student];
            let choice = self.lists.choices[edge];
            self.held.insert(choice.slot);
            self.seats[student] = Seat { edge, school: choice.school };
            self.next[student] = edge.next();
        }
        // Only now has every school received its new student, who may be its new worst.
        for &school in rotation {
            self.worst[school] = Some(self.held.last_before(self.worst_slot(school)));
        }
    }
}
