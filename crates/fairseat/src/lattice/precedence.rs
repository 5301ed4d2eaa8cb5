//! Which rotations must be eliminated before which, in arcs and time linear in the claims where there
//! are no routes.
//!
//! There are two kinds of arc, as in Gusfield and Irving's one-to-one case:
//!
//! 1. A block loses its worst student in each of its rotations, so they come in one order. That
//!    also orders each student's rotations: she leaves a block only after she has come to it.
//! 2. A student who passes over a block must find it unwilling. So the rotation that takes the
//!    block's last student below her, or its last unused seat, comes before hers.
//!
//! The legal order is that of G_L. The other edges of the market are illegal, and arcs from their
//! claims would be false. So where each school is one block, it has only the first kind.
//!
//! Under routes a rotation may move nobody to another school. It is left out, and those after it
//! inherit its arcs: at most one for each block of its school.

use std::cmp::Reverse;

use super::{poset::Poset, walks::BlockChain};
use crate::{
    model::{
        bitset::BitSet,
        ids::{BlockId, EdgeId, Id, IdVec, QueuePosition, RotationId},
    },
    rule::{claims::Claims, places::Shift, queues::Claim},
};

/// Takes the edges of G_L, if it is the legal set. The rotations have their ids in a [`Chain`](super::chain::Chain).
pub(super) fn poset(chain: &BlockChain<'_>, legal: Option<&BitSet<EdgeId>>) -> Poset {
    match chain.claims.unsplit() {
        Some(claims) => arcs(claims, chain, legal),
        None => arcs(chain.claims, chain, legal),
    }
}

/// What became of a rotation among the blocks.
enum Fate {
    Kept(RotationId),
    /// For some blocks, the last kept rotation of that block that must come before it.
    LeftOut(Box<[(BlockId, RotationId)]>),
}

fn arcs<const SPLIT: bool>(
    claims: Claims<'_, SPLIT>,
    chain: &BlockChain<'_>,
    legal: Option<&BitSet<EdgeId>>,
) -> Poset {
    let closers = (SPLIT || legal.is_none()).then(|| Closers::new(claims, chain));
    let is_kept = |rotation: &[Shift]| rotation.iter().any(|shift| shift.changes_school(claims));
    let mut latest = IdVec::filled(None, claims.all_blocks().len());
    let (mut fates, mut found) = (Vec::new(), Vec::new());
    let mut rotations = (0_u32..).zip(chain.rotations());

    Poset::new(chain.rotations().filter(|rotation| is_kept(rotation)).count(), |id, before| {
        for (number, rotation) in rotations.by_ref() {
            let mut follow = |block, earlier: u32| match fates.get(earlier as usize) {
                Some(Fate::Kept(earlier)) => found.push((block, *earlier)),
                Some(Fate::LeftOut(inherited)) => found.extend_from_slice(inherited),
                // Where no school is split, all are kept under their own numbers.
                None => before.push(RotationId::new(earlier as usize)),
            };
            for &shift @ Shift { student, upper, lower, block } in rotation {
                latest[block]
                    .replace(number)
                    .into_iter()
                    .for_each(|earlier| follow(block, earlier));
                let Some(closers) = closers.as_ref().filter(|_| shift.moves_a_student()) else {
                    continue;
                };
                let ahead = claims.among(student, upper.next()..claims.end_at_school(lower));
                for (passed, claim) in ahead.take_while(|&(id, _)| id < lower) {
                    if legal.is_none_or(|edges| edges.contains(claims.edge(passed))) {
                        closers
                            .of(claim)
                            .into_iter()
                            .for_each(|earlier| follow(claim.block, earlier));
                    }
                }
            }
            if !SPLIT {
                return;
            } else if is_kept(rotation) {
                fates.push(Fate::Kept(id));
                return before.extend(found.drain(..).map(|(_, earlier)| earlier));
            }
            found.sort_unstable_by_key(|&(block, earlier)| (block, Reverse(earlier)));
            found.dedup_by_key(|(block, _)| *block);
            fates.push(Fate::LeftOut(found.drain(..).collect()));
        }
    })
}

/// For each position, one more than the last rotation that takes a worse student from the block, or an
/// unused seat; or 0.
struct Closers(IdVec<QueuePosition, u32>);

impl Closers {
    fn new<const SPLIT: bool>(claims: Claims<'_, SPLIT>, chain: &BlockChain<'_>) -> Self {
        let mut closers = IdVec::filled(0, claims.position_count());
        let mut done: IdVec<_, _> =
            claims.all_blocks().map(|block| claims.queue(block).start).collect();
        // Read backwards, a block's leavers go down its queue.
        for (number, rotation) in chain.rotations().enumerate().rev() {
            for &shift @ Shift { student, upper, block, .. } in rotation {
                let leaver = shift.moves_a_student().then(|| claims.get(student, upper)).flatten();
                let leaver = leaver.map_or_else(|| claims.queue(block).end, |claim| claim.position);
                closers.slice_mut(done[block]..leaver).fill(number as u32 + 1);
                done[block] = leaver;
            }
        }
        Self(closers)
    }

    fn of(&self, claim: Claim) -> Option<u32> {
        self.0[claim.position].checked_sub(1)
    }
}
