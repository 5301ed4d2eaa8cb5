//! The schools' own lists, as they are added.

use std::mem;

use super::{
    ids::{EdgeId, Id, IdVec, SchoolId, Spans, StudentId},
    numbers::Numbers,
    shared,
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
        let mut deal = by_student.dealer();
        let places: Vec<_> =
            students.into_iter().map(|student| EdgeId::index(deal(student)) as u32).collect();
        let entries = shared::scatter(&places, |row| [schools[row].index() as u32, row as u32]);
        (
            by_student,
            shared::into_ids(entries, |[school, row]| (SchoolId::new(school as usize), row)),
        )
    }
}
