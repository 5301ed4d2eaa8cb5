//! An assignment, with what is needed to say how it came about.

use std::sync::OnceLock;

use crate::{
    AssignOptions, Assignment, StrictMarket, StudentId, Summary, assign::deferred_acceptance,
    bitset::BitSet, mechanism::Seats,
};

/// An assignment, with what is needed to say how it came about.
#[derive(Clone, Debug)]
pub struct Outcome {
    market: StrictMarket,
    options: Option<AssignOptions>,
    assignment: Assignment,
    seats: Seats,
    /// Deferred acceptance, once it is known.
    stable: OnceLock<Seats>,
    consenting: BitSet<StudentId>,
}

impl Outcome {
    pub(crate) fn new(
        market: &StrictMarket,
        options: &AssignOptions,
        (seats, stable): (Seats, Option<Seats>),
        consenting: BitSet<StudentId>,
    ) -> Self {
        let stable = stable.map(OnceLock::from).unwrap_or_default();
        let options = Some(options.clone());
        Self { options, stable, consenting, ..Self::without_consent(market, seats) }
    }

    /// The outcome of a rule that is no mechanism, and asks nobody for consent.
    pub(crate) fn without_consent(market: &StrictMarket, seats: Seats) -> Self {
        Self {
            market: market.clone(),
            options: None,
            assignment: seats.assignment(),
            seats,
            stable: OnceLock::new(),
            consenting: BitSet::new(market.market().students().len()),
        }
    }

    /// The strict market that was solved.
    pub fn market(&self) -> &StrictMarket {
        &self.market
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

    /// The headline figures, against deferred acceptance on the same lottery. Takes O(|E|) time.
    pub fn summary(&self) -> Summary {
        Summary::new(&self.market, &self.seats, self.stable_seats(), &self.consenting)
    }

    pub(crate) fn seats(&self) -> &Seats {
        &self.seats
    }

    pub(crate) fn stable_seats(&self) -> &Seats {
        self.stable.get_or_init(|| deferred_acceptance(&self.market))
    }
}
