//! The seats that each group of students gets.

use crate::{
    GroupId, StrictMarket,
    market::{CohortId, IdVec},
    mechanism::Seats,
};

/// One group's line of a [`Summary`](super::Summary).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct GroupSeats {
    /// The group, or `None` for the students who have none.
    pub group: Option<GroupId>,
    /// Its students.
    pub students: usize,
    /// Its students with a seat.
    pub assigned: usize,
    /// The seats that all schools together reserve for it.
    pub reserved: u64,
    /// How many of those its students fill. At each school that is the lesser of its reserve and of
    /// its students there.
    pub reserved_filled: u64,
    /// The same under deferred acceptance.
    pub reserved_filled_under_deferred_acceptance: u64,
}

/// Takes an assignment, and that of deferred acceptance.
pub(super) fn seats_by_group(strict: &StrictMarket, both: [&Seats; 2]) -> Vec<GroupSeats> {
    let (market, cohorts) = (strict.market(), strict.cohorts().all());
    if market.groups().len() == 0 {
        return Vec::new();
    }
    let line = |group| GroupSeats { group, ..GroupSeats::default() };
    let mut lines: Vec<_> = market.groups().map(Some).chain([None]).map(line).collect();
    let at = |group: Option<GroupId>| group.map_or(market.groups().len(), GroupId::index);
    for student in market.students() {
        let line = &mut lines[at(market.group_of(student))];
        line.students += 1;
        line.assigned += usize::from(both[0][student].school.get().is_some());
    }
    let [now, before] = both.map(|seats| {
        let mut held = IdVec::<CohortId, u32>::filled(0, cohorts.len());
        seats.taken().for_each(|(student, seat)| held[strict.cohort(student, seat.school)] += 1);
        held
    });
    for ((cohort, &now), &before) in cohorts.iter().zip(now.iter()).zip(before.iter()) {
        let line = &mut lines[at(cohort.group.get())];
        line.reserved += u64::from(cohort.reserve);
        line.reserved_filled += u64::from(now.min(cohort.reserve));
        line.reserved_filled_under_deferred_acceptance += u64::from(before.min(cohort.reserve));
    }
    lines
}
