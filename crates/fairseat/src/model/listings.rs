//! The schools' own lists, as they are added.

use std::{mem, sync::atomic::Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::{
    ids::{EdgeId, Id, IdVec, SchoolId, Spans, StudentId},
    numbers::Numbers,
    shared::{self, AHEAD, CHUNK},
};

/// What becomes of an applicant whom a school's own list leaves out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unlisted {
    /// The school does not accept her, so the application is dropped.
    #[default]
    Refused,
    /// She is in the school's lowest class.
    Last,
}

impl Unlisted {
    /// Every rule.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Refused, Self::Last].into_iter()
    }

    /// Its name in the command and in files, such as `refused`.
    pub fn as_str(self) -> &'static str {
        ["refused", "last"][self as usize]
    }
}

/// A row for each entry of a school's list, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub(super) struct Listings {
    pub(super) unlisted: Unlisted,
    pub(super) students: Vec<StudentId>,
    pub(super) schools: Vec<SchoolId>,
    pub(super) numbers: Numbers,
}

impl Listings {
    /// Each student's listings in their order: the school, and the row of the numbers, which stay.
    pub(super) fn take_by_student(
        &mut self,
        student_count: usize,
    ) -> (Spans<StudentId, EdgeId>, IdVec<EdgeId, (SchoolId, u32)>) {
        let (students, schools) = (mem::take(&mut self.students), mem::take(&mut self.schools));
        let by_student = Spans::count(student_count, students.iter().copied());
        let places: Vec<EdgeId> = students.into_iter().map(by_student.dealer()).collect();
        let entries = shared::filled::<2>(places.len());
        (0..places.len()).into_par_iter().with_min_len(CHUNK).for_each(|row| {
            if let Some(later) = places.get(row + AHEAD) {
                prefetch_index(entries.as_slice(), later.index());
            }
            let entry = &entries[places[row].index()];
            entry[0].store(schools[row].index() as u32, Relaxed);
            entry[1].store(row as u32, Relaxed);
        });
        (
            by_student,
            shared::into_ids(entries, |[school, row]| (SchoolId::new(school as usize), row)),
        )
    }
}
