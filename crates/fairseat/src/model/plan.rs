//! All that a policy with a [process](crate::Policy::has_process) settles before any seat is given.
//!
//! The policy is applied once, to a market of *prospects*. That has each application; a second copy of it
//! wherever `sibling_offered` may come to hold; and each guarantee that was not listed. A stage then only
//! selects the prospects that hold, and evaluates and sorts nothing.

use super::{
    facts::FactValue,
    ids::{IdVec, SchoolId, StudentId},
    kin::{Kin, Sibling},
};

/// The stage of a student without any school.
pub(crate) const NO_STAGE: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Plan<Market> {
    /// Its students' lists have no ties, but their ranks are as given.
    pub(crate) prospects: Market,
    pub(crate) stages: Vec<Stage>,
    /// Each student's stage, and her id in its market.
    pub(crate) students: IdVec<StudentId, (u32, StudentId)>,
    /// The same for the schools.
    pub(crate) schools: IdVec<SchoolId, (u32, SchoolId)>,
    /// Whether each student asks to be with her siblings, apart from what her links say.
    pub(crate) wants_together: IdVec<StudentId, bool>,
    /// The students who may have a guarantee at each school.
    pub(crate) guarantees: IdVec<SchoolId, u32>,
}

#[derive(Debug)]
pub(crate) struct Stage {
    /// What its schools have by the policy's criterion.
    pub(crate) value: FactValue<'static>,
    pub(crate) students: Vec<StudentId>,
    pub(crate) schools: Vec<SchoolId>,
}

impl<Market> Plan<Market> {
    pub(crate) fn with_prospects<Other>(self, prospects: Other) -> Plan<Other> {
        let Self { stages, students, schools, wants_together, guarantees, .. } = self;
        Plan { prospects, stages, students, schools, wants_together, guarantees }
    }

    /// The student's siblings whose stage compares so with hers.
    #[inline]
    fn siblings(
        &self,
        kin: &Kin,
        student: StudentId,
        holds: fn(&u32, &u32) -> bool,
    ) -> impl Iterator<Item = Sibling> + Clone {
        let all = kin.siblings(student).iter().copied();
        all.filter(move |other| holds(&self.students[other.student].0, &self.students[student].0))
    }

    /// Her siblings in earlier stages.
    #[inline]
    pub(crate) fn elders(
        &self,
        kin: &Kin,
        student: StudentId,
    ) -> impl Iterator<Item = Sibling> + Clone {
        self.siblings(kin, student, u32::lt)
    }

    /// Her siblings in her own stage.
    pub(crate) fn twins(
        &self,
        kin: &Kin,
        student: StudentId,
    ) -> impl Iterator<Item = StudentId> + Clone {
        self.siblings(kin, student, u32::eq).map(|twin| twin.student)
    }
}
