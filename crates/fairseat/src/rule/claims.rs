//! The market as the algorithms see it: each block is a school of its own, and each student's list is
//! her claims, school by school.
//!
//! Invariant: a student's claims have ascending ids in the order in which she tries them, and a block
//! takes the lower of two positions first. So every comparison is one of two integers, as in
//! Appendix D of the paper. Ids and positions may have gaps.

use std::{iter, ops::Range};

use prefetch_index::prefetch_index;

use super::queues::{Claim, Claimant, Marked, Queues};
use crate::model::{
    blocks::Blocks,
    groups::Groups,
    ids::{self, BlockId, ClaimId, EdgeId, Id, QueuePosition, SchoolId, StudentId},
    lists::{Applicant, Choice, Lists},
    market::Market,
};

/// Whether two applicants tie in a school's list before any lottery. A market that was cut from another asks that one.
pub(crate) type Tied<'a> = &'a dyn Fn(SchoolId, [Applicant; 2]) -> bool;

/// With `SPLIT` false it is the same code, compiled for schools that are one block each.
#[derive(Clone, Copy)]
pub(crate) struct Claims<'a, const SPLIT: bool = true> {
    pub(crate) lists: &'a Lists,
    pub(crate) blocks: &'a Blocks,
    groups: &'a Groups,
    queues: &'a Queues,
}

impl<'a> Claims<'a> {
    pub(super) fn new(market: &'a Market, lists: &'a Lists, queues: &'a Queues) -> Self {
        Self { lists, blocks: market.block_table(), groups: &market.roster().groups, queues }
    }

    /// The same claims at no cost, if each school is one block.
    pub(crate) fn unsplit(self) -> Option<Claims<'a, false>> {
        matches!(self.queues, Queues::OfSchools).then(|| self.of_whole_schools())
    }

    /// Each application as one claim on its whole school, for a rule that pays no heed to the blocks.
    pub(crate) fn of_whole_schools(self) -> Claims<'a, false> {
        let Self { lists, blocks, groups, queues } = self;
        Claims { lists, blocks, groups, queues }
    }
}

impl<'a, const SPLIT: bool> Claims<'a, SPLIT> {
    #[inline]
    fn queues(self) -> &'a Queues {
        if SPLIT { self.queues } else { &Queues::OfSchools }
    }

    /// The application's claims. In place, it has an id for each block that it might claim.
    #[inline]
    pub(crate) fn ids(self, edge: EdgeId) -> Range<ClaimId> {
        self.first_id(edge)..self.first_id(edge.next())
    }

    #[inline]
    pub(crate) fn ids_of_student(self, student: StudentId) -> Range<ClaimId> {
        let edges = self.lists.edges(student);
        self.first_id(edges.start)..self.first_id(edges.end)
    }

    /// Where the application's claims begin. The edge may be the end of a student's list.
    #[inline]
    pub(crate) fn first_id(self, edge: EdgeId) -> ClaimId {
        match self.queues() {
            Queues::OfSchools => ClaimId::new(edge.index()),
            Queues::InPlace(_) => ClaimId::new(2 * edge.index()),
            Queues::Marked(marked) => ClaimId::new(edge.index() << marked.shift),
            Queues::Listed(listed) => listed.by_edge.start(edge),
        }
    }

    /// The application that makes the claim.
    #[inline]
    pub(crate) fn edge(self, claim: ClaimId) -> EdgeId {
        match self.queues() {
            Queues::OfSchools => EdgeId::new(claim.index()),
            Queues::InPlace(_) => EdgeId::new(claim.index() / 2),
            Queues::Marked(marked) => EdgeId::new(claim.index() >> marked.shift),
            Queues::Listed(listed) => listed.edges[claim],
        }
    }

    /// The end of the claims that the same application makes.
    #[inline]
    pub(crate) fn end_at_school(self, claim: ClaimId) -> ClaimId {
        self.ids(self.edge(claim)).end
    }

    /// The first of the student's claims with these ids for which `is_found` holds. The range must end
    /// where the claims of an application do.
    #[inline(always)]
    pub(crate) fn find(
        self,
        student: StudentId,
        range: Range<ClaimId>,
        mut is_found: impl FnMut(Claim) -> bool,
    ) -> Option<(ClaimId, Claim)> {
        let ids = ids::each(range.clone());
        let edges = || self.edge(range.start)..self.edge(range.end);
        let in_place = match self.queues() {
            Queues::OfSchools => {
                let claims = self.lists.choices.slice(edges()).iter().map(|&choice| choice.into());
                return ids.zip(claims).find(|&(_, claim)| is_found(claim));
            }
            Queues::Listed(listed) => {
                let claims = listed.claims.slice(range).iter().copied();
                return ids.zip(claims).find(|&(_, claim)| is_found(claim));
            }
            Queues::Marked(marked) => return self.find_marked(marked, range, is_found),
            Queues::InPlace(in_place) => in_place,
        };
        let reserves = self.groups.of(student).get().map(|group| &in_place.reserves[group]);
        let first = range.start.index() / 2;
        let choices = (first..).zip(&self.lists.choices.as_slice()[first..range.end.index() / 2]);
        let open = |edge: usize, choice: Choice| (ClaimId::new(2 * edge + 1), Claim::from(choice));
        let Some(reserves) = reserves else {
            return choices
                .map(|(edge, &choice)| open(edge, choice))
                .find(|&(_, claim)| is_found(claim));
        };
        let mut has_reserve_to_try = range.start.index().is_multiple_of(2);
        for (edge, &choice) in choices {
            let (block, offset) = reserves[choice.school];
            let position = QueuePosition::new(choice.position.index() + offset as usize);
            if has_reserve_to_try && block != BlockId::NONE && is_found(Claim { block, position }) {
                return Some((ClaimId::new(2 * edge), Claim { block, position }));
            } else if is_found(choice.into()) {
                return Some(open(edge, choice));
            }
            has_reserve_to_try = true;
        }
        None
    }

    #[inline(always)]
    fn find_marked(
        self,
        Marked { shift, marks, steps, .. }: &Marked,
        range: Range<ClaimId>,
        mut is_found: impl FnMut(Claim) -> bool,
    ) -> Option<(ClaimId, Claim)> {
        let mut untried = u8::MAX << (range.start.index() & ((1 << shift) - 1));
        for edge in (range.start.index() >> shift..range.end.index() >> shift).map(EdgeId::new) {
            let (choice, mut left) = (self.lists.choices[edge], marks[edge] & untried);
            while left != 0 {
                let step = left.trailing_zeros() as usize;
                let (block, offset) = steps[choice.school.index() << shift | step];
                let position = QueuePosition::new(choice.position.index() + offset as usize);
                if is_found(Claim { block, position }) {
                    return Some((
                        ClaimId::new(edge.index() << shift | step),
                        Claim { block, position },
                    ));
                }
                left &= left - 1;
            }
            untried = u8::MAX;
        }
        None
    }

    /// The student's claim with this id, unless that is a gap.
    #[inline]
    pub(crate) fn get(self, student: StudentId, id: ClaimId) -> Option<Claim> {
        let first = self.find(student, id..self.end_at_school(id), |_| true);
        first.filter(|&(found, _)| found == id).map(|(_, claim)| claim)
    }

    /// The student's claims with these ids, which end as for [`Self::find`].
    #[inline]
    pub(crate) fn among(
        self,
        student: StudentId,
        mut range: Range<ClaimId>,
    ) -> impl Iterator<Item = (ClaimId, Claim)> {
        iter::from_fn(move || {
            self.find(student, range.clone(), |_| true).inspect(|(id, _)| range.start = id.next())
        })
    }

    /// The claims of the student's application, in the order in which she tries them.
    #[inline]
    pub(crate) fn of(self, student: StudentId, edge: EdgeId) -> impl Iterator<Item = Claim> {
        self.among(student, self.ids(edge)).map(|(_, claim)| claim)
    }

    /// Asks early for the memory that [`Self::find`] needs. The id may be the end of her claims.
    #[inline(always)]
    pub(crate) fn prefetch(self, student: StudentId, id: ClaimId) {
        // Her claims mostly reach into a second line of the cache.
        for more in [0, 7] {
            match self.queues() {
                Queues::Listed(listed) => {
                    prefetch_index(listed.claims.as_slice(), id.index() + more)
                }
                Queues::OfSchools | Queues::InPlace(_) | Queues::Marked(_) => {
                    prefetch_index(self.lists.choices.as_slice(), self.edge(id).index() + more)
                }
            }
        }
        match self.queues() {
            Queues::InPlace(_) => self.groups.prefetch(student),
            Queues::Marked(marked) => {
                prefetch_index(marked.marks.as_slice(), self.edge(id).index())
            }
            Queues::OfSchools | Queues::Listed(_) => {}
        }
    }

    /// Asks early for the memory that [`Self::claimant`] needs.
    #[inline(always)]
    pub(crate) fn prefetch_claimant(self, Claim { block, position }: Claim) {
        let applicants = self.lists.applicants.as_slice();
        match self.queues() {
            Queues::OfSchools => prefetch_index(applicants, position.index()),
            Queues::InPlace(in_place) => {
                prefetch_index(applicants, position.index() - in_place.offsets[block] as usize)
            }
            Queues::Marked(marked) => {
                prefetch_index(applicants, position.index() - marked.blocks[block].1 as usize)
            }
            Queues::Listed(listed) => prefetch_index(listed.claimants.as_slice(), position.index()),
        }
    }

    #[inline]
    pub(crate) fn queue(self, block: BlockId) -> Range<QueuePosition> {
        match self.queues() {
            Queues::OfSchools => self.lists.queue(self.school(block)),
            Queues::InPlace(in_place) => in_place.by_block.of(block),
            Queues::Marked(marked) => marked.by_block.of(block),
            Queues::Listed(listed) => listed.by_block.of(block),
        }
    }

    /// The end of the last queue.
    pub(crate) fn position_count(self) -> usize {
        self.all_blocks().next_back().map_or(0, |last| self.queue(last).end.index())
    }

    /// Whose claim it is.
    #[inline(always)]
    pub(crate) fn claimant(self, Claim { block, position }: Claim) -> Claimant {
        match self.queues() {
            Queues::OfSchools => self.lists.applicants[position].into(),
            Queues::InPlace(in_place) => {
                let at_school =
                    QueuePosition::new(position.index() - in_place.offsets[block] as usize);
                let Applicant { student, edge } = self.lists.applicants[at_school];
                let is_open = block.index() < self.lists.schools().len();
                Claimant { student, claim: ClaimId::new(2 * edge.index() + usize::from(is_open)) }
            }
            Queues::Marked(marked) => {
                let (step, offset) = marked.blocks[block];
                let Applicant { student, edge } =
                    self.lists.applicants[QueuePosition::new(position.index() - offset as usize)];
                Claimant {
                    student,
                    claim: ClaimId::new(edge.index() << marked.shift | step as usize),
                }
            }
            Queues::Listed(listed) => listed.claimants[position],
        }
    }

    /// Adds the claimant at each of these positions of the block's queue. As a function of its own, it
    /// looks at the block only once.
    #[inline(never)]
    pub(crate) fn add_claimants(
        self,
        block: BlockId,
        positions: &[QueuePosition],
        to: &mut Vec<Claimant>,
    ) {
        to.extend(positions.iter().map(|&position| self.claimant(Claim { block, position })));
    }

    /// Who stands at a position of the block's queue, unless that is a gap.
    #[inline]
    pub(crate) fn at(self, block: BlockId, position: QueuePosition) -> Option<Claimant> {
        let claimant = self.claimant(Claim { block, position });
        if let Queues::Marked(marked) = self.queues() {
            let marks = marked.marks[self.edge(claimant.claim)];
            return (marks >> marked.blocks[block].0 & 1 == 1).then_some(claimant);
        }
        let reserved_for = if SPLIT { self.blocks[block].group.get() } else { None };
        reserved_for
            .is_none_or(|group| group == self.groups.of(claimant.student))
            .then_some(claimant)
    }

    /// A number below its queue's length, by which the claim's block orders it before the school's list does.
    pub(crate) fn stated_class(self, claim: ClaimId) -> u32 {
        match self.queues() {
            Queues::Listed(listed) => listed.ahead.get(claim.index()).copied().unwrap_or(0),
            Queues::OfSchools | Queues::InPlace(_) | Queues::Marked(_) => 0,
        }
    }

    /// Whether two claims on the block tie before any lottery. Such a *class* is one stretch of its queue.
    pub(crate) fn share_a_class(self, block: BlockId, pair: [Claimant; 2], tied: Tied<'_>) -> bool {
        let applicant = |Claimant { student, claim }| Applicant { student, edge: self.edge(claim) };
        self.stated_class(pair[0].claim) == self.stated_class(pair[1].claim)
            && tied(self.school(block), pair.map(applicant))
    }

    pub(crate) fn all_blocks(
        self,
    ) -> impl ExactSizeIterator<Item = BlockId> + DoubleEndedIterator + Clone + use<SPLIT> {
        ids::all(if SPLIT { self.blocks.all().len() } else { self.lists.schools().len() })
    }

    #[inline]
    pub(crate) fn school(self, block: BlockId) -> SchoolId {
        match self.queues() {
            Queues::OfSchools => SchoolId::new(block.index()),
            Queues::InPlace(_) | Queues::Marked(_) | Queues::Listed(_) => self.blocks[block].school,
        }
    }

    /// Whether two different blocks are of one school.
    #[inline]
    pub(crate) fn share_a_school(self, first: BlockId, second: BlockId) -> bool {
        SPLIT && self.school(first) == self.school(second)
    }

    /// The block that gets this one's unused seats.
    #[inline]
    pub(crate) fn heir(self, block: BlockId) -> Option<BlockId> {
        if SPLIT { self.blocks[block].heir.get() } else { None }
    }
}

/// An application, as the claim on a last block that has its school's whole list.
impl From<Choice> for Claim {
    #[inline]
    fn from(Choice { school, position }: Choice) -> Self {
        Self { block: Blocks::last(school), position }
    }
}

impl From<Applicant> for Claimant {
    #[inline]
    fn from(Applicant { student, edge }: Applicant) -> Self {
        Self { student, claim: ClaimId::new(edge.index()) }
    }
}
