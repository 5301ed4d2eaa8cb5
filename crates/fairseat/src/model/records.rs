//! What a district knows of one student or one application.

use super::{
    decimal::Decimal,
    ids::{SchoolId, StudentId},
};

/// Where a school puts an applicant. One school cannot use both kinds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Priority {
    /// A lower number comes first.
    Class(Decimal),
    /// A higher number comes first.
    Score(Decimal),
}

/// A student, apart from her list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Student<'a> {
    /// Her name or id. The lottery is drawn from it.
    pub name: &'a str,
    /// Whether she waives priorities that gain her nothing.
    pub consent: bool,
    /// The name of her group, for which schools may reserve seats.
    pub group: Option<&'a str>,
    /// Her priority wherever the application gives none.
    pub priority: Option<Priority>,
    /// Her lottery number wherever the application gives none.
    pub lottery: Option<Decimal>,
}

impl<'a> Student<'a> {
    /// A student who does not consent, with no group, priority or lottery number of her own.
    pub fn new(name: &'a str) -> Self {
        Self { name, consent: false, group: None, priority: None, lottery: None }
    }

    /// Sets [`consent`](Self::consent).
    pub fn with_consent(self, consent: bool) -> Self {
        Self { consent, ..self }
    }

    /// Sets [`group`](Self::group).
    pub fn with_group(self, group: impl Into<Option<&'a str>>) -> Self {
        Self { group: group.into(), ..self }
    }

    /// Sets [`priority`](Self::priority).
    pub fn with_priority(self, priority: impl Into<Option<Priority>>) -> Self {
        Self { priority: priority.into(), ..self }
    }

    /// Sets [`lottery`](Self::lottery).
    pub fn with_lottery(self, lottery: impl Into<Option<Decimal>>) -> Self {
        Self { lottery: lottery.into(), ..self }
    }
}

/// One school on one student's list.
///
/// A school orders its applicants by priority, then by lottery number, then by the drawn
/// [`Lottery`](crate::Lottery). A value that neither the application nor the student gives comes
/// after all given ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Application {
    /// Who applies.
    pub student: StudentId,
    /// Where she applies.
    pub school: SchoolId,
    /// Lower is better. A list may have gaps and ties.
    pub rank: u32,
    /// Her priority at this school. It overrides [`Student::priority`].
    pub priority: Option<Priority>,
    /// Her lottery number at this school; lower wins. It overrides [`Student::lottery`].
    pub lottery: Option<Decimal>,
    /// What the pair is worth under [`Objective::Weight`](crate::Objective::Weight). It has no
    /// part in anyone's order.
    pub weight: Option<Decimal>,
}

impl Application {
    /// An application with no priority, lottery number or weight of its own.
    pub fn new(student: StudentId, school: SchoolId, rank: u32) -> Self {
        Self { student, school, rank, priority: None, lottery: None, weight: None }
    }

    /// Sets [`priority`](Self::priority).
    pub fn with_priority(self, priority: impl Into<Option<Priority>>) -> Self {
        Self { priority: priority.into(), ..self }
    }

    /// Sets [`lottery`](Self::lottery).
    pub fn with_lottery(self, lottery: impl Into<Option<Decimal>>) -> Self {
        Self { lottery: lottery.into(), ..self }
    }

    /// Sets [`weight`](Self::weight).
    pub fn with_weight(self, weight: impl Into<Option<Decimal>>) -> Self {
        Self { weight: weight.into(), ..self }
    }
}
