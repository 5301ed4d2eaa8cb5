//! The groups that students belong to.

use prefetch_index::prefetch_index;

use super::{
    ids::{GroupId, IdVec, StudentId},
    names::Names,
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Groups {
    pub(super) names: Names<GroupId>,
    /// It ends at the last student who has a group.
    members: IdVec<StudentId, GroupId>,
}

impl Groups {
    pub(super) fn find_or_add(&mut self, name: &str) -> GroupId {
        self.names.add(name).unwrap_or_else(|known| known)
    }

    pub(super) fn set(&mut self, student: StudentId, name: Option<&str>) {
        let group = name.map_or(GroupId::NONE, |name| self.find_or_add(name));
        if student.index() >= self.members.len() {
            if name.is_none() {
                return;
            }
            self.members.resize(student.index() + 1, GroupId::NONE);
        }
        self.members[student] = group;
    }

    /// The groups of these students, who are numbered as they come.
    pub(super) fn part(&self, students: &[StudentId]) -> Self {
        let members =
            students.iter().filter(|_| !self.members.is_empty()).map(|&student| self.of(student));
        Self { names: self.names.clone(), members: members.collect() }
    }

    /// Asks early for the memory that holds her group.
    #[inline]
    pub(crate) fn prefetch(&self, student: StudentId) {
        prefetch_index(self.members.as_slice(), student.index());
    }

    /// Her group, or [`GroupId::NONE`].
    #[inline]
    pub(crate) fn of(&self, student: StudentId) -> GroupId {
        self.members.get(student.index()).copied().unwrap_or(GroupId::NONE)
    }
}
