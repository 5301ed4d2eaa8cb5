//! Student-proposing deferred acceptance: the student-optimal stable assignment (Theorem 2.1).
//!
//! One bit for each application records that it was proposed. Invariant: a full school holds
//! exactly its proposers up to its cutoff, and has rejected those after it. The cutoff only moves
//! up the school's list, so all searches for the next one cost O(|E|) together (Lemma 5.4).
//!
//! The result does not depend on the order of proposals. Following one rejection chain at a time
//! would wait for memory at each link, so students propose in batches whose loads overlap.

use std::hint::black_box;

use super::seats::{Seat, Seats};
use crate::{
    Assignment, SchoolId, StrictMarket, StudentId,
    bitset::BitSet,
    market::{Applicant, EdgeId, Id, IdVec, Lists, Slot},
};

const BATCH: usize = 256;

/// The end state of deferred acceptance.
pub(crate) struct StudentOptimal {
    pub(crate) seats: Seats,
    proposed: BitSet<Slot>,
    /// A school accepts the slots below its cutoff. That is its worst student's slot if it is
    /// full, the end of its list if it has a free seat, and the start if it has no seats.
    cutoff: IdVec<SchoolId, Slot>,
}

impl StudentOptimal {
    pub(crate) fn assignment(&self) -> Assignment {
        self.seats.assignment()
    }

    /// The school's proposers from its cutoff on, best first: its worst student if it is full, and
    /// then everyone who prefers it to her seat.
    pub(super) fn waiting(&self, lists: &Lists, school: SchoolId) -> impl Iterator<Item = Slot> {
        self.proposed.within(self.cutoff[school]..lists.slots(school).end)
    }
}

/// A student about to propose, with the part of her list that has not rejected her.
struct Proposer {
    student: StudentId,
    next: EdgeId,
    end: EdgeId,
}

pub(crate) fn deferred_acceptance(market: &StrictMarket) -> StudentOptimal {
    let lists = market.lists();
    let mut free_seats = market.capacity().clone();
    let mut seats = Seats::unassigned(lists);
    let mut proposed = BitSet::new(lists.applicants.len());
    let open = |school| match free_seats[school] {
        0 => lists.slots(school).start,
        _ => lists.slots(school).end,
    };
    let mut cutoff: IdVec<SchoolId, Slot> = lists.schools().map(open).collect();

    let mut newcomers = lists.students();
    let mut displaced: Vec<Slot> = Vec::with_capacity(BATCH);
    let mut batch: Vec<Proposer> = Vec::with_capacity(BATCH);
    loop {
        batch.extend(displaced.drain(..).map(|slot| {
            let Applicant { student, edge } = lists.applicants[slot];
            Proposer { student, next: edge.next(), end: lists.edges(student).end }
        }));
        batch.extend(newcomers.by_ref().take(BATCH - batch.len()).map(|student| {
            let edges = lists.edges(student);
            Proposer { student, next: edges.start, end: edges.end }
        }));
        if batch.is_empty() {
            return StudentOptimal { seats, proposed, cutoff };
        }
        // A portable prefetch: these loads do not wait on each other, as those below would.
        for proposer in &batch {
            black_box(lists.choices.get(proposer.next.index()).copied());
        }

        for Proposer { student, next, end } in batch.drain(..) {
            let mut seat = Seat { edge: end, school: SchoolId::NONE };
            for (edge, choice) in (next.index()..).zip(lists.choices.slice(next..end)) {
                let school = choice.school;
                proposed.insert(choice.slot);
                if choice.slot >= cutoff[school] {
                    continue;
                }
                match &mut free_seats[school] {
                    0 => displaced.push(cutoff[school]),
                    free => *free -= 1,
                }
                if free_seats[school] == 0 {
                    cutoff[school] = proposed.last_before(cutoff[school]);
                }
                seat = Seat { edge: EdgeId::new(edge), school };
                break;
            }
            seats[student] = seat;
        }
    }
}
