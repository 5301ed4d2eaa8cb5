//! Top trading cycles for school choice (Abdulkadiroğlu and Sönmez), in O(|E|).
//!
//! A school with a free seat points to its best applicant who has none yet, and she to her best
//! school with a free seat. Everyone on a cycle gets the school that she points to. The order of the
//! cycles does not matter, so the walk of rotate-remove finds them.
//!
//! Invariant: students and seats only leave, so both kinds of pointer only move down their lists.

use super::walk::{RotationDigraph, rotate_remove};
use crate::{
    model::{
        ids::{EdgeId, Id, IdVec, QueuePosition, SchoolId, StudentId},
        lists::Lists,
        seats::{Seat, Seats},
    },
    rule::strict::StrictMarket,
};

pub(crate) fn top_trading_cycles(market: &StrictMarket) -> Seats {
    let lists = market.lists();
    rotate_remove(Traders {
        lists,
        seats: Seats::unassigned(lists),
        free_seats: market.capacity().clone(),
        favourites: lists.schools().map(|school| lists.queue(school).start).collect(),
        wishes: lists.students().map(|student| lists.edges(student).start).collect(),
    })
    .seats
}

struct Traders<'a> {
    lists: &'a Lists,
    seats: Seats,
    free_seats: IdVec<SchoolId, u32>,
    /// Where each school points, and each student.
    favourites: IdVec<SchoolId, QueuePosition>,
    wishes: IdVec<StudentId, EdgeId>,
}

impl RotationDigraph for Traders<'_> {
    type Node = SchoolId;

    fn node_count(&self) -> usize {
        self.free_seats.len()
    }

    fn successor(&mut self, school: SchoolId, _: impl Fn(SchoolId) -> bool) -> Option<SchoolId> {
        let (lists, position) = (self.lists, &mut self.favourites[school]);
        while self.free_seats[school] > 0 && *position < lists.queue(school).end {
            let student = lists.applicants[*position].student;
            if self.seats[student].school == SchoolId::NONE {
                // It ends at this school at the latest.
                let wish = &mut self.wishes[student];
                while self.free_seats[lists.choices[*wish].school] == 0 {
                    *wish = wish.next();
                }
                return Some(lists.choices[*wish].school);
            }
            *position = position.next();
        }
        None
    }

    fn eliminate(&mut self, cycle: &[SchoolId]) {
        for &pointing in cycle {
            let student = self.lists.applicants[self.favourites[pointing]].student;
            let edge = self.wishes[student];
            let school = self.lists.choices[edge].school;
            self.seats[student] = Seat { edge, school };
            self.free_seats[school] -= 1;
        }
    }
}
