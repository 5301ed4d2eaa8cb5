//! The displacement walk: student-rotate-remove for schools with choice functions. It leads from a
//! stable assignment down to the school-optimal stable or legal one.
//!
//! A student points to the first school below her seat that would take her, and through it to the
//! student whom it would then reject. A cycle may visit a school more than once. docs/choice-functions.md
//! shows that it is a rotation, and that an edge to a sink is illegal.
//!
//! Invariant: a school that has refused a student always will, and one that would reject another
//! for her will do so until that other leaves. So there are O(|E|) questions to the schools.

use super::{
    proposals::{Answer, propose},
    seats::{Seat, Seats},
    walk::{RotationDigraph, Step},
};
use crate::{
    AssignmentSet, StrictMarket, StudentId,
    market::{Choice, EdgeId, Id, IdVec, Lists},
};

/// Schools that hold students, and choose again whenever one more applies.
pub(crate) trait Admissions {
    /// What the school would do, if the student applied.
    fn answer(&self, student: StudentId, choice: Choice) -> Answer;

    /// The student applies.
    fn admit(&mut self, student: StudentId, choice: Choice) -> Answer;

    /// Runs deferred acceptance. The schools must hold nobody yet.
    fn receive_proposals(&mut self, market: &StrictMarket) -> Seats {
        propose(
            market.lists(),
            |student| market.expect_cohort(student),
            |student, choice| self.admit(student, choice),
        )
    }
}

pub(crate) struct DisplacementDigraph<'a, Schools> {
    lists: &'a Lists,
    schools: Schools,
    /// The set to walk through. Only the legal one allows edges to be removed.
    set: AssignmentSet,
    seats: Seats,
    /// Each student's first edge below her seat that she has not passed over.
    ahead: IdVec<StudentId, EdgeId>,
}

impl<'a, Schools> DisplacementDigraph<'a, Schools> {
    /// `schools` must hold the students of `seats`, which must be stable.
    pub(crate) fn new(
        lists: &'a Lists,
        schools: Schools,
        seats: Seats,
        set: AssignmentSet,
    ) -> Self {
        let ahead = lists.students().map(|student| seats[student].edge.next()).collect();
        Self { lists, schools, set, seats, ahead }
    }
}

impl<Schools: Admissions> RotationDigraph for DisplacementDigraph<'_, Schools> {
    type Node = StudentId;

    fn node_count(&self) -> usize {
        self.ahead.len()
    }

    fn successor(
        &mut self,
        student: StudentId,
        is_sink: impl Fn(StudentId) -> bool,
    ) -> Option<StudentId> {
        let (ahead, end) = (&mut self.ahead[student], self.lists.edges(student).end);
        while *ahead < end {
            match self.schools.answer(student, self.lists.choices[*ahead]) {
                Answer::Refuses => {}
                Answer::Displaces(slot) if !is_sink(self.lists.applicants[slot].student) => {
                    return Some(self.lists.applicants[slot].student);
                }
                _ if self.set == AssignmentSet::Stable => return None,
                _ => {}
            }
            *ahead = ahead.next();
        }
        None
    }

    fn step(&self, student: StudentId) -> Step {
        let Seat { edge, school } = self.seats[student];
        Step { student, upper: edge, lower: self.ahead[student], school }
    }

    fn eliminate(&mut self, rotation: &[StudentId]) {
        // One at a time will do: what a school holds does not depend on the order of applications.
        for &student in rotation {
            let edge = self.ahead[student];
            let choice = self.lists.choices[edge];
            self.schools.admit(student, choice);
            self.seats[student] = Seat { edge, school: choice.school };
            self.ahead[student] = edge.next();
        }
    }

    fn into_seats(self) -> Seats {
        self.seats
    }
}
