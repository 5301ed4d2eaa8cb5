//! Lays out the blocks' queues, each with its claims best first, in time linear in the claims. A block
//! with an order of its own also takes a sort.
//!
//! Blocks that keep their school's order need no copy of it. Their claims are read *in place*: the
//! queue is the school's list, with gaps for those who may not claim the block. That costs a bit for
//! each block and applicant, so a market with many reserves a school has its claims *listed* instead.

use crate::model::{
    blocks::{Blocks, StatedClaim},
    ids::{
        self, BlockId, ClaimId, EdgeId, GroupId, Id, IdVec, MAX_COUNT, QueuePosition, SchoolId,
        Spans, StudentId,
    },
    lists::{Applicant, Lists},
    market::Market,
};

/// The most queue positions for each application, gaps included, that are still read in place.
const MAX_IN_PLACE: usize = 16;

/// An entry of a student's claims.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Claim {
    pub(crate) block: BlockId,
    pub(crate) position: QueuePosition,
}

/// An entry of a block's queue.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claimant {
    pub(crate) student: StudentId,
    pub(crate) claim: ClaimId,
}

pub(super) enum Queues {
    /// Each school is one block, whose queue is its list.
    OfSchools,
    InPlace(InPlace),
    Listed(Listed),
}

pub(super) struct InPlace {
    pub(super) by_block: Spans<BlockId, QueuePosition>,
    /// How far each block's queue lies behind its school's list.
    pub(super) offsets: IdVec<BlockId, u32>,
    /// For each group and each school, the reserved block with its offset; or [`BlockId::NONE`].
    pub(super) reserves: IdVec<GroupId, IdVec<SchoolId, (BlockId, u32)>>,
}

/// Invariant: `claims[c].position == p` exactly when `claimants[p].claim == c`.
pub(super) struct Listed {
    pub(super) by_edge: Spans<EdgeId, ClaimId>,
    pub(super) by_block: Spans<BlockId, QueuePosition>,
    pub(super) claims: IdVec<ClaimId, Claim>,
    pub(super) edges: IdVec<ClaimId, EdgeId>,
    pub(super) claimants: IdVec<QueuePosition, Claimant>,
}

impl Queues {
    /// Takes the market's lists after the lottery.
    pub(super) fn new(market: &Market, lists: &Lists) -> Self {
        let blocks = market.block_table();
        if !blocks.are_split() {
            return Self::OfSchools;
        }
        let lengths =
            blocks.all().iter().map(|block| ids::indices(lists.queue(block.school)).len());
        let table = market.groups().len().saturating_mul(market.schools().len());
        let most = lists.choices.len().saturating_mul(MAX_IN_PLACE).min(MAX_COUNT);
        if blocks.stated().is_some()
            || lengths.clone().fold(0, usize::saturating_add) > most
            || table > lists.choices.len()
        {
            return Self::Listed(Listed::new(market, lists));
        }

        let lengths = lengths.map(|length| length as u32).collect();
        let by_block = Spans::<BlockId, QueuePosition>::of_lengths(blocks.all().len(), lengths);
        let none = IdVec::filled((BlockId::NONE, 0), market.schools().len());
        let (mut offsets, mut reserves) =
            (IdVec::default(), IdVec::filled(none, market.groups().len()));
        for (id, block) in ids::all(blocks.all().len()).zip(blocks.all().iter()) {
            let offset = by_block.start(id).index() - lists.queue(block.school).start.index();
            offsets.push(offset as u32);
            block.group.get().inspect(|&group| reserves[group][block.school] = (id, offset as u32));
        }
        Self::InPlace(InPlace { by_block, offsets, reserves })
    }
}

impl Listed {
    fn new(market: &Market, lists: &Lists) -> Self {
        let blocks = market.block_table();
        let (mut lengths, mut edges) = (Vec::new(), IdVec::default());
        let mut stated = IdVec::<ClaimId, StatedClaim>::default();
        let mut own_edges = IdVec::filled(EdgeId::new(0), lists.schools().len());
        for student in lists.students() {
            // The lottery may have reordered her ties, and stated claims go by the market's own edges.
            ids::each(lists.edges(student))
                .for_each(|edge| own_edges[market.lists().choices[edge].school] = edge);
            for edge in ids::each(lists.edges(student)) {
                let school = lists.choices[edge].school;
                if let Some(all) = blocks.stated() {
                    stated.extend(all.claims_of(own_edges[school]));
                } else {
                    let reserve = blocks.reserve(school, market.roster().groups.of(student));
                    let route = reserve.into_iter().chain([Blocks::last(school)]);
                    stated.extend(route.map(|block| StatedClaim { block, class: 0 }));
                }
                lengths.push((stated.len() - edges.len()) as u32);
                edges.resize(stated.len(), edge);
            }
        }
        let by_edge = Spans::of_lengths(lengths.len(), lengths);
        let by_block = Spans::count(blocks.all().len(), stated.iter().map(|claim| claim.block));

        let nobody = Claimant { student: Id::new(0), claim: Id::new(0) };
        let (mut claimants, mut deal) = (IdVec::filled(nobody, stated.len()), by_block.dealer());
        for &Applicant { student, edge } in lists.applicants.iter() {
            for claim in ids::each(by_edge.of(edge)) {
                claimants[deal(stated[claim].block)] = Claimant { student, claim };
            }
        }
        let mut claims =
            IdVec::filled(Claim { block: BlockId::NONE, position: Id::new(0) }, stated.len());
        for block in ids::all(blocks.all().len()) {
            // It is stable, so the school's order holds within a class.
            claimants.slice_mut(by_block.of(block)).sort_by_key(|entry| stated[entry.claim].class);
            for position in ids::each(by_block.of(block)) {
                claims[claimants[position].claim] = Claim { block, position };
            }
        }
        Self { by_edge, by_block, claims, edges, claimants }
    }
}
