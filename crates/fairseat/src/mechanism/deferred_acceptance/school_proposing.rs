//! School-proposing deferred acceptance: the school-optimal stable assignment (Theorem 2.1).
//!
//! A block with a free seat offers it to the next student in its queue, who keeps the best offer. At
//! the end of its queue it hands its free seats on. Each claim gets at most one offer, so the cost is
//! linear in the claims, whatever the capacities (Lemma 5.4).

use std::{collections::VecDeque, mem};

use crate::{
    model::ids::{self, BlockId, IdVec},
    rule::{
        claims::Claims,
        places::{Place, Places},
        queues::Claimant,
    },
};

/// A student hears only the offers that `hears` allows her.
pub(crate) fn school_proposing<const SPLIT: bool>(
    claims: Claims<'_, SPLIT>,
    hears: impl Fn(Claimant) -> bool,
) -> Places {
    let mut places = claims.unassigned();
    let mut free_seats: IdVec<BlockId, _> =
        claims.blocks.all().iter().map(|block| block.own_seats).collect();
    let mut not_offered: IdVec<BlockId, _> =
        claims.all_blocks().map(|block| ids::each(claims.queue(block))).collect();

    // A queue lets a block collect declined seats before its turn, and offer them in one run.
    let mut offering: VecDeque<BlockId> = claims.all_blocks().collect();
    let give = |block, seats, free_seats: &mut IdVec<_, u32>, offering: &mut VecDeque<_>| {
        // With free seats it is waiting to offer already, or has nobody left to ask.
        if free_seats[block] == 0 {
            offering.push_back(block);
        }
        free_seats[block] += seats;
    };
    while let Some(block) = offering.pop_front() {
        while free_seats[block] > 0
            && let Some(position) = not_offered[block].next()
        {
            let Some(next @ Claimant { student, claim }) = claims.at(block, position) else {
                continue;
            };
            if claim >= places[student].claim || !hears(next) {
                continue;
            }
            if let Some(declined) = places[student].block.get() {
                give(declined, 1, &mut free_seats, &mut offering);
            }
            free_seats[block] -= 1;
            places[student] = Place { claim, block };
        }
        if let Some(heir) = claims.heir(block).filter(|_| free_seats[block] > 0) {
            give(heir, mem::take(&mut free_seats[block]), &mut free_seats, &mut offering);
        }
    }
    places
}
