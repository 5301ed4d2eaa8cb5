//! Lays out the blocks' queues, each with its claims best first, in time linear in the claims. A block
//! with an order of its own also takes a sort.
//!
//! Blocks that keep their school's order need no copy of it. Their claims are read *in place*: the
//! queue is the school's list, with gaps for those who may not claim the block. That costs a bit for
//! each block and applicant, so a market with many blocks a school has its claims *listed* instead. Who may
//! claim a reserve is told by her group, and who may claim a stated block by a *mark* on her application.

use std::sync::Arc;

use crate::model::{
    blocks::{Blocks, StatedClaim, StatedClaims},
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
    Marked(Marked),
    Listed(Listed),
}

pub(super) struct InPlace {
    pub(super) by_block: Spans<BlockId, QueuePosition>,
    /// How far each block's queue lies behind its school's list.
    pub(super) offsets: IdVec<BlockId, u32>,
    /// For each group and each school, the reserved block with its offset; or [`BlockId::NONE`].
    pub(super) reserves: IdVec<GroupId, IdVec<SchoolId, (BlockId, u32)>>,
}

/// An application has 2^`shift` ids, one for each of its school's blocks in turn. Each is a *step*.
pub(super) struct Marked {
    pub(super) by_block: Spans<BlockId, QueuePosition>,
    pub(super) shift: u32,
    /// A bit for each step that is no gap.
    pub(super) marks: Arc<IdVec<EdgeId, u8>>,
    /// Each block's step, and how far its queue lies behind its school's list.
    pub(super) blocks: IdVec<BlockId, (u32, u32)>,
    /// For each school and each step, the block with that offset.
    pub(super) steps: Vec<(BlockId, u32)>,
}

/// Invariant: `claims[c].position == p` exactly when `claimants[p].claim == c`.
pub(super) struct Listed {
    pub(super) by_edge: Spans<EdgeId, ClaimId>,
    pub(super) by_block: Spans<BlockId, QueuePosition>,
    pub(super) claims: IdVec<ClaimId, Claim>,
    pub(super) edges: IdVec<ClaimId, EdgeId>,
    pub(super) claimants: IdVec<QueuePosition, Claimant>,
    /// The claims on the same block that have a lower stated class. It is empty if all have one class.
    pub(super) ahead: IdVec<ClaimId, u32>,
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
        let listed = || Self::Listed(Listed::new(market, lists));
        if lengths.clone().fold(0, usize::saturating_add) > most {
            return listed();
        }
        let lengths = lengths.map(|length| length as u32).collect();
        let by_block = Spans::<BlockId, QueuePosition>::of_lengths(blocks.all().len(), lengths);
        match blocks.stated().map(|stated| &stated.claims) {
            Some(StatedClaims::Marked(marks)) => {
                return Marked::new(market, lists, by_block, marks)
                    .map_or_else(listed, Self::Marked);
            }
            Some(StatedClaims::Listed(..)) => return listed(),
            None if table > lists.choices.len() => return listed(),
            None => {}
        }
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

impl Marked {
    /// Fails if there would be too many ids.
    fn new(
        market: &Market,
        lists: &Lists,
        by_block: Spans<BlockId, QueuePosition>,
        marks: &Arc<IdVec<EdgeId, u8>>,
    ) -> Option<Self> {
        let table = market.block_table();
        let most = lists.schools().map(|school| table.of(school).count()).max().unwrap_or(1);
        let shift = most.next_power_of_two().ilog2();
        if lists.choices.len() > MAX_COUNT >> shift {
            return None;
        }
        let mut blocks = IdVec::filled((0, 0), table.all().len());
        let mut steps = vec![(BlockId::NONE, 0); lists.schools().len() << shift];
        for school in lists.schools() {
            for (step, block) in table.of(school).enumerate() {
                let offset =
                    (by_block.start(block).index() - lists.queue(school).start.index()) as u32;
                blocks[block] = (step as u32, offset);
                steps[school.index() << shift | step] = (block, offset);
            }
        }
        let marks = match market.has_ties_in_students_lists() {
            true => Arc::new(own_edges(market, lists).map(|(_, _, own)| marks[own]).collect()),
            false => marks.clone(),
        };
        Some(Self { by_block, shift, marks, blocks, steps })
    }
}

/// Each edge of the lists after the lottery, with its student and the same application's edge in the
/// market's own lists. Stated claims go by those, and the lottery may have reordered a student's ties.
fn own_edges(market: &Market, lists: &Lists) -> impl Iterator<Item = (StudentId, EdgeId, EdgeId)> {
    let mut own = IdVec::filled(EdgeId::new(0), lists.schools().len());
    let edges = lists
        .students()
        .flat_map(|student| ids::each(lists.edges(student)).map(move |edge| (student, edge)));
    edges.map(move |(student, edge)| {
        if edge == lists.edges(student).start {
            ids::each(lists.edges(student))
                .for_each(|edge| own[market.lists().choices[edge].school] = edge);
        }
        (student, edge, own[lists.choices[edge].school])
    })
}

impl Listed {
    fn new(market: &Market, lists: &Lists) -> Self {
        let blocks = market.block_table();
        let (mut lengths, mut edges) = (Vec::new(), IdVec::default());
        let mut stated = IdVec::<ClaimId, StatedClaim>::default();
        for (student, edge, own) in own_edges(market, lists) {
            let school = lists.choices[edge].school;
            if blocks.stated().is_some() {
                stated.extend(blocks.stated_claims(school, own));
            } else {
                let reserve = blocks.reserve(school, market.roster().groups.of(student));
                let route = reserve.into_iter().chain([Blocks::last(school)]);
                stated.extend(route.map(|block| StatedClaim { block, class: 0 }));
            }
            lengths.push((stated.len() - edges.len()) as u32);
            edges.resize(stated.len(), edge);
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
        let has_classes = stated.iter().any(|claim| claim.class > 0);
        let mut ahead = IdVec::filled(0, if has_classes { stated.len() } else { 0 });
        for block in ids::all(blocks.all().len()) {
            // It is stable, so the school's order holds within a class.
            claimants.slice_mut(by_block.of(block)).sort_by_key(|entry| stated[entry.claim].class);
            let mut latest = (0, 0);
            for (at, position) in (0..).zip(ids::each(by_block.of(block))) {
                let claim = claimants[position].claim;
                claims[claim] = Claim { block, position };
                if has_classes {
                    latest = if latest.0 == stated[claim].class {
                        latest
                    } else {
                        (stated[claim].class, at)
                    };
                    ahead[claim] = latest.1;
                }
            }
        }
        Self { by_edge, by_block, claims, edges, claimants, ahead }
    }
}
