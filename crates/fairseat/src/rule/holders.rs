//! The admission rule: what a block does with one more claim, and so whom a school takes from a pool.
//!
//! A block keeps its best claims, up to its seats. A school's choice is whoever deferred acceptance
//! among its blocks seats. A block may use every seat that other blocks hand on to it, and gives one
//! back whenever such a block fills one. docs/blocks.md shows that this is the same as choosing in turn.
//!
//! One bit for each position records that its claim was made. Invariant: a full block holds exactly
//! those claims up to its cutoff, and has rejected those after it. The cutoff only moves up the queue,
//! so all searches for the next one together are linear in the claims (Lemma 5.4).

use super::{claims::Claims, places::Places, queues::Claim};
use crate::model::{
    bitset::BitSet,
    ids::{BlockId, Id, IdVec, QueuePosition, SchoolId, StudentId},
    lists::Applicant,
};

/// What a block or a school does when one student joins those it holds. By the law of aggregate demand
/// it rejects at most one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Refuses,
    Takes,
    /// It may be a claim on a later block, which has had to give back a seat.
    Displaces(Claim),
}

/// The claims that each block holds.
#[derive(Clone)]
pub(crate) struct Holders<'a, const SPLIT: bool = true> {
    pub(crate) claims: Claims<'a, SPLIT>,
    made: BitSet<QueuePosition>,
    blocks: IdVec<BlockId, State>,
}

#[derive(Clone, Copy)]
struct State {
    /// The block takes the positions below this. It is its worst holder's position if it is full, the
    /// end of its queue if it has a free seat, and the start if it has no seats.
    cutoff: QueuePosition,
    /// Its own seats, and those handed on to it.
    seats: u32,
    free: u32,
    /// As in its [`Block`](crate::model::blocks::Block), and here to be in the same line of the cache.
    heir: BlockId,
}

impl State {
    fn empty<const SPLIT: bool>(claims: Claims<'_, SPLIT>, block: BlockId, seats: u32) -> Self {
        let cutoff = if seats == 0 { claims.queue(block).start } else { claims.queue(block).end };
        Self { cutoff, seats, free: seats, heir: claims.blocks[block].heir }
    }
}

impl<'a, const SPLIT: bool> Holders<'a, SPLIT> {
    pub(crate) fn empty(claims: Claims<'a, SPLIT>) -> Self {
        let blocks = claims
            .all_blocks()
            .map(|block| State::empty(claims, block, claims.blocks[block].seats));
        Self { claims, made: BitSet::new(claims.position_count()), blocks: blocks.collect() }
    }

    /// The blocks with the students of `places`, which must fit them.
    pub(crate) fn holding(claims: Claims<'a, SPLIT>, places: &Places) -> Self {
        let mut holders = Self::empty(claims);
        for (student, place) in claims.lists.students().zip(places.iter()) {
            if let Some(claim) = place.block.get().and_then(|_| claims.get(student, place.claim)) {
                holders.admit(claim);
            }
        }
        holders
    }

    /// Empties the block, and gives it this many seats. Those that other blocks hand on are among them.
    pub(crate) fn reopen(&mut self, block: BlockId, seats: u32) {
        self.made.clear(self.claims.queue(block));
        self.blocks[block] = State::empty(self.claims, block, seats);
    }

    #[inline]
    pub(crate) fn would_take(&self, claim: Claim) -> bool {
        claim.position < self.cutoff(claim.block)
    }

    /// The claim is made. Each may be made once.
    #[inline(always)]
    pub(crate) fn admit(&mut self, claim: Claim) -> Answer {
        self.made.insert(claim.position);
        if !self.would_take(claim) {
            return Answer::Refuses;
        }
        self.fill_seat(claim.block)
    }

    /// A claim has come that the block takes.
    #[inline(always)]
    fn fill_seat(&mut self, mut block: BlockId) -> Answer {
        loop {
            let state = &mut self.blocks[block];
            let (was_full, worst) = (state.free == 0, state.cutoff);
            state.free -= u32::from(!was_full);
            if SPLIT && state.seats == 0 {
                state.cutoff = self.claims.queue(block).start;
            } else if state.free == 0 {
                state.cutoff = self.made.last_before(worst);
            }
            match state.heir.get().filter(|_| SPLIT) {
                _ if was_full => return Answer::Displaces(Claim { block, position: worst }),
                None => return Answer::Takes,
                Some(heir) => block = heir,
            }
            self.blocks[block].seats -= 1;
        }
    }

    /// The student applies to a school, and tries its blocks in turn, as does whoever that displaces.
    /// `seated` hears of each student's new block. Gives the student whom the school rejects.
    #[inline]
    pub(crate) fn apply(
        &mut self,
        Applicant { mut student, edge }: Applicant,
        mut seated: impl FnMut(StudentId, BlockId),
    ) -> Option<StudentId> {
        let (claims, mut answer) = (self.claims, Answer::Refuses);
        let mut untried = claims.ids(edge);
        while let Some((_, claim)) = claims.find(
            student,
            untried,
            #[inline(always)]
            |claim| {
                answer = self.admit(claim);
                answer != Answer::Refuses
            },
        ) {
            seated(student, claim.block);
            let Answer::Displaces(displaced) = answer else { return None };
            let next = claims.claimant(displaced);
            (student, untried) =
                (next.student, next.claim.next()..claims.end_at_school(next.claim));
        }
        seated(student, BlockId::NONE);
        Some(student)
    }

    /// The school's choice function: whether it takes each of a pool of positions in its list, which
    /// ascend. The school first lets go of all whom it held.
    pub(crate) fn choose(&mut self, school: SchoolId, pool: &[QueuePosition]) -> Vec<bool> {
        let Claims { blocks, lists, .. } = self.claims;
        blocks.of(school).for_each(|block| self.reopen(block, blocks[block].seats));
        let pool = || pool.iter().map(|&position| lists.applicants[position]);
        let mut rejected: Vec<_> = pool().filter_map(|next| self.apply(next, |_, _| {})).collect();
        rejected.sort_unstable();
        pool().map(|applicant| rejected.binary_search(&applicant.student).is_err()).collect()
    }

    /// The claim of the block's worst holder, if it is full and has one.
    #[inline]
    pub(crate) fn worst(&self, block: BlockId) -> Option<Claim> {
        let State { cutoff, seats, free, .. } = self.blocks[block];
        (free == 0 && seats > 0).then_some(Claim { block, position: cutoff })
    }

    /// The claims that were made on the block from its cutoff on, best first: that of its worst holder
    /// if it is full, and then all that it has rejected.
    #[inline]
    pub(crate) fn waiting(&self, block: BlockId) -> impl Iterator<Item = QueuePosition> {
        self.made.within(self.cutoff(block)..self.claims.queue(block).end)
    }

    pub(crate) fn has_free_seat(&self, block: BlockId) -> bool {
        self.blocks[block].free > 0
    }

    /// How many claims have been made.
    pub(crate) fn claim_count(&self) -> usize {
        self.made.count()
    }

    /// The position below which the block would take a claim.
    #[inline]
    pub(crate) fn cutoff(&self, block: BlockId) -> QueuePosition {
        self.blocks[block].cutoff
    }
}
