//! The Boston mechanism, or immediate acceptance, in O(|E| log |V|).
//!
//! In round k each student without a seat applies to the k-th school of her list, full or not. A
//! school admits for good from that round's applicants: first to the reserves that are still
//! unfilled, and then to any seat that is left, each time in its own order.

use super::seats::{Seat, Seats};
use crate::{
    StrictMarket,
    market::{Applicant, CohortId, Id, IdVec},
};

pub(crate) fn boston(market: &StrictMarket) -> Seats {
    let lists = market.lists();
    let (mut seats, mut free_seats) = (Seats::unassigned(lists), market.capacity().clone());
    let mut unfilled: IdVec<CohortId, u32> =
        market.cohorts().all().iter().map(|cohort| cohort.reserve).collect();
    let first = |student| Applicant { student, edge: lists.edges(student).start };
    let mut round: Vec<_> = lists.students().map(first).collect();
    while !round.is_empty() {
        round.retain(|next| next.edge < lists.edges(next.student).end);
        round.sort_by_cached_key(|next| lists.choices[next.edge].slot);
        for to_reserves in [true, false] {
            round.retain(|&Applicant { student, edge }| {
                let school = lists.choices[edge].school;
                let reserve = &mut unfilled[market.cohort(student, school)];
                let is_admitted = free_seats[school] > 0 && (*reserve > 0 || !to_reserves);
                if is_admitted {
                    *reserve = reserve.saturating_sub(1);
                    free_seats[school] -= 1;
                    seats[student] = Seat { edge, school };
                }
                !is_admitted
            });
        }
        round.iter_mut().for_each(|next| next.edge = next.edge.next());
    }
    seats
}
