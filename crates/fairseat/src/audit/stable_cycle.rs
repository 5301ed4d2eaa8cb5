//! Whether students could trade seats, so that some gain and the assignment stays stable by the classes of priority: a stable
//! improvement cycle (Erdil and Ergin, 2008). It is the first rotation of the walk that waives the lottery, with nobody's consent.

use super::pareto::{Improvement, Transfer};
use crate::{
    mechanism::{eadam::school_rotate_remove::SchoolDigraph, seating::best_for_blocks, walk::Walk},
    model::{bitset::BitSet, ids, seats::Seats},
    rule::{places::Shift, queues::Claimant, strict::StrictMarket},
};

/// No pair may block `seats` by classes.
pub(super) fn stable_cycle(market: &StrictMarket, seats: &Seats) -> Option<Improvement> {
    let claims = market.claims();
    let (places, nobody) =
        (best_for_blocks(claims, seats), BitSet::new(claims.lists.students().len()));
    // Twins who were joined wait for no other school, and one beside the blocks for nothing.
    let waits = |Claimant { student, claim }| match claims.edge(claim) < seats[student].edge {
        true => !market.market().stays(student),
        false => claim < places[student].claim && places[student].block.get().is_some(),
    };
    let waiting = |block, to: &mut Vec<_>| {
        to.extend(
            ids::each(claims.queue(block))
                .filter(|&position| claims.at(block, position).is_some_and(waits)),
        )
    };
    let tied = |school, pair| market.are_tied(school, pair);
    let digraph = SchoolDigraph::with_waiting(claims, places.clone(), &nobody, (0, waiting));
    let mut moves = Vec::new();
    Walk::new(digraph.waiving(Some(&tied))).finish(|digraph, _, rotation| {
        let transfer = |Shift { student, block, .. }| Transfer {
            student,
            from: seats[student].school.get(),
            to: claims.school(block),
            gains: true,
        };
        if moves.is_empty() {
            let shifts = rotation.iter().rev().map(|&block| digraph.shift(block));
            moves.extend(shifts.filter(|shift| shift.changes_school(claims)).map(transfer));
        }
    });
    (!moves.is_empty()).then_some(Improvement { moves, is_cycle: true })
}
