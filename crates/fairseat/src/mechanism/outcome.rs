//! An assignment, with what is needed to say how it came about.

use std::sync::{Arc, OnceLock};

use super::{options::AssignOptions, seating::Seating, solver::solver};
use crate::{
    model::{
        assignment::Assignment,
        bitset::BitSet,
        ids::{BlockId, IdVec, StudentId},
        market::Market,
        placement::Placement,
        ruling::Status,
        seats::Seats,
    },
    rule::strict::StrictMarket,
};

/// What a mechanism gives.
pub(crate) struct Solution {
    pub(crate) seats: Seats,
    /// The result of deferred acceptance, if it came up on the way.
    pub(crate) stable: Option<Seats>,
    /// Each student's block, where the order of events decides that, and not the schools' rule alone.
    pub(crate) blocks: Option<IdVec<StudentId, BlockId>>,
}

impl From<Seats> for Solution {
    fn from(seats: Seats) -> Self {
        Self { seats, stable: None, blocks: None }
    }
}

/// What an outcome under a plan has beside its seats.
#[derive(Debug)]
pub(crate) struct Staged {
    /// All stages as one market, with the lists and priorities that held in each. Those whom the fallback
    /// placed are unassigned there.
    pub(crate) held: Outcome,
    /// In a later round: the same, in which kept offers come first in their blocks.
    pub(crate) keeping: Option<Outcome>,
    pub(crate) placements: IdVec<StudentId, Placement>,
    /// The block whose own seat each student uses.
    pub(crate) seats_used: IdVec<StudentId, BlockId>,
    /// Those who sit where they sat in the round before.
    pub(crate) unmoved: BitSet<StudentId>,
}

/// An assignment, with what is needed to say how it came about.
#[derive(Clone, Debug)]
pub struct Outcome {
    market: StrictMarket,
    options: Option<AssignOptions>,
    assignment: Assignment,
    seats: Seats,
    /// As in a [`Solution`].
    blocks: Option<IdVec<StudentId, BlockId>>,
    /// Deferred acceptance, once it is known.
    stable: OnceLock<Seats>,
    /// What the schools' rule makes of the seats, once it has been asked.
    seating: OnceLock<Seating>,
    by_classes: OnceLock<Seating>,
    consenting: BitSet<StudentId>,
    staged: Option<Arc<Staged>>,
}

impl Outcome {
    pub(crate) fn new(
        market: &StrictMarket,
        options: &AssignOptions,
        Solution { seats, stable, blocks }: Solution,
        consenting: BitSet<StudentId>,
    ) -> Self {
        let stable = stable.map(OnceLock::from).unwrap_or_default();
        let options = Some(options.clone());
        Self { options, blocks, stable, consenting, ..Self::without_consent(market, seats) }
    }

    /// The outcome of a rule that is no mechanism, and asks nobody for consent.
    pub(crate) fn without_consent(market: &StrictMarket, seats: Seats) -> Self {
        Self {
            market: market.clone(),
            options: None,
            assignment: seats.assignment(),
            seats,
            blocks: None,
            stable: OnceLock::new(),
            seating: OnceLock::new(),
            by_classes: OnceLock::new(),
            consenting: BitSet::new(market.market().students().len()),
            staged: None,
        }
    }

    pub(crate) fn with_stages(self, staged: Staged) -> Self {
        Self { staged: Some(Arc::new(staged)), ..self }
    }

    /// The outcome of the schools' rule: [that of the stages](Staged::held), or else this one.
    pub(crate) fn held(&self) -> &Self {
        self.staged.as_ref().map_or(self, |staged| &staged.held)
    }

    /// The outcome that says whose priority is passed over. It has the edges and seats of [`Self::held`].
    pub(crate) fn judged(&self) -> &Self {
        self.staged.as_ref().and_then(|staged| staged.keeping.as_ref()).unwrap_or(self.held())
    }

    pub(crate) fn staged(&self) -> Option<&Staged> {
        self.staged.as_deref()
    }

    /// Whether the student holds her seat by a kept offer, and has not won it in this round.
    pub(crate) fn is_unmoved(&self, student: StudentId) -> bool {
        self.staged.as_ref().is_some_and(|staged| staged.unmoved.contains(student))
    }

    /// How the student came by her seat, if she has one. A kept offer stays what it was.
    ///
    /// # Panics
    ///
    /// May panic if she is from another market.
    pub fn placement(&self, student: StudentId) -> Option<Placement> {
        let seat = self.seats[student];
        let by_rule = || match self
            .base_market()
            .ruling()
            .is_some_and(|own| own.status(seat.edge).is(Status::GUARANTEED))
        {
            true => Placement::Guarantee,
            false => Placement::List,
        };
        seat.school
            .get()
            .map(|_| self.staged.as_ref().map_or_else(by_rule, |staged| staged.placements[student]))
    }

    /// The strict market that was solved.
    pub fn market(&self) -> &StrictMarket {
        &self.market
    }

    /// The market before the lottery, which has the names, capacities and given ranks.
    pub fn base_market(&self) -> &Market {
        self.market.market()
    }

    /// The options that [`assign`](crate::assign()) was given; or `None` for the optimum of a lattice.
    pub fn options(&self) -> Option<&AssignOptions> {
        self.options.as_ref()
    }

    /// Who goes where.
    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    /// Who goes where, without the rest.
    pub fn into_assignment(self) -> Assignment {
        self.assignment
    }

    /// Whether the student was asked for consent, and gave it.
    ///
    /// # Panics
    ///
    /// May panic if she is from another market.
    pub fn consents(&self, student: StudentId) -> bool {
        self.consenting.contains(student)
    }

    /// The [block](crate::Market::blocks) of her school that seats the student, if she has a school. A twin
    /// or a kept offer beside the blocks has none.
    ///
    /// Under Boston it is the block that admitted her in her round. Otherwise it is the one that she
    /// gets when the school's rule chooses from its students, and from those whom it refuses.
    ///
    /// # Panics
    ///
    /// May panic if she is from another market.
    pub fn block_of(&self, student: StudentId) -> Option<BlockId> {
        self.blocks()[student].get()
    }

    pub(crate) fn blocks(&self) -> &IdVec<StudentId, BlockId> {
        self.blocks.as_ref().unwrap_or_else(|| &self.seating().blocks)
    }

    /// The same outcome with its blocks from the schools' rule alone; or `None` if they are so already.
    /// The first release wrote Boston's cutoffs that way.
    #[doc(hidden)]
    pub fn seated_by_rule(&self) -> Option<Self> {
        let differs =
            *self.blocks.as_ref().filter(|_| self.staged.is_none())? != self.seating().blocks;
        differs.then(|| Self { blocks: None, ..self.clone() })
    }

    pub(crate) fn consenting(&self) -> &BitSet<StudentId> {
        &self.consenting
    }

    pub(crate) fn seating(&self) -> &Seating {
        self.seating.get_or_init(|| Seating::new(&self.market, &self.seats))
    }

    /// Whether the mechanism [waived the lottery](AssignOptions::waive_lottery).
    pub fn waives_lottery(&self) -> bool {
        self.options.as_ref().is_some_and(|options| options.waive_lottery)
    }

    /// The seating that says whose rights are passed over: by classes, if the lottery is waived.
    pub(crate) fn rights(&self) -> &Seating {
        match self.waives_lottery() {
            true => {
                self.by_classes.get_or_init(|| self.seating().by_classes(&self.market, &self.seats))
            }
            false => self.seating(),
        }
    }

    pub(crate) fn seats(&self) -> &Seats {
        &self.seats
    }

    pub(crate) fn stable_seats(&self) -> &Seats {
        self.stable.get_or_init(|| solver(&self.market).deferred_acceptance())
    }
}
