//! Both sides' preference lists in flat arrays, each entry linked to its twin on the other side.
//!
//! This is the paper's graph with the preprocessing of its Appendix D: any comparison by a student
//! or a school is a comparison of two indices. It takes 16 bytes an application.
//!
//! Invariant: `choices[e].position == s` exactly when `applicants[s].edge == e`.

use std::{mem, ops::Range, sync::atomic::Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::{
    ids::{self, EdgeId, Id, IdVec, QueuePosition, SchoolId, Spans, StudentId},
    shared::{self, AHEAD, CHUNK, Shared},
};

/// An entry of a student's list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Choice {
    pub(crate) school: SchoolId,
    pub(crate) position: QueuePosition,
}

/// An entry of a school's list.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Applicant {
    pub(crate) student: StudentId,
    pub(crate) edge: EdgeId,
}

impl Applicant {
    /// What fills an entry that is never read.
    pub(crate) const NOBODY: Self = Self { student: StudentId::FIRST, edge: EdgeId::FIRST };
}

#[derive(Clone, Debug)]
pub(crate) struct Lists {
    pub(super) by_student: Spans<StudentId, EdgeId>,
    pub(super) by_school: Spans<SchoolId, QueuePosition>,
    pub(crate) choices: IdVec<EdgeId, Choice>,
    pub(crate) applicants: IdVec<QueuePosition, Applicant>,
}

impl Lists {
    pub(crate) fn students(
        &self,
    ) -> impl ExactSizeIterator<Item = StudentId> + DoubleEndedIterator + Clone + use<> {
        ids::all(self.by_student.owner_count())
    }

    pub(crate) fn schools(
        &self,
    ) -> impl ExactSizeIterator<Item = SchoolId> + DoubleEndedIterator + Clone + use<> {
        ids::all(self.by_school.owner_count())
    }

    pub(crate) fn edges(&self, student: StudentId) -> Range<EdgeId> {
        self.by_student.of(student)
    }

    /// Makes [`Self::edges`] faster a little later.
    #[inline]
    pub(crate) fn prefetch_edges(&self, student: StudentId) {
        self.by_student.prefetch(student);
    }

    pub(crate) fn queue(&self, school: SchoolId) -> Range<QueuePosition> {
        self.by_school.of(school)
    }

    /// The student's application to the school. Costs the school's position in her list.
    pub(crate) fn edge(&self, student: StudentId, school: SchoolId) -> Option<EdgeId> {
        ids::each(self.edges(student)).find(|&edge| self.choices[edge].school == school)
    }

    /// The positions, from 1, of the school in the student's list and of her in the school's.
    pub(crate) fn positions(&self, student: StudentId, edge: EdgeId) -> [u32; 2] {
        let Choice { school, position } = self.choices[edge];
        let above = [
            edge.index() - self.edges(student).start.index(),
            position.index() - self.queue(school).start.index(),
        ];
        above.map(|count| count as u32 + 1)
    }

    /// A clone, made on two threads.
    pub(crate) fn copied(&self) -> Self {
        let (choices, applicants) =
            rayon::join(|| self.choices.clone(), || self.applicants.clone());
        Self {
            by_student: self.by_student.clone(),
            by_school: self.by_school.clone(),
            choices,
            applicants,
        }
    }

    /// Takes the choices out, as each one's school and position, for several threads to set.
    pub(crate) fn share_choices(&mut self) -> Shared<2> {
        shared::from_ids(mem::take(&mut self.choices), |choice: Choice| {
            [choice.school.index(), choice.position.index()].map(|number| number as u32)
        })
    }

    pub(crate) fn take_back_choices(&mut self, choices: Shared<2>) {
        self.choices = shared::into_ids(choices, |[school, position]| Choice {
            school: SchoolId::new(school as usize),
            position: QueuePosition::new(position as usize),
        });
    }

    /// Restores the invariant after applicants moved within their schools' lists.
    pub(crate) fn relink_choices(&mut self) {
        let count = self.applicants.len();
        let part = |start| Id::new(start)..Id::new(count.min(start + CHUNK));
        self.relink_choices_at((0..count).into_par_iter().step_by(CHUNK).map(part));
    }

    /// The same, where they moved only within these runs.
    pub(crate) fn relink_choices_at(
        &mut self,
        runs: impl ParallelIterator<Item = Range<QueuePosition>>,
    ) {
        let choices = self.share_choices();
        runs.for_each(|positions| {
            let run = self.applicants.slice(positions.clone());
            for (at, applicant) in run.iter().enumerate() {
                if let Some(later) = run.get(at + AHEAD) {
                    prefetch_index(choices.as_slice(), later.edge.index());
                }
                choices[applicant.edge.index()][1]
                    .store((positions.start.index() + at) as u32, Relaxed);
            }
        });
        self.take_back_choices(choices);
    }

    /// Restores the invariant after the choices at `edges` moved among themselves.
    pub(crate) fn relink_applicants(&mut self, edges: Range<EdgeId>) {
        for edge in ids::each(edges) {
            self.applicants[self.choices[edge].position].edge = edge;
        }
    }
}
