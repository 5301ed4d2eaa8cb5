//! Student-rotate-remove (Algorithm 1): the school-optimal legal assignment, in time linear in the
//! claims (Theorems 5.3 and 5.5).
//!
//! A full block's worst student points to the first block after her own that would take her. A block
//! with a free seat would take it back from its heir, and points there. Without an heir it leads to
//! the sink ∅, so it is a sink here.
//!
//! Blocks change the paper's algorithm in two places, where the block that she points to is a sink.
//! If it is of her own school, her block is a sink too. Otherwise she loses all her claims at that
//! school. docs/blocks.md has the proof.
//!
//! It may start from any stable assignment. Where no edge may be removed, a student who points to a
//! sink can never move, and the walk eliminates exactly the rotations of the stable set (Lemma 4.2).
//!
//! Invariant: a block's worst student only gets better. So a claim that a student has passed over
//! never needs a second look.

use std::ops::Range;

use crate::{
    mechanism::{names::AssignmentSet, walk::RotationDigraph},
    model::ids::{BlockId, ClaimId, Id, IdVec},
    rule::{
        holders::Holders,
        places::{Place, Places, Shift},
        queues::{Claim, Claimant},
    },
};

pub(crate) struct StudentDigraph<'a, const SPLIT: bool> {
    pub(crate) holders: Holders<'a, SPLIT>,
    pub(crate) places: Places,
    /// The set to walk through. Only the legal one allows edges to be removed.
    set: AssignmentSet,
    /// The worst student of each full block. She stays its worst until she leaves.
    leavers: IdVec<BlockId, Option<Leaver>>,
}

/// A student on her way out of a block.
#[derive(Clone)]
pub(crate) struct Leaver {
    pub(crate) held: Claimant,
    /// The claims after her own that she has not passed over.
    pub(crate) ahead: Range<ClaimId>,
}

impl Leaver {
    /// The block that she points to from `own`, if she can ever move.
    #[inline]
    pub(crate) fn target<const SPLIT: bool>(
        &mut self,
        own: BlockId,
        holders: &Holders<'_, SPLIT>,
        set: AssignmentSet,
        is_sink: impl Fn(BlockId) -> bool,
    ) -> Option<BlockId> {
        let (claims, ahead) = (holders.claims, &mut self.ahead);
        while let Some((id, Claim { block, .. })) =
            claims.find(self.held.student, ahead.clone(), |claim| holders.would_take(claim))
        {
            ahead.start = id;
            if !is_sink(block) {
                return Some(block);
            } else if set == AssignmentSet::Stable || claims.share_a_school(own, block) {
                return None;
            }
            ahead.start = claims.end_at_school(id);
        }
        None
    }
}

impl<'a, const SPLIT: bool> StudentDigraph<'a, SPLIT> {
    /// `holders` must hold the students of `places`, which must be stable.
    pub(crate) fn new(holders: Holders<'a, SPLIT>, places: Places, set: AssignmentSet) -> Self {
        let leavers = holders.claims.all_blocks().map(|block| leaver(&holders, block)).collect();
        Self { holders, places, set, leavers }
    }

    /// The move through which the block points to its successor, which it must have.
    #[inline]
    pub(crate) fn shift(&self, block: BlockId) -> Shift {
        self.leavers[block].as_ref().map_or(
            Shift::of_unused_seat(block),
            |Leaver { held, ahead }| Shift {
                student: held.student,
                upper: held.claim,
                lower: ahead.start,
                block,
            },
        )
    }
}

#[inline]
fn leaver<const SPLIT: bool>(holders: &Holders<'_, SPLIT>, block: BlockId) -> Option<Leaver> {
    let claims = holders.claims;
    let held = claims.claimant(holders.worst(block)?);
    let ahead = held.claim.next()..claims.ids_of_student(held.student).end;
    // A rotation's blocks then wait for memory together, where the walk would wait for each in turn.
    claims.prefetch(held.student, ahead.start);
    Some(Leaver { held, ahead })
}

impl<const SPLIT: bool> RotationDigraph for StudentDigraph<'_, SPLIT> {
    type Node = BlockId;

    fn node_count(&self) -> usize {
        self.leavers.len()
    }

    #[inline]
    fn successor(&mut self, block: BlockId, is_sink: impl Fn(BlockId) -> bool) -> Option<BlockId> {
        match &mut self.leavers[block] {
            Some(leaver) => leaver.target(block, &self.holders, self.set, is_sink),
            None => self.holders.claims.heir(block).filter(|&heir| !is_sink(heir)),
        }
    }

    #[inline]
    fn eliminate(&mut self, rotation: &[BlockId]) {
        // One at a time will do: what a block holds does not depend on the order of the claims.
        for Leaver { held, ahead } in rotation.iter().flat_map(|&block| &self.leavers[block]) {
            let claim = self.holders.claims.get(held.student, ahead.start);
            let claim = claim.expect("a student on a cycle points to a block");
            self.holders.admit(claim);
            self.places[held.student] = Place { claim: ahead.start, block: claim.block };
        }
        rotation.iter().for_each(|&block| self.leavers[block] = leaver(&self.holders, block));
    }
}
