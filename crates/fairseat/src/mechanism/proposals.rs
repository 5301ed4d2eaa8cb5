//! The students' part of deferred acceptance, whatever the schools choose by: each proposes down
//! her list until a school keeps her.
//!
//! The result does not depend on the order of proposals. Following one rejection chain at a time
//! would wait for memory at each link, so students propose in batches whose loads overlap.

use std::hint::black_box;

use super::seats::{Seat, Seats};
use crate::{
    SchoolId, StudentId,
    market::{Applicant, Choice, EdgeId, Id, Lists, Slot},
};

const BATCH: usize = 256;

/// What a school does when one student joins those it holds. By the law of aggregate demand it
/// rejects at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Refuses,
    Takes,
    Displaces(Slot),
}

/// A student about to propose, with the part of her list that has not rejected her.
struct Proposer {
    student: StudentId,
    next: EdgeId,
    end: EdgeId,
}

/// `admit` puts a proposal to its school. `expect` hears of each proposer a little earlier.
pub(crate) fn propose(
    lists: &Lists,
    expect: impl Fn(StudentId),
    mut admit: impl FnMut(StudentId, Choice) -> Answer,
) -> Seats {
    let mut seats = Seats::unassigned(lists);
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
            return seats;
        }
        // A portable prefetch: these loads do not wait on each other, as those below would.
        for proposer in &batch {
            expect(proposer.student);
            black_box(lists.choices.get(proposer.next.index()).copied());
        }

        for Proposer { student, next, end } in batch.drain(..) {
            let mut seat = Seat { edge: end, school: SchoolId::NONE };
            for (edge, &choice) in (next.index()..).zip(lists.choices.slice(next..end)) {
                match admit(student, choice) {
                    Answer::Refuses => continue,
                    Answer::Takes => {}
                    Answer::Displaces(slot) => displaced.push(slot),
                }
                seat = Seat { edge: EdgeId::new(edge), school: choice.school };
                break;
            }
            seats[student] = seat;
        }
    }
}
