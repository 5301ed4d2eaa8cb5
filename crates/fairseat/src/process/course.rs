//! The stages in turn, and where they leave each student.

use super::{
    beside::seat,
    kept::Kept,
    later_round::{Holdings, claimed_block, seats_used},
    stage::{Placed, Planned, StageMarket},
    twins::{Joined, Twins},
};
use crate::{
    mechanism::{
        error::AssignError,
        names::{Algorithm, Mechanism},
        options::AssignOptions,
        outcome::Solution,
        seating::Seating,
        solve::solve_part,
    },
    model::{
        assignment::Assignment,
        bitset::BitSet,
        ids::{self, BlockId, Id, IdVec, SchoolId, StudentId},
        placement::Placement,
        plan::Stage,
        ruling::Status,
        seats::{Seat, Seats},
    },
    rule::strict::StrictMarket,
};

/// The students after the stages and before the fallback, by the whole market's ids.
pub(super) struct Course<'a> {
    planned: Planned<'a>,
    /// Given in a later round.
    pub(super) kept: Option<Kept<'a>>,
    pub(super) placed: Placed,
    pub(super) placements: IdVec<StudentId, Placement>,
    /// The block that admitted each student, and that whose own seat she uses. Both are [`BlockId::NONE`] also for a seat
    /// beside the blocks. In a later round the first is as the second, until [`Self::held`] has given it.
    pub(super) blocks: Holdings,
    pub(super) seats_used: Holdings,
    /// The twins who do not wait for any other school.
    pub(super) stays: BitSet<StudentId>,
    /// How many of each block's own seats are used.
    pub(super) used: IdVec<BlockId, u32>,
    /// The first twin who prefers her twin's school, with that school.
    pub(super) apart: Option<(StudentId, SchoolId)>,
    /// The schools of deferred acceptance, if the plan is [one solve](Planned::is_one_solve) and they came up in it.
    pub(super) stable: Option<Placed>,
}

/// All stages as one market, with its seats and blocks.
pub(super) struct Held {
    pub(super) market: StrictMarket,
    pub(super) seats: Seats,
    pub(super) blocks: Holdings,
}

impl<'a> Course<'a> {
    pub(super) fn new(planned: Planned<'a>) -> Self {
        let (count, blocks) =
            (planned.plan.students.len(), planned.plan.prospects.block_table().all().len());
        Self {
            planned,
            kept: Kept::of(planned),
            placed: IdVec::filled(SchoolId::NONE, count),
            placements: IdVec::filled(Placement::List, count),
            blocks: IdVec::filled(BlockId::NONE, count),
            seats_used: IdVec::filled(BlockId::NONE, count),
            stays: BitSet::new(count),
            used: IdVec::filled(0, blocks),
            apart: None,
            stable: None,
        }
    }

    /// The next stage's market, and the twins who stay there from earlier rounds.
    pub(super) fn market_of(&self, stage: &'a Stage) -> (StageMarket<'a>, BitSet<StudentId>) {
        let market = self.planned.market_of(stage, &self.placed);
        let stays = |&student: &StudentId| {
            self.planned.member(student).is_some_and(|own| own.stays_with_twin)
        };
        (
            match &self.kept {
                Some(kept) => kept.stage(market),
                None => market,
            },
            subset(stage, stays),
        )
    }

    /// Runs the mechanism on each stage.
    pub(super) fn run(
        planned: Planned<'a>,
        options: &AssignOptions,
        consenting: &BitSet<StudentId>,
    ) -> Result<Self, AssignError> {
        refuse(planned, options, consenting)?;
        let mut course = Self::new(planned);
        for stage in &planned.plan.stages {
            options.unless_stopped()?;
            let ((market, stays), own) =
                (course.market_of(stage), subset(stage, |&student| consenting.contains(student)));
            let tied = |school, pair| planned.are_tied(&market, school, pair);
            let solve = |part: &StrictMarket| solve_part((part, &tied), options, &own);
            let Solution { seats, blocks, stable } = match stays.count() {
                0 => solve(&market.strict)?,
                _ => solve_beside(&market.strict, &stays, solve)?,
            };
            // The one stage has every student and school, under their own ids.
            course.stable = stable
                .filter(|_| planned.is_one_solve())
                .map(|seats| stage.students.iter().map(|&own| seats[own].school).collect());
            let twins = Twins::of(planned, &market);
            let (joined, blocks) = match &twins {
                Some(twins) => {
                    let joined = twins.join((seats, stays), |round| Ok(solve(round)?.seats))?;
                    let blocks = seat(&market.strict, Some(twins), &joined.seats)
                        .expect("the last round seated them");
                    (joined, blocks)
                }
                None => {
                    let blocks =
                        blocks.unwrap_or_else(|| Seating::new(&market.strict, &seats).blocks);
                    (Joined { stays, ..Joined::at(&market.strict, seats) }, blocks)
                }
            };
            course.add(&market, twins.as_ref(), (&joined, &blocks));
        }
        Ok(course)
    }

    /// Takes a stage's result.
    pub(super) fn add(
        &mut self,
        market: &StageMarket<'_>,
        twins: Option<&Twins<'_>>,
        (joined, blocks): (&Joined, &Holdings),
    ) {
        let (students, schools) = (&market.stage.students, &market.stage.schools);
        let used = seats_used(&market.strict, &joined.seats, blocks);
        for (own, Seat { edge, school }) in joined.seats.taken() {
            let (student, status) =
                (students[own.index()], self.planned.ruling.status(market.prospects[edge.index()]));
            self.placed[student] = schools[school.index()];
            [self.blocks[student], self.seats_used[student]] = [blocks[own], used[own]]
                .map(|block| block.get().map_or(BlockId::NONE, |block| market.blocks[block]));
            self.seats_used[student].get().inspect(|&block| self.used[block] += 1);
            self.placements[student] =
                match self.planned.member(student).filter(|_| status.is(Status::KEPT)) {
                    Some(member) => member.placement,
                    None if joined.moved.contains(own) => Placement::Twin,
                    None if status.is(Status::GUARANTEED) => Placement::Guarantee,
                    None => Placement::List,
                };
            if joined.stays.contains(own) {
                self.stays.insert(student);
            }
        }
        let apart = twins.and_then(|twins| twins.first_apart(&joined.seats));
        self.apart =
            self.apart
                .or(apart
                    .map(|(student, school)| (students[student.index()], schools[school.index()])));
    }

    /// All stages as one market. Twins beside the blocks compete there like all others, so that no verdict depends on which of
    /// two has the block.
    ///
    /// In a later round, that has the schools' own orders, for the tables. A second has the kept offers first, for the verdicts.
    pub(super) fn held(&self) -> (Held, Option<Held>) {
        let market = self.planned.held(&self.placed, self.stays.clone(), |_, _, _| {});
        let (seats, mut blocks) = (
            Seats::of(market.lists(), &Assignment::new(self.placed.iter().copied())),
            self.blocks.clone(),
        );
        let keeping = self.kept.as_ref().map(|kept| {
            let (whole, mut own) = (kept.whole(&market), self.seats_used.clone());
            let (claims, table) = (market.claims(), whole.market().block_table());
            for (student, Seat { edge, school }) in seats.taken() {
                let used = self.seats_used[student].get();
                blocks[student] = used.map_or(BlockId::NONE, |used| {
                    claimed_block(claims, (student, edge), used).unwrap_or(used)
                });
                let beside = || {
                    table
                        .of(school)
                        .find(|&block| table.number(block) == claims.blocks.of(school).count())
                };
                own[student] = used
                    .map(|used| table.numbered(school, claims.blocks.number(used)))
                    .or_else(beside)
                    .unwrap_or(BlockId::NONE);
            }
            Held { market: whole, seats: seats.clone(), blocks: own }
        });
        (Held { market, seats, blocks }, keeping)
    }

    /// The market that verdicts go by.
    pub(super) fn judged(&self) -> Held {
        let (held, keeping) = self.held();
        keeping.unwrap_or(held)
    }
}

/// Some students of a stage, by their ids in it.
fn subset(stage: &Stage, holds: impl Fn(&StudentId) -> bool) -> BitSet<StudentId> {
    let mut set = BitSet::new(stage.students.len());
    ids::all(stage.students.len())
        .zip(&stage.students)
        .filter(|pair| holds(pair.1))
        .for_each(|pair| set.insert(pair.0));
    set
}

/// A solve in which each student who `stays` has only the last school of her list.
fn solve_beside(
    market: &StrictMarket,
    stays: &BitSet<StudentId>,
    solve: impl Fn(&StrictMarket) -> Result<Solution, AssignError>,
) -> Result<Solution, AssignError> {
    let (lists, mut kept) = (market.lists(), BitSet::full(market.lists().choices.len()));
    for student in lists.students().filter(|&student| stays.contains(student)) {
        let edges = lists.edges(student);
        ids::each(edges.clone())
            .filter(|edge| edge.next() < edges.end)
            .for_each(|edge| kept.remove(edge));
    }
    Ok(Seats::of(lists, &solve(&market.restrict(&kept))?.seats.assignment()).into())
}

/// What a mechanism cannot honour is refused for the policy, whatever a stage happens to hold.
fn refuse(
    planned: Planned<'_>,
    options: &AssignOptions,
    consenting: &BitSet<StudentId>,
) -> Result<(), AssignError> {
    let (policy, mechanism, is_simplified) =
        (planned.policy(), options.mechanism, options.algorithm == Algorithm::Simplified);
    let needs_one_order = is_simplified || mechanism == Mechanism::TopTradingCycles;
    let has_reserves = planned.strict.market().has_reserves();
    if planned.strict.market().round() > 1 && (needs_one_order || mechanism == Mechanism::Boston) {
        Err(AssignError::CannotHonourOffers(mechanism))
    } else if policy.guarantee.is_some() && needs_one_order {
        Err(AssignError::CannotHonourGuarantee(mechanism))
    } else if policy.has_twins() && (needs_one_order || mechanism == Mechanism::Boston) {
        Err(AssignError::CannotHonourTwins(mechanism))
    } else if has_reserves && is_simplified && consenting.count() < planned.plan.students.len() {
        Err(AssignError::SimplifiedNeedsFullConsent)
    } else {
        Ok(())
    }
}
