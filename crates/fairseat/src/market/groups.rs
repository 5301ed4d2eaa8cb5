//! The groups that students belong to, and the seats that schools reserve for them.
//!
//! A school with reserves cannot tell apart the groups that it reserves nothing for. So its
//! applicants fall into *cohorts*: one for each of its reserves, and one for everyone else. Memory
//! grows with the number of reserves, and not with schools × groups.

use std::collections::BTreeMap;

use super::{
    CohortId, GroupId, Id, IdVec, Market, SchoolId, StudentId,
    ids::{self, Spans},
    names::Names,
};

#[derive(Clone, Debug, Default)]
pub(crate) struct Groups {
    pub(super) names: Names<GroupId>,
    /// It ends at the last student who has a group.
    pub(super) members: IdVec<StudentId, GroupId>,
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

    /// Her group, or [`GroupId::NONE`].
    #[inline]
    pub(crate) fn of(&self, student: StudentId) -> GroupId {
        self.members.get(student.index()).copied().unwrap_or(GroupId::NONE)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cohort {
    pub(crate) school: SchoolId,
    /// [`GroupId::NONE`] for the school's other applicants.
    pub(crate) group: GroupId,
    /// The seats reserved for it, which are 0 only for the other applicants.
    pub(crate) reserve: u32,
}

/// Every school's cohorts. Those of the other applicants come first, under their schools' numbers.
#[derive(Clone, Debug)]
pub(crate) struct Cohorts {
    all: IdVec<CohortId, Cohort>,
    /// Each school's reserves, in the order of the groups.
    reserved: Spans<SchoolId, CohortId>,
}

impl Default for Cohorts {
    fn default() -> Self {
        Self::new(0, &BTreeMap::new())
    }
}

impl Cohorts {
    pub(super) fn new(schools: usize, reserves: &BTreeMap<(SchoolId, GroupId), u32>) -> Self {
        let cohort = |(&(school, group), &reserve)| Cohort { school, group, reserve };
        let reserved = reserves.iter().map(cohort).filter(|cohort| cohort.reserve > 0);
        let others = |school| Cohort { school, group: GroupId::NONE, reserve: 0 };
        Self {
            all: ids::all(schools).map(others).chain(reserved.clone()).collect(),
            reserved: Spans::count(schools, reserved.map(|cohort| cohort.school)).after(schools),
        }
    }

    pub(crate) fn all(&self) -> &IdVec<CohortId, Cohort> {
        &self.all
    }

    /// The cohort of the applicants for whom the school reserves nothing.
    pub(crate) fn others(school: SchoolId) -> CohortId {
        CohortId::new(school.index())
    }

    /// The cohorts for which the school reserves seats.
    pub(crate) fn reserved(&self, school: SchoolId) -> impl ExactSizeIterator<Item = CohortId> {
        ids::each(self.reserved.of(school))
    }

    /// The school's cohort for a student of this group, or of [`GroupId::NONE`].
    #[inline]
    pub(crate) fn find(&self, school: SchoolId, group: GroupId) -> CohortId {
        if group == GroupId::NONE {
            return Self::others(school);
        }
        let reserved = self.reserved.of(school);
        let found = self.all.slice(reserved.clone()).binary_search_by_key(&group, |c| c.group);
        found.map_or(Self::others(school), |at| CohortId::new(reserved.start.index() + at))
    }
}

impl Market {
    /// The groups that a student or a reserve was given, in the order of their first mention.
    pub fn groups(&self) -> impl ExactSizeIterator<Item = GroupId> + Clone + use<> {
        ids::all(self.roster().groups.names.len())
    }

    /// The group with exactly this name.
    pub fn find_group(&self, name: &str) -> Option<GroupId> {
        self.roster().groups.names.find(name)
    }

    /// The group's name.
    pub fn group_name(&self, group: GroupId) -> &str {
        self.roster().groups.names.get(group)
    }

    /// The student's group, if she has one.
    pub fn group_of(&self, student: StudentId) -> Option<GroupId> {
        self.roster().groups.of(student).get()
    }

    /// The groups for which the school reserves seats, in the market's order, each with that number.
    pub fn reserves(&self, school: SchoolId) -> impl ExactSizeIterator<Item = (GroupId, u32)> {
        let cohorts = &self.roster().cohorts;
        cohorts.reserved(school).map(|id| (cohorts.all[id].group, cohorts.all[id].reserve))
    }

    /// The groups for which some school reserves seats, but which no student is in.
    #[doc(hidden)]
    pub fn groups_without_students(&self) -> Vec<GroupId> {
        let mut is_unclaimed = IdVec::filled(false, self.groups().len());
        let reserves = self.schools().flat_map(|school| self.reserves(school));
        reserves.for_each(|(group, _)| is_unclaimed[group] = true);
        let groups = self.students().filter_map(|student| self.group_of(student));
        groups.for_each(|group| is_unclaimed[group] = false);
        self.groups().filter(|&group| is_unclaimed[group]).collect()
    }

    /// Whether any school reserves a seat.
    pub fn has_reserves(&self) -> bool {
        self.roster().cohorts.all.len() > self.schools().len()
    }
}
