//! The students and the schools, without their lists.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::OnceLock,
};

use super::{
    blocks::Blocks,
    groups::Groups,
    ids::{IdVec, SchoolId, StudentId},
    names::Names,
    numbers::Numbers,
    readers::Account,
    records::Student,
};

/// All that a market knows apart from its applications.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roster {
    pub(super) students: Names<StudentId>,
    pub(super) schools: Names<SchoolId>,
    pub(super) labels: BTreeMap<SchoolId, String>,
    pub(crate) capacity: IdVec<SchoolId, u32>,
    pub(crate) consent: IdVec<StudentId, bool>,
    pub(crate) groups: Groups,
    pub(crate) blocks: Blocks,
    /// A row for each student.
    pub(super) numbers: Numbers,
    /// Set if not everyone may read the files that it came from.
    pub(super) readers: OnceLock<BTreeSet<Account>>,
}

impl Roster {
    #[inline]
    pub(super) fn student(&self, student: StudentId) -> Student<'_> {
        Student::new(self.students.get(student))
            .with_consent(self.consent[student])
            .with_group(self.groups.of(student).get().map(|group| self.groups.names.get(group)))
            .with_priority(self.numbers.priority(student.index()))
            .with_lottery(self.numbers.lottery.get(student.index()))
    }
}
