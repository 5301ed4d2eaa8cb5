//! Student-proposing deferred acceptance: the student-optimal stable assignment (Theorem 2.1).
//!
//! One bit for each application records that it was proposed. Invariant: a full school holds
//! exactly its proposers up to its cutoff, and has rejected those after it. The cutoff only moves
//! up the school's list, so all searches for the next one cost O(|E|) together (Lemma 5.4).

use super::{
    proposals::{Answer, propose},
    seats::Seats,
};
use crate::{
    SchoolId, StrictMarket,
    bitset::BitSet,
    market::{Choice, IdVec, Lists, Slot},
};

/// The schools at the end of deferred acceptance.
pub(crate) struct Cutoffs {
    proposed: BitSet<Slot>,
    /// A school accepts the slots below its cutoff. That is its worst student's slot if it is
    /// full, the end of its list if it has a free seat, and the start if it has no seats.
    cutoff: IdVec<SchoolId, Slot>,
}

impl Cutoffs {
    /// The school's proposers from its cutoff on, best first: its worst student if it is full, and
    /// then everyone who prefers it to her seat.
    pub(super) fn waiting(&self, lists: &Lists, school: SchoolId) -> impl Iterator<Item = Slot> {
        self.proposed.within(self.cutoff[school]..lists.slots(school).end)
    }
}

pub(super) fn deferred_acceptance(market: &StrictMarket) -> (Seats, Cutoffs) {
    let lists = market.lists();
    let mut free_seats = market.capacity().clone();
    let mut proposed = BitSet::new(lists.applicants.len());
    let open = |school| match free_seats[school] {
        0 => lists.slots(school).start,
        _ => lists.slots(school).end,
    };
    let mut cutoff: IdVec<SchoolId, Slot> = lists.schools().map(open).collect();

    let seats = propose(
        lists,
        |_| {},
        |_, Choice { school, slot }| {
            proposed.insert(slot);
            if slot >= cutoff[school] {
                return Answer::Refuses;
            }
            let answer = match &mut free_seats[school] {
                0 => Answer::Displaces(cutoff[school]),
                free => {
                    *free -= 1;
                    Answer::Takes
                }
            };
            if free_seats[school] == 0 {
                cutoff[school] = proposed.last_before(cutoff[school]);
            }
            answer
        },
    );
    (seats, Cutoffs { proposed, cutoff })
}
