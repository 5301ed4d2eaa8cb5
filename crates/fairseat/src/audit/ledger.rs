//! An outcome as each school sees it: whom it admitted to which seats, and who is left waiting.
//!
//! It reads only the applications that were granted or are waited for. It takes them in the students' order, which is that of memory.

use std::{fmt, sync::OnceLock};

use super::{blocking::Blocking, lines::Line};
use crate::{
    lottery::tickets::{Draws, Ticket},
    mechanism::outcome::Outcome,
    model::{
        bitset::{BitSet, Renumbering},
        decimal::Decimal,
        facts::FactValue,
        ids::{self, BlockId, EdgeId, GroupId, Id, IdVec, QueuePosition, SchoolId, StudentId},
        lists::Applicant,
        market::Market,
        placement::Placement,
        records::Priority,
    },
    rule::{
        claims::Claims,
        queues::{Claim, Claimant},
    },
};

/// Where a school ranks an applicant, and by what. It does not say who she is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Standing {
    /// Her position among all of the school's applicants after the lottery, from 1. In a policy's block, it is
    /// among those who may take that block.
    pub position: u32,
    /// Her class or score there.
    pub priority: Option<Priority>,
    /// The lottery number that she was given for it.
    pub lottery: Option<Decimal>,
    /// Her [draw](Ticket::draw) for it, if a lottery broke ties at schools.
    pub draw: Option<u32>,
}

/// How one block of a school was filled: its open seats, those that it reserves for one group, or one of
/// the policy's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cutoff {
    /// The school.
    pub school: SchoolId,
    /// The block.
    pub block: BlockId,
    /// The group, or `None` for the open seats and for a policy's blocks.
    pub group: Option<GroupId>,
    /// Its own seats, and those that other blocks leave unfilled and hand on to it.
    pub seats: u32,
    /// The students who hold them.
    pub admitted: u32,
    /// Those of them who held theirs in the round before. They play no part in [`last_admitted`](Self::last_admitted).
    pub kept: u32,
    /// The students who could hold one, and prefer the school to where they are.
    pub turned_away: u32,
    /// Those of them who rank above the last admitted; or all, if a seat went to nobody or, being
    /// reserved, to someone outside the group.
    pub passed_over: u32,
    /// The lowest who was admitted.
    pub last_admitted: Option<Standing>,
    /// The highest who was turned away. Everyone above her has this school or one that she prefers.
    pub first_turned_away: Option<Standing>,
    /// Whether the last admitted divides those who could have a seat from those who could not.
    ///
    /// That needs the whole assignment to be stable. Where any priority is passed over, as under
    /// EADAM, her standing was no bar that others had to clear, and does not assure a seat either.
    pub is_cutoff: bool,
}

/// A student who prefers a school to where she is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiter {
    /// The student.
    pub student: StudentId,
    /// Her place among all who wait for the school, or [for the block](Ledger::block_waitlist), from 1.
    pub place: u32,
    /// Her place among those of her group, if the school reserves seats for it.
    pub place_in_group: Option<u32>,
    /// Where the school ranks her.
    pub standing: Standing,
    /// Whether the school's rule would take her now: she and it are a blocking pair.
    pub is_passed_over: bool,
}

/// The cutoffs, waitlists, lottery numbers and explanations of an [`Outcome`].
///
/// Under a policy with a [process](crate::Policy::has_process), each school's figures are those of its stage.
/// They leave out the seats that the fallback gave, and the twins who sit beside the blocks.
///
/// ```
/// use fairseat::{AssignOptions, Generator, Ledger, Lottery, Mechanism, assign};
///
/// let market = Generator::city().with_students(900).with_priority_classes(3).generate("1")?;
/// let options = AssignOptions::new(Mechanism::DeferredAcceptance);
/// let outcome = assign(&market.break_ties(&Lottery::new("2026")), &options)?;
/// let ledger = Ledger::new(&outcome);
/// assert!(ledger.cutoffs().all(|cutoff| cutoff.passed_over == 0));
/// let school = ledger.cutoffs().find(|cutoff| cutoff.is_cutoff).expect("one is full").school;
/// let waiter = ledger.waitlist(school)[0];
/// assert!(ledger.explain(waiter.student).refusals.iter().any(|why| why.school == school));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Panics
///
/// A method that takes an id may panic if the id is from another market.
pub struct Ledger<'a> {
    pub(super) outcome: &'a Outcome,
    /// That of the schools' rule.
    pub(super) held: &'a Outcome,
    pub(super) claims: Claims<'a>,
    draws: Draws,
    /// The positions in the schools' lists of those who have that school, and of those who prefer it.
    admitted: OnceLock<BitSet<QueuePosition>>,
    pub(super) waiting: BitSet<QueuePosition>,
    /// The positions in the blocks' queues of the claims of those who wait.
    turned_away: BitSet<QueuePosition>,
    /// Under stated blocks: how many claims lie before a position, whatever gaps the queues have.
    claims_before: Option<Renumbering<QueuePosition>>,
    /// Each school's blocks, by their [numbers](crate::model::blocks::Blocks::number).
    blocks: IdVec<SchoolId, Vec<Cutoff>>,
    /// In the same order, each block's last admitted and first turned away.
    ends: IdVec<SchoolId, Vec<[Option<StudentId>; 2]>>,
    /// For explanations: each block's line; and in each school's list, those who wait and those who won a seat in this round.
    pub(super) lines: IdVec<BlockId, OnceLock<Line>>,
    pub(super) lists: IdVec<SchoolId, OnceLock<[Vec<QueuePosition>; 2]>>,
}

impl<'a> Ledger<'a> {
    /// Takes O(|E|) time, and repeats the lottery's digests.
    pub fn new(outcome: &'a Outcome) -> Self {
        let held = outcome.held();
        let strict = held.market();
        let (draws, claims_before) = rayon::join(
            || Draws::of(strict.market(), strict.lists(), strict.lottery()),
            || {
                strict
                    .claims()
                    .blocks
                    .stated()
                    .map(|_| all_claims(strict.claims()).into_renumbering())
            },
        );
        let (blocks, ends) = Default::default();
        let lists = strict.lists();
        let mut waiting = BitSet::new(lists.applicants.len());
        wanted(held).for_each(|own| waiting.insert(lists.choices[own.edge].position));
        let mut ledger = Self {
            outcome,
            held,
            claims: strict.claims(),
            draws,
            admitted: OnceLock::new(),
            waiting,
            turned_away: BitSet::new(strict.claims().position_count()),
            claims_before,
            blocks,
            ends,
            lines: strict.claims().all_blocks().map(|_| OnceLock::new()).collect(),
            lists: IdVec::filled(OnceLock::new(), lists.schools().len()),
        };
        ledger.fill();
        // Boston's blocks are not the rule's, so either can show a fault that the other does not.
        let judged = outcome.judged();
        let is_stable = ledger.cutoffs().all(|block| block.passed_over == 0)
            && Blocking::new(judged.market(), judged.seats(), judged.seating())
                .all()
                .next()
                .is_none();
        for block in ledger.blocks.iter_mut().flatten() {
            block.is_cutoff = is_stable && block.last_admitted.is_some() && block.turned_away > 0;
        }
        ledger
    }

    /// The outcome that it is about.
    pub fn outcome(&self) -> &'a Outcome {
        self.outcome
    }

    /// The market whose lists and priorities it goes by. Under a policy with a process, that is all stages as
    /// they held.
    #[doc(hidden)]
    pub fn market(&self) -> &'a Market {
        self.held.base_market()
    }

    /// What each criterion of the block's [order](crate::Policy::order_of) came to for the student.
    pub fn criteria(&self, student: StudentId, block: BlockId) -> Vec<FactValue<'static>> {
        self.market().criteria(student, block)
    }

    /// Whether the block's last admitted had a guarantee, and so came first whatever her criteria.
    #[doc(hidden)]
    pub fn is_last_admitted_guaranteed(&self, block: BlockId) -> bool {
        self.ends(block)[0]
            .is_some_and(|student| self.held.placement(student) == Some(Placement::Guarantee))
    }

    /// Whether the school's rule would take the student now, and she waits for it.
    pub(super) fn is_passed_over(&self, student: StudentId, edge: EdgeId) -> bool {
        self.would_take(student, edge) && !self.market().stays(student)
    }

    pub(super) fn would_take(&self, student: StudentId, edge: EdgeId) -> bool {
        let judged = self.outcome.judged();
        judged.seating().would_take(judged.market().claims(), student, edge)
    }

    /// Each school's [cutoffs](Self::cutoffs_of) in turn.
    pub fn cutoffs(&self) -> impl Iterator<Item = &Cutoff> {
        self.blocks.iter().flatten()
    }

    /// The school's open seats, and then each of its reserves. Under a policy, that is its last block and then
    /// the others in turn.
    pub fn cutoffs_of(&self, school: SchoolId) -> &[Cutoff] {
        &self.blocks[school]
    }

    /// The school's open seats; or under a policy, its last block within its capacity.
    #[doc(hidden)]
    pub fn last_block(&self, school: SchoolId) -> Cutoff {
        let own = &self.blocks[school];
        own[if self.claims.blocks[own[0].block].is_extra { own.len() - 1 } else { 0 }]
    }

    /// Those who prefer the school to where they are, in its order.
    pub fn waitlist(&self, school: SchoolId) -> Vec<Waiter> {
        let blocks = self.claims.blocks;
        let mut in_group = vec![0; self.blocks[school].len()];
        let waiter = |(place, (position, Applicant { student, edge }))| Waiter {
            student,
            place,
            place_in_group: self.reserve(student, edge).map(|block| {
                in_group[blocks.number(block)] += 1;
                in_group[blocks.number(block)]
            }),
            standing: self.standing(position),
            is_passed_over: self.is_passed_over(student, edge),
        };
        (1..).zip(self.applicants(school, &self.waiting)).map(waiter).collect()
    }

    /// Those who may take the block and prefer its school to where they are, in the block's order.
    pub fn block_waitlist(&self, block: BlockId) -> Vec<Waiter> {
        let claims = self.claims;
        let positions = Vec::from_iter(self.turned_away.within(claims.queue(block)));
        let mut claimants = Vec::new();
        claims.add_claimants(block, &positions, &mut claimants);
        let waiter = |(place, (position, Claimant { student, claim }))| Waiter {
            student,
            place,
            place_in_group: claims.blocks[block].group.get().map(|_| place),
            standing: self.standing_of(Claim { block, position }),
            is_passed_over: self.is_passed_over(student, claims.edge(claim)),
        };
        (1..).zip(positions.into_iter().zip(claimants)).map(waiter).collect()
    }

    /// The length of the school's [waitlist](Self::waitlist).
    #[doc(hidden)]
    pub fn waiting_count(&self, school: SchoolId) -> usize {
        self.waiting.within(self.claims.lists.queue(school)).count()
    }

    /// How the block was filled.
    pub fn cutoff(&self, block: BlockId) -> Cutoff {
        self.blocks[self.claims.school(block)][self.claims.blocks.number(block)]
    }

    /// The [criteria](Self::criteria) of the block's last admitted, if there is one.
    pub fn last_admitted_criteria(&self, block: BlockId) -> Option<Vec<FactValue<'static>>> {
        Some(self.held.base_market().criteria(self.ends(block)[0]?, block))
    }

    /// Those of the first whom it turned away.
    pub fn first_turned_away_criteria(&self, block: BlockId) -> Option<Vec<FactValue<'static>>> {
        Some(self.held.base_market().criteria(self.ends(block)[1]?, block))
    }

    /// The student's numbers in the lottery, if one was drawn.
    pub fn tickets(&self, student: StudentId) -> Vec<Ticket> {
        let market = self.held.market();
        market.lottery().map_or(Vec::new(), |lottery| {
            self.draws.tickets(market.market(), market.lists(), lottery, student)
        })
    }

    pub(super) fn standing(&self, position: QueuePosition) -> Standing {
        let (strict, lists) = (self.held.market(), self.held.market().lists());
        let Applicant { student, edge } = lists.applicants[position];
        let (priority, lottery) =
            strict.market().numbers_at(student, lists.choices[edge].school, edge);
        let draw = self.draws.get(student, position);
        Standing { position: lists.positions(student, edge)[1], priority, lottery, draw }
    }

    /// The standing of a claim in its block.
    pub(super) fn standing_of(&self, own: Claim) -> Standing {
        let edge = self.claims.edge(self.claims.claimant(own).claim);
        let at_school = self.standing(self.claims.lists.choices[edge].position);
        Standing {
            position: self.claims_above(own).map_or(at_school.position, |above| above + 1),
            ..at_school
        }
    }

    /// Under stated blocks, how many claims the block has above this position.
    pub(super) fn claims_above(&self, Claim { block, position }: Claim) -> Option<u32> {
        let before = self.claims_before.as_ref()?;
        Some(
            (before.of(position).index() - before.of(self.claims.queue(block).start).index())
                as u32,
        )
    }

    pub(super) fn ends(&self, block: BlockId) -> [Option<StudentId>; 2] {
        self.ends[self.claims.school(block)][self.claims.blocks.number(block)]
    }

    /// The block that the application claims as one of its student's group.
    pub(super) fn reserve(&self, student: StudentId, edge: EdgeId) -> Option<BlockId> {
        let mut blocks = self.claims.of(student, edge).map(|claim| claim.block);
        blocks.find(|&block| self.claims.blocks[block].group.get().is_some())
    }

    pub(super) fn admitted(&self) -> &BitSet<QueuePosition> {
        self.admitted.get_or_init(|| {
            let lists = self.claims.lists;
            let mut admitted = BitSet::new(lists.applicants.len());
            self.held
                .seats()
                .taken()
                .for_each(|(_, seat)| admitted.insert(lists.choices[seat.edge].position));
            admitted
        })
    }

    /// The school's applicants who are [admitted](Self::admitted()) or [waiting](Self::waiting), in its order.
    pub(super) fn applicants(
        &self,
        school: SchoolId,
        among: &BitSet<QueuePosition>,
    ) -> impl Iterator<Item = (QueuePosition, Applicant)> {
        let lists = self.claims.lists;
        among.within(lists.queue(school)).map(|position| (position, lists.applicants[position]))
    }

    fn fill(&mut self) {
        let (claims, blocks) = (self.claims, self.claims.blocks);
        let empty = |block: BlockId| Cutoff {
            school: claims.school(block),
            block,
            group: blocks[block].group.get(),
            seats: blocks[block].own_seats,
            admitted: 0,
            kept: 0,
            turned_away: 0,
            passed_over: 0,
            last_admitted: None,
            first_turned_away: None,
            is_cutoff: false,
        };
        let mut cutoffs: IdVec<BlockId, _> = claims.all_blocks().map(empty).collect();

        // Each is a position in the block's queue, and its student.
        let [mut last, mut first] =
            [(); 2].map(|()| IdVec::<BlockId, _>::filled(None, cutoffs.len()));
        for (student, seat) in self.held.seats().taken() {
            let Some(block) = self.held.block_of(student) else { continue };
            cutoffs[block].admitted += 1;
            if self.outcome.is_unmoved(student) {
                cutoffs[block].kept += 1;
                continue;
            }
            // A kept offer that no block of hers has room for takes any free seat, with no claim.
            let claim = claims.of(student, seat.edge).find(|claim| claim.block == block);
            last[block] = last[block].max(claim.map(|claim| (claim.position, student)));
        }
        for block in claims.lists.schools().flat_map(|school| blocks.of(school)) {
            let Cutoff { seats, admitted, .. } = cutoffs[block];
            claims.heir(block).inspect(|&heir| cutoffs[heir].seats += seats - admitted);
        }
        for Applicant { student, edge } in wanted(self.held) {
            let may_be_passed = self.market().round() == 1 || self.is_passed_over(student, edge);
            for Claim { block, position } in claims.of(student, edge) {
                let (cutoff, own) = (&mut cutoffs[block], (position, student));
                cutoff.turned_away += 1;
                self.turned_away.insert(position);
                cutoff.passed_over += u32::from(
                    may_be_passed && (cutoff.admitted < cutoff.seats || Some(own) < last[block]),
                );
                first[block] = Some(first[block].map_or(own, |first| own.min(first)));
            }
        }
        let finish = |block: BlockId| {
            let standing = |(position, _)| self.standing_of(Claim { block, position });
            let ends = [last[block], first[block]];
            let [last_admitted, first_turned_away] = ends.map(|end| end.map(standing));
            (
                Cutoff { last_admitted, first_turned_away, ..cutoffs[block] },
                ends.map(|end| Some(end?.1)),
            )
        };
        let of_school = |school| {
            let (mut cutoffs, mut ends): (Vec<_>, Vec<_>) = blocks.of(school).map(finish).unzip();
            cutoffs.rotate_right(1);
            ends.rotate_right(1);
            (cutoffs, ends)
        };
        let (blocks, ends): (Vec<_>, Vec<_>) = claims.lists.schools().map(of_school).unzip();
        (self.blocks, self.ends) = (blocks.into(), ends.into());
    }
}

/// The positions in the blocks' queues that are no gaps.
fn all_claims(claims: Claims<'_>) -> BitSet<QueuePosition> {
    let (mut all, mut batch) = (BitSet::new(claims.position_count()), Vec::new());
    for student in claims.lists.students() {
        claims.find(student, claims.ids_of_student(student), |claim| {
            batch.push(claim.position);
            false
        });
        // Apart from the search, the waits for memory overlap.
        if batch.len() >= 1_024 {
            batch.drain(..).for_each(|position| all.insert(position));
        }
    }
    batch.into_iter().for_each(|position| all.insert(position));
    all
}

/// The applications that their students prefer to where they are.
fn wanted(outcome: &Outcome) -> impl Iterator<Item = Applicant> {
    let (lists, seats) = (outcome.market().lists(), outcome.seats());
    lists.students().flat_map(move |student| {
        ids::each(lists.edges(student).start..seats[student].edge)
            .map(move |edge| Applicant { student, edge })
    })
}

impl fmt::Debug for Ledger<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Ledger").field(self.held.market()).finish()
    }
}
