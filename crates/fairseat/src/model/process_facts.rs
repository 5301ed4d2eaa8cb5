//! What a market tells of its guarantees, families and stages.

use super::{
    facts::FactValue,
    ids::{self, SchoolId, StudentId},
    kin::Kin,
    market::Market,
    ruling::Status,
    school_side::exact_key,
};

impl Market {
    /// The schools at which the student has a [guarantee](crate::Guarantee), or may come to have one through
    /// a sibling.
    pub fn guarantees(&self, student: StudentId) -> Vec<SchoolId> {
        let (ruled, lists) = (self.ruled(), self.ruled().lists());
        let has = |&edge: &_| {
            ruled.ruling().is_some_and(|ruling| ruling.status(edge).is(Status::GUARANTEED))
        };
        let mut schools: Vec<_> = ids::each(lists.edges(student))
            .filter(has)
            .map(|edge| lists.choices[edge].school)
            .collect();
        schools.dedup();
        schools
    }

    /// The number of students who have such a guarantee at the school.
    #[doc(hidden)]
    pub fn guarantee_count(&self, school: SchoolId) -> u32 {
        self.plan().map_or(0, |plan| plan.guarantees[school])
    }

    /// The id of the student's [family](crate::Families), if she has one. With links it is the least name
    /// among those whom they join, by its bytes.
    pub fn family(&self, student: StudentId) -> Option<&str> {
        self.kin()?.family_name(student)
    }

    /// The number of students in the student's family, herself included.
    #[doc(hidden)]
    pub fn family_size(&self, student: StudentId) -> usize {
        let family = self.kin().and_then(|kin| kin.families.get(kin.family[student] as usize));
        family.map_or(1, |family| family.1 as usize)
    }

    /// The student's siblings, in the market's order.
    pub fn siblings(&self, student: StudentId) -> impl ExactSizeIterator<Item = StudentId> {
        self.kin()
            .map_or(&[][..], |kin| kin.siblings(student))
            .iter()
            .map(|sibling| sibling.student)
    }

    /// The name that the student's lottery numbers are drawn from: her own, or her
    /// [family's](crate::LotteryRule::per_family). In a later round, a linked family keeps the one that it had.
    pub fn lottery_name(&self, student: StudentId) -> &str {
        let is_shared = self.policy().is_some_and(|policy| policy.lottery.per_family);
        let family = || {
            self.members()
                .and_then(|members| members.lottery_name(student))
                .or_else(|| self.family(student))
        };
        is_shared.then(family).flatten().unwrap_or(self.student_name(student))
    }

    /// The student's number of [tickets](crate::LotteryRule::tickets).
    pub fn ticket_count(&self, student: StudentId) -> u32 {
        self.ruling()
            .and_then(|ruling| ruling.bound.tickets.get(student.index()).copied())
            .unwrap_or(1)
    }

    /// What the policy's [criterion](crate::Families::stages) comes to in each stage, in the order in which
    /// they run. It is empty without stages.
    pub fn stages(&self) -> impl ExactSizeIterator<Item = FactValue<'static>> {
        let plan = self.plan().filter(|_| self.policy().is_some_and(|policy| policy.has_stages()));
        plan.map_or(&[][..], |plan| &plan.stages).iter().map(|stage| stage.value)
    }

    /// The student's place among the [stages](Self::stages), from 0; or `None` if there are none, or she has no
    /// school to tell by.
    pub fn stage_of(&self, student: StudentId) -> Option<usize> {
        Some(self.plan()?.students[student].0 as usize).filter(|&stage| stage < self.stages().len())
    }

    /// Whether no file can hold it: it is in a later round, or was cut from a market with a process.
    #[doc(hidden)]
    pub fn is_derived(&self) -> bool {
        self.members().is_some()
            || self.plan().is_none() && self.policy().is_some_and(|policy| policy.has_process())
    }

    /// Orders students by the priority and the lottery number that they have at every school.
    pub(crate) fn own_standing(&self, student: StudentId) -> (i128, i128) {
        exact_key(self.student(student).priority, self.student(student).lottery)
    }

    pub(crate) fn kin(&self) -> Option<&Kin> {
        self.ruling()?.bound.kin.as_ref()
    }

    /// Whether she stays with her twin, and so has no claim on a school that she prefers.
    #[inline]
    pub(crate) fn stays(&self, student: StudentId) -> bool {
        self.ruling()
            .and_then(|ruling| ruling.stays.as_ref())
            .is_some_and(|stays| stays.contains(student))
    }

    /// Whether the policy or a kept offer can give her this school, though she did not list it.
    pub(crate) fn may_place(&self, student: StudentId, school: SchoolId) -> bool {
        let Some(plan) = self.plan() else { return false };
        let is_of_her_stage =
            plan.schools.get(school.index()).is_some_and(|own| own.0 == plan.students[student].0);
        self.policy().is_some_and(|policy| policy.fallback.is_some()) && is_of_her_stage
            || plan.prospects.lists().edge(student, school).is_some()
    }
}
