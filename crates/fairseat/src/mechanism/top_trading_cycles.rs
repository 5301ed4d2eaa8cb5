//! Top trading cycles for school choice (Abdulkadiroğlu and Sönmez), in O(|E|).
//!
//! A school with a free seat points to its best applicant who has none yet, and she to her best
//! school with a free seat. Everyone on a cycle gets the school that she points to. The order of the
//! cycles does not matter, so the walk of rotate-remove finds them.
//!
//! Invariant: students and seats only leave, so both kinds of pointer only move down their lists.

use super::{
    seats::{Seat, Seats},
    walk::{RotationDigraph, Step, rotate_remove},
};
use crate::{
    SchoolId, StrictMarket, StudentId,
    market::{Applicant, EdgeId, Id, IdVec, Lists, Slot},
};

pub(crate) fn top_trading_cycles(market: &StrictMarket) -> Seats {
    let lists = market.lists();
    rotate_remove(Traders {
        lists,
        seats: Seats::unassigned(lists),
        free_seats: market.capacity().clone(),
        favourites: lists.schools().map(|school| lists.slots(school).start).collect(),
        wishes: lists.students().map(|student| lists.edges(student).start).collect(),
    })
}

struct Traders<'a> {
    lists: &'a Lists,
    seats: Seats,
    free_seats: IdVec<SchoolId, u32>,
    /// Where each school points, and each student.
    favourites: IdVec<SchoolId, Slot>,
    wishes: IdVec<StudentId, EdgeId>,
}

impl RotationDigraph for Traders<'_> {
    type Node = SchoolId;

    fn node_count(&self) -> usize {
        self.free_seats.len()
    }

    fn successor(&mut self, school: SchoolId, _: impl Fn(SchoolId) -> bool) -> Option<SchoolId> {
        let (lists, slot) = (self.lists, &mut self.favourites[school]);
        while self.free_seats[school] > 0 && *slot < lists.slots(school).end {
            let student = lists.applicants[*slot].student;
            if self.seats[student].school == SchoolId::NONE {
                // It ends at this school at the latest.
                let wish = &mut self.wishes[student];
                while self.free_seats[lists.choices[*wish].school] == 0 {
                    *wish = wish.next();
                }
                return Some(lists.choices[*wish].school);
            }
            *slot = slot.next();
        }
        None
    }

    fn step(&self, school: SchoolId) -> Step {
        let Applicant { student, edge } = self.lists.applicants[self.favourites[school]];
        let upper = self.wishes[student];
        Step { student, upper, lower: edge, school: self.lists.choices[upper].school }
    }

    fn eliminate(&mut self, cycle: &[SchoolId]) {
        for &pointing in cycle {
            let Step { student, upper, school, .. } = self.step(pointing);
            self.seats[student] = Seat { edge: upper, school };
            self.free_seats[school] -= 1;
        }
    }

    fn into_seats(self) -> Seats {
        self.seats
    }
}
