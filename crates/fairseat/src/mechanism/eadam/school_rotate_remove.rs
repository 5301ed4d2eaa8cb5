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
//! Where the lottery is waived, a student who does not consent cuts the waiting list after her class, and not at herself. That
//! takes one binary search for each block. docs/lottery-gains.md has the proofs.
//!
//! Invariant: everyone who has left a waiting list holds that claim or a better one, or will never
//! move and has waived her priority or her lottery number at that school.

use std::ops::Range;

use prefetch_index::prefetch_index;

use crate::{
    mechanism::walk::RotationDigraph,
    model::{
        bitset::BitSet,
        ids::{BlockId, IdVec, QueuePosition, StudentId},
    },
    rule::{
        claims::{Claims, Tied},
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
    /// Given if the lottery is waived.
    tied: Option<Tied<'a>>,
    /// The blocks whose waiting lists have been cut after a class.
    cut: BitSet<BlockId>,
}

impl<'a, const SPLIT: bool> SchoolDigraph<'a, SPLIT> {
    /// Starts from the end of deferred acceptance.
    pub(crate) fn new(
        holders: &Holders<'a, SPLIT>,
        places: Places,
        consenting: &'a BitSet<StudentId>,
    ) -> Self {
        let waiting = |block, to: &mut Vec<_>| to.extend(holders.waiting(block));
        Self::with_waiting(holders.claims, places, consenting, (holders.claim_count(), waiting))
    }

    /// Starts from any places. `add` adds about `count` positions in all: for each block in its order, at least all that are wanted.
    pub(crate) fn with_waiting(
        claims: Claims<'a, SPLIT>,
        places: Places,
        consenting: &'a BitSet<StudentId>,
        (count, add): (usize, impl Fn(BlockId, &mut Vec<QueuePosition>)),
    ) -> Self {
        let (mut waiting, mut rejected) = (Vec::with_capacity(count), Vec::new());
        let mut remaining = IdVec::filled(0..0, claims.all_blocks().len());
        // School by school, since a school's blocks may read the same list.
        for school in claims.lists.schools() {
            for block in claims.blocks.of(school) {
                let start = waiting.len() as u32;
                rejected.clear();
                add(block, &mut rejected);
                // Apart from the search, these loads overlap.
                claims.add_claimants(block, &rejected, &mut waiting);
                remaining[block] = start..waiting.len() as u32;
            }
        }
        let cut = BitSet::new(remaining.len());
        Self { claims, places, consenting, waiting, remaining, tied: None, cut }
    }

    /// With `tied`, the lottery is waived.
    pub(crate) fn waiving(self, tied: Option<Tied<'a>>) -> Self {
        Self { tied, ..self }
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
                    _ if !self.cut.contains(block) && !self.consenting.contains(student) => {
                        let left = &self.waiting[remaining.start as usize..remaining.end as usize];
                        remaining.end =
                            remaining.start + first_class(self.claims, block, left, self.tied?);
                        self.cut.insert(block);
                    }
                    _ => {}
                }
            }
            remaining.start += 1;
        }
        self.claims.heir(block).filter(|&heir| !is_sink(heir) && !self.cut.contains(block))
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

/// The length of the first class in a waiting list.
#[cold]
fn first_class<const SPLIT: bool>(
    claims: Claims<'_, SPLIT>,
    block: BlockId,
    waiting: &[Claimant],
    tied: Tied<'_>,
) -> u32 {
    1 + waiting[1..]
        .partition_point(|&other| claims.share_a_class(block, [waiting[0], other], tied))
        as u32
}
