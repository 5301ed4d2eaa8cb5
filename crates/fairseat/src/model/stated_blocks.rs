//! Gives a market any blocks, stated claim by claim. A policy is brought to this form. Tests state blocks
//! directly, which is no stable interface: no file format holds those.

use std::sync::Arc;

use super::{
    blocks::{Block, Blocks, MAX_MARKED, Stated, StatedClaim, StatedClaims},
    ids::{self, BlockId, GroupId, Id, IdVec, MAX_COUNT, SchoolId, Spans, StudentId},
    market::{Market, Parts},
};

/// One of a school's blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StatedBlock {
    /// Its name.
    pub name: String,
    /// Its own seats.
    pub seats: u32,
    /// The later block that gets its unused seats, by its place among the school's, from 0.
    /// Without one they stay empty.
    pub unfilled: Option<usize>,
}

/// Why some blocks are not those of a market.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BlockError {
    /// The market has blocks already.
    #[error("the market has reserves or blocks already")]
    AlreadySplit,
    /// The school has no block, or their seats do not add up to its capacity.
    #[error("a school's blocks do not add up to its capacity")]
    Seats(SchoolId),
    /// A block of the school hands its seats to one that is not later.
    #[error("unused seats can only go to a later block of the same school")]
    Heir(SchoolId),
    /// The application claims a block twice, or one that its school does not have.
    #[error("an application claims an unknown block, or one block twice")]
    Claim(StudentId, SchoolId),
    /// The student tries the school's blocks out of turn, and one of them hands its seats on.
    #[error("routes cannot be combined with handed-on seats")]
    RouteWithHeir(StudentId, SchoolId),
    /// There are more than 4,294,967,294 blocks or claims.
    #[error("a market holds at most {MAX_COUNT} blocks and claims each")]
    TooLarge,
}

#[doc(hidden)]
impl Market {
    /// Whether its blocks have conditions or orders of their own, from a policy or [`Self::with_blocks`].
    pub fn has_stated_blocks(&self) -> bool {
        self.ruled().block_table().stated().is_some()
    }

    /// The same market, in which each school has the blocks that `blocks_of` gives, in the order in
    /// which they choose.
    ///
    /// `claims_of` gives the blocks that an applicant may take, in the order in which she tries them.
    /// Each is its place among the school's, from 0, and her class there. A lower class comes first,
    /// and within a class the school's own order holds.
    pub fn with_blocks<Claims: IntoIterator<Item = (usize, u32)>>(
        &self,
        blocks_of: impl FnMut(SchoolId) -> Vec<StatedBlock>,
        mut claims_of: impl FnMut(StudentId, SchoolId) -> Claims,
    ) -> Result<Self, BlockError> {
        if self.block_table().are_split() {
            return Err(BlockError::AlreadySplit);
        }
        let mut schools = Layout::default();
        for (school, blocks) in self.schools().zip(self.schools().map(blocks_of)) {
            schools.add(self, school, blocks, 0)?;
        }
        let Layout { last, earlier, ids_at, hands_on, .. } = &schools;
        let mut marks = ids_at.iter().all(|own| own.len() <= MAX_MARKED).then(IdVec::default);

        let (mut lengths, mut claims, mut has_routes) = (Vec::new(), IdVec::default(), false);
        let mut claimed_by = IdVec::filled(None, last.len() + earlier.len());
        for student in self.students() {
            for edge in ids::each(self.lists().edges(student)) {
                let (school, first) = (self.lists().choices[edge].school, claims.len());
                let (mut latest, mut mark) = (0, 0_u8);
                for (at, class) in claims_of(student, school) {
                    let block = ids_at[school].get(at).copied();
                    let block =
                        block.filter(|&block| claimed_by[block].replace(edge) != Some(edge));
                    let block = block.ok_or(BlockError::Claim(student, school))?;
                    if at < latest && hands_on[school] {
                        return Err(BlockError::RouteWithHeir(student, school));
                    } else if claims.len() == MAX_COUNT {
                        return Err(BlockError::TooLarge);
                    }
                    (has_routes, latest) = (has_routes || at < latest, at);
                    claims.push(StatedClaim { block, class });
                    mark |= 1 << (at % MAX_MARKED);
                    marks.take_if(|_| has_routes || class > 0);
                }
                marks.iter_mut().for_each(|marks| marks.push(mark));
                lengths.push((claims.len() - first) as u32);
            }
        }

        let claims = match marks {
            Some(marks) => StatedClaims::Marked(Arc::new(marks)),
            None => StatedClaims::Listed(Spans::of_lengths(lengths.len(), lengths), claims),
        };
        let mut parts = Parts::clone(&self.0);
        parts.roster.blocks = schools.finish(claims, has_routes);
        Ok(Self(Arc::new(parts)))
    }
}

/// The blocks of the schools so far, as [`Blocks`] numbers them.
#[derive(Default)]
pub(crate) struct Layout {
    last: Vec<Block>,
    earlier: Vec<Block>,
    /// Those of the last blocks, and those of the earlier ones.
    names: [Vec<String>; 2],
    /// Each school's blocks, in the order in which they were stated.
    pub(crate) ids_at: IdVec<SchoolId, Vec<BlockId>>,
    hands_on: IdVec<SchoolId, bool>,
}

impl Layout {
    pub(crate) fn finish(self, claims: StatedClaims, has_routes: bool) -> Blocks {
        let stated = Stated { names: self.names.concat().into(), claims, has_routes };
        Blocks::new(self.last, self.earlier, Some(stated))
    }

    pub(crate) fn block(&mut self, id: BlockId, schools: usize) -> &mut Block {
        match id.index().checked_sub(schools) {
            Some(at) => &mut self.earlier[at],
            None => &mut self.last[id.index()],
        }
    }

    /// The schools must come in turn. The last block has the `extra` seats, if there are any.
    pub(crate) fn add(
        &mut self,
        market: &Market,
        school: SchoolId,
        blocks: Vec<StatedBlock>,
        extra: u32,
    ) -> Result<(), BlockError> {
        let seats: u64 = blocks.iter().map(|block| u64::from(block.seats)).sum();
        let first = market.schools().len() + self.earlier.len();
        if blocks.is_empty() || seats != u64::from(market.capacity(school)) + u64::from(extra) {
            return Err(BlockError::Seats(school));
        } else if first + blocks.len() > MAX_COUNT {
            return Err(BlockError::TooLarge);
        }
        let earlier = (first..first + blocks.len() - 1).map(BlockId::new);
        let ids: Vec<_> = earlier.chain([Blocks::last(school)]).collect();
        self.hands_on.push(blocks.iter().any(|block| block.unfilled.is_some()));
        for (at, StatedBlock { name, seats, unfilled }) in blocks.into_iter().enumerate() {
            let heir = match unfilled {
                Some(heir) => {
                    *ids.get(heir).filter(|_| heir > at).ok_or(BlockError::Heir(school))?
                }
                None => BlockId::NONE,
            };
            let is_earlier = at + 1 < ids.len();
            let is_extra = extra > 0 && !is_earlier;
            let block =
                Block { school, group: GroupId::NONE, heir, own_seats: seats, seats, is_extra };
            if is_earlier { &mut self.earlier } else { &mut self.last }.push(block);
            self.names[usize::from(is_earlier)].push(name);
        }
        self.ids_at.push(ids);
        Ok(())
    }
}
