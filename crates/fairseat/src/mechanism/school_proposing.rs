//! School-proposing deferred acceptance: the school-optimal stable assignment (Theorem 2.1).
//!
//! A school with a free seat offers it to the next student on its list, who keeps the best offer.
//! Each application is offered at most once, so the cost is O(|E|) whatever the capacities
//! (Lemma 5.4).

use std::collections::VecDeque;

use super::seats::{Seat, Seats};
use crate::{
    SchoolId, StrictMarket,
    market::{Applicant, IdVec, ids},
};

pub(super) fn school_proposing(market: &StrictMarket) -> Seats {
    let lists = market.lists();
    let mut seats = Seats::unassigned(lists);
    let mut free_seats = market.capacity().clone();
    let mut not_offered: IdVec<SchoolId, _> =
        lists.schools().map(|school| ids::each(lists.slots(school))).collect();

    // A queue lets a school collect declined seats before its turn, and offer them in one run.
    let mut offering: VecDeque<SchoolId> = lists.schools().collect();
    while let Some(school) = offering.pop_front() {
        while free_seats[school] > 0
            && let Some(slot) = not_offered[school].next()
        {
            let Applicant { student, edge } = lists.applicants[slot];
            if edge >= seats[student].edge {
                continue;
            }
            if let Some(declined) = seats[student].school.get() {
                free_seats[declined] += 1;
                // With more free seats it is waiting to offer already, or has nobody left to ask.
                if free_seats[declined] == 1 {
                    offering.push_back(declined);
                }
            }
            free_seats[school] -= 1;
            seats[student] = Seat { edge, school };
        }
    }
    seats
}
