//! The blocks into which each school's seats fall, and who may claim them.
//!
//! A school without reserves is one block. A school with reserves has a block for each, which only
//! that group may claim, and which hands its unused seats to the open block. Other blocks are
//! [stated](Stated) claim by claim.
//!
//! Invariant: a school's last block has the school's own number, and its earlier blocks follow
//! those of all schools. So where no school is split, blocks and schools are the same numbers.

use std::{collections::BTreeMap, iter, ops::Index, sync::Arc};

use super::ids::{self, BlockId, ClaimId, EdgeId, GroupId, Id, IdVec, SchoolId, Spans};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Block {
    pub(crate) school: SchoolId,
    /// The group that it is reserved for, or [`GroupId::NONE`].
    pub(crate) group: GroupId,
    /// The later block of its school that gets its unused seats, or [`BlockId::NONE`].
    pub(crate) heir: BlockId,
    pub(crate) own_seats: u32,
    /// Its own seats, and all that other blocks can hand on to it.
    pub(crate) seats: u32,
    /// Whether it stands beside the capacity, for guaranteed students or kept offers that no other block seats.
    pub(crate) is_extra: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Blocks {
    all: IdVec<BlockId, Block>,
    /// Each school's blocks before its last, in the order in which they choose.
    earlier: Spans<SchoolId, BlockId>,
    stated: Option<Arc<Stated>>,
}

/// The claims of blocks that have their own conditions and orders.
#[derive(Debug)]
pub(crate) struct Stated {
    pub(crate) names: IdVec<BlockId, String>,
    pub(crate) claims: StatedClaims,
    /// Whether some student tries a school's blocks in another order than that in which they choose.
    pub(crate) has_routes: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StatedClaim {
    pub(crate) block: BlockId,
    /// A lower class comes first in the block. Within a class, the school's own order holds.
    pub(crate) class: u32,
}

/// Each application's claims, by the edges of the market's own lists.
#[derive(Debug)]
pub(crate) enum StatedClaims {
    /// In the order in which its student tries them.
    Listed(Spans<EdgeId, ClaimId>, IdVec<ClaimId, StatedClaim>),
    /// A bit for each of the school's blocks, the first lowest. Every block keeps its school's order, and
    /// nobody has a route.
    Marked(Arc<IdVec<EdgeId, u8>>),
}

/// The most blocks of a school whose claims can be [marked](StatedClaims::Marked).
pub(crate) const MAX_MARKED: usize = u8::BITS as usize;

impl Stated {
    /// The claims of these edges, without the names. `block` gives each block its new id.
    fn restrict(
        &self,
        kept: impl Iterator<Item = EdgeId>,
        block: impl Fn(BlockId) -> BlockId,
    ) -> Self {
        let claims = match &self.claims {
            StatedClaims::Marked(marks) => {
                StatedClaims::Marked(Arc::new(kept.map(|edge| marks[edge]).collect()))
            }
            StatedClaims::Listed(by_edge, all) => {
                let (mut lengths, mut claims) = (Vec::new(), IdVec::default());
                for own in kept.map(|edge| all.slice(by_edge.of(edge))) {
                    lengths.push(own.len() as u32);
                    claims.extend(
                        own.iter().map(|&claim| StatedClaim { block: block(claim.block), ..claim }),
                    );
                }
                StatedClaims::Listed(Spans::of_lengths(lengths.len(), lengths), claims)
            }
        };
        Self { names: IdVec::default(), claims, has_routes: self.has_routes }
    }
}

impl Default for Blocks {
    fn default() -> Self {
        Self::new(Vec::new(), Vec::new(), None)
    }
}

impl Blocks {
    /// Takes each school's last block, and then the earlier ones, school by school. Their `seats` must
    /// be their own as yet.
    pub(super) fn new(last: Vec<Block>, earlier: Vec<Block>, stated: Option<Stated>) -> Self {
        let schools = last.len();
        let spans = Spans::count(schools, earlier.iter().map(|block| block.school)).after(schools);
        let mut all: IdVec<BlockId, _> = last.into_iter().chain(earlier).collect();
        for block in ids::each(BlockId::new(schools)..BlockId::new(all.len())) {
            if let Some(heir) = all[block].heir.get() {
                all[heir].seats += all[block].seats;
            }
        }
        Self { all, earlier: spans, stated: stated.map(Arc::new) }
    }

    pub(super) fn of_reserves(
        capacity: &IdVec<SchoolId, u32>,
        reserves: &BTreeMap<(SchoolId, GroupId), u32>,
    ) -> Self {
        let block = |school, group, heir, seats| Block {
            school,
            group,
            heir,
            own_seats: seats,
            seats,
            is_extra: false,
        };
        let mut open_seats = capacity.clone();
        let mut reserved = Vec::new();
        for (&(school, group), &seats) in reserves.iter().filter(|(_, seats)| **seats > 0) {
            open_seats[school] -= seats;
            reserved.push(block(school, group, Self::last(school), seats));
        }
        let open = |school| block(school, GroupId::NONE, BlockId::NONE, open_seats[school]);
        Self::new(ids::all(capacity.len()).map(open).collect(), reserved, None)
    }

    /// The same blocks, for a market of only these edges.
    pub(super) fn restrict(&self, kept: impl Iterator<Item = EdgeId>) -> Self {
        let stated = self.stated().map(|whole| {
            Arc::new(Stated { names: whole.names.clone(), ..whole.restrict(kept, |block| block) })
        });
        Self { stated, ..self.clone() }
    }

    /// The blocks of some schools, which are numbered as they come, as yet without stated claims. `change`
    /// may give each another heir, group or number of its own seats. Also gives each one's id in the whole.
    pub(crate) fn of_schools(
        &self,
        schools: &[SchoolId],
        change: impl Fn(BlockId, Block) -> Block,
    ) -> (Self, IdVec<BlockId, BlockId>) {
        let (mut last, mut earlier) = (Vec::new(), Vec::new());
        let mut ids: IdVec<BlockId, _> = schools.iter().map(|&school| Self::last(school)).collect();
        for (school, &whole) in ids::all::<SchoolId>(schools.len()).zip(schools) {
            let first = ids.len();
            ids.extend(ids::each(self.earlier.of(whole)));
            for id in self.of(whole) {
                let block = change(id, self.all[id]);
                let heir = block.heir.get().map_or(BlockId::NONE, |heir| match self.number(heir) {
                    0 => Self::last(school),
                    number => BlockId::new(first + number - 1),
                });
                if self.number(id) == 0 { &mut last } else { &mut earlier }.push(Block {
                    school,
                    heir,
                    seats: block.own_seats,
                    ..block
                });
            }
        }
        (Self::new(last, earlier, None), ids)
    }

    /// The same for a market of these edges, with their claims. `local` gives a school its new number.
    pub(crate) fn part(
        &self,
        schools: &[SchoolId],
        local: impl Fn(SchoolId) -> SchoolId,
        kept: &[EdgeId],
    ) -> (Self, IdVec<BlockId, BlockId>) {
        let (part, ids) = self.of_schools(schools, |_, block| block);
        let block = |block| part.numbered(local(self.all[block].school), self.number(block));
        let stated =
            self.stated().map(|whole| Arc::new(whole.restrict(kept.iter().copied(), block)));
        (Self { stated, ..part }, ids)
    }

    /// The same blocks without heirs, groups or claims. A school gets one more beside its capacity, if `extra` gives it seats.
    /// All others keep their [numbers](Self::number). Also gives each one's id here, or [`BlockId::NONE`].
    pub(crate) fn apart(&self, extra: &IdVec<SchoolId, u32>) -> (Self, IdVec<BlockId, BlockId>) {
        let plain = |block: Block| Block {
            heir: BlockId::NONE,
            group: GroupId::NONE,
            seats: block.own_seats,
            ..block
        };
        let mut ids: IdVec<BlockId, _> = ids::all(extra.len()).map(Self::last).collect();
        let (last, mut earlier) = (ids.iter().map(|&id| plain(self.all[id])).collect(), Vec::new());
        for school in ids::all::<SchoolId>(extra.len()) {
            ids.extend(ids::each(self.earlier.of(school)));
            earlier.extend(self.all.slice(self.earlier.of(school)).iter().copied().map(plain));
            if extra[school] > 0 {
                ids.push(BlockId::NONE);
                earlier.push(plain(Block {
                    own_seats: extra[school],
                    is_extra: true,
                    ..self.all[Self::last(school)]
                }));
            }
        }
        (Self::new(last, earlier, None), ids)
    }

    /// The same blocks with these claims, and these names or none.
    pub(crate) fn with_claims(
        self,
        claims: StatedClaims,
        has_routes: bool,
        names: IdVec<BlockId, String>,
    ) -> Self {
        Self { stated: Some(Arc::new(Stated { names, claims, has_routes })), ..self }
    }

    /// The school's block with this [number](Self::number).
    pub(crate) fn numbered(&self, school: SchoolId, number: usize) -> BlockId {
        number
            .checked_sub(1)
            .map_or(Self::last(school), |at| BlockId::new(self.earlier.start(school).index() + at))
    }

    /// The block's heir, that one's heir, and so on.
    pub(crate) fn heirs(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        iter::successors(self.all[block].heir.get(), |&heir| self.all[heir].heir.get())
    }

    pub(crate) fn all(&self) -> &IdVec<BlockId, Block> {
        &self.all
    }

    pub(crate) fn stated(&self) -> Option<&Stated> {
        self.stated.as_deref()
    }

    /// The stated claims of an application to this school, in the order in which its student tries them.
    #[inline]
    pub(crate) fn stated_claims(
        &self,
        school: SchoolId,
        edge: EdgeId,
    ) -> impl Iterator<Item = StatedClaim> {
        let (listed, marks) = match self.stated().map(|stated| &stated.claims) {
            Some(StatedClaims::Listed(by_edge, claims)) => (claims.slice(by_edge.of(edge)), 0),
            Some(StatedClaims::Marked(marks)) => (&[][..], marks[edge]),
            None => (&[][..], 0),
        };
        let marked = (0..u8::BITS - marks.leading_zeros()).zip(self.of(school));
        let marked = marked.filter(move |(step, _)| marks >> step & 1 == 1);
        listed.iter().copied().chain(marked.map(|(_, block)| StatedClaim { block, class: 0 }))
    }

    /// False where each school is one block that takes any applicant, in the school's own order.
    pub(crate) fn are_split(&self) -> bool {
        self.all.len() > self.earlier.owner_count() || self.stated.is_some()
    }

    /// The school's last block. Under reserves it is the open one.
    pub(crate) fn last(school: SchoolId) -> BlockId {
        BlockId::new(school.index())
    }

    /// The school's blocks, in the order in which they choose.
    pub(crate) fn of(&self, school: SchoolId) -> impl Iterator<Item = BlockId> + Clone + use<> {
        ids::each(self.earlier.of(school)).chain([Self::last(school)])
    }

    /// The block's number within its school: 0 for the last, and from 1 for those before it.
    pub(crate) fn number(&self, block: BlockId) -> usize {
        (block.index() + 1).saturating_sub(self.earlier.of(self.all[block].school).start.index())
    }

    /// The school's reserved blocks, in the order of their groups.
    pub(crate) fn reserves(&self, school: SchoolId) -> &[Block] {
        if self.stated.is_some() { &[] } else { self.all.slice(self.earlier.of(school)) }
    }

    /// The block that the school reserves for this group, which may be [`GroupId::NONE`].
    #[inline]
    pub(crate) fn reserve(&self, school: SchoolId, group: GroupId) -> Option<BlockId> {
        let (group, earlier) = (group.get()?, self.earlier.of(school));
        let found = self.reserves(school).binary_search_by_key(&group, |block| block.group);
        Some(BlockId::new(earlier.start.index() + found.ok()?))
    }
}

impl Index<BlockId> for Blocks {
    type Output = Block;

    fn index(&self, block: BlockId) -> &Block {
        &self.all[block]
    }
}
