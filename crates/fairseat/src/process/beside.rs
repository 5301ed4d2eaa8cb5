//! Gives a stage's students their blocks from their schools alone, so that a run and a check find the same.
//!
//! The schools' rule seats whom it can. Of twins who share a school one needs a block, and the others may sit
//! beside the blocks. Whoever else the rule leaves out may have kept her seat through a later round. She gets one by
//! an augmenting path: students shift between the blocks that they may take, until a seat is free or a twin
//! gives hers up. That takes a pass over her school's claims.

use super::{
    later_round::{Holdings, claimed_block, seats_used},
    twins::Twins,
};
use crate::{
    mechanism::seating::Seating,
    model::{
        bitset::BitSet,
        ids::{BlockId, SchoolId, StudentId},
        seats::Seats,
    },
    rule::strict::StrictMarket,
};

/// Each student's block; or a student for whom there is none, and who may not do without.
pub(super) fn seat(
    market: &StrictMarket,
    twins: Option<&Twins<'_>>,
    seats: &Seats,
) -> Result<Holdings, StudentId> {
    let Seating { mut blocks, left_out, .. } = Seating::new(market, seats);
    let Some(twins) = twins.filter(|_| left_out.is_some()) else {
        return left_out.map_or(Ok(blocks), Err);
    };
    let [_, triplets] = twins.staying(seats);
    let mut shifting =
        Shifting { market, twins, seats, triplets, used: seats_used(market, seats, &blocks) };
    let (lists, claims) = (market.lists(), market.claims());
    for (student, seat) in seats.taken() {
        if shifting.can_do_without(student) || shifting.used[student].get().is_some() {
            continue;
        }
        let applicants = lists.applicants.slice(lists.queue(seat.school)).iter().rev();
        let all: Vec<_> = applicants
            .filter(|own| seats[own.student].edge == own.edge)
            .map(|own| own.student)
            .collect();
        shifting.make_room(student, seat.school, &all).ok_or(student)?;
        for own in all {
            let block = shifting.used[own]
                .get()
                .and_then(|used| claimed_block(claims, (own, seats[own].edge), used));
            blocks[own] = block.unwrap_or(BlockId::NONE);
        }
    }
    Ok(blocks)
}

struct Shifting<'a> {
    market: &'a StrictMarket,
    twins: &'a Twins<'a>,
    seats: &'a Seats,
    triplets: BitSet<StudentId>,
    /// The block whose own seat each student uses.
    used: Holdings,
}

impl Shifting<'_> {
    fn can_do_without(&self, student: StudentId) -> bool {
        self.triplets.contains(student)
            || self
                .twins
                .together(student, self.seats)
                .skip(1)
                .any(|twin| self.used[twin].get().is_some())
    }

    /// Seats the student or a twin of hers. `all` has her school's students, the worst first.
    fn make_room(&mut self, student: StudentId, school: SchoolId, all: &[StudentId]) -> Option<()> {
        let (claims, seats) = (self.market.claims(), self.seats);
        // Each block that was reached, who would enter it, and the step at which her family leaves a seat for that.
        let mut steps = Vec::<(BlockId, StudentId, Option<(usize, StudentId)>)>::new();
        let reach =
            |steps: &mut Vec<_>, family: StudentId, from| {
                for own in self.twins.together(family, seats) {
                    for block in claims.blocks.of(school).filter(|&block| {
                        claimed_block(claims, (own, seats[own].edge), block).is_some()
                    }) {
                        if steps.iter().all(|step: &(_, _, _)| step.0 != block) {
                            steps.push((block, own, from));
                        }
                    }
                }
            };
        reach(&mut steps, student, None);
        let mut at = 0;
        let mut leaves = loop {
            let block = steps.get(at)?.0;
            let holders = all.iter().copied().filter(|&own| self.used[own] == block);
            let is_free = holders.clone().count() < claims.blocks[block].own_seats as usize;
            match holders.clone().find(|&own| !is_free && self.can_do_without(own)) {
                None if !is_free => holders.for_each(|own| reach(&mut steps, own, Some((at, own)))),
                spare => break spare,
            }
            at += 1;
        };
        loop {
            let (block, enters, from) = steps[at];
            leaves
                .into_iter()
                .chain(from.map(|from| from.1))
                .for_each(|own| self.used[own] = BlockId::NONE);
            self.used[enters] = block;
            let Some((earlier, _)) = from else { return Some(()) };
            (at, leaves) = (earlier, None);
        }
    }
}
