//! School-rotate-remove with consent (Algorithm 3): EADAM in time linear in the claims (Theorems 7.1
//! and 7.5). Where everyone consents it is Algorithm 1, and gives the student-optimal legal assignment.
//!
//! A block points to the first student in its queue who prefers that claim to the one she holds, and
//! through her to her block. Students only move up, so that student is always one whom the block
//! rejected in deferred acceptance. Those are gathered once into a waiting list, and no other claim
//! is scanned. Where nobody waits, a seat that fell free would be handed on, so the block points to
//! its heir.
//!
//! Blocks change the paper's algorithm in one place: a claim on another block of the school that a
//! student already has is never waived. docs/blocks.md proves that the result is Kesten's.
//!
//! Invariant: everyone who has left a waiting list holds that claim or a better one, or will never
//! move and has waived her priority at that school.

use std::ops::Range;

use prefetch_index::prefetch_index;

use crate::{
    mechanism::walk::RotationDigraph,
    model::{
        bitset::BitSet,
        ids::{BlockId, IdVec, StudentId},
    },
    rule::{
        claims::Claims,
        holders::Holders,
        places::{Place, Places, Shift},
        queues::Claimant,
    },
};

/// How far down a waiting list the places are asked for early.
const AHEAD: usize = 3;

pub(crate) struct SchoolDigraph<'a, const SPLIT: bool> {
    pub(crate) claims: Claims<'a, SPLIT>,
    pub(crate) places: Places,
    consenting: &'a BitSet<StudentId>,
    /// All waiting lists end to end, each best first.
    waiting: Vec<Claimant>,
    /// What is left of each block's waiting list.
    remaining: IdVec<BlockId, Range<u32>>,
}

impl<'a, const SPLIT: bool> SchoolDigraph<'a, SPLIT> {
    /// Starts from the end of deferred acceptance.
    pub(crate) fn new(
        holders: &Holders<'a, SPLIT>,
        places: Places,
        consenting: &'a BitSet<StudentId>,
    ) -> Self {
        let (claims, mut waiting) = (holders.claims, Vec::with_capacity(holders.claim_count()));
        let mut rejected = Vec::new();
        let mut remaining = IdVec::filled(0..0, claims.all_blocks().len());
        // School by school, since a school's blocks may read the same list.
        for school in claims.lists.schools() {
            for block in claims.blocks.of(school) {
                let start = waiting.len() as u32;
                rejected.clear();
                rejected.extend(holders.waiting(block));
                // Apart from the search, these loads overlap.
                claims.add_claimants(block, &rejected, &mut waiting);
                remaining[block] = start..waiting.len() as u32;
            }
        }
        Self { claims, places, consenting, waiting, remaining }
    }

    /// The move through which the block points to its successor, which it must have.
    #[inline]
    pub(crate) fn shift(&self, block: BlockId) -> Shift {
        let remaining = &self.remaining[block];
        if SPLIT && remaining.is_empty() {
            return Shift::of_unused_seat(block);
        }
        let Claimant { student, claim } = self.waiting[remaining.start as usize];
        Shift { student, upper: claim, lower: self.places[student].claim, block }
    }
}

impl<const SPLIT: bool> RotationDigraph for SchoolDigraph<'_, SPLIT> {
    type Node = BlockId;

    fn node_count(&self) -> usize {
        self.remaining.len()
    }

    #[inline]
    fn successor(&mut self, block: BlockId, is_sink: impl Fn(BlockId) -> bool) -> Option<BlockId> {
        let remaining = &mut self.remaining[block];
        while remaining.start < remaining.end {
            let Claimant { student, claim } = self.waiting[remaining.start as usize];
            if let Some(later) = self.waiting.get(remaining.start as usize + AHEAD) {
                prefetch_index(self.places.as_slice(), later.student.index());
            }
            let place = self.places[student];
            if claim < place.claim {
                match place.block.get() {
                    Some(next) if !is_sink(next) => return Some(next),
                    // She is at a sink or unassigned, so she will never move. Her claim goes if she
                    // waives it, and otherwise so does everyone's below her.
                    Some(own) if self.claims.share_a_school(own, block) => return None,
                    _ if !self.consenting.contains(student) => return None,
                    _ => {}
                }
            }
            remaining.start += 1;
        }
        self.claims.heir(block).filter(|&heir| !is_sink(heir))
    }

    #[inline]
    fn eliminate(&mut self, rotation: &[BlockId]) {
        for &block in rotation {
            let shift = self.shift(block);
            if !SPLIT || shift.moves_a_student() {
                self.places[shift.student] = Place { claim: shift.upper, block };
                self.remaining[block].start += 1;
            }
        }
    }
}
