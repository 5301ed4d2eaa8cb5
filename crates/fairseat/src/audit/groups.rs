//! The seats that each group of students gets, and those that each of a policy's blocks fills.

use crate::{
    mechanism::outcome::Outcome,
    model::ids::{GroupId, IdVec},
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
    let market = outcome.base_market();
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
    let blocks = market.block_table();
    let [now, before] = [outcome.seats(), outcome.stable_seats()].map(|seats| {
        let mut eligible = IdVec::filled(0, blocks.all().len());
        for (student, seat) in seats.taken().filter(|_| blocks.are_split()) {
            let reserve = blocks.reserve(seat.school, market.roster().groups.of(student));
            reserve.into_iter().for_each(|block| eligible[block] += 1);
        }
        eligible
    });
    for ((block, &now), &before) in blocks.all().iter().zip(now.iter()).zip(before.iter()) {
        if let Some(group) = block.group.get() {
            let line = &mut lines[group.index()];
            line.reserved += u64::from(block.seats);
            line.reserved_filled += u64::from(block.seats.min(now));
            line.reserved_filled_under_deferred_acceptance += u64::from(block.seats.min(before));
        }
    }
    lines
}

/// One line of a [`Summary`](crate::Summary), for one of the policy's blocks at all schools together.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BlockSeats {
    /// Its own seats.
    pub seats: u64,
    /// Its students. Seats that other blocks hand on can make them more than its own.
    pub admitted: u64,
}

pub(super) fn seats_by_block(outcome: &Outcome) -> Vec<BlockSeats> {
    let market = outcome.base_market().ruled();
    let Some(ruling) = market.ruling().filter(|own| !own.bound.policy.blocks.is_empty()) else {
        return Vec::new();
    };
    // The last two are for the schools that have neither seats nor blocks, and for the guarantee.
    let mut lines = vec![BlockSeats::default(); ruling.bound.program.blocks.len()];
    for (block, &rule) in market.block_table().all().iter().zip(ruling.rules.iter()) {
        lines[rule as usize].seats += u64::from(block.own_seats);
    }
    for block in market.students().filter_map(|student| outcome.block_of(student)) {
        lines[ruling.rules[block] as usize].admitted += 1;
    }
    lines.truncate(ruling.bound.policy.blocks.len());
    lines
}
