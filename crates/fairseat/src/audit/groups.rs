//! The seats that each group of students gets.

use crate::{
    mechanism::{outcome::Outcome, seating::Seating},
    model::ids::{BlockId, GroupId},
};

/// One group's line of a [`Summary`](crate::Summary).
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

pub(super) fn seats_by_group(outcome: &Outcome) -> Vec<GroupSeats> {
    let market = outcome.market().market();
    if market.groups().len() == 0 {
        return Vec::new();
    }
    let line = |group| GroupSeats { group, ..GroupSeats::default() };
    let mut lines: Vec<_> = market.groups().map(Some).chain([None]).map(line).collect();
    let at = |group: Option<GroupId>| group.map_or(market.groups().len(), GroupId::index);
    for student in market.students() {
        let line = &mut lines[at(market.group_of(student))];
        line.students += 1;
        line.assigned += usize::from(outcome.seats()[student].school.get().is_some());
    }
    if !market.has_reserves() {
        return lines;
    }
    let (blocks, stable) =
        (market.block_table(), Seating::new(outcome.market(), outcome.stable_seats()));
    for reserve in market.schools().flat_map(|school| blocks.reserves(school)) {
        lines[reserve.group.index()].reserved += u64::from(reserve.seats);
    }
    let reserved_for = |block: Option<BlockId>| blocks[block?].group.get();
    for student in market.students() {
        if let Some(group) = reserved_for(outcome.block_of(student)) {
            lines[group.index()].reserved_filled += 1;
        }
        if let Some(group) = reserved_for(stable.blocks[student].get()) {
            lines[group.index()].reserved_filled_under_deferred_acceptance += 1;
        }
    }
    lines
}
