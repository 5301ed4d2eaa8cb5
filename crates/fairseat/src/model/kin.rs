//! Who is whose sibling, and which schools count as one place.

use super::ids::{IdVec, LinkId, SchoolId, Spans, StudentId};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sibling {
    pub(crate) student: StudentId,
    /// Whether the link itself asks for them to be kept together.
    pub(crate) is_together: bool,
}

#[derive(Debug)]
pub(crate) struct Kin {
    pub(crate) by_student: Spans<StudentId, LinkId>,
    pub(crate) siblings: IdVec<LinkId, Sibling>,
    /// Each student's place among the families, or `u32::MAX`. Links join a family through others too.
    pub(crate) family: IdVec<StudentId, u32>,
    /// Each family's id, and its number of students.
    pub(crate) families: Vec<(Box<str>, u32)>,
    pub(crate) site: IdVec<SchoolId, u32>,
}

impl Kin {
    #[inline]
    pub(crate) fn siblings(&self, student: StudentId) -> &[Sibling] {
        self.siblings.slice(self.by_student.of(student))
    }

    pub(crate) fn family_name(&self, student: StudentId) -> Option<&str> {
        Some(&self.families.get(self.family[student] as usize)?.0)
    }
}
