//! The displacement walk: student-rotate-remove under a user's choice function. It leads from a stable
//! assignment down to the school-optimal legal one.
//!
//! A student points to the first school below her seat that would take her, and through it to the
//! student whom it would then reject. A cycle may visit a school more than once, and an edge to a
//! sink is illegal.
//!
//! Invariant: a school that has refused a student always will, and one that would reject another
//! for her will do so until that other leaves. So there are O(|E|) questions to the schools.

use crate::{
    mechanism::walk::RotationDigraph,
    model::{
        ids::{EdgeId, Id, IdVec, StudentId},
        lists::Lists,
        seats::{Seat, Seats},
    },
    rule::{chooser::Chooser, held::Held, holders::Answer},
};

pub(super) struct DisplacementDigraph<'a> {
    lists: &'a Lists,
    schools: Held<'a>,
    pub(super) seats: Seats,
    /// Each student's first edge below her seat that she has not passed over.
    pub(super) ahead: IdVec<StudentId, EdgeId>,
}

impl<'a> DisplacementDigraph<'a> {
    /// `seats` must be stable.
    pub(super) fn new(chooser: &'a Chooser<'a>, seats: Seats) -> Self {
        let lists = chooser.market.lists();
        let ahead = lists.students().map(|student| seats[student].edge.next()).collect();
        Self { lists, schools: Held::new(chooser, &seats), seats, ahead }
    }
}

impl RotationDigraph for DisplacementDigraph<'_> {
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
            if let Answer::Displaces(other) = self.schools.answer(self.lists.choices[*ahead])
                && !is_sink(self.lists.applicants[other.position].student)
            {
                return Some(self.lists.applicants[other.position].student);
            }
            *ahead = ahead.next();
        }
        None
    }

    fn eliminate(&mut self, rotation: &[StudentId]) {
        // One at a time will do: what a school holds does not depend on the order of applications.
        for &student in rotation {
            let edge = self.ahead[student];
            let choice = self.lists.choices[edge];
            self.schools.admit(choice);
            self.seats[student] = Seat { edge, school: choice.school };
            self.ahead[student] = edge.next();
        }
    }
}
