//! The stages in turn, and where they leave each student.

use super::{
    beside::seat,
    later_round::{Holdings, seats_used},
    stage::{Placed, Planned, StageMarket},
    twins::{Joined, Twins},
};
use crate::{
    mechanism::{
        error::AssignError,
        names::{Algorithm, Mechanism},
        options::AssignOptions,
        outcome::{Placement, Solution},
        seating::Seating,
        solve::solve,
    },
    model::{
        assignment::Assignment,
        bitset::BitSet,
        ids::{self, BlockId, Id, IdVec, SchoolId, StudentId},
        ruling::Status,
        seats::{Seat, Seats},
    },
    rule::strict::StrictMarket,
};

/// The students after the stages and before the fallback, by the whole market's ids.
pub(super) struct Course {
    pub(super) placed: Placed,
    pub(super) placements: IdVec<StudentId, Placement>,
    /// [`BlockId::NONE`] also for a twin beside the blocks.
    pub(super) blocks: Holdings,
    /// The twins who do not wait for any other school.
    pub(super) stays: BitSet<StudentId>,
    /// How many of each block's own seats are used. It is empty without a fallback.
    pub(super) used: IdVec<BlockId, u32>,
    /// The first twin who prefers her twin's school, with that school.
    pub(super) apart: Option<(StudentId, SchoolId)>,
}

impl Course {
    pub(super) fn new(planned: Planned<'_>) -> Self {
        let (count, blocks) =
            (planned.plan.students.len(), planned.plan.prospects.block_table().all().len());
        Self {
            placed: IdVec::filled(SchoolId::NONE, count),
            placements: IdVec::filled(Placement::List, count),
            blocks: IdVec::filled(BlockId::NONE, count),
            stays: BitSet::new(count),
            used: IdVec::filled(0, if planned.policy().fallback.is_some() { blocks } else { 0 }),
            apart: None,
        }
    }

    /// Runs the mechanism on each stage.
    pub(super) fn run(
        planned: Planned<'_>,
        options: &AssignOptions,
        consenting: &BitSet<StudentId>,
    ) -> Result<Self, AssignError> {
        refuse(planned, options, consenting)?;
        let mut course = Self::new(planned);
        for stage in &planned.plan.stages {
            options.unless_stopped()?;
            let (market, mut own) =
                (planned.market_of(stage, &course.placed), BitSet::new(stage.students.len()));
            let students = ids::all(stage.students.len()).zip(&stage.students);
            students
                .filter(|pair| consenting.contains(*pair.1))
                .for_each(|pair| own.insert(pair.0));
            let Solution { seats, blocks, .. } = solve(&market.strict, options, &own)?;
            let twins = Twins::of(planned, &market);
            let (joined, blocks) = match &twins {
                Some(twins) => {
                    let joined =
                        twins.join(seats, |round| Ok(solve(round, options, &own)?.seats))?;
                    let blocks = seat(&market.strict, Some(twins), &joined.seats)
                        .expect("the last round seated them");
                    (joined, blocks)
                }
                None => {
                    let blocks =
                        blocks.unwrap_or_else(|| Seating::new(&market.strict, &seats).blocks);
                    (Joined::at(&market.strict, seats), blocks)
                }
            };
            course.add(planned, &market, twins.as_ref(), (&joined, &blocks));
        }
        Ok(course)
    }

    /// Takes a stage's result.
    pub(super) fn add(
        &mut self,
        planned: Planned<'_>,
        market: &StageMarket<'_>,
        twins: Option<&Twins<'_>>,
        (joined, blocks): (&Joined, &Holdings),
    ) {
        let (students, schools) = (&market.stage.students, &market.stage.schools);
        for (own, Seat { edge, school }) in joined.seats.taken() {
            let student = students[own.index()];
            self.placed[student] = schools[school.index()];
            self.blocks[student] =
                blocks[own].get().map_or(BlockId::NONE, |block| market.blocks[block]);
            if joined.moved.contains(own) {
                self.placements[student] = Placement::Twin;
            } else if planned.ruling.status(market.prospects[edge.index()]).is(Status::GUARANTEED) {
                self.placements[student] = Placement::Guarantee;
            }
            if joined.stays.contains(own) {
                self.stays.insert(student);
            }
        }
        if !self.used.is_empty() {
            let used = seats_used(&market.strict, &joined.seats, blocks);
            used.iter()
                .filter_map(|block| block.get())
                .for_each(|block| self.used[market.blocks[block]] += 1);
        }
        let apart = twins.and_then(|twins| twins.first_apart(&joined.seats));
        self.apart =
            self.apart
                .or(apart
                    .map(|(student, school)| (students[student.index()], schools[school.index()])));
    }

    /// All stages as one market, and its seats. Twins beside the blocks compete there like all others, so that
    /// no verdict depends on which of two has the block.
    pub(super) fn held(&self, planned: Planned<'_>) -> (StrictMarket, Seats) {
        let held = planned.held(&self.placed, self.stays.clone(), |_, _, _| {});
        let seats = Seats::of(held.lists(), &Assignment::new(self.placed.iter().copied()));
        (held, seats)
    }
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
    if policy.guarantee.is_some() && needs_one_order {
        Err(AssignError::CannotHonourGuarantee(mechanism))
    } else if policy.has_twins() && (needs_one_order || mechanism == Mechanism::Boston) {
        Err(AssignError::CannotHonourTwins(mechanism))
    } else if has_reserves && is_simplified && consenting.count() < planned.plan.students.len() {
        Err(AssignError::SimplifiedNeedsFullConsent)
    } else {
        Ok(())
    }
}
